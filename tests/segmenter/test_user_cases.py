"""Faults that users of other segmenters report. The expectations are model-labelled."""

import json
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from chrg_py import Segmenter

LINES = Path(__file__).with_name("user-cases.jsonl").read_text("utf-8").splitlines()
CASES = {case["id"]: case for case in map(json.loads, LINES)}


def segmenter_for(case, folder, **settings):
    if "user_dict" in case:
        settings["user_dict"] = folder / "words.txt"
        text = "\n".join(case["user_dict"])
        settings["user_dict"].write_bytes(text.encode(case.get("dict_encoding", "utf-8")))
    return Segmenter(**settings)


def tags_of(case, word):
    tokens = Segmenter(pos=True).segment(CASES[case]["text"])
    return [token.tag for token in tokens if token.text == word]


def run_in_new_process(case, **variables):
    command = [sys.executable, "-m", "chrg_py", "segment", "--text", CASES[case]["text"]]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_words(case, tmp_path):
    tokens = segmenter_for(case, tmp_path).segment(case["text"])
    assert set(case["must_be_words"]) <= set(tokens.words)
    assert not set(case["must_not_be_words"]) & set(tokens.words)
    assert all(case["text"][token.start : token.end] == token.text for token in tokens)


def test_a_dictionary_may_have_its_encoding_named(tmp_path):
    case = CASES["dict_encoding-2"]
    assert "桂香酥饼" in segmenter_for(case, tmp_path, encoding="gbk").cut(case["text"])


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_workers_agree_with_their_parent(start, tmp_path):
    case = CASES["concurrency-1"]
    segmenter = segmenter_for(case, tmp_path)
    expected = segmenter.cut(case["text"])
    with multiprocessing.get_context(start).Pool(1) as pool:
        assert pool.apply_async(segmenter.cut, [case["text"]]).get(120) == expected


def test_threads_agree():
    segmenter, text = Segmenter(), CASES["concurrency-2"]["text"]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(segmenter.cut, [text] * 50)) == [segmenter.cut(text)] * 50


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "file").touch()
    done = run_in_new_process("cache-1", CHRG_CACHE_DIR=str(tmp_path / "file" / "cache"))
    assert (done.stdout, done.stderr) == ("孩子 喜欢 故事 。\n", "")


def test_a_new_process_says_nothing_else():
    done = run_in_new_process("slow_start-1")
    assert (done.stdout, done.stderr) == ("朋友 已经 出发 。\n", "")


@pytest.mark.parametrize(("case", "word"), [("pos_context-1", "计划"), ("pos_context-2", "锁")])
def test_tags_depend_on_context(case, word):
    assert tags_of(case, word) == ["VERB", "NOUN"]


def test_alternatives_hold_both_readings():
    readings = [one.words[:3] for one in Segmenter().alternatives(CASES["nbest-1"]["text"])]
    assert ["学生会", "写", "通知"] in readings
    assert ["学生", "会", "写"] in readings


@pytest.mark.parametrize("case", ["search_mode-1", "search_mode-2"])
def test_search_mode_holds_every_normal_token(case):
    segmenter, text = Segmenter(), CASES[case]["text"]
    assert set(segmenter.segment(text)) <= set(segmenter.segment(text, search=True))


def test_one_segmenters_dictionary_does_not_reach_another(tmp_path):
    case = CASES["instances-1"]
    before = Segmenter().cut(case["text"])
    assert segmenter_for(case, tmp_path).cut(case["text"]) != before
    assert Segmenter().cut(case["text"]) == before
