"""The cache of things that are slow to make. Any trouble with it costs only time.

An entry's name holds a digest of all that it was made from, so entries never go stale, and
processes that make one at the same moment write the same bytes. The entries that everyone needs
are made by the build, and lie inside the package. Others go into the user's cache folder.
"""

import hashlib
import os
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from chrg_py.errors import ChrgError
from chrg_py.files.arrays import Array, ArrayFile, Arrays, map_arrays, write_arrays
from chrg_py.resources import BUNDLED

SHIPPED = BUNDLED / "cache"
# These hold for each name apart, so that a flood of grammars cannot evict an index.
LARGEST_SIZE = 500_000_000
MOST_ENTRIES = 1000

_KIND, _VERSION = "cache", 1
_HOUR = 60 * 60
# Entries go in the order of their times. A new one starts this far back, so that those which
# nobody asks for again go before any that was found useful.
_PROBATION = 7 * 24 * _HOUR

Key = Iterable[str | bytes | int]


def cached_arrays(
    name: str, key: Key, make: Callable[[], tuple[Mapping[str, Any], Arrays]]
) -> ArrayFile:
    """Return the metadata and arrays that `make` returns, from the cache if they are there.

    Args:
        name: A word for what is cached, such as "lexicon".
        key: Everything that the result depends on, a version of `make` included. An entry can
            be shipped only if this holds no path and no time.
        make: Called if the entry is missing or damaged.
    """
    file_name = f"{name}-{_digest(key)}.cache"
    with suppress(ChrgError, OSError):
        return map_arrays(SHIPPED / file_name, _KIND, _VERSION)
    for folder in _folders():
        with suppress(ChrgError, OSError):
            return _read(folder / file_name)
    metadata, arrays = make()
    with suppress(ChrgError, OSError):
        *_, folder = _folders()
        # What root makes, or makes in a named place, is meant for others too, as in an image.
        is_shared = folder != _own_folder() or (sys.platform != "win32" and os.geteuid() == 0)
        folder.mkdir(mode=0o755 if is_shared else 0o700, parents=True, exist_ok=True)
        _check_folder(folder)
        path = folder / file_name
        if path.is_symlink() or not path.is_file():
            path.unlink(missing_ok=True)
        write_arrays(path, _KIND, _VERSION, metadata, arrays)
        os.utime(path, (time.time(), time.time() - _PROBATION))
        _make_room(name, path)
    made = {array_name: Array.of(array) for array_name, array in arrays.items()}
    return ArrayFile(dict(metadata), made, _VERSION)


def cached_bytes(name: str, key: Key, make: Callable[[], bytes]) -> bytes:
    """Return the bytes that `make` returns, as `cached_arrays` does."""
    found = cached_arrays(name, key, lambda: ({}, {"bytes": make()}))
    return found.arrays["bytes"].tobytes()


def _digest(key: Key) -> str:
    digest = hashlib.sha256()
    for part in [key] if isinstance(key, str | bytes) else key:
        data = part if isinstance(part, bytes) else str(part).encode("utf-8", "surrogatepass")
        digest.update(len(data).to_bytes(8, "little"))
        digest.update(data)
    return digest.hexdigest()[:32]


def _folders() -> Iterator[Path]:
    """Yield the folders to look in. New entries go into the last."""
    if chosen := os.path.expanduser(os.environ.get("CHRG_CACHE_DIR", "")):
        yield Path(chosen)
        if not os.path.isdir(chosen) or os.access(chosen, os.W_OK):
            return
    yield _own_folder()


def _own_folder() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("chrg-py", appauthor=False)


def _read(path: Path) -> ArrayFile:
    _check_folder(path.parent)
    status = path.stat()
    is_trusted = sys.platform == "win32" or status.st_uid in (0, os.geteuid())
    if not (is_trusted and stat.S_ISREG(status.st_mode)):
        raise PermissionError(path)
    found = map_arrays(path, _KIND, _VERSION)
    if time.time() - status.st_mtime > _HOUR:
        with suppress(OSError):
            os.utime(path)
    return found


def _check_folder(folder: Path) -> None:
    # Compiled grammars are code, so nobody else may be able to swap them.
    mode = folder.stat().st_mode
    if sys.platform != "win32" and mode & stat.S_IWOTH and not mode & stat.S_ISVTX:
        raise PermissionError(folder)


def _make_room(name: str, newest: Path) -> None:
    """Remove surplus entries of this name. CHRG_CACHE_DIR may hold other files, and they stay."""
    digit = "[0-9a-f]"
    for draft in newest.parent.glob(f".chrg-{digit * 16}.part"):  # left by a killed process
        if time.time() - draft.stat().st_mtime > _HOUR:
            draft.unlink(missing_ok=True)
    others = set(newest.parent.glob(f"{name}-{digit * 32}.cache")) - {newest}
    entries = sorted(((path.stat(), path) for path in others), key=lambda one: -one[0].st_mtime)
    size = newest.stat().st_size
    for count, (status, path) in enumerate(entries, 2):
        size += status.st_size
        if size > LARGEST_SIZE or count > MOST_ENTRIES:
            with suppress(OSError):  # gone already, or on Windows in use
                path.unlink()
