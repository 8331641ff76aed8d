# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A lexicon's lattice: its words, weighed by frequency, and each unit as an unknown word."""

import cython as cy
from cython.cimports.chrg_py.kernel.classes import GLUED
from cython.cimports.chrg_py.kernel.memory import blank, contents, count_of, pinned
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.weighing import UNIT
from cython.cimports.libc.math import llrint, log
from cython.cimports.libc.string import memset


@cy.final
@cy.cclass
class EntryWeights:
    """The log probability of each entry. Entry 0, the unknown word, gets half the least."""

    weight: cy.p_int
    count: cy.Py_ssize_t
    block: bytes

    def __init__(self, frequencies: object) -> None:
        pins = []
        count = count_of(frequencies, 4)
        frequency = cy.cast(cy.p_float, pinned(frequencies, count * 4, pins))
        least: cy.double = frequency[1] if count > 1 else 2
        total: cy.double = 0
        for entry in range(1, count):
            least = min(least, frequency[entry])
            total += frequency[entry]
        total += least / 2
        self.block = blank((count + 1) * 4)
        self.weight = cy.cast(cy.p_int, contents(self.block, 0))
        for entry in range(count):
            self.weight[entry] = llrint(
                log((frequency[entry] if entry else least / 2) / total) * UNIT
            )
        self.count = count

    @property
    def by_entry(self) -> memoryview:
        return memoryview(self.block).cast("i")[: self.count]

    def words(self, matches: Spans, splits: Spans, gaps: bytes) -> Spans:
        """Return in order the units, and the matches that are not split, with their weights."""
        size: cy.int = len(gaps) - 1
        gap = contents(gaps, matches.reach + 1)
        splits = splits.ordered()
        words: Spans = Spans.__new__(Spans)
        for match in matches.items[: matches.count]:
            is_split: cy.bint = splits.count and splits.place_of(match.start, match.end) >= 0
            if 0 <= match.value < self.count and (
                not is_split or _is_glued(gap, match.start, match.end)
            ):
                words.add(match.start, match.end, self.weight[match.value])
        start: cy.int = 0
        for end in range(1, size + 1):
            if gap[end] != GLUED:
                words.add(start, end, self.weight[0])
                start = end
        return words.ordered()


def shared_cuts(words: Spans, gaps: bytes) -> bytes:
    """Mark the gaps that are not glued and lie inside none of the words."""
    gap, cuts = contents(gaps, words.reach + 1), blank(len(gaps))
    cut = contents(cuts, 0)
    for place in range(len(gaps)):
        cut[place] = gap[place] != GLUED
    for word in words.items[: words.count]:
        memset(cut + word.start + 1, False, word.end - word.start - 1)
    return cuts


def with_rivals(words: Spans, cuts: bytes) -> Spans:
    """Drop of ordered words each that fills its region and has no others inside it."""
    cut = contents(cuts, words.reach + 1)
    kept: Spans = Spans.__new__(Spans)
    for place in range(words.count):
        word = words.items[place]
        has_inner: cy.bint = place + 1 < words.count and words.items[place + 1].end == word.end
        if has_inner or not (cut[word.start] and cut[word.end]):
            kept.add(word.start, word.end, word.value)
    return kept


@cy.cfunc
def _is_glued(gaps: cy.p_uchar, start: cy.int, end: cy.int) -> cy.bint:
    for gap in range(start + 1, end):  # noqa: SIM110
        if gaps[gap] != GLUED:
            return False
    return True
