"""Analyses, which are sentences in the form in which they are compared: spans with tags.

Positions count only visible characters, so it does not matter where a corpus or a system keeps
spaces. An analysis can also be seen as the character tags of Forst and Fang (2009): the last
character of a word carries the word's tag, and the others carry `INSIDE`.

A system may give several analyses of a sentence. They are then also scored by an oracle, which
picks the one that is closest to the gold.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, Self

from chrg_py.formats.corpus import SegmentedSentence, visible

INSIDE, END = "-", "end"

Span = tuple[int, int, str]


class Analysis(NamedTuple):
    """One segmentation of a sentence.

    Attributes:
        text: The sentence without whitespace or invisible characters.
        spans: `(start, end, tag)` for each word. An untagged word has the tag `END`.
    """

    text: str
    spans: list[Span]

    @classmethod
    def of(cls, sentence: SegmentedSentence, tagged: bool) -> Self:
        """Return the analysis of a sentence, with its tags only if `tagged`."""
        words = list(map(visible, sentence.words))
        ends = list(accumulate(map(len, words)))
        tags = sentence.tags if tagged and sentence.tags else [END] * len(words)
        spans = zip([0, *ends], ends, tags, strict=False)
        return cls("".join(words), [span for span in spans if span[0] < span[1]])

    def character_tags(self) -> list[str | None]:
        """Return each character's tag, with None for `INSIDE`, as "-" may be a word's own tag."""
        tags: list[str | None] = [None] * len(self.text)
        for _, end, tag in self.spans:
            tags[end - 1] = tag
        return tags

    def retagged(self, tags: Sequence[str | None]) -> Self:
        """Return the analysis of the same text that has these character tags."""
        ends = [end for end, tag in enumerate(tags, 1) if tag is not None]
        pairs = zip([0, *ends], ends, strict=False)
        return type(self)(self.text, [(start, end, tags[end - 1] or END) for start, end in pairs])


class OracleChoice(NamedTuple):
    """All of a system's analyses of a sentence, reduced to what is needed to score the best.

    Attributes:
        closest: The analysis that is nearest to the gold.
        tags: The tags that each character is given in some analysis.
        analysis_count: How many distinct analyses there are.
    """

    closest: Analysis
    tags: list[set[str | None]]
    analysis_count: int


class Analyses(NamedTuple):
    """A system's first analysis of a sentence, and its others in one of two forms.

    Attributes:
        first: The analysis that the system prefers.
        options: `(position, tag)` for each further character tag that optional rules offer. Every
            combination of tags is an analysis. A word's own tag "-" is given as "- ".
        others: Whole analyses, such as the next best ones. If there are any, `options` is not read.
    """

    first: SegmentedSentence
    options: Iterable[tuple[int, str]] = ()
    others: Sequence[SegmentedSentence] = ()

    def oracle_choice(self, gold: Analysis, tagged: bool) -> OracleChoice:
        """Find the analysis closest to the gold. The words' tags count only if `tagged`."""
        analyses = [Analysis.of(sentence, tagged) for sentence in [self.first, *self.others]]
        columns = zip(*(analysis.character_tags() for analysis in analyses), strict=True)
        tags = [set(column) for column in columns]
        if self.others:
            right = set(gold.spans)
            closest = min(analyses, key=lambda each: len(right.symmetric_difference(each.spans)))
            return OracleChoice(closest, tags, len({tuple(each.spans) for each in analyses}))
        # Characters choose their tags independently, so each takes any option that helps it.
        chosen, wanted = analyses[0].character_tags(), gold.character_tags()
        for position, option in self.options:
            tag = None if option == INSIDE else option.strip() if tagged else END
            if tag is None and position == len(chosen) - 1:
                continue  # the last word must end
            tags[position].add(tag)
            moves_cut = (tag is None) != (chosen[position] is None)
            cuts_as_gold = (tag is None) == (wanted[position] is None)
            if tag == wanted[position] or (moves_cut and cuts_as_gold):
                chosen[position] = tag
        return OracleChoice(analyses[0].retagged(chosen), tags, math.prod(map(len, tags)))
