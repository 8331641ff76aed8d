"""One segmenter among threads and processes."""

import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from chrg_py import Segmenter

RULE = "[第], number, [号,线] ::> join."
PHRASES = [
    "请检查恒温阀芯",
    "医生建议病人休息",
    "第13号线通车了",
    "研究生命的起源",
    "，",
    "。",
    " ",
]

IN_WORKERS = f"""
import multiprocessing, sys, threading
from chrg_py import Segmenter

if __name__ == "__main__":
    segmenter = Segmenter(user_dict=["恒温阀芯"], rules={RULE!r})
    texts = {PHRASES!r} * 20
    expected = [segmenter.cut(text) for text in texts]
    done = threading.Event()

    def keep_busy():
        while not done.is_set():
            segmenter.cut("".join(texts))

    if sys.argv[2] == "busy":
        threading.Thread(target=keep_busy).start()
    try:
        agreed = []
        for _ in range(8 if sys.argv[2] == "busy" else 1):
            with multiprocessing.get_context(sys.argv[1]).Pool(2) as pool:
                agreed.append(pool.map_async(segmenter.cut, texts).get(60) == expected)
        print(all(agreed))
    finally:
        done.set()
"""


@pytest.fixture(scope="module")
def segmenter():
    return Segmenter(user_dict=["恒温阀芯"], rules=RULE, pos=True)


@pytest.fixture(scope="module")
def texts():
    chance = random.Random(1)
    return ["".join(chance.choices(PHRASES, k=chance.randint(0, 12))) for _ in range(120)]


def test_threads_share_a_segmenter(segmenter, texts):
    def analyse(text):
        return segmenter.segment(text), segmenter.alternatives(text[:9], 3)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(analyse, texts)) == list(map(analyse, texts))


def test_short_lived_threads_each_make_a_segmenter():
    def cut(number):
        return Segmenter(rules=f"[号,{'甲乙丙'[number % 3]}] ::> join.").cut("号甲号乙号丙")

    for _ in range(3):
        with ThreadPoolExecutor(6) as pool:
            for number, words in enumerate(pool.map(cut, range(6))):
                assert f"号{'甲乙丙'[number % 3]}" in words


def test_jobs_give_the_results_of_one_process(segmenter, texts):
    many = texts * 25
    assert list(segmenter.segment_many(many, jobs=2)) == list(segmenter.segment_many(many))


@pytest.mark.parametrize(
    ("method", "parent"), [("fork", "idle"), ("fork", "busy"), ("spawn", "idle")]
)
def test_workers_of_multiprocessing(tmp_path, method, parent):
    (tmp_path / "script.py").write_text(IN_WORKERS, "utf-8")
    command = [sys.executable, "-W", "ignore", tmp_path / "script.py", method, parent]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr, done.returncode) == ("True\n", "", 0)


def test_processes_start_together_on_an_empty_cache(tmp_path):
    rare = [chr(0x4E00 + number) + chr(0x5E00 + number % 1000) for number in range(20_000)]
    (tmp_path / "words.txt").write_text("\n".join([*rare, "医生", "建议"]), "utf-8")
    script = "import chrg_py; print(*chrg_py.Segmenter(lexicon='words.txt').cut('医生建议'))"

    def start(_):
        environment = {**os.environ, "CHRG_CACHE_DIR": "cache", "PYTHONUTF8": "1"}
        command = [sys.executable, "-c", script]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        return done.stdout.decode(), done.stderr

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(start, range(3))) == [("医生 建议\n", b"")] * 3
    made = {path: path.stat().st_ino for path in (tmp_path / "cache").iterdir()}
    assert start(0) == ("医生 建议\n", b"")
    assert made and made == {path: path.stat().st_ino for path in (tmp_path / "cache").iterdir()}


def test_threads_may_make_their_first_calls_at_the_same_moment():
    script = """
import threading
from concurrent.futures import ThreadPoolExecutor
from chrg_py import Segmenter
segmenter, ready = Segmenter(rules="[第], number, [号,线] ::> join."), threading.Barrier(4)
def work(_):
    ready.wait()
    return segmenter.cut("坐第13号线")[1]
print(*set(ThreadPoolExecutor(4).map(work, range(4))))
"""
    for _ in range(5):
        done = subprocess.run(
            [sys.executable, "-c", script], input="", capture_output=True, text=True
        )
        assert done.stdout == "第13号线\n", done.stderr
