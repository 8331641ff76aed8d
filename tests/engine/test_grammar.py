"""Grammar and its store, as Python sees them."""

import codecs
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chrg_py import Segmenter
from chrg_py.engine import Constraint, Grammar, GrammarError, RunError, Term, Variable, quote_atom
from chrg_py.errors import InputError

TEXT = """
:- chrg_symbols word/1, pair/2.
:- chr_constraint done/0, note/1.
[中,央] ::> word(中央).
word(A), word(B) ::> pair(A, B).
{done}, all ::> {note(late), write(finished)}.
[no] ::> fail.
"""


@pytest.fixture(scope="module")
def grammar():
    return Grammar.from_source(TEXT)


def test_constraints_have_name_span_and_arguments(grammar):
    store = grammar.parse("中央", then="done")
    assert store.find("word") == [Constraint("word", (0, 2), ("中央",))]
    assert store[-1] == Constraint("note", None, ("late",))
    assert [str(constraint) for constraint in store][:3] == [
        "token(0,1,中)",
        "all(0,2)",
        "word(0,2,中央)",
    ]
    assert store.output == "finished"


def test_failure_is_none_and_an_empty_store_is_not(grammar):
    assert grammar.parse(["no"]) is None
    assert grammar.query("true")
    assert len(grammar.query("true.")) == 0


def test_ready_made_constraints_are_posted_as_data(grammar):
    words = [Constraint("word", (0, 1), ["it's"]), Constraint("word", (1, np.int64(2)), ["X)."])]
    (pair,) = grammar.parse("ab", constraints=words).find("pair")
    assert pair == Constraint("pair", (0, 2), ("it's", "X)."))
    assert str(pair) == r"pair(0,2,'it\'s','X).')"


def test_a_segmenters_tokens_are_its_words(grammar):
    segmentation = Segmenter(lexicon=["中央", "政府"]).segment("中央 政府")
    for tokens in (segmentation, list(segmentation), iter(segmentation)):
        assert grammar.parse(tokens) == grammar.parse(["中央", "政府"])


def test_variables_keep_their_identity(grammar):
    store = grammar.query("note(f(X, Y)), note(g(X)), Z = [1, X]")
    (x, y), (again,) = (note.arguments[0].arguments for note in store)
    assert x == again != y
    assert store.bindings == {"X": x, "Y": y, "Z": [1, x]}
    assert str(store[0]) == "note(f(_,_))"


values = st.recursive(
    st.text() | st.integers() | st.floats(allow_nan=False) | st.sampled_from(["[]", "true"]),
    lambda inner: st.lists(inner) | st.builds(Term, st.text(), st.lists(inner, min_size=1)),
    max_leaves=8,
)


@given(values)
@settings(derandomize=True, deadline=None)
def test_any_value_comes_back_as_it_went(grammar, value):
    (note,) = grammar.parse([], constraints=[Constraint("note", None, [value])]).find("note")
    assert note.arguments == (value,)
    assert hash(note) == hash(Constraint("note", None, [value]))


@given(st.text() | st.text("'\\%.\n\r\0 A[]|,\ufeff"))
@settings(derandomize=True, deadline=None)
def test_quoted_text_stays_text(grammar, text):
    assert grammar.query(f"X = {quote_atom(text)}, atom(X)").bindings == {"X": text}


def test_a_very_deep_term_is_returned(grammar):
    store = grammar.query("numlist(1, 30000, _L), foldl([_,A,s(A)]>>true, _L, z, _T), note(_T)")
    assert str(store[0]) == f"note({'s(' * 30000}z{')' * 30000})"


def test_terms_built_in_python_print_as_prolog():
    term = Term("np", ["Tom", [1, "the"], Variable("X")])
    assert str(Constraint("tree", (0, 2), [term])) == "tree(0,2,np('Tom',[1,the],_))"


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda g: g.parse([None]), "cannot take None"),
        (lambda g: g.parse(b"ab"), "not as bytes"),
        (lambda g: g.parse(None), "nothing to parse"),
        (lambda g: g.parse(["\udc80"]), "surrogate"),
        (lambda g: g.parse([], constraints=["word"]), "not a Constraint"),
        (lambda g: g.parse([], constraints=[Constraint("halt")]), "does not declare"),
        (lambda g: g.query("parse([a，b])"), "Full-width"),
        (lambda g: g.query("true. true."), "more than one goal"),
        (lambda g: g.query(" "), "A goal is Prolog text"),
        (lambda _: Grammar.from_source("", budget=0), "budget"),
        (lambda _: Grammar.from_source("a.\n'\ud800'."), "line 2"),
        (lambda _: Grammar.from_source(Path("g.chrg")), "from_file"),
    ],
)
def test_bad_input_is_explained(grammar, attempt, words):
    with pytest.raises(InputError, match=words):
        attempt(grammar)


