"""Alternatives, lists, repetition, `text` and `chrg_longest`, against regular expressions."""

import random
import re

import pytest

from chrg_py import Grammar


def symbols(grammar, text, name="match"):
    store = grammar.parse(text)
    return {(*one.span, *one.arguments) for one in store if one.name == name}


def random_pattern(chance, depth):
    """Return a head, and a regular expression that means the same. Neither matches nothing."""
    kind = chance.choice(["token", "list"] if depth == 0 else ["both", "either", "some", "maybe"])
    if kind == "token":
        token = chance.choice("abc")
        return f"[{token}]", token
    if kind == "list":
        first, second = chance.sample("abc", 2)
        return f"one_of([{first}, {second}])", f"[{first}{second}]"
    (left, left_regex), (right, right_regex) = (
        random_pattern(chance, chance.randrange(depth)) for _ in range(2)
    )
    if kind == "both":
        return f"({left}, {right})", f"(?:{left_regex}{right_regex})"
    if kind == "either":
        return f"({left} ; {right})", f"(?:{left_regex}|{right_regex})"
    if kind == "maybe":
        return f"({left}, optional({right}))", f"(?:{left_regex}{right_regex}?)"
    least, most = chance.choice([(0, 2), (0, "inf"), (1, "inf"), (2, "inf"), (2, 3), (1, 1)])
    limits = f"{least},{'' if most == 'inf' else most}"
    return f"({left}, some({right}, {least}, {most}))", f"(?:{left_regex}{right_regex}{{{limits}}})"


def matching_spans(regex, text):
    spans = ((start, end) for end in range(len(text) + 1) for start in range(end))
    return {(start, end) for start, end in spans if re.fullmatch(regex, text[start:end])}


def longest_first(spans):
    kept = set()
    for start, end in sorted(spans, key=lambda span: (span[0] - span[1], span[0])):
        if all(end <= first or last <= start for first, last in kept):
            kept.add((start, end))
    return kept


@pytest.mark.parametrize("seed", range(30))
def test_a_head_matches_what_the_regular_expression_does(seed):
    chance = random.Random(seed)
    head, regex = random_pattern(chance, 3)
    source = f":- chrg_symbols match/1.  text(Text, {head}) ::> match(Text)."
    every, longest = (
        Grammar.from_source(source),
        Grammar.from_source(f"{source}  :- chrg_longest(match)."),
    )
    for _ in range(20):
        text = "".join(chance.choices("aabbc", k=9))
        spans = matching_spans(regex, text)
        assert symbols(every, text) == {(start, end, text[start:end]) for start, end in spans}
        assert {match[:2] for match in symbols(longest, text)} == longest_first(spans)


@pytest.mark.parametrize(
    ("rule", "text", "expected"),
    [
        ("one_of(X, [a, b=2, [c, d]=3]) ::> match(X).", "abcde", {"a", 2, 3}),
        ("one_of(X-Y, [a=1-2]) ::> Sum is X + Y | match(Sum).", "a", {3}),
        ("[a], optional([b]) -\\ [X] ::> match(X).", "abcad", {"b", "c", "d"}),
        ("[X] /- some([b], 2, 2), [c] ::> match(X).", "abbcdbc", {"a"}),
        ("[a], (one_of(X, [b, c]) ; [d, X]) <:> match(X).", "abade", {"b", "e"}),
        ("[X], !some([b]), ![c] <:> match(X).", "abbc", {"a", "b"}),
    ],
)
def test_shorthands_give_values_and_stand_in_contexts(rule, text, expected):
    grammar = Grammar.from_source(f":- chrg_symbols match/1.  {rule}")
    assert {match[2] for match in symbols(grammar, text)} == expected


def test_text_is_the_input_even_where_tokens_were_removed():
    grammar = Grammar.from_source(
        ":- chrg_symbols pair/0, match/1.  [a, b] <:> pair.  text(T, (pair, [c])) ::> match(T)."
    )
    assert symbols(grammar, "abc") == {(0, 3, "abc")}


def test_a_declared_symbol_is_no_shorthand():
    grammar = Grammar.from_source(
        """:- chrg_symbols some/1, text/2, match/1.
        [X] ::> some(X).  some(X), some(Y) ::> text(X, Y).  text(_, Y) ::> match(Y)."""
    )
    assert symbols(grammar, "ab") == {(0, 2, "b")}


def test_the_longest_match_among_several_symbols_and_in_a_phase():
    rules = ":- chrg_symbols short/0, match/0.  [a] ::> short.  [a, b] ::> match."
    grammar = Grammar.from_source(f"{rules}  :- chrg_longest([short, match]).")
    assert (symbols(grammar, "aab", "short"), symbols(grammar, "aab")) == ({(0, 1)}, {(1, 3)})
    waiting = Grammar.from_source(
        f"{rules}  :- chr_constraint go/0.  :- chrg_longest([short, match], go)."
    )
    assert symbols(waiting, "aab", "short") == {(0, 1), (1, 2)}
