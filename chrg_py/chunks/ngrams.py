"""The n-grams of one block of text. This is the part of counting that runs on workers."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from chrg_py.chunks.blocks import MARGIN
from chrg_py.chunks.columns import matches_in
from chrg_py.chunks.survey import index_of
from chrg_py.chunks.symbols import CARRIER, IMPLICIT, Integers, Keys, Mask, pack, symbols_of
from chrg_py.text import Batch
from chrg_py.text.folding import encode

# Two Han characters count as neighbours across so many carriers, as in 到1998年, within a line.
_WIDEST_BRIDGE = 8


@dataclass(frozen=True)
class NgramCounter:
    """Counts the n-grams that start within a block's margins.

    With Δ for a carrier, these are counted: one to four symbols with Δ at the ends only, such as
    中国, Δ中国 and Δ的Δ; two characters across Δ, as in 国Δ人; and Δ alone, once for each clause.
    No n-gram reaches into another line, so a text can be counted in parts.

    Attributes:
        implicit: Folded strings whose two edges are counted as Δ is, under a symbol of their own.
    """

    implicit: tuple[str, ...] = ()

    def __call__(self, block: str) -> tuple[Keys, Integers, int]:
        """Return the sorted keys, their counts, and the number of Han characters."""
        symbols = symbols_of(block)
        a, b, c, d = (symbols[MARGIN + shift : shift - MARGIN] for shift in range(4))
        han_a, han_b, han_c = a != CARRIER, b != CARRIER, c != CARRIER
        keys = [
            a[han_a],
            b[han_a & ~han_b],
            pack(a, b)[han_a | han_b],
            pack(a, b, c)[han_b],
            pack(a, b, c, d)[han_b & han_c],
            _bridges(block, symbols),
        ]
        if self.implicit:
            keys += _beside(self._implicit_edges(block), symbols)
        unique, counts = np.unique(np.concatenate(keys), return_counts=True)
        return unique, counts.astype(np.int64), int(han_a.sum())

    def _implicit_edges(self, block: str) -> Mask:
        starts, ends, _ = matches_in(Batch((block,)), _index(self.implicit))
        edges = np.zeros(len(block) + 1, bool)
        edges[starts] = edges[ends] = True
        return edges


_index = lru_cache(maxsize=1)(index_of)


def _bridges(block: str, symbols: Keys) -> Keys:
    han = np.flatnonzero(symbols != CARRIER)
    width = np.diff(han) - 1
    bridged = np.flatnonzero((width > 0) & (width <= _WIDEST_BRIDGE))
    left, right = han[bridged], han[bridged + 1]
    codes = np.asarray(encode(block))
    line = np.cumsum((codes == ord("\n")) | (codes == ord("\r")))
    counted = (line[left] == line[right]) & (left >= MARGIN) & (left < len(block) - MARGIN)
    return pack(symbols[left[counted]], CARRIER, symbols[right[counted]])


def _beside(edges: Mask, symbols: Keys) -> list[Keys]:
    """Return the short n-grams that a mark in each of these gaps would add."""
    gaps = np.flatnonzero(edges[MARGIN : -MARGIN - 1]) + MARGIN
    gaps = gaps[(symbols[gaps - 1] != CARRIER) & (symbols[gaps] != CARRIER)]
    a, b, c, d = (symbols[gaps + shift] for shift in range(-2, 2))
    mark = np.full_like(a, IMPLICIT)
    return [pack(b, mark), pack(mark, c), pack(a, b, mark), pack(b, mark, c), pack(mark, c, d)]
