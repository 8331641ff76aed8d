# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The index of a lexicon, which finds all its words in a text.

Each word is an entry of its lexicon, and is given by its entry number, which counts from 1. The
number 0 stands for no word. Words and texts are compared *folded*: in simplified characters and
ASCII.

The index is a trie, with a node for each prefix of a word: 研, 研究, 研究生. The nodes lie in one
hash table with linear probing. A node's slot follows from the hash of its whole prefix, so the
processor can fetch a node from memory before its parent has been read. A `Node` has these fields:

    parent    The parent's slot plus 1, or ROOT for a first character. It is 0 in a free slot.
    code      The last character of the prefix, and in the higher bits the spelling check.
    entry     The entry of the word that ends here, or 0.
    children  Bit `character % 32` is set for each child, which saves most failing look-ups.

The *openings* do for the root what `children` does for a node: they are a bitmap of the characters
with which a word can begin.

The *spelling check* is for the few words that folding would confuse with other text. 著书 folds to
着书, and must not match the 着书 of 看着书. Such a word has one character that folding changes, say
its nth. It matches only where folding has changed that character in the text too. Its last node
records this by adding `n * CODE_LIMIT` to `code`, where CODE_LIMIT lies above all code points.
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
from cython.cimports.chrg_py.kernel.structs import CODE_LIMIT, LATIN_LIMIT, Node
from cython.cimports.chrg_py.kernel.vectors import prefetch

ROOT = cy.declare(cy.uint, 0xFFFFFFFF)
# The size of the openings. A character's bit is its code point modulo this.
OPENING_BITS = cy.declare(cy.uint, 0x8000)
# Nodes are prefetched for the words that start this many characters ahead, so they arrive in time.
PREFETCH_DISTANCE = cy.declare(cy.int, 12)
# A table of up to this many nodes (320 KB) stays in the processor's cache, and is not prefetched.
CACHED_NODES = cy.declare(cy.uint, 20_000)
# The spelling check looks at this many characters of a word, so that `n` fits into `code`.
CHECKED_LENGTH = cy.declare(cy.uint, 255)

# The lower-case form of each code point. Only the blocks of Latin letters are mapped.
_lower_case = cy.declare(cy.ushort[LATIN_LIMIT])
for _code in range(LATIN_LIMIT):
    _lower_case[_code] = _code
for _code in [*range(0x41, 0x250), *range(0x1E00, 0x1F00)]:
    _lower_case[_code] = ord(chr(_code).lower()[0])


