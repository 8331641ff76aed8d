# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The lattice: what is handed to a grammar, and what its answer means."""

from __future__ import annotations

from collections.abc import Iterable

import cython as cy
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import CUT, GLUED
from cython.cimports.libc.string import memchr, memcpy, memset


@cy.final
@cy.cclass
class Lattice:
    """Rival words over a batch.

    A *region* runs from one cut to the next. A region without words has one reading. In any other,
    every word lies on some path from its start to its end. With the regions laid end to end, the
    gaps at which words meet are the *nodes*, numbered from 0.

    Attributes:
        cuts: Marks the gaps at which every reading cuts.
        words: Ordered by end and longest first, with their weights. A path weighs their sum.
    """

    cuts = cy.declare(bytes, visibility="readonly")
    words = cy.declare(Spans, visibility="readonly")
    block: bytes
    node_gaps: cy.p_int
    node_count: cy.int

    def __init__(self, cuts: bytes, words: Spans) -> None:
        words.check_within(len(cuts) - 1)
        self.cuts, self.words, self.block = cuts, words, zeroed_bytes((words.count + 1) * 4)
        self.node_gaps, self.node_count = cy.cast(cy.p_int, address_of(self.block, 0)), 1
        for word in words.items[: words.count]:
            if word.end != self.node_gaps[self.node_count - 1]:
                self.node_gaps[self.node_count] = word.end
                self.node_count += 1

    @property
    def gaps(self) -> list[int]:
        """The gap of each node."""
        return [gap for gap in self.node_gaps[: self.node_count]]  # noqa: C416

    def edges(self) -> tuple[list[int], list[int], list[int]]:
        """Return the words' first nodes, their last nodes and their weights."""
        starts, ends = [], []
        end: cy.int = 0
        for word in self.words.items[: self.words.count]:
            end += word.end != self.node_gaps[end]
            start = end
            while self.node_gaps[start] > word.start:
                start -= 1
            starts.append(start)
            ends.append(end)
        return starts, ends, self.words.values

    def cuts_with(self, nodes: Iterable[int]) -> bytes:
        """Return the cuts of the reading that passes through these nodes."""
        cuts = _copy(self.cuts)
        cut = address_of(cuts, 0)
        node: cy.int
        for node in nodes:
            if not 0 <= node < self.node_count:
                raise ValueError("there is no such node")
            cut[self.node_gaps[node]] = True
        return cuts

    def reconsidered(self, earlier: bytes, changes: Spans) -> Lattice:
        """Keep the regions near `changes`, and settle the others as the `earlier` cuts did."""
        size: cy.int = len(self.cuts) - 1
        changes.check_within(size)
        was_cut, cuts, marks = (
            address_of(earlier, size + 1),
            _copy(self.cuts),
            zeroed_bytes(size + 1),
        )
        cut, touched = address_of(cuts, 0), address_of(marks, 0)
        # A gap is in the region that it ends, or lies inside.
        for change in changes.items[: changes.count]:
            first, last = change.start, change.end
            while first and not was_cut[first]:
                first -= 1
            while last < size and not was_cut[last]:
                last += 1
            while first and not cut[first - 1] and not touched[first]:
                first -= 1
            while last < size and not cut[last] and not touched[last + 1]:
                last += 1
            if cut[last] and last < size:
                last += 1
                while last < size and not cut[last] and not touched[last]:
                    last += 1
            memset(touched + first, True, last - first + 1)
        words: Spans = Spans.__new__(Spans)
        for word in self.words.items[: self.words.count]:
            if touched[word.end]:
                words.add(word.start, word.end, word.value)
        for gap in range(size + 1):
            cut[gap] |= was_cut[gap] & ~touched[gap]
        return Lattice(cuts, words)


def with_joins(gaps: bytes, joins: Spans) -> bytes:
    """Return the gaps with each join glued inside and cut at its ends."""
    joins.check_within(len(gaps) - 1)
    joined = _copy(gaps)
    gap = address_of(joined, 0)
    for join in joins.items[: joins.count]:
        memset(gap + join.start + 1, GLUED, join.end - join.start - 1)
    for join in joins.items[: joins.count]:
        gap[join.start] = gap[join.end] = CUT
    return joined


def covered_gaps(size: cy.int, spans: Spans) -> bytes:
    """Mark the gaps that lie inside a span or at its ends, in a text of this size."""
    spans.check_within(size)
    marks = zeroed_bytes(size + 1)
    for span in spans.items[: spans.count]:
        memset(address_of(marks, 0) + span.start, True, span.end - span.start + 1)
    return marks


def allowed_spans(spans: Spans, gaps: bytes) -> Spans:
    """Return the spans that the gaps allow as words: they cut into no unit, and pass no cut."""
    gap = address_of(gaps, spans.max_end + 1)
    kept: Spans = Spans.__new__(Spans)
    for span in spans.items[: spans.count]:
        passes_cut = memchr(gap + span.start + 1, CUT, span.end - span.start - 1)
        if gap[span.start] != GLUED and gap[span.end] != GLUED and not passes_cut:
            kept.add(span.start, span.end, span.value)
    return kept


def are_words(spans: Spans, cuts: bytes) -> bytes:
    """Mark the spans that run from one cut to the next."""
    cut, marks = address_of(cuts, spans.max_end + 1), zeroed_bytes(spans.count)
    mark = address_of(marks, 0)
    for place in range(spans.count):
        span = spans.items[place]
        passes_cut = memchr(cut + span.start + 1, True, span.end - span.start - 1)
        mark[place] = cut[span.start] and cut[span.end] and not passes_cut
    return marks


def add_bonuses(words: Spans, bonuses: Spans) -> None:
    """Add the values of `bonuses` to those of the same spans among ordered words."""
    for bonus in bonuses.items[: bonuses.count]:
        place = words.index_of(bonus.start, bonus.end)
        if place >= 0:
            words.items[place].value += bonus.value


@cy.cfunc
def _copy(block: bytes) -> bytes:
    copy = zeroed_bytes(len(block))
    memcpy(address_of(copy, 0), address_of(block, 0), len(block))
    return copy
