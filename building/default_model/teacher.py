"""The teacher, which labels raw text for the model that ships.

It is too slow and too large to ship itself. It adds to the odds of some first networks what a model
of the language says of each word and of each two neighbours, and sums over all paths.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from building.default_model.language import Language
from chrg_py.text import CUT, FREE, Batch
from chrg_py.training.model.lattice import Lattice
from chrg_py.training.model.material import Example
from chrg_py.training.model.network import Floats, Mask

Scoring = Callable[[Batch], Floats]

# The teacher reconsiders every gap whose odds are within this of even.
_DOUBT, _REACH = 9, 5
# How much the language counts beside the networks. It favours few words, so each gets a bonus.
_WORDS, _PAIRS, _BONUS = 0.5, 0.4, 0.5


def mean_of(networks: Sequence[Scoring]) -> Scoring:
    """Return the scoring that gives the mean of the odds of several."""
    return lambda batch: np.mean([network(batch) for network in networks], axis=0)


def cuts_of(batch: Batch, odds: Floats, least: float = 0) -> Mask:
    """Mark the gaps that must be cut, and the free ones whose odds are above `least`."""
    gaps = np.frombuffer(batch.gaps, np.uint8)
    return np.where(gaps == FREE, odds > least, gaps == CUT)


def reconsidered(batch: Batch, odds: Floats, language: Language, is_counted: bool = True) -> Floats:
    """Return better odds for a text, which `is_counted` if the language was learnt from it."""
    doubtful = cuts_of(batch, odds, -_DOUBT) & ~cuts_of(batch, odds, _DOUBT)
    lattice = Lattice(cuts_of(batch, odds, _DOUBT), doubtful, _REACH)
    starts, ends, cuts = lattice.starts, lattice.ends, cuts_of(batch, odds)
    passed = cuts.cumsum()
    counted = cuts[starts] & cuts[ends] & (passed[ends] - passed[starts] == 1) & is_counted
    words, pairs = language.weigh(batch, lattice, counted)
    weights = odds[ends] * doubtful[ends] + _WORDS * words + _BONUS
    shares = np.bincount(ends, lattice.marginals(weights, _PAIRS * pairs), len(odds))
    shares = shares.clip(1e-6, 1 - 1e-6)
    return np.where(doubtful, np.log(shares / (1 - shares)), odds).astype(np.float32)


def examples_of(batch: Batch, odds: Floats) -> list[Example]:
    """Return the texts of a batch as the odds cut them. Whitespace stays, as words of its own."""
    gaps = cuts_of(batch, odds).nonzero()[0]
    firsts, words = gaps.searchsorted(batch.offsets).tolist(), list(pairwise(gaps.tolist()))
    return [
        Example([batch.text[start:end] for start, end in words[first : after - 1]])
        for first, after in pairwise(firsts)
    ]