def build_index(
    characters: object, spelt: object, lengths: object, entries: Sequence[int], caseless: cy.bint
) -> tuple[bytes, bytes]:
    """Return the nodes and the openings of an `Index`. Of equal words, the last entry counts.

    Args:
        characters: The folded code points of all the words, end to end.
        spelt: The same, but a character that needs the spelling check is left as it was written.
        lengths: The length of each entry's word. Item 0 is a placeholder.
        entries: The entries to index, in ascending order.
        caseless: Whether to ignore the case of Latin letters.
    """
    pins = []  # keeps the arrays alive while C points into them
    item_size: cy.Py_ssize_t = cy.sizeof(cy.uint)
    size, count = item_count(characters, item_size), item_count(lengths, item_size)
    codes = cy.cast(cy.p_uint, pin_buffer(characters, size * item_size, pins))
    spelling = cy.cast(cy.p_uint, pin_buffer(spelt, size * item_size, pins))
    length = cy.cast(cy.p_uint, pin_buffer(lengths, count * item_size, pins))
    openings = zeroed_bytes(OPENING_BITS // 8)
    opening = address_of(openings, 0)
    # The table is built twice. The first round allows for a node for each character, and counts
    # the nodes that are really used. The second makes a table of the right size.
    used: cy.Py_ssize_t = size
    for _ in range(2):
        capacity: cy.uint = used + used * 2 // 3 + 8  # at most 60% full, and never empty
        table = zeroed_bytes(capacity * cy.sizeof(Node))
        nodes = cy.cast(cy.pointer[Node], address_of(table, 0))
        used = 0
        passed: cy.Py_ssize_t = 0  # how many entries have been passed
        start: cy.Py_ssize_t = 0  # where the next entry begins in `codes`
        entry: cy.Py_ssize_t
        for entry in entries:
            while passed < min(entry, count):
                start += length[passed]
                passed += 1
            if not passed == entry < count or start + length[entry] > size:
                raise ValueError("the lengths do not fit the characters")
            parent: cy.uint = ROOT
            prefix_hash: cy.uint = 0
            for code in codes[start : start + length[entry]]:
                if caseless and code < LATIN_LIMIT:
                    code = _lower_case[code]
                prefix_hash = _extend_hash(prefix_hash, code)
                slot = _find_slot(nodes, capacity, prefix_hash, parent, code)
                used += not nodes[slot].parent
                nodes[slot].parent = parent
                nodes[slot].code |= code % CODE_LIMIT
                if parent == ROOT:
                    opening[code % OPENING_BITS // 8] |= 1 << code % 8
                else:
                    nodes[parent - 1].children |= _child_bit(code)
                parent = slot + 1
            if parent != ROOT:
                nodes[parent - 1].entry = entry
                nodes[parent - 1].code = code % CODE_LIMIT
                for offset in range(min(length[entry], CHECKED_LENGTH)):
                    if spelling[start + offset] != codes[start + offset]:
                        nodes[parent - 1].code = code % CODE_LIMIT + (offset + 1) * CODE_LIMIT
    return table, openings


@cy.final
@cy.cclass
class Index:
    """Looks words up in the arrays that `build_index` made, which may come from a file.

    Args:
        entry_count: One more than the highest entry. A node with a higher one is ignored.
        caseless: Whether the arrays were built to ignore the case of Latin letters.
        cased: For a caseless index, a second one that heeds case, and whose entry is preferred.
            With it, Apple and apple each find their own entry, and APPLE finds one of the two.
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
        self.openings = cy.cast(cy.p_uchar, pin_buffer(openings, OPENING_BITS // 8, self.pins))
        self.size = size

    def match(self, batch: Batch) -> Spans:
        """Return each occurrence of a word, by start and shortest first. Its value is its entry."""
        found: Spans = Spans.__new__(Spans)
        if batch.size < LONG_TEXT:
            self.find_all(batch, 1, found)
        else:
            with cy.nogil:
                self.find_all(batch, 1, found)
        return found

    def entries(self, batch: Batch, spans: Spans) -> list[int]:
        """Return the entry of the word that each span spells, or 0 if it spells none."""
        spans.check_within(batch.size)
        return [self.entry_at(batch, span.start, span.end) for span in spans.items[: spans.count]]

    def find_all(self, batch: Batch, shortest: cy.int, found: Spans) -> cy.int:
        """Add to `found` what `match` returns, but only words of at least `shortest` characters."""
        codes, nodes, size = batch.code, self.nodes, self.size
        for start in range(batch.size):
            if start + PREFETCH_DISTANCE + 1 < batch.size and size > CACHED_NODES:
                ahead: cy.uint = 0
                for length in range(3):  # few words are longer
                    ahead = _extend_hash(ahead, codes[start + PREFETCH_DISTANCE + length])
                    prefetch(nodes + _home_slot(ahead, size))
                    prefetch(nodes + _home_slot(ahead, size) + 3)  # probing may run on to here
            code = self._key(codes[start])
            if not self.openings[code % OPENING_BITS // 8] >> code % 8 & 1:
                continue
            parent: cy.uint = ROOT
            prefix_hash: cy.uint = 0
            for end in range(start + 1, batch.size + 1):
                prefix_hash = _extend_hash(prefix_hash, code)
                slot = _find_slot(nodes, size, prefix_hash, parent, code)
                node = nodes[slot]
                if end - start >= shortest and self._is_match(node, batch, start, end):
                    exact = 0 if self.cased is None else self.cased.entry_at(batch, start, end)
                    found.add(start, end, exact or node.entry)
                parent, code = slot + 1, self._key(codes[end])
                if not node.children & _child_bit(code):
                    break
        return 0  # Cython returns -1 in its place to signal an exception

    def entry_at(self, batch: Batch, start: cy.int, end: cy.int) -> cy.uint:
        """Return the entry of the word from gap `start` to gap `end`, or 0."""
        parent: cy.uint = ROOT
        prefix_hash: cy.uint = 0
        for folded in batch.code[start:end]:
            code = self._key(folded)
            prefix_hash = _extend_hash(prefix_hash, code)
            parent = _find_slot(self.nodes, self.size, prefix_hash, parent, code) + 1
            if not self.nodes[parent - 1].parent:
                return 0
        if start >= end or not self._is_match(self.nodes[parent - 1], batch, start, end):
            return 0
        entry = self.nodes[parent - 1].entry
        return entry if self.cased is None else self.cased.entry_at(batch, start, end) or entry

    def _is_match(self, node: Node, batch: Batch, start: cy.int, end: cy.int) -> cy.bint:
        """Say whether a word ends at this node, and the text passes its spelling check."""
        if node.code >= CODE_LIMIT:
            position: cy.int = start + node.code // CODE_LIMIT - 1
            if position >= end or batch.written[position] == batch.code[position]:
                return False
        return 0 < node.entry < self.entry_count

    def _key(self, code: cy.uint) -> cy.uint:
        """Return the form in which the trie holds a folded character."""
        return _lower_case[code] if self.caseless and code < LATIN_LIMIT else code


def are_known(indexes: tuple, batch: Batch, spans: Spans) -> bytes:
    """Return a flag for each span: whether it is a word in any of the indexes."""
    spans.check_within(batch.size)
    flags = zeroed_bytes(spans.count)
    flag = address_of(flags, 0)
    for number in range(spans.count):
        span = spans.items[number]
        flag[number] = is_known(indexes, batch, span.start, span.end)
    return flags


def is_known(indexes: tuple, batch: Batch, start: cy.int, end: cy.int) -> cy.bint:
    """Say whether the text from gap `start` to gap `end` is a word in any of the indexes."""
    index: Index
    for index in indexes:  # noqa: SIM110
        if index.entry_at(batch, start, end):
            return True
    return False


@cy.cfunc
@cy.inline
@cy.nogil
@cy.exceptval(check=False)
def _find_slot(
    nodes: cy.pointer[Node],
    size: cy.uint,
    prefix_hash: cy.uint,
    parent: cy.uint,
    code: cy.uint,
) -> cy.uint:
    """Return the slot of the child `code` of `parent`, or the free slot that it would take."""
    slot = _home_slot(prefix_hash, size)
    for _ in range(size):  # a damaged table may have no free slot
        if not nodes[slot].parent or (
            nodes[slot].parent == parent and nodes[slot].code % CODE_LIMIT == code
        ):
            break
        slot = slot + 1 if slot + 1 < size else 0
    return slot


@cy.cfunc
@cy.inline
@cy.nogil
@cy.exceptval(check=False)
def _extend_hash(prefix_hash: cy.uint, code: cy.uint) -> cy.uint:
    """Return the hash of a prefix with one more character. The factor is 2**32 / golden ratio."""
    return ((prefix_hash ^ prefix_hash >> 15) + code + 1) * cy.cast(cy.uint, 0x9E3779B1)


@cy.cfunc
@cy.inline
@cy.nogil
@cy.exceptval(check=False)
def _home_slot(prefix_hash: cy.uint, size: cy.uint) -> cy.uint:
    """Return the slot at which probing starts: the hash, scaled to `size` without a division."""
    return cy.cast(cy.ulonglong, prefix_hash) * size >> 32


@cy.cfunc
@cy.inline
@cy.nogil
@cy.exceptval(check=False)
def _child_bit(code: cy.uint) -> cy.uint:
    return cy.cast(cy.uint, 1) << code % 32
