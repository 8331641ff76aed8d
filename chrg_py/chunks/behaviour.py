"""How candidate words behave in a text: their counts, their neighbours and an example of each."""

import re
from collections.abc import Iterable

import numpy as np

from chrg_py.chunks.columns import matches_in
from chrg_py.chunks.survey import Block, Places, Profile, index_of
from chrg_py.chunks.symbols import BITS, CARRIER, Floats, Integers, Keys, pack
from chrg_py.chunks.table import NgramTable
from chrg_py.chunks.tally import Tally
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text.kinds import DIGIT, NUMERAL

_CONTEXT = 14  # characters of an example on each side of its word; a block's margin holds them
_SENTENCE_END = re.compile("[。！？!?；\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_NUMBER = 3  # all numbers are one neighbour, so that 号线 is seen to depend on them
_MOST_NEIGHBOURS = 2_000_000


class Behaviour:
    """One pass over a text. The arrays have a value for each entry of the candidates' index.

    Attributes:
        entries: The entry of each candidate, and of each beginning and ending of one.
        count: How often the string occurs.
        bounded, stands_out: The share of a candidate's places where this holds; see `Profile`.
        straddled: The share of its places where a known word lies across one of its edges.
        variety: The entropy of its neighbours, on the side where that is lower.
        dependence: The share of its commonest neighbour, on either side.
        examples: For each candidate's entry, its spelling and some text around it.
    """

    def __init__(
        self, candidates: list[str], blocks: Iterable[str], table: NgramTable, lexicon: Lexicon
    ) -> None:
        parts = (p for word in candidates for i in range(len(word)) for p in (word[:i], word[i:]))
        index = index_of(parts)
        self.entries = {string: entry for entry, string in enumerate(index.words(), 1)}
        self.examples: dict[int, tuple[str, str]] = {}
        is_candidate = np.zeros(len(index) + 1, bool)
        is_candidate[[self.entries[word] for word in candidates]] = True
        self.count, bounded, stands_out, straddled = np.zeros((4, len(index) + 1), np.int64)
        before, after = Tally(_MOST_NEIGHBOURS), Tally(_MOST_NEIGHBOURS)

        for block in map(Block, blocks):
            places = block.places(index)
            np.add.at(self.count, places.entries, 1)
            places = places.where(is_candidate[places.entries])
            profile = Profile(block, table)
            outstanding = places.where(profile.stands_out(places))
            self._note_examples(block, outstanding.where(stands_out[outstanding.entries] == 0))
            np.add.at(stands_out, outstanding.entries, 1)
            np.add.at(bounded, places.entries[profile.is_bounded(places)], 1)
            np.add.at(straddled, _straddled(block, places, lexicon), 1)
            neighbours = np.where(np.isin(block.kinds, (DIGIT, NUMERAL)), _NUMBER, block.symbols)
            for tally, at in ((before, places.starts - 1), (after, places.ends)):
                keys = pack(places.entries.astype(np.uint64), neighbours[at])
                tally.add(*np.unique(keys[neighbours[at] != CARRIER], return_counts=True))

        total = np.maximum(self.count, 1)
        self.bounded, self.stands_out = bounded / total, stands_out / total
        self.straddled = straddled / total
        entropies, shares = zip(
            *(_spread(*t.result(), total) for t in (before, after)), strict=True
        )
        self.variety: Floats = np.minimum(*entropies)
        self.dependence: Floats = np.maximum(*shares)

    def _note_examples(self, block: Block, places: Places) -> None:
        for start, end, entry in places.firsts():
            before = _SENTENCE_END.split(block.text[start - _CONTEXT : start])[-1]
            after = _SENTENCE_END.split(block.text[end : end + _CONTEXT])[0]
            word = block.text[start:end]
            self.examples[entry] = word, (before + word + after).strip()


def _straddled(block: Block, places: Places, lexicon: Lexicon) -> Integers:
    """Return the entry of each place that has a word of the lexicon across an edge."""
    starts, ends, _ = matches_in(block.batch, lexicon)
    size = len(block.text) + 1
    in_word = np.cumsum(np.bincount(starts + 1, minlength=size) - np.bincount(ends, minlength=size))
    return places.entries[(in_word[places.starts] > 0) | (in_word[places.ends] > 0)]


def _spread(keys: Keys, counts: Integers, total: Integers) -> tuple[Floats, Floats]:
    """Return each entry's entropy of neighbours, and the share of its commonest one.

    Carriers are not among the keys, and so each counts as a neighbour never seen before.
    """
    entries = (keys >> np.uint64(BITS)).astype(np.int64)
    weighted = np.bincount(entries, counts * np.log(counts), len(total))
    commonest = np.zeros(len(total), np.int64)
    np.maximum.at(commonest, entries, counts)
    return np.log(total) - weighted / total, commonest / total
