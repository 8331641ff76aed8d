"""The layers of which the networks are built, each with its optimiser.

There is no automatic differentiation. A layer remembers the inputs of its last forward pass, and
`learn` takes the gradient of the loss with respect to the outputs of that pass. Its `rate_factor`
multiplies the learning rate, and falls to zero as training ends.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.sparse_updates import EmbeddingLookup
from chrg_py.training.model.numerics import Floats, Ids, Mask, windows

# Adam's decay rates for the mean and the square of the gradient, and its epsilon.
_BETA1, _BETA2, _EPSILON = 0.9, 0.99, 1e-6
# Added to Adam's moments, so that those of unused weights never shrink into slow subnormal floats.
_MOMENT_FLOOR = 1e-20
_INITIAL_BIAS = 0.05
# The length of a `Dropout`'s random mask, which must exceed that of any array that it is used on.
_MASK_LENGTH = 1 << 19


class DenseWeights:
    """An array of weights that every step updates, by Adam with decoupled weight decay."""

    def __init__(self, values: NDArray[np.floating], rate: float, decay: float = 0.0) -> None:
        self.values: Floats = values.astype(np.float32)
        self._rate, self._decay = rate, decay
        self._mean = np.zeros_like(self.values)
        self._square = np.zeros_like(self.values)
        self._steps = 0

    def learn(self, gradient: Floats, rate_factor: float) -> None:
        """Take one step, given the gradient of the weights."""
        self._steps += 1
        self._mean += (1 - _BETA1) * (gradient - self._mean) + _MOMENT_FLOOR
        self._square += (1 - _BETA2) * (gradient * gradient - self._square) + _MOMENT_FLOOR
        correction = (1 - _BETA2**self._steps) ** 0.5 / (1 - _BETA1**self._steps)
        step = self._mean * correction / (np.sqrt(self._square) + _EPSILON)
        self.values -= (self._rate * rate_factor) * (step + self._decay * self.values)


class Embedding:
    """A table of vectors, indexed by id and learnt by Adagrad. The vectors of id 0 stay zero.

    Args:
        shape: The number of ids, the vectors for each id, and the width of a vector. An id has
            either a vector for each of an example's inputs, or one vector for all of them.
        initial_square: The value at which Adagrad's sums of squared gradients start.
    """

    def __init__(
        self, shape: tuple[int, int, int], rate: float, initial_square: float = 0.3
    ) -> None:
        self.values: Floats = np.zeros(shape, np.float32)
        self._rate = rate
        self._squares = np.full(shape[:2], initial_square, np.float32)

    def add(self, ids: Ids, sums: Floats) -> None:
        """Add to each example's row of `sums` the vectors of its row of `ids`."""
        self._lookup = EmbeddingLookup(np.ascontiguousarray(ids, np.int32), self.values.shape)
        self._lookup.add(self.values, sums)

    def learn(self, gradients: Floats, rate_factor: float) -> None:
        """Take one step, given the gradient of the last sums."""
        self._lookup.update(self.values, gradients, self._squares, -self._rate * rate_factor)


class AttributeEmbedding:
    """An embedding whose vectors are a learnt linear function of fixed attributes of each id.

    Ids with similar attributes get similar vectors, so a rare id learns from the common ones.

    Args:
        attributes: A row for each id.
        inputs: How many consecutive ids an example reads. Each of them has its own vectors.
        weights: The linear function, with a row for each attribute and `inputs` * width columns.
    """

    def __init__(self, attributes: Floats, inputs: int, weights: DenseWeights) -> None:
        self._attributes, self._inputs, self._weights = attributes, inputs, weights

    @property
    def values(self) -> Floats:
        """The whole table, by id and input."""
        return self._vectors(self._attributes)

    def add(self, ids: Ids, sums: Floats) -> None:
        """Add to row i of `sums` the vectors of `ids[i : i + inputs]`."""
        # Vectors are computed only for the ids that occur, and for 0. These are numbered anew.
        new_ids = np.zeros(len(self._attributes), np.int32)
        new_ids[ids] = new_ids[0] = 1
        used = new_ids.nonzero()[0]
        new_ids[used] = np.arange(len(used))
        self._used = self._attributes[used]
        self._table = self._vectors(self._used)
        by_example = windows(new_ids.take(ids), self._inputs, len(sums))
        self._lookup = EmbeddingLookup(by_example, self._table.shape)
        self._lookup.add(self._table, sums)

    def learn(self, gradients: Floats, rate_factor: float) -> None:
        """Take one step, given the gradient of the last sums."""
        # The table's memory is reused to add up the gradient of each vector.
        self._table[:] = 0
        self._lookup.update(self._table, gradients, None, 1)
        self._weights.learn(self._used.T @ self._table.reshape(len(self._used), -1), rate_factor)

    def _vectors(self, attributes: Floats) -> Floats:
        return (attributes @ self._weights.values).reshape(len(attributes), self._inputs, -1)


class Linear:
    """A fully connected layer: a matrix of weights, and a bias for each output."""

    def __init__(
        self, shape: tuple[int, int], rate: float, decay: float, random: np.random.Generator
    ) -> None:
        self.weights = DenseWeights(random.normal(0, max(shape[0], 1) ** -0.5, shape), rate, decay)
        self.biases = DenseWeights(np.full(shape[1], _INITIAL_BIAS), rate)

    def forward(self, inputs: Floats) -> Floats:
        """Return the outputs."""
        self._inputs = inputs
        outputs: Floats = inputs.dot(self.weights.values)
        outputs += self.biases.values
        return outputs

    def backward(self, gradients: Floats) -> Floats:
        """Return the gradient of the inputs, given that of the outputs."""
        of_inputs: Floats = gradients.dot(self.weights.values.T)
        return of_inputs

    def learn(self, gradients: Floats, rate_factor: float) -> None:
        """Take one step, given the gradient of the last outputs."""
        self.weights.learn(self._inputs.T.dot(gradients), rate_factor)
        self.biases.learn(gradients.sum(axis=0), rate_factor)


class Dropout:
    """Gives random masks that drop a share of some values.

    Drawing random numbers is slow, so one long mask is drawn once, and each call takes a slice of
    it from a random start.
    """

    def __init__(self, share: float, random: np.random.Generator) -> None:
        self._random = random
        self._kept = random.random(_MASK_LENGTH, np.float32) >= share
        self._factors = self._kept * np.float32(1 / (1 - share))

    def kept(self, *shape: int) -> Mask:
        """Return a mask that is true for the values that stay."""
        return self._slice(self._kept, shape)

    def factors(self, *shape: int) -> Floats:
        """Return factors that drop values, and scale up the rest to keep their expected sum."""
        return self._slice(self._factors, shape)

    def _slice(self, drawn: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
        size = int(np.prod(shape))
        start = self._random.integers(len(drawn) - size)
        return drawn[start : start + size].reshape(shape)
