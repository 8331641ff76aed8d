"""A CHR Grammar that parses tokens and answers queries."""

from collections.abc import Iterable, Iterator
from typing import Any

from chrg_py.engine.program import DEFAULT_BUDGET, Program
from chrg_py.engine.running import run, run_all
from chrg_py.engine.source import Source
from chrg_py.engine.store import Store
from chrg_py.engine.terms import Constraint
from chrg_py.engine.trees import Trees
from chrg_py.errors import InputError
from chrg_py.files import FilePath


class Grammar:
    """A CHR Grammar. Each call starts with an empty store. Threads may share it, and it pickles.

    A grammar is Prolog code, and can do whatever code can: load only those that you trust.

    Attributes:
        budget: The Prolog inferences that one call may take before it raises `BudgetError`.
    """

    _traced: Program | None = None

    def __init__(self, program: Program, budget: int = DEFAULT_BUDGET) -> None:
        self._program = program
        self.budget = budget

    @classmethod
    def from_file(
        cls, path: FilePath, *, encoding: str | None = None, budget: int = DEFAULT_BUDGET
    ) -> "Grammar":
        """Load a grammar file. Raises `GrammarError` with all of its problems."""
        return cls(Program.load([Source.from_file(path, encoding)], budget=budget), budget)

    @classmethod
    def from_source(
        cls, text: str, *, name: str = "<source>", budget: int = DEFAULT_BUDGET
    ) -> "Grammar":
        """Load the text of a grammar, which messages call `name`."""
        if not isinstance(text, str):
            raise InputError(
                f"A grammar's source is a str, not {type(text).__name__}. "
                "For a file, use Grammar.from_file."
            )
        return cls(Program.load([Source(name, text)], budget=budget), budget)

    @property
    def sources(self) -> tuple[Source, ...]:
        """What the grammar was loaded from."""
        return self._program.sources

    def parse(
        self,
        tokens: Iterable[Any],
        then: str | None = None,
        *,
        constraints: Iterable[Constraint] = (),
    ) -> Store | None:
        """Parse `tokens`, and return the final store, or None if the grammar fails.

        Args:
            tokens: Text, numbers, lists or `Term`s. A `str` gives its characters, and a
                `Segmentation` its words.
            then: A Prolog goal to run afterwards, such as the constraint that starts a phase.
            constraints: Posted in order after the tokens, and before `all` ends the input.
        """
        return run(self._program, tokens, then, self.budget, constraints).result()

    def query(self, goal: str) -> Store | None:
        """Run a Prolog goal, and return the store of its first solution, or None if it fails."""
        return run(self._program, None, goal, self.budget).result()

    def solutions(
        self, goal: str | None = None, *, tokens: Iterable[Any] | None = None
    ) -> Iterator[Store]:
        """Yield the store of each solution of a Prolog goal, as backtracking finds it.

        Each has the whole budget. Other calls may come in between, and any thread may go on.

        Args:
            tokens: Parsed before the goal, which may then be left out.
        """
        runs = run_all(self._program, tokens, goal, self.budget)
        return (store for found in runs if (store := found.result()) is not None)

    def trees(
        self,
        tokens: Iterable[Any],
        then: str | None = None,
        *,
        constraints: Iterable[Constraint] = (),
    ) -> Trees | None:
        """Parse as `parse` does, and return how the outermost symbols were derived.

        The first call loads the grammar a second time, in a form that records its steps.
        """
        if self._traced is None:
            budget = max(self.budget, DEFAULT_BUDGET)
            self._traced = Program.load(self.sources, budget=budget, tracing=True)
        found = run(self._traced, tokens, then, self.budget, constraints, trees=True)
        return None if found.result() is None else found.trees

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_traced"}

    def __repr__(self) -> str:
        return f"<Grammar {', '.join(source.name for source in self.sources)}>"
