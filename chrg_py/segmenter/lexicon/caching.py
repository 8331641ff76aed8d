"""Keeps the indexes of large word lists in the cache."""

import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from chrg_py.files import read_bytes
from chrg_py.files.arrays import Array
from chrg_py.files.cache import cached_arrays

if TYPE_CHECKING:
    from chrg_py.formats.wordlists.given import Part

Stored = tuple[Mapping[str, Any], Mapping[str, Array]]
Opened = TypeVar("Opened")

_BYTES_WORTH_CACHING = 100_000
# An index depends on the code that reads, folds and indexes words.
_CODE = ["segmenter/lexicon", "formats/wordlists", "text/folding.py", "kernel/index.py"]


def indexed(
    name: str,
    parts: "Sequence[Part]",
    encoding: str | None,
    index: Callable[[], Stored],
    opened: Callable[[Stored], Opened],
    fixed: Path | None = None,
) -> Opened:
    """Open what `index` makes of the parts, from the cache if they are large.

    Args:
        fixed: A file that never changes, and so need not be read to find its index.
    """
    files = [part for part in parts if isinstance(part, Path)]
    # A pipe can be read only once, so it cannot also serve as a key.
    regular = all(file.is_file() for file in files)
    if regular and sum(file.stat().st_size for file in files) > _BYTES_WORTH_CACHING:
        key = _key(parts, encoding, fixed)
        paths = list(map(os.fspath, files))
        metadata, arrays, _ = cached_arrays(name, key, lambda: _with_warnings(index, paths))
        # The same files may have been indexed in another folder.
        moved = dict(zip(metadata.get("paths", ()), paths, strict=False))
        metadata["files"] = [moved.get(file, file) for file in metadata.get("files", ())]
        for warning in metadata.get("warnings", ()):
            old = next((path for path in moved if warning.startswith(f"{path}:")), "")
            warning = moved.get(old, "") + warning.removeprefix(old)
            warnings.warn(warning, stacklevel=2)
        with suppress(ValueError, KeyError, TypeError):  # a damaged entry costs only time
            return opened((metadata, arrays))
    return opened(index())


def _with_warnings(index: Callable[[], Stored], paths: list[str]) -> Stored:
    """Keep the warnings with the index, so that every run gives them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        metadata, arrays = index()
    given = [str(one.message) for one in caught if issubclass(one.category, UserWarning)]
    return {**metadata, "warnings": given, "paths": paths}, arrays


def _key(
    parts: "Sequence[Part]", encoding: str | None, fixed: Path | None
) -> Iterator[str | bytes]:
    for code in _CODE:
        path = os.path.join(Path(__file__).parents[2], code)
        names = sorted(os.listdir(path)) if os.path.isdir(path) else []
        for module in [os.path.join(path, n) for n in names if n.endswith(".py")] or [path]:
            with open(module, "rb") as file:
                yield file.read()
    yield str(encoding)
    for part in parts:
        if part == fixed:
            yield f"fixed {os.path.getsize(part)}"
        elif isinstance(part, Path):
            yield from (part.name, read_bytes(part))
        else:
            yield repr(part)
