import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from chrg_py import ChrgError
from chrg_py.files import atomic_output, check_output, output


@pytest.fixture(params=["anonymous", "named"])
def target(request, tmp_path, monkeypatch):
    if request.param == "named":
        monkeypatch.setattr(output, "_open_anonymous", lambda folder: None)
    (tmp_path / "out").write_text("old")
    return tmp_path / "out"


def write(path, text="新\n"):
    with atomic_output(path) as file:
        file.write(text)


def test_the_old_file_stays_until_the_new_one_is_whole(target):
    target.chmod(0o640)
    with atomic_output(target) as file:
        file.write("新\ud800\n")
        file.flush()
        assert target.read_text() == "old"
    assert target.read_bytes() == "新\ud800\n".encode(errors="surrogatepass")
    assert stat.S_IMODE(target.stat().st_mode) == 0o640
    assert os.listdir(target.parent) == ["out"]


@pytest.mark.parametrize("error", [KeyboardInterrupt, FileNotFoundError])
def test_an_error_leaves_nothing_new(target, error):
    with pytest.raises(error), atomic_output(target) as file:
        file.write("half")
        raise error
    assert (target.read_text(), os.listdir(target.parent)) == ("old", ["out"])


def test_a_new_file_has_the_usual_permissions(target):
    write(target.with_name("new"))
    assert target.with_name("new").stat().st_mode == target.stat().st_mode


def test_a_link_is_followed(target):
    link = target.with_name("link")
    link.symlink_to("out")
    write(link)
    assert link.is_symlink() and target.read_text("utf-8") == "新\n"


def test_a_file_system_without_hard_links(target, monkeypatch):
    def refuse(*args, **options):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    write(target)
    assert (target.read_text("utf-8"), os.listdir(target.parent)) == ("新\n", ["out"])


def test_a_fifo_is_written_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with ThreadPoolExecutor() as pool:
        received = pool.submit((tmp_path / "pipe").read_text, "utf-8")
        write(tmp_path / "pipe")
        assert received.result() == "新\n" and (tmp_path / "pipe").is_fifo()


def test_dev_stdout_appends_where_the_shell_does(tmp_path):
    script = "from chrg_py.files import *\n"
    script += "with atomic_output('/dev/stdout') as f: f.write('new')"
    (tmp_path / "log").write_text("old ")
    with open(tmp_path / "log", "a") as log:
        subprocess.run([sys.executable, "-c", script], stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "old new"


def test_an_input_is_protected_under_any_name(tmp_path):
    source = tmp_path / "in"
    source.write_text("text")
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    for name in ["in", "soft", "hard"]:
        with pytest.raises(ChrgError, match="destroy the input"):
            check_output(tmp_path / name, [None, "default", source])
    check_output(tmp_path / "other", [source])


@pytest.mark.parametrize(("name", "cause"), [("", "is a folder"), ("no/out", "no folder")])
def test_an_impossible_output_is_refused_before_the_work(tmp_path, name, cause):
    with pytest.raises(ChrgError, match=cause):
        check_output(tmp_path / name, [])
    with pytest.raises(ChrgError, match=cause):
        write(tmp_path / name)
