"""`chrg segment` as a real process: pipes, signals, full disks and outputs that are inputs."""

import json
import os
import resource
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE

import pytest

SEGMENT = [Path(sys.executable).with_name("chrg"), "segment"]
LINE, WORDS = "医生建议病人休息。\n".encode(), "医生 建议 病人 休息 。\n".encode()
any_jobs = pytest.mark.parametrize("jobs", ["1", "2"])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.txt").write_bytes(LINE * 10_000)
    Path("out.txt").write_text("old")


@contextmanager
def running(*arguments, **options):
    options = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE, "start_new_session": True, **options}
    with subprocess.Popen([*SEGMENT, *arguments], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def assert_nothing_changed():
    assert Path("out.txt").read_text() == "old"
    assert Path("in.txt").read_bytes() == LINE * 10_000
    assert sys.platform != "linux" or sorted(os.listdir()) == ["in.txt", "out.txt"]


def test_a_program_can_talk_to_it_line_by_line():
    with running() as process:
        for _ in range(3):
            process.stdin.write(LINE)
            process.stdin.flush()
            assert process.stdout.readline() == WORDS


@any_jobs
def test_a_closed_pipe_ends_it_quietly(jobs):
    with running("in.txt", "--jobs", jobs) as process:
        assert process.stdout.readline() == WORDS
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@any_jobs
@pytest.mark.parametrize(
    ("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -15), (signal.SIGKILL, -9)]
)
def test_a_signal_ends_it_quietly_and_leaves_the_old_output(jobs, stop, status):
    def restore_sigint():  # a shell starts background jobs with SIGINT ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with running("-o", "out.txt", "--jobs", jobs, preexec_fn=restore_sigint) as process:
        process.stdin.write(LINE * 10_000)  # returns when most of it has been segmented
        os.killpg(process.pid, stop)
        assert (process.stderr.read(), process.wait()) == (b"", status)
    assert_nothing_changed()


def test_running_out_of_space_leaves_the_old_output():
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    with running("in.txt", "-o", "out.txt", preexec_fn=limit_files) as process:
        assert process.communicate()[1] == b"Error: out.txt: Cannot write it: File too large.\n"
        assert process.returncode == 1
    assert_nothing_changed()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_behind_standard_output():
    with open("/dev/full", "wb") as full, running("in.txt", stdout=full) as process:
        assert process.communicate()[1] == b"Error: No space left on device\n"
        assert process.returncode == 1


@pytest.mark.parametrize("arguments", [["in.txt"], [], ["--text", "好", "--user-dict", "in.txt"]])
def test_the_output_never_destroys_an_input(arguments):
    with open("in.txt") as text, running(*arguments, "-o", "./in.txt", stdin=text) as process:
        assert b"would destroy the input" in process.communicate()[1]
    assert_nothing_changed()


def test_standard_output_is_never_added_to_the_input():
    with open("in.txt", "a") as text, running("in.txt", stdout=text) as process:
        assert b"would destroy the input" in process.communicate(timeout=30)[1]
    assert_nothing_changed()


def test_surrogates_and_control_characters_lose_nothing():
    text = "医生\ud800建议\0病人\x1b[0m\x7f休息\udc80\udfff\ufffe\x1c\u2028。"
    data = text.encode(errors="surrogatepass")
    printed = subprocess.check_output(SEGMENT, input=data).decode(errors="surrogatepass")
    assert "".join(printed.split()) == "".join(text.split())
    line = json.loads(subprocess.check_output([*SEGMENT, "--format", "jsonl"], input=data))
    assert line["text"] == text and [token["text"] for token in line["tokens"]] == printed.split()
