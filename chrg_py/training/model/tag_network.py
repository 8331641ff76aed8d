"""The tagger's network, and the plans by which it is trained."""

from bisect import bisect
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.model import symbols as sy
from chrg_py.training.model.network import (
    Dropout,
    Floats,
    Linear,
    Rows,
    Sparse,
    to_bytes,
    unit_steps,
    windows,
)

_TINY_CORPUS, _LARGE_CORPUS = 5000, 400_000  # words
# A layer's sums are multiplied by its constant, and divided by this.
_DIVISOR = 1 << 24


@dataclass(frozen=True)
class TagPlan:
    """How a tagger is trained. A word seen `rarity` times is hidden half the time."""

    width: int = 64
    layers: int = 2
    epochs: float = 12
    size: int = 512
    rate: float = 0.15
    dense_rate: float = 0.002
    feature_dropout: float = 0.2
    hidden_dropout: float = 0.15
    rarity: float = 0.7
    least_count: int = 2
    least_pair_count: int = 4

    @classmethod
    def for_corpus(cls, words: int) -> "TagPlan":
        """Return the plan for a corpus with this many tagged words."""
        # With few words, each must be remembered even if it was seen only once.
        tiny = cls(width=32, layers=1, size=256, rate=0.5, rarity=0.25, least_count=1)
        large = cls(epochs=5, rate=0.2, feature_dropout=0.15, hidden_dropout=0.08, rarity=0.5)
        return (tiny, cls(), large)[bisect((_TINY_CORPUS, _LARGE_CORPUS), words)]


class TagNetwork:
    """The kernel's tagger, in the form in which it learns."""

    def __init__(self, features: int, attributes: int, tags: int, plan: TagPlan) -> None:
        width, random = plan.width, np.random.default_rng(1)
        self.inputs = Sparse((features, 1, width), plan.rate)
        self.described = Linear((attributes, width), plan.dense_rate, 0.05, random)
        self._layers = [
            Linear((sy.WINDOW * width, width), plan.dense_rate, 0.05, random)
            for _ in range(plan.layers)
        ]
        self._outputs = Linear((width, tags), plan.dense_rate, 0.01, random)
        self._dropout = Dropout(plan.hidden_dropout, random)

    def forward(self, rows: Rows, attributes: Floats, is_word: NDArray[np.bool_]) -> Floats:
        """Return the scores of the tags for some columns that follow each other."""
        self._slopes: list[Floats] = []

        def activated(sums: Floats) -> Floats:
            self._slopes.append(
                ((sums > 0) & is_word[:, None]) * self._dropout.factors(*sums.shape)
            )
            return sums * self._slopes[-1]

        sums = self.described.forward(attributes)
        self.inputs.add(rows, sums)
        hidden = activated(sums)
        blank = np.zeros((sy.CONTEXT, hidden.shape[1]), np.float32)
        for layer in self._layers:
            near = windows(np.vstack([blank, hidden, blank]), sy.WINDOW, len(hidden))
            hidden = hidden + activated(layer.forward(near.reshape(len(hidden), -1)))
        return self._outputs.forward(hidden)

    def learn(self, errors: Floats, pace: float) -> None:
        """Take one step, given the gradient of the last scores."""
        gradients, count = self._outputs.back(errors), len(errors)
        self._outputs.learn(errors, pace)
        for layer in reversed(self._layers):
            own = gradients * self._slopes.pop()
            near = layer.back(own).reshape(count, sy.WINDOW, -1)
            layer.learn(own, pace)
            for place, shift in enumerate(range(-sy.CONTEXT, sy.CONTEXT + 1)):
                first, end = max(shift, 0), count + min(shift, 0)
                gradients[first:end] += near[first - shift : end - shift, place]
        gradients *= self._slopes.pop()
        self.described.learn(gradients, pace)
        self.inputs.learn(gradients, pace)

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Return the weights as a model file holds them. Each unit counts in steps of its own."""
        inputs = self.inputs.values[:, 0]
        steps = unit_steps(inputs) * 3  # coarser than a byte allows, which packs better
        layers, constants = [], []
        for layer in self._layers:
            weights = layer.weights.values * np.tile(steps, sy.WINDOW)[:, None]
            units = np.abs(weights).max(axis=0) / 127
            layers.append(to_bytes(weights / units).T)
            constants.append([layer.biases.values / units, units / steps * _DIVISOR])
        outputs = self._outputs.weights.values * steps[:, None]
        unit = np.abs(outputs).max() / 127
        return {
            "inputs": to_bytes(inputs / steps),
            "thresholds": np.rint(self.described.biases.values / steps).astype(np.int16)[None],
            "layers": np.array(layers),
            "layer_constants": np.rint(constants).astype(np.int32).swapaxes(1, 2),
            "outputs": to_bytes(outputs / unit),
            "biases": np.rint(self._outputs.biases.values / unit).astype(np.int32),
        }
