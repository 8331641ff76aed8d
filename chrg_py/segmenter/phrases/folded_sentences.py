"""Splits a text into sentences in the form that a phrase grammar reads.

That form is folded (normalised in script and width), and has no spaces that are only typography:
`２０１９ 年` becomes `2019年`. Folding keeps every character's position, but removing spaces does
not, so a `FoldedSentence` converts between the grammar's positions and offsets into the input.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chrg_py.engine.quoting import replace_surrogates
from chrg_py.text.kinds import HAN_CHARACTER
from chrg_py.text.sentences import sentence_spans

# In characters. Some grammars take more than linear time, so a longer sentence is split in pieces.
LONGEST_SENTENCE = 500

_SPACE = "[ \xa0\u2000-\u200a\u202f]"
_ANY_SPACE = re.compile(_SPACE)
# Between two Chinese characters, or two digits, spaces are a separator: one space is kept for them.
_SEPARATOR = rf"(?<={HAN_CHARACTER}){_SPACE}++(?={HAN_CHARACTER})|(?<=\d){_SPACE}++(?=\d)"
_SPACE_RUN = re.compile(rf"(?P<separator>{_SEPARATOR})|{_SPACE}+")
# A pause is a semicolon, a 、, a comma with no digit after it, or a space with no ASCII beside it.
_UP_TO_LAST_PAUSE = re.compile(r".*(?:[;、]|,(?!\d)|(?<![!-~])\s(?![!-~]))", re.DOTALL)


class FoldedSentence(NamedTuple):
    """The sentence from `start` to `end` of the input.

    Attributes:
        text: The sentence as the grammar reads it.
        offsets: For each character of `text`, its offset in the input.
    """

    start: int
    end: int
    text: str
    offsets: Sequence[int]

    def position(self, offset: int) -> int:
        """Convert an offset into the input to a position in `text`."""
        return bisect_left(self.offsets, offset)

    def input_span(self, first: int, last: int) -> tuple[int, int]:
        """Return the start and the end in the input of `text[first:last]`."""
        end = self.offsets[last - 1] + 1 if last else self.start
        return (self.offsets[first] if first < last else end), end


def without_spaces(folded: str) -> str:
    """Remove the spaces of a folded text, except between two Chinese characters or two digits."""
    return _SPACE_RUN.sub(_replacement, folded) if _ANY_SPACE.search(folded) else folded


def folded_sentences(
    text: str, folded: str, required: re.Pattern[str] | None
) -> Iterator[FoldedSentence]:
    """Yield the sentences of a text: all, or those in which the pattern `required` is found."""
    for start, end in _sentence_pieces(text, folded):
        spaced = folded[start:end]
        unspaced = without_spaces(spaced)
        if required is None or required.search(unspaced):
            is_whole = len(unspaced) == len(spaced)
            offsets = range(start, end) if is_whole else _kept_offsets(spaced, start)
            yield FoldedSentence(start, end, replace_surrogates(unspaced), offsets)


def _replacement(spaces: re.Match[str]) -> str:
    return " " if spaces["separator"] else ""


def _kept_offsets(spaced: str, base: int) -> list[int]:
    """List the offsets, counted from `base`, of the characters that `without_spaces` keeps."""
    offsets: list[int] = []
    start = 0
    for spaces in _SPACE_RUN.finditer(spaced):
        offsets += range(base + start, base + spaces.start() + len(_replacement(spaces)))
        start = spaces.end()
    return [*offsets, *range(base + start, base + len(spaced))]


def _sentence_pieces(text: str, folded: str) -> Iterator[tuple[int, int]]:
    """Yield the span of each sentence, or of its pieces if it is too long.

    A piece ends at its last pause, unless that would leave it less than half the longest length.
    """
    for start, end in sentence_spans(text):
        while end - start > LONGEST_SENTENCE:
            limit = start + LONGEST_SENTENCE
            pause = _UP_TO_LAST_PAUSE.match(folded, start + LONGEST_SENTENCE // 2, limit)
            piece_end = pause.end() if pause else limit
            yield start, piece_end
            start = piece_end
        yield start, end
