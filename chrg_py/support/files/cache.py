"""The user's cache of things that are slow to make. Any trouble with it costs only time.

An entry's name holds a digest of all that it was made from, so entries never go stale, and
processes that make one at the same moment write the same bytes.
"""

import hashlib
import os
import re
import stat
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from chrg_py.errors import ChrgError
from chrg_py.support.files.arrays import ArrayFile, Arrays, read_arrays, write_arrays

LARGEST_SIZE = 500_000_000
MOST_ENTRIES = 1000

_KIND, _VERSION = "cache", 1
_DAY = 24 * 60 * 60
# CHRG_CACHE_DIR may name a folder with other files in it, and those are never removed.
_OWN_NAME = re.compile(r".+-[0-9a-f]{32}\.cache|\.chrg-[0-9a-f]{16}\.part")

Key = Iterable[str | bytes | int]


def cache_folder() -> Path:
    """Return the folder of the cache, which need not exist."""
    if chosen := os.environ.get("CHRG_CACHE_DIR"):
        return Path(os.path.expanduser(chosen))
    from platformdirs import user_cache_path

    return user_cache_path("chrg-py", appauthor=False)


def cached_arrays(
    name: str, key: Key, make: Callable[[], tuple[Mapping[str, Any], Arrays]]
) -> ArrayFile:
    """Return the metadata and arrays that `make` returns, from the cache if they are there.

    Args:
        name: A word for what is cached, such as "lexicon".
        key: Everything that the result depends on, a version of `make` included.
        make: Called if the entry is missing or damaged.
    """
    file_name = f"{name}-{_digest(key)}.cache"
    with suppress(ChrgError, OSError):
        path = _trusted_folder() / file_name
        status = path.stat()
        if stat.S_ISREG(status.st_mode) and _is_trusted_owner(status):
            found = read_arrays(path, _KIND, _VERSION)
            if time.time() - status.st_mtime > _DAY:
                with suppress(OSError):
                    path.touch()  # the entries used longest ago are the first to go
            return found
    metadata, arrays = make()
    with suppress(ChrgError, OSError):
        cache_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        path = _trusted_folder() / file_name
        if path.is_symlink() or not path.is_file():
            path.unlink(missing_ok=True)
        write_arrays(path, _KIND, _VERSION, metadata, arrays)
        _prune(path.parent)
    return ArrayFile(dict(metadata), dict(arrays), _VERSION)


def cached_bytes(name: str, key: Key, make: Callable[[], bytes]) -> bytes:
    """Return the bytes that `make` returns, as `cached_arrays` does."""
    found = cached_arrays(name, key, lambda: ({}, {"bytes": np.frombuffer(make(), np.uint8)}))
    return found.arrays["bytes"].tobytes()


def _digest(key: Key) -> str:
    digest = hashlib.sha256()
    for part in [key] if isinstance(key, str | bytes) else key:
        data = part if isinstance(part, bytes) else str(part).encode("utf-8", "surrogatepass")
        digest.update(len(data).to_bytes(8, "little"))
        digest.update(data)
    return digest.hexdigest()[:32]


def _trusted_folder() -> Path:
    # Compiled grammars are code, so nobody else may be able to swap them.
    folder = cache_folder()
    mode = folder.stat().st_mode
    if os.name == "posix" and mode & stat.S_IWOTH and not mode & stat.S_ISVTX:
        raise PermissionError(folder)
    return folder


def _is_trusted_owner(status: os.stat_result) -> bool:
    return os.name != "posix" or status.st_uid in (0, os.geteuid())


def _prune(folder: Path) -> None:
    entries = [(path.stat(), path) for path in folder.iterdir() if _OWN_NAME.fullmatch(path.name)]
    entries.sort(key=lambda entry: entry[0].st_mtime, reverse=True)
    size = 0
    for count, (status, path) in enumerate(entries):
        size += status.st_size
        if count and (size > LARGEST_SIZE or count >= MOST_ENTRIES):
            path.unlink(missing_ok=True)
