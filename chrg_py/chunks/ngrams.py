"""Counting the n-grams of one block of text. This is the part of `count` that runs on workers.

Δ stands for a carrier: any character that is not Han. These n-grams are counted:

- one to four symbols, with Δ at the ends only, such as 中国, Δ中国 and Δ的Δ;
- *bridges*: two Han characters with only carriers between them, such as 到Δ年 in 到1998年;
- Δ alone, once for each run of Han characters.

No n-gram reaches into another line, so a text can be counted in parts.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from chrg_py.chunks.batch_arrays import matches_in
from chrg_py.chunks.blocks import MARGIN
from chrg_py.chunks.candidates import lexicon_of
from chrg_py.chunks.symbols import CARRIER, IMPLICIT, Integers, Keys, Mask, pack, symbols_of
from chrg_py.text import Batch
from chrg_py.text.folding import encode

_WIDEST_BRIDGE = 8  # carriers in a row; a heuristic limit on what still counts as neighbouring


@dataclass(frozen=True)
class NgramCounter:
    """Counts the n-grams of a block (blocks.py), except those that start in its margins.

    Attributes:
        implicit: Implicit carriers, as folded strings. Each of their edges is counted as though a
            carrier stood in that gap, but under the symbol `IMPLICIT`.
    """

    implicit: tuple[str, ...] = ()

    def __call__(self, block: str) -> tuple[Keys, Integers, int]:
        """Return the sorted keys, their counts, and the number of Han characters."""
        symbols = symbols_of(block)
        # For each position, the symbol there and the three after it.
        a, b, c, d = (symbols[MARGIN + shift : shift - MARGIN] for shift in range(4))
        han_a, han_b, han_c = a != CARRIER, b != CARRIER, c != CARRIER
        keys = [
            a[han_a],
            b[han_a & ~han_b],  # Δ alone
            pack(a, b)[han_a | han_b],
            pack(a, b, c)[han_b],
            pack(a, b, c, d)[han_b & han_c],
            _bridges(block, symbols),
        ]
        if self.implicit:
            keys += _implicit_ngrams(self._implicit_edges(block), symbols)
        unique, counts = np.unique(np.concatenate(keys), return_counts=True)
        return unique, counts.astype(np.int64), int(han_a.sum())

    def _implicit_edges(self, block: str) -> Mask:
        """Tell for each gap whether an implicit carrier starts or ends there."""
        starts, ends, _ = matches_in(Batch((block,)), _cached_lexicon(self.implicit))
        edges = np.zeros(len(block) + 1, bool)
        edges[starts] = edges[ends] = True
        return edges


# Every block of a count asks for the same lexicon, so a worker builds it once.
_cached_lexicon = lru_cache(maxsize=1)(lexicon_of)


def _bridges(block: str, symbols: Keys) -> Keys:
    """Return the key of each bridge that lies within one line."""
    han = np.flatnonzero(symbols != CARRIER)
    width = np.diff(han) - 1
    bridged = np.flatnonzero((width > 0) & (width <= _WIDEST_BRIDGE))
    left, right = han[bridged], han[bridged + 1]
    codes = np.asarray(encode(block))
    line = np.cumsum((codes == ord("\n")) | (codes == ord("\r")))
    counted = (line[left] == line[right]) & (left >= MARGIN) & (left < len(block) - MARGIN)
    return pack(symbols[left[counted]], CARRIER, symbols[right[counted]])


def _implicit_ngrams(edges: Mask, symbols: Keys) -> list[Keys]:
    """Return the 2-grams and 3-grams that `IMPLICIT` would add in each of these gaps."""
    gaps = np.flatnonzero(edges[MARGIN : -MARGIN - 1]) + MARGIN
    gaps = gaps[(symbols[gaps - 1] != CARRIER) & (symbols[gaps] != CARRIER)]
    a, b, c, d = (symbols[gaps + shift] for shift in range(-2, 2))
    edge = np.full_like(a, IMPLICIT)
    return [pack(b, edge), pack(edge, c), pack(a, b, edge), pack(b, edge, c), pack(edge, c, d)]
