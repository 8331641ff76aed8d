"""Likely mistakes in a grammar that loads get a warning, and intended code gets none."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from chrg_py.engine import Grammar

START = ":- use_module(library(chrg)). :- chrg_symbols n/1. :- chr_constraint in/2. noun(a).\n"
MISTAKES = [
    ("[Word] ::> n(Wrod).", "`Wrod` occurs only once. Did you mean `Word`?"),
    ("[W] ::> n(f(X)).", "`X` occurs only once. Did you mean `W`?"),
    ("named @@ [W] <:> true | (n(X) ; n(b)) where true.", "Did you mean `W`?"),
    ("[Word], [Wodr] ::> n(Word).", "`Wodr` occurs only once"),
    ("[Word] ::> noun(WORD) | n(Word).", "`WORD` occurs only once"),
    ("in(City, _) <=> noun(Ctiy), noun(City).", "`Ctiy` occurs only once"),
    ("same(Word, Other) :- noun(Word), Word = Ohter.", "Did you mean `Other`?"),
    ("[W] ::> nuon(W) | n(W).", "`nuon/1` is not defined, so calling it will be an error. Did you"),
    ("[W] ::> noun(W, _) | n(W).", "differs from `noun/1`"),
    ("[W] ::> atom_lenght(W, L) | n(L).", "Did you mean `atom_length`?"),
    ("[W] ::> \\+ stop_word(W) | n(W).", "`:- dynamic stop_word/1.`"),
    ("[W] ::> {note(W)}.", "`note/1` is not defined"),
    ("[W] ::> (short(W) -> n(a) ; n(b)).", "`short/1` is not defined"),
    ("[W] ::> setof(T, U^tagged(W, T, U), All) | n(All).", "`tagged/3` is not defined"),
    ("[W] ::> maplist(scaled(2), W, All) | n(All).", "`scaled/3` is not defined"),
    ("in(A, B) ==> forall(member(C, A), near(B, C)).", "`near/2` is not defined"),
    ("helper(W) :- missing(W).", "`missing/1` is not defined"),
]
INTENDED = [
    "[X] ::> n(a).",
    "[the] ::> n(Gender).",
    "[W] ::> n(_W).",
    "[Word1], [Word2], [Words] ::> n(Word1).",
    "[LWord], [RWord], [WordA], [WordB] ::> n(LWord-WordA).",
    "[Who], [Verb] ::> {in(Who, City)}, -seen(Thing).",
    "[W] ::> below(W) | n(W). below(a).",
    "[W] ::> declared(W) | n(W). :- dynamic declared/1.",
    "[W] ::> asserted(W) | n(W). learn(W) :- assertz((asserted(V) :- V == W)).",
    "[W] ::> current_predicate(hook/1), hook(W) | n(W).",
    "[W] ::> catch(tried(W), _, fail) | n(W).",
    "[W] ::> sumlist(W, S), maplist([X]>>atom(X), W), call(W, S) | n(S).",
    "[W] ::> phrase(digits, W) | n(W). digits --> [].",
    "go :- parse([a]), find_constraint(_), remove_all_constraints.",
]


def warnings_of(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        Grammar.from_source(START + text, name="my.chrg")
    parts = (str(warning.message).removeprefix("my.chrg:").partition(": ") for warning in caught)
    return [(int(line), message) for line, _, message in parts]


@pytest.fixture(scope="module")
def all_warnings():
    return warnings_of("\n".join([*(rule for rule, _ in MISTAKES), *INTENDED]))


@pytest.mark.parametrize("number", range(len(MISTAKES)), ids=[rule for rule, _ in MISTAKES])
def test_a_likely_mistake_gets_one_warning(all_warnings, number):
    (message,) = [message for line, message in all_warnings if line == number + 2]
    assert MISTAKES[number][1] in message


def test_what_is_intended_gets_no_warning(all_warnings):
    assert [warning for warning in all_warnings if warning[0] > len(MISTAKES) + 1] == []


@pytest.mark.parametrize(
    "text",
    [
        ":- style_check(-singleton). [Word] ::> n(Wrod).",
        "learn(Fact) :- assertz(Fact). [W] ::> anything(W) | n(W).",
        "start :- consult(lexicon). [W] ::> anything(W) | n(W).",
    ],
)
def test_a_grammar_can_turn_a_check_off(text):
    assert warnings_of(text) == []


def test_the_rules_of_a_table_share_one_warning():
    rules = "".join(f"[w{number}] ::> wanted({number}) | n({number}).\n" for number in range(30))
    assert [line for line, _ in warnings_of(rules)] == [2]


@pytest.fixture
def mistakes(tmp_path):
    file = tmp_path / "mistakes.chrg"
    file.write_text(f"{START}[Word] ::> n(Wrod).\n[b] ::> nuon(b) | n(b).\n")
    return file


def check_printed(printed):
    for words in ("mistakes.chrg:2: The variable `Wrod`", "mistakes.chrg:3: `nuon/1`", "n(0,1,_"):
        assert printed.count(words) == 1


def test_plain_prolog_prints_warnings_and_loads_the_grammar(swipl, mistakes):
    check_printed(
        swipl("-g", "parse([a]), forall(find_constraint(C), print(C))", mistakes, status=1)
    )


def test_the_command_prints_warnings_with_a_cold_cache_and_a_warm_one(mistakes, tmp_path):
    command = [sys.executable, "-m", "chrg_py", "parse", mistakes, "a", "--format", "json"]
    environment = {**os.environ, "CHRG_CACHE_DIR": str(tmp_path / "cache")}
    for _ in range(2):
        check_printed(
            subprocess.check_output(command, env=environment, stderr=subprocess.STDOUT, text=True)
        )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("folder", ["examples", "tests/engine/conformance", "tests/prolog/cases"])
def test_correct_grammars_get_no_warning(folder):
    files = sorted(Path(__file__).parents[2].joinpath(folder).glob("*.chrg"))
    assert len([Grammar.from_file(file) for file in files]) > 2
