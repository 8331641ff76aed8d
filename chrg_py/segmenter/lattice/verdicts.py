"""What rules and user dictionaries have said about a batch."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.lattice.spans import NO_SPANS, Mask, Spans
from chrg_py.support.text import CUT, FREE, GLUED, Batch
from chrg_py.support.text.units import Gaps, gaps_inside_graphemes


class Verdicts(NamedTuple):
    """Spans that must be words, that must not, and that gain or lose weight.

    Contradictions are already settled: joins do not overlap, and no span is both joined and split.
    """

    joins: Spans = NO_SPANS
    splits: Spans = NO_SPANS
    prefers: Spans = NO_SPANS
    bonuses: NDArray[np.float64] = np.zeros(0)

    def gaps(self, batch: Batch) -> Gaps:
        """Return the batch's gaps, as the joins and splits leave them."""
        if not (self.joins.size or self.splits.size):
            return batch.gaps
        gaps = batch.gaps.copy()
        if self.splits.size:
            _break_units(batch, gaps, self.splits)
        gaps[self.joins.inner_gaps()] = GLUED
        gaps[self.joins.starts] = gaps[self.joins.ends] = CUT
        return gaps

    def locked(self, batch: Batch) -> Mask | None:
        """Mark the gaps that later stages must leave alone."""
        if not (self.joins.size or self.splits.size):
            return None
        locked = np.zeros(len(batch) + 1, bool)
        locked[self.joins.plus(self.splits).all_gaps()] = True
        return locked

    def without_weights(self) -> "Verdicts":
        """Restate the verdicts for a method that weighs nothing: a penalty removes its word."""
        if not self.prefers.size:
            return self
        return self._replace(splits=self.splits.plus(self.prefers.pick(self.bonuses < 0)))


NO_VERDICTS = Verdicts()


def whole(spans: Spans, gaps: Gaps) -> Mask:
    """Mark the spans that cut into no unit."""
    marks: Mask = (gaps[spans.starts] != GLUED) & (gaps[spans.ends] != GLUED)
    return marks


def fit(spans: Spans, gaps: Gaps) -> Mask:
    """Mark the spans that the gaps allow as words."""
    marks: Mask = whole(spans, gaps) & (spans.sum_inside(gaps == CUT) == 0)
    return marks


def _break_units(batch: Batch, gaps: Gaps, splits: Spans) -> None:
    """Open each unit that is split as a whole: where its kind of character changes, if it does."""
    is_unit = fit(splits, gaps) & (splits.sum_inside(gaps == FREE) == 0)
    for start, end in splits.pick(is_unit).pairs():
        kept = set(gaps_inside_graphemes(batch.text[start:end], batch.shapes[start:end]))
        inner = [gap for gap in range(start + 1, end) if gap - start not in kept]
        changes = [gap for gap in inner if batch.kinds[gap - 1] != batch.kinds[gap]]
        gaps[changes or inner] = CUT if changes else FREE
