"""Sources compiled into one Prolog module, whose predicates Python can call."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from chrg_py.engine import bridge, compiling
from chrg_py.engine.answers import checked_budget, value_of
from chrg_py.engine.source import Source

DEFAULT_BUDGET = 100_000_000
"""Prolog inferences that one call may take: several seconds."""


@dataclass(frozen=True, eq=False)
class Program:
    """A loaded grammar. Threads may share it, and it pickles as its sources.

    Attributes:
        printed: What the sources printed while they loaded.
    """

    sources: tuple[Source, ...]
    module: str
    name: str
    printed: str

    @classmethod
    def load(
        cls, sources: Iterable[Source], *, budget: int = DEFAULT_BUDGET, tracing: bool = False
    ) -> "Program":
        """Compile `sources` together and in order, or take them from the cache.

        Args:
            budget: The steps allowed to each goal that the sources run while they load.
            tracing: Whether each rule records that it fires.

        Raises:
            GrammarError: With all the problems of all the sources.
        """
        sources = tuple(sources)
        compiled = compiling.load(sources, checked_budget(budget), tracing)
        name = f"The grammar {sources[0].name}" if len(sources) == 1 else "The grammar"
        return cls(sources, compiled.module, name, compiled.printed)

    def call(self, predicate: str, *inputs: Any, budget: int = DEFAULT_BUDGET) -> Any:
        """Run `predicate(Inputs..., Out)` once, on an empty store, and return Out.

        Inputs and Out are made of numbers, atoms (`str`) and lists.

        Raises:
            BudgetError: After `budget` inferences.
            RunError: If the predicate fails or raises an error.
        """
        answer = bridge.call("run", self.module, predicate, list(inputs), budget)
        return answer[1] if answer[0] == "ok" else value_of(answer, self.name, budget)

    def __reduce__(self) -> tuple[Any, ...]:
        return Program.load, (self.sources,)


def chr_text(sources: Iterable[Source]) -> str:
    """Return the CHR program that `sources` become. It loads in plain SWI-Prolog."""
    data = compiling.source_data(tuple(sources))
    with bridge.loading:
        answer = bridge.call("run_chr_text", data, DEFAULT_BUDGET)
    text: str = compiling.accepted(value_of(answer, "The grammar", DEFAULT_BUDGET))[0]
    return text.rstrip() + "\n"
