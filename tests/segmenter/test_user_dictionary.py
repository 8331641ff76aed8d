import warnings
from random import Random

import pytest
from oracle import random_lexicon, random_text

from chrg_py import Segmenter
from chrg_py.formats.wordlists import from_python

METHODS = ["best", "forward", "backward", "bidirectional"]


def cut(text, entries, **settings):
    return " ".join(Segmenter(user_dict=entries, **settings).cut(text))


@pytest.mark.parametrize("method", METHODS)
def test_an_entry_wins_in_either_script(method):
    assert (
        cut("青梅氣泡飲和松果糕", ["青梅气泡饮", "鬆果糕"], method=method) == "青梅氣泡飲 和 松果糕"
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_forced_entry_may_cut_into_the_word_on_one_side_but_not_both(method):
    settings = {"force_dict": ["国营"], "lexicon": ["德国", "营造", "营"], "method": method}
    assert cut("德国营造", None, **settings) == "德国 营造"
    assert cut("德国营", None, **settings) == "德 国营"


@pytest.mark.parametrize("method", METHODS)
def test_without_a_model_only_a_long_entry_outweighs_a_known_neighbour(method):
    settings = {"lexicon": ["德国", "营"], "method": method}
    assert cut("德国营", ["国营"], **settings) == "德国 营"
    assert cut("德国营农场", ["国营农场"], **settings) == "德 国营农场"


@pytest.mark.parametrize("method", METHODS)
def test_only_a_forced_entry_cuts_a_longer_known_word(method):
    assert cut("消费者很满意", ["消费"], method=method) == "消费者 很 满意"
    assert cut("消费者很满意", None, force_dict=["消费"], method=method) == "消费 者 很 满意"


def test_an_entry_wins_where_the_model_is_unsure_and_loses_where_it_is_sure():
    assert cut("这是完美的一天", ["美的"]).startswith("这 是 完美 的 ")
    assert cut("我买了美的空调", ["美的"]) == "我 买 了 美的 空调"


def test_forced_entries_outrank_the_others():
    assert cut("甲乙丙丁", ["乙丙丁"], force_dict=["甲乙"], lexicon=["戊"]) == "甲乙 丙 丁"


@pytest.mark.parametrize("argument", ["user_dict", "force_dict"])
@pytest.mark.parametrize("text", ["维c银翘片", "維Ｃ銀翹片", "CAFÉ拿铁"])
def test_the_case_of_letters_makes_no_difference(argument, text):
    segmenter = Segmenter(**{argument: ["维C银翘片", "Café拿铁"]})
    assert segmenter.cut(text) == [text] and segmenter.knows(text)


def test_entries_that_differ_only_in_case_keep_their_own_tags():
    tokens = Segmenter(user_dict={"Apple": "nt", "apple": "n"}).segment("Apple apple APPLE")
    assert [token.tag for token in tokens] == ["nt", "n", "n"]


def test_explain_says_why_an_entry_lost_and_what_would_make_it_win():
    def origin(text, entry):
        candidates = Segmenter(user_dict=[entry]).explain(text).candidates
        return next(one.origin for one in candidates if one.text == entry)

    assert origin("消费者", "消费").endswith("a longer known word; force_dict would make it win")
    assert origin("完美的一天", "美的").endswith("weigh more; force_dict would make it win")
    assert origin("德国营造", "国营").endswith("a join rule would make it win")


def test_a_large_dictionary_is_indexed_once_and_warns_each_time(tmp_path, monkeypatch):
    monkeypatch.setenv("CHRG_CACHE_DIR", str(tmp_path))
    path = tmp_path / "words.txt"
    words = [f"雾凇{chr(0x4E00 + number)}岭 5 ns\n" for number in range(9000)]
    path.write_text("".join(words), "utf-8")
    read = from_python.entries_of

    def read_with_a_warning(*arguments):
        warnings.warn("line 3 is odd", stacklevel=1)
        return read(*arguments)

    for reader in read_with_a_warning, None:
        monkeypatch.setattr(from_python, "entries_of", reader)
        with pytest.warns(UserWarning, match="line 3 is odd"):
            segmenter = Segmenter(user_dict=path, lexicon="default")
        assert segmenter.segment("雾凇丁岭")[0] == ("雾凇丁岭", 0, 4, "ns")
        assert f"{path}:2" in segmenter.explain("雾凇丁岭").candidates[0].origin
    monkeypatch.setattr(from_python, "entries_of", read)
    path.write_text("".join(words[2:]), "utf-8")
    assert not Segmenter(user_dict=path).knows("雾凇丁岭")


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
