"""The disk cache of things that are slow to make, such as dictionary indexes and compiled grammars.

An entry is an array file (see arrays.py) named `<name>-<digest>.cache`, where the digest covers
everything that the entry was made from. So entries never go stale, and processes that make the
same entry at once write the same bytes. An entry is looked for in this order:

1. in `SHIPPED`, inside the package, which the build fills with the entries that everyone needs;
2. in the folder that $CHRG_CACHE_DIR names, if it is set;
3. in the user's own cache folder, if that variable is unset or its folder is read-only.

New entries go into the last of these that applies. A failure to read or write the cache is never
an error: the value is made again.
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
# These limits apply to each `name` separately, so that many grammars cannot evict an index.
MAX_TOTAL_BYTES = 500_000_000
MAX_ENTRIES = 1000

_KIND, _VERSION = "cache", 1
_DIGEST_LENGTH = 32  # hexadecimal digits
_HOUR = 60 * 60
# An entry's modification time records its last use, and the oldest entries are evicted first. A
# new entry is backdated by this many seconds, so that one that is never used again is evicted
# before those that were reused within the week.
_NEW_ENTRY_AGE = 7 * 24 * _HOUR

Key = Iterable[str | bytes | int]


def cached_arrays(
    name: str, key: Key, make: Callable[[], tuple[Mapping[str, Any], Arrays]]
) -> ArrayFile:
    """Return the metadata and arrays that `make` returns, from the cache if they are there.

    Args:
        name: A word for what is cached, such as "lexicon".
        key: Everything that the result depends on, including a version number of `make`. A
            shipped entry is found on other machines only if its key has no path or timestamp.
        make: Called if the entry is missing or damaged.
    """
    file_name = f"{name}-{_digest(key)}.cache"
    with suppress(ChrgError, OSError):
        return map_arrays(SHIPPED / file_name, _KIND, _VERSION)
    for folder in _folders():
        with suppress(ChrgError, OSError):
            return _read_entry(folder / file_name)
    metadata, arrays = make()
    with suppress(ChrgError, OSError):
        path = _make_folder() / file_name
        # Writing would follow a link, and would write into a FIFO or a device.
        if path.is_symlink() or not path.is_file():
            path.unlink(missing_ok=True)
        write_arrays(path, _KIND, _VERSION, metadata, arrays)
        os.utime(path, (time.time(), time.time() - _NEW_ENTRY_AGE))
        _evict(name, path)
    made = {array_name: Array.of(array) for array_name, array in arrays.items()}
    return ArrayFile(dict(metadata), made, _VERSION)


def cached_bytes(name: str, key: Key, make: Callable[[], bytes]) -> bytes:
    """Like `cached_arrays`, for a `make` that returns bytes."""
    found = cached_arrays(name, key, lambda: ({}, {"bytes": make()}))
    return found.arrays["bytes"].tobytes()


def _digest(key: Key) -> str:
    digest = hashlib.sha256()
    for part in [key] if isinstance(key, str | bytes) else key:
        data = part if isinstance(part, bytes) else str(part).encode("utf-8", "surrogatepass")
        digest.update(len(data).to_bytes(8, "little"))
        digest.update(data)
    return digest.hexdigest()[:_DIGEST_LENGTH]


def _folders() -> Iterator[Path]:
    """Yield the folders to look in. New entries go into the last."""
    if chosen := os.path.expanduser(os.environ.get("CHRG_CACHE_DIR", "")):
        yield Path(chosen)
        if not os.path.isdir(chosen) or os.access(chosen, os.W_OK):
            return
    yield _user_folder()


def _make_folder() -> Path:
    """Return the folder for new entries, after creating it if it is missing."""
    *_, folder = _folders()
    # Other users may read $CHRG_CACHE_DIR and root's cache, as they need to in a container image.
    is_shared = folder != _user_folder() or (sys.platform != "win32" and os.geteuid() == 0)
    folder.mkdir(mode=0o755 if is_shared else 0o700, parents=True, exist_ok=True)
    _check_folder_is_safe(folder)
    return folder


def _user_folder() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("chrg-py", appauthor=False)


def _read_entry(path: Path) -> ArrayFile:
    """Read an entry if it belongs to this user or to root, and record that it was used."""
    _check_folder_is_safe(path.parent)
    status = path.stat()
    is_trusted = sys.platform == "win32" or status.st_uid in (0, os.geteuid())
    if not (is_trusted and stat.S_ISREG(status.st_mode)):
        raise PermissionError(path)
    found = map_arrays(path, _KIND, _VERSION)
    if time.time() - status.st_mtime > _HOUR:  # at most one write an hour
        with suppress(OSError):
            os.utime(path)
    return found


def _check_folder_is_safe(folder: Path) -> None:
    """Refuse a folder in which anyone can replace files, because compiled grammars are code."""
    mode = folder.stat().st_mode
    if sys.platform != "win32" and mode & stat.S_IWOTH and not mode & stat.S_ISVTX:
        raise PermissionError(folder)


def _evict(name: str, newest: Path) -> None:
    """Remove the least recently used entries of this name until the rest are within the limits.

    $CHRG_CACHE_DIR may hold unrelated files, so only files named exactly like ours are removed.
    """
    digit = "[0-9a-f]"
    # A process that was killed during `atomic_output` may have left its temporary file.
    for temporary in newest.parent.glob(f".chrg-{digit * 16}.part"):
        if time.time() - temporary.stat().st_mtime > _HOUR:
            temporary.unlink(missing_ok=True)
    others = set(newest.parent.glob(f"{name}-{digit * _DIGEST_LENGTH}.cache")) - {newest}
    statuses = {path: path.stat() for path in others}
    recent_first = sorted(statuses, key=lambda path: -statuses[path].st_mtime)
    size = newest.stat().st_size
    for count, path in enumerate(recent_first, 2):  # `newest` is the first, and always stays
        size += statuses[path].st_size
        if size > MAX_TOTAL_BYTES or count > MAX_ENTRIES:
            with suppress(OSError):  # already removed, or in use on Windows
                path.unlink()
