# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The one form in which stages hand each other stretches of a text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.structs import Span
from cython.cimports.libc.stdlib import free, realloc


@cy.final
@cy.cclass
class Spans:
    """Spans from gap to gap, each with a value such as an entry's number or a weight.

    Iterating gives `(start, end)`. No span is empty, and `max_end` is the furthest end.
    """

    def __init__(self, spans: Iterable[Sequence[int]] = ()) -> None:
        """Take `(start, end)` or `(start, end, value)`."""
        for span in spans:
            start: cy.int = span[0]
            end: cy.int = span[1]
            if not 0 <= start < end:
                raise ValueError(f"no span runs from {start} to {end}")
            self.add(start, end, span[2] if len(span) > 2 else 0)

    def __dealloc__(self) -> None:
        free(self.items)

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: cy.Py_ssize_t) -> tuple[int, int]:
        if not -self.count <= index < self.count:
            raise IndexError("there is no span with this index")
        span = self.items[index + self.count if index < 0 else index]
        return span.start, span.end

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self.starts, self.ends)  # noqa: B905

    def __add__(self, other: Spans) -> Spans:
        both: Spans = Spans.__new__(Spans)
        both.reserve(self.count + other.count)
        for span in self.items[: self.count]:
            both.add(span.start, span.end, span.value)
        for span in other.items[: other.count]:
            both.add(span.start, span.end, span.value)
        return both

    @property
    def starts(self) -> list[int]:
        return [span.start for span in self.items[: self.count]]

    @property
    def ends(self) -> list[int]:
        return [span.end for span in self.items[: self.count]]

    @property
    def values(self) -> list[int]:
        return [span.value for span in self.items[: self.count]]

    def start_across(self, gap: cy.int) -> int:
        """Return the first start of a span that has the gap inside it, or else the gap."""
        first = gap
        for span in self.items[: self.count]:
            if span.start < first and span.end > gap:
                first = span.start
        return first

    def select(self, marks: bytes, wanted: cy.int) -> Spans:
        """Return the spans that have the `wanted` mark, given a mark for each span."""
        picked: Spans = Spans.__new__(Spans)
        mark = address_of(marks, self.count)
        for index in range(self.count):
            if mark[index] == wanted:
                picked.add(self.items[index].start, self.items[index].end, self.items[index].value)
        return picked

    def in_lattice_order(self) -> Spans:
        """Order by end and longest first, as a lattice is. Of equal spans the heaviest stays."""
        spans: Spans = self._sorted(False)._sorted(True)
        kept: cy.Py_ssize_t = 0
        for span in spans.items[: spans.count]:
            last = spans.items + kept - 1
            if kept and last.start == span.start and last.end == span.end:
                last.value = max(last.value, span.value)
            else:
                spans.items[kept] = span
                kept += 1
        spans.count = kept
        return spans

    def _sorted(self, by_end: cy.bint) -> Spans:
        """A counting sort, which keeps the order of spans with equal keys."""
        spans: Spans = Spans.__new__(Spans)
        spans.reserve(self.count)
        spans.count, spans.max_end = self.count, self.max_end
        block = zeroed_bytes((self.max_end + 2) * cy.sizeof(cy.int))
        places = cy.cast(cy.p_int, address_of(block, 0))
        for span in self.items[: self.count]:
            places[(span.end if by_end else span.start) + 1] += 1
        for key in range(self.max_end):
            places[key + 1] += places[key]
        for span in self.items[: self.count]:
            place = places + (span.end if by_end else span.start)
            spans.items[place[0]] = span
            place[0] += 1
        return spans

    def index_of(self, start: cy.int, end: cy.int) -> cy.Py_ssize_t:
        """Return the index of a span among ordered spans, or -1."""
        low: cy.Py_ssize_t = 0
        high = self.count
        while low < high:
            middle = (low + high) // 2
            span = self.items[middle]
            if span.end == end and span.start == start:
                return middle
            if span.end < end or (span.end == end and span.start < start):
                low = middle + 1
            else:
                high = middle
        return -1

    def add(self, start: cy.int, end: cy.int, value: cy.longlong) -> cy.int:
        if self.count == self.room:
            self.reserve(2 * self.room + 16)
        span = self.items + self.count
        span.start, span.end, span.value = start, end, value
        self.count += 1
        self.max_end = max(self.max_end, end)
        return 0

    def reserve(self, room: cy.Py_ssize_t) -> cy.int:
        if room > self.room:
            items = realloc(self.items, room * cy.sizeof(Span))
            if not items:
                with cy.gil:
                    raise MemoryError
            self.items, self.room = cy.cast(cy.pointer[Span], items), room
        return 0

    def check_within(self, size: cy.Py_ssize_t) -> cy.int:
        """Refuse spans that do not lie within a text of this size."""
        if self.max_end > size:
            raise ValueError("a span lies outside its text")
        return 0
