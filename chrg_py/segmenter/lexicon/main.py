"""Loads the main lexicon: the default dictionary, or what the argument `lexicon` puts in its place.

A large lexicon is indexed once, and is then opened from the cache.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from chrg_py.errors import InputError
from chrg_py.resources import jieba_file
from chrg_py.segmenter.lexicon.caching import Stored, load_index
from chrg_py.segmenter.lexicon.index import Lexicon

if TYPE_CHECKING:
    from chrg_py.formats.wordlists.from_python import FileOrEntry, WordList

DEFAULT = "default"


def load_lexicon(words: "WordList", encoding: str | None = None) -> Lexicon:
    """Index the files and entries in `words`, among which "default" is the default dictionary."""
    from chrg_py.formats.wordlists.from_python import files_and_entries

    parts = files_and_entries(words, "lexicon", {DEFAULT: _default_file()})
    return default_lexicon() if parts == [_default_file()] else _load("lexicon", parts, encoding)


@cache
def default_lexicon() -> Lexicon:
    """Return the default dictionary, which is jieba's."""
    return _load("dictionary", [_default_file()], None)


def is_default(lexicon: Lexicon) -> bool:
    """Say whether `lexicon` is the default dictionary, without loading it just to compare."""
    return default_lexicon.cache_info().currsize > 0 and lexicon is default_lexicon()


@cache
def _default_file() -> Path:
    return jieba_file("dict.txt")


def _load(name: str, parts: "Sequence[FileOrEntry]", encoding: str | None) -> Lexicon:
    def build() -> Stored:
        from chrg_py.formats.wordlists.from_python import entries_of

        lexicon = Lexicon.from_entries(
            entry
            for part in parts
            for _, entry in entries_of([part], "utf-8" if part == _default_file() else encoding)
        )
        if not len(lexicon):
            names = ", ".join(str(part) for part in parts if isinstance(part, Path))
            raise InputError(f"{names or 'lexicon'}: There are no words here. Give one a line.")
        return {"tags": lexicon.tag_names}, lexicon.arrays

    def open_stored(stored: Stored) -> Lexicon:
        metadata, arrays = stored
        return Lexicon(arrays, metadata["tags"])

    return load_index(name, parts, encoding, build, open_stored, constant_file=_default_file())
