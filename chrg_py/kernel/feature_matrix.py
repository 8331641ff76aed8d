# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""What a model sees of a text. Training and scoring both read it from here."""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.index import Index
from cython.cimports.chrg_py.kernel.memory import (
    LONG_TEXT,
    address_of,
    item_count,
    pin_buffer,
    zeroed_bytes,
)
from cython.cimports.chrg_py.kernel.model_constants import BANDS, LISTINGS, LONG, MARGIN, ROWS
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import KIND_COUNT
from cython.cimports.libc.string import memcpy

_DEFAULT_TOTAL = 60e6


@cy.final
@cy.cclass
class Listings:
    """The listing of each entry of a lexicon. Frequencies count as shares of their sum.

    Args:
        groups: The group of each tag number.
    """

    def __init__(self, index: Index, frequencies: object, tags: object, groups: bytes) -> None:
        self.index, self.pins = index, []
        count: cy.Py_ssize_t = index.entry_count
        frequency = cy.cast(cy.p_float, pin_buffer(frequencies, count * 4, self.pins))
        self.tag = cy.cast(cy.p_uint, pin_buffer(tags, count * 4, self.pins))
        self.block = zeroed_bytes(count * 2)
        self.listing = cy.cast(cy.p_ushort, address_of(self.block, 0))
        group, group_count = address_of(groups, 0), len(groups)
        total: cy.double = 0
        for entry in range(count):
            total += frequency[entry]
        scale: cy.float = _DEFAULT_TOTAL / max(total, 1e-20)
        for entry in range(1, count):
            share: cy.float = frequency[entry] * scale
            band: cy.int = 0
            while band < BANDS - 1 and share >= 4 << band:
                band += 1
            first = group[self.tag[entry]] * BANDS if self.tag[entry] < group_count else 0
            self.listing[entry] = min(1 + first + band, LISTINGS - 1)

    @property
    def by_entry(self) -> memoryview:
        return memoryview(self.block).cast("h")


@cy.final
@cy.cclass
class Alphabet:
    """Numbers the characters that a model has weights for, after the kinds of character."""

    def __init__(self, codes: object) -> None:
        pins = []
        count = item_count(codes, 4)
        code = cy.cast(cy.p_uint, pin_buffer(codes, count * 4, pins))
        last: cy.uint = 0
        for place in range(count):
            last = max(last, code[place])
        if last > 0x10FFFF or KIND_COUNT + count > 0xFFFE:
            raise ValueError("this is no alphabet")
        self.block = zeroed_bytes((last + 1) * 2)
        self.letter = cy.cast(cy.p_ushort, address_of(self.block, 0))
        for place in range(count):
            self.letter[min(code[place], last)] = KIND_COUNT + place
        self.code_count, self.size = last + 1, KIND_COUNT + count

    def __len__(self) -> int:
        return self.size


@cy.final
@cy.cclass
class FeatureMatrix:
    """The letters of a batch, and the listing and the usage of each of its n-grams.

    The usages are 0 until a network has scored the feature matrix.
    """

    def __init__(self, batch: Batch, alphabet: Alphabet, listings: Listings | None) -> None:
        self.batch, self.listings, self.letter_count = batch, listings, alphabet.size
        self.width = batch.size + 2 * MARGIN
        size = cy.cast(cy.Py_ssize_t, self.width) * ROWS
        self.block = zeroed_bytes(size * 3)
        self.cell = cy.cast(cy.p_ushort, address_of(self.block, 0))
        self.usage = cy.cast(cy.p_uchar, self.cell + size)
        matches: Spans = Spans.__new__(Spans)
        if batch.size < LONG_TEXT:
            self._fill(alphabet, matches)
        else:
            with cy.nogil:
                self._fill(alphabet, matches)

    def _fill(self, alphabet: Alphabet, matches: Spans) -> cy.int:
        text = self.cell + MARGIN
        for place in range(self.batch.size):
            code = self.batch.code[place]
            letter = alphabet.letter[code] if code < alphabet.code_count else 0
            text[place] = max(letter, self.batch.kind[place])
        if self.listings is None:
            return 0
        matches.reserve(self.batch.size)
        self.listings.index.find_all(self.batch, 2, matches)
        for match in matches.items[: matches.count]:
            listing = self.listings.listing[match.value]
            row = match.end - match.start - 1
            if row < LONG:
                text[row * self.width + match.start] = listing
            else:
                for gap in range(match.start + 1, match.end):
                    text[LONG * self.width + gap] = listing
        return 0

    def keys_from(self, row: cy.int, first: cy.int, count: cy.int, keys: cy.p_ulonglong) -> cy.void:
        """Write the keys of a row's n-grams: their letters, 16 bits each, and then ones."""
        ones: cy.ulonglong = 0
        padding = ~ones << 16 * row << 16
        letters = self.cell + first
        for place in range(count):
            key: cy.ulonglong = 0
            for step in range(4):
                key |= cy.cast(cy.ulonglong, letters[place + step]) << 16 * step
            keys[place] = key | padding

    def keys(self, row: cy.int) -> memoryview:
        """Return the keys of a row's n-grams, for each column but the last three."""
        if not 0 < row < LONG:
            raise ValueError("this row has no n-grams")
        keys = zeroed_bytes(cy.cast(cy.Py_ssize_t, self.width - 3) * 8)
        self.keys_from(row, 0, self.width - 3, cy.cast(cy.p_ulonglong, address_of(keys, 0)))
        return memoryview(keys).cast("Q")

    @property
    def cells(self) -> memoryview:
        """The letters and the listings, by row and column."""
        return memoryview(self.block)[: len(self.block) // 3 * 2].cast("H", (ROWS, self.width))

    def set_usages(self, usages: bytes) -> None:
        """Take a usage for each cell of the three rows of n-grams."""
        size = cy.cast(cy.Py_ssize_t, self.width) * (LONG - 1)
        memcpy(self.usage + self.width, address_of(usages, size), size)
