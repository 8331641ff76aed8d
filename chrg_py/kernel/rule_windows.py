# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Finds the stretches of a batch in which some rule could fire."""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import GLUED

LINE_FEED = cy.declare(cy.uint, ord("\n"))
MOST_CLOSERS = cy.declare(cy.int, 3)


def doubled(batch: Batch, value: cy.int) -> Spans:
    """Return each pair of equal characters, with this value."""
    pairs: Spans = Spans.__new__(Spans)
    for start in range(batch.size - 1):
        if batch.code[start] == batch.code[start + 1]:
            pairs.add(start, start + 2, value)
    return pairs


def windows(batch: Batch, anchors: Spans, reaches: list, anywhere: cy.bint) -> Spans:
    """Return windows that do not overlap, in order.

    A window stays within a sentence, unless a rule spells out the mark that ends it. It never holds
    a line feed, since those also part the texts of a batch.

    Args:
        anchors: Each has an index into `reaches`.
        reaches: How many units a rule can see before and after its anchor.
        anywhere: Whether every sentence is a window.
    """
    size: cy.Py_ssize_t = batch.size
    anchors.check_within(size)
    sentences, units = Borders(_sentence_limits(batch)), Borders(_unit_limits(batch))
    block = zeroed_bytes((size + 1) * 4)
    furthest = cy.cast(cy.p_int, address_of(block, 0))  # the last end of a window with this start
    before: cy.int
    after: cy.int
    for anchor in anchors.items[: anchors.count]:
        before, after = reaches[anchor.value]
        start, end = sentences.before(anchor.start, 0), sentences.after(anchor.end, 0)
        if after and _ends_sentence(batch.code[anchor.end - 1]) and batch.code[end] != LINE_FEED:
            end = sentences.after(end, 1)
        start = max(start, units.before(anchor.start, before))
        furthest[start] = max(furthest[start], min(end, units.after(anchor.end, after)))
    if anywhere:
        for number in range(sentences.count - 1):
            start = sentences.gap[number]
            furthest[start] = max(furthest[start], sentences.gap[number + 1])

    found: Spans = Spans.__new__(Spans)
    for start in range(size):
        if furthest[start] > start and batch.code[start] != LINE_FEED:
            if start >= found.max_end:
                found.add(start, furthest[start], 0)
            elif furthest[start] > found.max_end:
                found.max_end = found.items[found.count - 1].end = furthest[start]
    return found


def within(spans: Spans, windows: Spans) -> list[tuple[int, int, int, int]]:
    """For each span inside a window, return the window's index, the span there, and its value."""
    found = []
    for span in spans.items[: spans.count]:
        low: cy.Py_ssize_t = 0
        high = windows.count
        while low < high:
            middle = (low + high) // 2
            if windows.items[middle].start <= span.start:
                low = middle + 1
            else:
                high = middle
        if low and span.end <= windows.items[low - 1].end:
            offset = windows.items[low - 1].start
            found.append((low - 1, span.start - offset, span.end - offset, span.value))
    return found


@cy.final
@cy.cclass
class Borders:
    """Marked gaps, among them the first and the last of a text."""

    gap: cy.p_int
    latest: cy.p_int
    count: cy.int
    block: bytes

    def __init__(self, marks: bytes) -> None:
        size, mark = len(marks), address_of(marks, 1)
        self.block = zeroed_bytes(size * 8)
        self.gap = cy.cast(cy.p_int, address_of(self.block, 0))
        self.latest = self.gap + size
        count: cy.int = 0
        for gap in range(size):
            self.gap[count] = gap
            count += (mark[gap] != 0) | (gap == 0) | (gap == size - 1)
            self.latest[gap] = count - 1
        self.count = count

    @cy.cfunc
    def before(self, gap: cy.int, further: cy.int) -> cy.int:
        """Return the border at or before a gap, or one that many further on."""
        return self.gap[self.latest[gap] - min(max(further, 0), self.latest[gap])]

    @cy.cfunc
    def after(self, gap: cy.int, further: cy.int) -> cy.int:
        number: cy.int = self.latest[gap] + (self.gap[self.latest[gap]] < gap)
        return self.gap[number + min(max(further, 0), self.count - 1 - number)]


@cy.cfunc
def _unit_limits(batch: Batch) -> bytes:
    marks = zeroed_bytes(batch.size + 1)
    mark = address_of(marks, 0)
    for gap in range(batch.size + 1):
        mark[gap] = batch.gap[gap] != GLUED
    return marks


@cy.cfunc
def _sentence_limits(batch: Batch) -> bytes:
    """Mark the gaps between sentences. A line feed is a sentence by itself."""
    marks = zeroed_bytes(batch.size + 1)
    mark, codes = address_of(marks, 0), batch.code
    for place in range(batch.size):
        if codes[place] == LINE_FEED:
            mark[place] = mark[place + 1] = True
        elif _ends_sentence(codes[place]):
            # Further marks and closing quotes still belong to the sentence.
            end = place + 1
            while end - place <= MOST_CLOSERS and cy.cast(cy.Py_UCS4, codes[end]) in "”’」』)":
                end += 1
            mark[end] |= batch.gap[end] != GLUED and not _ends_sentence(codes[end])
    return marks


@cy.cfunc
@cy.exceptval(check=False)
def _ends_sentence(code: cy.Py_UCS4) -> cy.bint:
    return code in "。!?"
