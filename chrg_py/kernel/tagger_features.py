# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The tagger's input features for each word. Training and tagging both get them here.

A word has these *properties*, each of which is a 64-bit number:

    property           what it encodes                                        for 电视台
    WORD               a hash of its first five characters and its last       电视台
    FIRST_CHAR         its first character                                    电
    LAST_CHAR          its last character                                     台
    SECOND_CHAR        its second character, if it has three or more          视
    PENULTIMATE_CHAR   its last but one, if it has three or more              视
    PATTERN            its length, whether it starts as AA or ABB does,       3, no, Han, Han
                       and the kinds of its first and last character
    DICTIONARY_TAG     its dictionary tag, and whether it is one character    the tag of 电视台
    DICTIONARY_BAND    its tag group and its rough frequency there
    PREFIX_TAG         the dictionary tag of its first two characters         the tag of 电视
    SUFFIX_TAG         the dictionary tag of its last two characters          the tag of 视台
    NO_PROPERTY        always 0

In a word of one or two characters, the prefix and the suffix are single characters.

A *feature template* names two properties, each of the word itself or of a neighbour. For example,
((WORD, 0), (WORD, -1)) is the word with the one before it, and ((LAST_CHAR, 0), (NO_PROPERTY, 0))
is its last character alone. A word has one feature for each template, whose *key* is a hash of the
two values and the template's number. Model files store these keys, so none of this can change.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.feature_matrix import DictionaryFeatures
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.model_constants import (
    CONTEXT,
    DICTIONARY_BAND,
    DICTIONARY_TAG,
    FIRST_CHAR,
    FOR_PUNCTUATION,
    FOR_WORDS,
    LAST_CHAR,
    LENGTH_CLASSES,
    PATTERN,
    PENULTIMATE_CHAR,
    PREFIX_TAG,
    PROPERTY_COUNT,
    SECOND_CHAR,
    SUFFIX_TAG,
    WORD,
)
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.structs import Span
from cython.cimports.chrg_py.kernel.text_constants import DIGIT, OTHER, PUNCTUATION
from cython.cimports.chrg_py.kernel.vectors import MAX_INPUTS

# Arbitrary odd multipliers, for the hash of a feature and for the polynomial hash of a word.
_key_multipliers = cy.declare(cy.ulonglong[2], [0xD6E8FEB86659FD93, 0xA0761D6478BD642F])
_word_multiplier = cy.declare(cy.ulonglong, 0x9FB21C651E98DF25)


@cy.final
@cy.cclass
class FeatureTemplates:
    """A tagger's feature templates, which give each word the keys of its features.

    Args:
        templates: For each, two pairs of a property and the offset of the word that has it.
        dictionary: Without one, the properties that come from the dictionary are 0.
    """

    def __init__(
        self,
        templates: Iterable[Sequence[tuple[int, int]]],
        dictionary: DictionaryFeatures | None,
    ) -> None:
        self.dictionary = dictionary
        for first, second in templates:
            if self.count == MAX_INPUTS:
                raise ValueError("there are too many features")
            self.firsts[self.count] = _relative_index(first)
            self.seconds[self.count] = _relative_index(second)
            self.count += 1

    def keys(self, batch: Batch, words: Spans) -> memoryview:
        """Return the keys of all the words, word after word, for training."""
        block, table = zeroed_bytes(words.count * self.count * 8), PropertyTable(batch, words)
        keys = cy.cast(cy.p_ulonglong, address_of(block, 0))
        self.fill(batch, words, table)
        for word in range(words.count):
            self.write_keys(table.properties_of(word), keys + word * self.count)
        return memoryview(block).cast("Q")

    def write_keys(self, properties: cy.p_ulonglong, keys: cy.p_ulonglong) -> cy.void:
        """Write a key for each template, given a word's row in a filled `PropertyTable`."""
        for template in range(self.count):
            first, second = properties[self.firsts[template]], properties[self.seconds[template]]
            keys[template] = (
                first * _key_multipliers[0] + second * _key_multipliers[1] + template + 1
            )

    def fill(self, batch: Batch, words: Spans, table: PropertyTable) -> cy.void:
        """Write the properties of each word into a new table."""
        for word in range(words.count):
            _write_spelling_properties(batch, words.items[word], table.properties_of(word))
            if self.dictionary is not None:
                _write_dictionary_properties(
                    batch, words.items[word], self.dictionary, table.properties_of(word)
                )


def token_types(batch: Batch, words: Spans) -> bytes:
    """Return the `token_type` of each word."""
    words.check_within(batch.size)
    return bytes([token_type(batch, word.start, word.end) for word in words.items[: words.count]])


