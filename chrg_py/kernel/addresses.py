# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Recognises URLs and e-mail addresses, which are never cut.

The scanners read the *shapes* of a text: one byte for each character, which is its ASCII form if it
has one, and a 0 after the last. Unless it says otherwise, a function `end_of_...` returns where its
pattern ends if the pattern starts at position `at`, and otherwise `at` itself.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.shape_sets import end_of_run, new_set, sets_of, starts_with

from chrg_py.kernel import shape_sets

# Limits on length keep the search linear in the text. The first two are those of the standards.
LONGEST_MAILBOX = cy.declare(cy.int, 64)
LONGEST_LABEL = cy.declare(cy.int, 63)
LONGEST_SCHEME = cy.declare(cy.int, 8)
MOST_LABELS = cy.declare(cy.int, 4)  # before the top-level domain of a URL without a scheme

_alphanumeric = shape_sets.ALPHABET + shape_sets.DIGITS

# Sets of shapes. A mailbox is what stands before the @, and a label is a part of a domain name.
ALPHABET = cy.declare(cy.uint, new_set(shape_sets.ALPHABET))
NAME_START = cy.declare(cy.uint, new_set(_alphanumeric + b"_"))
MAILBOX = cy.declare(cy.uint, new_set(_alphanumeric + b"_.+-"))
MAIL_LABEL = cy.declare(cy.uint, new_set(_alphanumeric + b"_-"))
LABEL = cy.declare(cy.uint, new_set(_alphanumeric + b"-"))
URL_PART = cy.declare(cy.uint, new_set(_alphanumeric + b"_-.~:/?#@!$&*+,;=%|"))
URL_END = cy.declare(cy.uint, new_set(_alphanumeric + b"_/=#-"))


def end_of_address(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Match any address: https://a.b/c, www.a.b, a@b.c or a.com/b."""
    end = _end_of_short_run(shapes, at, ALPHABET, LONGEST_SCHEME)
    if end - at >= 2 and starts_with(shapes + end, b"://", 3):
        if sets_of[shapes[end + 3]] & NAME_START:
            return _end_of_url(shapes, end + 3)
    elif starts_with(shapes + at, b"www.", 4) and sets_of[shapes[at + 4]] & NAME_START:
        return _end_of_url(shapes, at + 4)
    end = _end_of_mail_address(shapes, at)
    return end if end > at else _end_of_bare_url(shapes, at)


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_mail_address(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Match a mailbox, an @, and two or more labels that are separated by dots."""
    end = _end_of_short_run(shapes, at, MAILBOX, LONGEST_MAILBOX)
    if not (sets_of[shapes[at]] & NAME_START and shapes[end] == ord("@")):
        return at
    labels: cy.int = 0
    while (not labels or shapes[end] == ord(".")) and sets_of[shapes[end + 1]] & MAIL_LABEL:
        end = end_of_run(shapes, end + 1, MAIL_LABEL)
        labels += 1
    return end if labels > 1 else at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_bare_url(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Match a URL without a scheme. It needs a well-known domain and a slash, as a.com/b has."""
    # Nine fields of four bytes each, padded with a space
    domains: cy.p_char = b"com/org/net/edu/gov/cn/ tw/ hk/ io/ "
    label = at
    for _ in range(MOST_LABELS):
        end = _end_of_short_run(shapes, label, LABEL, LONGEST_LABEL)
        if end == label or shapes[end] != ord("."):
            break
        label = end + 1
        for field in range(0, 9 * 4, 4):
            length = 3 if domains[field + 3] == ord(" ") else 4
            if starts_with(shapes + label, domains + field, length):
                return _end_of_url(shapes, label + length)
    return at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_url(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Return the end of a URL that is known to reach `at`.

    It may hold one pair of brackets, as in /wiki/Go_(game). Punctuation at its end is left out,
    because that belongs to the sentence.
    """
    end = end_of_run(shapes, at, URL_PART)
    if shapes[end] == ord("("):
        closing = end_of_run(shapes, end + 1, URL_PART)
        if shapes[closing] == ord(")"):
            at = closing + 1
            end = end_of_run(shapes, at, URL_PART)
    while end > at and not sets_of[shapes[end - 1]] & URL_END:
        end -= 1
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_short_run(shapes: cy.p_uchar, at: cy.int, members: cy.uint, longest: cy.int) -> cy.int:
    """Return the end of a run of `members`, stopping after `longest` characters."""
    end = at
    while end - at < longest and sets_of[shapes[end]] & members:
        end += 1
    return end
