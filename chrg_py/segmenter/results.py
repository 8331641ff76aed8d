"""What a segmenter returns."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, repeat
from typing import Any, NamedTuple, Self, overload

from chrg_py.kernel.results import texts_of
from chrg_py.kernel.spans import Spans


class Token(NamedTuple):
    """A word, which is `text[start:end]` of the input, and its tag if it has one."""

    text: str
    start: int
    end: int
    tag: str | None = None


# Twice as fast as calling `Token`.
_token: Any = tuple.__new__


class Segmentation(Sequence[Token]):
    """The tokens of one text, in order. Get one from a `Segmenter`.

    Attributes:
        text: The text, as it was given.
        score: For an alternative, how far it lies behind the first: 0 or less, in natural
            logarithms of odds.
    """

    # Tokens are made when they are asked for, since most callers want only the words.
    __slots__ = ("_spans", "_tags", "score", "text")

    def __init__(
        self,
        text: str,
        starts: Iterable[int],
        ends: Iterable[int],
        tags: Sequence[str | None] | None = None,
        score: float = 0.0,
        words: list[str] | None = None,  # no longer needed, and still accepted
    ) -> None:
        self.text, self.score = text, score
        self._spans, self._tags = Spans(zip(starts, ends, strict=True)), tags

    @classmethod
    def _of(
        cls, text: str, spans: Spans, tags: Sequence[str | None] | None = None, score: float = 0.0
    ) -> Self:
        made = cls.__new__(cls)
        made.text, made.score, made._spans, made._tags = text, score, spans, tags
        return made

    def _only(self, kept: bytes) -> Self:
        tags = self._tags and list(compress(self._tags, kept))
        return self._of(self.text, self._spans.select(kept, True), tags, self.score)

    @property
    def words(self) -> list[str]:
        """The tokens' texts, in a new list."""
        return texts_of(self.text, self._spans)

    def __reduce__(self) -> tuple[Any, ...]:
        return Segmentation, (
            self.text,
            self._spans.starts,
            self._spans.ends,
            self._tags,
            self.score,
        )

    def __len__(self) -> int:
        return len(self._spans)

    def __iter__(self) -> Iterator[Token]:
        spans = self._spans
        fields = zip(self.words, spans.starts, spans.ends, self._tags or repeat(None), strict=False)
        return map(_token, repeat(Token), fields)

    @overload
    def __getitem__(self, index: int) -> Token: ...
    @overload
    def __getitem__(self, index: slice) -> list[Token]: ...
    def __getitem__(self, index: int | slice) -> Token | list[Token]:
        if isinstance(index, slice):
            return [self[place] for place in range(len(self))[index]]
        start, end = self._spans[index]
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
