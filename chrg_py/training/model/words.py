"""Trains the weights of whole words, which chrg_py/kernel/word_weights.py describes.

The model is a semi-Markov conditional random field over the lattice of uncertain gaps: a path's
score is the sum of its cuts' log-odds and its words' weights. The log-odds are those that gap
networks gave to text that they had not been trained on, so the word weights learn to correct the
mistakes that such a network really makes.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.spans import Spans
from chrg_py.kernel.word_weights import WORD_WEIGHT_STEP, word_features
from chrg_py.segmenter.model import features as ft
from chrg_py.training.model.attributes import corpus_attributes, dictionary_attributes
from chrg_py.training.model.layers import DenseWeights
from chrg_py.training.model.marginals import TrainingLattice
from chrg_py.training.model.ngrams import Ngrams
from chrg_py.training.model.numerics import Doubles, Floats, Indices, Mask, to_bytes

# A candidate word passes over fewer uncertain gaps than this, as it does in the kernel.
_REACH = 8
# A weight, in nats, so large that it decides the path alone.
_DECISIVE = 30.0
# These are tuned. Each step is one of Adam on the whole lattice.
_STEPS = 80
_RATE, _ODDS_FACTOR_RATE = 0.05, 0.03
_MIN_ODDS_FACTOR = 0.25


class WordRegularisation(NamedTuple):
    """How far the word weights are kept from overruling the gap network.

    Attributes:
        shared, own: The L2 penalties on the weights of attributes, and on those of single values.
        margin: By how many nats a crossing word is to lose. That is a word which has a true cut
            inside it, and starts or ends inside a true word.
    """

    shared: float = 10
    own: float = 10
    margin: float = 0


class _WeightTable:
    """A weight for each class of word and each value of one feature.

    The weight is a linear function of the value's attributes, plus one of its own if `own` is true.

    Args:
        indices: For each word of the lattice, its class * the number of values + its value.
    """

    def __init__(self, classes: int, attributes: Floats, indices: Indices, own: bool) -> None:
        self._attributes, self._indices = attributes, indices
        self._shared = DenseWeights(np.zeros((classes, attributes.shape[1])), _RATE)
        self._own = DenseWeights(np.zeros((classes, len(attributes))), _RATE if own else 0.0)

    def values(self) -> Floats:
        """Return the table, by class and value."""
        values: Floats = self._shared.values @ self._attributes.T + self._own.values
        return values

    def by_word(self) -> Floats:
        """Return the weight that the table gives each word of the lattice."""
        return self.values().take(self._indices)

    def learn(self, errors: Doubles, penalties: WordRegularisation, rate_factor: float) -> None:
        """Take one step, given the gradient of each word's weight."""
        shape = self._own.values.shape
        totals = np.bincount(self._indices, errors, shape[0] * shape[1])
        sums = totals.astype(np.float32).reshape(shape)
        shared = sums @ self._attributes + penalties.shared * self._shared.values
        self._shared.learn(shared, rate_factor)
        self._own.learn(sums + penalties.own * self._own.values, rate_factor)


def learn_word_weights(
    ngrams: Ngrams,
    characters: Floats,
    odds: Floats,
    uncertain: Mask,
    cuts: Mask,
    regularisation: WordRegularisation,
) -> dict[str, NDArray[Any]]:
    """Return the word weights, under their names in a model file.

    Args:
        characters: The attributes of each character id.
        odds, uncertain, cuts: For each gap of the training set, its held-out log-odds, whether the
            lattice is to leave it undecided, and whether it is truly a cut.
    """
    lattice = _lattice(uncertain, cuts)
    starts, ends = lattice.starts, lattice.ends
    tables = _tables(ngrams, characters, Spans(zip(starts.tolist(), ends.tolist(), strict=True)))
    # A factor on the log-odds is learnt too, and is regularised towards 1.
    odds_factor = DenseWeights(np.ones(1), _ODDS_FACTOR_RATE)
    if uncertain.any():
        end_odds = odds[ends] * uncertain[ends]
        # The target is the true path, or the paths nearest to it if the lattice lacks it.
        targets = lattice.marginals(np.where(cuts[ends], _DECISIVE, -_DECISIVE))
        cuts_so_far = cuts.cumsum()
        crossing = (cuts_so_far[ends - 1] > cuts_so_far[starts]) & ~(cuts[starts] & cuts[ends])
        for step in range(_STEPS):
            weights = odds_factor.values * end_odds + regularisation.margin * crossing
            weights += sum(table.by_word() for table in tables)
            errors = lattice.marginals(weights) - targets
            rate_factor = 1 - step / _STEPS
            penalty = regularisation.shared * (odds_factor.values - 1)
            odds_factor.learn(errors @ end_odds + penalty, rate_factor)
            for table in tables:
                table.learn(errors, regularisation, rate_factor)
    # The kernel has no factor on the log-odds, so the word weights are divided by it instead.
    divisor = WORD_WEIGHT_STEP * max(odds_factor.values[0], _MIN_ODDS_FACTOR)
    by_dictionary, by_corpus, by_first, by_last = (to_bytes(t.values() / divisor) for t in tables)
    return {
        "word_listings": by_dictionary,
        "word_usages": by_corpus,
        "word_edges": np.stack([by_first, by_last]),
    }


def _lattice(uncertain: Mask, cuts: Mask) -> TrainingLattice:
    """Return the lattice, in which each stretch without an uncertain gap is a single word."""
    certain_cuts = cuts & ~uncertain
    nodes = np.flatnonzero(cuts | uncertain)
    near_uncertain = np.convolve(uncertain[nodes], [1, 1, 1], "full")[1:-1] > 0
    certain_cuts[nodes[1:-1][~near_uncertain[1:-1]]] = False
    return TrainingLattice(certain_cuts, uncertain, _REACH)


def _tables(ngrams: Ngrams, characters: Floats, words: Spans) -> list[_WeightTable]:
    """Return tables by dictionary feature, corpus feature, first character and last character."""
    features = np.array(word_features(ngrams.kernel_matrix, words), np.int64)
    lengths, in_dictionary, in_corpus, firsts, lasts = features.reshape(-1, 5).T
    dictionary = dictionary_attributes()
    # An attribute that is always 1 gives each length a bias.
    corpus = np.pad(corpus_attributes(ngrams.list_count), ((0, 0), (0, 1)), constant_values=1)
    by_dictionary = (lengths - 1) * len(dictionary) + in_dictionary
    by_corpus = (lengths - 1) * len(corpus) + in_corpus
    return [
        _WeightTable(ft.LENGTH_CLASSES, dictionary, by_dictionary, own=False),
        _WeightTable(ft.LENGTH_CLASSES, corpus, by_corpus, own=True),
        _WeightTable(ft.EDGE_CLASSES, characters, firsts, own=True),
        _WeightTable(ft.EDGE_CLASSES, characters, lasts, own=True),
    ]
