"""Labels raw text for the final networks to learn from, which is knowledge distillation.

The labels are the log-odds of an ensemble of gap networks. For the common standard a language model
improves them: it adds its scores for each word and each pair of neighbours, and all paths are
summed over. Together these are too slow and too large to ship.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from building.default_model.language_model import LanguageModel
from chrg_py.text import CUT, FREE, Batch
from chrg_py.training.model.marginals import TrainingLattice
from chrg_py.training.model.numerics import Floats, Mask
from chrg_py.training.model.training_set import Example

# A function that gives each gap of a batch its log-odds of being a cut.
GapScorer = Callable[[Batch], Floats]

# A gap is rescored if its log-odds are nearer to 0 than this.
_THRESHOLD = 9
# A candidate word passes over fewer such gaps than this.
_REACH = 5
# How much the language model's scores for words and for pairs count beside the networks' log-odds.
_WORD_FACTOR, _PAIR_FACTOR = 0.5, 0.4
# A language model favours paths of few words, so each word gets this many nats.
_WORD_BONUS = 0.5
# Probabilities are kept this far from 0 and 1, so that their log-odds are finite.
_EPSILON = 1e-6


def ensemble(scorers: Sequence[GapScorer]) -> GapScorer:
    """Return the scorer that gives the mean log-odds of several."""
    return lambda batch: np.mean([scorer(batch) for scorer in scorers], axis=0)


def cuts_of(batch: Batch, odds: Floats, above: float = 0) -> Mask:
    """Return a mask of the gaps that must be cut, and the free ones with log-odds `above` this."""
    gaps = np.frombuffer(batch.gaps, np.uint8)
    return np.where(gaps == FREE, odds > above, gaps == CUT)


def rescored(batch: Batch, odds: Floats, model: LanguageModel, is_counted: bool = True) -> Floats:
    """Return better log-odds for a text.

    Args:
        is_counted: Whether the language model has counted this very text, as `odds` cut it.
    """
    certain_cuts, cuts = cuts_of(batch, odds, _THRESHOLD), cuts_of(batch, odds)
    uncertain = cuts_of(batch, odds, -_THRESHOLD) & ~certain_cuts
    lattice = TrainingLattice(certain_cuts, uncertain, _REACH)
    starts, ends, cuts_so_far = lattice.starts, lattice.ends, cuts.cumsum()
    was_word = cuts[starts] & cuts[ends] & (cuts_so_far[ends] - cuts_so_far[starts] == 1)
    word_scores, pair_scores = model.score(batch, lattice, was_word & is_counted)
    weights = odds[ends] * uncertain[ends] + _WORD_FACTOR * word_scores + _WORD_BONUS
    # The probability of a cut is the sum of those of the words that end there.
    by_word = lattice.marginals(weights, _PAIR_FACTOR * pair_scores)
    by_gap = np.bincount(ends, by_word, len(odds)).clip(_EPSILON, 1 - _EPSILON)
    return np.where(uncertain, np.log(by_gap / (1 - by_gap)), odds).astype(np.float32)


def examples_of(batch: Batch, odds: Floats) -> list[Example]:
    """Return the texts of a batch as the log-odds cut them. Whitespace stays, as words."""
    gaps = cuts_of(batch, odds).nonzero()[0]
    first_words, spans = gaps.searchsorted(batch.offsets).tolist(), list(pairwise(gaps.tolist()))
    # The last span before the next text's first word is the separator between the two.
    return [
        Example([batch.text[start:end] for start, end in spans[first : following - 1]])
        for first, following in pairwise(first_words)
    ]
