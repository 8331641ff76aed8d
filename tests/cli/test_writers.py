import json

import conllu
import pytest

from chrg_py.cli.writers import as_conllu, as_jsonl, as_text
from chrg_py.formats.corpus import read_corpus
from chrg_py.segmenter.results import Segmentation

SPACED = Segmentation(" 他来 了\t\u3000。", [1, 2, 4, 7], [2, 3, 5, 8], ["PRON", "v", "u", "PUNCT"])


def test_text():
    assert as_text(SPACED) == "他 来 了 。\n"
    assert as_text(SPACED, pos=True) == "他/PRON 来/v 了/u 。/PUNCT\n"
    assert as_text(Segmentation("", [], [])) == "\n"


def test_a_json_line_is_one_line_of_utf8_and_loses_nothing():
    text = '\ud800"\\\0\u2028\x85\x1b中'
    result = Segmentation(text, [0, 1, 6], [1, 4, 8])
    (line,) = as_jsonl(result, score=-1.5).encode().decode().splitlines()
    tokens = [token._asdict() for token in result]
    assert json.loads(line) == {"text": text, "tokens": tokens, "score": -1.5}
    assert "中" in line


def test_conllu_as_the_conllu_library_reads_it():
    (sentence,) = conllu.parse(as_conllu(SPACED, sent_id=7))
    assert sentence.metadata == {"sent_id": "7", "text": "他来 了 \u3000。"}
    assert [(word["form"], word["upos"], word["xpos"], word["misc"]) for word in sentence] == [
        ("他", "PRON", None, {"SpacesBefore": r"\s", "SpaceAfter": "No"}),
        ("来", "_", "v", None),
        ("了", "_", "u", {"SpacesAfter": r"\t\u3000"}),
        ("。", "PUNCT", None, {"SpaceAfter": "No"}),
    ]
    assert as_conllu(Segmentation(" ", [], [])) == ""


def test_conllu_does_not_record_dropped_words_as_spaces():
    (sentence,) = conllu.parse(as_conllu(Segmentation("我的书 和笔。", [2, 5], [3, 6])))
    assert [word["misc"] for word in sentence] == [None, {"SpaceAfter": "No"}]


@pytest.mark.parametrize("write", [lambda result: as_text(result, True), as_jsonl, as_conllu])
def test_what_is_written_can_be_read(tmp_path, write):
    (tmp_path / "out").write_text(write(SPACED) * 2, "utf-8")
    found = [sentence[:2] for sentence in read_corpus(tmp_path / "out")]
    assert found == [(SPACED.words, ["PRON", "v", "u", "PUNCT"])] * 2


def test_conllu_records_invisible_characters_as_spaces():
    (sentence,) = conllu.parse(as_conllu(Segmentation("\ufeff书\u200b 笔", [1, 4], [2, 5])))
    assert sentence[0]["misc"] == {"SpacesBefore": r"\uFEFF", "SpacesAfter": r"\u200B\s"}
