"""A grammar that is dropped gives its memory back."""

import gc
from concurrent.futures import ThreadPoolExecutor

import pytest

from chrg_py.engine import Grammar, GrammarError, RunError

TEXT = ":- chrg_symbols w/1. :- dynamic seen/1. [a] <:> {{assertz(seen(a))}}, w({})."


@pytest.fixture(scope="module")
def observer():
    return Grammar.from_source("% observes")


def forget_recent_grammars():
    for number in range(4):
        Grammar.from_source(f"% filler {number}")
    gc.collect()


def traces(observer, module):
    goal = (
        f"findall(_N, ((current_module(_N) ; nb_current(_N, _)), sub_atom(_N, _, _, _, {module})),"
        " Names)"
    )
    return observer.query(goal).bindings["Names"]


def module_of(grammar):
    return grammar.query("context_module(M)").bindings["M"]


def test_module_and_stores_are_freed_with_the_last_reference(observer):
    grammar, twin = (Grammar.from_source(TEXT.format("dropped")) for _ in range(2))
    module = module_of(grammar)
    with ThreadPoolExecutor(1) as thread:
        thread.submit(grammar.parse, "a").result()
        del grammar
        forget_recent_grammars()
        assert twin.query("seen(a)") is not None
        del twin
        gc.collect()
        assert traces(observer, module) == []
        assert thread.submit(traces, observer, module).result() == []
    again = Grammar.from_source(TEXT.format("dropped"))
    assert (module_of(again), again.query("seen(a)")) == (module, None)
    assert str(again.parse("a").find("w")[0]) == "w(0,1,dropped)"


def test_threads_load_use_and_drop_at_once():
    def serve(number):
        return Grammar.from_source(TEXT.format(number % 7)).parse("a").find("w")[0].arguments

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(serve, range(150))) == [(number % 7,) for number in range(150)]


@pytest.mark.parametrize("text", [":- initialization(nothing).", "[a] ::> undeclared."])
def test_a_refused_grammar_leaves_no_module(observer, text):
    before = set(traces(observer, "grammar_"))
    with pytest.raises((GrammarError, RunError)):
        Grammar.from_source(text)
    assert set(traces(observer, "grammar_")) <= before


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        ("user:left_outside(X) :- inside(X). inside(1).", "user:left_outside(1)"),
        (":- table inside/1. inside(1). inside(X) :- inside(X).", "{}:inside(1)"),
    ],
)
def test_a_grammar_that_others_may_refer_to_stays_loaded(observer, text, goal):
    module = module_of(Grammar.from_source(text))
    forget_recent_grammars()
    assert observer.query(goal.format(module)) is not None


def test_chrs_own_tools_and_a_grammars_own_threads_find_the_store():
    text = """
        :- chrg_symbols w/1. [X] <:> w(X).
        words(Ws) :- parse([a]), findall(W, find_chr_constraint(w(_, _, W)), Ws).
    """
    assert Grammar.from_source(text).query("words(Ws)").bindings == {"Ws": ["a"]}
    threaded = f"{text} go :- thread_create((parse([a]), accept(w(a))), T), thread_join(T)."
    assert Grammar.from_source(threaded).query("go") is not None
