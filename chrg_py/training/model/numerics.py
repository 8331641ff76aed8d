"""Array types and small NumPy functions that the trainers share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Indices = NDArray[np.int64]
Ids = NDArray[np.int32]
Mask = NDArray[np.bool_]

# A stored weight is a signed byte between this and its negative.
BYTE_MAX = 127
# Weights smaller than this get no finer quantisation, which keeps the step above zero.
_MIN_PEAK = 0.05
# Beyond these log-odds, a probability is as good as 0 or 1. The bound keeps `exp` finite.
_MAX_ODDS = 20


def ranges(starts: Indices, ends: Indices) -> Indices:
    """Concatenate ranges: the starts [2, 7] and the ends [4, 10] give [2, 3, 7, 8, 9]."""
    sizes = ends - starts
    numbers: Indices = np.arange(sizes.sum()) + (ends - sizes.cumsum()).repeat(sizes)
    return numbers


def windows(sequence: NDArray[Any], size: int, count: int) -> NDArray[Any]:
    """Return the first `count` sliding windows: row i is `sequence[i : i + size]`."""
    return np.stack([sequence[shift : shift + count] for shift in range(size)], axis=1)


def sigmoid(odds: Floats) -> Floats:
    """Turn log-odds into probabilities."""
    probabilities: Floats = 1 / (1 + np.exp(-odds.clip(-_MAX_ODDS, _MAX_ODDS)))
    return probabilities


def quantisation_steps(*tables: Floats) -> Floats:
    """Return for each hidden unit (the last axis) a step at which all its weights fit in a byte."""
    peaks = [np.abs(table).reshape(-1, table.shape[-1]).max(axis=0) for table in tables]
    steps: Floats = np.maximum(np.max(peaks, axis=0), _MIN_PEAK) / np.float32(BYTE_MAX)
    return steps


def to_bytes(values: NDArray[np.floating]) -> NDArray[np.int8]:
    """Round values to the nearest signed byte."""
    rounded: NDArray[np.int8] = np.rint(values).clip(-BYTE_MAX, BYTE_MAX).astype(np.int8)
    return rounded
