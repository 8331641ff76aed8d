"""The results of a `Segmenter`: `Token`, `Segmentation` and `Ambiguity`."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, repeat
from typing import Any, NamedTuple, Self, overload

from chrg_py.kernel.results import texts_of
from chrg_py.kernel.spans import Spans
from chrg_py.stable_names import stable_name


@stable_name
class Token(NamedTuple):
    """A word or a sentence, with its position in the input. It is a named tuple.

    Attributes:
        text: The token as it was written. It is always the slice `[start:end]` of the input.
        start: The offset of its first character.
        end: The offset just after its last character.
        tag: Its part of speech, or the tag that a rule or a user's entry gave it, or None.
    """

    text: str
    start: int
    end: int
    tag: str | None = None


# `_token(Token, fields)` makes a token twice as fast as `Token(*fields)`.
_token: Any = tuple.__new__


@stable_name
class Segmentation(Sequence[Token]):
    """The words of one text, as a sequence of `Token`s. A `Segmenter` makes it.

    It can be indexed, sliced and iterated. Two segmentations are equal if they have the same text
    and the same tokens, whatever their scores.

    Attributes:
        text: The whole text, as it was given.
        score: In a result of `alternatives`, how much less it weighs than the first one, in natural
            log-odds: 0 or negative. In any other result it is 0.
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
        words: list[str] | None = None,  # ignored, and accepted for compatibility
    ) -> None:
        self.text, self.score = text, score
        self._spans, self._tags = Spans(zip(starts, ends, strict=True)), tags

    @classmethod
    def _of(
        cls, text: str, spans: Spans, tags: Sequence[str | None] | None = None, score: float = 0.0
    ) -> Self:
        """Make a segmentation from spans, without copying or checking them."""
        made = cls.__new__(cls)
        made.text, made.score, made._spans, made._tags = text, score, spans, tags
        return made

    def _only(self, kept: bytes) -> Self:
        """Return a segmentation of only those tokens whose flag in `kept` is set."""
        tags = self._tags and list(compress(self._tags, kept))
        return self._of(self.text, self._spans.select(kept, True), tags, self.score)

    @property
    def words(self) -> list[str]:
        """The text of each token, in a new list."""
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
            return [self[number] for number in range(len(self))[index]]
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


@stable_name
class Ambiguity(NamedTuple):
    """A maximal ambiguous segment: a stretch that no dictionary word crosses into or out of.

    Attributes:
        text: The segment as it was written, which is the slice `[start:end]` of the input.
        start: The offset of its first character.
        end: The offset just after its last character.
        readings: The ways to cut it into words, likeliest first. An unambiguous segment has one.
        complete: False if it has more readings than were asked for.
    """

    text: str
    start: int
    end: int
    readings: list[list[str]]
    complete: bool = True
