"""Learns one standard of segmentation: the scores of gaps first, and then the weights of words."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.support.text.folding import encode
from chrg_py.training.model.attributes import letter_attributes
from chrg_py.training.model.gaps import GapNetwork, Plan, sigmoid
from chrg_py.training.model.material import FOLDS, Material
from chrg_py.training.model.network import Floats, Indices
from chrg_py.training.model.ngrams import Ngrams, choose_alphabet
from chrg_py.training.model.words import learn_words

_DOUBT = 1.5
_LEARNING_DOUBT = 4.5
# Each trial holds out two folds. There are trials until this many gaps have been held out.
_ENOUGH_HELD_OUT = 300_000


class StandardLearner:
    """Learns to cut as the material is cut.

    Attributes:
        steps: How often `learn` will call `advance`.
    """

    def __init__(self, material: Material, lexicon: Lexicon | None, plan: Plan) -> None:
        self._material, self._lexicon, self._plan = material, lexicon, plan
        free = material.free
        self._trials: list[tuple[Indices, Indices]] = []
        for trial in range(FOLDS // 2):
            held = material.folds[free] % (FOLDS // 2) == trial
            wanted = sum(len(gaps) for _, gaps in self._trials) < _ENOUGH_HELD_OUT
            if wanted and held.any() and not held.all():
                self._trials.append((free[~held], free[held]))
        self.steps = sum(plan.steps(len(gaps)) for gaps, _ in [*self._trials, (free, free)])

    def learn(self, advance: Callable[[], None]) -> dict[str, NDArray[Any]]:
        """Return the arrays of the standard."""
        material = self._material
        alphabet = choose_alphabet(material, self._lexicon)
        letters = letter_attributes(alphabet, self._lexicon)
        ngrams = Ngrams(material, alphabet, self._lexicon)
        random = np.random.default_rng(0)

        def trained(gaps: Indices) -> GapNetwork:
            network = GapNetwork(ngrams, letters, self._plan, random)
            network.learn(gaps, material.cuts, advance)
            return network

        odds = np.zeros(len(material.cuts), np.float32)
        held_out = np.zeros(len(odds), bool)
        for learnt, tested in self._trials:
            odds[tested], held_out[tested] = trained(learnt).odds(tested), True
        scale = _calibration(odds[held_out], material.cuts[held_out])
        odds *= scale
        doubtful = held_out & (np.abs(odds) < _LEARNING_DOUBT)
        return {
            "alphabet": alphabet,
            **trained(material.free).arrays(scale, _DOUBT),
            **learn_words(ngrams, letters, odds, doubtful, material.cuts),
        }


def _calibration(odds: Floats, cuts: NDArray[np.bool_]) -> float:
    """Return the factor that makes held-out odds as sure as they are right."""
    signed = np.where(cuts, odds, -odds)
    scales = np.linspace(0.4, 1.3, 46, dtype=np.float32)
    # The second term settles the matter when little or nothing was held out.
    losses = [-np.log(sigmoid(signed * scale)).sum() + 20 * (scale - 1) ** 2 for scale in scales]
    return float(scales[np.argmin(losses)])


def vocabulary_arrays(materials: list[Material]) -> dict[str, NDArray[Any]]:
    """Return the folded words of the corpus with their counts."""
    counts: Counter[str] = Counter()
    for material in materials:
        trusted, text = material.trusted[material.starts], material.batch.folded()
        spans = zip(material.starts[trusted].tolist(), material.ends[trusted].tolist(), strict=True)
        counts |= Counter(text[start:end] for start, end in spans)
    words = sorted(counts)
    return {
        "characters": np.asarray(encode("".join(words))),
        "lengths": np.array([len(word) for word in words], np.uint32),
        "counts": np.array([counts[word] for word in words], np.uint32),
    }
