"""Sets of spans over a batch, as arrays."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.support.text.batch import Positions

Mask = NDArray[np.bool_]


class Spans(NamedTuple):
    """Span `i` runs from gap `starts[i]` to gap `ends[i]`."""

    starts: Positions
    ends: Positions

    @classmethod
    def of(cls, pairs: Iterable[tuple[int, int]]) -> "Spans":
        """Make spans of `(start, end)` pairs."""
        return cls(*np.array(list(pairs), np.int64).reshape(-1, 2).T)

    @property
    def size(self) -> int:
        """How many spans there are."""
        return len(self.starts)

    def pairs(self) -> list[tuple[int, int]]:
        """Return the spans as `(start, end)` pairs."""
        return list(zip(self.starts.tolist(), self.ends.tolist(), strict=True))

    def pick(self, which: NDArray[Any]) -> "Spans":
        """Return the spans that a mask or an array of indexes selects."""
        places = which.nonzero()[0] if which.dtype == bool else which  # faster than two masks
        return Spans(self.starts.take(places), self.ends.take(places))

    def plus(self, *others: "Spans") -> "Spans":
        """Return these spans followed by the others."""
        return Spans(*map(np.concatenate, zip(self, *others, strict=True)))

    def keys(self) -> Positions:
        """Return a number for each span that sorts by end, and longest first."""
        return self.ends << 32 | self.starts

    def among(self, others: "Spans") -> Mask:
        """Mark the spans that are also in `others`."""
        if not others.size:
            return np.zeros(self.size, bool)
        keys, wanted = self.keys(), np.sort(others.keys())
        found: Mask = wanted.take(wanted.searchsorted(keys), mode="clip") == keys
        return found

    def inner_gaps(self) -> Positions:
        """Return the gaps that lie strictly inside a span."""
        return ranges(self.starts + 1, self.ends)

    def all_gaps(self) -> Positions:
        """Return the gaps that lie inside a span or at its ends."""
        return ranges(self.starts, self.ends + 1)

    def sum_inside(self, values: NDArray[Any]) -> NDArray[Any]:
        """For each span, add up `values` over the gaps strictly inside it."""
        totals = values.cumsum(dtype=np.float64 if values.dtype.kind == "f" else np.int64)
        sums: NDArray[Any] = totals[self.ends - 1] - totals[self.starts]
        return sums


NO_SPANS = Spans.of([])


def ranges(starts: Positions, stops: Positions) -> Positions:
    """Concatenate `range(start, stop)` for each pair. No stop may lie before its start."""
    counts = stops - starts
    numbers: Positions = (stops - counts.cumsum()).repeat(counts)
    numbers += np.arange(len(numbers))
    return numbers
