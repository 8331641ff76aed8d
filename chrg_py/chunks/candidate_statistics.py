"""The statistics by which `discover` ranks candidate words, gathered in one pass over the text."""

import re
from collections.abc import Iterable

import numpy as np

from chrg_py.chunks.batch_arrays import matches_in
from chrg_py.chunks.candidates import Block, Occurrences, SpanBoundaries, lexicon_of
from chrg_py.chunks.symbols import CARRIER, SYMBOL_BITS, Floats, Integers, Keys, Mask, pack
from chrg_py.chunks.table import NgramTable
from chrg_py.chunks.tally import Tally
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text.kinds import DIGIT, NUMERAL

# The characters of an example on each side of its word. With the word, they fit a block's margin.
_EXAMPLE_CONTEXT = 14
# An example stops at the end of a sentence, and at anything that cannot be written on one line.
_EXAMPLE_END = re.compile("[。！？!?；\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
# As neighbours, all digits and numerals count as this symbol, which no character has. That shows
# 号线 to be a fragment: it always follows a number, though not always the same one.
_ANY_NUMBER = 3
_MOST_NEIGHBOURS = 2_000_000  # pairs of a candidate and a neighbour; an arbitrary bound on memory


class CandidateStatistics:
    """How each candidate word behaves in a text.

    The arrays are indexed by a string's number in `entries`. `count` covers all those strings, and
    the others only the candidates. See candidates.py for "bounded" and "stands out".

    Attributes:
        entries: A number for each candidate, and for each prefix and suffix of one.
        count: How often the string occurs.
        bounded: The share of its occurrences that are bounded.
        stands_out: The share that stand out.
        straddled: The share in which a known word lies across one of its edges.
        neighbour_entropy: The entropy of the characters before it or after it, whichever is lower.
        top_neighbour_share: The share of its occurrences that have its commonest neighbour, on the
            side where that is higher.
        examples: By a candidate's number, the candidate as it is written where it first stands
            out, and the text around it there.
    """

    def __init__(
        self, candidates: list[str], blocks: Iterable[str], table: NgramTable, known: Lexicon
    ) -> None:
        strings = lexicon_of(
            part
            for word in candidates
            for gap in range(len(word))
            for part in (word[:gap], word[gap:])
        )
        size = len(strings) + 1
        self.entries = {string: entry for entry, string in enumerate(strings.words(), 1)}
        self.examples: dict[int, tuple[str, str]] = {}
        is_candidate = np.zeros(size, bool)
        is_candidate[[self.entries[word] for word in candidates]] = True
        self.count, bounded, stands_out, straddled = np.zeros((4, size), np.int64)
        # These count pairs of a candidate's number and a neighbour's symbol, packed into one key.
        before, after = Tally(_MOST_NEIGHBOURS), Tally(_MOST_NEIGHBOURS)

        for block in map(Block, blocks):
            found = block.occurrences(strings)
            np.add.at(self.count, found.entries, 1)
            found = found.where(is_candidate[found.entries])
            boundaries = SpanBoundaries(block, table)
            standing_out = found.where(boundaries.stands_out(found))
            self._add_examples(block, standing_out.where(stands_out[standing_out.entries] == 0))
            np.add.at(stands_out, standing_out.entries, 1)
            np.add.at(bounded, found.entries[boundaries.is_bounded(found)], 1)
            np.add.at(straddled, found.entries[_is_straddled(block, found, known)], 1)
            symbols = np.where(np.isin(block.kinds, (DIGIT, NUMERAL)), _ANY_NUMBER, block.symbols)
            for tally, positions in ((before, found.starts - 1), (after, found.ends)):
                neighbours = symbols[positions]
                keys = pack(found.entries.astype(np.uint64), neighbours)
                tally.add(*np.unique(keys[neighbours != CARRIER], return_counts=True))

        total = np.maximum(self.count, 1)
        self.bounded = bounded / total
        self.stands_out = stands_out / total
        self.straddled = straddled / total
        entropy_before, share_before = _neighbour_statistics(*before.result(), total)
        entropy_after, share_after = _neighbour_statistics(*after.result(), total)
        self.neighbour_entropy: Floats = np.minimum(entropy_before, entropy_after)
        self.top_neighbour_share: Floats = np.maximum(share_before, share_after)

    def _add_examples(self, block: Block, occurrences: Occurrences) -> None:
        for start, end, entry in occurrences.firsts():
            before = _EXAMPLE_END.split(block.text[start - _EXAMPLE_CONTEXT : start])[-1]
            after = _EXAMPLE_END.split(block.text[end : end + _EXAMPLE_CONTEXT])[0]
            word = block.text[start:end]
            self.examples[entry] = word, (before + word + after).strip()


def _is_straddled(block: Block, occurrences: Occurrences, known: Lexicon) -> Mask:
    """Tell for each occurrence whether a known word lies across one of its edges."""
    starts, ends, _ = matches_in(block.batch, known)
    gaps = len(block.text) + 1
    # A word lies across the gaps from start + 1 to end - 1. This counts the words across each gap.
    across = np.cumsum(np.bincount(starts + 1, minlength=gaps) - np.bincount(ends, minlength=gaps))
    return (across[occurrences.starts] > 0) | (across[occurrences.ends] > 0)


def _neighbour_statistics(keys: Keys, counts: Integers, total: Integers) -> tuple[Floats, Floats]:
    """Return the entropy of each entry's neighbours on one side, and the commonest one's share.

    Carriers such as punctuation are in `total` but not among the keys. Each thus counts as a
    different neighbour that was seen once, which raises the entropy.
    """
    entries = (keys >> np.uint64(SYMBOL_BITS)).astype(np.int64)
    weighted = np.bincount(entries, counts * np.log(counts), len(total))
    commonest = np.zeros(len(total), np.int64)
    np.maximum.at(commonest, entries, counts)
    return np.log(total) - weighted / total, commonest / total
