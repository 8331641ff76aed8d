"""What a segmenter returns."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike


class Token(NamedTuple):
    """A word, which is `text[start:end]` of the input, and its tag if it has one."""

    text: str
    start: int
    end: int
    tag: str | None = None


class Segmentation(Sequence[Token]):
    """The tokens of one text, in order. Get one from a `Segmenter`.

    Attributes:
        text: The text, as it was given.
        score: For an alternative, how far it lies behind the first: 0 or less, in natural
            logarithms of odds.
    """

    # Tokens are made when they are asked for, since most callers want only the words.
    __slots__ = ("_ends", "_starts", "_tags", "_words", "score", "text")

    def __init__(
        self,
        text: str,
        starts: ArrayLike,
        ends: ArrayLike,
        tags: Sequence[str | None] | None = None,
        score: float = 0.0,
        words: list[str] | None = None,
    ) -> None:
        self.text = text
        self.score = score
        self._starts = np.asarray(starts)
        self._ends = np.asarray(ends)
        self._tags = tags
        self._words = words

    @property
    def words(self) -> list[str]:
        """The tokens' texts, in a new list."""
        if self._words is not None:
            return self._words.copy()
        text, spans = self.text, zip(self._starts.tolist(), self._ends.tolist(), strict=True)
        return [text[start:end] for start, end in spans]

    def __reduce__(self) -> tuple[Any, ...]:
        spans = self._starts.tolist(), self._ends.tolist()
        return Segmentation, (self.text, *spans, self._tags, self.score)

    def __len__(self) -> int:
        return len(self._starts)

    def __iter__(self) -> Iterator[Token]:
        starts, ends = self._starts.tolist(), self._ends.tolist()
        return map(Token, self.words, starts, ends, self._tags or repeat(None))

    @overload
    def __getitem__(self, index: int) -> Token: ...
    @overload
    def __getitem__(self, index: slice) -> list[Token]: ...
    def __getitem__(self, index: int | slice) -> Token | list[Token]:
        if isinstance(index, slice):
            return [self[place] for place in range(len(self))[index]]
        start, end = int(self._starts[index]), int(self._ends[index])
        return Token(self.text[start:end], start, end, self._tags[index] if self._tags else None)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Segmentation):
            return NotImplemented
        return self.text == other.text and list(self) == list(other)

    def __hash__(self) -> int:
        return hash((self.text, *self))

    def __repr__(self) -> str:
        score = f", score={self.score}" if self.score else ""
        return f"Segmentation({self.words}{score})"


class Ambiguity(NamedTuple):
    """A maximal ambiguous segment: a stretch that no word crosses into or out of.

    Attributes:
        readings: The ways to cut it into words, likeliest first. An unambiguous segment has one.
        complete: False if it has more readings than were asked for.
    """

    text: str
    start: int
    end: int
    readings: list[list[str]]
    complete: bool = True


# Users' pickles name these by their public home, which stays.
Segmentation.__module__ = Token.__module__ = "chrg_py"
