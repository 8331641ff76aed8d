"""Everyday text that a newcomer tries first. The expectations are model-labelled."""

import json
from pathlib import Path

import pytest

from chrg_py import Segmenter, cut

LINES = Path(__file__).with_name("text-cases.jsonl").read_text("utf-8").splitlines()
CASES = {case["id"]: case for case in map(json.loads, LINES) if not case.get("measures_model")}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_words(case, tmp_path):
    path = tmp_path / "words.txt"
    path.write_text("\n".join(case.get("user_dict", [])), "utf-8")
    tokens = Segmenter(user_dict=path if "user_dict" in case else None).segment(case["text"])
    assert set(case["must_be_words"]) <= set(tokens.words)
    assert not set(case["must_not_be_words"]) & set(tokens.words)
    assert all(case["text"][token.start : token.end] == token.text for token in tokens)


@pytest.mark.parametrize(
    "marked",
    [
        "她去做了|B超|检查",
        "把文件拷到|u盘|里",
        "買了一件|Ｔ恤衫|",
        "晚上去唱|卡拉OK|吧",
        "多吃|维生素C|有好处",
        "他是|O型|血",
        "公司完成|B轮|融资",
        "这是|⻓江|的支流",
        "他去了|⻄安|",
        "墙上写着|名字|",
        "他是|著名|作家",
        "他是|著名|畫家",
        "别再|干|坤包生意了",
    ],
)
def test_words_with_letters_radicals_or_variant_characters(marked):
    assert marked.split("|")[1] in cut(marked.replace("|", ""))


def test_a_listed_word_with_letters_gives_way_to_the_user():
    assert Segmenter(user_dict=["A股 0"]).cut("今天A股大涨")[1:3] == ["A", "股"]
    assert Segmenter(rules="['T',恤] ::> split.").cut("T恤") == ["T", "恤"]
    assert Segmenter().knows("t恤")


@pytest.mark.parametrize("argument", ["lexicon", "force_dict"])
def test_an_entry_with_a_character_that_both_scripts_use_matches_only_its_own_words(argument):
    segmenter = Segmenter(**{"lexicon": ["甲"], argument: ["著书", "氣泡"]})
    assert segmenter.cut("著书著書着书") == ["著书", "著書", "着", "书"]


def test_a_traditional_entry_still_matches_simplified_text():
    assert Segmenter(lexicon=["甲"], user_dict=["看著", "接著說"]).cut("看着接着说") == [
        "看着",
        "接着说",
    ]


HIDDEN = "\ufeff我们喜\u200b\u200b欢\u00ad音乐 hy\u00adphen\u2060"
WORDS = ["我们", "喜\u200b\u200b欢", "音乐", "hy\u00adphen"]


def test_invisible_characters_split_no_word_and_are_no_words():
    segmenter = Segmenter(pos=True)
    explained = segmenter.explain(HIDDEN, want=WORDS)
    for result in (
        segmenter.segment(HIDDEN),
        list(segmenter.segment_many(["\u200b", HIDDEN]))[1],
        segmenter.alternatives(HIDDEN)[0],
        explained.segmentation,
        [one for one in explained.candidates if one.chosen],
    ):
        assert [HIDDEN[one.start : one.end] for one in result] == WORDS
        assert [one.text for one in result] == WORDS
    assert explained.rules == []
    assert [word for one in segmenter.ambiguities(HIDDEN) for word in one.readings[0]] == WORDS
    assert segmenter.cut(HIDDEN * 3000)[-4:-1] == [WORDS[0], *WORDS[1:3]]
    assert segmenter.cut("\u200b") == []


def test_the_words_of_a_lattice_meet_across_invisible_characters():
    spans = {word.span for word in Segmenter().lattice(HIDDEN)}
    assert {start for start, _ in spans} - {end for _, end in spans} == {0}
    assert max(end for _, end in spans) == len(HIDDEN)
