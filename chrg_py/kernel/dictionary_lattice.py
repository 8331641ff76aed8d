# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Makes the lattice of candidate words from a lexicon alone, without a model.

The candidates are the lexicon's words, weighted by frequency. So that a path always exists, every
single character is a candidate too, as an unknown word. So is every *unit*: a run of characters
such as a number, whose inner gaps are GLUED. Gap `i` is the position before character `i`.

`EntryWeights.candidates` lists the candidates, `certain_cuts` finds the gaps that none of them
crosses, and `competing_words` keeps those among which a grammar has to choose.
"""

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
    """The weight of each entry of a lexicon: its log probability, times WEIGHT_SCALE.

    Args:
        frequencies: A C float for each entry. Entry 0 stands for any unknown word, and is given
            half the frequency of the rarest word.
    """

    weight: cy.p_int
    count: cy.Py_ssize_t
    block: bytes

    def __init__(self, frequencies: object) -> None:
        pins = []
        count = item_count(frequencies, cy.sizeof(cy.float))
        frequency = cy.cast(cy.p_float, pin_buffer(frequencies, count * cy.sizeof(cy.float), pins))
        least: cy.double = frequency[1] if count > 1 else 2
        total: cy.double = 0
        for entry in range(1, count):
            least = min(least, frequency[entry])
            total += frequency[entry]
        total += least / 2
        self.block = zeroed_bytes((count + 1) * cy.sizeof(cy.int))
        self.weight = cy.cast(cy.p_int, address_of(self.block, 0))
        for entry in range(count):
            self.weight[entry] = llrint(
                log((frequency[entry] if entry else least / 2) / total) * WEIGHT_SCALE
            )
        self.count = count

    @property
    def by_entry(self) -> memoryview:
        """The weights, indexed by entry."""
        return memoryview(self.block).cast("i")[: self.count]

    def candidates(self, matches: Spans, splits: Spans, gaps: bytes) -> Spans:
        """Return the candidate words with their weights, in lattice order.

        Args:
            matches: The occurrences of the lexicon's words, each with its entry as its value.
            splits: Spans that must not be words. They are left out, unless they cannot be cut.
            gaps: FREE, CUT or GLUED for each gap.
        """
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
        # Add each character or unit as an unknown word. If it is known, the higher weight stays.
        start: cy.int = 0
        for end in range(1, size + 1):
            if gap[end] != GLUED:
                words.add(start, end, self.weight[0])
                start = end
        return words.in_lattice_order()


def certain_cuts(words: Spans, gaps: bytes) -> bytes:
    """Flag the gaps at which every path cuts: those that are not GLUED, and inside no word."""
    gap, cuts = address_of(gaps, words.max_end + 1), zeroed_bytes(len(gaps))
    cut = address_of(cuts, 0)
    for index in range(len(gaps)):
        cut[index] = gap[index] != GLUED
    for word in words.items[: words.count]:
        memset(cut + word.start + 1, False, word.end - word.start - 1)
    return cuts


def competing_words(words: Spans, cuts: bytes) -> Spans:
    """Return the words without those that are the only candidate between two certain cuts.

    `words` are in lattice order, so a word is followed by any shorter ones that end with it.
    """
    cut = address_of(cuts, words.max_end + 1)
    kept: Spans = Spans.__new__(Spans)
    for index in range(words.count):
        word = words.items[index]
        has_inner: cy.bint = index + 1 < words.count and words.items[index + 1].end == word.end
        if has_inner or not (cut[word.start] and cut[word.end]):
            kept.add(word.start, word.end, word.value)
    return kept


@cy.cfunc
def _is_glued(gaps: cy.p_uchar, start: cy.int, end: cy.int) -> cy.bint:
    """Say whether all the gaps inside a span are GLUED, which holds for one character too."""
    for gap in range(start + 1, end):  # noqa: SIM110
        if gaps[gap] != GLUED:
            return False
    return True
