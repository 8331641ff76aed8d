# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Tags words in context, with a network of one hidden layer over features of five words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.classes import DIGIT
from cython.cimports.chrg_py.kernel.keys import KeyTable
from cython.cimports.chrg_py.kernel.memory import LONG_TEXT, blank, contents, count_of, pinned
from cython.cimports.chrg_py.kernel.records import Span
from cython.cimports.chrg_py.kernel.sheet import Listings
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.symbols import (
    BAND,
    CONTEXT,
    FIRST,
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
from cython.cimports.chrg_py.kernel.vectors import MOST_INPUTS, WIDEST, activate, dot

_mixers = cy.declare(cy.ulonglong[2], [0xD6E8FEB86659FD93, 0xA0761D6478BD642F])
_place_mixer = cy.declare(cy.ulonglong, 0x9FB21C651E98DF25)


@cy.final
@cy.cclass
class Features:
    """Names the features of words by 64-bit keys.

    Args:
        pairs: For each feature two traits, each with how far away its word is.
    """

    listings: Listings
    firsts: cy.int[MOST_INPUTS]
    seconds: cy.int[MOST_INPUTS]
    count: cy.int

    def __init__(
        self, pairs: Sequence[Sequence[tuple[int, int]]], listings: Listings | None
    ) -> None:
        self.listings = listings
        for first, second in pairs:
            if self.count == MOST_INPUTS:
                raise ValueError("there are too many features")
            self.firsts[self.count], self.seconds[self.count] = _place(first), _place(second)
            self.count += 1

    def keys(self, batch: Batch, words: Spans) -> memoryview:
        """Return the keys of all the words, word after word."""
        block, laid_out = blank(words.count * self.count * 8), Columns(batch, words)
        keys = cy.cast(cy.p_ulonglong, contents(block, 0))
        self._describe(batch, words, laid_out)
        for word in range(words.count):
            self._keys(laid_out.of(word), keys + word * self.count)
        return memoryview(block).cast("Q")

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _keys(self, traits: cy.p_ulonglong, keys: cy.p_ulonglong) -> cy.void:
        for feature in range(self.count):
            first, second = traits[self.firsts[feature]], traits[self.seconds[feature]]
            keys[feature] = first * _mixers[0] + second * _mixers[1] + feature + 1

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _describe(self, batch: Batch, words: Spans, columns: Columns) -> cy.void:
        for word in range(words.count):
            _spelling(batch, words.items[word], columns.of(word))
            if self.listings is not None:
                _listing(batch, words.items[word], self.listings, columns.of(word))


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

    traits: cy.p_ulonglong
    column: cy.p_int
    blocks: tuple

    def __init__(self, batch: Batch, words: Spans) -> None:
        words.must_fit(batch.size)
        texts: cy.Py_ssize_t = len(batch.offsets)
        self.blocks = (
            blank((words.count + (texts + 1) * CONTEXT) * TRAITS * 8),
            blank(words.count * 4),
        )
        self.traits = cy.cast(cy.p_ulonglong, contents(self.blocks[0], 0))
        self.column = cy.cast(cy.p_int, contents(self.blocks[1], 0))
        text: cy.Py_ssize_t = 0
        following: cy.Py_ssize_t = 0
        for word in range(words.count):
            while words.items[word].start >= following and text + 1 < texts:
                text += 1
                following = batch.offsets[text]
            self.column[word] = word + max(text, 1) * CONTEXT

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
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


@cy.final
@cy.cclass
class Tagger:
    """Gives each word the likeliest of `tags`, with the thresholds of one standard."""

    features: Features
    table: KeyTable
    inputs: cy.p_schar
    thresholds: cy.p_short
    outputs: cy.p_short
    biases: cy.p_int
    width: cy.int
    tag_count: cy.int
    tags: tuple
    pins: list

    def __init__(
        self,
        arrays: Mapping[str, memoryview],
        thresholds: memoryview,
        tags: Sequence[str],
        features: Features,
    ) -> None:
        width, count = count_of(thresholds, 2), len(tags)
        if width > WIDEST or not count:
            raise ValueError("this network has the wrong size")
        self.table = KeyTable(arrays["keys"], arrays["multipliers"], arrays["slots"])
        self.features, self.tags, self.pins = features, tuple(tags), [blank(count * width * 2)]
        self.outputs = cy.cast(cy.p_short, contents(self.pins[0], 0))
        self.inputs = cy.cast(
            cy.p_schar, pinned(arrays["inputs"], self.table.count * width, self.pins)
        )
        self.thresholds = cy.cast(cy.p_short, pinned(thresholds, width * 2, self.pins))
        self.biases = cy.cast(cy.p_int, pinned(arrays["biases"], count * 4, self.pins))
        by_unit = cy.cast(cy.p_schar, pinned(arrays["outputs"], count * width, self.pins))
        for tag in range(count):
            for unit in range(width):
                self.outputs[tag * width + unit] = by_unit[unit * count + tag]
        self.width, self.tag_count = width, count

    def tag(self, batch: Batch, words: Spans) -> list[str]:
        """Return the tag of each word. The words are all those of the batch, in order."""
        columns, block = Columns(batch, words), blank(words.count * 4)
        best = cy.cast(cy.p_int, contents(block, 0))
        if batch.size < LONG_TEXT:
            self._tag(batch, words, columns, best)
        else:
            with cy.nogil:
                self._tag(batch, words, columns, best)
        return [self.tags[number] for number in best[: words.count]]

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _tag(self, batch: Batch, words: Spans, columns: Columns, best: cy.p_int) -> cy.void:
        keys = cy.declare(cy.ulonglong[MOST_INPUTS])
        numbers = cy.declare(cy.uint[MOST_INPUTS])
        rows = cy.declare(cy.p_schar[MOST_INPUTS])
        hidden = cy.declare(cy.short[WIDEST])
        count, width = self.features.count, self.width
        self.features._describe(batch, words, columns)
        for word in range(words.count):
            self.features._keys(columns.of(word), keys)
            self.table.look_up(keys, count, numbers)
            for feature in range(count):
                rows[feature] = self.inputs + cy.cast(cy.size_t, numbers[feature]) * width
            activate(rows, count, self.thresholds, width, hidden)
            highest: cy.longlong = 0
            for tag in range(self.tag_count):
                score: cy.longlong = self.biases[tag]
                score += dot(hidden, self.outputs + tag * width, width)
                if score > highest or not tag:
                    best[word], highest = tag, score
