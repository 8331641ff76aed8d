"""Counts, sentence by sentence, what a system got right. Every rate is a percentage.

`Scores` holds the counts, and report.py turns them into the named figures that users see.
"""

import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from chrg_py.errors import InputError
from chrg_py.evaluation.analyses import Analyses, Analysis, OracleChoice
from chrg_py.formats.corpus import SegmentedSentence
from chrg_py.text import Batch, kinds

if TYPE_CHECKING:
    from chrg_py.segmenter.results import Segmentation

# Says whether a word is in the vocabulary.
Knows = Callable[[str], bool]

# Optional tags multiply the analyses of a sentence. The count is capped, so that sums fit a float.
_MAX_ANALYSIS_COUNT = 10**300


@dataclass
class Ratio:
    """Two running sums, whose quotient is a rate (right of total) or a mean (words a sentence)."""

    count: int = 0
    total: int = 0

    def add(self, count: int, total: int = 1) -> None:
        """Add to the numerator and the denominator."""
        self.count += count
        self.total += total

    @property
    def percent(self) -> float | None:
        """The quotient as a percentage, or None if there was nothing to count."""
        return 100 * self.count / self.total if self.total else None

    @property
    def mean(self) -> float | None:
        """The plain quotient, or None if there was nothing to count."""
        return self.count / self.total if self.total else None


@dataclass
class Overlap:
    """How many items, such as words or cuts, the gold has, the system has, and both have."""

    gold: int = 0
    system: int = 0
    right: int = 0

    def add(self, gold: set[Any], system: set[Any]) -> bool:
        """Count the items of one sentence, and say whether they are all right."""
        self.gold += len(gold)
        self.system += len(system)
        self.right += len(gold & system)
        return gold == system

    @property
    def precision(self) -> float:
        """The share of the system's items that are right."""
        return self._percent(self.system)

    @property
    def recall(self) -> float:
        """The share of the gold's items that were found."""
        return self._percent(self.gold)

    @property
    def f1(self) -> float:
        """The harmonic mean of precision and recall."""
        return self._percent((self.gold + self.system) / 2)

    @property
    def f05(self) -> float:
        """F0.5, which weighs precision above recall. With β² = 1/4, the weights are 4 to 1."""
        return self._percent((self.gold + 4 * self.system) / 5)

    def _percent(self, total: float) -> float:
        """Divide the right items by `total`. If neither side has any items, they agree fully."""
        if not total:
            return 0.0 if self.gold or self.system else 100.0
        return 100 * self.right / total


