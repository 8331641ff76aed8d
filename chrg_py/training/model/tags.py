"""Learns the tagger."""

from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.errors import InputError
from chrg_py.kernel.keys import KeyTable
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.tagger import Features
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model.symbols import FEATURES, WORD, listings_of
from chrg_py.training.model.material import Material
from chrg_py.training.model.network import (
    Dense,
    Head,
    Sparse,
    schedule,
    survivors,
    to_bytes,
    unit_steps,
)
from chrg_py.training.model.tables import Keys, build_table

_MOST_TAGS = 1000
_SIZE = 256
_INERTIA = 0.3
_TINY_CORPUS, _LARGE_CORPUS = 5000, 400_000  # words
_OF_THE_WORD = np.array([(WORD, 0) in feature for feature in FEATURES])


@dataclass(frozen=True)
class _Plan:
    """How a tagger is trained. A word seen `rarity` times is hidden half the time."""

    width: int = 32
    epochs: int = 12
    rate: float = 0.1
    head_rate: float = 0.003
    feature_dropout: float = 0.4
    hidden_dropout: float = 0.15
    rarity: float = 0.7
    least_count: int = 2
    least_pair_count: int = 5


# With so few words, each must be remembered even if it was seen only once.
_TINY_PLAN = _Plan(rate=0.5, rarity=0.25, least_count=1)
_LARGE_PLAN = _Plan(
    width=64,
    epochs=8,
    rate=0.25,
    head_rate=0.001,
    feature_dropout=0.2,
    hidden_dropout=0.1,
    rarity=0.5,
    least_pair_count=2,
)


class TagLearner:
    """Learns the tags of those words that have one, from the material of each standard.

    The standards share all weights but the thresholds of the hidden units.

    Attributes:
        tags: The tag set. If it is empty there is nothing to learn.
        steps: How often `learn` will call `advance`.
    """

    def __init__(self, materials: Sequence[Material], lexicon: Lexicon | None) -> None:
        self._materials, self._lexicon = materials, lexicon
        examples = [example for material in materials for example in material.examples]
        given = [tag for words, tags in examples for tag in tags or [None] * len(words)]
        self.tags = sorted({tag for tag in given if tag})
        if len(self.tags) > _MOST_TAGS:
            raise InputError(
                f"The corpus has {len(self.tags):,} different tags, and a model can have "
                f"{_MOST_TAGS:,}. Check that each word is written as word/TAG."
            )
        numbers: dict[str | None, int] = {tag: number for number, tag in enumerate(self.tags)}
        self._answers = np.array([numbers.get(tag, -1) for tag in given])
        self._standards = np.arange(len(materials)).repeat([len(m.starts) for m in materials])
        self._tagged = np.flatnonzero(self._answers >= 0)
        size = bisect((_TINY_CORPUS, _LARGE_CORPUS), len(self._tagged))
        self._plan = (_TINY_PLAN, _Plan(), _LARGE_PLAN)[size]
        self.steps = max(200, len(self._tagged) * self._plan.epochs // _SIZE) if self.tags else 0

    def learn(self, advance: Callable[[], None]) -> dict[str, NDArray[Any]]:
        """Return the arrays of the tagger."""
        keys, rows, counts = self._number_features()
        plan, random = self._plan, np.random.default_rng(0)
        inputs = Sparse(len(keys) + 1, plan.width, plan.rate, _INERTIA)
        head = Head(plan.width, len(self.tags), plan.head_rate, random)
        shifts = Dense(np.zeros((len(self._materials), plan.width)), plan.head_rate)
        for chosen, pace in schedule(self._tagged, self.steps, _SIZE, random):
            seen = rows.take(chosen, axis=0).T.astype(np.int64)
            # Rare words are often hidden, which teaches the tagger to guess at unknown ones.
            hidden = random.random(len(chosen)) < plan.rarity / (plan.rarity + counts[chosen])
            seen[_OF_THE_WORD] *= ~hidden
            seen *= random.random(seen.shape, np.float32) >= plan.feature_dropout
            kept = survivors((len(chosen), plan.width), plan.hidden_dropout, random)
            standards = np.eye(len(self._materials), dtype=np.float32)[self._standards[chosen]]
            sums = inputs.sum(seen) / (1 - plan.feature_dropout) + standards @ shifts.values
            outputs = head.forward(sums, kept)
            errors = np.exp((outputs - outputs.max(axis=1, keepdims=True)).clip(-30, 0))
            errors /= errors.sum(axis=1, keepdims=True)
            errors[np.arange(len(chosen)), self._answers[chosen]] -= 1
            gradients = head.learn(errors, pace)
            inputs.learn(seen, gradients, pace)
            shifts.learn(standards.T @ gradients, pace)
            advance()

        steps = unit_steps(inputs.values) * 2
        outputs = head.weights.values * steps[:, None]
        thresholds = head.thresholds.values + shifts.values
        unit = np.abs(outputs).max() / 127
        return {
            "inputs": to_bytes(inputs.values / steps),
            "thresholds": np.rint(thresholds / steps).astype(np.int16),
            "outputs": to_bytes(outputs / unit),
            "biases": np.rint(head.biases.values / unit).astype(np.int32),
            **build_table(keys),
        }

    def _number_features(self) -> tuple[Keys, NDArray[np.int32], NDArray[np.float64]]:
        """Return the features kept, their numbers for each word, and how common each word is."""
        features = Features(FEATURES, None if self._lexicon is None else listings_of(self._lexicon))
        by_word = [
            features.keys(m.batch, Spans(zip(m.starts.tolist(), m.ends.tolist(), strict=True)))
            for m in self._materials
        ]
        found = np.concatenate(by_word).reshape(-1, len(FEATURES)).T
        counted = np.concatenate([m.trusted[m.starts] for m in self._materials])
        counted &= self._answers >= 0
        kept = []
        for (first, second), keys in zip(FEATURES, found, strict=True):
            least = 1 if first == (WORD, 0) else self._plan.least_count
            if second[0] == WORD:
                least = self._plan.least_pair_count
            for standard in range(len(self._materials)):
                chosen = keys[counted & (self._standards == standard)]
                distinct, counts = np.unique(chosen, return_counts=True)
                kept.append(distinct[counts >= least])
        all_kept = np.unique(np.concatenate(kept))
        table = KeyTable(**build_table(all_kept))
        rows = np.column_stack([np.asarray(table.find(keys.copy())) for keys in found])
        words = rows[:, _OF_THE_WORD.argmax()]
        return all_kept, rows, np.bincount(words, counted)[words] / len(self._materials)
