# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Finds the *windows* of a batch: the stretches of text in which some user's rule could fire.

Only the characters in windows are posted to the CHR store, so rules cost nothing elsewhere. Each
rule has an *anchor*, something that all its matches contain, and a *reach*: how far a match can
extend before and after the anchor. A window is an occurrence of an anchor, widened by its reach.
For `[第], number, [号,线] ::> join`, it is enough to look at a few characters around each 号线.

Reach is counted in units, where a number or a Latin word is one unit, as any other character is.
Gap `i` is the position before character `i`.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import GLUED

LINE_FEED = cy.declare(cy.uint, ord("\n"))
# A sentence takes in up to this many quotation marks and brackets after its final punctuation.
MOST_CLOSERS = cy.declare(cy.int, 3)


def doubled_characters(batch: Batch, value: cy.int) -> Spans:
    """Return a span with this value for each pair of equal neighbours, such as 看看."""
    pairs: Spans = Spans.__new__(Spans)
    for start in range(batch.size - 1):
        if batch.code[start] == batch.code[start + 1]:
            pairs.add(start, start + 2, value)
    return pairs


def find_windows(batch: Batch, anchors: Spans, reaches: list, anywhere: cy.bint) -> Spans:
    """Return the windows in the order of the text. Overlapping ones are merged.

    A window stays within its sentence, unless its anchor ends with the sentence's final punctuation
    and reaches further. It never holds a line feed, since those separate the texts of a batch.

    Args:
        anchors: The occurrences of anchors. The value of each is an index into `reaches`.
        reaches: Pairs of how many units a rule can match before its anchor, and after it.
        anywhere: Whether some rule has no anchor, which makes every sentence a window.
    """
    size: cy.Py_ssize_t = batch.size
    anchors.check_within(size)
    sentences, units = Boundaries(_sentence_boundaries(batch)), Boundaries(_unit_boundaries(batch))
    block = zeroed_bytes((size + 1) * cy.sizeof(cy.int))
    furthest = cy.cast(cy.p_int, address_of(block, 0))  # by start, the furthest end of a window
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

    # Go through the windows by start, and merge each into the last one if the two overlap.
    found: Spans = Spans.__new__(Spans)
    for start in range(size):
        if furthest[start] > start and batch.code[start] != LINE_FEED:
            if start >= found.max_end:
                found.add(start, furthest[start], 0)
            elif furthest[start] > found.max_end:
                found.max_end = found.items[found.count - 1].end = furthest[start]
    return found


def spans_in_windows(spans: Spans, windows: Spans) -> list[tuple[int, int, int, int]]:
    """Return `(window index, start, end, value)` for each span that lies inside a window.

    The start and the end count from the start of that window.
    """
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
class Boundaries:
    """The boundaries between sentences or units, with steps from one to another in constant time.

    Args:
        flags: Whether each gap is a boundary. The first and the last gap always are.
    """

    gap: cy.p_int  # the gap of each boundary
    latest: cy.p_int  # for each gap, the number of the boundary at or before it
    count: cy.int
    block: bytes

    def __init__(self, flags: bytes) -> None:
        size, flag = len(flags), address_of(flags, 1)
        self.block = zeroed_bytes(2 * size * cy.sizeof(cy.int))
        self.gap = cy.cast(cy.p_int, address_of(self.block, 0))
        self.latest = self.gap + size
        count: cy.int = 0
        for gap in range(size):
            self.gap[count] = gap
            count += (flag[gap] != 0) | (gap == 0) | (gap == size - 1)
            self.latest[gap] = count - 1
        self.count = count

    @cy.cfunc
    def before(self, gap: cy.int, further: cy.int) -> cy.int:
        """Return the boundary at or before a gap, or the one `further` steps before that."""
        return self.gap[self.latest[gap] - min(max(further, 0), self.latest[gap])]

    @cy.cfunc
    def after(self, gap: cy.int, further: cy.int) -> cy.int:
        """Return the boundary at or after a gap, or the one `further` steps after that."""
        number: cy.int = self.latest[gap] + (self.gap[self.latest[gap]] < gap)
        return self.gap[number + min(max(further, 0), self.count - 1 - number)]


@cy.cfunc
def _unit_boundaries(batch: Batch) -> bytes:
    """Flag the gaps between units."""
    flags = zeroed_bytes(batch.size + 1)
    flag = address_of(flags, 0)
    for gap in range(batch.size + 1):
        flag[gap] = batch.gap[gap] != GLUED
    return flags


@cy.cfunc
def _sentence_boundaries(batch: Batch) -> bytes:
    """Flag the gaps between sentences. A line feed is a sentence by itself."""
    flags = zeroed_bytes(batch.size + 1)
    flag, codes = address_of(flags, 0), batch.code
    for at in range(batch.size):
        if codes[at] == LINE_FEED:
            flag[at] = flag[at + 1] = True
        elif _ends_sentence(codes[at]):
            # Closing quotation marks and more final punctuation still belong to the sentence.
            end = at + 1
            while end - at <= MOST_CLOSERS and cy.cast(cy.Py_UCS4, codes[end]) in "”’」』)":
                end += 1
            flag[end] |= batch.gap[end] != GLUED and not _ends_sentence(codes[end])
    return flags


@cy.cfunc
@cy.exceptval(check=False)
def _ends_sentence(code: cy.Py_UCS4) -> cy.bint:
    return code in "。!?"  # the text is folded, so these stand for ！ and ？ too
