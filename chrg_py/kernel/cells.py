# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A batch's words as a row of cells, on which correction rules are learnt and run."""

from collections.abc import Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.index import Index, is_known
from cython.cimports.chrg_py.kernel.memory import address_of, pin_buffer, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import (
    BLANK,
    DIGIT,
    FREE,
    HAN,
    INSIDE,
    KNOWN,
    LATIN_WORD,
    LETTER,
    NUMBER,
    NUMERAL,
    OTHER_WORD,
    RARE,
    SPACE,
    UNKNOWN,
)

# Counted in the default dictionary, since other lexicons have other scales or no frequencies.
RARE_BELOW = cy.declare(cy.float, 10)


@cy.final
@cy.cclass
class Cells:
    """One cell for each character. A word's last cell has its tag, and the others are INSIDE.

    Whitespace and the ends of a text become `margin` blank cells, so that no rule sees across them.

    Args:
        tags: The number of each word's tag, or one for all.
        locked: Marks the gaps that stay as they are, besides those that are not FREE.
        kinds: The kind of each word, if that matters.
    """

    def __init__(
        self,
        batch: Batch,
        margin: cy.int,
        words: Spans,
        tags: Sequence[int] | int,
        locked: bytes | None = None,
        kinds: bytes | None = None,
    ) -> None:
        words.check_within(batch.size)
        size: cy.Py_ssize_t = margin
        for place in range(batch.size):
            if batch.kind[place] != SPACE:
                size += 1 + margin * _ends_stretch(batch, place)
        if margin < 1 or size >= 1 << 30:
            raise ValueError("there is no room for these cells")
        self.block = zeroed_bytes(size * 4 * 5)
        self.character = cy.cast(cy.p_int, address_of(self.block, 0))
        self.tag, self.free = self.character + size, self.character + 2 * size
        self.word_kind, self.place = self.character + 3 * size, self.character + 4 * size
        cell: cy.Py_ssize_t
        for cell in range(size):
            self.character[cell], self.tag[cell] = ord(" "), BLANK
        self.size = size

        is_locked: cy.p_uchar = cy.NULL if locked is None else address_of(locked, batch.size + 1)
        word_kinds: cy.p_uchar = cy.NULL if kinds is None else address_of(kinds, words.count)
        common: cy.int = tags if isinstance(tags, int) else -1
        word: cy.Py_ssize_t = -1
        cell = margin
        for place in range(batch.size):
            while word + 1 < words.count and words.items[word + 1].start <= place:
                word += 1
            if batch.kind[place] == SPACE:
                continue
            self.character[cell], self.place[cell], self.tag[cell] = (
                batch.code[place],
                place,
                INSIDE,
            )
            self.free[cell] = batch.gap[place + 1] == FREE and not (
                is_locked and is_locked[place + 1]
            )
            if word >= 0 and words.items[word].end == place + 1:
                self.tag[cell] = common if common >= 0 else tags[word]
            if word >= 0 and word_kinds:
                self.word_kind[cell] = word_kinds[word]
            cell += 1 + margin * _ends_stretch(batch, place)

    def columns(self) -> list[memoryview]:
        """Return the cells' characters, tags, freedom to end a word, kinds of word and places."""
        numbers = memoryview(self.block).cast("i")
        return [numbers[row * self.size : (row + 1) * self.size] for row in range(5)]

    def words(self, changes: dict) -> Spans:
        """Return the words, each with its tag, after some cells have got new tags."""
        block = zeroed_bytes(cy.cast(cy.Py_ssize_t, self.size) * 4)
        tags = cy.cast(cy.p_int, address_of(block, 0))
        for cell in range(self.size):
            tags[cell] = self.tag[cell]
        changed: cy.int
        for changed, tag in changes.items():
            if 0 <= changed < self.size:
                tags[changed] = tag
        words: Spans = Spans.__new__(Spans)
        start: cy.int = -1
        for cell in range(self.size):
            if self.tag[cell] != BLANK:
                start = self.place[cell] if start < 0 else start
                if tags[cell] != INSIDE:
                    words.add(start, self.place[cell] + 1, tags[cell])
                    start = -1
        return words


@cy.cfunc
@cy.exceptval(check=False)
def _ends_stretch(batch: Batch, place: cy.int) -> cy.bint:
    return place + 1 == batch.size or batch.kind[place + 1] == SPACE


def word_kinds(
    batch: Batch, words: Spans, indexes: tuple, default: Index, frequencies: object
) -> bytes:
    """Call a word in one of `indexes` known or rare, and class others by their first character."""
    words.check_within(batch.size)
    pins = []
    frequency = cy.cast(
        cy.p_float, pin_buffer(frequencies, cy.cast(cy.Py_ssize_t, default.entry_count) * 4, pins)
    )
    kinds = zeroed_bytes(words.count)
    kind = address_of(kinds, 0)
    for place in range(words.count):
        word = words.items[place]
        first = batch.kind[word.start]
        if is_known(indexes, batch, word.start, word.end):
            entry = default.entry_at(batch, word.start, word.end)
            kind[place] = KNOWN if entry and frequency[entry] >= RARE_BELOW else RARE
        elif first in (NUMERAL, DIGIT):
            kind[place] = NUMBER
        else:
            kind[place] = UNKNOWN if first == HAN else LATIN_WORD if first == LETTER else OTHER_WORD
    return kinds
