"""`Overrides`: the joins, splits and preferences that hold for a batch of text.

They come from the user's rules and dictionaries, and take precedence over the model or the lexicon.
Gap `i` is the position before character `i`.
"""

from typing import NamedTuple

from chrg_py.kernel.lattice import allowed_spans, covered_gaps, with_joins
from chrg_py.kernel.spans import Spans
from chrg_py.text import CUT, FREE, Batch

# A weight is a log probability or log-odds (natural logarithm), held as a whole number of
# thousandths so that sums and ties are exact. kernel/weight_scale.pxd has the same constant.
WEIGHT_SCALE = 1000
NO_SPANS = Spans()


class Overrides(NamedTuple):
    """The demands on a lattice. Joins do not overlap, and no span is both joined and split.

    Attributes:
        joins: Spans that must be words.
        splits: Spans that must not be words.
        prefers: Spans whose value is added to their weight as words. It may be negative.
    """

    joins: Spans = NO_SPANS
    splits: Spans = NO_SPANS
    prefers: Spans = NO_SPANS

    def gaps(self, batch: Batch) -> bytes:
        """Return FREE, CUT or GLUED for each gap of the batch, after the joins and splits."""
        gaps = _with_broken_units(batch, self.splits) if self.splits else batch.gaps
        return with_joins(gaps, self.joins) if self.joins else gaps

    def locked_gaps(self, batch: Batch) -> bytes | None:
        """Flag the gaps in and around joins and splits, which learnt rules must leave alone."""
        if not (self.joins or self.splits):
            return None
        return covered_gaps(len(batch), self.joins + self.splits)

    def preferred(self, sign: int) -> Spans:
        """Return the spans with a bonus if `sign` is 1, or those with a penalty if it is -1."""
        return self.prefers.select(bytes(bonus * sign > 0 for bonus in self.prefers.values), True)

    def without_weights(self) -> "Overrides":
        """Return the overrides for a method that ignores weights: a penalty becomes a split."""
        return self._replace(splits=self.splits + self.preferred(-1)) if self.prefers else self


NO_OVERRIDES = Overrides()


def _with_broken_units(batch: Batch, splits: Spans) -> bytes:
    """Return the batch's gaps, with those units unglued that a split covers exactly.

    A unit is a run of GLUED characters, such as iPhone15. It is CUT wherever the kind of character
    changes: iPhone|15. If that is nowhere, its gaps become FREE. Grapheme clusters stay whole.
    """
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
