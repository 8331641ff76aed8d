"""Mining implicit boundary carriers by iteration, as in section 4.1 of the paper."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from chrg_py.chunks.blocks import Spool, Texts
from chrg_py.chunks.columns import matches_in
from chrg_py.chunks.counts import Counts, require_positive, table_for
from chrg_py.chunks.survey import Block, Profile, index_of, propose
from chrg_py.chunks.symbols import CARRIER, Floats, Integers, Mask
from chrg_py.chunks.table import NgramTable
from chrg_py.segmenter.lexicon import Lexicon

_LEAST_RELIABILITY = 0.9


@dataclass(frozen=True, slots=True)
class Carrier:
    """A string that marks boundaries as punctuation does.

    Attributes:
        text: The string, as first written in the text.
        round: The round that found it. In round 1 only explicit carriers are known.
        count: How often it occurs.
        reliability: The share of its places at which both its edges are likely boundaries.
    """

    text: str
    round: int
    count: int
    reliability: float

    def __str__(self) -> str:
        """Return the carrier as a line of a file for `chrg chunks count --carriers`."""
        return f"{self.text} {self.count}  # round {self.round}; reliability {self.reliability:.2f}"


def mine_carriers(
    texts: Texts,
    counts: Counts | None = None,
    *,
    rounds: int = 3,
    min_count: int = 5,
    encoding: str | None = None,
    progress: bool = False,
) -> list[Carrier]:
    """Return the implicit carriers of the texts, by round and then commonest first.

    Each round adds the reliable chunks that stand between two known carriers at least `min_count`
    times. A `Path` among the texts stands for its file. Without `counts`, the texts are counted.
    """
    require_positive(rounds=rounds, min_count=min_count)
    with Spool(texts, encoding, progress) as blocks:
        table = table_for(counts, blocks)
        index = index_of(propose(blocks, table, min_count))
        chunks = ["", *index.words()]
        count, reliability, written = _behaviour(blocks, table, index)
        found_in: dict[int, int] = {}
        for number in range(1, rounds + 1):
            is_carrier = np.isin(np.arange(len(chunks)), list(found_in))
            enclosed = _times_enclosed(blocks, index, is_carrier)
            fit = (enclosed >= min_count) & (reliability >= _LEAST_RELIABILITY) & ~is_carrier
            new = fit.nonzero()[0].tolist()
            if number > 1:  # what stands alone between marks of punctuation is a chunk as it is
                known = {chunks[entry] for entry in [*found_in, *new]}
                new = [entry for entry in new if not _extends(chunks[entry], known)]
            if not new:
                break
            found_in |= dict.fromkeys(new, number)
    carriers = [
        Carrier(written[entry], number, int(count[entry]), float(reliability[entry]))
        for entry, number in found_in.items()
    ]
    return sorted(carriers, key=lambda carrier: (carrier.round, -carrier.count, carrier.text))


def _extends(chunk: str, known: set[str]) -> bool:
    """Tell whether a chunk begins or ends with a carrier, as 的社会 does."""
    return any(chunk[:cut] in known or chunk[cut:] in known for cut in range(1, len(chunk)))


def _behaviour(
    blocks: Iterable[str], table: NgramTable, index: Lexicon
) -> tuple[Integers, Floats, dict[int, str]]:
    """Return each entry's count, the share of its places that are bounded, and its spelling."""
    count, bounded = np.zeros((2, len(index) + 1), np.int64)
    written = {}
    for block in map(Block, blocks):
        places = block.places(index)
        for start, end, entry in places.where(count[places.entries] == 0).firsts():
            written[entry] = block.text[start:end]
        np.add.at(count, places.entries, 1)
        np.add.at(bounded, places.entries[Profile(block, table).is_bounded(places)], 1)
    return count, bounded / np.maximum(count, 1), written


def _times_enclosed(blocks: Iterable[str], index: Lexicon, is_carrier: Mask) -> Integers:
    """Count the places of each entry that have a carrier, explicit or implicit, on both sides."""
    enclosed = np.zeros(len(is_carrier), np.int64)
    for block in map(Block, blocks):
        starts, ends, entries = matches_in(block.batch, index)
        explicit = block.symbols == CARRIER
        after_carrier, before_carrier = np.append(False, explicit), np.append(explicit, False)
        after_carrier[ends[is_carrier[entries]]] = True
        before_carrier[starts[is_carrier[entries]]] = True
        between = after_carrier[starts] & before_carrier[ends] & block.owns(starts)
        np.add.at(enclosed, entries[between], 1)
    return enclosed
