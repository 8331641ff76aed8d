"""Splits a text into sentences in the form that a phrase grammar reads.

That form is folded (normalised in script and width), and has no spaces that are only typography:
`２０１９ 年` becomes `2019年`. Folding keeps every character's position, but removing spaces does
not, so a `FoldedSentence` converts between the grammar's positions and offsets into the input.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from chrg_py.engine.quoting import replace_surrogates
from chrg_py.text.kinds import HAN_CHARACTER
from chrg_py.text.sentences import sentence_spans

# In characters. Some grammars take more than linear time, so a longer sentence is split in pieces.
LONGEST_SENTENCE = 500

_SPACE = "[ \xa0\u2000-\u200a\u202f]"
_ANY_SPACE = re.compile(_SPACE)
# Between two digits spaces are a separator, and one is kept for them. So they are between two
# Chinese characters, unless the grammar asks to ignore those. The key is whether they are kept.
_BETWEEN_DIGITS = rf"(?<=\d){_SPACE}++(?=\d)"
_BETWEEN_CHARACTERS = rf"(?<={HAN_CHARACTER}){_SPACE}++(?={HAN_CHARACTER})"
_SPACE_RUN = {
    True: re.compile(rf"(?P<separator>{_BETWEEN_DIGITS}|{_BETWEEN_CHARACTERS})|{_SPACE}+"),
    False: re.compile(rf"(?P<separator>{_BETWEEN_DIGITS})|{_SPACE}+"),
}
_CLAUSE_COMMA = re.compile("(?<=[0-9]，)[0-9]")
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

    def spaces(self, text: str) -> list[int]:
        """List the positions at which the input `text` has a space that the grammar does not see.

        The full-width comma of 20，300 counts as having one after it, so that it can be told from
        the comma of 20,300 although both fold alike.
        """
        commas = _CLAUSE_COMMA.finditer(text, self.start, self.end)
        found = [self.position(digit.start()) for digit in commas]
        if len(self.text) < self.end - self.start:
            neighbours = enumerate(pairwise(self.offsets), 1)
            found += [position for position, (left, right) in neighbours if right > left + 1]
        return found

    def input_span(self, first: int, last: int) -> tuple[int, int]:
        """Return the start and the end in the input of `text[first:last]`."""
        end = self.offsets[last - 1] + 1 if last else self.start
        return (self.offsets[first] if first < last else end), end


def without_spaces(folded: str, keeps_spaces: bool) -> str:
    """Remove a text's spaces, except between two digits, or if `keeps_spaces` two characters."""
    if not _ANY_SPACE.search(folded):
        return folded
    return _SPACE_RUN[keeps_spaces].sub(_replacement, folded)


def folded_sentences(
    text: str, folded: str, required: re.Pattern[str] | None, keeps_spaces: bool
) -> Iterator[FoldedSentence]:
    """Yield the sentences of a text: all, or those in which the pattern `required` is found."""
    for start, end in _sentence_pieces(text, folded):
        spaced = folded[start:end]
        unspaced = without_spaces(spaced, keeps_spaces)
        if required is None or required.search(unspaced):
            is_whole = len(unspaced) == len(spaced)
            offsets = range(start, end) if is_whole else _kept_offsets(spaced, start, keeps_spaces)
            yield FoldedSentence(start, end, replace_surrogates(unspaced), offsets)


def _replacement(spaces: re.Match[str]) -> str:
    return " " if spaces["separator"] else ""


def _kept_offsets(spaced: str, base: int, keeps_spaces: bool) -> list[int]:
    """List the offsets, counted from `base`, of the characters that `without_spaces` keeps."""
    offsets: list[int] = []
    start = 0
    for spaces in _SPACE_RUN[keeps_spaces].finditer(spaced):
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
