# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Units that stay whole: numbers, Latin words, URLs and e-mail addresses.

They are found in the shapes of a text, which end with a 0. A function that is named for a pattern
returns where the pattern ends if it starts at `at`, and otherwise `at` itself.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.classes import (
    ACCENT,
    CUT,
    DASH,
    ELLIPSIS,
    FOREIGN,
    GLUED,
    LATIN,
    RAISED,
)
from cython.cimports.chrg_py.kernel.memory import contents
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.libc.string import memset, strncmp

MOST_HYPHENS = cy.declare(cy.int, 8)

_sets = cy.declare(cy.uint[256])
_set_count = cy.declare(cy.int, 0)


@cy.cfunc
def _set_of(shapes: bytes) -> cy.uint:
    """Return the bit that stands for a new set of shapes."""
    global _set_count
    _set_count += 1
    for shape in shapes:
        _sets[shape] |= 1 << _set_count
    return 1 << _set_count


_digits, _alphabet = b"0123456789", bytes([*range(65, 91), *range(97, 123)])
_plain, _latin, _accent = _alphabet + _digits, bytes([LATIN]), bytes([ACCENT])
_beyond_ascii = bytes([LATIN, FOREIGN, DASH, ELLIPSIS, RAISED])

OPENING = cy.declare(cy.uint, _set_of(_plain + b"." + _beyond_ascii))
STRETCH = cy.declare(cy.uint, _set_of(bytes(range(33, 127)) + _accent + _beyond_ascii))
DIGITS = cy.declare(cy.uint, _set_of(_digits))
ALPHABET = cy.declare(cy.uint, _set_of(_alphabet))
LETTERS = cy.declare(cy.uint, _set_of(_alphabet + _latin))
ACCENTED = cy.declare(cy.uint, _set_of(_alphabet + _latin + _accent))
WORD_PART = cy.declare(cy.uint, _set_of(_plain + b"_" + _latin + _accent + bytes([RAISED])))
SMALL_LETTERS = cy.declare(cy.uint, _set_of(_alphabet[26:]))
FOREIGN_PART = cy.declare(cy.uint, _set_of(bytes([FOREIGN, ACCENT])))
NAME_PART = cy.declare(cy.uint, _set_of(_plain + b"_"))
MAILBOX = cy.declare(cy.uint, _set_of(_plain + b"_.+-"))
MAIL_LABEL = cy.declare(cy.uint, _set_of(_plain + b"_-"))
LABEL = cy.declare(cy.uint, _set_of(_plain + b"-"))
URL_PART = cy.declare(cy.uint, _set_of(_plain + b"_-.~:/?#@!$&*+,;=%|"))
URL_END = cy.declare(cy.uint, _set_of(_plain + b"_/=#-"))


def glue_units(shapes: cy.p_uchar, size: cy.int, gaps: cy.p_uchar) -> cy.void:
    """Glue the gaps inside each unit, and cut those around an address."""
    at: cy.int = 0
    while at < size:
        if not _sets[shapes[at]] & OPENING:
            at += 1
            continue
        stretch_end = _run(shapes, at, STRETCH)
        while at < stretch_end:
            end = _address(shapes, at)
            if end > at:
                gaps[at] = gaps[end] = CUT
            else:
                end = max(_unit(shapes, at), at + 1)
            memset(gaps + at + 1, GLUED, end - at - 1)
            at = end


