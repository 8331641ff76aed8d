# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Finds the words of a lexicon in a text.

The index is a trie whose nodes lie in one hash table. A node's place follows from the characters
that lead to it, so that it can be fetched before its parent has been read. It names its parent's
place, its last character, its entry if a word ends there, and one bit for each of its children.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.memory import (
    LONG_TEXT,
    address_of,
    item_count,
    pin_buffer,
    zeroed_bytes,
)
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.structs import CODES, Node
from cython.cimports.chrg_py.kernel.vectors import prefetch

# Parents count from 1, so that a node of zeros is a free place.
ROOT = cy.declare(cy.uint, 0xFFFFFFFF)
# A bit for each character, modulo this many, says whether a word can begin with it.
OPENINGS = cy.declare(cy.uint, 0x8000)
AHEAD = cy.declare(cy.int, 12)
# A table of up to this many nodes stays in the processor's cache.
CACHED_NODES = cy.declare(cy.uint, 20_000)

_lower = cy.declare(cy.ushort[0x2000])
for _code in range(0x2000):
    _lower[_code] = _code
for _code in [*range(0x41, 0x250), *range(0x1E00, 0x1F00)]:
    _lower[_code] = ord(chr(_code).lower()[0])


def build_index(
    characters: object, spelt: object, lengths: object, entries: Sequence[int], caseless: cy.bint
) -> tuple[bytes, bytes]:
    """Return the nodes and the openings for some entries. Of equal words the last one counts.

    Args:
        characters: The folded code points of all the words, end to end.
        spelt: The same, but for one character of a word that must not be written as it folds.
        lengths: The length of each entry's word.
        entries: The entries to index, in ascending order.
        caseless: Whether the case of Latin letters makes no difference.
    """
    pins = []
    size, count = item_count(characters, 4), item_count(lengths, 4)
    codes = cy.cast(cy.p_uint, pin_buffer(characters, size * 4, pins))
    spelling = cy.cast(cy.p_uint, pin_buffer(spelt, size * 4, pins))
    length = cy.cast(cy.p_uint, pin_buffer(lengths, count * 4, pins))
    openings = zeroed_bytes(OPENINGS // 8)
    opening = address_of(openings, 0)
    # The first round has room for a node for each character, and counts how many there are.
    used: cy.Py_ssize_t = size
    for _ in range(2):
        room: cy.uint = used + used * 2 // 3 + 8
        table = zeroed_bytes(room * cy.sizeof(Node))
        nodes = cy.cast(cy.pointer[Node], address_of(table, 0))
        used = 0
        start: cy.Py_ssize_t = 0
        passed: cy.Py_ssize_t = 0
        entry: cy.Py_ssize_t
        for entry in entries:
            while passed < min(entry, count):
                start += length[passed]
                passed += 1
            if not passed == entry < count or start + length[entry] > size:
                raise ValueError("the lengths do not fit the characters")
            parent: cy.uint = ROOT
            trail: cy.uint = 0
            for written in codes[start : start + length[entry]]:
                code: cy.uint = _lower[written] if caseless and written < 0x2000 else written
                trail = _extended(trail, code)
                place = _place(nodes, room, trail, parent, code)
                used += not nodes[place].parent
                nodes[place].parent = parent
                nodes[place].code |= code % CODES
                if parent == ROOT:
                    opening[code % OPENINGS // 8] |= 1 << code % 8
                else:
                    nodes[parent - 1].children |= _child_bit(code)
                parent = place + 1
            if parent != ROOT:
                nodes[parent - 1].entry = entry
                nodes[parent - 1].code = code % CODES
                for offset in range(min(length[entry], 255)):
                    if spelling[start + offset] != codes[start + offset]:
                        nodes[parent - 1].code = code % CODES + (offset + 1) * CODES
    return table, openings


@cy.final
@cy.cclass
class Index:
    """What `build_index` made. Entries count from 1, and lie below `entry_count`.

    A caseless index may have a `cased` one, whose entry counts where the text has its very case.
    """

    def __init__(
        self,
        nodes: object,
        openings: object,
        entry_count: int,
        caseless: bool = False,
        cased: Index | None = None,
    ) -> None:
        self.pins, self.entry_count, self.caseless, self.cased = [], entry_count, caseless, cased
        size = item_count(nodes, cy.sizeof(Node))
        if not 0 < size < 1 << 31:
            raise ValueError("an index has the wrong size")
        self.nodes = cy.cast(cy.pointer[Node], pin_buffer(nodes, size * cy.sizeof(Node), self.pins))
        self.openings = cy.cast(cy.p_uchar, pin_buffer(openings, OPENINGS // 8, self.pins))
        self.size = size

    def match(self, batch: Batch) -> Spans:
        """Return every place of a word, by start and shortest first, with its entry."""
        found: Spans = Spans.__new__(Spans)
        if batch.size < LONG_TEXT:
            self.find_all(batch, 1, found)
        else:
            with cy.nogil:
                self.find_all(batch, 1, found)
        return found

    def entries(self, batch: Batch, spans: Spans) -> list[int]:
        """Return the entry of each span, or 0."""
        spans.check_within(batch.size)
        return [self.entry_at(batch, span.start, span.end) for span in spans.items[: spans.count]]

    def find_all(self, batch: Batch, shortest: cy.int, found: Spans) -> cy.int:
        codes, nodes, size = batch.code, self.nodes, self.size
        for start in range(batch.size):
            if start + AHEAD + 1 < batch.size and size > CACHED_NODES:
                ahead: cy.uint = 0
                for length in range(3):
                    ahead = _extended(ahead, codes[start + AHEAD + length])
                    prefetch(nodes + _home(ahead, size))
                    prefetch(nodes + _home(ahead, size) + 3)  # where a probe may run on to
            code = self._key(codes[start])
            if not self.openings[code % OPENINGS // 8] >> code % 8 & 1:
                continue
            parent: cy.uint = ROOT
            trail: cy.uint = 0
            for end in range(start + 1, batch.size + 1):
                trail = _extended(trail, code)
                place = _place(nodes, size, trail, parent, code)
                node = nodes[place]
                if end - start >= shortest and self._holds(node, batch, start, end):
                    exact = 0 if self.cased is None else self.cased.entry_at(batch, start, end)
                    found.add(start, end, exact or node.entry)
                parent, code = place + 1, self._key(codes[end])
                if not node.children & _child_bit(code):
                    break
        return 0

    def entry_at(self, batch: Batch, start: cy.int, end: cy.int) -> cy.uint:
        parent: cy.uint = ROOT
        trail: cy.uint = 0
        for written in batch.code[start:end]:
            code = self._key(written)
            trail = _extended(trail, code)
            parent = _place(self.nodes, self.size, trail, parent, code) + 1
            if not self.nodes[parent - 1].parent:
                return 0
        if start >= end or not self._holds(self.nodes[parent - 1], batch, start, end):
            return 0
        entry = self.nodes[parent - 1].entry
        return entry if self.cased is None else self.cased.entry_at(batch, start, end) or entry

    def _holds(self, node: Node, batch: Batch, start: cy.int, end: cy.int) -> cy.bint:
        """Say whether a word ends at this node, and the text spells it as it must."""
        if node.code >= CODES:
            place: cy.int = start + node.code // CODES - 1
            if place >= end or batch.written[place] == batch.code[place]:
                return False
        return 0 < node.entry < self.entry_count

    def _key(self, code: cy.uint) -> cy.uint:
        return _lower[code] if self.caseless and code < 0x2000 else code


def known(indexes: tuple, batch: Batch, spans: Spans) -> bytes:
    """Mark the spans that are words in any of the indexes."""
    spans.check_within(batch.size)
    marks = zeroed_bytes(spans.count)
    mark = address_of(marks, 0)
    for place in range(spans.count):
        mark[place] = is_known(indexes, batch, spans.items[place].start, spans.items[place].end)
    return marks


def is_known(indexes: tuple, batch: Batch, start: cy.int, end: cy.int) -> cy.bint:
    index: Index
    for index in indexes:  # noqa: SIM110
        if index.entry_at(batch, start, end):
            return True
    return False


@cy.cfunc
@cy.inline
@cy.nogil
@cy.exceptval(check=False)
def _place(
    nodes: cy.pointer[Node],
    size: cy.uint,
    trail: cy.uint,
    parent: cy.uint,
    code: cy.uint,
) -> cy.uint:
    """Return the place of a node, or the free one that it would take."""
    place = _home(trail, size)
    for _ in range(size):  # a damaged table may have no free place
        if not nodes[place].parent or (
            nodes[place].parent == parent and nodes[place].code % CODES == code
        ):
            break
        place = place + 1 if place + 1 < size else 0
    return place


@cy.cfunc
@cy.inline
@cy.nogil
@cy.exceptval(check=False)
def _extended(trail: cy.uint, code: cy.uint) -> cy.uint:
    """Hash a word from the hash of all but its last character."""
    return ((trail ^ trail >> 15) + code + 1) * cy.cast(cy.uint, 0x9E3779B1)


@cy.cfunc
@cy.inline
@cy.nogil
@cy.exceptval(check=False)
def _home(trail: cy.uint, size: cy.uint) -> cy.uint:
    return cy.cast(cy.ulonglong, trail) * size >> 32


@cy.cfunc
@cy.inline
@cy.nogil
@cy.exceptval(check=False)
def _child_bit(code: cy.uint) -> cy.uint:
    return cy.cast(cy.uint, 1) << code % 32
