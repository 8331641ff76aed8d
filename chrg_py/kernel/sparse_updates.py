# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The forward and backward pass of an embedding table, for training.

Each example reads and updates only a few rows of a large table, and NumPy is slow at that.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.memory import pin_buffer
from cython.cimports.libc.math import sqrtf

# An example whose squared gradient is no larger than this is skipped. Most examples are soon
# learnt, and their updates would cost much and change next to nothing.
_NEGLIGIBLE = cy.declare(cy.float, 1e-6)


@cy.final
@cy.cclass
class EmbeddingLookup:
    """The embeddings that the examples of one minibatch use.

    Each example has the same number of inputs, and each input has an id, or 0 for none. The table
    holds for each id either one vector for each input, or one vector that all inputs share.

    Args:
        ids: A matrix of 32-bit ids, by example and input.
        shape: That of the table: its ids, the vectors for each id, and the 32-bit floats in each.
    """

    ids: cy.p_uint
    example_count: cy.Py_ssize_t
    input_count: cy.Py_ssize_t
    vectors_per_id: cy.Py_ssize_t
    width: cy.Py_ssize_t
    id_count: cy.Py_ssize_t
    pins: list

    def __init__(self, ids: object, shape: tuple) -> None:
        self.pins = []
        self.example_count, self.input_count = memoryview(ids).shape
        self.id_count, self.vectors_per_id, self.width = shape
        size = self.example_count * self.input_count
        self.ids = cy.cast(cy.p_uint, pin_buffer(ids, size * 4, self.pins))
        highest: cy.uint = 0
        for index in range(size):
            highest = max(highest, self.ids[index])
        if highest >= self.id_count or self.vectors_per_id not in (1, self.input_count):
            raise ValueError("the ids do not fit the table")

    def add(self, table: object, sums: object) -> None:
        """Add each example's vectors in the table to its row of `sums`."""
        weights, width = self._table(table), self.width
        totals = self._floats(sums, self.example_count * width)
        for example in range(self.example_count):
            total = totals + example * width
            for input_index in range(self.input_count):
                if vector := self._vector_index(example, input_index):
                    for index in range(width):
                        total[index] += weights[vector * width + index]

    def update(self, table: object, gradients: object, squares: object, rate: cy.float) -> None:
        """Add each example's row of `gradients`, times `rate`, to its vectors in the table.

        Unless `squares` is None, the steps are Adagrad's: it accumulates the squared gradients of
        each vector, and the step is divided by the root of that sum.
        """
        weights, width = self._table(table), self.width
        all_gradients = self._floats(gradients, self.example_count * width)
        accumulated: cy.p_float = cy.NULL
        if squares is not None:
            accumulated = self._floats(squares, self.id_count * self.vectors_per_id)
        for example in range(self.example_count):
            gradient = all_gradients + example * width
            square: cy.float = 0
            for index in range(width):
                square += gradient[index] * gradient[index]
            for input_index in range(self.input_count if square > _NEGLIGIBLE else 0):
                if vector := self._vector_index(example, input_index):
                    step = rate
                    if accumulated:
                        accumulated[vector] += square
                        step /= sqrtf(accumulated[vector])
                    for index in range(width):
                        weights[vector * width + index] += step * gradient[index]

    @cy.cfunc
    @cy.inline
    @cy.exceptval(check=False)
    def _vector_index(self, example: cy.Py_ssize_t, input_index: cy.Py_ssize_t) -> cy.Py_ssize_t:
        """Return which of the table's vectors an input uses, or 0 if it has no id."""
        row: cy.Py_ssize_t = self.ids[example * self.input_count + input_index]
        return row * self.vectors_per_id + input_index if row and self.vectors_per_id > 1 else row

    @cy.cfunc
    def _table(self, table: object) -> cy.p_float:
        return self._floats(table, self.id_count * self.vectors_per_id * self.width)

    @cy.cfunc
    def _floats(self, array: object, count: cy.Py_ssize_t) -> cy.p_float:
        return cy.cast(cy.p_float, pin_buffer(array, count * 4, self.pins))