@dataclass
class Scores:
    """The counts over a corpus. A word is right when both its ends are.

    Attributes:
        tagged: Whether tags are scored. If not, a character's tag only says if a word ends there.
        crossing: How many of the system's words contain a gold cut and also begin or end inside a
            gold word, as 研究生 does for 研究 生命.
        boundaries: The cuts inside sentences.
        han_boundaries: Those of them that lie between two Han characters.
        in_vocabulary, out_of_vocabulary: The recall of such gold words.
        sentences, tagged_sentences: Those whose words, or words and tags, are all right.
        analyses: How many analyses each sentence was given.
        any_alternative: If the system offers several analyses, the scores that count an answer as
            right when any of them has it. These are upper bounds.
    """

    tagged: bool = False
    words: Overlap = field(default_factory=Overlap)
    tagged_words: Overlap = field(default_factory=Overlap)
    crossing: int = 0
    boundaries: Overlap = field(default_factory=Overlap)
    han_boundaries: Overlap = field(default_factory=Overlap)
    in_vocabulary: Ratio = field(default_factory=Ratio)
    out_of_vocabulary: Ratio = field(default_factory=Ratio)
    sentences: Ratio = field(default_factory=Ratio)
    tagged_sentences: Ratio = field(default_factory=Ratio)
    character_tags: Ratio = field(default_factory=Ratio)
    tags_per_character: Ratio = field(default_factory=Ratio)
    words_per_right_sentence: Ratio = field(default_factory=Ratio)
    words_per_right_tagged_sentence: Ratio = field(default_factory=Ratio)
    analyses: list[int] = field(default_factory=list, repr=False)
    any_alternative: "Scores | None" = None

    @property
    def mean_analyses(self) -> float:
        """The mean number of analyses of a sentence."""
        return statistics.fmean(self.analyses or [0])

    @property
    def median_analyses(self) -> float:
        """The median number of analyses of a sentence."""
        return float(statistics.median(self.analyses or [0]))

    def add(
        self,
        gold: SegmentedSentence,
        system: SegmentedSentence | Analyses,
        knows: Knows | None = None,
    ) -> None:
        """Count one sentence, whose text must be the same on both sides."""
        right = Analysis.of(gold, self.tagged)
        first = system.first if isinstance(system, Analyses) else system
        found = Analysis.of(first, self.tagged)
        if found.text != right.text:
            raise InputError(f"The system's text differs from the gold's on line {gold.line}.")
        self._add(right, OracleChoice(found, [], 1), knows)
        if isinstance(system, Analyses):
            self.any_alternative = self.any_alternative or Scores(self.tagged)
            self.any_alternative._add(right, system.oracle_choice(right, self.tagged), knows)

    def _add(self, gold: Analysis, choice: OracleChoice, knows: Knows | None) -> None:
        text, found = gold.text, choice.closest
        gold_words, found_words = ({span[:2] for span in each.spans} for each in (gold, found))
        all_right = self.words.add(gold_words, found_words)
        self.sentences.add(all_right)
        if all_right:
            self.words_per_right_sentence.add(len(gold_words))
        if self.tagged:
            all_right = self.tagged_words.add(set(gold.spans), set(found.spans))
            self.tagged_sentences.add(all_right)
            if all_right:
                self.words_per_right_tagged_sentence.add(len(gold_words))
        if knows:
            for start, end in gold_words:
                recall = self.in_vocabulary if knows(text[start:end]) else self.out_of_vocabulary
                recall.add((start, end) in found_words)

        gold_cuts, found_cuts = ({span[0] for span in each.spans[1:]} for each in (gold, found))
        self.boundaries.add(gold_cuts, found_cuts)
        wrong_cuts = found_cuts - gold_cuts
        self.crossing += sum(
            not gold_cuts.isdisjoint(range(start + 1, end))
            for start, end in found_words
            if start in wrong_cuts or end in wrong_cuts
        )
        han_gaps = _gaps_between_han(text)
        self.han_boundaries.add(gold_cuts & han_gaps, found_cuts & han_gaps)

        # A single analysis comes without `tags`, and offers just its own.
        offered = choice.tags or [{tag} for tag in found.character_tags()]
        pairs = zip(gold.character_tags(), offered, strict=True)
        self.character_tags.add(sum(tag in tags for tag, tags in pairs), len(text))
        self.tags_per_character.add(sum(map(len, offered)), len(text))
        self.analyses.append(min(choice.analysis_count, _MAX_ANALYSIS_COUNT))


def score(
    gold: Iterable[SegmentedSentence],
    system: "Iterable[SegmentedSentence | Segmentation | Analyses | list[str]]",
    knows: Knows | None = None,
    tagged: bool = False,
) -> Scores:
    """Score a system's sentences, which may be plain lists of words, against the gold's.

    Args:
        gold: The right sentences.
        system: One answer for each of them.
        knows: Says whether a word is in the vocabulary.
        tagged: Whether to score tags too.
    """
    scores = Scores(tagged)
    for right, answer in zip_longest(gold, system):
        if right is None or answer is None:
            raise InputError("The system and the gold have different numbers of sentences.")
        scores.add(right, answer if isinstance(answer, Analyses) else as_sentence(answer), knows)
    return scores


def as_sentence(answer: "SegmentedSentence | Segmentation | list[str]") -> SegmentedSentence:
    """Return the words and tags of a system's answer. A word without a tag has the tag ""."""
    if isinstance(answer, SegmentedSentence):
        return answer
    if isinstance(answer, list):
        return SegmentedSentence(answer)
    return SegmentedSentence(answer.words, [token.tag or "" for token in answer])


def _gaps_between_han(text: str) -> set[int]:
    han = [kind in (kinds.HAN, kinds.NUMERAL) for kind in Batch((text,)).kinds]
    return {gap for gap in range(1, len(han)) if han[gap - 1] and han[gap]}
