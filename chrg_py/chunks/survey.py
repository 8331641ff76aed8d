"""Finding the strings that stand out as chunks in a text, and how they behave in all of it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from chrg_py.chunks import strengths
from chrg_py.chunks.blocks import MARGIN
from chrg_py.chunks.columns import kinds_of, matches_in
from chrg_py.chunks.gaps import gap_strengths
from chrg_py.chunks.symbols import CARRIER, Floats, Integers, Keys, Mask, to_symbols
from chrg_py.chunks.table import NgramTable
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import Batch

LONGEST_CHUNK = 8
_MOST_PROPOSED = 500_000


class Places(NamedTuple):
    """Where the entries of an index occur in a block."""

    starts: Integers
    ends: Integers
    entries: Integers

    def where(self, wanted: Mask | Integers) -> "Places":
        """Return some of the places."""
        return Places(*(column[wanted] for column in self))

    def firsts(self) -> Iterator[tuple[int, int, int]]:
        """Yield the start, the end and the entry of one place for each entry: its first."""
        firsts = self.where(np.unique(self.entries, return_index=True)[1])
        return zip(*(column.tolist() for column in firsts), strict=True)


class Block:
    """A block of text, folded and turned into symbols."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.batch = Batch((text,))
        self.kinds = kinds_of(self.batch)
        self.symbols: Keys = to_symbols(self.batch)

    def owns(self, starts: Integers) -> Mask:
        """Tell the starts that are this block's to count from those in its margins."""
        return (starts >= MARGIN) & (starts < len(self.text) - MARGIN)

    def places(self, index: Lexicon) -> Places:
        """Return the places of the entries of `index` that are this block's to count."""
        places = Places(*matches_in(self.batch, index))
        return places.where(self.owns(places.starts))


class Profile:
    """The default strength of each gap in a block.

    A span is *bounded* if both its edges are more likely boundaries than not. It *stands out* if
    they are also stronger than every gap inside it, which makes it a node of the segment tree.
    """

    def __init__(self, block: Block, table: NgramTable) -> None:
        self.strengths: Floats = gap_strengths(table, strengths.default, block.symbols)
        size = len(block.text) - LONGEST_CHUNK
        inside = np.where(block.symbols[:size] == CARRIER, np.inf, -np.inf)
        self._bounded = np.zeros((LONGEST_CHUNK + 1, size), bool)
        self._stands_out = np.zeros_like(self._bounded)
        for length in range(1, LONGEST_CHUNK + 1):
            last = self.strengths[length : length + size]
            edges = np.minimum(self.strengths[:size], last)
            self._bounded[length] = edges > 0
            self._stands_out[length] = edges > np.maximum(inside, 0)
            inside = np.maximum(inside, last)

    def is_bounded(self, places: Places) -> Mask:
        """Tell for each place whether it is bounded."""
        return _at(self._bounded, places)

    def stands_out(self, places: Places) -> Mask:
        """Tell for each place whether it stands out."""
        return _at(self._stands_out, places)

    def outstanding(self) -> tuple[Integers, Integers]:
        """Return the starts and ends of all the spans that stand out."""
        lengths, starts = self._stands_out.nonzero()
        return starts, starts + lengths


def _at(by_length_and_start: Mask, places: Places) -> Mask:
    values: Mask = by_length_and_start[places.ends - places.starts, places.starts]
    return values


def propose(blocks: Iterable[str], table: NgramTable, min_count: int) -> Counter[str]:
    """Count the folded strings that stand out at least `min_count` times.

    Rare strings are forgotten when there are too many, so a count may be too low.
    """
    proposed: Counter[str] = Counter()
    for block in map(Block, blocks):
        starts, ends = Profile(block, table).outstanding()
        owned = block.owns(starts)
        spans = map(slice, starts[owned].tolist(), ends[owned].tolist())
        proposed.update(map(block.batch.folded().__getitem__, spans))
        if len(proposed) > _MOST_PROPOSED:
            proposed = Counter(dict(proposed.most_common(_MOST_PROPOSED // 2)))
    return Counter({chunk: count for chunk, count in proposed.items() if count >= min_count})


def index_of(strings: Iterable[str]) -> Lexicon:
    """Return an index that finds these folded strings."""
    return Lexicon.from_folded(dict.fromkeys(strings, (1, None)))
