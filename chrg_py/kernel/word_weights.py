# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Gives each candidate word its weight in a model's lattice.

A word's weight is the log-odds of a cut at its end, which come from the gap network, plus four
learnt weights of the word as a whole:

    one for its length and its dictionary feature
    one for its length and its corpus feature
    one for its edge class and its first character
    one for its edge class and its last character

The dictionary feature and the corpus feature say how the dictionary and the training corpus had
the word (see feature_matrix.py). The *edge class* is 0 for a single character; 4 for a word of two
to four that either of them knows; and 1, 2 and 3 for any other word of two, three and more. So 者
can count for more at the end of an unknown word than at the end of a known one.
"""

from collections.abc import Mapping

import cython as cy
from cython.cimports.chrg_py.kernel.feature_matrix import FeatureMatrix
from cython.cimports.chrg_py.kernel.memory import (
    address_of,
    item_count,
    pin_signed_bytes,
    zeroed_bytes,
)
from cython.cimports.chrg_py.kernel.model_constants import (
    CORPUS_FIRST_WORD,
    CORPUS_TYPICAL_WORD,
    DICTIONARY_VALUES,
    EDGE_CLASSES,
    LENGTH_CLASSES,
    MARGIN,
    effective_corpus_feature,
)
from cython.cimports.chrg_py.kernel.model_structs import WordFeatures
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.structs import Span
from cython.cimports.chrg_py.kernel.weight_scale import to_weight

# A stored weight is a signed byte that counts steps of this many nats.
WORD_WEIGHT_STEP = 1.0 / 32
_step = cy.declare(cy.float, WORD_WEIGHT_STEP)


def word_features(matrix: FeatureMatrix, words: Spans) -> memoryview:
    """Return the five numbers of each word's `WordFeatures`, word after word, for training."""
    words.check_within(matrix.batch.size)
    block = zeroed_bytes(words.count * cy.sizeof(WordFeatures))
    features = cy.cast(cy.pointer[WordFeatures], address_of(block, 0))
    for index in range(words.count):
        features[index] = _features_of(matrix, words.items[index])
    return memoryview(block).cast("i")


@cy.cfunc
def _features_of(matrix: FeatureMatrix, word: Span) -> WordFeatures:
    values = matrix.value + MARGIN
    length = min(word.end - word.start, LENGTH_CLASSES)
    in_dictionary: cy.int = 0
    in_corpus: cy.int = 0
    if 1 < length < LENGTH_CLASSES:
        index = (length - 1) * matrix.column_count + word.start
        in_dictionary, in_corpus = values[index], matrix.corpus_feature[MARGIN + index]
    is_known: cy.bint = in_dictionary > 0 or in_corpus >= CORPUS_FIRST_WORD
    edge_class = EDGE_CLASSES - 1 if is_known else min(length - 1, EDGE_CLASSES - 2)
    if length == LENGTH_CLASSES and matrix.dictionary is not None:
        # The matrix has no row of n-grams this long, so the word is looked up.
        entry = matrix.dictionary.index.entry_at(matrix.batch, word.start, word.end)
        in_dictionary = matrix.dictionary.feature[entry]
    base = edge_class * matrix.alphabet_size
    return WordFeatures(
        length, in_dictionary, in_corpus, base + values[word.start], base + values[word.end - 1]
    )


@cy.final
@cy.cclass
class WordWeights:
    """The word weights of one segmentation standard of a model.

    Args:
        arrays: The standard's arrays, by their names in the model file (see docs/models.md). There
            "listings" stands for dictionary features, and "usages" for corpus features.
        closed: Whether the model was trained without a dictionary.
    """

    by_dictionary: cy.p_schar  # indexed by length - 1 and dictionary feature
    by_corpus: cy.p_schar  # indexed by length - 1 and corpus feature
    by_edge: cy.p_schar  # indexed by first or last, edge class and character id
    alphabet_size: cy.int
    corpus_values: cy.int  # how many values the corpus feature has in this model
    closed: cy.bint
    pins: list

    def __init__(self, arrays: Mapping[str, memoryview], alphabet_size: int, closed: bool) -> None:
        self.closed, self.pins = closed, []
        self.by_dictionary = pin_signed_bytes(
            arrays["word_listings"], LENGTH_CLASSES * DICTIONARY_VALUES, self.pins
        )
        self.corpus_values = item_count(arrays["word_usages"], LENGTH_CLASSES)
        if self.corpus_values <= CORPUS_TYPICAL_WORD:
            raise ValueError("these weights have too few corpus features")
        self.by_corpus = pin_signed_bytes(
            arrays["word_usages"], LENGTH_CLASSES * self.corpus_values, self.pins
        )
        self.by_edge = pin_signed_bytes(
            arrays["word_edges"], 2 * EDGE_CLASSES * alphabet_size, self.pins
        )
        self.alphabet_size = alphabet_size

    def weigh(self, matrix: FeatureMatrix, odds: bytes, words: Spans) -> None:
        """Set each word's value to its weight, given a scored matrix and its gaps' log-odds."""
        if matrix.alphabet_size != self.alphabet_size:
            raise ValueError("the feature matrix has another alphabet")
        words.check_within(matrix.batch.size)
        gap_odds = cy.cast(cy.p_float, address_of(odds, (words.max_end + 1) * 4))
        for index in range(words.count):
            word = words.items + index
            features = _features_of(matrix, word[0])
            in_dictionary = features.dictionary_feature
            in_corpus = min(
                effective_corpus_feature(in_dictionary, features.corpus_feature, self.closed),
                self.corpus_values - 1,
            )
            row = features.length - 1
            total: cy.int = self.by_dictionary[row * DICTIONARY_VALUES + in_dictionary]
            total += self.by_corpus[row * self.corpus_values + in_corpus]
            total += self.by_edge[features.first_character]
            total += self.by_edge[EDGE_CLASSES * self.alphabet_size + features.last_character]
            word.value = to_weight(gap_odds[word.end] + total * _step)
