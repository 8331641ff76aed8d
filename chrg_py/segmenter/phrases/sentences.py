"""Sentences as a grammar sees them: folded, and without the spaces that are only typography."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chrg_py.text.kinds import HAN_CHARACTER
from chrg_py.text.sentences import sentence_spans

# A store takes more than linear time for some grammars, so a text without stops is parted too.
LONGEST_SENTENCE = 500

# Spaces stay only where they are a pause: between two Chinese characters, or two digits.
_SPACES = "[ \xa0\u2000-\u200a\u202f]"
_ANY_SPACE = re.compile(_SPACES)
_GAP = re.compile(
    rf"(?P<pause>(?<={HAN_CHARACTER}){_SPACES}++(?={HAN_CHARACTER})|(?<=\d){_SPACES}++(?=\d))|{_SPACES}+"
)
_SURROGATE = re.compile("[\ud800-\udfff]")
_LAST_PAUSE = re.compile(r".*(?:[;、]|,(?!\d)|(?<![!-~])\s(?![!-~]))", re.DOTALL)


class Sentence(NamedTuple):
    """A sentence, which is `text[start:end]` of the input.

    Attributes:
        seen: What the grammar sees of it.
        places: Where each character of `seen` is in the input.
    """

    start: int
    end: int
    seen: str
    places: Sequence[int]

    def position(self, offset: int) -> int:
        """Return the grammar's position for an offset into the input."""
        return bisect_left(self.places, offset)

    def span(self, first: int, last: int) -> tuple[int, int]:
        """Return the offsets into the input for a span between two of the grammar's positions."""
        end = self.places[last - 1] + 1 if last else self.start
        return (self.places[first] if first < last else end), end


def as_seen(folded: str) -> str:
    """Return a folded text as a grammar sees it."""
    return _GAP.sub(_shown, folded) if _ANY_SPACE.search(folded) else folded


def sentences_of(text: str, folded: str, anchors: re.Pattern[str] | None) -> Iterator[Sentence]:
    """Yield the sentences of a text, or those that hold an anchor."""
    for start, end in _spans(text, folded):
        written = folded[start:end]
        seen = as_seen(written)
        if anchors is None or anchors.search(seen):
            places = range(start, end) if len(seen) == len(written) else _places(written, start)
            yield Sentence(start, end, _SURROGATE.sub("\ufffd", seen), places)


def _shown(gap: re.Match[str]) -> str:
    return " " if gap["pause"] else ""


def _places(written: str, offset: int) -> list[int]:
    places: list[int] = []
    start = 0
    for gap in _GAP.finditer(written):
        places += range(offset + start, offset + gap.start() + len(_shown(gap)))
        start = gap.end()
    return [*places, *range(offset + start, offset + len(written))]


def _spans(text: str, folded: str) -> Iterator[tuple[int, int]]:
    for start, end in sentence_spans(text):
        while end - start > LONGEST_SENTENCE:
            limit = start + LONGEST_SENTENCE
            pause = _LAST_PAUSE.match(folded, start + LONGEST_SENTENCE // 2, limit)
            yield start, (start := pause.end() if pause else limit)
        yield start, end
