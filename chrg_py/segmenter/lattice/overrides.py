"""What rules and user dictionaries have said about a batch."""

from typing import NamedTuple

from chrg_py.kernel.lattice import allowed_spans, covered_gaps, with_joins
from chrg_py.kernel.spans import Spans
from chrg_py.text import CUT, FREE, Batch

# Weights are whole thousandths of a natural logarithm, so that sums and ties are exact.
WEIGHT_SCALE = 1000
NO_SPANS = Spans()


class Overrides(NamedTuple):
    """Spans that must be words, that must not, and that gain or lose their value in weight.

    Contradictions are already settled: joins do not overlap, and no span is both joined and split.
    """

    joins: Spans = NO_SPANS
    splits: Spans = NO_SPANS
    prefers: Spans = NO_SPANS

    def gaps(self, batch: Batch) -> bytes:
        """Return the batch's gaps, as the joins and splits leave them."""
        gaps = _with_broken_units(batch, self.splits) if self.splits else batch.gaps
        return with_joins(gaps, self.joins) if self.joins else gaps

    def locked(self, batch: Batch) -> bytes | None:
        """Mark the gaps that later stages must leave alone."""
        if not (self.joins or self.splits):
            return None
        return covered_gaps(len(batch), self.joins + self.splits)

    def preferred(self, sign: int) -> Spans:
        """Return the spans that gain weight, for the sign 1, or that lose some, for -1."""
        return self.prefers.select(bytes(bonus * sign > 0 for bonus in self.prefers.values), True)

    def without_weights(self) -> "Overrides":
        """Restate the overrides for a method that weighs nothing: a penalty removes its word."""
        return self._replace(splits=self.splits + self.preferred(-1)) if self.prefers else self


NO_OVERRIDES = Overrides()


def _with_broken_units(batch: Batch, splits: Spans) -> bytes:
    """Open each unit that is split as a whole: where its kind of character changes, if it does."""
    gaps, kinds = bytearray(batch.gaps), batch.kinds
    for start, end in allowed_spans(splits, batch.gaps):
        if FREE in batch.gaps[start + 1 : end]:
            continue
        from chrg_py.text.graphemes import gaps_inside_graphemes

        kept = set(gaps_inside_graphemes(batch.text[start:end], batch.shapes[start:end]))
        inner = [gap for gap in range(start + 1, end) if gap - start not in kept]
        changes = [gap for gap in inner if kinds[gap - 1] != kinds[gap]]
        for gap in changes or inner:
            gaps[gap] = CUT if changes else FREE
    return bytes(gaps)
