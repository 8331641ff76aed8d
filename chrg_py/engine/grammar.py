"""A CHR Grammar that parses tokens and answers queries."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from chrg_py.engine import bridge
from chrg_py.engine.answers import checked_budget, value_of
from chrg_py.engine.errors import RunError
from chrg_py.engine.program import DEFAULT_BUDGET, Program
from chrg_py.engine.source import Source
from chrg_py.engine.store import Firing, Store
from chrg_py.engine.terms import Constraint, Term, check_text, decode, encode, write_term
from chrg_py.errors import InputError
from chrg_py.support.files import FilePath


class Grammar:
    """A CHR Grammar. Each call starts with an empty store. Threads may share it, and it pickles.

    A grammar is Prolog code, and can do whatever code can: load only those that you trust.

    Attributes:
        budget: The Prolog inferences that one call may take before it raises `BudgetError`.
    """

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

    def parse(
        self,
        tokens: Iterable[Any],
        then: str | None = None,
        *,
        constraints: Iterable[Constraint] = (),
    ) -> Store | None:
        """Parse `tokens`, and return the final store, or None if the grammar fails.

        Args:
            tokens: Text, numbers, lists or `Term`s. A `str` gives its characters.
            then: A Prolog goal to run afterwards, such as the constraint that starts a phase.
            constraints: Posted in order after the tokens, and before `all` ends the input.
        """
        return run(self._program, tokens, then, self.budget, constraints).result()

    def query(self, goal: str) -> Store | None:
        """Run a Prolog goal, and return the store of its first solution, or None if it fails."""
        return run(self._program, None, goal, self.budget).result()

    def __repr__(self) -> str:
        return f"<Grammar {', '.join(source.name for source in self._program.sources)}>"


@dataclass(frozen=True)
class Run:
    """All that one run gave, however it ended. Only a traced program has `firings`."""

    store: Store | None
    error: RunError | None
    printed: str
    firings: list[Firing]
    written_bindings: list[str]

    def result(self) -> Store | None:
        """Return the store, or raise the error."""
        if self.error is not None:
            raise self.error
        return self.store


def run(
    program: Program,
    tokens: Iterable[Any] | None,
    goal: str | None,
    budget: int,
    constraints: Iterable[Constraint] = (),
) -> Run:
    """Parse `tokens`, unless they are None, and then run `goal`."""
    if goal is not None:
        if not isinstance(goal, str) or not goal.strip():
            raise InputError(f"A goal is Prolog text, such as 'phase2', not {goal!r}.")
        check_text(goal, "The goal")
    elif tokens is None:
        raise InputError("There is nothing to parse. Give a list of tokens or a goal.")
    query = ["none" if tokens is None else _encoded(tokens, constraints), goal or "true"]
    printed, *answer = bridge.call("run_query", program.module, query, checked_budget(budget))
    fired = bridge.call("take_firings")
    store, error, standing, bindings = None, None, [], []
    if answer != ["failed"]:
        try:
            flat, standing = value_of(answer, program.name, budget)
        except RunError as raised:
            error = raised
        else:
            bindings, *found = decode(flat)
            values = {name: value for name, value, _ in bindings}
            store = Store([_constraint(*parts) for parts in found], values, printed)
    stands = set(standing)
    firings = [
        Firing(file, line, None if start == "none" else (start, end), not (error or n in stands))
        for n, file, line, start, end in fired
    ]
    return Run(
        store,
        error,
        printed,
        firings,
        [f"{name} = {text or write_term(value)}" for name, value, text in bindings],
    )


def _encoded(tokens: Iterable[Any], constraints: Iterable[Constraint]) -> list[Any]:
    if isinstance(tokens, bytes | bytearray) or not isinstance(tokens, Iterable):
        raise InputError(f"Tokens come as a list or a str, not as {type(tokens).__name__}.")
    posted = list(constraints)
    for constraint in posted:
        if not isinstance(constraint, Constraint):
            raise InputError(f"{constraint!r:.60} is not a Constraint(name, span, arguments).")
    return encode([list(tokens), posted])


def _constraint(text: str, term: Term | str, is_symbol: int) -> Constraint:
    if isinstance(term, str):
        return Constraint(term, _text=text)
    boundaries = term.arguments[:2]
    if is_symbol and all(type(boundary) is int for boundary in boundaries):
        return Constraint(term.name, (boundaries[0], boundaries[1]), term.arguments[2:], _text=text)
    return Constraint(term.name, None, term.arguments, _text=text)
