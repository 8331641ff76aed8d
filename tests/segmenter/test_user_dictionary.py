from random import Random

import pytest
from oracle import random_lexicon, random_text

from chrg_py import Segmenter

METHODS = ["best", "forward", "backward", "bidirectional"]


def cut(text, entries, **settings):
    return " ".join(Segmenter(user_dict=entries, **settings).cut(text))


@pytest.mark.parametrize("method", METHODS)
def test_an_entry_wins_in_either_script(method):
    assert (
        cut("青梅氣泡飲和松果糕", ["青梅气泡饮", "鬆果糕"], method=method) == "青梅氣泡飲 和 松果糕"
    )


@pytest.mark.parametrize("method", METHODS)
def test_an_entry_may_cut_into_the_word_on_one_side_but_not_both(method):
    lexicon = ["德国", "营造", "营"]
    assert cut("德国营造", ["国营"], lexicon=lexicon, method=method) == "德国 营造"
    assert cut("德国营", ["国营"], lexicon=lexicon, method=method) == "德 国营"


@pytest.mark.parametrize(
    ("text", "entry", "whole"),
    [
        ("department", "art", "department"),
        ("13号线", "3号线", "13"),
        ("一百二十", "二十", "一百二十"),
    ],
)
def test_an_entry_cuts_into_no_number_or_latin_word(text, entry, whole):
    assert whole in cut(text, [entry], lexicon=["一百二十"]).split()


def test_an_entry_of_one_character_breaks_no_dictionary_word():
    tokens = Segmenter(user_dict=["锁 5 tool"], lexicon=["锁匠"]).segment("锁匠的锁")
    assert [(token.text, token.tag) for token in tokens] == [
        ("锁匠", None),
        ("的", None),
        ("锁", "tool"),
    ]


def test_overlapping_entries_cover_as_much_as_they_can_with_the_fewest():
    assert cut("甲乙丙丁", ["甲乙", "乙丙", "丙丁"], lexicon=["戊"]) == "甲乙 丙丁"
    assert cut("甲乙丙丁", ["甲乙", "丙丁", "甲乙丙丁"], lexicon=["戊"]) == "甲乙丙丁"


def test_between_equal_entries_the_segmenters_own_reading_decides():
    assert cut("甲乙丙", ["甲乙", "乙丙"], lexicon=["乙丙"]) == "甲 乙丙"
    assert cut("甲乙丙", ["甲乙", "乙丙"], lexicon=["甲乙"]) == "甲乙 丙"


@pytest.mark.parametrize("method", METHODS)
def test_frequency_zero_removes_a_word(method):
    assert cut("电视台", None, method=method) == "电视台"
    assert cut("电视台", ["电视台 0"], method=method) == "电视 台"


@pytest.mark.parametrize("method", METHODS)
def test_the_text_around_entries_is_cut_into_words_alike_in_any_batch(method):
    random = Random(6)
    for _ in range(25):
        lexicon, entries = random_lexicon(random), list(random_lexicon(random))[:5]
        segmenter = Segmenter(lexicon=lexicon, user_dict=entries, method=method)
        texts = [random_text(random) for _ in range(10)]
        results = [one.words for one in segmenter.segment_many(texts)]
        assert results == list(map(segmenter.cut, texts))
        assert {word for words in results for word in words if word[1:]} <= {*lexicon, *entries}


def test_an_entrys_tag_outranks_the_tagger():
    tokens = Segmenter(user_dict={"雾凇岭": "ns"}, pos=True).segment("去雾凇岭")
    assert [token.tag for token in tokens] == ["VERB", "ns"]


def test_rules_outrank_entries():
    settings = {"lexicon": ["戊"], "rules": "[甲,乙] ::> split.\n[丁,戊] ::> join."}
    assert cut("甲乙丙丁戊", ["甲乙", "丙丁"], **settings) == "甲 乙 丙 丁戊"


@pytest.mark.parametrize("method", METHODS)
def test_a_preference_does_not_outrank_entries(method):
    settings = {"lexicon": ["丙丁"], "rules": "[甲,乙] ::> prefer(-99).\n[丙,丁] ::> prefer(99)."}
    assert cut("甲乙丙丁", ["甲乙", "丙丁 0"], method=method, **settings) == "甲乙 丙 丁"


def test_files_and_words_combine_and_the_last_entry_counts(tmp_path):
    path = tmp_path / "words.csv"
    path.write_text("word,frequency\n甲乙,5\n丙丁,5\n", "utf-8")
    assert (
        cut("甲乙丙丁戊己", [str(path), "丙丁 0", ("戊己", 3)], lexicon=["庚"]) == "甲乙 丙 丁 戊己"
    )


@pytest.mark.parametrize("word", ["New York", "Ｃ＋＋", "iPhone 15", "😀😀", "a'b\\c%", "好，好"])
def test_a_word_may_hold_anything(word):
    assert word in Segmenter(user_dict={word: None}).cut(f"他说{word}很好")
