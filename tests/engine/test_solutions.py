"""Every solution of a goal."""

import ctypes
import gc
import os
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest

from chrg_py.engine import BudgetError, Grammar, RunError
from chrg_py.errors import InputError

TEXT = """
:- chrg_symbols noun/0, verb/0.
[fish] <:> (noun ; verb).
noun, noun ::> fail.
"""


@pytest.fixture(scope="module")
def grammar():
    return Grammar.from_source(TEXT)


def names(store):
    return " ".join(symbol.name for symbol in store if symbol.name != "all")


def values(stores):
    return [store.bindings["X"] for store in stores]


def engines(grammar):
    return grammar.query("aggregate_all(count, current_engine(_), N)").bindings["N"]


def test_each_solution_has_its_own_store(grammar):
    stores = list(grammar.solutions("parse([fish, fish])"))
    assert [*map(names, stores)] == ["noun verb", "verb noun", "verb verb"]
    assert stores == list(grammar.solutions(tokens=["fish", "fish"]))
    assert stores[0] == grammar.parse(["fish", "fish"])
    assert list(grammar.solutions("fail")) == []


def test_each_solution_has_its_own_output_and_budget(grammar):
    goal = "between(1, inf, X), write(X), numlist(1, 300, _)"
    stores = list(islice(Grammar.from_source("", budget=5000).solutions(goal), 500))
    assert [store.output for store in stores] == [str(n) for n in range(1, 501)]


def test_other_calls_may_come_in_between(grammar):
    first, second = (grammar.solutions(f"member(X, [{xs}])") for xs in ("1,2,3", "a,b,c"))
    found = [
        (one, other, grammar.parse(["fish"])) for one, other in zip(first, second, strict=True)
    ]
    assert [(*values(stores), names(store)) for *stores, store in found] == [
        (1, "a", "noun"),
        (2, "b", "noun"),
        (3, "c", "noun"),
    ]


def test_any_thread_may_ask_for_the_next_solution(grammar):
    solutions = grammar.solutions("between(1, 6, X), parse([fish])")
    stores = []
    for _ in range(6):
        with ThreadPoolExecutor(1) as pool:
            stores += [pool.submit(next, solutions).result(), next(solutions)]
    assert values(stores) == [n for n in range(1, 7) for _ in "12"]
    with ThreadPoolExecutor(4) as pool:
        counts = pool.map(lambda n: len([*grammar.solutions(tokens=["fish"] * n)]), range(1, 9))
    assert list(counts) == [2, 3, 5, 8, 13, 21, 34, 55]


def test_an_abandoned_search_leaves_nothing(grammar):
    before = engines(grammar)
    searches = [grammar.solutions("repeat") for _ in range(20)]
    assert all(map(next, searches))
    assert engines(grammar) == before + 20
    with ThreadPoolExecutor(1) as pool:
        pool.submit(searches.pop).result()
        pool.submit(searches.pop().close).result()
    searches.append(searches)
    del searches
    gc.collect()
    assert engines(grammar) == before


def test_a_search_outlives_its_grammar():
    solutions = Grammar.from_source("own(1). own(2).").solutions("own(X)")
    first = next(solutions)
    for number in range(6):
        Grammar.from_source(f"other({number}).")
    assert values([first, *solutions]) == [1, 2]


@pytest.mark.parametrize(
    ("second", "error"), [("X is 1 / 0", RunError), ("repeat, fail", BudgetError)]
)
def test_an_error_ends_the_search_where_it_arises(second, error):
    solutions = Grammar.from_source("", budget=100_000).solutions(f"X = 1 ; {second} ; X = 3")
    assert next(solutions).bindings == {"X": 1}
    with pytest.raises(error):
        next(solutions)
    assert list(solutions) == []


def test_a_missing_goal_is_refused_at_once(grammar):
    with pytest.raises(InputError, match="nothing to parse"):
        grammar.solutions()


def test_the_grammars_flags_hold():
    exact = Grammar.from_source(":- set_prolog_flag(prefer_rationals, true).")
    assert [*map(str, values(exact.solutions("member(_N, [2, 3]), X is 1 / _N")))] == ["1/2", "1/3"]
    assert Grammar.from_source("").query("X is 1 / 2").bindings == {"X": 0.5}


@pytest.mark.skipif(os.name != "posix", reason="Only POSIX has a stack for signals.")
def test_a_search_does_not_leave_a_freed_signal_stack(grammar):
    def signal_stack():
        described = ctypes.create_string_buffer(64)
        assert ctypes.CDLL(None).sigaltstack(None, described) == 0
        return described.raw

    before = signal_stack()
    assert len(list(grammar.solutions("member(_, [1, 2])"))) == 2
    assert signal_stack() == before
