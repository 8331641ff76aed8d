import json
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chrg_py import chunks
from chrg_py.chunks import decoding, tree_picture
from chrg_py.errors import InputError
from chrg_py.kernel.spans import Spans


@pytest.fixture(scope="module")
def chunker(counts):
    return chunks.Chunker(counts)


def shape(tree):
    return [shape(child) for child in tree.children] or tree.text


def depth(tree):
    return 1 + max(map(depth, tree.children), default=0)


def split_at_strongest(text, strengths):
    if not strengths:
        return text
    gap = strengths.index(max(strengths))
    return [
        split_at_strongest(text[: gap + 1], strengths[:gap]),
        split_at_strongest(text[gap + 1 :], strengths[gap + 1 :]),
    ]


def shown(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")]


@settings(deadline=None)
@given(st.lists(st.integers(-99, 99), unique=True, max_size=25))
def test_the_grammar_builds_the_tree_of_recursive_splitting(strengths):
    text = "abcdefghijklmnopqrstuvwxyz"[: len(strengths) + 1]
    positions = np.arange(len(text) + 1)
    gaps = np.array([np.inf, *strengths, np.inf])
    tree = decoding.build_tree(text, Spans(pairwise(positions)), gaps)
    assert shape(tree) == split_at_strongest(text, strengths)


def test_the_tree_splits_between_sentences_first_and_then_clauses(chunker):
    assert shape(chunker.tree("学生，老师。医生")) == [[["学生", "，"], ["老师", "。"]], "医生"]


def test_nodes_have_their_spans_and_strengths(chunker):
    text = " 学生研究 x"
    first, middle, last = chunker.strengths(text)[1:4]
    clause, latin = json.loads(json.dumps(chunker.tree(text).to_dict()))["children"]
    assert latin == {"text": "x", "start": 6, "end": 7, "inner_strengths": []}
    assert clause == {
        "text": "学生研究",
        "start": 1,
        "end": 5,
        "strength": middle,
        "children": [
            {"text": "学生", "start": 1, "end": 3, "inner_strengths": [first]},
            {"text": "研究", "start": 3, "end": 5, "inner_strengths": [last]},
        ],
    }


def test_the_text_form_is_indented(chunker):
    strength = chunker.strengths("学生研究")[1]
    assert str(chunker.tree("学生研究。")).split("\n") == [
        "学生研究。",
        f"├─ 学生研究  {strength:.2f}",
        "│  ├─ 学生",
        "│  └─ 研究",
        "└─ 。",
    ]


@pytest.mark.parametrize("unit", ["学生研究", "，", "学生的老师，a "])
def test_repeated_text_gives_a_shallow_tree(chunker, unit):
    assert depth(chunker.tree(unit * 2000)) < 30


def test_a_chain_too_deep_to_print_is_refused():
    positions = np.arange(1001)
    with pytest.raises(InputError, match="levels deep"):
        decoding.build_tree("山" * 1000, Spans(pairwise(positions)), positions.astype(float))


def test_a_whole_book_on_one_line_is_refused(chunker):
    with pytest.raises(InputError, match="paragraph at a time"):
        chunker.tree("学" * 100_001)


def test_the_picture_shows_every_character_and_strength(chunker):
    text = "學生的老師研究電池，医生12次"
    labels = shown(chunker.tree(text)._repr_svg_())
    strengths = [f"{value:.1f}" for value in chunker.strengths(text) if value is not None]
    assert set(strengths) <= set(labels)
    assert "".join(label for label in labels if label not in strengths) == text


def test_markup_and_control_characters_stay_text(chunker):
    tree = chunker.tree("<b>\"&'\0\ud800\uffff</svg>")
    assert "".join(shown(tree.to_svg())) == "<b>\"&'\ufffd\ufffd\ufffd</svg>"
    page = "".join(tree_picture.page([tree, chunker.tree("")]))
    assert "<b>" not in page and page.count("</svg>") == 1


def test_a_long_line_wraps_and_an_empty_one_draws(chunker, lines):
    assert (
        int(ElementTree.fromstring(chunker.tree("".join(lines[:30])).to_svg()).get("width")) < 1100
    )
    assert shown(chunker.tree(" ").to_svg()) == []
