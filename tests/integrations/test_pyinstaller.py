"""Freezes a program with PyInstaller, and runs it away from Python and from this package."""

import shutil
import subprocess
import sys

import pytest

import chrg_py
from chrg_py import ChrgError, Segmenter
from chrg_py.integrations.pyinstaller import hook_dirs

PROGRAM = r"""
from chrg_py import Segmenter, jieba

print("started")
segmenter = Segmenter(rules=r"[从] -\ [马,上] ::> split.")
print(*segmenter.cut("他从马上下来"))
print(*(match.text for match in segmenter.find("票价是35元", "amounts")))
print(*(token.text for line in segmenter.segment_many(["電視台", "从马上"], 2) for token in line))

jieba.install()
library = {}
exec("import jieba.posseg as pseg, jieba_fast; jieba_fast.add_word('岭下雪', tag='nz')", library)
print(library["pseg"].lcut("岭下雪了")[0])
"""


def test_a_frozen_program_runs(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM, "utf-8")
    # NumPy and openpyxl take long to freeze, and the program needs neither.
    options = ["--exclude-module=numpy", "--exclude-module=openpyxl", "--log-level=ERROR"]
    options += [f"--additional-hooks-dir={folder}" for folder in hook_dirs()]
    command = [sys.executable, "-m", "PyInstaller", *options, "program.py"]
    subprocess.run(command, cwd=tmp_path, check=True)
    moved = (tmp_path / "dist" / "program").rename(tmp_path / "elsewhere")
    environment = {"CHRG_CACHE_DIR": str(tmp_path / "cache"), "LC_ALL": "C.UTF-8"}
    done = subprocess.run(
        [moved / "program"], env=environment, capture_output=True, encoding="utf-8", timeout=300
    )
    assert (done.returncode, done.stderr) == (0, "")
    lines = ["started", "他 从 马 上 下来", "35元", "電視台 从 马 上", "岭下雪/nz"]
    assert done.stdout.splitlines() == lines
    assert not list(moved.glob("*/spacy")) + list(moved.glob("*/distributed"))


def test_a_program_that_was_frozen_otherwise_does_not_start_itself_as_a_worker(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with pytest.raises(ChrgError, match="Use one job"):
        list(Segmenter().segment_many(["电视台"], 2))


def test_a_program_that_was_frozen_without_the_hook_says_so_at_once(tmp_path):
    without_data = shutil.ignore_patterns("_bundled", "grammars", "prolog", "*.model", "*.txt")
    shutil.copytree(chrg_py.__path__[0], tmp_path / "chrg_py", ignore=without_data)
    command = [sys.executable, "-c", "import sys; sys.frozen = True; import chrg_py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert "frozen without chrg-py's data files" in done.stderr
