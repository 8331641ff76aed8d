"""Everyday text that a newcomer tries first. The expectations are model-labelled."""

import json
import re
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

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


@pytest.mark.parametrize(
    "marked",
    [
        "每天|睡|7|-|8|小时",
        "等|了|10|-|15|分钟",
        "涨|了|1.5|-|2.5%",
        "降|到|-5|度",
        "支持|iOS|/|Android",
        "精通|C|/|C++|和|TCP/IP",
        "赛季|是|2007|/|2008",
        "优惠|一点|三百|块|吧",
        "唱K|3|小时",
        "含|维生素C|100|毫克",
        "维生素B12|片",
        "吉米·卡特|来|了",
        "调用|Some|(|x|)",
    ],
)
def test_marks_and_quantities_are_cut_as_they_read(marked):
    assert cut(marked.replace("|", "")) == marked.split("|")


WORDS_AROUND_MARKS = ["内蒙", "莱茵", "卡斯", "约翰", "Java", "go", "12", "3.5", "的", "阿基莱"]


@given(st.lists(st.tuples(st.sampled_from(WORDS_AROUND_MARKS), st.sampled_from("-－/·•。？=(、"))))
def test_no_word_begins_or_ends_with_a_mark(pairs):
    for word in cut("".join(word + mark for word, mark in pairs)):
        is_negative = re.match("[-－][0-9]", word)
        assert len(word) == 1 or (word[-1].isalnum() and (word[0].isalnum() or is_negative))


def test_a_range_never_has_a_minus_sign():
    for low, high, measure in product(["2", "15", "0.5"], ["6", "30", "7.5"], "天个度元%米"):
        for dash in "-", "－", " -":
            if dash != " -" or measure != "%":
                assert dash.strip() in cut(f"大约{low}{dash}{high}{measure}")


def test_a_user_can_still_make_a_word_with_a_mark():
    assert Segmenter(user_dict=["歼-20", "UI/UX"]).cut("歼-20的UI/UX") == ["歼-20", "的", "UI/UX"]
    assert Segmenter(force_dict=["特朗普"]).cut("唐纳德·特朗普") == ["唐纳德", "·", "特朗普"]


NAMES = ["宝钗", "贾母", "黄蓉", "孔明", "令狐冲", "沈砚"]


@pytest.mark.parametrize("tag", [None, "nr"])
def test_a_listed_name_wins_against_the_words_beside_it(tag):
    segmenter = Segmenter(user_dict=dict.fromkeys(NAMES, tag))
    frames = ["{}笑道：", "{}忙起身", "{}见了", "那{}听了", "转身向{}说", "{}心中一动", "{}叹道："]
    for name, frame in product(NAMES, frames):
        assert name in segmenter.cut(frame.format(name))


@pytest.mark.parametrize(
    ("entry", "word"),
    [("宝钗", "薛宝钗"), ("张三", "张三丰"), ("黄豆", "黄豆粉"), ("特朗普", "唐纳德·特朗普")],
)
def test_a_listed_word_leaves_a_longer_name_or_compound_whole(entry, word):
    assert word in Segmenter(user_dict=[entry]).cut(f"这是{word}。")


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
