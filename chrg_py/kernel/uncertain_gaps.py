# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A model's lattice: every span between gaps at which the model cuts or doubts."""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.index import is_known
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import CUT, FREE
from cython.cimports.chrg_py.kernel.weight_scale import WEIGHT_SCALE, to_weight
from cython.cimports.libc.math import fabsf
from cython.cimports.libc.string import memchr

# A word may pass over fewer open gaps than this, which keeps a lattice linear in its text.
REACH = cy.declare(cy.int, 8)
# A forced word that takes part of its neighbour reopens this many gaps, so the rest can regroup.
REOPENED = cy.declare(cy.int, 3)
# About the most that the words' own weights can add to the case for a preferred span.
WORD_SWING = cy.declare(cy.double, 6.0)


@cy.final
@cy.cclass
class UncertainGaps:
    """Sorts the gaps of a batch into those that are cut, those that are open, and the rest.

    Args:
        gaps: The batch's gaps, as joins and splits leave them.
        odds: The model's odds of a cut at each gap.
        doubt: A free gap is open if its odds are nearer to 0 than this.
    """

    cuts = cy.declare(bytes, visibility="readonly")
    blocks: tuple
    batch: Batch
    gap: cy.p_uchar
    cut: cy.p_uchar
    open: cy.p_uchar
    odds: cy.p_float
    doubt: cy.float

    def __init__(self, batch: Batch, gaps: bytes, odds: bytes, doubt: cy.float) -> None:
        count: cy.Py_ssize_t = batch.size + 1
        self.cuts, opened = zeroed_bytes(count), zeroed_bytes(count)
        self.blocks, self.batch, self.doubt = (gaps, odds, opened), batch, doubt
        gap, cut, is_open = address_of(gaps, count), address_of(self.cuts, 0), address_of(opened, 0)
        scores = cy.cast(cy.p_float, address_of(odds, count * 4))
        self.gap, self.cut, self.open, self.odds = gap, cut, is_open, scores
        for place in range(count):
            free: cy.uchar = gap[place] == FREE
            cut[place] = (gap[place] == CUT) | (free & (scores[place] >= doubt))
            is_open[place] = free & (fabsf(scores[place]) < doubt)

    def reopen(self, joins: Spans, splits: Spans, prefers: Spans) -> None:
        """Open the gaps of which an action has made the model's opinion unsafe."""
        for spans in joins, splits, prefers:
            cy.cast(Spans, spans).check_within(self.batch.size)
        for join in joins.items[: joins.count]:
            if self._against(join.start):
                self._open(join.start - REOPENED, join.start + REOPENED)
            if self._against(join.end):
                self._open(join.end - REOPENED, join.end + REOPENED)
        for split in splits.items[: splits.count]:
            self._open(split.start, split.end)
        for span in prefers.items[: prefers.count]:
            cost: cy.double = self._against(span.start) + self._against(span.end)
            for gap in range(span.start + 1, span.end):
                cost += max(self.odds[gap], 0) * (self.batch.gap[gap] == FREE)
            bonus = cy.cast(cy.double, span.value) / WEIGHT_SCALE
            # A bonus for what the model would choose anyway changes nothing around it.
            if cost < max(bonus, 0) + self.doubt + WORD_SWING and (cost > 0 or bonus < 0):
                self._open(span.start - REOPENED, span.end + REOPENED)

    @cy.cfunc
    def _against(self, gap: cy.int) -> cy.double:
        return max(-self.odds[gap], 0) * (self.batch.gap[gap] == FREE)

    @cy.cfunc
    def _open(self, first: cy.int, last: cy.int) -> cy.void:
        for gap in range(max(first, 0), min(last, self.batch.size) + 1):
            if self.gap[gap] == FREE:
                self.open[gap], self.cut[gap] = True, False

    def spans(self, everywhere: cy.bint) -> Spans:
        """Return the spans from node to node that pass no cut: where there is a choice, or all."""
        words: Spans = Spans.__new__(Spans)
        size = self.batch.size
        nodes = cy.declare(cy.int[8])  # the latest REACH of them, in a ring
        start: cy.int = 0
        while start < size:
            if not everywhere:
                following = cy.cast(cy.p_uchar, memchr(self.open + start + 1, True, size - start))
                if not following:
                    break
                start = following - self.open
                while start and not self.cut[start]:
                    start -= 1
            nodes[0] = start
            count: cy.int = 1
            for end in range(start + 1, size + 1):
                if self.open[end] or self.cut[end]:
                    for node in range(max(count - REACH, 0), count):
                        words.add(nodes[node % REACH], end, 0)
                    nodes[count % REACH] = end
                    count += 1
                start = end
                if self.cut[end]:
                    break
        return words

    def possible(self, spans: Spans) -> Spans:
        """Return the spans that run from node to node and pass no cut."""
        spans.check_within(self.batch.size)
        kept: Spans = Spans.__new__(Spans)
        cut, is_open = self.cut, self.open
        for span in spans.items[: spans.count]:
            on_nodes = (cut[span.start] or is_open[span.start]) and (
                cut[span.end] or is_open[span.end]
            )
            if on_nodes and not memchr(cut + span.start + 1, True, span.end - span.start - 1):
                kept.add(span.start, span.end, 0)
        return kept

    def without(self, words: Spans, splits: Spans, indexes: tuple) -> Spans:
        """Take out the split words, and unknown words that would merely swallow a split span."""
        words.check_within(self.batch.size)
        splits = splits.in_lattice_order()
        kept: Spans = Spans.__new__(Spans)
        passed: cy.Py_ssize_t = 0
        latest_start: cy.int = -1
        for word in words.items[: words.count]:
            while passed < splits.count and splits.items[passed].end <= word.end:
                latest_start = max(latest_start, splits.items[passed].start)
                passed += 1
            suspect: cy.bint = word.start <= latest_start
            inner = memchr(self.open + word.start + 1, True, word.end - word.start - 1)
            if suspect and inner != cy.NULL:
                if splits.index_of(word.start, word.end) >= 0:
                    continue
                if not is_known(indexes, self.batch, word.start, word.end):
                    continue
            kept.add(word.start, word.end, word.value)
        return kept

    def even_out(self, words: Spans) -> None:
        """Share each gap's odds among the words around it, which changes no path's lead.

        A word then weighs more the more the model believes in its ends and in its inside.
        """
        words.check_within(self.batch.size)
        block = zeroed_bytes(cy.cast(cy.Py_ssize_t, self.batch.size + 1) * 8)
        potential = cy.cast(cy.p_longlong, address_of(block, 0))
        total: cy.longlong = 0
        for gap in range(self.batch.size + 1):
            odds: cy.longlong = to_weight(self.odds[gap]) * (self.gap[gap] == FREE)
            total += odds
            potential[gap] = (total >> 1) + (odds >> 2)
        for place in range(words.count):
            word = words.items + place
            fixed: cy.longlong = to_weight(self.odds[word.end]) * (self.gap[word.end] != FREE)
            word.value += potential[word.start] - potential[word.end] - fixed
