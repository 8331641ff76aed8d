"""A sentence of a corpus, and what the readers of all formats share."""

from collections.abc import Iterator
from typing import NamedTuple

from chrg_py.text.kinds import without_invisibles

NumberedLines = Iterator[tuple[int, str]]


class SegmentedSentence(NamedTuple):
    """One or more words, their tags if the corpus has any, and the line where they begin.

    `spaced` is the text as it was written, where the corpus records that it had spaces.
    """

    words: list[str]
    tags: list[str] | None = None
    line: int = 0
    spaced: str | None = None

    @property
    def text(self) -> str:
        """The words with nothing between them."""
        return "".join(self.words)

    @property
    def written(self) -> str:
        """What a segmenter is given: the words, with the spaces that the text is known to have."""
        return self.spaced or self.text


class BadLine(Exception):
    """Raised with the number of a line and what is wrong with it. `read_corpus` adds the file."""


def visible(text: str) -> str:
    """Return a text without its whitespace and its invisible characters."""
    text = "".join(text.split())
    return text if text.isprintable() else without_invisibles(text)


def spaced_text(text: str, words: list[str], is_original: bool) -> str | None:
    """Return the text that a corpus gives for a sentence, if it is the words with some spaces.

    Chinese with a space after every word is usually the segmentation, which a segmenter must not
    be shown. So it is returned only if the corpus shows that it `is_original`.
    """
    joined = "".join(words)
    if text == joined or visible(text) != visible(joined):
        return None
    is_segmentation = not text.isascii() and text.split() == " ".join(words).split()
    return text if is_original or not is_segmentation else None
