# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Finds the *units* of a text: runs of characters that are never cut.

This module finds numbers (1,200.5), dates and times (10:30), words in an alphabet (Node.js), codes
with hyphens (XR500-B2), rates (km/h) and repeated dashes or dots. `addresses` adds URLs and e-mail
addresses, and `numerals` adds minus signs and numbers in Chinese characters.

The scanners read the *shapes* of a text: one byte for each character, and a 0 after the last. A
shape is the character's ASCII form if it has one, and otherwise a class such as LATIN (é), ACCENT
or SUPERSCRIPT. Unless it says otherwise, a function `_end_of_...` returns where its pattern ends if
the pattern starts at position `at`, and otherwise `at` itself.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.addresses import end_of_address
from cython.cimports.chrg_py.kernel.memory import address_of
from cython.cimports.chrg_py.kernel.shape_sets import end_of_run, new_set, sets_of, starts_with
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import (
    ACCENT,
    CUT,
    DASH,
    ELLIPSIS,
    GLUED,
    LATIN,
    OTHER_SCRIPT,
    SUPERSCRIPT,
    SYMBOL,
)
from cython.cimports.libc.string import memcmp, memset

from chrg_py.kernel import shape_sets

# Arbitrary limits, which keep the search linear in the text
MOST_HYPHENS = cy.declare(cy.int, 8)  # in one code
LONGEST_HASHTAG = cy.declare(cy.int, 40)  # in characters
# A hyphenated word of up to this many characters counts as a code, as Wi-Fi does.
SHORT_CODE = cy.declare(cy.int, 5)
# The letters in the longest symbol for a unit of measure, such as mmol or kcal
LONGEST_SYMBOL = cy.declare(cy.int, 4)

_digits, _alphabet = shape_sets.DIGITS, shape_sets.ALPHABET
_alphanumeric, _latin, _accent = _alphabet + _digits, bytes([LATIN]), bytes([ACCENT])
_printable_ascii = bytes(range(ord("!"), ord("~") + 1))
_beyond_ascii = bytes([LATIN, OTHER_SCRIPT, DASH, ELLIPSIS, SUPERSCRIPT])

# Sets of shapes. Units are sought only in stretches of UNIT_PART that begin with a UNIT_START.
# Each set is one bit, and `sets_of[shape]` has the bits of all the sets that hold the shape.
UNIT_START = cy.declare(cy.uint, new_set(_alphanumeric + b"." + _beyond_ascii))
UNIT_PART = cy.declare(cy.uint, new_set(_printable_ascii + _accent + _beyond_ascii))
DIGITS = cy.declare(cy.uint, new_set(_digits))
LETTERS = cy.declare(cy.uint, new_set(_alphabet + _latin))
LETTERS_AND_ACCENTS = cy.declare(cy.uint, new_set(_alphabet + _latin + _accent))
WORD_PART = cy.declare(
    cy.uint, new_set(_alphanumeric + b"_" + _latin + _accent + bytes([SUPERSCRIPT]))
)
LOWER_CASE = cy.declare(cy.uint, new_set(shape_sets.LOWER_CASE))
OTHER_SCRIPT_PART = cy.declare(cy.uint, new_set(bytes([OTHER_SCRIPT, ACCENT])))


def glue_units(shapes: cy.p_uchar, size: cy.int, gaps: cy.p_uchar) -> cy.void:
    """Make the gaps inside each unit GLUED, and those at the two ends of an address CUT."""
    at: cy.int = 0
    while at < size:
        if not sets_of[shapes[at]] & UNIT_START:
            at += 1
            continue
        stretch_end = end_of_run(shapes, at, UNIT_PART)
        while at < stretch_end:
            end = end_of_address(shapes, at)
            if end > at:
                gaps[at] = gaps[end] = CUT
            else:
                end = max(_end_of_unit(shapes, at), at + 1)
            memset(gaps + at + 1, GLUED, end - at - 1)
            at = end


