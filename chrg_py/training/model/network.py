"""The parts of which networks are built, each with its way of learning."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.sparse_updates import Choice

Floats = NDArray[np.float32]
Indices = NDArray[np.int64]
Rows = NDArray[np.int32]
Mask = NDArray[np.bool_]
Random = np.random.Generator

_LEAST_STEPS = 200
_NOISE = 1 << 19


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
    """Rows of weights of which an example touches few, learnt by Adagrad. Row 0 stays zero.

    A row has either a part for each slot in which it can stand, or one for all.
    """

    def __init__(self, shape: tuple[int, int, int], rate: float, inertia: float = 0.3) -> None:
        self.values: Floats = np.zeros(shape, np.float32)
        self._rate = rate
        self._squares = np.full(shape[:2], inertia, np.float32)

    def add(self, rows: Rows, sums: Floats) -> None:
        """Add to each example's sum the rows in its slots."""
        self._choice = Choice(np.ascontiguousarray(rows, np.int32), self.values.shape)
        self._choice.add(self.values, sums)

    def learn(self, gradients: Floats, pace: float) -> None:
        """Take one step, given the gradient of the last sums."""
        self._choice.spread(self.values, gradients, self._squares, -self._rate * pace)


class Described:
    """As `Sparse`, but a row is a linear function of its attributes, so it learns from its like."""

    def __init__(self, attributes: Floats, slots: int, weights: Dense) -> None:
        self._attributes, self._slots, self._weights = attributes, slots, weights

    @property
    def values(self) -> Floats:
        """All the rows."""
        return self._rows(self._attributes)

    def add(self, line: Rows, sums: Floats) -> None:
        """Add to each example's sum the rows that follow each other in a line from its place on."""
        numbers = np.zeros(len(self._attributes), np.int32)
        numbers[line] = numbers[0] = 1
        used = numbers.nonzero()[0]
        numbers[used] = np.arange(len(used))
        self._used = self._attributes[used]
        self._table = self._rows(self._used)
        rows = windows(numbers.take(line), self._slots, len(sums))
        self._choice = Choice(rows, self._table.shape)
        self._choice.add(self._table, sums)

    def learn(self, gradients: Floats, pace: float) -> None:
        """Take one step, given the gradient of the last sums."""
        self._table[:] = 0
        self._choice.spread(self._table, gradients, None, 1)
        self._weights.learn(self._used.T @ self._table.reshape(len(self._used), -1), pace)

    def _rows(self, attributes: Floats) -> Floats:
        return (attributes @ self._weights.values).reshape(len(attributes), self._slots, -1)


class Linear:
    """A matrix of weights, and a bias for each output."""

    def __init__(self, shape: tuple[int, int], rate: float, decay: float, random: Random) -> None:
        self.weights = Dense(random.normal(0, max(shape[0], 1) ** -0.5, shape), rate, decay)
        self.biases = Dense(np.full(shape[1], 0.05), rate)

    def forward(self, inputs: Floats) -> Floats:
        """Return the outputs."""
        self._inputs = inputs
        outputs: Floats = inputs.dot(self.weights.values)
        outputs += self.biases.values
        return outputs

    def back(self, gradients: Floats) -> Floats:
        """Return the gradient of the inputs, given that of the outputs."""
        earlier: Floats = gradients.dot(self.weights.values.T)
        return earlier

    def learn(self, gradients: Floats, pace: float) -> None:
        """Take one step, given the gradient of the last outputs."""
        self.weights.learn(self._inputs.T.dot(gradients), pace)
        self.biases.learn(gradients.sum(axis=0), pace)


class Dropout:
    """Drops a share of values at random. It draws only once, since drawing is slow."""

    def __init__(self, share: float, random: Random) -> None:
        self._random = random
        self._kept = random.random(_NOISE, np.float32) >= share
        self._factors = self._kept * np.float32(1 / (1 - share))

    def kept(self, *shape: int) -> Mask:
        """Mark the values that stay."""
        return self._some(self._kept, shape)

    def factors(self, *shape: int) -> Floats:
        """Return factors that drop values and keep their expected sum."""
        return self._some(self._factors, shape)

    def _some(self, drawn: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
        size = int(np.prod(shape))
        return drawn[self._random.integers(len(drawn) - size) :][:size].reshape(shape)


class Schedule:
    """Shuffles runs of places, such as sentences, and lays them end to end in batches.

    Args:
        edges: Where each run starts, and where the last one ends.
        repeats: How often to show each run. Few examples are shown more often than that.
    """

    def __init__(self, edges: Indices, repeats: NDArray[np.floating], size: int) -> None:
        self._edges, self._size = edges, size
        total = float(np.diff(edges) @ repeats)
        self.steps = max(_LEAST_STEPS, int(total / size)) if total else 0
        self._repeats = repeats * (self.steps * size / (total or 1))

    def batches(self, random: Random, margin: int = 0) -> Iterator[tuple[Indices, float]]:
        """Yield each batch's places and `margin` more, with a pace that falls to zero."""
        counts = np.diff(np.ceil(self._repeats.cumsum(dtype=np.float64)), prepend=0).astype(
            np.int64
        )
        runs = np.arange(len(counts)).repeat(counts)
        # The showings of each run are spread evenly over the time.
        times = (ranges(0 * counts, counts) + random.random(len(runs))) / counts[runs]
        runs = np.tile(runs[np.argsort(times, kind="stable")], 2)
        starts, ends = self._edges[runs], self._edges[runs + 1]
        reached = (ends - starts).cumsum()
        for step in range(self.steps):
            wanted = step * self._size
            first, last = reached.searchsorted([wanted, wanted + self._size + margin], "right")
            some = starts[first : last + 1].copy()
            some[0] = ends[first] - (reached[first] - wanted)
            places = ranges(some, np.minimum(ends[first : last + 1], some + self._size + margin))
            yield places[: self._size + margin], min(1.0, 1.5 * (1 - step / self.steps))


def ranges(starts: Indices, ends: Indices) -> Indices:
    """Return the numbers from each start to its end, one range after the other."""
    sizes = ends - starts
    numbers: Indices = np.arange(sizes.sum()) + (ends - sizes.cumsum()).repeat(sizes)
    return numbers


def windows(line: NDArray[Any], size: int, count: int) -> NDArray[Any]:
    """Return, for each of the first `count` places of a line, the `size` items from there on."""
    return np.stack([line[shift : shift + count] for shift in range(size)], axis=1)


def sigmoid(odds: Floats) -> Floats:
    """Turn log-odds into probabilities."""
    probabilities: Floats = 1 / (1 + np.exp(-odds.clip(-20, 20)))
    return probabilities


def unit_steps(*tables: Floats) -> Floats:
    """Return for each hidden unit the step at which all its weights fit in a byte."""
    peaks = [np.abs(table).reshape(-1, table.shape[-1]).max(axis=0) for table in tables]
    steps: Floats = np.maximum(np.max(peaks, axis=0), 0.05) / np.float32(127)
    return steps


def to_bytes(values: NDArray[np.floating]) -> NDArray[np.int8]:
    """Round values to the nearest signed byte."""
    rounded: NDArray[np.int8] = np.rint(values).clip(-127, 127).astype(np.int8)
    return rounded
