# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A lexicon's lattice: its words, weighed by frequency, and each unit as an unknown word."""

import cython as cy
from cython.cimports.chrg_py.kernel.memory import address_of, item_count, pin_buffer, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import GLUED
from cython.cimports.chrg_py.kernel.weight_scale import WEIGHT_SCALE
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
        count = item_count(frequencies, 4)
        frequency = cy.cast(cy.p_float, pin_buffer(frequencies, count * 4, pins))
        least: cy.double = frequency[1] if count > 1 else 2
        total: cy.double = 0
        for entry in range(1, count):
            least = min(least, frequency[entry])
            total += frequency[entry]
        total += least / 2
        self.block = zeroed_bytes((count + 1) * 4)
        self.weight = cy.cast(cy.p_int, address_of(self.block, 0))
        for entry in range(count):
            self.weight[entry] = llrint(
                log((frequency[entry] if entry else least / 2) / total) * WEIGHT_SCALE
            )
        self.count = count

    @property
    def by_entry(self) -> memoryview:
        return memoryview(self.block).cast("i")[: self.count]

    def words(self, matches: Spans, splits: Spans, gaps: bytes) -> Spans:
        """Return in order the units, and the matches that are not split, with their weights."""
        size: cy.int = len(gaps) - 1
        gap = address_of(gaps, matches.max_end + 1)
        splits = splits.in_lattice_order()
        words: Spans = Spans.__new__(Spans)
        for match in matches.items[: matches.count]:
            is_split: cy.bint = splits.count and splits.index_of(match.start, match.end) >= 0
            if 0 <= match.value < self.count and (
                not is_split or _is_glued(gap, match.start, match.end)
            ):
                words.add(match.start, match.end, self.weight[match.value])
        start: cy.int = 0
        for end in range(1, size + 1):
            if gap[end] != GLUED:
                words.add(start, end, self.weight[0])
                start = end
        return words.in_lattice_order()


def shared_cuts(words: Spans, gaps: bytes) -> bytes:
    """Mark the gaps that are not glued and lie inside none of the words."""
    gap, cuts = address_of(gaps, words.max_end + 1), zeroed_bytes(len(gaps))
    cut = address_of(cuts, 0)
    for place in range(len(gaps)):
        cut[place] = gap[place] != GLUED
    for word in words.items[: words.count]:
        memset(cut + word.start + 1, False, word.end - word.start - 1)
    return cuts


def with_rivals(words: Spans, cuts: bytes) -> Spans:
    """Drop of ordered words each that fills its region and has no others inside it."""
    cut = address_of(cuts, words.max_end + 1)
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
