# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""URLs and e-mail addresses. The functions are as those of `units`."""

import cython as cy
from cython.cimports.chrg_py.kernel.shape_sets import run, set_of, sets_of, starts_with

from chrg_py.kernel import shape_sets

_plain = shape_sets.ALPHABET + shape_sets.DIGITS

ALPHABET = cy.declare(cy.uint, set_of(shape_sets.ALPHABET))
NAME_PART = cy.declare(cy.uint, set_of(_plain + b"_"))
MAILBOX = cy.declare(cy.uint, set_of(_plain + b"_.+-"))
MAIL_LABEL = cy.declare(cy.uint, set_of(_plain + b"_-"))
LABEL = cy.declare(cy.uint, set_of(_plain + b"-"))
URL_PART = cy.declare(cy.uint, set_of(_plain + b"_-.~:/?#@!$&*+,;=%|"))
URL_END = cy.declare(cy.uint, set_of(_plain + b"_/=#-"))


def end_of_address(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """https://a.b/c, www.a.b, a@b.c or a.com/b"""
    end = _short_run(shapes, at, ALPHABET, 8)
    if end - at >= 2 and starts_with(shapes + end, b"://", 3):
        if sets_of[shapes[end + 3]] & NAME_PART:
            return _rest_of_url(shapes, end + 3)
    elif starts_with(shapes + at, b"www.", 4) and sets_of[shapes[at + 4]] & NAME_PART:
        return _rest_of_url(shapes, at + 4)
    end = _mail_address(shapes, at)
    return end if end > at else _bare_url(shapes, at)


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _mail_address(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    end = _short_run(shapes, at, MAILBOX, 64)
    if not (sets_of[shapes[at]] & NAME_PART and shapes[end] == ord("@")):
        return at
    labels: cy.int = 0
    while (not labels or shapes[end] == ord(".")) and sets_of[shapes[end + 1]] & MAIL_LABEL:
        end = run(shapes, end + 1, MAIL_LABEL)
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
            if starts_with(shapes + label, domains + domain, length):
                return _rest_of_url(shapes, label + length)
    return at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _rest_of_url(shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """One pair of brackets may lie inside, and the marks at the end belong to the sentence."""
    end = run(shapes, at, URL_PART)
    if shapes[end] == ord("("):
        closing = run(shapes, end + 1, URL_PART)
        if shapes[closing] == ord(")"):
            at = closing + 1
            end = run(shapes, at, URL_PART)
    while end > at and not sets_of[shapes[end - 1]] & URL_END:
        end -= 1
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _short_run(shapes: cy.p_uchar, at: cy.int, members: cy.uint, longest: cy.int) -> cy.int:
    """The limit keeps the search linear."""
    end = at
    while end - at < longest and sets_of[shapes[end]] & members:
        end += 1
    return end
