"""How symbols were derived."""

import pickle
from xml.etree import ElementTree

import pytest

from chrg_py.engine import Constraint, Grammar

SVG = "{http://www.w3.org/2000/svg}"


def bracketed(tree):
    name = tree.symbol.arguments[0] if tree.symbol.name == "token" else tree.symbol.name
    return f"{name}({' '.join(map(bracketed, tree.children))})" if tree.children else name


def trees(rules, tokens, **arguments):
    grammar = Grammar.from_source(f":- chrg_symbols e/0, f/0, g/0, length/0.\n{rules}")
    return [*map(bracketed, grammar.trees(tokens, **arguments))]


def all_bracketings(count):
    if count == 1:
        return ["e(a)"]
    return [
        f"e({left} {right})"
        for cut in range(1, count)
        for left in all_bracketings(cut)
        for right in all_bracketings(count - cut)
    ]


@pytest.mark.parametrize("options", ["", ":- chrg_option(tables, on)."])
def test_equal_symbols_keep_their_own_histories(options):
    found = trees(f"{options} [a] ::> e. e, e ::> e.", "a" * 6)
    assert sorted(found) == sorted(all_bracketings(6))


@pytest.mark.parametrize(
    ("rules", "tokens", "expected"),
    [
        ("[a] <:> e. e, [b] <:> f.", "abxa", ["f(e(a) b)", "e(a)"]),
        ("[x] -\\ [a] /- [y] ::> e.", "xay", ["e(a)"]),
        ("[a], ..., [b] ::> e.", "axb", ["e(a b)"]),
        ("[a] <:> (e ; f). e ::> fail.", "a", ["f(a)"]),
        ("[a] <:> e. e <:> [b]. [b] <:> length.", "a", ["length(b(e(a)))"]),
        ("[a] <:> e. e(I, J), token(J, K, b) <=> f(I, K).", "ab", ["f(e(a) b)"]),
        ("[a] ::> e. [a] ::> f. f ::> e. !f $$ e <:> g.", "a", ["g(f(a) e(a))", "g(f(a) e(f(a)))"]),
        ("[a]:(I, J) <:> {post(I, J)}. post(I, J) :- e(I, J). e <:> f.", "a", ["f(e)"]),
        ("[a] ::> e.", "xy", []),
    ],
)
def test_trees_follow_the_firings_that_were_not_undone(rules, tokens, expected):
    assert sorted(trees(rules, tokens)) == sorted(expected)


def test_posted_symbols_are_leaves():
    given = [Constraint("e", (0, 1)), Constraint("e", (1, 2)), Constraint("g", (2, 3))]
    assert trees("e, e ::> f.", "abc", constraints=given) == ["f(e e)", "g"]


@pytest.fixture(scope="module")
def phrases():
    text = ":- chrg_symbols w/1, p/1.\n[X] ::> w(X).\nw(A), w(B) ::> p(A-B).\n[no] ::> fail."
    return Grammar.from_source(text, name="folder/my.chrg")


def test_a_tree_prints_for_a_terminal(phrases):
    assert str(phrases.trees("中国")).splitlines() == [
        "p(0,2,中-国)  % my.chrg:3",
        "├─ w(0,1,中)  % my.chrg:2",
        "│  └─ 中",
        "└─ w(1,2,国)  % my.chrg:2",
        "   └─ 国",
    ]
    assert phrases.trees("中国")[0].rule == "folder/my.chrg:3"
    assert phrases.trees(["no"]) is None
    assert pickle.loads(pickle.dumps(phrases)).trees("a")[0].symbol.name == "w"


def test_text_stays_text_in_the_picture(phrases):
    found = phrases.trees(["</text><script>&", "\0\ufffe"])
    picture = ElementTree.fromstring(found._repr_svg_())
    assert {element.tag.removeprefix(SVG) for element in picture.iter()} == {
        *("svg", "rect", "path", "g", "title", "text")
    }
    texts = [text.text for text in picture.iter(f"{SVG}text")]
    assert texts[-2:] == ["</text><script>&", r"'\x00\ufffe'"]
    assert "w('</text><script>&')" in texts


def test_no_two_boxes_overlap():
    grammar = Grammar.from_source(
        ":- chrg_symbols e/1. [X] ::> e(X). e(A), e(B) ::> atom_concat(A, B, C) | e(C)."
    )
    picture = ElementTree.fromstring(grammar.trees(["中华人民", "a", "共和国", "b", "cc"]).svg())
    boxes = [
        [int(box.get(name)) for name in ("x", "y", "width", "height")]
        for box in picture.findall(f"{SVG}g/{SVG}rect")
    ]
    assert len(boxes) == 14 * 14
    for index, (x, y, width, height) in enumerate(boxes):
        assert 0 <= x <= int(picture.get("width")) - width
        assert 0 <= y <= int(picture.get("height")) - height
        for other_x, other_y, other_width, _ in boxes[:index]:
            assert abs(y - other_y) >= height or x + width <= other_x or other_x + other_width <= x


def test_a_tree_may_be_very_deep():
    grammar = Grammar.from_source(":- chrg_symbols s/0. [b] <:> s. s, [a] <:> s.")
    found = grammar.trees("b" + "a" * 1500)
    assert len(str(found).splitlines()) == found.svg().count("<g>") == 3002
