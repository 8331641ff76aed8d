# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The last stage of a cut: it turns the spans of words into the results that a caller gets.

A span `(start, end)` stands for `text[start:end]`. A batch is several texts joined by line feeds,
so the spans that were found in it must be given back to their own texts.
"""

from collections.abc import Iterable, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.memory import (
    PyList_New,
    PyList_SetItem,
    PyUnicode_Substring,
)
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.cpython.ref import Py_INCREF


def texts_of(text: object, spans: Spans) -> list[str]:
    """Return `text[start:end]` for each span.

    `text` is declared as an object because Cython's type `str` would refuse subclasses of `str`.
    """
    if not isinstance(text, str):
        raise TypeError("the text must be a str")
    texts = PyList_New(spans.count)
    for index in range(spans.count):
        word = PyUnicode_Substring(text, spans.items[index].start, spans.items[index].end)
        Py_INCREF(word)  # PyList_SetItem steals a reference
        PyList_SetItem(texts, index, word)
    return texts


def split_by_text(batch: Batch, spans: Spans, tags: Sequence | None) -> tuple[list[Spans], list]:
    """Return the spans of each text of a batch, and the tags of each text.

    `spans` are ordered by start, and `tags` has a tag for each or is None. The returned spans count
    from the start of their own text.
    """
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


def join_parts(parts: Iterable[tuple[Spans, int, int, int]]) -> Spans:
    """Concatenate parts `(spans, first, last, shift)`: `spans[first:last]`, moved by `shift`."""
    joined: Spans = Spans.__new__(Spans)
    for spans, first, last, shift in parts:
        _copy(spans, first, last, shift, joined)
    return joined


@cy.cfunc
@cy.exceptval(-1)
def _copy(
    spans: Spans, first: cy.Py_ssize_t, last: cy.Py_ssize_t, shift: cy.int, into: Spans
) -> cy.int:
    """Append `spans[first:last]` to `into`, with `shift` added to each start and end."""
    if spans is None or not 0 <= first <= last <= spans.count:
        raise ValueError("there are no such spans")
    for span in spans.items[first:last]:
        if not 0 <= span.start + shift < span.end + shift:
            raise ValueError("a span lies outside its text")
        into.add(span.start + shift, span.end + shift, span.value)
    return 0
