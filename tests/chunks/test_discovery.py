import pytest

from chrg_py import chunks
from chrg_py.chunks import blocks, candidates
from chrg_py.errors import InputError
from chrg_py.formats.wordlists.readers import read_entries


@pytest.fixture(scope="module")
def found(lines):
    return chunks.discover(lines)


def test_the_invented_words_come_first_with_counts_and_examples(found, lines, invented):
    assert {new.word for new in found[:3]} == set(invented)
    text = "\n".join(lines)
    for new in found:
        assert new.count == text.count(new.word)
        assert new.word in new.example and new.example in text


def test_parts_of_a_word_are_not_listed(found):
    assert not {"钠硫", "硫堆", "珀尔", "珀尔塔", "尔塔姆", "塔姆"} & {new.word for new in found}


def test_the_result_is_the_same_with_other_blocks_and_given_counts(
    found, lines, counts, monkeypatch
):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 997)
    again = chunks.discover(iter(lines), counts)
    assert [(new.word, new.count) for new in again] == [(new.word, new.count) for new in found]


def test_words_survive_when_rare_strings_are_forgotten(lines, counts, invented, monkeypatch):
    monkeypatch.setattr(candidates, "_MOST_PROPOSED", 100)
    assert {new.word for new in chunks.discover(lines, counts, limit=3)} == set(invented)


def test_a_lexicon_of_ones_own_decides_what_is_new(lines, tmp_path):
    (tmp_path / "known.txt").write_text("瀾芯\n学生\n", "utf-8")
    words = {new.word for new in chunks.discover(lines, lexicon=tmp_path / "known.txt")}
    assert {"老师", "钠硫堆"} <= words and not {"澜芯", "学生"} & words


def test_words_are_shown_as_written_and_counted_in_both_scripts(found, lines):
    mixed = [line.replace("钠", "鈉") for line in lines[:700]] + lines[700:]
    expected = {new.word.replace("钠", "鈉"): new.count for new in found[:3]}
    assert {new.word: new.count for new in chunks.discover(mixed, limit=3)} == expected


@pytest.mark.parametrize(
    "separator", [",", "\t", '"', " # ", "\0", "\ud800", "\u2028", "\x85", " [a] /b/"]
)
def test_any_example_leaves_the_list_readable_as_a_dictionary(lines, tmp_path, separator):
    words = chunks.discover([line.replace("，", separator) for line in lines[:300]], limit=5)
    (tmp_path / "new.txt").write_text("".join(f"{new}\n" for new in words), "utf-8")
    entries = [entry[:3] for entry in read_entries(tmp_path / "new.txt")]
    assert entries == [(new.word, new.count, None) for new in words] != []


def test_a_tiny_text_has_no_words_and_no_carriers():
    assert chunks.discover("山") == chunks.mine_carriers("山") == []


def test_mining_reaches_further_with_each_round(lines, counts):
    rounds = {carrier.text: carrier.round for carrier in chunks.mine_carriers(lines, counts)}
    # 学生 stands alone between punctuation; 的 only ever between two such words.
    assert (rounds["学生"], rounds["的"]) == (1, 2)
    assert rounds["电池"] > 1
    assert not [text for text in rounds if text in ("学", "钠硫") or "的" in text[1:] + text[:-1]]
    first = chunks.mine_carriers(lines, counts, rounds=1)
    assert {carrier.text for carrier in first} == {t for t, number in rounds.items() if number == 1}


@pytest.mark.parametrize(
    ("function", "name"),
    [(chunks.discover, "limit"), (chunks.discover, "min_count"), (chunks.mine_carriers, "rounds")],
)
def test_numbers_must_be_positive(function, name):
    with pytest.raises(InputError, match=name):
        function("山", **{name: 0})
