"""Learns one standard of segmentation: the scores of gaps first, and then the weights of words."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.text.folding import encode, fold
from chrg_py.training.model.gaps import GapNetwork, Plan
from chrg_py.training.model.material import FOLDS, Example, Material
from chrg_py.training.model.network import Floats, Mask, Schedule, sigmoid
from chrg_py.training.model.ngrams import Ngrams
from chrg_py.training.model.words import learn_words

_DOUBT = 1.5
_LEARNING_DOUBT = 4.5


class StandardLearner:
    """Learns to cut as the material is cut.

    Attributes:
        steps: How often `learn` will call `advance`.
    """

    def __init__(self, material: Material, plan: Plan) -> None:
        self._material, self._plan = material, plan
        self._trials: list[tuple[Schedule, Mask]] = []
        judged = material.free & (material.exact if material.taught else True)
        for trial in range(FOLDS // 2):
            folds = trial, trial + FOLDS // 2
            held = judged & np.isin(material.folds, folds)
            wanted = sum(gaps.sum() for _, gaps in self._trials) < plan.held_out
            if wanted and 0 < held.sum() < judged.sum():
                self._trials.append((plan.schedule(material, without=folds), held))
        self._last = plan.schedule(material)
        self.steps = self._last.steps + sum(schedule.steps for schedule, _ in self._trials)

    def learn(
        self, ngrams: Ngrams, letters: Floats, advance: Callable[[], None]
    ) -> dict[str, NDArray[Any]]:
        """Return the arrays of the standard, given the attributes of its letters."""
        material, random = self._material, np.random.default_rng(0)

        def trained(schedule: Schedule) -> GapNetwork:
            network = GapNetwork(ngrams, letters, self._plan, random)
            network.learn(material, schedule, advance)
            return network

        odds = np.zeros(len(material.cuts), np.float32)
        held_out = np.zeros(len(odds), bool)
        for schedule, held in self._trials:
            odds[held] = trained(schedule).odds(material.taught)[held]
            held_out |= held
        scale = _calibration(odds[held_out], material.cuts[held_out])
        odds *= scale
        doubtful = held_out & (np.abs(odds) < _LEARNING_DOUBT)
        return {
            **trained(self._last).arrays(scale, _DOUBT),
            **learn_words(ngrams, letters, odds, doubtful, material.cuts, self._plan.restraint),
        }


def _calibration(odds: Floats, cuts: NDArray[np.bool_]) -> float:
    """Return the factor that makes held-out odds as sure as they are right."""
    signed = np.where(cuts, odds, -odds)
    scales = np.linspace(0.4, 1.3, 46, dtype=np.float32)
    # The second term settles the matter when little or nothing was held out.
    losses = [-np.log(sigmoid(signed * scale)).sum() + 20 * (scale - 1) ** 2 for scale in scales]
    return float(scales[np.argmin(losses)])


def vocabulary_arrays(*corpora: Iterable[Example]) -> dict[str, NDArray[Any]]:
    """Return the folded words of some corpora with their counts."""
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
