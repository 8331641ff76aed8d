"""How text becomes the small numbers that weights are indexed by. Model files depend on all of it.

A character's *letter* is its place in the model's alphabet, or its kind if it has none. An n-gram
has a *listing*, which is what the dictionary says of it, and a *usage*, which is what the training
corpus said. The two together are its *symbol*.
"""

import sys

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.lexicon import Lexicon, Matches
from chrg_py.segmenter.lexicon.table import Keys
from chrg_py.support.text import Batch
from chrg_py.support.text.kinds import KIND_COUNT

Indices = NDArray[np.int64]

TAG_GROUPS = (
    "",
    "n ng",
    "nr nrfg",
    "nrt",
    "ns",
    "nt",
    "nz j",
    "v vg vi vq vd",
    "vn",
    "a ad ag an b",
    "z o zg",
    "d df dg",
    "m mg mq q",
    "t tg s f",
    "r rg rr rz",
    "i",
    "l",
    "c p e y u ud ug uj ul uv uz",
)
BANDS = 16  # of frequency, each twice the one before
LISTINGS = 1 + len(TAG_GROUPS) * BANDS
# Usages that are no word come first: not seen, a doubled character, and four kinds of sequence.
USAGES, FIRST_WORD_USAGE = 22, 6
COMMON_USAGE = 13  # a word that the corpus had a few times, and nearly always as a word
SYMBOLS = LISTINGS * USAGES
LARGEST_ALPHABET = 0xFFFE - KIND_COUNT

# A sheet has one column for each place in the text and MARGIN more on either side. Its rows hold
# the letter there, the symbols of the n-grams that start there, and the symbol of a longer
# dictionary word that passes over the gap before it.
LETTERS, PAIRS, TRIPLES, QUADS, LONG = range(5)
MARGIN = 5
# What a gap's score depends on: a row of the sheet, and how far from the gap. Every slot touches
# one of the two characters on either side, so that none can see past the end of a text.
LETTER_SLOTS = [(LETTERS, offset) for offset in range(-2, 2)]
SYMBOL_SLOTS = [
    *((PAIRS, offset) for offset in range(-3, 2)),
    *((TRIPLES, offset) for offset in range(-3, 1)),
    *((QUADS, offset) for offset in range(-4, 1)),
    (LONG, 0),
]
SLOTS = LETTER_SLOTS + SYMBOL_SLOTS
# An n-gram's own weights are for the gaps from one before its start, and its usage follows them.
REACH = 7
# Words are weighed by their length, up to this.
LENGTHS = 5

GROUP_OF_TAG = {tag: group for group, tags in enumerate(TAG_GROUPS) for tag in tags.split()}
_DEFAULT_TOTAL = 60e6
_PADDING = np.array([[(1 << 64) - (1 << 16 * size)] for size in (2, 3, 4)], np.uint64)


class Alphabet:
    """Numbers the characters that a model has weights for."""

    def __init__(self, codes: NDArray[np.uint32]) -> None:
        self.codes = codes
        self._letters = np.zeros(sys.maxunicode + 1, "<u2")
        self._letters[codes] = np.arange(KIND_COUNT, len(self))

    def __len__(self) -> int:
        return KIND_COUNT + len(self.codes)

    def spell(self, batch: Batch) -> NDArray[np.uint16]:
        """Return the letters of a batch, with margins that read as whitespace."""
        letters = np.zeros(len(batch.codes) + 2 * MARGIN, "<u2")
        np.maximum(self._letters.take(batch.codes), batch.kinds, out=letters[MARGIN:-MARGIN])
        return letters


def ngram_keys(letters: NDArray[np.uint16]) -> Keys:
    """Return the keys of the 2-, 3- and 4-grams that start at each place but the last three."""
    keys: Keys = np.ndarray(len(letters) - 3, "<u8", letters, strides=(2,)) | _PADDING
    return keys


def listings_of(lexicon: Lexicon) -> NDArray[np.int16]:
    """Return the listing of each entry. Frequencies count as shares of their sum."""
    scale = np.float32(_DEFAULT_TOTAL / max(lexicon.frequencies.sum(dtype=np.float64), 1e-20))
    bands = (np.frexp(lexicon.frequencies * scale)[1] - 2).clip(0, BANDS - 1)
    groups = np.array([GROUP_OF_TAG.get(tag, 0) for tag in lexicon.tag_names], np.int16)
    listings: NDArray[np.int16] = (groups * BANDS + 1).take(lexicon.tag_numbers)
    listings += bands
    listings[0] = 0
    return listings


def enter_matches(sheet: Indices, matches: Matches, symbols: NDArray[np.int16]) -> None:
    """Add to a sheet the dictionary's part of each symbol, given for each entry."""
    sheet[PAIRS:LONG, MARGIN:-MARGIN] += symbols.take(matches.short[1:])
    for start, end, entry in matches.long:
        sheet[LONG, MARGIN + start + 1 : MARGIN + end] = symbols[entry]
