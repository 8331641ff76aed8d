# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Tags words in context.

Each word's features add up to its hidden units. Each layer then lets these learn from the units of
two words to either side, and the last ones score the tags. All weights are whole numbers.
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
    zeroed_bytes,
)
from cython.cimports.chrg_py.kernel.model_constants import CONTEXT, FOR_MARKS, FOR_WORDS, WINDOW
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.tagger_features import Columns, Features, sort_of
from cython.cimports.chrg_py.kernel.vectors import (
    MOST_INPUTS,
    WIDEST,
    WIDEST_LAYER,
    activate,
    dot,
    refine,
)


@cy.final
@cy.cclass
class Tagger:
    """Gives each word the likeliest tag of its sort, with the thresholds of one standard.

    Args:
        tags: The tag of each output, or None for an output that is not of this tag set.
    """

    features: Features
    table: KeyTable
    inputs: cy.p_schar
    thresholds: cy.p_short
    layers: cy.p_short
    constants: cy.p_int
    outputs: cy.p_short
    biases: cy.p_int
    sorts: cy.p_uchar
    width: cy.int
    layer_count: cy.Py_ssize_t
    tag_count: cy.Py_ssize_t
    tags: tuple
    pins: list

    def __init__(
        self,
        arrays: Mapping[str, memoryview],
        thresholds: memoryview,
        tags: Sequence[str | None],
        features: Features,
    ) -> None:
        width, count = item_count(thresholds, 2), len(tags)
        if not (0 < width <= (WIDEST_LAYER if len(arrays["layers"]) else WIDEST) and any(tags)):
            raise ValueError("this network has the wrong size")
        self.features, self.tags, self.pins = features, tuple(tags), []
        self.width, self.tag_count = width, count
        self.table = KeyTable(arrays["keys"], arrays["multipliers"], arrays["slots"])
        self.inputs = cy.cast(
            cy.p_schar, pin_buffer(arrays["inputs"], self.table.count * width, self.pins)
        )
        self.thresholds = cy.cast(cy.p_short, pin_buffer(thresholds, width * 2, self.pins))
        self.biases = cy.cast(cy.p_int, pin_buffer(arrays["biases"], count * 4, self.pins))

        self.layer_count = item_count(arrays["layers"], WINDOW * width * width)
        units = self.layer_count * width
        self.constants = cy.cast(
            cy.p_int, pin_buffer(arrays["layer_constants"], units * 8, self.pins)
        )
        self.layers = self._widened(arrays["layers"], 1, units * WINDOW * width)
        self.outputs = self._widened(arrays["outputs"], width, count)

        sorts = [sort if tag else 0 for sort, tag in zip(arrays["sorts"], tags, strict=True)]
        for wanted in FOR_WORDS, FOR_MARKS:
            if not any([sort & wanted for sort in sorts]):  # noqa: C419
                sorts = [sort | wanted if tag else 0 for sort, tag in zip(sorts, tags, strict=True)]
        self.sorts = cy.cast(cy.p_uchar, pin_buffer(bytes(sorts), count, self.pins))

    @cy.cfunc
    def _widened(self, array: object, rows: cy.Py_ssize_t, columns: cy.Py_ssize_t) -> cy.p_short:
        """Return a table of bytes as 16-bit numbers, column after column."""
        narrow = cy.cast(cy.p_schar, pin_buffer(array, rows * columns, self.pins))
        block = zeroed_bytes(rows * columns * 2)
        self.pins.append(block)
        wide = cy.cast(cy.p_short, address_of(block, 0))
        for row in range(rows):
            for column in range(columns):
                wide[column * rows + row] = narrow[row * columns + column]
        return wide

    def tag(self, batch: Batch, words: Spans) -> list[str]:
        """Return the tag of each word. The words are all those of the batch, in order."""
        columns = Columns(batch, words)
        block, room = zeroed_bytes(words.count * 4), zeroed_bytes(columns.count * self.width * 4)
        best, hidden = (
            cy.cast(cy.p_int, address_of(block, 0)),
            cy.cast(cy.p_short, address_of(room, 0)),
        )
        if batch.size < LONG_TEXT:
            self._tag(batch, words, columns, hidden, best)
        else:
            with cy.nogil:
                self._tag(batch, words, columns, hidden, best)
        return [self.tags[number] for number in best[: words.count]]

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _tag(
        self, batch: Batch, words: Spans, columns: Columns, hidden: cy.p_short, best: cy.p_int
    ) -> cy.void:
        """`hidden` has room for the units of all columns twice: a layer's inputs and outputs."""
        width: cy.Py_ssize_t = self.width
        self.features.describe(batch, words, columns)
        for word in range(words.count):
            self._activate(columns.of(word), hidden + columns.column[word] * width)
        following = hidden + columns.count * width
        for layer in range(self.layer_count):
            weights = self.layers + layer * WINDOW * width * width
            constants = self.constants + layer * 2 * width
            for word in range(words.count):
                place = columns.column[word] * width
                window = hidden + place - CONTEXT * width
                refine(window, WINDOW * width, weights, constants, width, following + place)
            hidden, following = following, hidden
        for word in range(words.count):
            sort = sort_of(batch, words.items[word].start, words.items[word].end)
            best[word] = self._likeliest(hidden + columns.column[word] * width, sort)

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _activate(self, traits: cy.p_ulonglong, hidden: cy.p_short) -> cy.void:
        keys = cy.declare(cy.ulonglong[MOST_INPUTS])
        numbers = cy.declare(cy.uint[MOST_INPUTS])
        rows = cy.declare(cy.p_schar[MOST_INPUTS])
        count = self.features.count
        self.features.keys_of(traits, keys)
        self.table.look_up(keys, count, numbers)
        for feature in range(count):
            rows[feature] = self.inputs + cy.cast(cy.size_t, numbers[feature]) * self.width
        activate(rows, count, self.thresholds, self.width, hidden)

    @cy.cfunc
    @cy.nogil
    @cy.exceptval(check=False)
    def _likeliest(self, hidden: cy.p_short, sort: cy.int) -> cy.int:
        best: cy.int = -1
        highest: cy.longlong = 0
        for tag in range(self.tag_count):
            if self.sorts[tag] & sort:
                score: cy.longlong = self.biases[tag]
                score += dot(hidden, self.outputs + tag * self.width, self.width)
                if score > highest or best < 0:
                    best, highest = tag, score
        return best
