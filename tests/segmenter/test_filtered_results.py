"""`stop_words` and `punctuation`, together with everything else that a segmenter does."""

import json
import pickle
from pathlib import Path

import conllu
import pytest
from click.testing import CliRunner

from chrg_py import Segmenter
from chrg_py.cli import main

TEXT = "我們的電視台， 報道了比賽！"
LEFT_OUT = {"我們", "的", "了", "，", "！"}
OPTIONS = "--stop-words stop.txt --no-punctuation"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("stop.txt").write_text("我们\n的\n了\n", "gbk")


def segment(options, input=TEXT, status=0):
    result = CliRunner().invoke(main, f"segment {options}", input, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status else result.stdout


@pytest.mark.parametrize("search", [False, True])
@pytest.mark.parametrize("pos", [False, True])
def test_the_other_tokens_stay_as_they_are(search, pos):
    whole, filtering = (
        Segmenter(pos=pos),
        Segmenter(pos=pos, stop_words="stop.txt", punctuation=False),
    )
    texts = [TEXT, "", "的！", TEXT * 4000]
    expected = [
        [token for token in whole.segment(text, search=search) if token.text not in LEFT_OUT]
        for text in texts
    ]
    assert [list(filtering.segment(text, search=search)) for text in texts] == expected
    assert list(map(list, filtering.segment_many(texts, search=search))) == expected
    assert filtering.cut(TEXT, search=search) == [token.text for token in expected[0]]


def test_each_setting_works_alone():
    assert Segmenter(stop_words=["的"]).cut("朋友的故事！") == ["朋友", "故事", "！"]
    assert Segmenter(punctuation=False).cut("朋友的故事！") == ["朋友", "的", "故事"]


def test_a_word_that_search_mode_adds_may_be_a_stop_word():
    assert Segmenter(stop_words=["电视"]).cut("电视台", search=True) == ["电视台"]


def test_alternatives_differ_in_what_is_left():
    segmenter = Segmenter(lexicon=["的话", "的", "话", "朋友"], stop_words=["的话", "的", "话"])
    assert [one.words for one in segmenter.alternatives("朋友的话")] == [["朋友"], ["朋", "友"]]


def test_a_pickle_needs_no_file():
    segmenter = Segmenter(stop_words="stop.txt", punctuation=False)
    data = pickle.dumps(segmenter)
    Path("stop.txt").unlink()
    assert pickle.loads(data).cut(TEXT) == ["電視台", "報道", "比賽"]


def test_every_output_format():
    words = ["電視台", "報道", "比賽"]
    assert segment(OPTIONS, f"{TEXT}\n的！\n") == "電視台 報道 比賽\n\n"
    assert segment(f"{OPTIONS} --jobs 2").split() == words
    assert segment(f"{OPTIONS} --nbest 1").split()[2:] == words
    assert segment(f"{OPTIONS} --column a", f"a,b\n{TEXT},1").endswith(",1,電視台 報道 比賽\n")
    tokens = json.loads(segment(f"{OPTIONS} --format jsonl"))["tokens"]
    assert [TEXT[token["start"] : token["end"]] for token in tokens] == words
    (sentence,) = conllu.parse(segment(f"{OPTIONS} --format conllu"))
    assert [(word["form"], word["misc"]) for word in sentence] == [
        (word, {"SpaceAfter": "No"}) for word in words
    ]


def test_lists_combine_and_are_not_overwritten_by_the_output():
    Path("more.txt").write_text("比赛", "utf-8")
    assert segment("--stop-words default --stop-words more.txt") == "電視台 ， 報道 ！\n"
    assert "destroy" in segment(f"{OPTIONS} -o stop.txt", status=1)
    assert "no such file" in segment("--stop-words absent", status=1)
