# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The lattice of competing words that a grammar chooses from, and operations on gaps and spans.

Gap `i` is the position before character `i`. Two kinds of `bytes` here have an item for each gap.
`gaps` holds the state of each: FREE, CUT (a word must end here) or GLUED (none may). `cuts` holds a
flag for each, and describes a segmentation or the certain part of one.
"""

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
    """The candidate words of a batch, where there is a choice between them.

    A *region* runs from one certain cut to the next. A region without candidates is simply one
    word. In any other region, every candidate lies on some *path* from its start to its end.

    A grammar sees only the regions that have candidates, laid end to end as one graph, so that one
    call decides them all. Its *nodes* are numbered from 0, and each further node is a gap at which
    a candidate ends. Take 我|研究生命|吧, with candidates only in the middle region:

        words        研究 (1, 3), 研究生 (1, 4), 生命 (3, 5), 命 (4, 5)
        node gaps    0, 3, 4, 5
        edges        研究 0-1, 研究生 0-2, 生命 1-3, 命 2-3

    The first words of a region start at the last node of the region before it, or at node 0.

    Attributes:
        cuts: A flag for each gap: whether every path cuts there.
        words: The candidates, by end and then longest first. The value of each is its weight, and
            the weight of a path is the sum over its words.
    """

    cuts = cy.declare(bytes, visibility="readonly")
    words = cy.declare(Spans, visibility="readonly")
    block: bytes
    node_gaps: cy.p_int
    node_count: cy.int

    def __init__(self, cuts: bytes, words: Spans) -> None:
        words.check_within(len(cuts) - 1)
        self.cuts, self.words = cuts, words
        self.block = zeroed_bytes((words.count + 1) * cy.sizeof(cy.int))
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
        """Return three lists: the start node, the end node and the weight of each word."""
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
        """Return the cuts of the whole batch, given the nodes of the path that a grammar chose."""
        cuts = _copy(self.cuts)
        cut = address_of(cuts, 0)
        node: cy.int
        for node in nodes:
            if not 0 <= node < self.node_count:
                raise ValueError("there is no such node")
            cut[self.node_gaps[node]] = True
        return cuts

    def restricted_to(self, changes: Spans, earlier_cuts: bytes) -> Lattice:
        """Return a lattice that has candidates only in the regions at and beside `changes`.

        All other regions are cut as in `earlier_cuts`, a path that was chosen before the changes.
        This spares the grammar from deciding the whole batch again after a user's entry has won.
        """
        size: cy.int = len(self.cuts) - 1
        changes.check_within(size)
        was_cut = address_of(earlier_cuts, size + 1)
        cuts, flags = _copy(self.cuts), zeroed_bytes(size + 1)
        cut, touched = address_of(cuts, 0), address_of(flags, 0)
        # Flag the gaps of the regions to keep. A cut belongs to the region that ends at it. Each
        # scan of a region stops at gaps that are flagged already, which keeps the work linear.
        for change in changes.items[: changes.count]:
            # Widen the change to the earlier words that it overlaps,
            first, last = change.start, change.end
            while first and not was_cut[first]:
                first -= 1
            while last < size and not was_cut[last]:
                last += 1
            # then to whole regions,
            while first and not cut[first - 1] and not touched[first]:
                first -= 1
            while last < size and not cut[last] and not touched[last + 1]:
                last += 1
            # and then to the region that follows.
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
    """Return a copy of `gaps` in which each join is one word: GLUED inside, and CUT at its ends."""
    joins.check_within(len(gaps) - 1)
    joined = _copy(gaps)
    gap = address_of(joined, 0)
    for join in joins.items[: joins.count]:
        memset(gap + join.start + 1, GLUED, join.end - join.start - 1)
    for join in joins.items[: joins.count]:
        gap[join.start] = gap[join.end] = CUT
    return joined


def covered_gaps(size: cy.int, spans: Spans) -> bytes:
    """Flag each gap that is inside a span or at its ends, in a text of `size` characters."""
    spans.check_within(size)
    flags = zeroed_bytes(size + 1)
    for span in spans.items[: spans.count]:
        memset(address_of(flags, 0) + span.start, True, span.end - span.start + 1)
    return flags


def allowed_spans(spans: Spans, gaps: bytes) -> Spans:
    """Return the spans that could be words: neither end is GLUED, and no gap inside is CUT."""
    gap = address_of(gaps, spans.max_end + 1)
    kept: Spans = Spans.__new__(Spans)
    for span in spans.items[: spans.count]:
        passes_cut = memchr(gap + span.start + 1, CUT, span.end - span.start - 1)
        if gap[span.start] != GLUED and gap[span.end] != GLUED and not passes_cut:
            kept.add(span.start, span.end, span.value)
    return kept


def are_words(spans: Spans, cuts: bytes) -> bytes:
    """Return a flag for each span: whether it runs from one cut to the next."""
    cut, flags = address_of(cuts, spans.max_end + 1), zeroed_bytes(spans.count)
    flag = address_of(flags, 0)
    for index in range(spans.count):
        span = spans.items[index]
        passes_cut = memchr(cut + span.start + 1, True, span.end - span.start - 1)
        flag[index] = cut[span.start] and cut[span.end] and not passes_cut
    return flags


def add_bonuses(words: Spans, bonuses: Spans) -> None:
    """Add each bonus to the weight of the word with its span. `words` are in lattice order."""
    for bonus in bonuses.items[: bonuses.count]:
        index = words.index_of(bonus.start, bonus.end)
        if index >= 0:
            words.items[index].value += bonus.value


@cy.cfunc
def _copy(block: bytes) -> bytes:
    copy = zeroed_bytes(len(block))
    memcpy(address_of(copy, 0), address_of(block, 0), len(block))
    return copy
