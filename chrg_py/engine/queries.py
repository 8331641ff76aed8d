"""Parsing and querying with a `Program`: the Python side of queries.pl.

`run` finds the first solution, and `run_all` each one in turn. Both describe a solution by a `Run`,
which has more than `Grammar` returns, because `chrg parse` shows the rest too.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

from chrg_py.engine import bridge
from chrg_py.engine.answers import checked_budget
from chrg_py.engine.derivations import trees_of
from chrg_py.engine.errors import RunError
from chrg_py.engine.program import Program
from chrg_py.engine.quoting import check_text
from chrg_py.engine.store import Firing, Store
from chrg_py.engine.terms import Constraint, decode, described_constraint, encode, write_term
from chrg_py.engine.trees import Trees
from chrg_py.errors import InputError

_SIGNAL_STACK_RECORD = 64  # bytes; more than C's `stack_t` takes
_search_numbers = count()


@dataclass(frozen=True)
class Run:
    """The outcome of looking for one solution: a store, an error, or neither if there was none.

    Attributes:
        printed: What the grammar printed meanwhile.
        firings: The rules that fired, in order, if the program was loaded for tracing.
        written_bindings: A line such as "X = f(a)" for each variable of the goal.
        trees: The derivation trees, if the program was loaded for tracing and they were asked for.
    """

    store: Store | None
    error: RunError | None
    printed: str
    firings: list[Firing]
    written_bindings: list[str]
    trees: Trees

    def result(self) -> Store | None:
        """Return the store, or None if there was no solution, or raise the error."""
        if self.error is not None:
            raise self.error
        return self.store


def run(
    program: Program,
    tokens: Iterable[Any] | None,
    goal: str | None,
    budget: int,
    constraints: Iterable[Constraint] = (),
    *,
    trees: bool = False,
) -> Run:
    """Parse `tokens`, unless they are None, and then run `goal` to its first solution."""
    query = _encode_query(tokens, goal, constraints, trees)
    bridge.run_cleanups()
    outcome = bridge.call("query", program.module, query, checked_budget(budget))
    return _read_outcome(outcome, program, budget)


def run_all(
    program: Program,
    tokens: Iterable[Any] | None,
    goal: str | None,
    budget: int,
    constraints: Iterable[Constraint] = (),
    *,
    trees: bool = False,
) -> Iterator[Run]:
    """As `run`, for each solution in turn. The last run has no store, and may have an error."""
    return _search(program, _encode_query(tokens, goal, constraints, trees), checked_budget(budget))


def _search(program: Program, query: list[Any], budget: int) -> Iterator[Run]:
    """Yield the runs of a query from a Prolog engine of its own, which waits between them."""
    search = f"chrg_search_{next(_search_numbers)}"
    bridge.run_cleanups()
    try:
        with _preserving_signal_stack():
            bridge.call("open_search", search, program.module, query, budget)
        while True:
            found = _read_outcome(bridge.call("next_solution", search), program, budget)
            if found.store is None:
                break
            yield found
    finally:
        bridge.defer_cleanup(partial(_close_search, search, program))
    yield found


@contextmanager
def _preserving_signal_stack() -> Iterator[None]:
    """Restore the thread's signal stack after the block, which creates a Prolog engine.

    SWI-Prolog 9 makes the thread handle signals on a stack that belongs to its newest engine. Once
    that engine is destroyed, a signal would overwrite whatever has taken over its memory.
    """
    if os.name != "posix":
        yield
        return
    import ctypes

    sigaltstack = ctypes.CDLL(None).sigaltstack
    usual = ctypes.create_string_buffer(_SIGNAL_STACK_RECORD)
    sigaltstack(None, usual)
    try:
        yield
    finally:
        sigaltstack(usual, None)


def _close_search(search: str, _program: Program) -> None:
    """End a search. The program is an argument only to keep its module loaded until then."""
    bridge.call("close_search", search)


def _encode_query(
    tokens: Iterable[Any] | None,
    goal: str | None,
    constraints: Iterable[Constraint],
    trees: bool,
) -> list[Any]:
    """Check the arguments, and return them as the query that queries.pl takes."""
    if goal is not None:
        if not isinstance(goal, str) or not goal.strip():
            raise InputError(f"A goal is Prolog text, such as 'phase2', not {goal!r}.")
        check_text(goal, "The goal")
    elif tokens is None:
        raise InputError("There is nothing to parse. Give a list of tokens or a goal.")
    posted = "none" if tokens is None else _encode_input(tokens, constraints)
    return [posted, goal or "true", int(trees)]


def _encode_input(tokens: Iterable[Any], constraints: Iterable[Constraint]) -> list[Any]:
    if isinstance(tokens, bytes | bytearray) or not isinstance(tokens, Iterable):
        raise InputError(f"Tokens come as a list or a str, not as {type(tokens).__name__}.")
    posted = list(constraints)
    for constraint in posted:
        if not isinstance(constraint, Constraint):
            raise InputError(f"{constraint!r:.60} is not a Constraint(name, span, arguments).")
    return encode([list(tokens), posted])


def _read_outcome(outcome: list[Any], program: Program, budget: int) -> Run:
    """Turn an outcome of queries.pl into a `Run`."""
    printed, fired, *answer = outcome
    store, error, trees = None, None, Trees()
    standing: list[int] = []  # the numbers of the firings that backtracking has not undone
    bindings: list[Any] = []
    if answer != ["failed"]:
        try:
            flat, standing = program.value_of(answer, budget)
        except RunError as raised:
            error = raised
        else:
            bindings, derivations, *constraints = decode(flat)
            values = {name: value for name, value, _ in bindings}
            store = Store([described_constraint(*parts) for parts in constraints], values, printed)
            if derivations != "none":
                trees = trees_of(derivations, store, program.file_names)
    not_undone = set(standing)
    firings = [
        Firing(
            program.file_names.get(file, file),
            line,
            None if start == "none" else (start, end),
            undone=error is None and number not in not_undone,
        )
        for number, file, line, start, end in fired
    ]
    written = [f"{name} = {text or write_term(value)}" for name, value, text in bindings]
    return Run(store, error, printed, firings, written, trees)
