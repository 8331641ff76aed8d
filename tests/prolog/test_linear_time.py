"""A rule costs the same for each token, however long the input is. Cost is in inferences."""

import pytest

from chrg_py.engine import Program, Source

# For each name: the rules, and the tokens that are repeated to make the input.
# Each repeat builds at least one s/1.
LEXICON = "[n] ::> n(a). [v] ::> v(b). [d] ::> d."
RULE_FORMS = {
    "three heads": (f"{LEXICON} n(A), v(V), n(B) ::> s(f(V,A,B)).", "nvn."),
    "five heads": (f"{LEXICON} d, n(_), v(_), d, n(_) <:> s(x).", "dnvdn."),
    "tokens": ("[a,b,c,d] ::> s(x).", "abcd"),
    "contexts": (f"{LEXICON} d, n(_) -\\ v(V) /- d, n(_) <:> s(V).", "dnvdn"),
    "alternatives": (f"{LEXICON} (d ; n(_)) -\\ v(V) /- (d ; [x], n(_)) ::> s(V).", "nvxn"),
    "optional": (f"{LEXICON} optional(d), n(A), optional([x]), v(_) ::> s(A).", "dnxv"),
    "simpagation": (f"{LEXICON} !n(A), v(_), !d, n(_) <:> s(A).", "nvdn"),
    "range": (f"{LEXICON} n(A), 1...3, v(_) ::> s(A).", "n..v"),
    "two gaps": (f"{LEXICON} n(A), ...1, d, 0...2, v(_) <:> s(A).", "n.dvn"),
    "gap in a context": (f"{LEXICON} d, 0...2 -\\ n(A) /- 1...2, v(_) ::> s(A).", "d.n.v"),
    "limits in the guard": (f"{LEXICON} n(_), ...N, v(_) ::> N >= 0, N < 3 | s(N).", "n.v."),
    "plain CHR": (f"{LEXICON} n(I,J,A), v(K,L,_) ==> J =< K, K =< J+2 | s(I,L,A).", "n.v"),
    "parallel": (f"{LEXICON} [n,v] ::> d. d $$ n(A), v(_) ::> s(A).", "nv"),
    "containment": ("[a] ::> s(a). [a,b,a] ::> s(b). !s(_) $$ ..., s(_), ... <:> true.", "aba"),
    "unbound attributes": ("[n] ::> n(_). [v] ::> v(_). n(A), v(V), n(B) ::> A = B, s(V).", "nvn"),
    "a shared variable": ("[n,v] ::> n(X), v(X). n(X), [d], [d] /- v(_) ::> s(X).", "nvdd"),
    "a growing symbol": (f"{LEXICON} [n]:(0,_) ::> s(a). s(A), v(_), n(_) <:> s(A).", "nv"),
    "a later phase": (f"{LEXICON} !all $$ ..., n(A), v(_), n(_), ... <:> s(A).", "nvn"),
    "negation": (f"{LEXICON} v(V):(I,_) ::> \\+ find_constraint(d(_,I)) | s(V).", "dvnv"),
    "removal": (f"{LEXICON} v(V):(I,_) ::> {{remove_constraint(n(_,I,_))}}, s(V).", "nnv"),
    "assumptions": (
        "[n] <:> +seen(a), *known(a), n(a). [v] <:> -seen(A), -known(A), v(A). "
        "n(A), [d], v(A) ::> s(A).",
        "ndv",
    ),
}
OPTIONS = {
    "no option": "",
    "optimised": ":- chr_option(optimize, full).",
    "tables": ":- chrg_option(tables, on).",
}
COST = """
:- chrg_symbols n/1, v/1, d/0, s/1.
cost(Text, Cost) :-
    atom_chars(Text, Tokens),
    statistics(inferences, Before), parse(Tokens), statistics(inferences, After),
    find_constraint(s(_, _, _)),
    Cost is After - Before.
"""


def growth(rules, tokens, repeats=200):
    """Return how many times the cost grows when the input is four times as long."""
    program = Program.load([Source("rules", f"{COST}{rules}")])
    return program.call("cost", tokens * 4 * repeats) / program.call("cost", tokens * repeats)


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("form", RULE_FORMS)
def test_four_times_the_input_costs_four_times_as_much(form, option):
    rules, tokens = RULE_FORMS[form]
    assert growth(f"{OPTIONS[option]} {rules}", tokens) < 4.6


@pytest.mark.parametrize("boundaries", ["auto", "int", "dense_int"])
@pytest.mark.parametrize("form", ["five heads", "tokens", "two gaps"])
def test_with_ground_attributes(form, boundaries):
    rules, tokens = RULE_FORMS[form]
    modes = f":- chrg_option(boundaries, {boundaries}). :- chrg_symbols token(+), n(+), v(+)."
    assert growth(f"{modes} {rules}", tokens) < 4.6


def test_with_the_debugger_of_chr():
    rules, tokens = RULE_FORMS["three heads"]
    assert growth(f":- chr_option(debug, on). {rules}", tokens) < 4.6


def test_without_the_index_the_cost_is_quadratic():
    rules, tokens = RULE_FORMS["three heads"]
    assert growth(f":- chrg_option(boundaries, any). {rules}", tokens, repeats=15) > 12
