# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Sets of shapes, and runs of them. The shapes of a text end with a 0, which is in no set."""

import cython as cy

DIGITS = b"0123456789"
ALPHABET = bytes([*range(65, 91), *range(97, 123)])

_count = cy.declare(cy.int, 0)


def set_of(shapes: bytes) -> cy.uint:
    """Return the bit that stands for a new set."""
    global _count
    _count += 1
    for shape in shapes:
        sets_of[shape] |= 1 << _count  # noqa: F821
    return 1 << _count
