"""The commonest mistakes of a system, and what its rules mended and broke."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from chrg_py.evaluation.analyses import END, Analysis

_CONTEXT = 8

Words = tuple[str, ...]


class Difference(NamedTuple):
    """A stretch that is cut or tagged in two ways, with the place where it is first met.

    Attributes:
        gold: The right words.
        system: The wrong ones. In something that rules mended, those that it had without them.
        occurrences: How often it is met.
        line: The line of the gold.
        context: The text around it, with the stretch in ⟦ ⟧.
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
        self._first_met: dict[tuple[Words, Words], tuple[int, str]] = {}

    def add(self, gold: Words, system: Words, line: int, context: str) -> None:
        """Count one."""
        self._counts[gold, system] += 1
        self._first_met.setdefault((gold, system), (line, context))

    def commonest(self) -> list[Difference]:
        """Return them all, commonest first, and then in the order of the text."""
        ranked = self._counts.most_common()
        return [Difference(*words, count, *self._first_met[words]) for words, count in ranked]


class Mistakes:
    """Gathers differences sentence by sentence.

    Attributes:
        errors: Where the system is wrong.
        mended: Where it is right, and was wrong without its rules.
        broken: Where it is wrong, and was right without its rules.
    """

    def __init__(self) -> None:
        self.errors, self.mended, self.broken = Differences(), Differences(), Differences()

    def add(self, gold: Analysis, system: Analysis, unruled: Analysis | None, line: int) -> None:
        """Count the differences in one sentence."""
        for start, end in _wrong_stretches(gold, system):
            difference = _difference(gold, system, start, end, line)
            self.errors.add(*difference)
            if unruled and _is_right(gold, unruled, start, end):
                self.broken.add(*difference)
        if unruled:
            for start, end in _wrong_stretches(gold, unruled):
                if _is_right(gold, system, start, end):
                    self.mended.add(*_difference(gold, unruled, start, end, line))


def _wrong_stretches(gold: Analysis, system: Analysis) -> Iterator[tuple[int, int]]:
    """Yield the shortest stretches whose ends both agree on, and whose insides differ."""
    shared = {span[1] for span in gold.spans} & {span[1] for span in system.spans}
    right = {span[:2] for span in set(gold.spans).intersection(system.spans)}
    return (stretch for stretch in pairwise([0, *sorted(shared)]) if stretch not in right)


def _is_right(gold: Analysis, system: Analysis, start: int, end: int) -> bool:
    return _inside(gold, start, end) == _inside(system, start, end)


def _inside(analysis: Analysis, start: int, end: int) -> list[tuple[int, int, str]]:
    spans = analysis.spans
    return spans[bisect_left(spans, (start,)) : bisect_left(spans, (end,))]


def _difference(
    gold: Analysis, system: Analysis, start: int, end: int, line: int
) -> tuple[Words, Words, int, str]:
    text = gold.text
    right, wrong = (
        tuple(
            text[first:last] if tag == END else f"{text[first:last]}/{tag}"
            for first, last, tag in _inside(analysis, start, end)
        )
        for analysis in (gold, system)
    )
    before, after = text[max(start - _CONTEXT, 0) : start], text[end : end + _CONTEXT]
    return right, wrong, line, f"{before}⟦{text[start:end]}⟧{after}"
