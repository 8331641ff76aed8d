"""library(chrg) in plain SWI-Prolog: its plunit tests, and files as users load them."""

from pathlib import Path

import pytest

from chrg_py.engine import Grammar, Source, chr_text

WORDS = ["中", "中央", "央行", *(f"词{letter}" for letter in "甲乙丙丁戊己庚辛")]
RULES = "".join(f"[{','.join(word)}] ::> word({word}).\n" for word in WORDS)
GRAMMAR = f":- chr_constraint unused/0.\n:- chrg_symbols word/1.\n{RULES}"
SHOW = r"parse(['\u4e2d','\u592e']), setof(I-J, W^find_constraint(word(I,J,W)), S), print(S)"


@pytest.mark.parametrize("name", ["state", "translator", "library"])
def test_plunit(swipl, name):
    file = Path(__file__).with_name(f"{name}.plt")
    assert "passed" in swipl("-g", "set_prolog_flag(verbose, normal), run_tests", "-l", file)


def test_a_module_that_imports_the_library_loads_and_reloads(swipl, tmp_path):
    file = tmp_path / "words.chrg"
    header = ":- module(words, [parse/1, find_constraint/1]).\n:- use_module(library(chrg)).\n"
    file.write_text(header + GRAMMAR, encoding="utf-8")
    assert swipl("-g", f"consult('{file}'), consult('{file}'), {SHOW}").endswith("[0-1,0-2]")


def test_a_grammar_for_christiansens_implementation_loads_after_the_library(swipl, tmp_path):
    file = tmp_path / "words.chrg"
    file.write_text(f":- compile(chrg).\n{GRAMMAR}end_of_CHRG_source.\n", encoding="utf-8")
    assert swipl("-g", f"use_module(library(chrg)), consult('{file}'), {SHOW}").endswith(
        "[0-1,0-2]"
    )


def test_a_plain_chr_program_is_left_to_chr(swipl, tmp_path):
    file = tmp_path / "plain.pl"
    file.write_text(":- use_module(library(chr)).\n:- chr_constraint a/0.\na <=> write(fired).\n")
    goal = f"use_module(library(chrg)), consult('{file}'), a, \\+ current_predicate(parse/1)"
    assert swipl("-g", goal) == "fired"


def test_the_chr_text_runs(swipl, tmp_path):
    file = tmp_path / "words.pl"
    file.write_text(chr_text([Source("words", GRAMMAR)]), encoding="utf-8")
    assert swipl("-g", f"consult('{file}'), {SHOW}").endswith("[0-1,0-2]")


OWN_NAMES = """
:- chrg_symbols name/0, last/0, rule/0, exception/1, w/1.
:- chr_constraint rational/1.
:- dynamic succ/2.
string([a, b]).
ignore(own).
between(1, 2, own).
sumlist(_, own).
del_attr(_, own).
[a] <:> name, last, rule, exception(_).
(name $$ exception(_)), [b] <:> Text = [a, b], string(Text), ignore(A), between(_, _, B) |
    {sumlist([], C), assertz(succ(a, own)), succ(a, D), rational(A)}, w([A, B, C, D]).
go :- string(Tokens), parse(Tokens), find_constraint(w(_, _, Own)), find_constraint(rational(own)),
    print(Own).
"""


def test_a_grammar_may_use_the_names_of_built_ins(swipl, tmp_path):
    assert Grammar.from_source(OWN_NAMES).query("go").output == "[own,own,own,own]"
    file = tmp_path / "own.chrg"
    file.write_text(OWN_NAMES)
    used = "ignore(fail), last([a], _), sumlist([], _), succ(1, _), name(a, _)"
    goal = f"use_module(library(chrg)), consult('{file}'), consult('{file}'), go"
    assert swipl("-g", used, "-g", goal).endswith("[own,own,own,own]")
