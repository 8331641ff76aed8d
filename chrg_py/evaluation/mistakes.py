"""Lists a system's commonest mistakes, and what its rules fixed and broke.

A mistake is a shortest stretch at whose ends gold and system both cut, and inside which they
differ. For the gold 请 把 手 放下 and the output 请 把手 放下, it is 把 手 against 把手.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from chrg_py.evaluation.analyses import END, Analysis
from chrg_py.stable_names import stable_name

# How many characters are shown on either side of a mistake.
_CONTEXT_WIDTH = 8

Words = tuple[str, ...]


@stable_name
class Difference(NamedTuple):
    """A stretch of text that the system cuts or tags differently from the gold.

    Attributes:
        gold: The right words. If tags are scored, each is written as `word/TAG`.
        system: The system's words. In `Evaluation.mended`, those that it gave without its rules.
        occurrences: How often this same difference occurs.
        line: The line of the gold on which it first occurs, counted from 1.
        context: The text around that first occurrence, with the stretch itself in ⟦ ⟧.
    """

    gold: Words
    system: Words
    occurrences: int
    line: int
    context: str


class Differences:
    """Counts differences by their words."""

    def __init__(self) -> None:
        self._counts: Counter[tuple[Words, Words]] = Counter()
        self._first_seen: dict[tuple[Words, Words], tuple[int, str]] = {}

    def add(self, gold: Words, system: Words, line: int, context: str) -> None:
        """Count one occurrence. Only the first one's line and context are kept."""
        self._counts[gold, system] += 1
        self._first_seen.setdefault((gold, system), (line, context))

    def commonest(self) -> list[Difference]:
        """Return them all, commonest first, and then in the order of the text."""
        ranked = self._counts.most_common()
        return [Difference(*words, count, *self._first_seen[words]) for words, count in ranked]


class Mistakes:
    """Gathers differences sentence by sentence.

    Attributes:
        errors: Where the system is wrong.
        mended: Where it is right, and was wrong without its rules.
        broken: Where it is wrong, and was right without its rules.
    """

    def __init__(self) -> None:
        self.errors, self.mended, self.broken = Differences(), Differences(), Differences()

    def add(self, gold: Analysis, system: Analysis, baseline: Analysis | None, line: int) -> None:
        """Count the differences in one sentence. `baseline` is the analysis without the rules."""
        for start, end in _wrong_stretches(gold, system):
            difference = _difference(gold, system, start, end, line)
            self.errors.add(*difference)
            if baseline and _is_right(gold, baseline, start, end):
                self.broken.add(*difference)
        if baseline:
            for start, end in _wrong_stretches(gold, baseline):
                if _is_right(gold, system, start, end):
                    self.mended.add(*_difference(gold, baseline, start, end, line))


def _wrong_stretches(gold: Analysis, system: Analysis) -> Iterator[tuple[int, int]]:
    """Yield the shortest stretches whose ends both agree on, and whose insides differ."""
    shared = {span[1] for span in gold.spans} & {span[1] for span in system.spans}
    right = {span[:2] for span in set(gold.spans).intersection(system.spans)}
    return (stretch for stretch in pairwise([0, *sorted(shared)]) if stretch not in right)


def _is_right(gold: Analysis, system: Analysis, start: int, end: int) -> bool:
    return _inside(gold, start, end) == _inside(system, start, end)


def _inside(analysis: Analysis, start: int, end: int) -> list[tuple[int, int, str]]:
    """Return the words that start in a stretch."""
    spans = analysis.spans
    return spans[bisect_left(spans, (start,)) : bisect_left(spans, (end,))]


def _difference(
    gold: Analysis, system: Analysis, start: int, end: int, line: int
) -> tuple[Words, Words, int, str]:
    """Return the arguments of `Differences.add` for a stretch."""
    text = gold.text
    right, wrong = (
        tuple(
            text[first:last] if tag == END else f"{text[first:last]}/{tag}"
            for first, last, tag in _inside(analysis, start, end)
        )
        for analysis in (gold, system)
    )
    before, after = text[max(start - _CONTEXT_WIDTH, 0) : start], text[end : end + _CONTEXT_WIDTH]
    return right, wrong, line, f"{before}⟦{text[start:end]}⟧{after}"
