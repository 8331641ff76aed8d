# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The steps of training that touch a few rows of a large table, at which NumPy is slow."""

import cython as cy
from cython.cimports.chrg_py.kernel.memory import pin_buffer
from cython.cimports.libc.math import sqrtf

# Most examples are soon learnt, and their steps would cost much and change nothing.
_NEGLIGIBLE = cy.declare(cy.float, 1e-6)


@cy.final
@cy.cclass
class Choice:
    """The rows of a table that each example of a batch uses. Row 0 stands for none.

    Args:
        rows: 32-bit numbers, by example and slot.
        shape: That of the table: its rows, their parts, and the 32-bit floats in a part. A row
            has either a part for each slot, or one for all.
    """

    row: cy.p_uint
    examples: cy.Py_ssize_t
    slots: cy.Py_ssize_t
    parts: cy.Py_ssize_t
    width: cy.Py_ssize_t
    row_count: cy.Py_ssize_t
    pins: list

    def __init__(self, rows: object, shape: tuple) -> None:
        self.pins = []
        self.examples, self.slots = memoryview(rows).shape
        self.row_count, self.parts, self.width = shape
        self.row = cy.cast(cy.p_uint, pin_buffer(rows, self.examples * self.slots * 4, self.pins))
        last: cy.uint = 0
        for place in range(self.examples * self.slots):
            last = max(last, self.row[place])
        if last >= self.row_count or self.parts not in (1, self.slots):
            raise ValueError("the rows do not fit the table")

    def add(self, table: object, sums: object) -> None:
        """Add its rows to each example's sum."""
        weights, width = self._table(table), self.width
        totals = self._floats(sums, self.examples * width)
        for example in range(self.examples):
            total = totals + example * width
            for slot in range(self.slots):
                if part := self._part(example, slot):
                    for unit in range(width):
                        total[unit] += weights[part * width + unit]

    def spread(self, table: object, gradients: object, squares: object, rate: cy.float) -> None:
        """Add each example's gradient, times `rate`, to its rows.

        With `squares`, which sums the squared gradients of each part, the steps are Adagrad's.
        """
        weights, width = self._table(table), self.width
        given = self._floats(gradients, self.examples * width)
        seen: cy.p_float = cy.NULL
        if squares is not None:
            seen = self._floats(squares, self.row_count * self.parts)
        for example in range(self.examples):
            gradient = given + example * width
            size: cy.float = 0
            for unit in range(width):
                size += gradient[unit] * gradient[unit]
            for slot in range(self.slots if size > _NEGLIGIBLE else 0):
                if part := self._part(example, slot):
                    step = rate
                    if seen:
                        seen[part] += size
                        step /= sqrtf(seen[part])
                    for unit in range(width):
                        weights[part * width + unit] += step * gradient[unit]

    @cy.cfunc
    @cy.inline
    @cy.exceptval(check=False)
    def _part(self, example: cy.Py_ssize_t, slot: cy.Py_ssize_t) -> cy.Py_ssize_t:
        row: cy.Py_ssize_t = self.row[example * self.slots + slot]
        return row * self.parts + slot if row and self.parts > 1 else row

    @cy.cfunc
    def _table(self, table: object) -> cy.p_float:
        return self._floats(table, self.row_count * self.parts * self.width)

    @cy.cfunc
    def _floats(self, array: object, count: cy.Py_ssize_t) -> cy.p_float:
        return cy.cast(cy.p_float, pin_buffer(array, count * 4, self.pins))
