# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The last stage: spans become strings, and a batch's words go back to their own texts."""

from collections.abc import Iterable, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.memory import (
    PyList_New,
    PyList_SetItem,
    PyUnicode_Substring,
    address_of,
    zeroed_bytes,
)
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import GLUED
from cython.cimports.cpython.ref import Py_INCREF


def texts_of(text: object, spans: Spans) -> list[str]:
    """Return `text[start:end]` for each span. To Cython, a subclass of `str` would be no `str`."""
    if not isinstance(text, str):
        raise TypeError("the text must be a str")
    texts = PyList_New(spans.count)
    for place in range(spans.count):
        word = PyUnicode_Substring(text, spans.items[place].start, spans.items[place].end)
        Py_INCREF(word)
        PyList_SetItem(texts, place, word)
    return texts


def by_text(batch: Batch, spans: Spans, tags: Sequence | None) -> tuple[list[Spans], list]:
    """Share out spans that are ordered by start, and their tags. Each counts within its text."""
    parts, tag_parts = [], []
    first: cy.Py_ssize_t = 0
    offset: cy.int = 0
    following: cy.int
    for following in batch.offsets[1:]:
        last = first
        while last < spans.count and spans.items[last].start < following:
            last += 1
        part: Spans = Spans.__new__(Spans)
        part.reserve(last - first)
        _copy(spans, first, last, -offset, part)
        parts.append(part)
        tag_parts.append(None if tags is None else tags[first:last])
        first, offset = last, following
    return parts, tag_parts


def with_inner_words(batch: Batch, words: Spans, known: Spans, splits: Spans) -> Spans:
    """Return the words with their indexes, and with -1 the known words inside them.

    They are ordered by start and longest first. An inner word has two characters or more, cuts into
    no unit and is not split.
    """
    words.check_within(batch.size)
    known.check_within(batch.size)
    size, block = batch.size, zeroed_bytes(cy.cast(cy.Py_ssize_t, batch.size) * 4)
    word_end = cy.cast(cy.p_int, address_of(block, 0))
    splits = splits.in_lattice_order()
    # Seen from the end of the text, the wanted order is a lattice's, backwards.
    mirrored: Spans = Spans.__new__(Spans)
    for place in range(words.count):
        span = words.items[place]
        mirrored.add(size - span.end, size - span.start, place)
        for inside in range(span.start, span.end):
            word_end[inside] = span.end
    for span in known.items[: known.count]:
        whole: cy.bint = batch.gap[span.start] != GLUED and batch.gap[span.end] != GLUED
        inner: cy.bint = span.start + 1 < span.end <= word_end[span.start]
        if whole and inner and splits.index_of(span.start, span.end) < 0:
            mirrored.add(size - span.end, size - span.start, -1)
    mirrored = mirrored.in_lattice_order()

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


def join_parts(parts: Iterable[tuple[Spans, int, int, int]]) -> Spans:
    """Join slices of spans, each given by its first and last index and by how far it moves."""
    joined: Spans = Spans.__new__(Spans)
    for spans, first, last, shift in parts:
        _copy(spans, first, last, shift, joined)
    return joined


@cy.cfunc
@cy.exceptval(-1)
def _copy(
    spans: Spans, first: cy.Py_ssize_t, last: cy.Py_ssize_t, shift: cy.int, into: Spans
) -> cy.int:
    if spans is None or not 0 <= first <= last <= spans.count:
        raise ValueError("there are no such spans")
    for span in spans.items[first:last]:
        if not 0 <= span.start + shift < span.end + shift:
            raise ValueError("a span lies outside its text")
        into.add(span.start + shift, span.end + shift, span.value)
    return 0
