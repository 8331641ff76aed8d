"""Trains one segmentation standard of a model: its gap network and its word weights.

A network is too sure of the text that it was trained on. So training has three stages:

1. Cross-validation. Each of up to five networks is trained without two of the ten folds, and then
   scores those two.
2. These held-out log-odds give the factor that calibrates a network, and train the word weights.
3. The network that is stored is trained on all the folds.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.text.folding import encode, fold
from chrg_py.training.model.gaps import GapHyperparameters, TrainableGapNetwork
from chrg_py.training.model.minibatches import Schedule
from chrg_py.training.model.ngrams import Ngrams
from chrg_py.training.model.numerics import Floats, Mask, sigmoid
from chrg_py.training.model.training_set import FOLDS, Example, TrainingSet
from chrg_py.training.model.words import learn_word_weights

# A gap is uncertain if its log-odds are nearer to 0 than a threshold. The model stores the first
# of these, and the word weights are trained with the second. Both are in nats, and tuned.
_THRESHOLD = 1.5
_TRAINING_THRESHOLD = 4.5
# Calibration tries these factors, 0.02 apart. The penalty on (factor - 1) squared decides when
# little or nothing was held out.
_CALIBRATIONS = np.linspace(0.4, 1.3, 46, dtype=np.float32)
_CALIBRATION_PENALTY = 20


class StandardTrainer:
    """Trains a gap network and word weights to cut as a training set is cut.

    Attributes:
        steps: How often `learn` will call `advance`.
    """

    def __init__(self, data: TrainingSet, settings: GapHyperparameters) -> None:
        self._data, self._settings = data, settings
        # For each round of cross-validation, its schedule and the gaps that it holds out.
        self._rounds: list[tuple[Schedule, Mask]] = []
        scorable = data.free & data.gold if data.pseudo_count else data.free
        for first_fold in range(FOLDS // 2):
            folds = first_fold, first_fold + FOLDS // 2
            held_out = scorable & np.isin(data.folds, folds)
            needs_more = sum(gaps.sum() for _, gaps in self._rounds) < settings.held_out_gaps
            if needs_more and 0 < held_out.sum() < scorable.sum():
                self._rounds.append((settings.schedule(data, folds), held_out))
        self._final = settings.schedule(data)
        self.steps = self._final.steps + sum(schedule.steps for schedule, _ in self._rounds)

    def learn(
        self, ngrams: Ngrams, characters: Floats, advance: Callable[[], None]
    ) -> dict[str, NDArray[Any]]:
        """Return the arrays of the standard, given the attributes of each character id."""
        data, random = self._data, np.random.default_rng(0)

        def trained(schedule: Schedule) -> TrainableGapNetwork:
            network = TrainableGapNetwork(ngrams, characters, self._settings, random)
            network.learn(data, schedule, advance)
            return network

        odds = np.zeros(len(data.cuts), np.float32)
        scored = np.zeros(len(odds), bool)
        for schedule, held_out in self._rounds:
            odds[held_out] = trained(schedule).odds(data.pseudo_count)[held_out]
            scored |= held_out
        calibration = _calibration(odds[scored], data.cuts[scored])
        odds *= calibration
        uncertain = scored & (np.abs(odds) < _TRAINING_THRESHOLD)
        regularisation = self._settings.word_regularisation
        return {
            **trained(self._final).arrays(calibration, _THRESHOLD),
            **learn_word_weights(ngrams, characters, odds, uncertain, data.cuts, regularisation),
        }


def _calibration(odds: Floats, cuts: Mask) -> float:
    """Return the factor on held-out log-odds that minimises their loss (temperature scaling)."""
    signed = np.where(cuts, odds, -odds)
    losses = [
        -np.log(sigmoid(signed * factor)).sum() + _CALIBRATION_PENALTY * (factor - 1) ** 2
        for factor in _CALIBRATIONS
    ]
    return float(_CALIBRATIONS[np.argmin(losses)])


def vocabulary_arrays(*corpora: Iterable[Example]) -> dict[str, NDArray[Any]]:
    """Return the folded words of some corpora, each with its highest count in any one of them."""
    counts: Counter[str] = Counter()
    for corpus in corpora:
        folded: Counter[str] = Counter()
        for word, count in Counter(word for words, _ in corpus for word in words).items():
            folded[fold(word)] += count
        counts |= folded
    words = sorted(counts)
    return {
        "characters": np.asarray(encode("".join(words))),
        "lengths": np.array([len(word) for word in words], np.uint32),
        "counts": np.array([counts[word] for word in words], np.uint32),
    }
