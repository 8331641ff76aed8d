"""The order in which training sees its data, and the learning rate at each step."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chrg_py.training.model.numerics import Indices, ranges

# Even a tiny corpus is trained for this many steps.
_MIN_STEPS = 200


class Schedule:
    """Shuffles sentences, lays them end to end, and cuts the result into minibatches.

    A sentence is a range of indices, of gaps or of words. It stays in one piece because the
    networks read each item's neighbours.

    Args:
        edges: The index at which each sentence starts, and last the one at which the last ends.
        repeats: How many times to show each sentence, which need not be a whole number. All are
            scaled up if they would give fewer than _MIN_STEPS minibatches.
        size: The number of indices in a minibatch.

    Attributes:
        steps: The number of minibatches.
    """

    def __init__(self, edges: Indices, repeats: NDArray[np.floating], size: int) -> None:
        self._edges, self._size = edges, size
        total = float(np.diff(edges) @ repeats)
        self.steps = max(_MIN_STEPS, int(total / size)) if total else 0
        self._repeats = repeats * (self.steps * size / (total or 1))

    def minibatches(
        self, random: np.random.Generator, overlap: int = 0
    ) -> Iterator[tuple[Indices, float]]:
        """Yield each minibatch's indices, followed by the next `overlap`, and its rate factor."""
        # Rounding the running sum hands each sentence's fraction of a repeat on to the next.
        rounded = np.ceil(self._repeats.cumsum(dtype=np.float64))
        counts = np.diff(rounded, prepend=0).astype(np.int64)
        sentences = np.arange(len(counts)).repeat(counts)
        # Of a sentence's n repeats, one falls at a random time in each n-th of the training.
        repeat_numbers = ranges(np.zeros_like(counts), counts)
        times = (repeat_numbers + random.random(len(sentences))) / counts[sentences]
        # The order is doubled so that the last minibatch can wrap round.
        sentences = np.tile(sentences[np.argsort(times, kind="stable")], 2)
        starts, ends = self._edges[sentences], self._edges[sentences + 1]
        totals = (ends - starts).cumsum()
        length = self._size + overlap
        for step in range(self.steps):
            shown = step * self._size
            first, last = totals.searchsorted([shown, shown + length], "right")
            begins = starts[first : last + 1].copy()
            begins[0] = ends[first] - (totals[first] - shown)  # where the last minibatch stopped
            indices = ranges(begins, np.minimum(ends[first : last + 1], begins + length))
            yield indices[:length], rate_factor_at(step, self.steps)


def rate_factor_at(step: int, steps: int) -> float:
    """Return the factor on the learning rates: 1 for a third of the steps, then linearly to 0."""
    return min(1.0, 1.5 * (1 - step / steps))
