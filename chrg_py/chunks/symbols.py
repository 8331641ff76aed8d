"""Text as the counts see it: a *symbol* for each character, and a *key* for each n-gram.

The symbol of a Han character is its folded code point, so traditional and simplified forms are the
same. Every other character is an explicit boundary carrier, and has the one symbol `CARRIER`.

A symbol has 16 bits, so an n-gram of up to four symbols packs into one 64-bit key, with the first
symbol highest: 中国 is 0x4E2D_56FD. No symbol is 0, so sorted keys are in order of length, and then
of their first symbol.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chrg_py.chunks.batch_arrays import codes_of, kinds_of
from chrg_py.text import Batch
from chrg_py.text.kinds import HAN, NUMERAL

Keys = NDArray[np.uint64]  # also for symbols, which are the keys of single characters
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

CARRIER = 1
IMPLICIT = 2  # the edge of an implicit carrier such as 的; only keys have it, and no text
SYMBOL_BITS = 16
LONGEST_NGRAM = 4

# Han characters beyond U+FFFF do not fit in 16 bits. They are hashed into this range, which has no
# Han characters of its own, so two of these rare ones may share a symbol.
_SPARE_START, _SPARE_END = 0xA000, 0xF900


def symbols_of(text: str) -> Keys:
    """Return a symbol for each character of `text`."""
    return batch_symbols(Batch((text,)))


def batch_symbols(batch: Batch) -> Keys:
    """Return a symbol for each character of a batch."""
    codes, kinds = codes_of(batch), kinds_of(batch)
    symbols = np.where((kinds == HAN) | (kinds == NUMERAL), codes, CARRIER)
    rare = symbols >= 1 << SYMBOL_BITS
    symbols[rare] = _SPARE_START + symbols[rare] % (_SPARE_END - _SPARE_START)
    return symbols.astype(np.uint64)


def pack(first: Keys, *rest: Keys | int) -> Keys:
    """Return the keys of the n-grams that have these symbols, in this order."""
    keys = first
    for symbols in rest:
        keys = keys << np.uint64(SYMBOL_BITS) | np.asarray(symbols, np.uint64)
    return keys


def unpack(keys: Keys, length: int) -> Iterator[Keys]:
    """Yield the first symbols of these n-grams, then the second ones, and so on."""
    for from_end in reversed(range(length)):
        yield keys >> np.uint64(SYMBOL_BITS * from_end) & np.uint64((1 << SYMBOL_BITS) - 1)