def runs(name: str, shapes: bytes, value: cy.int = 0) -> Spans:
    """Return what rules call `number` or `latin`. `50%` is a number, and so is its `50`."""
    found: Spans = Spans()
    text = contents(shapes, 0)
    numbers: cy.bint = name == "number"
    for extended in range(2):
        at: cy.int = 0
        while text[at]:
            if numbers:
                end = _date_or_time(text, at) if extended else at
                if end == at:
                    end = _number(text, at)
                    end += extended and end > at and text[end] == ord("%")
            else:
                end = _word(text, at, ACCENTED, LETTERS if extended else 0)
            if end > at:
                found.add(at, end, value)
            at = max(end, at + 1)
    return found.ordered()


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _unit(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    shape = shapes[at]
    if _sets[shape] & DIGITS:
        end = _date_or_time(shapes, at)
        if end > at:
            return end
        end = _number(shapes, at)
        if shapes[end] == ord("%"):
            return end + 1
        return _code(shapes, at, _run(shapes, end, WORD_PART))
    if shape == FOREIGN:
        return _run(shapes, at, FOREIGN_PART)
    if shape in (DASH, ELLIPSIS, RAISED) or _starts_with(shapes + at, b"...", 3):
        end = at
        while shapes[end] == shape:
            end += 1
        return end
    if _starts_with(shapes + at, b".NET", 4) and not _sets[shapes[at + 4]] & LETTERS:
        return _run(shapes, at + 1, WORD_PART)
    end = _word(shapes, at, WORD_PART, LETTERS | DIGITS)
    return _code(shapes, at, _with_symbols(shapes, at, end)) if end > at else at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _with_symbols(shapes: cy.p_uchar, at: cy.int, end: cy.int) -> cy.int:
    """Return where the word from `at` to `end` ends, if it is one like C++11, C# or AT&T."""
    if _starts_with(shapes + end, b"++", 2) and shapes[end + 2] != ord("+"):
        return _run(shapes, end + 2, DIGITS)
    if shapes[end] == ord("#") and end == at + 1 and not _is_in_topic(shapes, at):
        return end + 1
    if (
        shapes[end] == ord("&")
        and end - at <= 3
        and 1 <= _run(shapes, end + 1, LETTERS) - end - 1 <= 2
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
            place and _sets[shapes[place - 1]] & (LETTERS | DIGITS)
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
        if shapes[end] != ord("-") or not _sets[shapes[end + 1]] & (LETTERS | DIGITS):
            break
        end = _run(shapes, end + 1, WORD_PART)
        while shapes[end] == ord(".") and _sets[shapes[end + 1]] & DIGITS:
            end = _run(shapes, end + 1, WORD_PART)
    if end == first_end:
        return end
    first, whole = _sets_in(shapes, at, first_end), _sets_in(shapes, at, end)
    if _sets[shapes[at]] & DIGITS:
        is_range: cy.bint = _sets[shapes[first_end + 1]] & DIGITS and (
            shapes[first_end - 1] == shapes[end - 1] or first & SMALL_LETTERS
        )
        is_range &= not _sets[shapes[first_end - 1]] & DIGITS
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
        found |= _sets[shapes[place]]
    return found


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _word(shapes: cy.p_uchar, at: cy.int, parts: cy.uint, after_mark: cy.uint) -> cy.int:
    """A letter and more `parts`, which go on past a dot or an apostrophe: U.S.A, don't."""
    if not _sets[shapes[at]] & LETTERS:
        return at
    end = _run(shapes, at, parts)
    while shapes[end] in b"'." and _sets[shapes[end + 1]] & after_mark:
        end = _run(shapes, end + 1, parts)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _number(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """12, 1,234.5 or 1.2.3"""
    end = _run(shapes, at, DIGITS)
    if end == at:
        return at
    if end - at <= 3:
        while shapes[end] == ord(",") and _run(shapes, end + 1, DIGITS) == end + 4:
            end += 4
    while shapes[end] == ord(".") and _sets[shapes[end + 1]] & DIGITS:
        end = _run(shapes, end + 1, DIGITS)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _date_or_time(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """2024-1-31, 2024/01/31, 9:30 or 09:30:59"""
    end = _run(shapes, at, DIGITS)
    mark = shapes[end]
    if end - at == 4 and mark in b"-/":
        for _ in range(2):
            part = end + 1
            end = _run(shapes, part, DIGITS) if shapes[end] == mark else part
            if not 1 <= end - part <= 2:
                return at
        return end
    found = at
    for _ in range(2 if 1 <= end - at <= 2 else 0):
        if shapes[end] != ord(":") or _run(shapes, end + 1, DIGITS) != end + 3:
            break
        if shapes[end + 1] > ord("5"):
            break
        end += 3
        if shapes[end] != ord("."):
            found = end
    return found


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _address(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """https://a.b/c, www.a.b, a@b.c or a.com/b"""
    end = _short_run(shapes, at, ALPHABET, 8)
    if end - at >= 2 and _starts_with(shapes + end, b"://", 3):
        if _sets[shapes[end + 3]] & NAME_PART:
            return _rest_of_url(shapes, end + 3)
    elif _starts_with(shapes + at, b"www.", 4) and _sets[shapes[at + 4]] & NAME_PART:
        return _rest_of_url(shapes, at + 4)
    end = _mail_address(shapes, at)
    return end if end > at else _bare_url(shapes, at)


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _mail_address(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    end = _short_run(shapes, at, MAILBOX, 64)
    if not (_sets[shapes[at]] & NAME_PART and shapes[end] == ord("@")):
        return at
    labels: cy.int = 0
    while (not labels or shapes[end] == ord(".")) and _sets[shapes[end + 1]] & MAIL_LABEL:
        end = _run(shapes, end + 1, MAIL_LABEL)
        labels += 1
    return end if labels > 1 else at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _bare_url(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Without a scheme, it takes a well-known domain and a slash to make a URL."""
    domains: cy.p_char = b"com/org/net/edu/gov/cn/ tw/ hk/ io/ "
    label = at
    for _ in range(4):
        end = _short_run(shapes, label, LABEL, 63)
        if end == label or shapes[end] != ord("."):
            break
        label = end + 1
        for domain in range(0, 36, 4):
            length = 3 if domains[domain + 3] == ord(" ") else 4
            if _starts_with(shapes + label, domains + domain, length):
                return _rest_of_url(shapes, label + length)
    return at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _rest_of_url(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """One pair of brackets may lie inside, and the marks at the end belong to the sentence."""
    end = _run(shapes, at, URL_PART)
    if shapes[end] == ord("("):
        closing = _run(shapes, end + 1, URL_PART)
        if shapes[closing] == ord(")"):
            at = closing + 1
            end = _run(shapes, at, URL_PART)
    while end > at and not _sets[shapes[end - 1]] & URL_END:
        end -= 1
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _run(shapes: cy.p_uchar, at: cy.int, members: cy.uint) -> cy.int:
    while _sets[shapes[at]] & members:
        at += 1
    return at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _short_run(shapes: cy.p_uchar, at: cy.int, members: cy.uint, longest: cy.int) -> cy.int:
    """The limit keeps the search for addresses linear."""
    end = at
    while end - at < longest and _sets[shapes[end]] & members:
        end += 1
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _starts_with(shapes: cy.p_uchar, prefix: cy.p_const_char, length: cy.int) -> cy.bint:
    return strncmp(cy.cast(cy.p_char, shapes), prefix, length) == 0
