"""Programs: several sources, the rewrite hook, calls, and their limits."""

import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from chrg_py.engine import (
    BudgetError,
    Grammar,
    GrammarError,
    Program,
    RunError,
    Source,
    Term,
    bridge,
)
from chrg_py.errors import InputError

SUMS = Source(
    "sums.chrg",
    """
    :- chrg_option(boundaries, dense_int).
    :- chrg_symbols count(+int), token(+).
    :- chr_constraint total(+int).
    [N] <:> N \\== 0 | count(N).
    count(N) ::> {total(N)}.
    total(A), total(B) <=> C is A + B, total(C).

    sum(Numbers, Totals) :- parse(Numbers), findall(T, find_constraint(total(T)), Totals).
    same(X, X) :- write(noise).
    spin(X) :- spin(X).
    stubborn(done) :- catch(spin(_), _, true).
    [0] <:> [0].
    """,
)
HOOK = Source(
    "hook.chrg",
    """
    :- chrg_symbols marked/1.
    chrg_expansion((Head ::> mark), File:Line, [(Head ::> marked(File-Line)), seen(Line)]).
    chrg_expansion((_ ::> forbidden), _, _) :- throw(chrg_problem('Not allowed. Drop it.')).
    lines(Lines) :- findall(Line, seen(Line), Lines).
    """,
)


@pytest.fixture(scope="module")
def sums():
    return Program.load([SUMS])


def test_each_call_has_an_empty_store(sums):
    assert [sums.call("sum", numbers) for numbers in ([1, 2], [], [4])] == [[3], [], [4]]


def test_a_call_may_give_any_term():
    program = Program.load([Source("terms", "made(X, [f(X, Y), Y]). endless(X) :- X = [X].")])
    term, variable = program.call_for_terms("made", "中")
    assert term == Term("f", ("中", variable))
    with pytest.raises(RunError, match="contains itself"):
        program.call_for_terms("endless")


def test_nothing_reaches_standard_output(sums, capfd):
    sums.call("sum", [1])
    assert sums.call("same", ["中", "\0", "😀", 2.5, []]) == ["中", "\0", "😀", 2.5, []]
    assert capfd.readouterr() == ("", "noise")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (("sum", ["x", 1]), RunError, "sums.chrg raised an error"),
        (("missing",), RunError, "`missing/1` is not defined"),
        (("sum", [0]), BudgetError, "100,000 steps"),
        (("spin",), BudgetError, "100,000 steps"),
        (("stubborn",), BudgetError, "100,000 steps"),
        (("same", ["\ud800"]), InputError, "surrogate"),
    ],
)
def test_the_engine_works_after_an_error(sums, capfd, call, error, words):
    with pytest.raises(error, match=words):
        sums.call(*call, budget=100_000)
    assert sums.call("sum", [1, 2]) == [3]
    assert capfd.readouterr() == ("", "")


def test_running_out_of_memory_is_a_budget_error(sums):
    with pytest.raises(BudgetError, match="memory"):
        Grammar(sums).query("functor(_, huge, 500 000 000)")
    assert sums.call("sum", [1, 2]) == [3]


@pytest.fixture
def ctrl_c_enabled():
    # A shell starts background jobs with SIGINT ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("goal", ["spin(_)", "repeat, fail", "stubborn(_)"])
def test_ctrl_c_stops_a_grammar(sums, goal, ctrl_c_enabled):
    threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        Grammar(sums, budget=10**12).query(goal)
    assert sums.call("sum", [1, 2]) == [3]


@pytest.mark.parametrize(
    "attempt",
    [
        lambda program: program.call("stubborn", budget=10**12),
        lambda program: next(Grammar(program, budget=10**12).solutions("stubborn(_)")),
        lambda _: Grammar.from_source(":- repeat, fail.", budget=10**12),
    ],
)
def test_ctrl_c_stops_a_call_a_search_and_a_load(sums, attempt, ctrl_c_enabled):
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        attempt(sums)
    assert sums.call("sum", [1, 2]) == [3]


def test_threads_need_no_set_up_and_leave_no_engines(sums):
    def engines():
        return Grammar(sums).query("statistics(threads, N)").bindings["N"]

    before = engines()
    for _ in range(3):
        with ThreadPoolExecutor(4) as pool:
            totals = list(pool.map(lambda n: sums.call("sum", [n] * 50), range(1, 99)))
        assert totals == [[50 * n] for n in range(1, 99)]
    assert engines() <= before


