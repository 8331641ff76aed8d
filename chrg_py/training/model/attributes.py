"""Attribute vectors for character ids, dictionary features and corpus features.

An *attribute* is a fixed number that describes such a value: whether a character is punctuation,
say, or how often it starts a person's name. In training, the embedding of a value is a linear
function of its attributes, so that a rare value learns from similar ones. A model file holds only
the resulting embeddings. Each function here returns a matrix with a row for each value.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.feature_matrix import Alphabet, FeatureMatrix
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import features as ft
from chrg_py.text import Batch
from chrg_py.text.folding import decode
from chrg_py.text.kinds import KIND_COUNT
from chrg_py.training.model.numerics import Doubles, Floats
from chrg_py.training.model.training_set import kinds_of

# A frequency is described by several attributes, each of which rises from 0 to 1 over this many
# bands. A linear function of them is then a piecewise linear function of the band.
_BANDS_PER_RAMP = 3
# Added to the divisors of a character's shares, so that a rare character's stay near 0. Tuned.
_TYPE_SMOOTHING, _TOKEN_SMOOTHING = 5, 20


def dictionary_attributes() -> Floats:
    """Describe each dictionary feature: whether the word is there, its frequency, its tag group."""
    groups, bands = np.divmod(np.arange(ft.DICTIONARY_VALUES - 1), ft.FREQUENCY_BANDS)
    ramps = [
        np.clip((bands - low) / _BANDS_PER_RAMP, 0, 1)
        for low in range(0, ft.FREQUENCY_BANDS - 1, _BANDS_PER_RAMP)
    ]
    rows = np.column_stack([np.ones(len(bands)), *ramps, np.eye(len(ft.TAG_GROUPS))[groups, 1:]])
    return np.vstack([np.zeros(rows.shape[1]), rows]).astype(np.float32)


def corpus_attributes(list_count: int) -> Floats:
    """Describe each corpus feature of a model that has this many word lists.

    A value that is no word has an indicator of its own, except for 0. A word has an indicator for
    each count band that it reaches, and one for its share band. A word of a word list also has an
    indicator for that list, and one that all lists share.
    """
    first_word = ft.CORPUS_FIRST_WORD
    counts, shares = np.divmod(np.arange(ft.CORPUS_VALUES - first_word), ft.SHARE_BANDS)
    words = np.column_stack([np.tri(ft.COUNT_BANDS)[counts], np.eye(ft.SHARE_BANDS)[shares]])
    rows = np.zeros((ft.CORPUS_VALUES, first_word - 1 + words.shape[1]), np.float32)
    rows[:first_word, : first_word - 1] = np.eye(first_word)[:, 1:]
    rows[first_word:, first_word - 1 :] = words
    lists = np.eye(list_count + 1)[:, 1:]
    if list_count:
        lists = np.hstack([lists, lists.sum(axis=1, keepdims=True)])
    both = np.hstack([np.tile(rows, (list_count + 1, 1)), lists.repeat(ft.CORPUS_VALUES, axis=0)])
    return both.astype(np.float32)


def character_attributes(alphabet: NDArray[np.uint32], lexicon: Lexicon | None) -> Floats:
    """Describe each character id: its kind, its entry as a word, and its use in longer words."""
    characters = Batch([decode(alphabet.data)])
    kinds = np.eye(KIND_COUNT)[np.concatenate([np.arange(KIND_COUNT), kinds_of(characters)])]
    if lexicon is None:
        return np.asarray(kinds, np.float32)
    singles = Spans((position, position + 1) for position in range(len(alphabet)))
    entries = [0] * KIND_COUNT + lexicon.index.entries(characters, singles)
    as_word = dictionary_attributes()[np.asarray(ft.dictionary_features(lexicon).by_entry)[entries]]
    in_words = _use_in_words(alphabet, lexicon, np.asarray(lexicon.frequencies)[entries])
    return np.column_stack([kinds, as_word, in_words]).astype(np.float32)


def _use_in_words(alphabet: NDArray[np.uint32], lexicon: Lexicon, alone: Floats) -> Doubles:
    """Measure how often each character has each role in the lexicon's words, such as ending a noun.

    Args:
        alone: The frequency of each character as a word by itself.
    """
    # These arrays have an item for each character of each word, with the words laid end to end.
    matrix = FeatureMatrix(Batch([decode(lexicon.characters)]), Alphabet(alphabet), None)
    ids = np.asarray(matrix.values)[ft.CHARACTERS, ft.MARGIN : -ft.MARGIN]
    sizes = np.asarray(lexicon.lengths)
    entries = np.arange(len(sizes)).repeat(sizes)
    lengths = sizes[entries]
    positions = np.arange(len(ids)) - (sizes.cumsum() - sizes)[entries]
    features = np.asarray(ft.dictionary_features(lexicon).by_entry)
    groups = ((features - 1) // ft.FREQUENCY_BANDS)[entries]
    within = lengths > 1
    first, last = within & (positions == 0), within & (positions == lengths - 1)

    def tagged(*tags: str) -> NDArray[np.bool_]:
        return within & np.isin(groups, [ft.GROUP_OF_TAG[tag] for tag in tags])

    def count(chosen: NDArray[np.bool_], weights: Floats | None = None) -> NDArray[Any]:
        picked = None if weights is None else weights[chosen]
        return np.bincount(ids[chosen], picked, KIND_COUNT + len(alphabet))

    person = tagged("nr") & (lengths <= 3)
    roles = [
        first & (lengths == 2),
        last & (lengths == 2),
        first & (lengths == 3) & ~person,
        last & (lengths == 3) & ~person,
        person & first & (lengths == 3),  # a surname
        person & ~first,  # a given name
        tagged("nrt") | tagged("nr", "ns") & (lengths > 3),  # mostly a transliteration
        tagged("ns") & last,
        tagged("ns") & ~last,
        tagged("n") & last,
        tagged("n") & first,
        tagged("v", "vn") & first,
        tagged("v", "vn") & last,
        tagged("a", "z", "d"),
        tagged("m", "t"),
        tagged("i"),
    ]
    # Types count each word once, and tokens count it by its frequency. The roots, logarithms and
    # factors only bring each attribute to a size of about 1.
    types = count(within)
    type_shares = [np.sqrt(count(role) / (types + _TYPE_SMOOTHING)) * 2 for role in roles]
    frequencies = np.asarray(lexicon.frequencies)[entries]
    tokens = count(within, frequencies) + alone
    token_shares = [
        np.sqrt(part / (tokens + _TOKEN_SMOOTHING))
        for part in (alone, count(first, frequencies), count(last, frequencies))
    ]
    measures = np.column_stack(
        [*type_shares, *token_shares, np.log1p(types) / 6, np.log1p(tokens) / 10]
    )
    measures[:KIND_COUNT] = 0
    return measures
