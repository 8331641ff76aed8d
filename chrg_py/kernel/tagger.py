# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The part-of-speech tagger: a small convolutional network over the words of a text.

For the word number i, with the features that tagger_features.py gives it:

    hidden[i]  = ReLU(hidden biases + the sum of the embeddings of its features)
    hidden[i] += ReLU(layer(hidden[i - 2], ..., hidden[i + 2]))       once for each layer
    scores     = hidden[i] · output weights + output biases           one for each tag

The word gets the tag with the highest score among those that suit its type: punctuation and
symbols have other tags than words do. Each word is decided alone, with no search over sequences of
tags. All weights are integers, so the tags are the same on any processor.
"""

from collections.abc import Mapping, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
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
    CONTEXT,
    FOR_PUNCTUATION,
    FOR_WORDS,
    WINDOW,
)
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.tagger_features import (
    FeatureTemplates,
    PropertyTable,
    token_type,
)
from cython.cimports.chrg_py.kernel.vectors import (
    MAX_INPUTS,
    MAX_LAYER_WIDTH,
    MAX_WIDTH,
    dot,
    embedding_layer,
    residual_layer,
)


@cy.final
@cy.cclass
class Tagger:
    """Tags words with one of a model's tag sets.

    Args:
        arrays: The tagger's arrays, by their names in the model file (see docs/models.md). There
            "inputs" are the embeddings, and "sorts" are the token types that each tag suits.
        hidden_biases: Those for the segmentation standard by which the words were cut.
        tags: The tag of each output. Tag sets share the network, so an output that belongs to
            another tag set has None.
    """

    templates: FeatureTemplates
    feature_table: KeyTable  # gives a feature's key its index into `embeddings`
    embeddings: cy.p_schar
    hidden_biases: cy.p_short
    layer_weights: cy.p_short  # by layer, hidden unit and input
    layer_constants: cy.p_int  # by layer and hidden unit: a bias and a scale
    output_weights: cy.p_short  # by tag and hidden unit
    output_biases: cy.p_int
    token_types: cy.p_uchar  # for each tag, its flags FOR_WORDS and FOR_PUNCTUATION
    width: cy.int  # the number of hidden units for each word
    layer_count: cy.Py_ssize_t
    tag_count: cy.Py_ssize_t
    tags: tuple
    pins: list

    def __init__(
        self,
        arrays: Mapping[str, memoryview],
        hidden_biases: memoryview,
        tags: Sequence[str | None],
        templates: FeatureTemplates,
    ) -> None:
        width, count = item_count(hidden_biases, 2), len(tags)
        max_width = MAX_LAYER_WIDTH if len(arrays["layers"]) else MAX_WIDTH
        if not (0 < width <= max_width and any(tags)):
            raise ValueError("this network has the wrong size")
        self.templates, self.tags, self.pins = templates, tuple(tags), []
        self.width, self.tag_count = width, count
        self.feature_table = KeyTable(arrays["keys"], arrays["multipliers"], arrays["slots"])
        self.embeddings = pin_signed_bytes(
            arrays["inputs"], self.feature_table.count * width, self.pins
        )
        self.hidden_biases = cy.cast(cy.p_short, pin_buffer(hidden_biases, width * 2, self.pins))
        self.output_biases = cy.cast(cy.p_int, pin_buffer(arrays["biases"], count * 4, self.pins))

        self.layer_count = item_count(arrays["layers"], WINDOW * width * width)
        hidden_units = self.layer_count * width
        self.layer_constants = cy.cast(
            cy.p_int, pin_buffer(arrays["layer_constants"], hidden_units * 8, self.pins)
        )
        self.layer_weights = self._widened(arrays["layers"], 1, hidden_units * WINDOW * width)
        self.output_weights = self._widened(arrays["outputs"], width, count)

        types = [flags if tag else 0 for flags, tag in zip(arrays["sorts"], tags, strict=True)]
        # If the corpus had no tag for one type of token, such a token may get any tag.
        for wanted in FOR_WORDS, FOR_PUNCTUATION:
            if not any([flags & wanted for flags in types]):  # noqa: C419
                types = [
                    flags | wanted if tag else 0 for flags, tag in zip(types, tags, strict=True)
                ]
        self.token_types = cy.cast(cy.p_uchar, pin_buffer(bytes(types), count, self.pins))

    @cy.cfunc
    def _widened(self, array: object, rows: cy.Py_ssize_t, columns: cy.Py_ssize_t) -> cy.p_short:
        """Return the transpose of a matrix of signed bytes, as 16-bit numbers."""
        narrow = pin_signed_bytes(array, rows * columns, self.pins)
        block = zeroed_bytes(rows * columns * 2)
        self.pins.append(block)
        wide = cy.cast(cy.p_short, address_of(block, 0))
        for row in range(rows):
            for column in range(columns):
                wide[column * rows + row] = narrow[row * columns + column]
        return wide

    def tag(self, batch: Batch, words: Spans) -> list[str]:
        """Return the tag of each word. The words are all those of the batch, in order."""
        table = PropertyTable(batch, words)
        best_block = zeroed_bytes(words.count * 4)
        hidden_block = zeroed_bytes(2 * table.row_count * self.width * 2)
        best = cy.cast(cy.p_int, address_of(best_block, 0))
        hidden = cy.cast(cy.p_short, address_of(hidden_block, 0))
        if batch.size < LONG_TEXT:
            self._tag(batch, words, table, hidden, best)
        else:
            with cy.nogil:
                self._tag(batch, words, table, hidden, best)
        return [self.tags[output] for output in best[: words.count]]

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _tag(
        self, batch: Batch, words: Spans, table: PropertyTable, hidden: cy.p_short, best: cy.p_int
    ) -> cy.void:
        """Write the index of each word's tag to `best`.

        `hidden` has room for two matrices, a layer's input and its output. Each has the same rows
        as the table, so the padding rows between texts stay zero.
        """
        width: cy.Py_ssize_t = self.width
        self.templates.fill(batch, words, table)
        for word in range(words.count):
            self._embed(table.properties_of(word), hidden + table.row[word] * width)
        output = hidden + table.row_count * width
        for layer in range(self.layer_count):
            weights = self.layer_weights + layer * WINDOW * width * width
            constants = self.layer_constants + layer * 2 * width
            for word in range(words.count):
                offset = table.row[word] * width
                window = hidden + offset - CONTEXT * width
                residual_layer(window, WINDOW * width, weights, constants, width, output + offset)
            hidden, output = output, hidden
        for word in range(words.count):
            flag = token_type(batch, words.items[word].start, words.items[word].end)
            best[word] = self._best_tag(hidden + table.row[word] * width, flag)

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _embed(self, properties: cy.p_ulonglong, hidden: cy.p_short) -> cy.void:
        """Write a word's first hidden units. An unknown feature has the id 0, and adds zeros."""
        keys = cy.declare(cy.ulonglong[MAX_INPUTS])
        ids = cy.declare(cy.uint[MAX_INPUTS])
        embeddings = cy.declare(cy.p_schar[MAX_INPUTS])
        count = self.templates.count
        self.templates.write_keys(properties, keys)
        self.feature_table.look_up(keys, count, ids)
        for feature in range(count):
            embeddings[feature] = self.embeddings + cy.cast(cy.size_t, ids[feature]) * self.width
        embedding_layer(embeddings, count, self.hidden_biases, self.width, hidden)

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _best_tag(self, hidden: cy.p_short, flag: cy.int) -> cy.int:
        """Return the index of the tag with the highest score, among those that have the flag."""
        best: cy.int = -1
        highest: cy.longlong = 0
        for tag in range(self.tag_count):
            if self.token_types[tag] & flag:
                score: cy.longlong = self.output_biases[tag]
                score += dot(hidden, self.output_weights + tag * self.width, self.width)
                if score > highest or best < 0:
                    best, highest = tag, score
        return best
