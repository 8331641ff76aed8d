import logging
import subprocess
import sys
from textwrap import dedent

import pytest

import chrg_py.jieba


@pytest.fixture(autouse=True)
def forget_added_words():
    yield
    chrg_py.jieba.dt.__init__()


@pytest.fixture(scope="session")
def real():
    """The real jieba, with `posseg` and `analyse`. Tests leave its shared dictionary alone."""
    import jieba.analyse

    jieba.setLogLevel(logging.ERROR)
    jieba.initialize()
    return jieba


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8", name="words.txt"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.fixture
def run(tmp_path):
    """Run a program in a new process, and return the words that it prints."""

    def run(program):
        (tmp_path / "program.py").write_text(dedent(program), "utf-8")
        command = [sys.executable, "-X", "utf8", tmp_path / "program.py"]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.split()

    return run
