"""Finding candidate chunks in a text, for `discover` and `mine_carriers`.

Both judge a span of up to `LONGEST_CHUNK` Han characters by the default strength of its gaps, which
is the log-odds of a boundary:

- A span is *bounded* if both its edges are more likely boundaries than not.
- It *stands out* if it is bounded, and both its edges are stronger than every gap inside it.

A string becomes a candidate by standing out often enough. The callers then go over the text again,
to see how it behaves in all its occurrences.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from chrg_py.chunks import strengths
from chrg_py.chunks.batch_arrays import kinds_of, matches_in
from chrg_py.chunks.blocks import MARGIN
from chrg_py.chunks.gaps import gap_strengths
from chrg_py.chunks.symbols import CARRIER, Floats, Integers, Keys, Mask, batch_symbols
from chrg_py.chunks.table import NgramTable
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import Batch

LONGEST_CHUNK = 8  # characters; the longest strings that Huang et al. (2013) extract, too
_MOST_PROPOSED = 500_000  # different strings held at once; an arbitrary bound on memory


class Occurrences(NamedTuple):
    """Where some strings occur in a block. `entries` has each string's number in their lexicon."""

    starts: Integers
    ends: Integers
    entries: Integers

    def where(self, wanted: Mask | Integers) -> "Occurrences":
        """Return the occurrences that a mask or an array of indices selects."""
        return Occurrences(*(column[wanted] for column in self))

    def firsts(self) -> Iterator[tuple[int, int, int]]:
        """Yield the start, the end and the entry of the first occurrence of each entry."""
        firsts = self.where(np.unique(self.entries, return_index=True)[1])
        return zip(*(column.tolist() for column in firsts), strict=True)


class Block:
    """A block of text from blocks.py, with the kind and the symbol of each character."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.batch = Batch((text,))
        self.kinds = kinds_of(self.batch)
        self.symbols: Keys = batch_symbols(self.batch)

    def owns(self, starts: Integers) -> Mask:
        """Tell which starts lie outside the margins, which the neighbouring blocks count."""
        return (starts >= MARGIN) & (starts < len(self.text) - MARGIN)

    def occurrences(self, lexicon: Lexicon) -> Occurrences:
        """Return the occurrences of a lexicon's entries that start outside the margins."""
        found = Occurrences(*matches_in(self.batch, lexicon))
        return found.where(self.owns(found.starts))


class SpanBoundaries:
    """Which spans of a block are bounded, and which stand out.

    Each answer is kept in a matrix, indexed by a span's length and then by its start.
    """

    def __init__(self, block: Block, table: NgramTable) -> None:
        strength: Floats = gap_strengths(table, strengths.default, block.symbols)
        size = len(block.text) - LONGEST_CHUNK
        self._bounded = np.zeros((LONGEST_CHUNK + 1, size), bool)
        self._stands_out = np.zeros_like(self._bounded)
        # A gap beside a carrier is infinitely strong, so no longer span with a carrier stands out.
        # A carrier by itself has no gap inside it, and is ruled out by this starting value.
        strongest_inside = np.where(block.symbols[:size] == CARRIER, np.inf, -np.inf)
        for length in range(1, LONGEST_CHUNK + 1):
            at_end = strength[length : length + size]
            weaker_edge = np.minimum(strength[:size], at_end)
            self._bounded[length] = weaker_edge > 0
            self._stands_out[length] = weaker_edge > np.maximum(strongest_inside, 0)
            strongest_inside = np.maximum(strongest_inside, at_end)

    def is_bounded(self, occurrences: Occurrences) -> Mask:
        """Tell for each occurrence whether it is bounded."""
        return _look_up(self._bounded, occurrences)

    def stands_out(self, occurrences: Occurrences) -> Mask:
        """Tell for each occurrence whether it stands out."""
        return _look_up(self._stands_out, occurrences)

    def spans_that_stand_out(self) -> tuple[Integers, Integers]:
        """Return the starts and the ends of all the spans that stand out."""
        lengths, starts = self._stands_out.nonzero()
        return starts, starts + lengths


def _look_up(matrix: Mask, occurrences: Occurrences) -> Mask:
    values: Mask = matrix[occurrences.ends - occurrences.starts, occurrences.starts]
    return values


def propose_candidates(blocks: Iterable[str], table: NgramTable, min_count: int) -> Counter[str]:
    """Return the folded strings that stand out at least `min_count` times, with that number.

    The rarer half is forgotten whenever there are too many strings, so a count may be too low.
    """
    proposed: Counter[str] = Counter()
    for block in map(Block, blocks):
        starts, ends = SpanBoundaries(block, table).spans_that_stand_out()
        owned = block.owns(starts)
        folded = block.batch.folded()
        spans = map(slice, starts[owned].tolist(), ends[owned].tolist())
        proposed.update(map(folded.__getitem__, spans))
        if len(proposed) > _MOST_PROPOSED:
            proposed = Counter(dict(proposed.most_common(_MOST_PROPOSED // 2)))
    return Counter({chunk: count for chunk, count in proposed.items() if count >= min_count})


def lexicon_of(strings: Iterable[str]) -> Lexicon:
    """Return a lexicon for finding these folded strings. It numbers its entries from 1."""
    return Lexicon.from_folded(dict.fromkeys(strings, (1, None)))
