import os
import time

import pytest

from chrg_py.files import cache
from chrg_py.files.cache import cached_bytes


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("CHRG_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "_user_folder", lambda: tmp_path / "own")
    return tmp_path / "cache"


def get(fresh, *key):
    """Return the cached bytes for the key, or else cache and return `fresh`."""
    return cached_bytes("test", key, lambda: fresh)


def test_a_thing_is_made_once_for_each_key(folder):
    found = [get(b"1", "a", "b"), get(b"2", "a", "b"), get(b"3", "ab"), get(b"4", "ab")]
    assert found == [b"1", b"1", b"3", b"3"]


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


@pytest.mark.parametrize(("limit", "value"), [("MAX_ENTRIES", 2), ("MAX_TOTAL_BYTES", 2500)])
def test_least_recently_used_entries_are_evicted_and_other_files_stay(
    folder, monkeypatch, limit, value
):
    monkeypatch.setattr(cache, limit, value)
    get(b"a" * 1000, "a"), get(b"b" * 1000, "b")
    (folder / "notes.txt").write_text("mine")
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    get(b"", "a"), get(b"c" * 1000, "c")
    assert [len(get(b"", key)) for key in "acb"] == [1000, 1000, 0]
    assert (folder / "notes.txt").exists()


def test_many_new_entries_evict_neither_another_name_nor_a_reused_entry(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_ENTRIES", 3)
    cached_bytes("index", ["a"], lambda: b"index")
    get(b"useful", "useful"), get(b"", "useful")
    for tenant in range(10):
        get(b"once", tenant)
    assert len(list(folder.iterdir())) == 4
    assert cached_bytes("index", ["a"], bytes) == b"index"
    assert [get(b"", "useful"), get(b"", 9), get(b"", 0)] == [b"useful", b"once", b""]


def test_old_temporary_files_are_removed(folder):
    folder.mkdir()
    old, recent = (folder / f".chrg-{digit * 16}.part" for digit in "01")
    old.touch(), recent.touch()
    os.utime(old, (0, time.time() - 7200))
    get(b"1")
    assert (old.exists(), recent.exists()) == (False, True)


def test_a_shipped_entry_needs_no_folder_and_a_damaged_one_is_made_again(folder, monkeypatch):
    get(b"shipped")
    monkeypatch.setattr(cache, "SHIPPED", folder.rename(folder.with_name("shipped")))
    assert get(b"new") == b"shipped" and not folder.exists()
    next(cache.SHIPPED.iterdir()).write_bytes(b"damaged")
    assert [get(b"new"), get(b"newer")] == [b"new", b"new"]


def test_others_can_read_the_folder_that_chrg_cache_dir_names(folder):
    usual = os.umask(0o022)
    try:
        get(b"1")
    finally:
        os.umask(usual)
    assert [path.stat().st_mode & 0o777 for path in (folder, *folder.iterdir())] == [0o755, 0o644]


def test_a_users_own_folder_is_private(folder, monkeypatch):
    monkeypatch.delenv("CHRG_CACHE_DIR")
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    get(b"1")
    assert folder.with_name("own").stat().st_mode & 0o777 == 0o700


def test_a_read_only_cache_dir_is_read_and_new_entries_go_to_the_users_folder(folder, monkeypatch):
    get(b"old", "old")
    access = os.access  # root may write anywhere, so permissions would not do
    monkeypatch.setattr(os, "access", lambda path, mode: path != str(folder) and access(path, mode))
    assert [get(b"", "old"), get(b"new", "new"), get(b"", "new")] == [b"old", b"new", b"new"]
    assert [len(os.listdir(path)) for path in (folder, folder.with_name("own"))] == [1, 1]
