# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Gives each gap its log-odds of a cut.

They are the sum of two parts: a network with one hidden layer over the letters and symbols around
the gap, and the own weights of the n-grams around it. All weights are whole numbers, so that a
score is the same to the last bit in any batch and on any processor.
"""

from collections.abc import Mapping, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.keys import KeyTable
from cython.cimports.chrg_py.kernel.memory import LONG_TEXT, blank, contents, count_of, pinned
from cython.cimports.chrg_py.kernel.sheet import Sheet
from cython.cimports.chrg_py.kernel.symbols import (
    COMMON_USAGE,
    LETTERS,
    LISTINGS,
    LONG,
    MARGIN,
    PAIRS,
    REACH,
    ROWS,
    as_seen,
)
from cython.cimports.chrg_py.kernel.vectors import MOST_INPUTS, WIDEST, activate, dot

BLOCK = cy.declare(cy.int, 256)


@cy.final
@cy.cclass
class GapNetwork:
    """One standard of a model.

    Args:
        slots: What the network sees, letters first: a row of the sheet, and how far from the gap.
    """

    table: KeyTable
    ngrams: cy.p_schar
    letters: cy.p_schar
    listings: cy.p_schar
    usages: cy.p_schar
    thresholds: cy.p_short
    outputs: cy.short[WIDEST]
    slot_rows: cy.int[MOST_INPUTS]
    slot_offsets: cy.int[MOST_INPUTS]
    letter_slots: cy.int
    slot_count: cy.int
    letter_count: cy.int
    usage_count: cy.int
    width: cy.int
    closed: cy.bint
    unit: cy.float
    ngram_units: cy.float
    bias: cy.float
    pins: list

    def __init__(
        self,
        arrays: Mapping[str, memoryview],
        slots: Sequence[tuple[int, int]],
        letter_count: int,
        closed: bool,
    ) -> None:
        width = count_of(arrays["outputs"], 1)
        if width > WIDEST or 2 * len(slots) > MOST_INPUTS:
            raise ValueError("this network is too large")
        for row, offset in slots:
            if not (0 <= row < ROWS and -MARGIN <= offset < MARGIN):
                raise ValueError("a slot lies outside the sheet")
            if row == LETTERS and self.letter_slots < self.slot_count:
                raise ValueError("the slots of letters come first")
            self.slot_rows[self.slot_count], self.slot_offsets[self.slot_count] = row, offset
            self.slot_count += 1
            self.letter_slots += row == LETTERS
        self.width, self.closed, self.pins = width, closed, []
        self.unit, self.ngram_units, self.bias = arrays["constants"][:3]
        self.table = KeyTable(arrays["keys"], arrays["multipliers"], arrays["slots"])
        symbol_rows = (self.slot_count - self.letter_slots) * width
        self.ngrams = self._weights(
            arrays["ngrams"], (REACH + 1) * cy.cast(cy.Py_ssize_t, self.table.count)
        )
        self.letters = self._weights(arrays["letters"], self.letter_slots * letter_count * width)
        self.listings = self._weights(arrays["listings"], symbol_rows * LISTINGS)
        self.usage_count = count_of(arrays["usages"], symbol_rows)
        if self.usage_count <= COMMON_USAGE:
            raise ValueError("this network has too few usages")
        self.usages = self._weights(arrays["usages"], symbol_rows * self.usage_count)
        self.thresholds = cy.cast(cy.p_short, self._weights(arrays["thresholds"], width * 2))
        for unit in range(width):
            self.outputs[unit] = arrays["outputs"][unit]
        self.letter_count = letter_count

    @cy.cfunc
    def _weights(self, array: object, size: cy.Py_ssize_t) -> cy.p_schar:
        return cy.cast(cy.p_schar, pinned(array, size, self.pins))

    def score(self, sheet: Sheet) -> bytes:
        """Enter the usages in a new sheet, and return the odds of each gap as 32-bit floats."""
        if sheet.letter_count != self.letter_count:
            raise ValueError("the sheet has another alphabet")
        gap_count: cy.Py_ssize_t = sheet.batch.size + 1
        odds, sums = (
            blank(gap_count * 4),
            blank(cy.cast(cy.Py_ssize_t, sheet.width) * 2 * (REACH + 1)),
        )
        result, own = cy.cast(cy.p_float, contents(odds, 0)), cy.cast(cy.p_short, contents(sums, 0))
        if gap_count < LONG_TEXT:
            self._score(sheet, own, result)
        else:
            with cy.nogil:
                self._score(sheet, own, result)
        return odds

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _score(self, sheet: Sheet, own: cy.p_short, odds: cy.p_float) -> cy.void:
        self._read_ngrams(sheet, own)
        rows = cy.declare(cy.p_schar[MOST_INPUTS])
        hidden = cy.declare(cy.short[WIDEST])
        width, letter_slots = self.width, self.letter_slots
        for gap in range(sheet.batch.size + 1):
            here = sheet.cell + MARGIN + gap
            for slot in range(letter_slots):
                letter = here[self.slot_offsets[slot]]
                rows[slot] = self.letters + (slot * self.letter_count + letter) * width
            count = letter_slots
            for slot in range(letter_slots, self.slot_count):
                place = self.slot_rows[slot] * sheet.width + self.slot_offsets[slot]
                listing = here[place]
                usage = as_seen(listing, sheet.usage[MARGIN + gap + place], self.closed)
                table = slot - letter_slots
                rows[count] = self.listings + (table * LISTINGS + listing) * width
                rows[count + 1] = self.usages + (table * self.usage_count + usage) * width
                count += 2
            activate(rows, count, self.thresholds, width, hidden)

            near: cy.int = 0
            for place in range(REACH):
                near += own[(MARGIN + 1 + gap - place) * (REACH + 1) + place]
            total: cy.float = near * self.ngram_units
            total += cy.cast(cy.float, dot(hidden, self.outputs, width))
            odds[gap] = total * self.unit + self.bias

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _read_ngrams(self, sheet: Sheet, own: cy.p_short) -> cy.void:
        """Enter each n-gram's usage, and add its own weights to those of its column."""
        keys = cy.declare(cy.ulonglong[256])
        numbers = cy.declare(cy.uint[256])
        first: cy.int = 0
        while first < sheet.width - 3:
            count = min(BLOCK, sheet.width - 3 - first)
            for row in range(PAIRS, LONG):
                sheet.keys_from(row, first, count, keys)
                self.table.look_up(keys, count, numbers)
                usages = sheet.usage + row * sheet.width + first
                for column in range(count):
                    weights = self.ngrams + cy.cast(cy.size_t, numbers[column]) * (REACH + 1)
                    usages[column] = min(cy.cast(cy.uchar, weights[REACH]), self.usage_count - 1)
                    sums = own + (first + column) * (REACH + 1)
                    for place in range(REACH + 1):
                        sums[place] += weights[place]
            first += count
