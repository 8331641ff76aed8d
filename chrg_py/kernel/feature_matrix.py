# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The model's input features for a batch of texts. Training and scoring both get them here.

The feature matrix has a column for each character, and MARGIN empty columns on either side. A
column describes its character and the n-grams that start with it. For 北京大学生:

    position     0          1          2        3      4
    CHARACTERS   北         京         大       学     生
    BIGRAMS      北京       京大       大学     学生
    TRIGRAMS     北京大     京大学     大学生
    FOURGRAMS    北京大学   京大学生
    LONG_WORDS   (a dictionary word of five or more characters that spans the gap before it)

A character is given by its id in the model's `Alphabet`. An n-gram is given by two small numbers:

- Its *dictionary feature* is 0 if the dictionary lacks it, and otherwise encodes its part of speech
  and its frequency there. This is all that a long word has.
- Its *corpus feature* encodes how often the training corpus had it, and how often as a word. The
  model stores this beside the n-gram's weights, so `GapNetwork.score` fills it in.

chrg_py/segmenter/model/features.py lists the values of both.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.index import Index
from cython.cimports.chrg_py.kernel.memory import (
    LONG_TEXT,
    address_of,
    item_count,
    pin_buffer,
    zeroed_bytes,
)
from cython.cimports.chrg_py.kernel.model_constants import (
    BIGRAMS,
    DICTIONARY_VALUES,
    FOURGRAMS,
    FREQUENCY_BANDS,
    ID_BITS,
    LONG_WORDS,
    LONGEST_NGRAM,
    MARGIN,
    ROW_COUNT,
)
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import KIND_COUNT
from cython.cimports.libc.string import memcpy

# The frequencies of any lexicon are scaled to this sum, which is about the default dictionary's.
_DEFAULT_TOTAL = 60e6
_LAST_CODE_POINT = 0x10FFFF
# An id has 16 bits, and the highest value pads the keys of short n-grams.
_MAX_IDS = 0xFFFE


@cy.final
@cy.cclass
class DictionaryFeatures:
    """The dictionary feature of each entry of a lexicon: 1 + tag group * FREQUENCY_BANDS + band.

    Band 0 has the scaled frequencies below 4, band 1 those below 8, and so on. Entry 0 stands for
    a string that the lexicon lacks, and has the feature 0.

    Args:
        frequencies, tags: A 32-bit float and a 32-bit tag number for each entry of the index.
        groups: The tag group of each tag number.
    """

    def __init__(self, index: Index, frequencies: object, tags: object, groups: bytes) -> None:
        self.index, self.pins = index, []
        count: cy.Py_ssize_t = index.entry_count
        frequency = cy.cast(cy.p_float, pin_buffer(frequencies, count * 4, self.pins))
        self.tag = cy.cast(cy.p_uint, pin_buffer(tags, count * 4, self.pins))
        self.block = zeroed_bytes(count * 2)
        self.feature = cy.cast(cy.p_ushort, address_of(self.block, 0))
        group, tag_count = address_of(groups, 0), len(groups)
        total: cy.double = 0
        for entry in range(count):
            total += frequency[entry]
        scale: cy.float = _DEFAULT_TOTAL / max(total, 1e-20)
        for entry in range(1, count):
            scaled: cy.float = frequency[entry] * scale
            band: cy.int = 0
            while band < FREQUENCY_BANDS - 1 and scaled >= 4 << band:
                band += 1
            base = group[self.tag[entry]] * FREQUENCY_BANDS if self.tag[entry] < tag_count else 0
            self.feature[entry] = min(1 + base + band, DICTIONARY_VALUES - 1)

    @property
    def by_entry(self) -> memoryview:
        """The features, indexed by entry number."""
        return memoryview(self.block).cast("h")


@cy.final
@cy.cclass
class Alphabet:
    """A model's vocabulary of characters, which gives each character an id.

    The ids below KIND_COUNT are the kinds of character (digit, punctuation and so on), and stand
    for any character that is not in the vocabulary. The code points in `codes` take the next ids.
    """

    def __init__(self, codes: object) -> None:
        pins = []
        count = item_count(codes, 4)
        code = cy.cast(cy.p_uint, pin_buffer(codes, count * 4, pins))
        highest: cy.uint = 0
        for index in range(count):
            highest = max(highest, code[index])
        if highest > _LAST_CODE_POINT or KIND_COUNT + count > _MAX_IDS:
            raise ValueError("this is no alphabet")
        self.block = zeroed_bytes((highest + 1) * 2)
        self.character_id = cy.cast(cy.p_ushort, address_of(self.block, 0))
        for index in range(count):
            self.character_id[min(code[index], highest)] = KIND_COUNT + index
        self.code_count, self.size = highest + 1, KIND_COUNT + count

    def __len__(self) -> int:
        return self.size


