"""Leaves stop words and punctuation out of a segmenter's results.

The filter acts after the cut, so it changes neither the other words nor their tags.
"""

import os
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache

from chrg_py.errors import InputError
from chrg_py.files import FilePath
from chrg_py.text import fold
from chrg_py.text.kinds import without_invisibles

StopWords = FilePath | Iterable[FilePath]

_DEFAULT = os.path.join(os.path.dirname(__file__), "stop_words.txt")
_FILE_SUFFIXES = (".txt", ".csv", ".tsv", ".json", ".xlsx", ".gz")
_MOST_REMEMBERED = 50_000  # words in a `WordFilter`, which bounds its memory


class WordFilter(dict[str, bool]):
    """`word_filter[word]` says whether a word is kept. It is a dict, which caches the answers.

    Args:
        stop_words: The result of `load_stop_words`.
        punctuation: Whether to keep punctuation.
    """

    def __init__(self, stop_words: frozenset[str], punctuation: bool) -> None:
        self._stop_words, self._punctuation = stop_words, punctuation

    def __missing__(self, word: str) -> bool:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        is_kept = self._punctuation or not is_punctuation(word)
        self[word] = is_kept = is_kept and matching_form(word) not in self._stop_words
        return is_kept


def load_stop_words(given: StopWords | None, encoding: str | None = None) -> frozenset[str]:
    """Read the argument `stop_words`, and return its words in the form that `matching_form` gives.

    A lone string is "default" or a path. In a list, a string is a word unless it is "default" or
    looks like a path.
    """
    if given is None:
        return frozenset()
    if isinstance(given, str | os.PathLike):
        if given != "default" and not os.path.lexists(given):
            raise InputError(
                f"{os.fspath(given):.200}: There is no such file. Stop words are 'default', the "
                "path of a file, or in Python a list of words."
            )
        words = _file_words(given, encoding)
    elif hasattr(given, "itertuples"):  # which would give only its headings
        raise InputError("stop_words takes one column of a data frame, not the whole frame.")
    elif isinstance(given, Iterable) and not isinstance(given, bytes):
        words = (word for item in given for word in _item_words(item, encoding))
    else:
        raise InputError(
            f"stop_words takes 'default', a path or a list of words, not {type(given).__name__}."
        )
    return frozenset(map(matching_form, words))


@cache
def default_stop_words() -> frozenset[str]:
    """Return the default stop words, as `load_stop_words` does."""
    return load_stop_words("default")


def matching_form(word: str) -> str:
    """Return the form in which script, width, case and invisible characters make no difference."""
    return fold(without_invisibles(word)).lower()


def is_punctuation(word: str) -> bool:
    """Say whether a word holds nothing but punctuation, symbols and emoji."""
    return not any(map(_is_writing, word))


def _is_writing(character: str) -> bool:
    """Say whether a character is a letter, a digit or a Chinese character."""
    category = unicodedata.category(character)
    if category == "Cn":  # newer than Python's tables: Chinese from plane 2 on, and else an emoji
        return character >= "\U00020000"
    # Rare characters may have private-use codes (Co), and a PDF may have the radical ⼈ for 人.
    return category[0] in "LN" or category == "Co" or "\u2e80" <= character <= "\u2fdf"


def _item_words(item: object, encoding: str | None) -> Iterator[str]:
    if isinstance(item, os.PathLike) or (isinstance(item, str) and _names_a_file(item)):
        yield from _file_words(item, encoding)
    elif not isinstance(item, str):
        raise InputError(f"stop_words: {item!r:.80} is no word and no path.")
    elif word := item.lstrip("\ufeff").strip():
        yield word


def _names_a_file(item: str) -> bool:
    if item == "default" or (item.lower().endswith(_FILE_SUFFIXES) and item.rfind(".") > 0):
        return True
    return ("." in item or os.sep in item) and os.path.isfile(item)


def _file_words(path: FilePath, encoding: str | None) -> Iterator[str]:
    from chrg_py.formats.wordlists.stoplists import read_stop_list

    return (
        read_stop_list(_DEFAULT, "utf-8") if path == "default" else read_stop_list(path, encoding)
    )
