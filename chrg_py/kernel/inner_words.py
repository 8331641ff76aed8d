# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Finds what lies inside words, for search mode and for the terms of an index.

    word          inner words    parts                      pairs         pieces
    电视台        电视                                      电视 视台     电 视 台
    xr500-b2.1                   xr500 xr 500 b2.1 b 2.1                  xr 500 b 2 1

Search mode adds the inner words and the parts. Terms have all four.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import (
    ACCENT,
    DIGIT,
    GLUED,
    HAN,
    LETTER,
    NUMERAL,
    SPACE,
)
from cython.cimports.libc.string import memchr


def with_inner_words(batch: Batch, words: Spans, known: Spans, splits: Spans) -> Spans:
    """Return the words, and the parts and the known words inside them.

    The result is ordered by start and then longest first. The value of a span is its index in
    `words`, or -1 for an inner word.

    Args:
        known: The occurrences of known words. One is added if it lies inside a word, has two
            characters or more, and cuts into no number or Latin word.
        splits: Spans that are never added.
    """
    words.check_within(batch.size)
    known.check_within(batch.size)
    size, block = batch.size, zeroed_bytes(batch.size * cy.sizeof(cy.int))
    word_end = cy.cast(cy.p_int, address_of(block, 0))  # by character, the end of its word
    splits = splits.in_lattice_order()
    # `in_lattice_order` sorts by end and then longest first, and removes duplicates. To sort by
    # start with it, the spans are mirrored, as if the text were read from its end.
    mirrored: Spans = Spans.__new__(Spans)
    for index in range(words.count):
        span = words.items[index]
        mirrored.add(size - span.end, size - span.start, index)
        for inside in range(span.start, span.end):
            word_end[inside] = span.end
    for span in known.items[: known.count]:
        whole: cy.bint = batch.gap[span.start] != GLUED and batch.gap[span.end] != GLUED
        inner: cy.bint = span.start + 1 < span.end <= word_end[span.start]
        if whole and inner and splits.index_of(span.start, span.end) < 0:
            mirrored.add(size - span.end, size - span.start, -1)
    parts = _parts(batch, words)
    for span in parts.items[: parts.count]:
        if splits.index_of(span.start, span.end) < 0:
            mirrored.add(size - span.end, size - span.start, -1)
    mirrored = mirrored.in_lattice_order()

    # Mirror them back. The groups with one start are in reverse order, but not the spans in each.
    found: Spans = Spans.__new__(Spans)
    last = mirrored.count
    while last:
        first = last - 1
        while first and mirrored.items[first - 1].end == mirrored.items[first].end:
            first -= 1
        for span in mirrored.items[first:last]:
            found.add(size - span.end, size - span.start, span.value)
        last = first
    return found


def pairs_in(batch: Batch, words: Spans) -> Spans:
    """Return each two neighbouring Chinese characters inside a word."""
    words.check_within(batch.size)
    pairs: Spans = Spans.__new__(Spans)
    for word in words.items[: words.count]:
        for start in range(word.start, word.end - 1):
            if _is_chinese(batch, start) and _is_chinese(batch, start + 1):
                pairs.add(start, start + 2, 0)
    return pairs


def with_pieces(batch: Batch, words: Spans) -> Spans:
    """Return the terms for a result of `with_inner_words`: each word is followed by its pieces.

    A piece is a Chinese character, a run of letters or a run of digits. So a word that is one piece
    comes twice. A word with whitespace in it is left out, and only its inner words stay. The terms
    are ordered by start.
    """
    words.check_within(batch.size)
    terms: Spans = Spans.__new__(Spans)
    at: cy.int = 0  # the pieces before this have been added
    word_end: cy.int = 0
    for index in range(words.count + 1):
        following = words.items[index].start if index < words.count else batch.size
        while at < min(following, word_end):
            end = at + 1 if _is_chinese(batch, at) else _end_of_piece(batch, at, word_end)
            if end > at:
                terms.add(at, end, 0)
            at = max(end, at + 1)
        if index < words.count:
            word = words.items[index]
            if not memchr(batch.kind + word.start, SPACE, word.end - word.start):
                terms.add(word.start, word.end, 0)
            at, word_end = max(at, word.start), max(word_end, word.end)
    return terms


@cy.cfunc
def _parts(batch: Batch, words: Spans) -> Spans:
    """Return each stretch of letters and digits in the words, and the words and numbers in that.

    A word that is one part with a sign or a symbol, such as 3.5% or C++, has no parts.
    """
    parts: Spans = Spans.__new__(Spans)
    for word in words.items[: words.count]:
        at, count_before = word.start, parts.count
        has_chinese: cy.bint = False
        while at < word.end:
            stretch_start = at
            end = _end_of_part(batch, at, word.end)
            while end > at:
                parts.add(at, end, 0)
                at, end = end, _end_of_part(batch, end, word.end)
            if at > stretch_start and parts.items[parts.count - 1].start > stretch_start:
                parts.add(stretch_start, at, 0)
            has_chinese |= at < word.end and _is_chinese(batch, at)
            at += 1
        if parts.count == count_before + 1 and not has_chinese:
            parts.count = count_before
    return parts


@cy.cfunc
@cy.exceptval(check=False)
def _end_of_part(batch: Batch, at: cy.int, limit: cy.int) -> cy.int:
    """Match one piece, or several that make one number or word: 1,200.5 or don't."""
    end = _end_of_piece(batch, at, limit)
    while at < end < limit - 1 and batch.kind[end + 1] == batch.kind[at]:
        mark = cy.cast(cy.Py_UCS4, batch.code[end])
        if not (mark in ".," if batch.kind[at] == DIGIT else mark in "'’"):
            break
        end = _end_of_piece(batch, end + 1, limit)
    return end


@cy.cfunc
@cy.exceptval(check=False)
def _end_of_piece(batch: Batch, at: cy.int, limit: cy.int) -> cy.int:
    """Return the end of the run of letters or of digits at `at`, or `at` if there is none."""
    if at >= limit or batch.kind[at] not in (LETTER, DIGIT):
        return at
    end = at + 1
    while end < limit and (batch.kind[end] == batch.kind[at] or batch.shape[end] == ACCENT):
        end += 1
    return end


@cy.cfunc
@cy.exceptval(check=False)
def _is_chinese(batch: Batch, at: cy.int) -> cy.bint:
    return batch.kind[at] in (HAN, NUMERAL)
