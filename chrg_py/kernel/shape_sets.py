# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Character classes for the scanners in `units` and `addresses`, like `[0-9]` in a regex.

A *shape* is one byte that stands for a character: its ASCII form if it has one, and otherwise a
class such as LATIN. A set of shapes is one bit of a mask, and the table `sets_of` has for each
shape the bits of the sets that contain it. So a test is one look-up, and `|` unites sets:

    digits, letters = new_set(DIGITS), new_set(ALPHABET)
    sets_of[shape] & (digits | letters)

The shapes of a text end with a 0, which is in no set, so a scan needs no check of bounds.
"""

import cython as cy

DIGITS = b"0123456789"
LOWER_CASE = b"abcdefghijklmnopqrstuvwxyz"
ALPHABET = LOWER_CASE.upper() + LOWER_CASE

_count = cy.declare(cy.int, 0)


def new_set(shapes: bytes) -> cy.uint:
    """Define a set of these shapes, and return its bit. There is room for 31 sets."""
    global _count
    _count += 1
    for shape in shapes:
        sets_of[shape] |= 1 << _count  # noqa: F821
    return 1 << _count
