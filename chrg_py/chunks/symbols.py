"""Text as the counts see it: Han characters, and one symbol for every explicit boundary carrier.

A symbol has 16 bits, so an n-gram of up to four symbols is one 64-bit key, first symbol highest.
No symbol is 0: sorted keys therefore go by length, and then by first symbol.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chrg_py.chunks.columns import codes_of, kinds_of
from chrg_py.text import Batch
from chrg_py.text.kinds import HAN, NUMERAL

Keys = NDArray[np.uint64]
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

CARRIER = 1
IMPLICIT = 2  # the edge of an implicit carrier; it is counted, and is in no text
BITS = 16
LONGEST_NGRAM = 4

# The rare characters beyond the Basic Multilingual Plane share the numbers that no Han one has.
_SPARE_START, _SPARE_END = 0xA000, 0xF900


def symbols_of(text: str) -> Keys:
    """Return a symbol for each character of `text`."""
    return to_symbols(Batch((text,)))


def to_symbols(batch: Batch) -> Keys:
    """Return a symbol for each character of a batch."""
    codes, kinds = codes_of(batch), kinds_of(batch)
    symbols = np.where((kinds == HAN) | (kinds == NUMERAL), codes, CARRIER)
    rare = symbols >= 1 << BITS
    symbols[rare] = _SPARE_START + symbols[rare] % (_SPARE_END - _SPARE_START)
    return symbols.astype(np.uint64)


def pack(first: Keys, *rest: Keys | int) -> Keys:
    """Return the keys of the n-grams that have these symbols, in this order."""
    keys = first
    for symbols in rest:
        keys = keys << np.uint64(BITS) | np.asarray(symbols, np.uint64)
    return keys


def unpack(keys: Keys, length: int) -> Iterator[Keys]:
    """Yield the first symbols of these n-grams, then the second ones, and so on."""
    for place in reversed(range(length)):
        yield keys >> np.uint64(BITS * place) & np.uint64((1 << BITS) - 1)
