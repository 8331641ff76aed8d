"""Loads lexicons. A large one is indexed once, into the user's cache."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from chrg_py.errors import InputError
from chrg_py.segmenter.lexicon.index import Lexicon
from chrg_py.support.files import read_bytes
from chrg_py.support.files.cache import cached_arrays
from chrg_py.support.resources import package_file
from chrg_py.support.wordlists.given import Part, Words, entries_of, parts_of

DEFAULT = "default"

_BYTES_WORTH_CACHING = 100_000


def load_lexicon(words: Words, encoding: str | None = None) -> Lexicon:
    """Index the files and entries in `words`, among which "default" is the default dictionary."""
    parts = parts_of(words, "lexicon", {DEFAULT: _default_file()})
    return default_lexicon() if parts == [_default_file()] else _load(parts, encoding)


@cache
def default_lexicon() -> Lexicon:
    """Return the dictionary of the jieba package."""
    return _load([_default_file()], None)


def is_default(lexicon: Lexicon) -> bool:
    """Say whether `lexicon` is the default dictionary, without loading that."""
    return default_lexicon.cache_info().currsize > 0 and lexicon is default_lexicon()


@cache
def _default_file() -> Path:
    return package_file("jieba", "dict.txt")


def _load(parts: Sequence[Part], encoding: str | None) -> Lexicon:
    def index() -> tuple[Mapping[str, Any], Mapping[str, NDArray[Any]]]:
        lexicon = Lexicon.from_entries(
            entry
            for part in parts
            for _, entry in entries_of([part], "utf-8" if part == _default_file() else encoding)
        )
        if not len(lexicon):
            names = ", ".join(str(part) for part in parts if isinstance(part, Path))
            raise InputError(f"{names or 'lexicon'}: There are no words here. Give one a line.")
        return {"tags": lexicon.tag_names}, lexicon.arrays

    files = [part for part in parts if isinstance(part, Path)]
    # A pipe can be read only once, so it cannot also serve as a key.
    regular = all(file.is_file() for file in files)
    if regular and sum(file.stat().st_size for file in files) > _BYTES_WORTH_CACHING:
        metadata, arrays, _ = cached_arrays("lexicon", _key(parts, encoding), index)
        return Lexicon(arrays, metadata["tags"])
    made = index()
    return Lexicon(made[1], made[0]["tags"])


def _key(parts: Sequence[Part], encoding: str | None) -> Iterator[str | bytes]:
    """Yield all that an index depends on, which includes the code that reads and folds words."""
    support = Path(__file__).parents[2] / "support"
    for folder in Path(__file__).parent, support / "wordlists", support / "text":
        yield from (module.read_bytes() for module in sorted(folder.glob("*.py")))
    yield str(encoding)
    for part in parts:
        if part == _default_file():
            yield f"{DEFAULT} {_default_file().stat().st_size}"  # its version is pinned
        elif isinstance(part, Path):
            yield from (part.suffix, read_bytes(part))
        else:
            yield repr(part)
