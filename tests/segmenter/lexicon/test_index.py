from random import Random

import numpy as np
import pytest
from oracle import random_text

from chrg_py.formats.wordlists.readers import Entry
from chrg_py.kernel.key_table import KeyTable
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import Batch
from chrg_py.training.model.key_tables import build_table


def lexicon_of(*entries):
    return Lexicon.from_entries(Entry(*entry, 1) for entry in entries)


@pytest.mark.parametrize("seed", range(20))
def test_match_finds_exactly_the_words_in_the_text(seed):
    random = Random(seed)
    words = {random_text(random, 7, "甲乙𩽾\0") for _ in range(random.randint(0, 200))}
    lexicon = Lexicon.from_folded(dict.fromkeys(words, (1, None)))
    text = random_text(random, 200, "甲乙𩽾\0甲乙丙")
    batch, listed = Batch([text]), ["", *lexicon.words()]
    found = lexicon.index.match(batch)
    spans = [(i, j) for i in range(len(text)) for j in range(i + 1, len(text) + 1)]
    assert list(found) == [(i, j) for i, j in spans if text[i:j] in words]
    assert [listed[entry] for entry in found.values] == [text[i:j] for i, j in found]
    assert [listed[entry] for entry in lexicon.index.entries(batch, Spans(spans))] == [
        text[i:j] * (text[i:j] in words) for i, j in spans
    ]


def test_a_long_text_is_matched_as_its_lines_are():
    random = Random(0)
    words = {random_text(random, 6) for _ in range(40)}
    index = Lexicon.from_folded(dict.fromkeys(words, (1, None))).index
    lines = [random_text(random, 60) + "。" for _ in range(200)]
    apart = [entry for line in lines for entry in index.match(Batch([line])).values]
    assert index.match(Batch(["".join(lines)])).values == apart


def test_a_key_table_numbers_its_keys_and_no_others():
    keys = np.arange(0, 60_000, 3, dtype=np.uint64) << np.uint64(16)
    table = KeyTable(**build_table(keys))
    assert table.find(keys).tolist() == list(range(1, len(keys) + 1))
    assert not any(table.find(keys + np.uint64(1)))


def test_the_beginning_of_a_long_word_is_no_word():
    lexicon = lexicon_of(("中华人民共和国", None, None))
    assert "中華人民共和國" in lexicon
    assert "中华人民" not in lexicon


def test_a_later_entry_updates_or_removes_an_earlier_one():
    lexicon = lexicon_of(
        ("松果", 5, "n"),
        ("雾凇", 9, None),
        ("松果", 7, None),
        ("雾凇", 0, None),
        ("松果", None, None),
    )
    assert lexicon.words() == ["松果"]
    assert lexicon.frequencies[1] == 7
    assert lexicon.tag_names[lexicon.tag_numbers[1]] == "n"


def test_a_word_without_a_frequency_gets_the_median():
    lexicon = lexicon_of(("甲", 1, None), ("乙", 20, None), ("丙", 900, None), ("丁", None, None))
    assert lexicon.frequencies[lexicon.entry("丁")] == 20
