# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Gives each gap its log-odds of a cut.

They are the sum of two parts: a network with one hidden layer over the letters and symbols around
the gap, and the own weights of the n-grams around it. All weights are whole numbers, so that a
score is the same to the last bit in any batch and on any processor.
"""

from collections.abc import Mapping, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.feature_matrix import FeatureMatrix
from cython.cimports.chrg_py.kernel.key_table import KeyTable
from cython.cimports.chrg_py.kernel.memory import (
    LONG_TEXT,
    address_of,
    item_count,
    pin_buffer,
    zeroed_bytes,
)
from cython.cimports.chrg_py.kernel.model_constants import (
    BLOCK,
    BLOCK_ROOM,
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
from cython.cimports.chrg_py.kernel.structs import Slots
from cython.cimports.chrg_py.kernel.vectors import MOST_INPUTS, WIDEST, conclude, prefetch, spread
from cython.cimports.libc.string import memcpy, memset


@cy.final
@cy.cclass
class GapNetwork:
    """One standard of a model.

    Args:
        slots: What the network sees: a row of the feature matrix, and how far from the gap.
    """

    table: KeyTable
    ngrams: cy.p_schar
    thresholds: cy.p_short
    outputs: cy.short[WIDEST]
    inputs: Slots[MOST_INPUTS]
    input_count: cy.int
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
        width = item_count(arrays["outputs"], 1)
        if not 0 < width <= WIDEST or 2 * len(slots) > MOST_INPUTS:
            raise ValueError("this network has the wrong size")
        self.width, self.closed, self.pins = width, closed, []
        self.unit, self.ngram_units, self.bias = arrays["constants"][:3]
        self.table = KeyTable(arrays["keys"], arrays["multipliers"], arrays["slots"])
        of_letters = [slot for slot in slots if slot[0] == LETTERS]
        of_symbols = [slot for slot in slots if slot[0] != LETTERS]
        self.ngrams = self._weights(
            arrays["ngrams"], (REACH + 1) * cy.cast(cy.Py_ssize_t, self.table.count)
        )
        self.usage_count = item_count(arrays["usages"], max(len(of_symbols), 1) * width)
        if self.usage_count <= COMMON_USAGE:
            raise ValueError("this network has too few usages")
        self._add_inputs(arrays["letters"], of_letters, letter_count, False)
        self._add_inputs(arrays["listings"], of_symbols, LISTINGS, False)
        self._add_inputs(arrays["usages"], of_symbols, self.usage_count, True)
        self.thresholds = cy.cast(cy.p_short, self._weights(arrays["thresholds"], width * 2))
        for unit in range(width):
            self.outputs[unit] = arrays["outputs"][unit]
        self.letter_count = letter_count

    @cy.cfunc
    def _weights(self, array: object, size: cy.Py_ssize_t) -> cy.p_schar:
        return cy.cast(cy.p_schar, pin_buffer(array, size, self.pins))

    @cy.cfunc
    @cy.exceptval(-1)
    def _add_inputs(self, array: object, slots: list, rows: cy.size_t, usages: cy.bint) -> cy.int:
        """Take a table of so many rows for each slot, and group the slots that are neighbours."""
        size = rows * self.width
        tables = self._weights(array, len(slots) * size)
        following = None
        for row, offset in slots:
            if not (0 <= row < ROWS and -MARGIN <= offset < MARGIN):
                raise ValueError("a slot lies outside the feature matrix")
            if (row, offset) != following:
                self.inputs[self.input_count] = Slots(tables, size, row, offset, 0, usages)
                self.input_count += 1
            self.inputs[self.input_count - 1].count += 1
            tables += size
            following = row, offset + 1
        return 0

    def score(self, matrix: FeatureMatrix) -> bytes:
        """Enter the usages in a new matrix, and return the odds of each gap as 32-bit floats."""
        if matrix.letter_count != self.letter_count:
            raise ValueError("the feature matrix has another alphabet")
        gap_count: cy.Py_ssize_t = matrix.batch.size + 1
        odds, room = zeroed_bytes(gap_count * 4), min(gap_count, BLOCK) + BLOCK_ROOM - BLOCK
        blocks = (
            zeroed_bytes(cy.cast(cy.Py_ssize_t, matrix.width) * 2 * (REACH + 1)),
            zeroed_bytes(room * self.width * 2),
        )
        result = cy.cast(cy.p_float, address_of(odds, 0))
        own, sums = (
            cy.cast(cy.p_short, address_of(blocks[0], 0)),
            cy.cast(cy.p_short, address_of(blocks[1], 0)),
        )
        if gap_count < LONG_TEXT:
            self._score(matrix, own, sums, result)
        else:
            with cy.nogil:
                self._score(matrix, own, sums, result)
        return odds

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _score(
        self, matrix: FeatureMatrix, own: cy.p_short, sums: cy.p_short, odds: cy.p_float
    ) -> cy.void:
        self._read_ngrams(matrix, own)
        totals = cy.declare(cy.int[BLOCK])
        block = sums + 2 * MARGIN * self.width
        first: cy.int = 0
        while first <= matrix.batch.size:
            count: cy.int = min(BLOCK, matrix.batch.size + 1 - first)
            memset(block, 0, count * self.width * 2)
            for number in range(self.input_count):
                self._spread(matrix, self.inputs[number], first, count, block)
            conclude(block, self.width, self.thresholds, self.outputs, count, totals)
            for gap in range(first, first + count):
                near: cy.int = 0
                for place in range(REACH):
                    near += own[(MARGIN + 1 + gap - place) * (REACH + 1) + place]
                total: cy.float = near * self.ngram_units
                total += cy.cast(cy.float, totals[gap - first])
                odds[gap] = total * self.unit + self.bias
            first += count

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _spread(
        self,
        matrix: FeatureMatrix,
        slots: Slots,
        first: cy.int,
        gap_count: cy.int,
        sums: cy.p_short,
    ) -> cy.void:
        """Add to the sums of some gaps what these slots see. An empty cell, as most are, adds 0."""
        places = cy.declare(cy.ushort[BLOCK_ROOM])
        numbers = cy.declare(cy.ushort[BLOCK_ROOM])
        start = cy.cast(cy.Py_ssize_t, slots.row) * matrix.width + MARGIN + first + slots.offset
        cells, usages, closed = matrix.cell + start, matrix.usage + start, self.closed
        count: cy.int = 0
        for place in range(gap_count + slots.count - 1):
            number: cy.int = cells[place]
            if slots.reads_usages:
                number = as_seen(number, usages[place], closed)
            places[count], numbers[count] = place, number
            count += (number != 0) | (slots.row == LETTERS)
        spread(
            sums, self.width, slots.tables, slots.table_size, slots.count, places, numbers, count
        )

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _read_ngrams(self, matrix: FeatureMatrix, own: cy.p_short) -> cy.void:
        """Enter each n-gram's usage, and add its own weights to those of its column."""
        keys = cy.declare(cy.ulonglong[BLOCK])
        numbers = cy.declare(cy.uint[BLOCK])
        found = cy.declare(cy.int[BLOCK])
        weights = cy.declare(cy.schar[8])
        first: cy.int = 0
        while first < matrix.width - 3:
            count: cy.int = min(BLOCK, matrix.width - 3 - first)
            for row in range(PAIRS, LONG):
                matrix.keys_from(row, first, count, keys)
                self.table.look_up(keys, count, numbers)
                found_count: cy.int = 0
                for column in range(count):
                    prefetch(self.ngrams + cy.cast(cy.size_t, numbers[column]) * (REACH + 1))
                    found[found_count] = column
                    found_count += numbers[column] != 0
                usages = matrix.usage + cy.cast(cy.Py_ssize_t, row) * matrix.width + first
                for column in found[:found_count]:
                    memcpy(weights, self.ngrams + cy.cast(cy.size_t, numbers[column]) * 8, 8)
                    usages[column] = min(cy.cast(cy.uchar, weights[REACH]), self.usage_count - 1)
                    sums = own + cy.cast(cy.Py_ssize_t, first + column) * (REACH + 1)
                    for place in range(REACH + 1):
                        sums[place] += weights[place]
            first += count
