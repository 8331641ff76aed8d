# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Weighs the spans that a model's lattice offers as words."""

from collections.abc import Mapping

import cython as cy
from cython.cimports.chrg_py.kernel.feature_matrix import FeatureMatrix
from cython.cimports.chrg_py.kernel.memory import address_of, item_count, pin_buffer, zeroed_bytes
from cython.cimports.chrg_py.kernel.model_constants import (
    COMMON_USAGE,
    EDGE_CLASSES,
    FIRST_WORD_USAGE,
    LENGTHS,
    LISTINGS,
    MARGIN,
    as_seen,
)
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.structs import Span, Traits
from cython.cimports.chrg_py.kernel.weight_scale import to_weight

WORD_UNIT = 1.0 / 32
_word_unit = cy.declare(cy.float, WORD_UNIT)


def describe_words(matrix: FeatureMatrix, words: Spans) -> memoryview:
    """Return the `Traits` of the words, end to end."""
    words.check_within(matrix.batch.size)
    block = zeroed_bytes(words.count * cy.sizeof(Traits))
    traits = cy.cast(cy.pointer[Traits], address_of(block, 0))
    for place in range(words.count):
        traits[place] = _traits(matrix, words.items[place])
    return memoryview(block).cast("i")


@cy.cfunc
def _traits(matrix: FeatureMatrix, word: Span) -> Traits:
    text = matrix.cell + MARGIN
    length = min(word.end - word.start, LENGTHS)
    listing: cy.int = 0
    usage: cy.int = 0
    if 1 < length < LENGTHS:
        place = (length - 1) * matrix.width + word.start
        listing, usage = text[place], matrix.usage[MARGIN + place]
    # The classes: one character, unknown words of two, of three and of more, and known words.
    is_known: cy.bint = listing > 0 or usage >= FIRST_WORD_USAGE
    edge = EDGE_CLASSES - 1 if is_known else min(length - 1, EDGE_CLASSES - 2)
    if length == LENGTHS and matrix.listings is not None:
        entry = matrix.listings.index.entry_at(matrix.batch, word.start, word.end)
        listing = matrix.listings.listing[entry]
    letters = edge * matrix.letter_count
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
            cy.p_schar, pin_buffer(arrays["word_listings"], LENGTHS * LISTINGS, self.pins)
        )
        self.usage_count = item_count(arrays["word_usages"], LENGTHS)
        if self.usage_count <= COMMON_USAGE:
            raise ValueError("these weights have too few usages")
        self.usages = cy.cast(
            cy.p_schar, pin_buffer(arrays["word_usages"], LENGTHS * self.usage_count, self.pins)
        )
        self.edges = cy.cast(cy.p_schar, pin_buffer(arrays["word_edges"], edge_count, self.pins))
        self.letter_count = letter_count

    def weigh(self, matrix: FeatureMatrix, odds: bytes, words: Spans) -> None:
        """Make each word's value its weight in a lattice."""
        if matrix.letter_count != self.letter_count:
            raise ValueError("the feature matrix has another alphabet")
        words.check_within(matrix.batch.size)
        gap_odds = cy.cast(cy.p_float, address_of(odds, (words.max_end + 1) * 4))
        for place in range(words.count):
            word = words.items + place
            traits = _traits(matrix, word[0])
            usage = min(as_seen(traits.listing, traits.usage, self.closed), self.usage_count - 1)
            row = traits.length - 1
            own: cy.int = self.listings[row * LISTINGS + traits.listing]
            own += self.usages[row * self.usage_count + usage] + self.edges[traits.first]
            own += self.edges[EDGE_CLASSES * self.letter_count + traits.last]
            word.value = to_weight(gap_odds[word.end] + own * _word_unit)
