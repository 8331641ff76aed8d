# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Units that stay whole: numbers, Latin words, codes and addresses.

They are found in the shapes of a text, which end with a 0. A function that is named for a pattern
returns where the pattern ends if it starts at `at`, and otherwise `at` itself.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.addresses import end_of_address
from cython.cimports.chrg_py.kernel.memory import address_of
from cython.cimports.chrg_py.kernel.shape_sets import run, set_of, sets_of, starts_with
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import (
    ACCENT,
    CUT,
    DASH,
    ELLIPSIS,
    FOREIGN,
    GLUED,
    LATIN,
    RAISED,
)
from cython.cimports.libc.string import memset

from chrg_py.kernel import shape_sets

MOST_HYPHENS = cy.declare(cy.int, 8)

_digits, _alphabet = shape_sets.DIGITS, shape_sets.ALPHABET
_plain, _latin, _accent = _alphabet + _digits, bytes([LATIN]), bytes([ACCENT])
_beyond_ascii = bytes([LATIN, FOREIGN, DASH, ELLIPSIS, RAISED])

OPENING = cy.declare(cy.uint, set_of(_plain + b"." + _beyond_ascii))
STRETCH = cy.declare(cy.uint, set_of(bytes(range(33, 127)) + _accent + _beyond_ascii))
DIGITS = cy.declare(cy.uint, set_of(_digits))
LETTERS = cy.declare(cy.uint, set_of(_alphabet + _latin))
ACCENTED = cy.declare(cy.uint, set_of(_alphabet + _latin + _accent))
WORD_PART = cy.declare(cy.uint, set_of(_plain + b"_" + _latin + _accent + bytes([RAISED])))
SMALL_LETTERS = cy.declare(cy.uint, set_of(_alphabet[26:]))
FOREIGN_PART = cy.declare(cy.uint, set_of(bytes([FOREIGN, ACCENT])))


def glue_units(shapes: cy.p_uchar, size: cy.int, gaps: cy.p_uchar) -> cy.void:
    """Glue the gaps inside each unit, and cut those around an address."""
    at: cy.int = 0
    while at < size:
        if not sets_of[shapes[at]] & OPENING:
            at += 1
            continue
        stretch_end = run(shapes, at, STRETCH)
        while at < stretch_end:
            end = end_of_address(shapes, at)
            if end > at:
                gaps[at] = gaps[end] = CUT
            else:
                end = max(_unit(shapes, at), at + 1)
            memset(gaps + at + 1, GLUED, end - at - 1)
            at = end


