# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""`Spans`: the list type in which the stages of a cut pass words and other stretches of text.

Gap `i` is the position before character `i`. A span is a start gap and an end gap, so it stands for
`text[start:end]`. In 研究生命, the word 生命 is the span `(2, 4)`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.structs import Span
from cython.cimports.libc.stdlib import free, realloc


@cy.final
@cy.cclass
class Spans:
    """A list of spans in a C array, each with an integer value such as an entry number or a weight.

    Indexing and iterating give `(start, end)`, without the value. No span is empty. Some methods
    need *lattice order*: by end, and among spans with the same end the longest first.

    Other kernel modules make an empty list with `Spans.__new__(Spans)`, which skips `__init__`, and
    read it as `spans.items[: spans.count]`.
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
        """Return the earliest start of a span that has `gap` strictly inside it, or else `gap`."""
        first = gap
        for span in self.items[: self.count]:
            if span.start < first and span.end > gap:
                first = span.start
        return first

    def select(self, flags: bytes, wanted: cy.int) -> Spans:
        """Return the spans whose flag equals `wanted`. `flags` has one byte for each span."""
        picked: Spans = Spans.__new__(Spans)
        flag = address_of(flags, self.count)
        for index in range(self.count):
            if flag[index] == wanted:
                picked.add(self.items[index].start, self.items[index].end, self.items[index].value)
        return picked

    def in_lattice_order(self) -> Spans:
        """Return a copy in lattice order. Duplicate spans become one, with the highest value."""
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
        """Return a copy that is sorted by end or by start. It is a stable counting sort."""
        spans: Spans = Spans.__new__(Spans)
        spans.reserve(self.count)
        spans.count, spans.max_end = self.count, self.max_end
        block = zeroed_bytes((self.max_end + 2) * cy.sizeof(cy.int))
        next_index = cy.cast(cy.p_int, address_of(block, 0))  # where a span with each key goes
        for span in self.items[: self.count]:
            next_index[(span.end if by_end else span.start) + 1] += 1
        for key in range(self.max_end):
            next_index[key + 1] += next_index[key]
        for span in self.items[: self.count]:
            index = next_index + (span.end if by_end else span.start)
            spans.items[index[0]] = span
            index[0] += 1
        return spans

    def index_of(self, start: cy.int, end: cy.int) -> cy.Py_ssize_t:
        """Return the index of a span, or -1. The list must be in lattice order."""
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
        """Append a span. The caller makes sure that `0 <= start < end`."""
        if self.count == self.capacity:
            self.reserve(2 * self.capacity + 16)
        span = self.items + self.count
        span.start, span.end, span.value = start, end, value
        self.count += 1
        self.max_end = max(self.max_end, end)
        return 0

    def reserve(self, capacity: cy.Py_ssize_t) -> cy.int:
        if capacity > self.capacity:
            items = realloc(self.items, capacity * cy.sizeof(Span))
            if not items:
                with cy.gil:
                    raise MemoryError
            self.items, self.capacity = cy.cast(cy.pointer[Span], items), capacity
        return 0

    def check_within(self, size: cy.Py_ssize_t) -> cy.int:
        """Raise `ValueError` unless all spans lie within a text of `size` characters."""
        if self.max_end > size:
            raise ValueError("a span lies outside its text")
        return 0
