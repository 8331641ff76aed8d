"""Directives and `user:`, which must behave alike with a cold cache and a warm one."""

import pytest

from chrg_py.engine import Grammar

DIRECTIVES = """
:- chrg_symbols w/1.
note(What) :- open('log', append, Log), writeln(Log, What), close(Log).
:- note(plain), writeln(printed).
:- dynamic(seen/1), note(beside_a_declaration).
:- use_module(library(lists)), note(beside_a_load).
:- note(before_failure), fail.
:- note(before_the_grammar), parse([a]).
demo :- note(in_a_clause), parse([a]).
:- demo.
:- note(before_a_later_clause), later.
:- initialization(note(initialization)).
seen(0).
prepare :- note(asserting), assertz(seen(1)), assertz(word(x)), op(700, xfx, likes).
:- prepare.
:- note(retracting), retract(seen(0)), assertz(seen(2)).
:- assertz(seen(3)).
[a] ::> w(W likes Seen) where word(W), findall(N, seen(N), Seen).
later.
"""


def test_directives_act_once_with_a_cold_cache_and_a_warm_one(python, tmp_path):
    (tmp_path / "my.chrg").write_text(DIRECTIVES)
    script = """
        import os
        from chrg_py.engine import Grammar, Program, Source
        program = Program.load([Source.from_file("my.chrg")])
        store = Grammar(program).query("parse([a]), findall(_N, seen(_N), Seen), word(W)")
        print(program.printed, *store.find("w"), store.bindings, sep="\\n")
        print(*open("log").read().split())
        os.remove("log")
    """
    cold, warm = python(script), python(script)
    assert cold == warm
    assert cold.splitlines() == [
        "printed",
        "my.chrg:7: warning: the directive failed",
        "",
        "w(0,1,x likes [1,2,3])",
        "{'Seen': [1, 2, 3], 'W': 'x'}",
        "plain beside_a_declaration beside_a_load before_failure asserting retracting "
        "before_the_grammar in_a_clause before_a_later_clause initialization",
    ]


@pytest.mark.parametrize(
    "rule",
    [
        "[X] ::> user:known(X) | w(X).",
        "[X] ::> {user:(known(X) -> true ; true), user:known(Y)}, (X == Y -> w(X) ; true).",
        "[X] ::> test(X) | w(X). test(X) :- \\+ \\+ user:known(X).",
        "[X] ::> maplist(user:known, [X]) | w(X).",
        "[X] ::> setof(Y, Z^(user:known(Y), Z = 1), [X]) | w(X).",
        "[X] ::> maplist([Y]>>(user:known(Y)), [X, X]) | w(X).",
        "[X] ::> Goal = known(X), user:Goal | w(X).",
        "[X] ::> user:later(X) | w(X). later(a).",
        "[X]:(I, J) ::> X == a | {user:w(I, J, X)}.",
        "[X] ::> w(X) where user:known(X).",
        ":- dynamic own/1. :- assertz(user:own(a)). [X] ::> own(X) | w(X).",
        "user:really_in_user(a). [X] ::> user:really_in_user(X) | w(X).",
    ],
)
def test_user_goals_reach_the_grammars_clauses(rule):
    grammar = Grammar.from_source(f":- chrg_symbols w/1. known(a). {rule}")
    assert [*map(str, grammar.parse("ab").find("w"))] == ["w(0,1,a)"]


def test_user_in_a_query_and_in_data():
    grammar = Grammar.from_source(":- chrg_symbols w/1. known(a). [X] ::> w(user:known(X)).")
    store = grammar.query("user:known(X), user:parse([X])")
    assert str(store.find("w")[0]) == "w(0,1,user:known(a))"