def runs(name: str, shapes: bytes, value: cy.int = 0) -> Spans:
    """Return what rules call `number` or `latin`. `50%` is a number, and so is its `50`."""
    found: Spans = Spans()
    text = address_of(shapes, 0)
    numbers: cy.bint = name == "number"
    for extended in range(2):
        at: cy.int = 0
        end: cy.int
        while text[at]:
            if numbers:
                end = _date_or_time(text, at) if extended else at
                if end == at:
                    end = _number(text, at)
                    if extended and end > at and text[end] == ord("%"):
                        end += 1
            else:
                end = _word(text, at, ACCENTED, LETTERS if extended else 0)
            if end > at:
                found.add(at, end, value)
            at = max(end, at + 1)
    return found.in_lattice_order()


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _unit(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    shape = shapes[at]
    if sets_of[shape] & DIGITS:
        end = _date_or_time(shapes, at)
        if end > at:
            return end
        end = _number(shapes, at)
        if shapes[end] == ord("%"):
            return end + 1
        if shapes[end] == ord("/") and _is_fraction(shapes, at, end):
            return run(shapes, end + 1, DIGITS)
        if shapes[end] in b"eE" and shapes[end + 1] in b"+-" and sets_of[shapes[end + 2]] & DIGITS:
            end += 2  # 1.5e-3
        return _code(shapes, at, run(shapes, end, WORD_PART))
    if shape == FOREIGN:
        return run(shapes, at, FOREIGN_PART)
    if shape in (DASH, ELLIPSIS, RAISED) or starts_with(shapes + at, b"...", 3):
        end = at
        while shapes[end] == shape:
            end += 1
        return end
    if starts_with(shapes + at, b".NET", 4) and not sets_of[shapes[at + 4]] & LETTERS:
        return run(shapes, at + 1, WORD_PART)
    end = _word(shapes, at, WORD_PART, LETTERS | DIGITS)
    return _code(shapes, at, _with_symbols(shapes, at, end)) if end > at else at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_fraction(shapes: cy.p_uchar, at: cy.int, slash: cy.int) -> cy.bint:
    """1/2 and 120/80, but no part of a list such as 1/2/3 or 4/5G."""
    end = run(shapes, slash + 1, DIGITS)
    if (
        (at and shapes[at - 1] == ord("/"))
        or shapes[end] in b"/.%"
        or sets_of[shapes[end]] & LETTERS
    ):
        return False
    return slash - at <= 3 and 1 <= end - slash - 1 <= 3


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _with_symbols(shapes: cy.p_uchar, at: cy.int, end: cy.int) -> cy.int:
    """Return where the word from `at` to `end` ends, if it is one like C++11, C# or AT&T."""
    if starts_with(shapes + end, b"++", 2) and shapes[end + 2] != ord("+"):
        return run(shapes, end + 2, DIGITS)
    if shapes[end] == ord("#") and end == at + 1 and not _is_in_topic(shapes, at):
        return end + 1
    if (
        shapes[end] == ord("&")
        and end - at <= 3
        and 1 <= run(shapes, end + 1, LETTERS) - end - 1 <= 2
    ):
        return _word(shapes, end + 1, WORD_PART, LETTERS)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_in_topic(shapes: cy.p_uchar, at: cy.int) -> cy.bint:
    """Say whether a topic is open, which the next # closes: #补充维生素C#."""
    is_open: cy.bint = False
    for place in range(at - 1, max(at - 40, -1), -1):
        if shapes[place] == ord(" "):
            break
        if shapes[place] == ord("#") and not (
            place and sets_of[shapes[place - 1]] & (LETTERS | DIGITS)
        ):
            is_open = not is_open
    return is_open


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _code(shapes: cy.p_uchar, at: cy.int, first_end: cy.int) -> cy.int:
    """Return where a word ends, if it begins a code with hyphens: XR500-B2, USB-C, 3M-9501.

    Ranges such as 3-5 and 5kg-8kg are no codes, and nor are words such as well-known.
    """
    end = first_end
    for _ in range(MOST_HYPHENS):
        if shapes[end] != ord("-") or not sets_of[shapes[end + 1]] & (LETTERS | DIGITS):
            break
        end = run(shapes, end + 1, WORD_PART)
        while shapes[end] == ord(".") and sets_of[shapes[end + 1]] & DIGITS:
            end = run(shapes, end + 1, WORD_PART)
    if end == first_end:
        return end
    first, whole = _sets_in(shapes, at, first_end), _sets_in(shapes, at, end)
    if sets_of[shapes[at]] & DIGITS:
        is_range: cy.bint = sets_of[shapes[first_end + 1]] & DIGITS and (
            shapes[first_end - 1] == shapes[end - 1] or first & SMALL_LETTERS
        )
        is_range &= not sets_of[shapes[first_end - 1]] & DIGITS
        return end if first & LETTERS and not is_range else first_end
    has_lone_letter: cy.bint = first_end == at + 1 or shapes[end - 2] == ord("-")
    is_short: cy.bint = end - at <= 5
    if whole & DIGITS or not whole & SMALL_LETTERS or has_lone_letter or is_short:
        return end
    return first_end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _sets_in(shapes: cy.p_uchar, start: cy.int, end: cy.int) -> cy.uint:
    found: cy.uint = 0
    for place in range(start, end):
        found |= sets_of[shapes[place]]
    return found


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _word(shapes: cy.p_uchar, at: cy.int, parts: cy.uint, after_mark: cy.uint) -> cy.int:
    """A letter and more `parts`, which go on past a dot or an apostrophe: U.S.A, don't."""
    if not sets_of[shapes[at]] & LETTERS:
        return at
    end = run(shapes, at, parts)
    while shapes[end] in b"'." and sets_of[shapes[end + 1]] & after_mark:
        end = run(shapes, end + 1, parts)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _number(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """12, 1,234.5 or 1.2.3"""
    end = run(shapes, at, DIGITS)
    if end == at:
        return at
    if end - at <= 3:
        while shapes[end] == ord(",") and run(shapes, end + 1, DIGITS) == end + 4:
            end += 4
    while shapes[end] == ord(".") and sets_of[shapes[end + 1]] & DIGITS:
        end = run(shapes, end + 1, DIGITS)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _date_or_time(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """2024-1-31, 2024/01/31, 9:30 or 09:30:59"""
    end = run(shapes, at, DIGITS)
    mark = shapes[end]
    if end - at == 4 and mark in b"-/":
        for _ in range(2):
            part = end + 1
            end = run(shapes, part, DIGITS) if shapes[end] == mark else part
            if not 1 <= end - part <= 2:
                return at
        return end
    found = at
    for _ in range(2 if 1 <= end - at <= 2 else 0):
        if shapes[end] != ord(":") or run(shapes, end + 1, DIGITS) != end + 3:
            break
        if shapes[end + 1] > ord("5"):
            break
        end += 3
        if shapes[end] != ord("."):
            found = end
    return found