@cy.final
@cy.cclass
class FeatureMatrix:
    """The features of a batch, laid out as the module's docstring shows.

    The corpus features are 0 until a network has scored the matrix, or training has set them.
    Without a dictionary, the dictionary features are 0.
    """

    def __init__(
        self, batch: Batch, alphabet: Alphabet, dictionary: DictionaryFeatures | None
    ) -> None:
        self.batch, self.dictionary, self.alphabet_size = batch, dictionary, alphabet.size
        self.column_count = batch.size + 2 * MARGIN
        size = cy.cast(cy.Py_ssize_t, self.column_count) * ROW_COUNT
        self.block = zeroed_bytes(size * 3)  # 16-bit values, and then 8-bit corpus features
        self.value = cy.cast(cy.p_ushort, address_of(self.block, 0))
        self.corpus_feature = cy.cast(cy.p_uchar, self.value + size)
        matches: Spans = Spans.__new__(Spans)
        if batch.size < LONG_TEXT:
            self._fill(alphabet, matches)
        else:
            with cy.nogil:
                self._fill(alphabet, matches)

    def _fill(self, alphabet: Alphabet, matches: Spans) -> cy.int:
        """Write the character ids and the dictionary features. `matches` is scratch space."""
        values = self.value + MARGIN
        for position in range(self.batch.size):
            code = self.batch.code[position]
            character_id = alphabet.character_id[code] if code < alphabet.code_count else 0
            # A character outside the alphabet has 0 there, so this gives it the id of its kind.
            values[position] = max(character_id, self.batch.kind[position])
        if self.dictionary is None:
            return 0
        matches.reserve(self.batch.size)
        self.dictionary.index.find_all(self.batch, 2, matches)  # words of two characters or more
        for match in matches.items[: matches.count]:
            feature = self.dictionary.feature[match.value]
            row = match.end - match.start - 1
            if row < LONG_WORDS:
                values[row * self.column_count + match.start] = feature
            else:
                for gap in range(match.start + 1, match.end):
                    values[LONG_WORDS * self.column_count + gap] = feature
        return 0

    def write_keys(
        self, row: cy.int, first: cy.int, count: cy.int, keys: cy.p_ulonglong
    ) -> cy.void:
        """Write the keys of a row's n-grams, for `count` columns from the `first`.

        A key holds the ids of the n-gram's characters, the first in the lowest bits. The bits that
        a bigram or a trigram leaves over are all 1.
        """
        zero: cy.ulonglong = 0
        # Two shifts, because C leaves a single shift by 64 bits undefined.
        padding = ~zero << ID_BITS * row << ID_BITS
        ids = self.value + first
        for column in range(count):
            key: cy.ulonglong = 0
            for offset in range(LONGEST_NGRAM):
                key |= cy.cast(cy.ulonglong, ids[column + offset]) << ID_BITS * offset
            keys[column] = key | padding

    def keys(self, row: cy.int) -> memoryview:
        """Return the keys of a row's n-grams, for each column at which a 4-gram would fit."""
        if not BIGRAMS <= row <= FOURGRAMS:
            raise ValueError("this row has no n-grams")
        count: cy.int = self.column_count - (LONGEST_NGRAM - 1)
        keys = zeroed_bytes(cy.cast(cy.Py_ssize_t, count) * 8)
        self.write_keys(row, 0, count, cy.cast(cy.p_ulonglong, address_of(keys, 0)))
        return memoryview(keys).cast("Q")

    @property
    def values(self) -> memoryview:
        """The character ids and the dictionary features, by row and column."""
        size = len(self.block) // 3 * 2
        return memoryview(self.block)[:size].cast("H", (ROW_COUNT, self.column_count))

    def set_corpus_features(self, features: bytes) -> None:
        """Set the corpus features, given a byte for each column of the three rows of n-grams."""
        size = cy.cast(cy.Py_ssize_t, self.column_count) * (LONG_WORDS - BIGRAMS)
        memcpy(self.corpus_feature + BIGRAMS * self.column_count, address_of(features, size), size)
