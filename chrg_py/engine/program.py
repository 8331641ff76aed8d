"""`Program`: grammar sources loaded into one Prolog module, whose predicates Python can call.

The segmenter runs its grammars through this class, and the public `Grammar` is built on it.
"""

import warnings
from collections.abc import Iterable
from typing import Any

from chrg_py.engine import bridge, grammar_modules
from chrg_py.engine.answers import checked_budget, value_of
from chrg_py.engine.source import Source
from chrg_py.engine.source_files import SourceFiles

DEFAULT_BUDGET = 100_000_000
"""Prolog inferences that one call may take: several seconds."""


class Program:
    """A loaded grammar, made by `Program.load`. Threads may share it. It pickles as its sources.

    Attributes:
        sources: What it was loaded from.
        name: What messages call it, such as "The grammar dogs.chrg".
        module: The name of its Prolog module.
        printed: What the sources printed while they loaded.
        file_names: What messages call each file, by its short name. Prolog knows only the short
            names, so that its compiled code serves for the same files in any folder.
    """

    def __init__(
        self,
        sources: tuple[Source, ...],
        name: str,
        compiled: grammar_modules.GrammarModule,
        file_names: dict[str, str],
    ) -> None:
        self.sources = sources
        self.name = name
        self.module = compiled.name
        self.file_names = file_names
        self.printed = compiled.printed
        # Give a printed line that starts with a file's short name the full name.
        for short, full in file_names.items():
            self.printed = f"\n{self.printed}".replace(f"\n{short}:", f"\n{full}:")[1:]
        self._compiled = compiled  # the module is unloaded when nothing holds this

    @classmethod
    def load(
        cls, sources: Iterable[Source], *, budget: int = DEFAULT_BUDGET, tracing: bool = False
    ) -> "Program":
        """Compile `sources` together and in order, or take them from the cache.

        Args:
            budget: The inferences allowed to each goal that the sources run while they load.
            tracing: Whether each rule records that it fires, and what it derives.

        Raises:
            GrammarError: With all the problems of all the sources.
        """
        sources = tuple(sources)
        name = f"The grammar {sources[0].name}" if len(sources) == 1 else "The grammar"
        files = SourceFiles(sources)
        compiled = grammar_modules.load(files, name, checked_budget(budget), tracing)
        names = files.full_names(compiled.included)
        for file, line, _, message in compiled.warnings:
            warnings.warn(f"{names.get(file, file)}:{line}: {message}", stacklevel=3)
        return cls(sources, name, compiled, names)

    def call(self, predicate: str, *inputs: Any, budget: int = DEFAULT_BUDGET) -> Any:
        """Run `predicate(Inputs..., Out)` once, on an empty store, and return Out.

        Inputs and Out are made of numbers, atoms (`str`) and lists.

        Raises:
            BudgetError: Soon after `budget` inferences.
            RunError: If the predicate fails or raises an error.
        """
        answer = bridge.call("run", self.module, predicate, [*inputs], budget)
        return answer[1] if answer[0] == "ok" else self.value_of(answer, budget)

    def call_for_terms(self, predicate: str, *inputs: Any, budget: int = DEFAULT_BUDGET) -> Any:
        """As `call`, but Out may also hold compound terms and variables."""
        from chrg_py.engine.terms import decode

        answer = bridge.call("run_for_terms", self.module, predicate, [*inputs], budget)
        return decode(self.value_of(answer, budget))[0]

    def value_of(self, answer: list[Any], budget: int) -> Any:
        """Return the value in an answer of bridge.pl, or raise its error."""
        return value_of(answer, self.name, budget, self.file_names)

    def __reduce__(self) -> tuple[Any, ...]:
        return Program.load, (self.sources,)


def chr_text(sources: Iterable[Source]) -> str:
    """Return the CHR program into which `sources` are translated, for plain SWI-Prolog."""
    files = SourceFiles(tuple(sources))
    with grammar_modules.serving(files):
        answer = bridge.call("run_chr_text", files.texts, DEFAULT_BUDGET)
    result = value_of(answer, "The grammar", DEFAULT_BUDGET, files.full_names(files.included))
    text: str = grammar_modules.checked_build(result, files)[0]
    return text.rstrip() + "\n"
