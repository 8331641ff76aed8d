"""Sentences as spans and as character tags, and the several analyses that a system may offer.

Places count only visible characters, so it does not matter where a corpus or a
system keeps spaces. Character tags are those of Forst and Fang (2009): the last character of a
word carries the word's tag, and the others carry `INSIDE`.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, Self

from chrg_py.formats.corpus import Sentence, visible

INSIDE, END = "-", "end"

Span = tuple[int, int, str]


class Analysis(NamedTuple):
    """A text without whitespace, and `(start, end, tag)` for each word. `END` is for no tag."""

    text: str
    spans: list[Span]

    @classmethod
    def of(cls, sentence: Sentence, tagged: bool) -> Self:
        """Return the analysis of a sentence, with its tags only if `tagged`."""
        words = list(map(visible, sentence.words))
        ends = list(accumulate(map(len, words)))
        tags = sentence.tags if tagged and sentence.tags else [END] * len(words)
        spans = zip([0, *ends], ends, tags, strict=False)
        return cls("".join(words), [span for span in spans if span[0] < span[1]])

    def character_tags(self) -> list[str | None]:
        """Return the tag of each character. None is for `INSIDE`, which a corpus may use itself."""
        tags: list[str | None] = [None] * len(self.text)
        for _, end, tag in self.spans:
            tags[end - 1] = tag
        return tags

    def retagged(self, tags: Sequence[str | None]) -> Self:
        """Return the analysis of the same text that has these character tags."""
        ends = [place for place, tag in enumerate(tags, 1) if tag is not None]
        pairs = zip([0, *ends], ends, strict=False)
        return type(self)(self.text, [(start, end, tags[end - 1] or END) for start, end in pairs])


class Offer(NamedTuple):
    """What a system offers for a sentence, as seen from the gold.

    Attributes:
        closest: The analysis that is nearest to the gold.
        tags: The tags that each character is given in some analysis.
        analyses: How many analyses there are.
    """

    closest: Analysis
    tags: list[set[str | None]]
    analyses: int


class Analyses(NamedTuple):
    """A system's first analysis of a sentence, and its others in one of two forms.

    Attributes:
        first: The analysis that the system prefers.
        options: `(place, tag)` for each further tag of a character, as optional rules add them.
            Every combination of tags is an analysis. A word's own tag "-" is given as "- ".
        others: Whole analyses, such as the next best ones.
    """

    first: Sentence
    options: Iterable[tuple[int, str]] = ()
    others: Sequence[Sentence] = ()

    def offer(self, gold: Analysis, tagged: bool) -> Offer:
        """Return the offer, with the words' tags only if `tagged`."""
        analyses = [Analysis.of(sentence, tagged) for sentence in [self.first, *self.others]]
        columns = zip(*(analysis.character_tags() for analysis in analyses), strict=True)
        tags = [set(column) for column in columns]
        if self.others:
            right = set(gold.spans)
            closest = min(analyses, key=lambda each: len(right.symmetric_difference(each.spans)))
            return Offer(closest, tags, len({tuple(each.spans) for each in analyses}))
        chosen, wanted = analyses[0].character_tags(), gold.character_tags()
        for place, option in self.options:
            tag = None if option == INSIDE else option.strip() if tagged else END
            if tag is None and place == len(chosen) - 1:
                continue  # the last word must end
            tags[place].add(tag)
            mends_boundary = (tag is None) == (wanted[place] is None) != (chosen[place] is None)
            if tag == wanted[place] or mends_boundary:
                chosen[place] = tag
        return Offer(analyses[0].retagged(chosen), tags, math.prod(map(len, tags)))
