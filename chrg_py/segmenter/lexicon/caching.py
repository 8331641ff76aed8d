"""Keeps the indexes of large word lists in the cache, so that each list is indexed only once.

The key of a cached index covers the contents of the files and the code that indexes them, so a
change to either gives a new index.
"""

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
    from chrg_py.formats.wordlists.from_python import FileOrEntry

# An index in the form in which it is cached: its metadata, and its arrays by name
Stored = tuple[Mapping[str, Any], Mapping[str, Array]]
Opened = TypeVar("Opened")

# Smaller files are indexed afresh each time. The value is arbitrary.
_BYTES_WORTH_CACHING = 100_000
# An index depends on the code that reads, folds and indexes words.
_CODE = [
    "segmenter/lexicon",
    "formats/wordlists",
    "formats/tables/csv_reader.py",
    "formats/tables/json_reader.py",
    "text/folding.py",
    "kernel/index.py",
]


def load_index(
    name: str,
    parts: "Sequence[FileOrEntry]",
    encoding: str | None,
    build: Callable[[], Stored],
    open_stored: Callable[[Stored], Opened],
    constant_file: Path | None = None,
) -> Opened:
    """Return `open_stored(build())`, with the result of `build` cached if the files are large.

    Args:
        name: The start of the name of the cache file.
        parts: The files and the single entries that `build` reads.
        encoding: The encoding in which `build` reads the files.
        constant_file: A file that never changes, and so need not be read to make the key.
    """
    files = [part for part in parts if isinstance(part, Path)]
    # A pipe can be read only once, so it cannot also serve as a key.
    regular = all(file.is_file() for file in files)
    if regular and sum(file.stat().st_size for file in files) > _BYTES_WORTH_CACHING:
        key = _key(parts, encoding, constant_file)
        paths = list(map(os.fspath, files))
        metadata, arrays, _ = cached_arrays(name, key, lambda: _with_warnings(build, paths))
        # The same files may have been indexed in another folder, so update the stored paths.
        moved = dict(zip(metadata.get("paths", ()), paths, strict=False))
        metadata["files"] = [moved.get(file, file) for file in metadata.get("files", ())]
        for warning in metadata.get("warnings", ()):
            old = next((path for path in moved if warning.startswith(f"{path}:")), "")
            warning = moved.get(old, "") + warning.removeprefix(old)
            warnings.warn(warning, stacklevel=2)
        with suppress(ValueError, KeyError, TypeError):  # a damaged index is built afresh below
            return open_stored((metadata, arrays))
    return open_stored(build())


def _with_warnings(build: Callable[[], Stored], paths: list[str]) -> Stored:
    """Build an index, and store its warnings with it so that later runs can repeat them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        metadata, arrays = build()
    given = [str(one.message) for one in caught if issubclass(one.category, UserWarning)]
    return {**metadata, "warnings": given, "paths": paths}, arrays


def _key(
    parts: "Sequence[FileOrEntry]", encoding: str | None, constant_file: Path | None
) -> Iterator[str | bytes]:
    """Yield everything that an index depends on."""
    for code in _CODE:
        path = os.path.join(Path(__file__).parents[2], code)
        modules = [path]
        if os.path.isdir(path):
            names = sorted(os.listdir(path))
            modules = [os.path.join(path, name) for name in names if name.endswith(".py")]
        for module in modules:
            with open(module, "rb") as file:
                yield file.read()
    yield str(encoding)
    for part in parts:
        if part == constant_file:
            yield f"fixed {os.path.getsize(part)}"
        elif isinstance(part, Path):
            yield from (part.name, read_bytes(part))
        else:
            yield repr(part)
