import os

import pytest

from chrg_py.support.files import cache
from chrg_py.support.files.cache import cached_bytes


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("CHRG_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def get(fresh, *key):
    return cached_bytes("test", key, lambda: fresh)


def test_a_thing_is_made_once_for_each_key(folder):
    found = [get(b"1", "a", "b"), get(b"2", "a", "b"), get(b"3", "ab"), get(b"4", "ab")]
    assert found == [b"1", b"1", b"3", b"3"]
    assert folder.stat().st_mode & 0o777 == 0o700


def test_a_damaged_entry_is_made_again(folder, capfd):
    get(b"old")
    (entry,) = folder.iterdir()
    entry.write_bytes(entry.read_bytes()[:-20])
    assert [get(b"new"), get(b"newer")] == [b"new", b"new"]
    assert capfd.readouterr() == ("", "")


def test_a_folder_that_cannot_be_made_costs_only_time(folder, capfd):
    folder.write_text("a file is in the way")
    assert [get(b"1"), get(b"2")] == [b"1", b"2"]
    assert capfd.readouterr() == ("", "")


def test_a_folder_where_anyone_can_swap_files_is_not_used(folder):
    get(b"1")
    folder.chmod(0o777)
    assert get(b"2") == b"2"


@pytest.mark.parametrize(("limit", "value"), [("MOST_ENTRIES", 2), ("LARGEST_SIZE", 2500)])
def test_the_entries_used_longest_ago_go_and_other_files_stay(folder, monkeypatch, limit, value):
    monkeypatch.setattr(cache, limit, value)
    get(b"a" * 1000, "a"), get(b"b" * 1000, "b")
    (folder / "notes.txt").write_text("mine")
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    get(b"", "a"), get(b"c" * 1000, "c")
    assert [len(get(b"", key)) for key in "acb"] == [1000, 1000, 0]
    assert (folder / "notes.txt").exists()
