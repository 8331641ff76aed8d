# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""What the tagger sees of words. Training and tagging both read it from here."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.feature_matrix import Listings
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.model_constants import (
    BAND,
    CONTEXT,
    FIRST,
    FOR_MARKS,
    FOR_WORDS,
    HEAD,
    LAST,
    LENGTHS,
    LISTED,
    PENULTIMATE,
    SECOND,
    SHAPE,
    TAIL,
    TRAITS,
    WORD,
)
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.structs import Span
from cython.cimports.chrg_py.kernel.text_constants import DIGIT, OTHER, PUNCTUATION
from cython.cimports.chrg_py.kernel.vectors import MOST_INPUTS

_mixers = cy.declare(cy.ulonglong[2], [0xD6E8FEB86659FD93, 0xA0761D6478BD642F])
_place_mixer = cy.declare(cy.ulonglong, 0x9FB21C651E98DF25)


@cy.final
@cy.cclass
class Features:
    """Names the features of words by 64-bit keys.

    Args:
        pairs: For each feature two traits, each with how far away its word is.
    """

    def __init__(
        self, pairs: Iterable[Sequence[tuple[int, int]]], listings: Listings | None
    ) -> None:
        self.listings = listings
        for first, second in pairs:
            if self.count == MOST_INPUTS:
                raise ValueError("there are too many features")
            self.firsts[self.count], self.seconds[self.count] = _place(first), _place(second)
            self.count += 1

    def keys(self, batch: Batch, words: Spans) -> memoryview:
        """Return the keys of all the words, word after word."""
        block, laid_out = zeroed_bytes(words.count * self.count * 8), Columns(batch, words)
        keys = cy.cast(cy.p_ulonglong, address_of(block, 0))
        self.describe(batch, words, laid_out)
        for word in range(words.count):
            self.keys_of(laid_out.of(word), keys + word * self.count)
        return memoryview(block).cast("Q")

    def keys_of(self, traits: cy.p_ulonglong, keys: cy.p_ulonglong) -> cy.void:
        for feature in range(self.count):
            first, second = traits[self.firsts[feature]], traits[self.seconds[feature]]
            keys[feature] = first * _mixers[0] + second * _mixers[1] + feature + 1

    def describe(self, batch: Batch, words: Spans, columns: Columns) -> cy.void:
        for word in range(words.count):
            _spelling(batch, words.items[word], columns.of(word))
            if self.listings is not None:
                _listing(batch, words.items[word], self.listings, columns.of(word))


def sorts_of(batch: Batch, words: Spans) -> bytes:
    """Return the sort of each word."""
    words.check_within(batch.size)
    return bytes([sort_of(batch, word.start, word.end) for word in words.items[: words.count]])


def sort_of(batch: Batch, start: cy.int, end: cy.int) -> cy.int:
    """A word is a mark if it has nothing but punctuation and symbols."""
    for place in range(start, end):
        if batch.kind[place] not in (PUNCTUATION, OTHER):
            return FOR_WORDS
    return FOR_MARKS


@cy.cfunc
def _place(wanted: tuple) -> cy.int:
    """Return where a trait of a word nearby lies, counted from the word's own traits."""
    trait, offset = wanted
    if not (0 <= trait < TRAITS and abs(offset) <= CONTEXT):
        raise ValueError("there is no such trait")
    return offset * TRAITS + trait


@cy.final
@cy.cclass
class Columns:
    """Room for each word's traits. Blank columns lie between texts, so none sees into another."""

    def __init__(self, batch: Batch, words: Spans) -> None:
        words.check_within(batch.size)
        texts: cy.Py_ssize_t = len(batch.offsets)
        self.count = words.count + (texts + 1) * CONTEXT
        self.blocks = zeroed_bytes(self.count * TRAITS * 8), zeroed_bytes(words.count * 4)
        self.traits = cy.cast(cy.p_ulonglong, address_of(self.blocks[0], 0))
        self.column = cy.cast(cy.p_int, address_of(self.blocks[1], 0))
        text: cy.Py_ssize_t = 0
        following: cy.Py_ssize_t = 0
        for word in range(words.count):
            while words.items[word].start >= following and text + 1 < texts:
                text += 1
                following = batch.offsets[text]
            self.column[word] = word + max(text, 1) * CONTEXT

    def of(self, word: cy.Py_ssize_t) -> cy.p_ulonglong:
        return self.traits + cy.cast(cy.Py_ssize_t, self.column[word]) * TRAITS


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _spelling(batch: Batch, word: Span, traits: cy.p_ulonglong) -> cy.void:
    length = word.end - word.start
    beginning = cy.declare(cy.ulonglong[5])
    mixer = _place_mixer
    for place in range(LENGTHS):
        beginning[place] = _character(batch, word.start + place) if place < length else 0
        traits[WORD] += beginning[place] * mixer
        mixer *= _place_mixer
    traits[FIRST], traits[LAST] = beginning[0], _character(batch, word.end - 1)
    traits[WORD] += traits[LAST] * mixer
    doubled: cy.bint = beginning[0] == beginning[1] or (length > 2 and beginning[1] == beginning[2])
    if length > 2:
        traits[SECOND], traits[PENULTIMATE] = beginning[1], _character(batch, word.end - 2)
    kinds = batch.kind[word.start] * 8 + batch.kind[word.end - 1]
    traits[SHAPE] = min(length, LENGTHS) * 128 + doubled * 64 + kinds


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _listing(batch: Batch, word: Span, listings: Listings, traits: cy.p_ulonglong) -> cy.void:
    length = word.end - word.start
    entry = listings.index.entry_at(batch, word.start, word.end)
    traits[LISTED] = listings.tag[entry] * 2 + (length > 1) + 1
    traits[BAND] = (listings.listing[entry] + 3) // 4
    # The first and the last part of a word: a character of two, or two of more.
    wide: cy.int = length > 2
    head, tail = entry, entry
    if length > 1:
        head = listings.index.entry_at(batch, word.start, word.start + 1 + wide)
        tail = listings.index.entry_at(batch, word.end - 1 - wide, word.end)
    traits[HEAD], traits[TAIL] = listings.tag[head] * 2 + wide, listings.tag[tail] * 2 + wide


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _character(batch: Batch, place: cy.int) -> cy.ulonglong:
    return (ord("0") if batch.kind[place] == DIGIT else batch.code[place]) + 1