def number_or_latin_spans(name: str, shapes: bytes, value: cy.int = 0) -> Spans:
    """Return the spans that the symbol `number` or `latin` matches in a rule, sorted by their ends.

    The text is scanned twice, for plain and for extended forms, and both count: `50` and `50%`,
    `10` and `10:30`, `don` and `don't`.

    Args:
        name: "number" or "latin".
        value: The value that each span gets.
    """
    found: Spans = Spans()
    text = address_of(shapes, 0)
    numbers: cy.bint = name == "number"
    for extended in range(2):
        at: cy.int = 0
        end: cy.int
        while text[at]:
            if numbers:
                end = _end_of_date_or_time(text, at) if extended else at
                if end == at:
                    end = _end_of_number(text, at)
                    if extended and end > at and text[end] == ord("%"):
                        end += 1
            else:
                end = _end_of_word(text, at, LETTERS_AND_ACCENTS, LETTERS if extended else 0)
            if end > at:
                found.add(at, end, value)
            at = max(end, at + 1)
    return found.in_lattice_order()


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_unit(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Match any unit but an address."""
    shape = shapes[at]
    if sets_of[shape] & DIGITS:
        end = _end_of_date_or_time(shapes, at)
        if end > at:
            return end
        end = _end_of_number(shapes, at)
        if shapes[end] == ord("%"):
            return end + 1
        if shapes[end] == ord("/") and _is_fraction(shapes, at, end):
            return end_of_run(shapes, end + 1, DIGITS)
        if shapes[end] in b"eE" and shapes[end + 1] in b"+-" and sets_of[shapes[end + 2]] & DIGITS:
            end += 2  # 1.5e-3
        end = _extend_over_rate(shapes, at, end_of_run(shapes, end, WORD_PART))
        return _extend_over_hyphens(shapes, at, end)
    if shape == OTHER_SCRIPT:
        return end_of_run(shapes, at, OTHER_SCRIPT_PART)
    if shape in (DASH, ELLIPSIS, SUPERSCRIPT) or starts_with(shapes + at, b"...", 3):
        end = at
        while shapes[end] == shape:
            end += 1
        return end
    if starts_with(shapes + at, b".NET", 4) and not sets_of[shapes[at + 4]] & LETTERS:
        return end_of_run(shapes, at + 1, WORD_PART)
    end = _end_of_word(shapes, at, WORD_PART, LETTERS | DIGITS)
    if end == at:
        return at
    end = _extend_over_rate(shapes, at, _extend_over_symbols(shapes, at, end))
    return _extend_over_hyphens(shapes, at, end)


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_fraction(shapes: cy.p_uchar, at: cy.int, slash: cy.int) -> cy.bint:
    """Say whether the number from `at` to `slash` begins a fraction, such as 1/2 or 120/80.

    Each side has at most three characters. Lists such as 1/2/3 and 4/5G hold no fraction.
    """
    end = end_of_run(shapes, slash + 1, DIGITS)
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
def _extend_over_symbols(shapes: cy.p_uchar, at: cy.int, end: cy.int) -> cy.int:
    """Extend the word from `at` to `end` if it is like C++11, C# or AT&T, and return its end."""
    if starts_with(shapes + end, b"++", 2) and shapes[end + 2] != ord("+"):
        return end_of_run(shapes, end + 2, DIGITS)
    if shapes[end] == ord("#") and end == at + 1 and not _is_in_hashtag(shapes, at):
        return end + 1
    # Up to three characters before an & and two letters after it: AT&T, but not Tom&Jerry
    if (
        shapes[end] == ord("&")
        and end - at <= 3
        and 1 <= end_of_run(shapes, end + 1, LETTERS) - end - 1 <= 2
    ):
        return _end_of_word(shapes, end + 1, WORD_PART, LETTERS)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _extend_over_rate(shapes: cy.p_uchar, at: cy.int, end: cy.int) -> cy.int:
    """Extend the word from `at` to `end` if it begins a rate, such as km/h or 5mg/L.

    Lists such as Java/Go, M/L and s/m/l are no rates.
    """
    if shapes[end] != ord("/") or (at and shapes[at - 1] == ord("/")):
        return end
    letters: cy.int = 0
    while letters < end - at and sets_of[shapes[end - letters - 1]] & (LETTERS | OTHER_SCRIPT_PART):
        letters += 1
    rate_end = end_of_run(shapes, end + 1, WORD_PART)
    length = end_of_run(shapes, end + 1, LETTERS) - end - 1  # without the ³ of g/cm³
    if not (0 < letters <= LONGEST_SYMBOL and 0 < length < 4 and rate_end <= end + length + 2):
        return end
    if shapes[rate_end] == ord("/") or not _sets_in(shapes, at, rate_end) & LOWER_CASE:
        return end
    # The units of measure that follow the slash, in fields of four bytes padded with spaces
    divisors: cy.p_char = b"s   min h   d   m   cm  km  g   kg  L   mL  ml  dL  mol "
    for field in range(0, 14 * 4, 4):
        is_as_long: cy.bint = divisors[field + length] == ord(" ")
        if is_as_long and memcmp(shapes + end + 1, divisors + field, length) == 0:
            return rate_end
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_in_hashtag(shapes: cy.p_uchar, at: cy.int) -> cy.bint:
    """Say whether `at` is inside a Weibo hashtag. The last # of #补充维生素C# makes no C#."""
    is_open: cy.bint = False
    for before in range(at - 1, max(at - LONGEST_HASHTAG, -1), -1):
        if shapes[before] == ord(" "):
            break
        if shapes[before] == ord("#") and not (
            before and sets_of[shapes[before - 1]] & (LETTERS | DIGITS)
        ):
            is_open = not is_open
    return is_open


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _extend_over_hyphens(shapes: cy.p_uchar, at: cy.int, first_end: cy.int) -> cy.int:
    """Extend the word from `at` to `first_end` if it begins a code, and return its end.

    A code has hyphens: XR500-B2, USB-C, 3M-9501. Ranges such as 3-5 and 5kg-8kg are not codes, and
    nor are ordinary words such as well-known.
    """
    if at >= 2 and shapes[at - 1] == SYMBOL and sets_of[shapes[at - 2]] & DIGITS:
        return first_end  # the C of 120°C-140°C
    end = first_end
    for _ in range(MOST_HYPHENS):
        if shapes[end] != ord("-") or not sets_of[shapes[end + 1]] & (LETTERS | DIGITS):
            break
        end = end_of_run(shapes, end + 1, WORD_PART)
        while shapes[end] == ord(".") and sets_of[shapes[end + 1]] & DIGITS:
            end = end_of_run(shapes, end + 1, WORD_PART)
    if end == first_end:
        return end
    first_sets, all_sets = _sets_in(shapes, at, first_end), _sets_in(shapes, at, end)
    if sets_of[shapes[at]] & DIGITS:
        # A code that starts with a digit needs a letter in its first part. It is a range if that
        # part seems to end in a unit of measure, and a number follows. It seems so if both parts
        # end in the same letter (5V-12V), or the first has lower case (5kg-8).
        is_range: cy.bint = sets_of[shapes[first_end + 1]] & DIGITS and (
            shapes[first_end - 1] == shapes[end - 1] or first_sets & LOWER_CASE
        )
        is_range &= not sets_of[shapes[first_end - 1]] & DIGITS  # so 2x4-8 is a code
        return end if first_sets & LETTERS and not is_range else first_end
    # A code that starts with a letter needs some sign that it is not an ordinary word.
    has_lone_letter: cy.bint = first_end == at + 1 or shapes[end - 2] == ord("-")
    is_short: cy.bint = end - at <= SHORT_CODE
    if all_sets & DIGITS or not all_sets & LOWER_CASE or has_lone_letter or is_short:
        return end
    return first_end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _sets_in(shapes: cy.p_uchar, start: cy.int, end: cy.int) -> cy.uint:
    """Return the bits of all the sets that have a member between `start` and `end`."""
    found: cy.uint = 0
    for at in range(start, end):
        found |= sets_of[shapes[at]]
    return found


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_word(shapes: cy.p_uchar, at: cy.int, parts: cy.uint, after_dot: cy.uint) -> cy.int:
    """Match a letter and then any `parts`.

    The word goes on past a dot or an apostrophe that is followed by one of `after_dot`, as U.S.A
    and don't do.
    """
    if not sets_of[shapes[at]] & LETTERS:
        return at
    end = end_of_run(shapes, at, parts)
    while shapes[end] in b"'." and sets_of[shapes[end + 1]] & after_dot:
        end = end_of_run(shapes, end + 1, parts)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_number(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Match digits, with any thousands separators and dots: 12, 1,234.5 or 1.2.3."""
    end = end_of_run(shapes, at, DIGITS)
    if end == at:
        return at
    if end - at <= 3:
        while shapes[end] == ord(",") and end_of_run(shapes, end + 1, DIGITS) == end + 4:
            end += 4
    while shapes[end] == ord(".") and sets_of[shapes[end + 1]] & DIGITS:
        end = end_of_run(shapes, end + 1, DIGITS)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_date_or_time(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Match a date or a time of day: 2024-1-31, 2024/01/31, 1/31/2024, 9:30 or 09:30:59."""
    end = end_of_run(shapes, at, DIGITS)
    separator = shapes[end]
    if end - at == 4 and separator in b"-/":
        for _ in range(2):  # the month and the day
            part = end + 1
            end = end_of_run(shapes, part, DIGITS) if shapes[end] == separator else part
            if not 1 <= end - part <= 2:
                return at
        return end
    if not 1 <= end - at <= 2:  # the hours, or a day or a month
        return at
    if separator in b"-/":
        year = end_of_run(shapes, end + 1, DIGITS) + 1
        if not 1 <= year - end - 2 <= 2 or shapes[year - 1] != separator:
            return at
        is_year: cy.bint = end_of_run(shapes, year, DIGITS) == year + 4 and shapes[year] in b"12"
        return year + 4 if is_year and shapes[year + 4] != separator else at
    found = at
    for _ in range(2):  # the minutes and the seconds
        if shapes[end] != ord(":") or end_of_run(shapes, end + 1, DIGITS) != end + 3:
            break
        if shapes[end + 1] > ord("5"):
            break
        end += 3
        if shapes[end] != ord("."):  # the 30 of 9:30.5 begins a decimal
            found = end
    return found
