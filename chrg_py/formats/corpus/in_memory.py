"""A whole corpus in memory, from a file or from Python."""

import os
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name
from chrg_py.formats.corpus.horizontal import TAGGED_WORD
from chrg_py.formats.corpus.readers import read_corpus
from chrg_py.formats.corpus.sentence import SegmentedSentence

# In characters. Chinese words average under two, so this leaves a wide margin.
_LONGEST_MEAN_WORD = 7

# A corpus as a caller may give it: a path, or sentences.
Segmented = FilePath | Iterable[Iterable[Any]]


class Corpus(NamedTuple):
    """Sentences, and what messages call them."""

    name: str
    sentences: list[SegmentedSentence]


def load_corpus(source: Segmented, name: str, encoding: str | None = None) -> Corpus:
    """Read a file, or take sentences: lines of a corpus, or lists of words, pairs or tokens.

    Messages call sentences that come from Python by `name`, the name of their argument.
    """
    if isinstance(source, str | os.PathLike):
        return Corpus(display_name(source), list(read_corpus(source, encoding)))
    try:
        return Corpus(name, list(_sentences(source)))
    except (TypeError, IndexError, AttributeError) as error:
        raise InputError(
            f"{name} must be a path, or sentences as lists of words or of (word, tag)."
        ) from error


def looks_unsegmented(sentences: Iterable[Iterable[str]]) -> bool:
    """Say whether the Chinese "words" of a corpus are so long that they must be whole clauses."""
    lengths = [len(word) for words in sentences for word in words if not word.isascii()]
    return sum(lengths) > _LONGEST_MEAN_WORD * len(lengths)


def _sentences(source: Iterable[Iterable[Any]]) -> Iterator[SegmentedSentence]:
    for number, sentence in enumerate(source, 1):
        if isinstance(sentence, SegmentedSentence):
            yield sentence
            continue
        items = _items_of(sentence) if isinstance(sentence, str) else sentence
        # A `Token`, like a (word, tag) pair, has its text first and its tag last.
        pairs = [(item, None) if isinstance(item, str) else (item[0], item[-1]) for item in items]
        words = [word for word, _ in pairs if word.strip()]
        tags = [tag or "" for word, tag in pairs if word.strip()]
        if words:
            yield SegmentedSentence(words, tags if all(tags) else None, number)


def _items_of(line: str) -> list[Any]:
    """Split a line into words or, if all of them are word/TAG, into pairs."""
    if "." in line and os.path.isfile(line):
        raise InputError(f"{line}: A list holds sentences. Give one file by itself, not in a list.")
    fields = line.split()
    tagged = all(map(TAGGED_WORD["/"].fullmatch, fields))
    return [field.rsplit("/", 1) for field in fields] if tagged else fields
