"""Learns the tagger."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.errors import InputError
from chrg_py.lexicon import Lexicon
from chrg_py.lexicon.table import Keys, KeyTable
from chrg_py.model.symbols import Indices
from chrg_py.model.tagging import FEATURES, WORD, Features
from chrg_py.training.material import Material
from chrg_py.training.network import Head, Sparse, schedule, survivors, to_bytes, unit_steps

_MOST_TAGS = 1000
_WIDTH = 32
_SIZE = 256
_EPOCHS = 10
_MOST_STEPS = 20_000
_RATE, _HEAD_RATE, _INERTIA = 0.5, 0.003, 0.3
_FEATURE_DROPOUT, _HIDDEN_DROPOUT = 0.2, 0.1
_RARITY = 0.7
_PAIR_LEAST = 3
_OF_THE_WORD = np.array([(WORD, 0) in feature for feature in FEATURES])


class TagLearner:
    """Learns the tags of those words of the material that have one.

    Attributes:
        tags: The tag set. If it is empty there is nothing to learn.
        steps: How often `learn` will call `advance`.
    """

    def __init__(self, material: Material, lexicon: Lexicon | None) -> None:
        self._material, self._lexicon = material, lexicon
        given = [tag for words, tags in material.examples for tag in tags or [None] * len(words)]
        self.tags = sorted({tag for tag in given if tag})
        if len(self.tags) > _MOST_TAGS:
            raise InputError(
                f"The corpus has {len(self.tags):,} different tags, and a model can have "
                f"{_MOST_TAGS:,}. Check that each word is written as word/TAG."
            )
        numbers: dict[str | None, int] = {tag: number for number, tag in enumerate(self.tags)}
        self._answers = np.array([numbers.get(tag, -1) for tag in given])
        self._tagged = np.flatnonzero(self._answers >= 0)
        steps = min(max(200, len(self._tagged) * _EPOCHS // _SIZE), _MOST_STEPS)
        self.steps = max(steps, 2 * len(self._tagged) // _SIZE) if self.tags else 0

    def learn(self, advance: Callable[[], None]) -> dict[str, NDArray[Any]]:
        """Return the arrays of the tagger."""
        keys, rows, counts = self._number_features()
        random = np.random.default_rng(0)
        inputs = Sparse(len(keys) + 1, _WIDTH, _RATE, _INERTIA)
        head = Head(_WIDTH, len(self.tags), _HEAD_RATE, random)
        for chosen, pace in schedule(self._tagged, self.steps, _SIZE, random):
            seen = rows.take(chosen, axis=0).T.astype(np.int64)
            # Rare words are often hidden, which teaches the tagger to guess at unknown ones.
            hidden = random.random(len(chosen)) < _RARITY / (_RARITY + counts[chosen])
            seen[_OF_THE_WORD] *= ~hidden
            seen *= random.random(seen.shape, np.float32) >= _FEATURE_DROPOUT
            kept = survivors((len(chosen), _WIDTH), _HIDDEN_DROPOUT, random)
            outputs = head.forward(inputs.sum(seen) / (1 - _FEATURE_DROPOUT), kept)
            errors = np.exp((outputs - outputs.max(axis=1, keepdims=True)).clip(-30, 0))
            errors /= errors.sum(axis=1, keepdims=True)
            errors[np.arange(len(chosen)), self._answers[chosen]] -= 1
            inputs.learn(seen, head.learn(errors, pace), pace)
            advance()

        steps = unit_steps(inputs.values) * 2
        outputs = head.weights.values * steps[:, None]
        unit = np.abs(outputs).max() / 127
        table = KeyTable.build(keys)
        return {
            "inputs": to_bytes(inputs.values / steps),
            "thresholds": np.rint(head.thresholds.values / steps).astype(np.int16),
            "outputs": to_bytes(outputs / unit),
            "biases": np.rint(head.biases.values / unit).astype(np.int32),
            "keys": table.keys,
            "multipliers": table.multipliers,
            "slots": table.slots,
        }

    def _number_features(self) -> tuple[Keys, NDArray[np.int32], Indices]:
        """Return the features kept, their numbers for each word, and how common each word is."""
        material = self._material
        found = Features(self._lexicon).keys(material.batch, material.starts, material.ends)
        kept = []
        for (first, second), keys in zip(FEATURES, found, strict=True):
            distinct, counts = np.unique(keys[self._tagged], return_counts=True)
            least = _PAIR_LEAST if second[0] == WORD else 1 if first == (WORD, 0) else 2
            kept.append(distinct[counts >= least])
        all_kept = np.unique(np.concatenate(kept))
        table = KeyTable.build(all_kept)
        rows = np.column_stack([table.find(keys) for keys in found])
        words = rows[:, _OF_THE_WORD.argmax()]
        return all_kept, rows, np.bincount(words, self._answers >= 0)[words].astype(np.int64)
