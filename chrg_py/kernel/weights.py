# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Weighs the spans that a model's lattice offers as words."""

from collections.abc import Mapping

import cython as cy
from cython.cimports.chrg_py.kernel.memory import blank, contents, count_of, pinned
from cython.cimports.chrg_py.kernel.records import Span, Traits
from cython.cimports.chrg_py.kernel.sheet import Sheet
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.symbols import (
    COMMON_USAGE,
    EDGE_CLASSES,
    FIRST_WORD_USAGE,
    LENGTHS,
    LISTINGS,
    MARGIN,
    as_seen,
)
from cython.cimports.chrg_py.kernel.weighing import in_units

WORD_UNIT = 1.0 / 32
_word_unit = cy.declare(cy.float, WORD_UNIT)


def describe_words(sheet: Sheet, words: Spans) -> memoryview:
    """Return the `Traits` of the words, end to end."""
    words.must_fit(sheet.batch.size)
    block = blank(words.count * cy.sizeof(Traits))
    traits = cy.cast(cy.pointer[Traits], contents(block, 0))
    for place in range(words.count):
        traits[place] = _traits(sheet, words.items[place])
    return memoryview(block).cast("i")


@cy.cfunc
def _traits(sheet: Sheet, word: Span) -> Traits:
    text = sheet.cell + MARGIN
    length = min(word.end - word.start, LENGTHS)
    listing: cy.int = 0
    usage: cy.int = 0
    if 1 < length < LENGTHS:
        place = (length - 1) * sheet.width + word.start
        listing, usage = text[place], sheet.usage[MARGIN + place]
    # The classes: one character, unknown words of two, of three and of more, and known words.
    is_known: cy.bint = listing > 0 or usage >= FIRST_WORD_USAGE
    edge = EDGE_CLASSES - 1 if is_known else min(length - 1, EDGE_CLASSES - 2)
    if length == LENGTHS and sheet.listings is not None:
        entry = sheet.listings.index.entry_at(sheet.batch, word.start, word.end)
        listing = sheet.listings.listing[entry]
    letters = edge * sheet.letter_count
    return Traits(length, listing, usage, letters + text[word.start], letters + text[word.end - 1])


@cy.final
@cy.cclass
class WordWeights:
    """What one standard of a model adds for a word to the odds of the gap at its end."""

    listings: cy.p_schar
    usages: cy.p_schar
    edges: cy.p_schar
    letter_count: cy.int
    usage_count: cy.int
    closed: cy.bint
    pins: list

    def __init__(self, arrays: Mapping[str, memoryview], letter_count: int, closed: bool) -> None:
        self.closed, self.pins = closed, []
        edge_count = 2 * EDGE_CLASSES * letter_count
        self.listings = cy.cast(
            cy.p_schar, pinned(arrays["word_listings"], LENGTHS * LISTINGS, self.pins)
        )
        self.usage_count = count_of(arrays["word_usages"], LENGTHS)
        if self.usage_count <= COMMON_USAGE:
            raise ValueError("these weights have too few usages")
        self.usages = cy.cast(
            cy.p_schar, pinned(arrays["word_usages"], LENGTHS * self.usage_count, self.pins)
        )
        self.edges = cy.cast(cy.p_schar, pinned(arrays["word_edges"], edge_count, self.pins))
        self.letter_count = letter_count

    def weigh(self, sheet: Sheet, odds: bytes, words: Spans) -> None:
        """Make each word's value its weight in a lattice."""
        if sheet.letter_count != self.letter_count:
            raise ValueError("the sheet has another alphabet")
        words.must_fit(sheet.batch.size)
        gap_odds = cy.cast(cy.p_float, contents(odds, (words.reach + 1) * 4))
        for place in range(words.count):
            word = words.items + place
            traits = _traits(sheet, word[0])
            usage = min(as_seen(traits.listing, traits.usage, self.closed), self.usage_count - 1)
            row = traits.length - 1
            own: cy.int = self.listings[row * LISTINGS + traits.listing]
            own += self.usages[row * self.usage_count + usage] + self.edges[traits.first]
            own += self.edges[EDGE_CLASSES * self.letter_count + traits.last]
            word.value = in_units(gap_odds[word.end] + own * _word_unit)