def test_a_cyclic_term_is_an_error(grammar):
    with pytest.raises(RunError, match="contains itself"):
        grammar.query("X = f(X), note(X)")


def test_grammars_do_not_touch_each_other():
    text = ":- op(200, xf, {0}). :- chrg_symbols s/1. own({0}). [_] ::> own(X) | s(X)."
    grammars = {name: Grammar.from_source(text.format(name)) for name in ("aa", "bb")}
    for name, grammar in grammars.items():
        assert grammar.parse("x").find("s")[0].arguments == (name,)
    with pytest.raises(GrammarError):
        Grammar.from_source("p(x aa).")


def test_an_unknown_encoding_matters_only_outside_comments(tmp_path):
    file = tmp_path / "old.chrg"
    file.write_bytes("% Søren © 2002\n[a] <:> [b]. /* på dansk */\n".encode("latin-1"))
    assert Grammar.from_file(file).parse("a").find("token")[0].arguments == ("b",)
    file.write_bytes("[a] <:> ['% ±'].\n".encode("latin-1"))
    with pytest.raises(InputError, match="encoding"):
        Grammar.from_file(file)


@pytest.mark.parametrize(
    ("encoding", "tokens"),
    [("latin-1", ["él", "niño", "blå"]), ("big5", ["你好", "我們", "的", "學生"])],
)
def test_western_and_chinese_encodings_are_told_apart(tmp_path, encoding, tokens):
    (tmp_path / "old.chrg").write_bytes(f"[{', '.join(tokens)}] <:> [ok].".encode(encoding))
    assert len(Grammar.from_file(tmp_path / "old.chrg").parse(tokens).find("token")) == 1


@pytest.mark.parametrize(
    "text",
    [
        "member(X, [X|_]) :- !. member(X, [_|T]) :- member(X, T). [T] ::> member(T, [p,q]) | a.",
        "nb_getval(_, _) :- fail. [_] ::> a.",
        ":- chr_notrace. :- chr_leash(none). [_] ::> a.",
        ":- set_prolog_flag(occurs_check, true). [_] ::> \\+ X = f(X) | a.",
        "[_] ::> {G =.. [a, _, _], call(G)}.",
    ],
)
def test_prolog_habits_of_existing_grammars(text):
    assert len(Grammar.from_source(f":- chrg_symbols a/0. {text}").parse("pq").find("a")) == 2


def test_a_grammars_flags_are_its_own(grammar):
    exact = Grammar.from_source(":- set_prolog_flag(prefer_rationals, true).")
    assert str(exact.query("X is 1/2").bindings["X"]) == "1/2"
    exact.query("set_prolog_flag(occurs_check, true)")
    assert grammar.query("X is 1/2, _Y = f(_Y)").bindings == {"X": 0.5}


def test_halt_does_not_end_python(python):
    script = """
        from chrg_py.engine import Grammar, RunError
        grammar = Grammar.from_source("[h] ::> {halt}.")
        try:
            grammar.parse("h")
        except RunError as error:
            print("`halt`" in str(error), len(grammar.parse("a")))
    """
    assert python(script) == "True 2"


def test_a_grammar_pickles(grammar):
    assert pickle.loads(pickle.dumps(grammar)).parse("中央") == grammar.parse("中央")


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode("gbk"),
    ],
)
def test_files_are_read_as_they_were_saved(grammar, tmp_path, saved):
    folder = tmp_path / "语法 1"
    folder.mkdir()
    (folder / "词.pl").write_bytes(saved(f"% 中央人民政府的词语\n{TEXT}"))
    (folder / "main.chrg").write_bytes(saved("% 这是一个简单的中文语法\n:- ['词'].\n"))
    assert Grammar.from_file(folder / "main.chrg").parse("中央") == grammar.parse("中央")
