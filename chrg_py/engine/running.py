"""Parsing and querying with a program, and reading what queries.pl answers."""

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

_searches = count()


@dataclass(frozen=True)
class Run:
    """All that one solution gave, or the end of the search for it.

    Only a traced program has `firings`, and `trees` if they were asked for.
    """

    store: Store | None
    error: RunError | None
    printed: str
    firings: list[Firing]
    written_bindings: list[str]
    trees: Trees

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
    *,
    trees: bool = False,
) -> Run:
    """Parse `tokens`, unless they are None, and then run `goal` to its first solution."""
    query = _query(tokens, goal, constraints, trees)
    bridge.do_chores()
    outcome = bridge.call("query", program.module, query, checked_budget(budget))
    return _read(outcome, program, budget)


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
    return _search(program, _query(tokens, goal, constraints, trees), checked_budget(budget))


def _search(program: Program, query: list[Any], budget: int) -> Iterator[Run]:
    search = f"chrg_search_{next(_searches)}"
    bridge.do_chores()
    try:
        with _same_signal_stack():
            bridge.call("open_search", search, program.module, query, budget)
        while (found := _read(bridge.call("next_solution", search), program, budget)).store:
            yield found
    finally:
        bridge.add_chore(partial(_close, search, program))
    yield found


@contextmanager
def _same_signal_stack() -> Iterator[None]:
    """SWI-Prolog 9 has the thread handle signals on a stack that belongs to its newest engine.

    Once that engine is destroyed, any signal would overwrite whatever lies there by then.
    """
    if os.name != "posix":
        yield
        return
    import ctypes

    sigaltstack, usual = ctypes.CDLL(None).sigaltstack, ctypes.create_string_buffer(64)
    sigaltstack(None, usual)
    try:
        yield
    finally:
        sigaltstack(usual, None)


def _close(search: str, _: Program) -> None:
    """The program comes along, so that its module outlives the search."""
    bridge.call("close_search", search)


def _query(
    tokens: Iterable[Any] | None,
    goal: str | None,
    constraints: Iterable[Constraint],
    trees: bool,
) -> list[Any]:
    if goal is not None:
        if not isinstance(goal, str) or not goal.strip():
            raise InputError(f"A goal is Prolog text, such as 'phase2', not {goal!r}.")
        check_text(goal, "The goal")
    elif tokens is None:
        raise InputError("There is nothing to parse. Give a list of tokens or a goal.")
    posted = "none" if tokens is None else _encoded(tokens, constraints)
    return [posted, goal or "true", int(trees)]


def _encoded(tokens: Iterable[Any], constraints: Iterable[Constraint]) -> list[Any]:
    if isinstance(tokens, bytes | bytearray) or not isinstance(tokens, Iterable):
        raise InputError(f"Tokens come as a list or a str, not as {type(tokens).__name__}.")
    posted = list(constraints)
    for constraint in posted:
        if not isinstance(constraint, Constraint):
            raise InputError(f"{constraint!r:.60} is not a Constraint(name, span, arguments).")
    return encode([list(tokens), posted])


def _read(outcome: list[Any], program: Program, budget: int) -> Run:
    printed, fired, *answer = outcome
    store, error, standing, bindings, trees = None, None, [], [], Trees()
    if answer != ["failed"]:
        try:
            flat, standing = program.value_of(answer, budget)
        except RunError as raised:
            error = raised
        else:
            bindings, derivations, *found = decode(flat)
            values = {name: value for name, value, _ in bindings}
            store = Store([described_constraint(*parts) for parts in found], values, printed)
            if derivations != "none":
                trees = trees_of(derivations, store, program.file_names)
    stands = set(standing)
    firings = [
        Firing(
            program.file_names.get(file, file),
            line,
            None if start == "none" else (start, end),
            not (error or number in stands),
        )
        for number, file, line, start, end in fired
    ]
    written = [f"{name} = {text or write_term(value)}" for name, value, text in bindings]
    return Run(store, error, printed, firings, written, trees)
