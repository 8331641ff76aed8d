# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The network that gives each gap between two characters its log-odds of being a cut.

It reads the feature matrix (see feature_matrix.py), and adds up two parts:

    hidden   = ReLU(hidden biases + the sum of one embedding for each input)
    log-odds = (hidden · output weights + n-gram weights * ngram_scale) * scale + bias

An *input* is a row of the matrix and an offset from the gap. For the gap in 北京|大学, the input
(CHARACTERS, -1) reads 京, and (BIGRAMS, -1) reads 京大. Each input has its own embedding table,
indexed by character id. An input that reads an n-gram has two. One is indexed by the dictionary
feature (the n-gram's tag and frequency there), and one by the corpus feature (how often the
training text had it, and how often as a word).

The *n-gram weights* are a linear model beside the network. Each n-gram that the model stores has a
weight for each of NGRAM_WEIGHTS gaps: one that starts at gap i has them for gaps i - 1 to i + 5.

A score is the same to the last bit in any batch and on any processor. All sums are taken in
integers, and the build forbids the compiler to fuse the last few steps, which are in floats.
"""

from collections.abc import Mapping, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.feature_matrix import FeatureMatrix
from cython.cimports.chrg_py.kernel.key_table import KeyTable
from cython.cimports.chrg_py.kernel.memory import (
    LONG_TEXT,
    address_of,
    item_count,
    pin_buffer,
    pin_signed_bytes,
    zeroed_bytes,
)
from cython.cimports.chrg_py.kernel.model_constants import (
    BIGRAMS,
    BLOCK,
    CHARACTERS,
    CORPUS_TYPICAL_WORD,
    DICTIONARY_VALUES,
    LONG_WORDS,
    LONGEST_NGRAM,
    MARGIN,
    NGRAM_RECORD,
    NGRAM_WEIGHTS,
    PADDED_BLOCK,
    ROW_COUNT,
    effective_corpus_feature,
)
from cython.cimports.chrg_py.kernel.model_structs import InputGroup
from cython.cimports.chrg_py.kernel.vectors import (
    MAX_INPUTS,
    MAX_WIDTH,
    add_embeddings,
    output_layer,
    prefetch,
)
from cython.cimports.libc.string import memcpy, memset


@cy.final
@cy.cclass
class GapNetwork:
    """The gap network of one segmentation standard of a model, such as "common" or "ud".

    Args:
        arrays: The standard's arrays, by their names in the model file (see docs/models.md). There
            "letters", "listings" and "usages" are the embeddings of character ids, of dictionary
            features and of corpus features, and "thresholds" are the hidden biases. "keys",
            "multipliers" and "slots" make up the hash table of n-grams (see key_table.py).
        inputs: The row and the offset of each input.
        closed: Whether the model was trained without a dictionary.
    """

    ngram_table: KeyTable  # gives an n-gram's key its index into `ngram_records`
    ngram_records: cy.p_schar  # for each n-gram its weights, and then its corpus feature
    hidden_biases: cy.p_short
    output_weights: cy.short[MAX_WIDTH]
    groups: InputGroup[MAX_INPUTS]
    group_count: cy.int
    alphabet_size: cy.int
    corpus_values: cy.int  # how many values the corpus feature has in this model
    width: cy.int  # the number of hidden units
    closed: cy.bint
    scale: cy.float
    ngram_scale: cy.float
    bias: cy.float
    pins: list  # keeps the arrays alive while the pointers above lead into them

    def __init__(
        self,
        arrays: Mapping[str, memoryview],
        inputs: Sequence[tuple[int, int]],
        alphabet_size: int,
        closed: bool,
    ) -> None:
        width = item_count(arrays["outputs"], 1)
        # An input may need two groups, for its dictionary feature and for its corpus feature.
        if not 0 < width <= MAX_WIDTH or 2 * len(inputs) > MAX_INPUTS:
            raise ValueError("this network has the wrong size")
        self.width, self.closed, self.pins = width, closed, []
        self.scale, self.ngram_scale, self.bias = arrays["constants"][:3]
        self.ngram_table = KeyTable(arrays["keys"], arrays["multipliers"], arrays["slots"])
        character_inputs = [one for one in inputs if one[0] == CHARACTERS]
        ngram_inputs = [one for one in inputs if one[0] != CHARACTERS]
        self.ngram_records = pin_signed_bytes(
            arrays["ngrams"],
            NGRAM_RECORD * cy.cast(cy.Py_ssize_t, self.ngram_table.count),
            self.pins,
        )
        self.corpus_values = item_count(arrays["usages"], max(len(ngram_inputs), 1) * width)
        if self.corpus_values <= CORPUS_TYPICAL_WORD:
            raise ValueError("this network has too few corpus features")
        self._add_groups(arrays["letters"], character_inputs, alphabet_size, False)
        self._add_groups(arrays["listings"], ngram_inputs, DICTIONARY_VALUES, False)
        self._add_groups(arrays["usages"], ngram_inputs, self.corpus_values, True)
        biases = pin_buffer(arrays["thresholds"], width * cy.sizeof(cy.short), self.pins)
        self.hidden_biases = cy.cast(cy.p_short, biases)
        for hidden_unit in range(width):
            self.output_weights[hidden_unit] = arrays["outputs"][hidden_unit]
        self.alphabet_size = alphabet_size

    @cy.cfunc
    @cy.exceptval(-1)
    def _add_groups(
        self, array: object, inputs: list, value_count: cy.size_t, reads_corpus_features: cy.bint
    ) -> cy.int:
        """Give each input its table of `value_count` embeddings from `array`.

        Inputs that read consecutive columns form a group, for which the matrix is read only once.
        """
        table_size = value_count * self.width
        tables = pin_signed_bytes(array, len(inputs) * table_size, self.pins)
        next_in_group = None
        for row, offset in inputs:
            if not (0 <= row < ROW_COUNT and -MARGIN <= offset < MARGIN):
                raise ValueError("an input lies outside the feature matrix")
            if (row, offset) != next_in_group:
                self.groups[self.group_count] = InputGroup(
                    tables, table_size, row, offset, 0, reads_corpus_features
                )
                self.group_count += 1
            self.groups[self.group_count - 1].count += 1
            tables += table_size
            next_in_group = row, offset + 1
        return 0

    def score(self, matrix: FeatureMatrix) -> bytes:
        """Return the log-odds of each gap as 32-bit floats, and fill in the corpus features."""
        if matrix.alphabet_size != self.alphabet_size:
            raise ValueError("the feature matrix has another alphabet")
        gap_count: cy.Py_ssize_t = matrix.batch.size + 1
        # Adding the embeddings of one block also writes to the sums of a few gaps on either side.
        padded_count = min(gap_count, BLOCK) + PADDED_BLOCK - BLOCK
        result = zeroed_bytes(gap_count * cy.sizeof(cy.float))
        ngram_block = zeroed_bytes(matrix.column_count * cy.sizeof(cy.short) * NGRAM_RECORD)
        hidden_block = zeroed_bytes(padded_count * self.width * cy.sizeof(cy.short))
        odds = cy.cast(cy.p_float, address_of(result, 0))
        ngram_sums = cy.cast(cy.p_short, address_of(ngram_block, 0))
        padded_sums = cy.cast(cy.p_short, address_of(hidden_block, 0))
        if gap_count < LONG_TEXT:
            self._score(matrix, ngram_sums, padded_sums, odds)
        else:
            with cy.nogil:
                self._score(matrix, ngram_sums, padded_sums, odds)
        return result

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _score(
        self,
        matrix: FeatureMatrix,
        ngram_sums: cy.p_short,
        padded_sums: cy.p_short,
        odds: cy.p_float,
    ) -> cy.void:
        """Score the gaps, a block at a time. `padded_sums` has room for a block's hidden units."""
        self._look_up_ngrams(matrix, ngram_sums)
        outputs = cy.declare(cy.int[BLOCK])
        sums = padded_sums + 2 * MARGIN * self.width  # after the padding
        first: cy.int = 0
        while first <= matrix.batch.size:
            count: cy.int = min(BLOCK, matrix.batch.size + 1 - first)
            memset(sums, 0, count * self.width * cy.sizeof(cy.short))
            for group in range(self.group_count):
                self._add_embeddings(matrix, self.groups[group], first, count, sums)
            output_layer(sums, self.width, self.hidden_biases, self.output_weights, count, outputs)
            for gap in range(first, first + count):
                # This gap has weight number `index` of the n-grams that start at gap + 1 - index.
                ngram_total: cy.int = 0
                for index in range(NGRAM_WEIGHTS):
                    ngram_total += ngram_sums[(MARGIN + 1 + gap - index) * NGRAM_RECORD + index]
                total: cy.float = ngram_total * self.ngram_scale
                total += cy.cast(cy.float, outputs[gap - first])
                odds[gap] = total * self.scale + self.bias
            first += count

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _add_embeddings(
        self,
        matrix: FeatureMatrix,
        group: InputGroup,
        first: cy.int,
        gap_count: cy.int,
        sums: cy.p_short,
    ) -> cy.void:
        """Add the embeddings of a group of inputs to the hidden sums of a block of gaps.

        Most n-grams have the feature 0, whose embedding is zero, so only the others are added.
        """
        columns = cy.declare(cy.ushort[PADDED_BLOCK])
        features = cy.declare(cy.ushort[PADDED_BLOCK])
        start = (
            cy.cast(cy.Py_ssize_t, group.row) * matrix.column_count + MARGIN + first + group.offset
        )
        values, corpus_features = matrix.value + start, matrix.corpus_feature + start
        closed = self.closed
        count: cy.int = 0
        for column in range(gap_count + group.count - 1):
            feature: cy.int = values[column]
            if group.reads_corpus_features:
                feature = effective_corpus_feature(feature, corpus_features[column], closed)
            # Every column is written, and only those to keep are counted, which needs no branch.
            columns[count], features[count] = column, feature
            count += (feature != 0) | (group.row == CHARACTERS)
        add_embeddings(
            sums, self.width, group.tables, group.table_size, group.count, columns, features, count
        )

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _look_up_ngrams(self, matrix: FeatureMatrix, ngram_sums: cy.p_short) -> cy.void:
        """Find the n-grams that the model stores, and write their corpus features in the matrix.

        `ngram_sums` gets NGRAM_RECORD numbers for each column: the sum of the records of the
        n-grams that start there. The last of these numbers is no weight, and is never read.
        """
        keys = cy.declare(cy.ulonglong[BLOCK])
        ids = cy.declare(cy.uint[BLOCK])
        found = cy.declare(cy.int[BLOCK])
        record = cy.declare(cy.schar[NGRAM_RECORD])
        column_count: cy.int = matrix.column_count - (LONGEST_NGRAM - 1)
        first: cy.int = 0
        while first < column_count:
            count: cy.int = min(BLOCK, column_count - first)
            for row in range(BIGRAMS, LONG_WORDS):  # the n-grams of 2 to 4 characters
                matrix.write_keys(row, first, count, keys)
                self.ngram_table.look_up(keys, count, ids)
                found_count: cy.int = 0
                for column in range(count):
                    prefetch(self.ngram_records + cy.cast(cy.size_t, ids[column]) * NGRAM_RECORD)
                    found[found_count] = column
                    found_count += ids[column] != 0
                corpus_features = (
                    matrix.corpus_feature
                    + cy.cast(cy.Py_ssize_t, row) * matrix.column_count
                    + first
                )
                for column in found[:found_count]:
                    stored = self.ngram_records + cy.cast(cy.size_t, ids[column]) * NGRAM_RECORD
                    memcpy(record, stored, NGRAM_RECORD)
                    corpus_features[column] = min(
                        cy.cast(cy.uchar, record[NGRAM_WEIGHTS]), self.corpus_values - 1
                    )
                    sums = ngram_sums + cy.cast(cy.Py_ssize_t, first + column) * NGRAM_RECORD
                    for index in range(NGRAM_RECORD):
                        sums[index] += record[index]
            first += count
