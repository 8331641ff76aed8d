"""Describes letters, listings and usages by numbers, so that rare ones learn from their like."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.feature_matrix import Alphabet, FeatureMatrix
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import symbols as sy
from chrg_py.text import Batch
from chrg_py.text.folding import decode
from chrg_py.text.kinds import KIND_COUNT
from chrg_py.training.model.material import kinds_of
from chrg_py.training.model.network import Floats


def listing_attributes() -> Floats:
    """Return a row for each listing: that it is listed, how often, and under which tag."""
    groups, bands = np.divmod(np.arange(sy.LISTINGS - 1), sy.BANDS)
    steps = [np.clip((bands - low) / 3, 0, 1) for low in range(0, sy.BANDS - 1, 3)]
    rows = np.column_stack([np.ones(len(bands)), *steps, np.eye(len(sy.TAG_GROUPS))[groups, 1:]])
    return np.vstack([np.zeros(rows.shape[1]), rows]).astype(np.float32)


def usage_attributes(sources: int) -> Floats:
    """Return a row for each usage: how often and how surely it was a word, and its word list."""
    counts, shares = np.divmod(np.arange(sy.USAGES - sy.FIRST_WORD_USAGE), 4)
    steps = np.tri(4)
    words = np.column_stack([steps[counts], np.eye(4)[shares]])
    rows = np.zeros((sy.USAGES, sy.FIRST_WORD_USAGE - 1 + words.shape[1]), np.float32)
    rows[: sy.FIRST_WORD_USAGE, : sy.FIRST_WORD_USAGE - 1] = np.eye(sy.FIRST_WORD_USAGE)[:, 1:]
    rows[sy.FIRST_WORD_USAGE :, sy.FIRST_WORD_USAGE - 1 :] = words
    lists = np.eye(sources + 1)[:, 1:]
    lists = np.hstack([lists, lists.sum(axis=1, keepdims=True)[:, :sources]])
    both = np.hstack([np.tile(rows, (sources + 1, 1)), lists.repeat(sy.USAGES, axis=0)])
    return both.astype(np.float32)


def letter_attributes(alphabet: NDArray[np.uint32], lexicon: Lexicon | None) -> Floats:
    """Return a row for each letter: its kind, and the part that it plays in the dictionary."""
    characters = Batch([decode(alphabet.data)])
    kinds = np.eye(KIND_COUNT)[np.concatenate([np.arange(KIND_COUNT), kinds_of(characters)])]
    if lexicon is None:
        return np.asarray(kinds, np.float32)
    singles = Spans((place, place + 1) for place in range(len(alphabet)))
    entries = [0] * KIND_COUNT + lexicon.index.entries(characters, singles)
    as_word = listing_attributes()[np.asarray(sy.listings_of(lexicon).by_entry)[entries]]
    roles = _roles(alphabet, lexicon, np.asarray(lexicon.frequencies)[entries])
    return np.column_stack([kinds, as_word, roles]).astype(np.float32)


def _roles(alphabet: NDArray[np.uint32], lexicon: Lexicon, alone: Floats) -> NDArray[np.float64]:
    """Measure how often each letter begins and ends words of each sort."""
    matrix = FeatureMatrix(Batch([decode(lexicon.characters)]), Alphabet(alphabet), None)
    letters = np.asarray(matrix.cells)[sy.LETTERS, sy.MARGIN : -sy.MARGIN]
    sizes = np.asarray(lexicon.lengths)
    entries = np.arange(len(sizes)).repeat(sizes)
    lengths = sizes[entries]
    places = np.arange(len(letters)) - (sizes.cumsum() - sizes)[entries]
    groups = ((np.asarray(sy.listings_of(lexicon).by_entry) - 1) // sy.BANDS)[entries]
    within = lengths > 1
    first, last = within & (places == 0), within & (places == lengths - 1)

    def tagged(*tags: str) -> NDArray[np.bool_]:
        return within & np.isin(groups, [sy.GROUP_OF_TAG[tag] for tag in tags])

    def count(chosen: NDArray[np.bool_], weights: Floats | None = None) -> NDArray[Any]:
        picked = None if weights is None else weights[chosen]
        return np.bincount(letters[chosen], picked, KIND_COUNT + len(alphabet))

    person = tagged("nr") & (lengths <= 3)
    roles = [
        first & (lengths == 2),
        last & (lengths == 2),
        first & (lengths == 3) & ~person,
        last & (lengths == 3) & ~person,
        person & first & (lengths == 3),
        person & ~first,
        tagged("nrt") | tagged("nr", "ns") & (lengths > 3),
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
    types = count(within)
    shares = [np.sqrt(count(role) / (types + 5)) * 2 for role in roles]
    frequencies = np.asarray(lexicon.frequencies)[entries]
    tokens = count(within, frequencies) + alone
    uses = [
        np.sqrt(part / (tokens + 20))
        for part in (alone, count(first, frequencies), count(last, frequencies))
    ]
    measures = np.column_stack([*shares, *uses, np.log1p(types) / 6, np.log1p(tokens) / 10])
    measures[:KIND_COUNT] = 0
    return measures
