"""Scores the gaps of a text, and weighs the words that could lie between them.

A gap's score is the sum of two parts: a network with one hidden layer over the letters and symbols
around it, and the own weights of the n-grams around it. All weights are whole numbers, so that a
score is the same to the last bit in any batch.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.lexicon import Lexicon, Matches
from chrg_py.segmenter.lexicon.table import KeyTable
from chrg_py.segmenter.model import symbols as sy
from chrg_py.segmenter.model.symbols import Alphabet, Indices
from chrg_py.support.text import Batch

Arrays = Mapping[str, NDArray[Any]]
Floats = NDArray[np.float32]

# Gaps go through the network in blocks that stay in the processor's cache.
_BLOCK = 1024
_SLOT_ROWS, _SLOT_COLUMNS = (np.array(sy.SLOTS) + np.array([0, sy.MARGIN])).T

WORD_UNIT = np.float32(1 / 32)
# Words whose first and last letters have weights of their own: those of one character, unknown
# words of two, of three and of more, and known words.
EDGE_CLASSES = 5
_EDGE_CLASS = np.array([[0, 0, 1, 2, 3, 3], [0, 0, 4, 4, 4, 4]])
_SYMBOL_ROW = np.array([0, 0, sy.PAIRS, sy.TRIPLES, sy.QUADS, 0])
_HAS_SYMBOL = np.minimum(_SYMBOL_ROW, 1)
_IS_KNOWN = (np.arange(sy.SYMBOLS) >= sy.FIRST_WORD_USAGE).astype(np.int64)


class Scorer:
    """One standard of a model, with its dictionary.

    Attributes:
        doubt: A gap whose score is nearer to 0 than this is left to the grammar.
    """

    def __init__(self, arrays: Arrays, lexicon: Lexicon | None, closed: bool) -> None:
        unit, ngram_units, self._bias, doubt = arrays["constants"]
        self.doubt = float(doubt)
        self._unit = unit
        self._alphabet = Alphabet(arrays["alphabet"])
        self._ngrams = KeyTable(arrays["keys"], arrays["multipliers"], arrays["slots"])
        self._ngram_rows = arrays["ngrams"]
        self._ngram_units = ngram_units
        self._lexicon = lexicon
        if lexicon is not None:
            self._entry_symbols = sy.listings_of(lexicon) * np.int16(sy.USAGES)

        listed, used = arrays["listings"], arrays["usages"]
        letters = arrays["letters"].reshape(-1, used.shape[-1])
        self._inputs = np.empty(
            (len(letters) + len(sy.SYMBOL_SLOTS) * sy.SYMBOLS, letters.shape[1]), np.int16
        )
        self._inputs[: len(letters)] = letters
        _combine(listed, used, closed, self._inputs[len(letters) :])
        self._inputs[: len(self._alphabet)] += arrays["thresholds"]
        sizes = [len(self._alphabet) if row == sy.LETTERS else sy.SYMBOLS for row, _ in sy.SLOTS]
        self._slot_starts = (np.cumsum(sizes) - sizes)[:, None]
        self._outputs = arrays["outputs"].astype(np.float32)
        # NumPy compares with an array several times faster than with a number.
        self._zeros = np.zeros((_BLOCK, len(self._outputs)), np.int16)

        self._word_symbols = np.empty((sy.LENGTHS + 1, sy.SYMBOLS), np.float32)
        _combine(arrays["word_listings"], arrays["word_usages"], closed, self._word_symbols[1:])
        self._word_symbols[0] = 0
        self._word_edges = arrays["word_edges"].astype(np.float32).reshape(2, -1)

    def score(self, batch: Batch) -> "Scores":
        """Score every gap of the batch."""
        letters = self._alphabet.spell(batch)
        rows = self._ngram_rows.take(self._ngrams.find(sy.ngram_keys(letters)), axis=0)
        sheet = np.zeros((sy.LONG + 1, len(letters)), np.int64)
        sheet[sy.LETTERS] = letters
        sheet[sy.PAIRS : sy.LONG, :-3] = rows[:, :, sy.REACH]
        matches = None
        if self._lexicon is not None:
            matches = self._lexicon.match(batch.codes)
            sy.enter_matches(sheet, matches, self._entry_symbols)

        gaps = self._own_weights(rows, len(batch) + 1) * self._ngram_units
        self._add_network(sheet, gaps)
        gaps *= self._unit
        gaps += self._bias
        return Scores(self, gaps, sheet, matches)

    @staticmethod
    def _own_weights(rows: NDArray[np.int8], count: int) -> Floats:
        """Sum, for each gap, the weights that the n-grams around it have for it."""
        sums = np.add.reduce(rows, axis=0, dtype=np.int16)
        row, item = sums.strides
        diagonals = np.ndarray(
            (sy.REACH, count), np.int16, sums, (sy.MARGIN + 1) * row, (item - row, row)
        )
        weights: Floats = np.add.reduce(diagonals.copy(), axis=0, dtype=np.float32)
        return weights

    def _add_network(self, sheet: Indices, gaps: Floats) -> None:
        row, item = sheet.strides
        shape = len(sheet), 2 * sy.MARGIN, len(gaps)
        shifted = np.ndarray(shape, np.int64, sheet, 0, (row, item, item))
        for first in range(0, len(gaps), _BLOCK):
            seen = shifted[_SLOT_ROWS, _SLOT_COLUMNS, first : first + _BLOCK]
            seen += self._slot_starts
            hidden = np.add.reduce(self._inputs.take(seen, axis=0), axis=0, dtype=np.int16)
            np.maximum(hidden, self._zeros[: len(hidden)], out=hidden)
            gaps[first : first + _BLOCK] += hidden.astype(np.float32).dot(self._outputs)

    def _weigh(
        self, sheet: Indices, matches: Matches | None, starts: Indices, ends: Indices
    ) -> Floats:
        lengths, symbols, firsts, lasts = describe_words(sheet, starts, ends, len(self._alphabet))
        if matches is not None and matches.long:
            long = lengths == sy.LENGTHS
            symbols[long] = self._entry_symbols[matches.entries(starts[long], ends[long])]
        weights: Floats = self._word_symbols[lengths, symbols]
        weights += self._word_edges[0].take(firsts)
        weights += self._word_edges[1].take(lasts)
        weights *= WORD_UNIT
        return weights


def describe_words(
    sheet: Indices, starts: Indices, ends: Indices, letter_count: int
) -> tuple[Indices, Indices, Indices, Indices]:
    """Return what words are weighed by: length, symbol, and first and last letter by edge class."""
    lengths = np.minimum(ends - starts, sy.LENGTHS)
    text = sheet[:, sy.MARGIN :]
    symbols = text[_SYMBOL_ROW.take(lengths), starts]
    symbols *= _HAS_SYMBOL.take(lengths)
    tables = _EDGE_CLASS[_IS_KNOWN.take(symbols), lengths]
    tables *= letter_count
    firsts = text[sy.LETTERS].take(starts) + tables
    lasts = sheet[sy.LETTERS, sy.MARGIN - 1 :].take(ends) + tables
    return lengths, symbols, firsts, lasts


class Scores:
    """What a model thinks of one batch.

    Attributes:
        gaps: The log-odds of a cut at each gap, in nats. Only those of FREE gaps have a meaning.
    """

    def __init__(
        self, scorer: Scorer, gaps: Floats, sheet: Indices, matches: Matches | None
    ) -> None:
        self.gaps = gaps
        self._scorer = scorer
        self._sheet = sheet
        self._matches = matches

    def weigh(self, starts: Indices, ends: Indices) -> Floats:
        """Return what each span weighs as a word, beyond the score of the gap at its end."""
        return self._scorer._weigh(self._sheet, self._matches, starts, ends)


def _combine(listed: NDArray[Any], used: NDArray[Any], closed: bool, out: NDArray[Any]) -> None:
    """Fill `out` with the weights of every symbol, which are its listing's plus its usage's."""
    table = out.reshape(len(listed), sy.LISTINGS, sy.USAGES, *listed.shape[2:])
    np.add(listed[:, :, None], used[:, None], out=table, dtype=table.dtype)
    if closed:
        # The model never met a dictionary, so it takes a listed word for one that it has seen.
        table[:, 1:, : sy.FIRST_WORD_USAGE] = table[:, :1, sy.COMMON_USAGE, None]