def token_type(batch: Batch, start: cy.int, end: cy.int) -> cy.int:
    """Return FOR_PUNCTUATION if a span is all punctuation and symbols, and otherwise FOR_WORDS."""
    for position in range(start, end):
        if batch.kind[position] not in (PUNCTUATION, OTHER):
            return FOR_WORDS
    return FOR_PUNCTUATION


@cy.cfunc
def _relative_index(wanted: tuple) -> cy.int:
    """Return where a nearby word's property lies in a table, from the start of this word's row."""
    number, offset = wanted
    if not (0 <= number < PROPERTY_COUNT and abs(offset) <= CONTEXT):
        raise ValueError("there is no such property")
    return offset * PROPERTY_COUNT + number


@cy.final
@cy.cclass
class PropertyTable:
    """A row of properties for each word of a batch, all 0 until the table is filled.

    At least CONTEXT padding rows lie before and after each text, and stay 0. So a word can read its
    neighbours' rows without a check of bounds, and never sees a word of another text.
    """

    def __init__(self, batch: Batch, words: Spans) -> None:
        words.check_within(batch.size)
        offset_count: cy.Py_ssize_t = len(batch.offsets)
        self.row_count = words.count + (offset_count + 1) * CONTEXT
        self.blocks = (
            zeroed_bytes(self.row_count * PROPERTY_COUNT * 8),
            zeroed_bytes(words.count * 4),
        )
        self.properties = cy.cast(cy.p_ulonglong, address_of(self.blocks[0], 0))
        self.row = cy.cast(cy.p_int, address_of(self.blocks[1], 0))
        texts_begun: cy.Py_ssize_t = 0
        next_text_start: cy.Py_ssize_t = 0
        for word in range(words.count):
            while words.items[word].start >= next_text_start and texts_begun + 1 < offset_count:
                texts_begun += 1
                next_text_start = batch.offsets[texts_begun]
            self.row[word] = word + max(texts_begun, 1) * CONTEXT

    def properties_of(self, word: cy.Py_ssize_t) -> cy.p_ulonglong:
        return self.properties + cy.cast(cy.Py_ssize_t, self.row[word]) * PROPERTY_COUNT


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _write_spelling_properties(batch: Batch, word: Span, properties: cy.p_ulonglong) -> cy.void:
    length = word.end - word.start
    leading = cy.declare(cy.ulonglong[LENGTH_CLASSES])
    multiplier = _word_multiplier
    for index in range(LENGTH_CLASSES):
        leading[index] = _character(batch, word.start + index) if index < length else 0
        properties[WORD] += leading[index] * multiplier
        multiplier *= _word_multiplier
    properties[FIRST_CHAR], properties[LAST_CHAR] = leading[0], _character(batch, word.end - 1)
    properties[WORD] += properties[LAST_CHAR] * multiplier
    doubled: cy.bint = leading[0] == leading[1] or (length > 2 and leading[1] == leading[2])
    if length > 2:
        properties[SECOND_CHAR] = leading[1]
        properties[PENULTIMATE_CHAR] = _character(batch, word.end - 2)
    # From the highest bits down: the length, one bit for doubling, and three bits for each kind.
    kinds = batch.kind[word.start] * 8 + batch.kind[word.end - 1]
    properties[PATTERN] = min(length, LENGTH_CLASSES) * 128 + doubled * 64 + kinds


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _write_dictionary_properties(
    batch: Batch, word: Span, dictionary: DictionaryFeatures, properties: cy.p_ulonglong
) -> cy.void:
    length = word.end - word.start
    entry = dictionary.index.entry_at(batch, word.start, word.end)
    properties[DICTIONARY_TAG] = dictionary.tag[entry] * 2 + (length > 1) + 1
    # This merges the bands of frequency in fours, and keeps 0 for a word that is not there.
    properties[DICTIONARY_BAND] = (dictionary.feature[entry] + 3) // 4
    is_long: cy.int = length > 2
    prefix, suffix = entry, entry
    if length > 1:
        prefix = dictionary.index.entry_at(batch, word.start, word.start + 1 + is_long)
        suffix = dictionary.index.entry_at(batch, word.end - 1 - is_long, word.end)
    properties[PREFIX_TAG] = dictionary.tag[prefix] * 2 + is_long
    properties[SUFFIX_TAG] = dictionary.tag[suffix] * 2 + is_long


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _character(batch: Batch, position: cy.int) -> cy.ulonglong:
    """Return a folded code point plus 1, since 0 means no character. All digits count as "0"."""
    return (ord("0") if batch.kind[position] == DIGIT else batch.code[position]) + 1
