"""Learns the weights of words, as a semi-Markov random field over the lattice of doubtful gaps.

It learns from scores that the gap network gave to text that it had not seen, so it learns to mend
the mistakes that the network really makes.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.spans import Spans
from chrg_py.kernel.word_weights import WORD_UNIT, describe_words
from chrg_py.segmenter.model import symbols as sy
from chrg_py.training.model.attributes import listing_attributes, usage_attributes
from chrg_py.training.model.lattice import Lattice
from chrg_py.training.model.network import Dense, Floats, Indices, Mask, to_bytes
from chrg_py.training.model.ngrams import Ngrams

_SPAN = 8  # a word passes over fewer doubtful gaps than this
_ROUNDS = 80


class Restraint(NamedTuple):
    """How far the words' weights are kept from overruling the network.

    Attributes:
        shared, own: The penalties on the weights of attributes, and on those of single values.
        margin: By how many nats a word that crosses a true one is to lose.
    """

    shared: float = 10
    own: float = 10
    margin: float = 0


class _Table:
    """Weights for the values of one trait in several classes of word, tied by their attributes."""

    def __init__(self, classes: int, attributes: Floats, cells: Indices, own: bool) -> None:
        self._attributes, self._cells = attributes, cells
        self._shared = Dense(np.zeros((classes, attributes.shape[1])), 0.05)
        self._own = Dense(np.zeros((classes, len(attributes))), 0.05 * own)

    def values(self) -> Floats:
        values: Floats = self._shared.values @ self._attributes.T + self._own.values
        return values

    def weights(self) -> Floats:
        return self.values().take(self._cells)

    def learn(self, errors: NDArray[np.float64], restraint: Restraint, pace: float) -> None:
        shape = self._own.values.shape
        totals = np.bincount(self._cells, errors, shape[0] * shape[1])
        sums = totals.astype(np.float32).reshape(shape)
        self._shared.learn(sums @ self._attributes + restraint.shared * self._shared.values, pace)
        self._own.learn(sums + restraint.own * self._own.values, pace)


def learn_words(
    ngrams: Ngrams, letters: Floats, odds: Floats, doubtful: Mask, cuts: Mask, restraint: Restraint
) -> dict[str, NDArray[Any]]:
    """Return the weights of words, given the odds of the doubtful gaps and the true cuts."""
    # Of a stretch without doubt the lattice needs only its first and last gap.
    sure = cuts & ~doubtful
    nodes = np.flatnonzero(cuts | doubtful)
    near = np.convolve(doubtful[nodes], [1, 1, 1], "full")[1:-1] > 0
    sure[nodes[1:-1][~near[1:-1]]] = False
    lattice = Lattice(sure, doubtful, _SPAN)
    starts, ends = lattice.starts, lattice.ends
    traits = describe_words(ngrams.seen, Spans(zip(starts.tolist(), ends.tolist(), strict=True)))
    lengths, listed, used, firsts, lasts = np.array(traits, np.int64).reshape(-1, 5).T
    usages = np.pad(usage_attributes(ngrams.sources), ((0, 0), (0, 1)), constant_values=1)
    tables = [
        _Table(sy.LENGTHS, listing_attributes(), (lengths - 1) * sy.LISTINGS + listed, own=False),
        _Table(sy.LENGTHS, usages, (lengths - 1) * len(usages) + used, own=True),
        _Table(sy.EDGE_CLASSES, letters, firsts, own=True),
        _Table(sy.EDGE_CLASSES, letters, lasts, own=True),
    ]
    trust = Dense(np.ones(1), 0.03)
    if doubtful.any():
        gaps = odds[ends] * doubtful[ends]
        # The likeliest path under these weights is the true one, or as near as the lattice allows.
        truth = lattice.marginals(np.where(cuts[ends], 30.0, -30.0))
        passed = cuts.cumsum()
        crossing = (passed[ends - 1] > passed[starts]) & ~(cuts[starts] & cuts[ends])
        for done in range(_ROUNDS):
            weights = trust.values * gaps + restraint.margin * crossing
            weights += sum(table.weights() for table in tables)
            errors = lattice.marginals(weights) - truth
            pace = 1 - done / _ROUNDS
            trust.learn((errors @ gaps + restraint.shared * (trust.values - 1)), pace)
            for table in tables:
                table.learn(errors, restraint, pace)
    # The lattice adds words' weights to the odds as they are, so the words take the odds' scale.
    step = WORD_UNIT * max(trust.values[0], 0.25)
    by_listing, by_usage, by_first, by_last = (to_bytes(table.values() / step) for table in tables)
    return {
        "word_listings": by_listing,
        "word_usages": by_usage,
        "word_edges": np.stack([by_first, by_last]),
    }
