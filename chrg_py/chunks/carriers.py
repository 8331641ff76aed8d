"""Mining implicit boundary carriers, as in section 4.1 of Huang et al. (2013).

A carrier is something that marks a boundary in raw text. Explicit carriers are the characters that
are not Han, such as punctuation. Implicit ones are Han strings, which are found in rounds: a chunk
that often stands between two known carriers becomes one itself. If 学生 and 老师 each stand between
two commas, then round 1 finds them, and from 学生的老师 round 2 finds 的.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from chrg_py.chunks.batch_arrays import matches_in
from chrg_py.chunks.blocks import SpooledTexts, Texts
from chrg_py.chunks.candidates import Block, SpanBoundaries, lexicon_of, propose_candidates
from chrg_py.chunks.counts import Counts, require_positive, table_for_texts
from chrg_py.chunks.symbols import CARRIER, Floats, Integers, Mask
from chrg_py.chunks.table import NgramTable
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.stable_names import stable_name

_LEAST_RELIABILITY = 0.9  # see `Carrier`; a heuristic threshold, not from the paper


@stable_name
@dataclass(frozen=True, slots=True)
class Carrier:
    """An implicit carrier: a Han string, such as 的, that marks boundaries as punctuation does.

    `str()` gives it as a line of a file for `chrg chunks count --carriers`.

    Attributes:
        text: The string, as first written in the text.
        round: The round that found it. In round 1 only explicit carriers are known.
        count: How often it occurs.
        reliability: The share of its occurrences in which both its edges are likely boundaries.
    """

    text: str
    round: int
    count: int
    reliability: float

    def __str__(self) -> str:
        return f"{self.text} {self.count}  # round {self.round}; reliability {self.reliability:.2f}"


@stable_name
def mine_carriers(
    texts: Texts,
    counts: Counts | None = None,
    *,
    rounds: int = 3,
    min_count: int = 5,
    encoding: str | None = None,
    progress: bool = False,
) -> list[Carrier]:
    """Find the implicit carriers of raw text. They are returned by round, commonest first.

    Each round adds the chunks that often stand between two known carriers, and have a likely
    boundary on both sides in at least 90% of all their occurrences. Their `text` can be given to
    `count` as its `carriers`. The texts are read once, and kept in a temporary file meanwhile.

    Args:
        texts: A text or an iterable of texts. A `str` is the text itself, and a `Path` is a file.
        counts: The counts to judge boundaries by, perhaps of a larger text. By default the texts
            themselves are counted.
        rounds: The most rounds to run.
        min_count: How often a chunk must stand between two known carriers.
        encoding: The encoding of the files. By default it is detected.
        progress: Whether to show a progress bar, if standard error is a terminal.

    Raises:
        InputError: If a file cannot be read, an argument is out of range, or the counted text has
            no Han characters.
    """
    require_positive(rounds=rounds, min_count=min_count)
    with SpooledTexts(texts, encoding, progress) as blocks:
        table = table_for_texts(counts, blocks)
        candidates = lexicon_of(propose_candidates(blocks, table, min_count))
        chunks = ["", *candidates.words()]  # by entry number, which starts at 1
        count, reliability, written = _measure_candidates(blocks, table, candidates)
        round_of: dict[int, int] = {}  # the round of each entry that is a carrier
        for number in range(1, rounds + 1):
            is_carrier = np.isin(np.arange(len(chunks)), list(round_of))
            enclosed = _times_enclosed(blocks, candidates, is_carrier)
            qualifies = (enclosed >= min_count) & (reliability >= _LEAST_RELIABILITY)
            new = (qualifies & ~is_carrier).nonzero()[0].tolist()
            # Leave out strings that only add to another carrier. Round 1 keeps them, because what
            # stands alone between punctuation is a chunk in its own right.
            if number > 1:
                known = {chunks[entry] for entry in [*round_of, *new]}
                new = [entry for entry in new if not _extends_carrier(chunks[entry], known)]
            if not new:
                break
            round_of |= dict.fromkeys(new, number)
    carriers = [
        Carrier(written[entry], number, int(count[entry]), float(reliability[entry]))
        for entry, number in round_of.items()
    ]
    return sorted(carriers, key=lambda carrier: (carrier.round, -carrier.count, carrier.text))


def _extends_carrier(chunk: str, known: set[str]) -> bool:
    """Tell whether a chunk begins or ends with a carrier, as 的社会 does."""
    return any(chunk[:cut] in known or chunk[cut:] in known for cut in range(1, len(chunk)))


def _measure_candidates(
    blocks: Iterable[str], table: NgramTable, candidates: Lexicon
) -> tuple[Integers, Floats, dict[int, str]]:
    """Return each entry's count, its reliability, and how it is first written."""
    count, bounded = np.zeros((2, len(candidates) + 1), np.int64)
    written = {}
    for block in map(Block, blocks):
        found = block.occurrences(candidates)
        for start, end, entry in found.where(count[found.entries] == 0).firsts():
            written[entry] = block.text[start:end]
        np.add.at(count, found.entries, 1)
        np.add.at(bounded, found.entries[SpanBoundaries(block, table).is_bounded(found)], 1)
    return count, bounded / np.maximum(count, 1), written


def _times_enclosed(blocks: Iterable[str], candidates: Lexicon, is_carrier: Mask) -> Integers:
    """Count the occurrences of each entry between two carriers, explicit or implicit."""
    enclosed = np.zeros(len(is_carrier), np.int64)
    for block in map(Block, blocks):
        starts, ends, entries = matches_in(block.batch, candidates)
        explicit = block.symbols == CARRIER
        # For each gap, whether a carrier ends there, and whether one starts there.
        after_carrier, before_carrier = np.append(False, explicit), np.append(explicit, False)
        after_carrier[ends[is_carrier[entries]]] = True
        before_carrier[starts[is_carrier[entries]]] = True
        between = after_carrier[starts] & before_carrier[ends] & block.owns(starts)
        np.add.at(enclosed, entries[between], 1)
    return enclosed
