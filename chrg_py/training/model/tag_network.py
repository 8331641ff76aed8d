"""The tagger's network with floating-point weights, and the settings for training it.

chrg_py/kernel/tagger.py describes the network, and runs it with integer weights.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.model import features as ft
from chrg_py.training.model.layers import Dropout, Embedding, Linear
from chrg_py.training.model.numerics import (
    BYTE_MAX,
    Floats,
    Ids,
    Mask,
    quantisation_steps,
    to_bytes,
    windows,
)

# A layer's scales are stored as fixed-point numbers, as SCALE_BITS in the kernel's vectors.h says.
_FIXED_POINT_ONE = 1 << 24
# Embeddings are rounded this many times more coarsely than a byte allows, which compresses better.
_COARSENESS = 3
# These are tuned, as the hyperparameters are.
_TINY_CORPUS, _LARGE_CORPUS = 5000, 400_000  # words
_HIDDEN_DECAY, _OUTPUT_DECAY = 0.05, 0.01


@dataclass(frozen=True)
class TagHyperparameters:
    """The settings for training a tagger.

    Attributes:
        width: The number of hidden units for each word.
        minibatch_size: In words.
        embedding_rate, dense_rate: The learning rates of Adagrad and of Adam.
        word_dropout: A word seen n times is hidden with the probability `word_dropout` /
            (`word_dropout` + n). That teaches the tagger to guess at unknown words.
        min_count, min_pair_count: How often a feature of one property, and of two, must occur to
            get an embedding. A word itself always gets one.
    """

    width: int = 64
    layers: int = 2
    epochs: float = 12
    minibatch_size: int = 512
    embedding_rate: float = 0.15
    dense_rate: float = 0.002
    feature_dropout: float = 0.2
    hidden_dropout: float = 0.15
    word_dropout: float = 0.7
    min_count: int = 2
    min_pair_count: int = 4

    @classmethod
    def for_corpus(cls, words: int) -> "TagHyperparameters":
        """Return the settings for a corpus with this many tagged words."""
        if words < _TINY_CORPUS:
            # With few words, each must be remembered even if it was seen only once.
            return cls(
                width=32,
                layers=1,
                minibatch_size=256,
                embedding_rate=0.5,
                word_dropout=0.25,
                min_count=1,
            )
        if words < _LARGE_CORPUS:
            return cls()
        return cls(
            epochs=5,
            embedding_rate=0.2,
            feature_dropout=0.15,
            hidden_dropout=0.08,
            word_dropout=0.5,
        )


class TrainableTagNetwork:
    """The tagger's network with floating-point weights.

    Attributes:
        embeddings: A vector for each feature id.
        attribute_layer: Adds a linear function of each word's attributes to the sum of its
            embeddings. Its biases are those of the first hidden units.
    """

    def __init__(
        self, feature_count: int, attribute_count: int, tag_count: int, settings: TagHyperparameters
    ) -> None:
        width, rate, random = settings.width, settings.dense_rate, np.random.default_rng(1)
        self.embeddings = Embedding((feature_count, 1, width), settings.embedding_rate)
        self.attribute_layer = Linear((attribute_count, width), rate, _HIDDEN_DECAY, random)
        self._layers = [
            Linear((ft.WINDOW * width, width), rate, _HIDDEN_DECAY, random)
            for _ in range(settings.layers)
        ]
        self._output = Linear((width, tag_count), rate, _OUTPUT_DECAY, random)
        self._dropout = Dropout(settings.hidden_dropout, random)

    def forward(self, ids: Ids, attributes: Floats, is_word: Mask) -> Floats:
        """Return the scores of the tags for consecutive rows, each of them a word or padding."""
        self._slopes: list[Floats] = []

        def activated(sums: Floats) -> Floats:
            """Apply ReLU and dropout, keep padding at zero, and remember the slopes for `learn`."""
            slopes = ((sums > 0) & is_word[:, None]) * self._dropout.factors(*sums.shape)
            self._slopes.append(slopes)
            return sums * self._slopes[-1]

        sums = self.attribute_layer.forward(attributes)
        self.embeddings.add(ids, sums)
        hidden = activated(sums)
        padding = np.zeros((ft.CONTEXT, hidden.shape[1]), np.float32)
        for layer in self._layers:
            context = windows(np.vstack([padding, hidden, padding]), ft.WINDOW, len(hidden))
            hidden = hidden + activated(layer.forward(context.reshape(len(hidden), -1)))
        return self._output.forward(hidden)

    def learn(self, errors: Floats, rate_factor: float) -> None:
        """Take one step, given the gradient of the last scores."""
        gradients, count = self._output.backward(errors), len(errors)
        self._output.learn(errors, rate_factor)
        for layer in reversed(self._layers):
            of_outputs = gradients * self._slopes.pop()
            of_context = layer.backward(of_outputs).reshape(count, ft.WINDOW, -1)
            layer.learn(of_outputs, rate_factor)
            # Each word gets the gradient of every window in which it stood.
            for index, shift in enumerate(range(-ft.CONTEXT, ft.CONTEXT + 1)):
                first, end = max(shift, 0), count + min(shift, 0)
                gradients[first:end] += of_context[first - shift : end - shift, index]
        gradients *= self._slopes.pop()
        self.attribute_layer.learn(gradients, rate_factor)
        self.embeddings.learn(gradients, rate_factor)

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Return the weights as integers, under their names in a model file.

        Each hidden unit counts in a step of its own. The weights that read it are multiplied by
        that step, and a layer's scale brings its sum back to the step of the unit that it adds to.
        """
        embeddings = self.embeddings.values[:, 0]
        steps = quantisation_steps(embeddings) * _COARSENESS
        layers, constants = [], []
        for layer in self._layers:
            weights = layer.weights.values * np.tile(steps, ft.WINDOW)[:, None]
            weight_steps = np.abs(weights).max(axis=0) / BYTE_MAX
            layers.append(to_bytes(weights / weight_steps).T)
            scales = weight_steps / steps * _FIXED_POINT_ONE
            constants.append([layer.biases.values / weight_steps, scales])
        outputs = self._output.weights.values * steps[:, None]
        output_step = np.abs(outputs).max() / BYTE_MAX
        hidden_biases = self.attribute_layer.biases.values
        return {
            "inputs": to_bytes(embeddings / steps),
            "thresholds": np.rint(hidden_biases / steps).astype(np.int16)[None],
            "layers": np.array(layers),
            "layer_constants": np.rint(constants).astype(np.int32).swapaxes(1, 2),
            "outputs": to_bytes(outputs / output_step),
            "biases": np.rint(self._output.biases.values / output_step).astype(np.int32),
        }
