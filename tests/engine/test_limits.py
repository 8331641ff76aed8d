"""Stopping a grammar that would not stop by itself."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from chrg_py.engine import BudgetError, Grammar, Program, Source

LOOPS = """
spin :- catch(forever, _, spin).
forever :- forever.
patient :- repeat, catch(forever, _, fail).
nested :- catch(catch(forever, _, nested), _, nested).
built :- Again = catch(forever, _, built), call(Again).
traced :- catch_with_backtrace(forever, _, traced).
run(Goal, done) :- call(Goal).
"""


@pytest.mark.parametrize("goal", ["spin", "patient", "nested", "built", "traced"])
def test_no_catch_all_defeats_the_budget(goal):
    program = Program.load([Source("loops", LOOPS)])
    with pytest.raises(BudgetError):
        program.call("run", goal, budget=100_000)
    with pytest.raises(BudgetError):
        Grammar(program, budget=100_000).query(goal)
    with pytest.raises(BudgetError):
        next(Grammar(program, budget=100_000).solutions(goal))
    assert Grammar(program).query("numlist(1, 2 000 000, _)") is not None


def test_the_budget_holds_in_a_new_thread():
    program = Program.load([Source("loops", LOOPS)])
    with ThreadPoolExecutor(1) as pool, pytest.raises(BudgetError):
        pool.submit(program.call, "run", "spin", budget=100_000).result()


def test_a_catch_all_still_catches_errors():
    grammar = Grammar.from_source("safe(X) :- catch(X is 1 / 0, _, X = none).")
    assert grammar.query("safe(X)").bindings == {"X": "none"}


@pytest.mark.parametrize(
    "rules",
    [
        "n(X) ::> n(X).",
        "n(X) ::> n(s(X)).",
        "n(X) ::> m(X). m(X) ::> n(X).",
        "n(I, J, X) ==> n(I, J, X).",
        "[a] ::> [a].",
        ":- chr_option(optimize, full). n(X) ::> n(X).",
        ":- chrg_option(tables, on). n(z) ::> n(z).",
    ],
)
def test_a_runaway_rule_is_named_and_stopped_early(rules):
    text = f":- chrg_symbols n/1, m/1.\n[a] ::> n(z).\n{rules}\n"
    grammar = Grammar.from_source(text, name="folder/my.chrg", budget=20_000_000)
    with pytest.raises(BudgetError, match=r"^folder/my\.chrg:3: .*own results from 1 to 2"):
        grammar.parse("xa")


@pytest.mark.parametrize(
    "rule",
    [
        "n(X) <:> n(X).",
        "n(_) ::> {c(0)}. c(N) <=> M is N + 1, c(M).",
        "n(_) ::> {forever}. forever :- forever.",
    ],
)
def test_a_loop_that_uses_up_the_budget_is_named(rule):
    text = f":- chrg_symbols n/1. :- chr_constraint c/1.\n[a] ::> n(z).\n{rule}\n"
    with pytest.raises(BudgetError, match=r"^<source>:3: .*budget of 500,000 steps"):
        Grammar.from_source(text, budget=500_000).parse("a")


def test_deep_rules_that_make_progress_are_left_alone():
    grammar = Grammar.from_source(
        ":- chrg_symbols s/0, n/1. [b] <:> s. [a], s <:> s.\n"
        "[c] ::> n(0). n(N) ::> N < 20000, M is N + 1 | n(M)."
    )
    assert grammar.parse("a" * 60_000 + "b").find("s")[0].span == (0, 60_001)
    assert len(grammar.parse("c").find("n")) == 20_001


@pytest.mark.parametrize("interval", ["", "0", "10**12"])
def test_a_programs_own_heartbeat_works_beside_ours(python, interval):
    script = f"""
        from chrg_py.engine import BudgetError, Program, Source
        program = Program.load([Source("loop", "spin(X) :- spin(X).")])
        import janus_swi as janus
        beats = []
        janus.heartbeat_tick = lambda: beats.append(1)
        janus.heartbeat({interval})
        try:
            program.call("spin", budget=100_000)
        except BudgetError:
            print("stopped", bool(beats))
    """
    assert python(script) == "stopped True"


def test_other_threads_run_while_prolog_does():
    program = Program.load(
        [Source("wait", "wait(done) :- flag(waits, _, 1), repeat, flag(waits, 2, 2), !.")]
    )
    waiting = threading.Thread(target=program.call, args=["wait"], kwargs={"budget": 10**9})
    waiting.start()
    while Grammar(program).query("flag(waits, 1, 2)") is None:
        assert waiting.is_alive()
    waiting.join()


def test_ctrl_c_does_not_break_the_autoloader(python):
    script = """
        from chrg_py.engine import Grammar, bridge
        grammar, usual = Grammar.from_source("spin :- spin."), bridge.check_signals
        goal = "set_prolog_flag(heartbeat, 64), pairs_keys([a-1], Keys), must_be(list, Keys)"
        def interrupt():
            bridge.check_signals = usual
            raise KeyboardInterrupt
        try:
            bridge.check_signals = interrupt
            grammar.query(f"{goal}, spin")
        except KeyboardInterrupt:
            print(grammar.query(goal).bindings)
    """
    assert python(script).endswith("{'Keys': ['a']}")