def test_a_thread_may_be_the_one_that_starts_prolog_and_compiles(python):
    script = """
        from concurrent.futures import ThreadPoolExecutor
        from chrg_py.engine import Grammar
        def parse(name):
            return Grammar.from_source(f":- chrg_symbols {name}/0. [x] <:> {name}.").parse("x")[0]
        for name in ["a", "ab"]:
            with ThreadPoolExecutor(1) as pool:
                print(pool.submit(parse, name).result())
        print(parse("a"), parse("aa"))
    """
    assert python(script).split() == ["a(0,1)", "ab(0,1)", "a(0,1)", "aa(0,1)"]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_calls_and_budgets_work_after_a_fork(sums):
    child = os.fork()
    if not child:
        signal.alarm(30)
        try:
            sums.call("spin", budget=100_000)
        except BudgetError:
            os._exit(sums.call("sum", [3, 4])[0])
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 7


def test_calls_leave_nothing_on_prologs_stacks(sums):
    def used():
        bridge.call("release_memory")
        return Grammar(sums).query("statistics(globalused, N)").bindings["N"]

    before = used()
    for _ in range(5000):
        sums.call("sum", [1, 2, 3])
    assert used() < before + 10_000


@pytest.mark.filterwarnings("ignore:.*is not defined")
@pytest.mark.parametrize("tables", ["on", "off"])
@pytest.mark.parametrize(("token", "line"), [("a", 3), ("b", 4)])
def test_an_error_names_the_innermost_rule(tables, token, line):
    text = f"""
        :- chrg_option(tables, {tables}). :- chrg_symbols n/1. post(I, J) :- n(I, J, _).
        n(X) ::> X > 1 | true.
        [b] ::> {{nowhere}}.
        [a]:(I,J) ::> {{post(I, J)}}.
    """
    program = Program.load([HOOK, Source("mine", text)])
    with pytest.raises(RunError, match=f"^mine:{line}: This rule raised an error"):
        Grammar(program).parse(token)


def test_a_program_pickles(sums):
    assert pickle.loads(pickle.dumps(sums)).call("sum", [5, 6]) == [11]


def test_the_hook_rewrites_later_terms():
    program = Program.load([HOOK, Source("mine", ":- chrg_symbols marked/1.\n\n[a] ::> mark.")])
    assert program.call("lines") == [3]
    assert str(Grammar(program).parse("a").find("marked")[0]) == "marked(0,1,mine-3)"


def test_problems_point_into_their_own_source_as_written():
    sources = [HOOK, Source("one", "\n[a] ::> forbidden."), Source("two", "oops ::> mark.")]
    with pytest.raises(GrammarError) as raised:
        Program.load(sources)
    first, second = raised.value.problems
    assert str(first) == "one:2: Not allowed. Drop it.\n    [a] ::> forbidden."
    assert (second.file, second.line, second.written) == ("two", 1, "oops ::> mark.")
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_reading_options_end_with_their_source():
    first = Source(
        "one", ":- set_prolog_flag(double_quotes, chars). :- chrg_option(lr_optimize, on)."
    )
    second = Source("two", ':- chrg_symbols s/1. :- chr_constraint k/0. {k}, [a] ::> s("ab").')
    store = Grammar(Program.load([first, second])).parse("a", then="k")
    assert str(store.find("s")[0]) == 's(0,1,"ab")'


def test_a_program_with_its_own_janus_keeps_its_state(python):
    script = """
        from chrg_py.engine.startup import start_prolog
        janus = start_prolog()
        own = ":- use_module(library(chr)). :- chr_constraint fact/1. host(1). fact(0) <=> true."
        janus.consult("own", own)
        janus.query_once("fact(1)", keep=True)
        with janus.query("between(1, 2, N)") as answers:
            from chrg_py.engine import Grammar
            for answer in answers:
                grammar = Grammar.from_source("[a] <:> user:host(X) | [X].")
                print(answer["N"], grammar.parse("a")[-1], flush=True)
        janus.query_once("forall(find_chr_constraint(_C), writeln(_C)), flush_output")
    """
    assert python(script).splitlines() == ["1 token(0,1,1)", "2 token(0,1,1)", "fact(1)"]
