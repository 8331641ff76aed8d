"""A network with one hidden layer, and the two kinds of weights that it learns."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Indices = NDArray[np.int64]
Random = np.random.Generator


class Dense:
    """Weights that every example touches, learnt by Adam with weight decay."""

    def __init__(self, values: NDArray[np.floating], rate: float, decay: float = 0.0) -> None:
        self.values: Floats = values.astype(np.float32)
        self._rate, self._decay = rate, decay
        self._mean = np.zeros_like(self.values)
        self._square = np.zeros_like(self.values)
        self._steps = 0

    def learn(self, gradient: Floats, pace: float) -> None:
        """Take one step. `pace` scales the rate."""
        self._steps += 1
        # The constant keeps the moments of unused weights from shrinking into slow subnormals.
        self._mean += 0.1 * (gradient - self._mean) + 1e-20
        self._square += 0.01 * (gradient * gradient - self._square) + 1e-20
        correction = (1 - 0.99**self._steps) ** 0.5 / (1 - 0.9**self._steps)
        step = self._mean * correction / (np.sqrt(self._square) + 1e-6)
        self.values -= (self._rate * pace) * (step + self._decay * self.values)


class Sparse:
    """Rows of weights of which an example touches few, learnt by Adagrad. Row 0 stays zero."""

    def __init__(self, rows: int, width: int, rate: float, inertia: float) -> None:
        self.values: Floats = np.zeros((rows, width), np.float32)
        self._rate = rate
        self._squares = np.full(rows, inertia, np.float32)

    def sum(self, rows: Indices) -> Floats:
        """Sum the rows in each column of `rows`."""
        sums: Floats = self.values.take(rows, axis=0).sum(axis=0)
        return sums

    def learn(self, rows: Indices, gradients: Floats, pace: float) -> None:
        """Take one step, given the gradient of each sum."""
        sizes = np.einsum("ij,ij->i", gradients, gradients)
        # Most examples are soon learnt, and their steps would cost much and change nothing.
        features, examples = np.nonzero((rows > 0) & (sizes > 1e-5))
        touched = rows[features, examples]
        np.add.at(self._squares, touched, sizes[examples])
        rates = -self._rate * pace / np.sqrt(self._squares[touched])
        steps = gradients.take(examples, axis=0) * rates[:, None]
        width = self.values.shape[1]
        places = touched[:, None] * width + np.arange(width)
        np.add.at(self.values.reshape(-1), places.reshape(-1), steps.reshape(-1))


class Head:
    """Turns the inputs of the hidden layer into outputs."""

    def __init__(self, width: int, outputs: int, rate: float, random: Random) -> None:
        self.thresholds = Dense(np.full(width, 0.1), rate)
        self.weights = Dense(random.normal(0, width**-0.5, (width, outputs)), rate, 0.01)
        self.biases = Dense(np.zeros(outputs), rate)

    def forward(self, inputs: Floats, kept: Floats | None = None) -> Floats:
        """Return the outputs. In training, `kept` scales each hidden unit or drops it."""
        sums = inputs + self.thresholds.values
        self._slopes = (sums > 0) * (np.float32(1) if kept is None else kept)
        self._hidden: NDArray[Any] = sums * self._slopes
        outputs: Floats = self._hidden.dot(self.weights.values) + self.biases.values
        return outputs

    def learn(self, errors: Floats, pace: float) -> Floats:
        """Learn from the gradient of the last outputs, and return that of their inputs."""
        gradients: Floats = errors.dot(self.weights.values.T) * self._slopes
        self.weights.learn(self._hidden.T.dot(errors), pace)
        self.biases.learn(errors.sum(axis=0), pace)
        self.thresholds.learn(gradients.sum(axis=0), pace)
        return gradients


def schedule(
    examples: Indices, steps: int, size: int, random: Random
) -> Iterator[tuple[Indices, float]]:
    """Yield shuffled batches of examples, each with a pace that falls to zero."""
    waiting = examples[:0]
    for step in range(steps if len(examples) else 0):
        if len(waiting) < size:
            waiting = np.concatenate([waiting, random.permutation(examples)])
        yield waiting[:size], min(1.0, 1.5 * (1 - step / steps))
        waiting = waiting[size:]


def survivors(shape: tuple[int, ...], dropout: float, random: Random) -> Floats:
    """Return factors that drop values at random and keep their expected sum."""
    return (random.random(shape, np.float32) >= dropout) * np.float32(1 / (1 - dropout))


def unit_steps(*tables: Floats) -> Floats:
    """Return for each hidden unit the step at which all its weights fit in a byte."""
    peaks = [np.abs(table).reshape(-1, table.shape[-1]).max(axis=0) for table in tables]
    steps: Floats = np.maximum(np.max(peaks, axis=0), 0.05) / np.float32(127)
    return steps


def to_bytes(values: NDArray[np.floating]) -> NDArray[np.int8]:
    """Round values to the nearest signed byte."""
    rounded: NDArray[np.int8] = np.rint(values).clip(-127, 127).astype(np.int8)
    return rounded
