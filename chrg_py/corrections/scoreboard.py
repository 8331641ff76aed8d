"""The counts behind the score of every possible rule, kept exact while tags change."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chrg_py.corrections.cells import SPACE_NUMBER, Cells, Mask, Numbers, moves_end
from chrg_py.corrections.contexts import NO_CONTEXT, Contexts
from chrg_py.corrections.numbering import Numbering, lengthened

_PLACES_AT_ONCE = 10_000


class Standings(NamedTuple):
    """Possible rules, and what each would do.

    Attributes:
        keys, tags: The key of the rule's context, and the tag that it gives.
        good, bad, matches: At how many places it gives the right tag, replaces the right tag, and
            applies at all.
    """

    keys: Numbers
    tags: Numbers
    good: Numbers
    bad: Numbers
    matches: Numbers


class Scoreboard:
    """Counts contexts, and for each context the tags that would mend its mistakes.

    A changed tag alters only the contexts of a few places around it, so only those are counted
    again. A context has two tallies: an even one over all places, and an odd one over the free
    places, for rules that move the end of a word.
    """

    def __init__(
        self, cells: Cells, gold: Numbers, contexts: Contexts, tag_count: int, least_good: int
    ) -> None:
        self._cells, self._gold, self._contexts = cells, gold, contexts
        self._tag_count, self._least_good = tag_count, least_good
        self._seen, self._mends = Numbering(), Numbering()
        self._matches, self._right = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self._good = np.zeros(0, np.int64)
        # The mends that are common enough to become rules, and perhaps some that no longer are.
        self._contenders = np.zeros(0, np.int64)
        self._is_contender = np.zeros(0, np.int64)
        for places in _pieces((cells.tags != SPACE_NUMBER).nonzero()[0]):
            keys = contexts.keys(places)
            self._count(places, cells.tags[places], keys, keys != NO_CONTEXT, 1)

    def standings(self) -> Standings:
        """Return the rules that would mend at least `least_good` mistakes."""
        good = self._good[self._contenders]
        stays = good >= self._least_good
        self._is_contender[self._contenders[~stays]] = False
        self._contenders = self._contenders[stays]
        tallies, tags = np.divmod(self._mends.keys[self._contenders], self._tag_count)
        keys = self._seen.keys[tallies >> 1]
        return Standings(keys, tags, good[stays], self._right[tallies], self._matches[tallies])

    def retag(self, changed: Numbers, tag: int) -> None:
        """Give these places a new tag."""
        tags = self._cells.tags
        for piece in _pieces(changed):
            places = np.unique(piece[:, None] - self._contexts.tag_offsets)
            places = places[tags[places] != SPACE_NUMBER]
            old_tags, old_keys = tags[places], self._contexts.keys(places)
            tags[piece] = tag
            new_keys = self._contexts.keys(places)
            differs = old_keys != new_keys
            self._count(places, old_tags, old_keys, differs & (old_keys != NO_CONTEXT), -1)
            self._count(places, tags[places], new_keys, differs & (new_keys != NO_CONTEXT), 1)

    def _count(self, places: Numbers, tags: Numbers, keys: Numbers, which: Mask, step: int) -> None:
        rows = which.nonzero()[0]
        tallies = 2 * self._seen.numbers(keys[which])
        gold, free = self._gold[places], self._cells.free[places]
        right, moves = gold == tags, moves_end(tags, gold)

        self._matches = lengthened(self._matches, 2 * len(self._seen.keys))
        self._right = lengthened(self._right, len(self._matches))
        for counts, counted in ((self._matches, np.ones_like(right)), (self._right, right)):
            np.add.at(counts, tallies[counted[rows]], step)
            np.add.at(counts, tallies[(counted & free)[rows]] + 1, step)

        mendable = (~right & (free | ~moves))[rows]
        rows, tallies = rows[mendable], tallies[mendable]
        mends = self._mends.numbers((tallies + moves[rows]) * self._tag_count + gold[rows])
        self._good = lengthened(self._good, len(self._mends.keys))
        self._is_contender = lengthened(self._is_contender, len(self._good))
        np.add.at(self._good, mends, step)
        risen = (self._good[mends] >= self._least_good) & (self._is_contender[mends] == 0)
        if step > 0 and risen.any():
            self._is_contender[mends[risen]] = True
            self._contenders = np.append(self._contenders, np.unique(mends[risen]))


def _pieces(places: Numbers) -> Iterator[Numbers]:
    for start in range(0, len(places), _PLACES_AT_ONCE):
        yield places[start : start + _PLACES_AT_ONCE]
