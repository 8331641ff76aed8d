"""The counts behind the score of every possible rule, kept exact while tags change."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chrg_py.segmenter.corrections.cells import SPACE_NUMBER
from chrg_py.training.corrections.columns import Cells, Mask, Numbers, distinct, moves_end
from chrg_py.training.corrections.contexts import NO_CONTEXT, Contexts
from chrg_py.training.corrections.numbering import Numbering, lengthened

_PLACES_AT_ONCE = 10_000
_MOST_RECOUNTS_APART = 16


class Thresholds(NamedTuple):
    """What a rule must reach.

    Attributes:
        score: The mistakes that it mends, less those that it makes.
        accuracy: The share of the places where it applies in which it gives the right tag.
    """

    score: int = 5
    accuracy: float = 0.75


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
        self, cells: Cells, gold: Numbers, contexts: Contexts, tag_count: int, least: Thresholds
    ) -> None:
        self._cells, self._gold, self._contexts = cells, gold, contexts
        self._tag_count, self._least = tag_count, least
        self._seen, self._mends = Numbering(), Numbering()
        self._matches, self._right = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self._good = np.zeros(0, np.int64)
        # For each context, the mends that have ever been common enough to become rules.
        self._common = _Lists()
        # The mends in the last standings, and those whose counts have changed since.
        self._qualified = np.zeros(0, np.int64)
        self._recounted: list[Numbers] = []
        for places in _pieces((cells.tags != SPACE_NUMBER).nonzero()[0]):
            keys = contexts.keys(places)
            self._count(places, cells.tags[places], keys, keys != NO_CONTEXT, 1)

    def standings(self) -> Standings:
        """Return the rules that are accurate enough, and mend enough to reach the least score."""
        mends = distinct(np.concatenate([self._qualified, *self._recounted]))
        tallies, tags = np.divmod(self._mends.keys[mends], self._tag_count)
        good, matches = self._good[mends], self._matches[tallies]
        fit = (good >= self._least.score) & (good / np.maximum(matches, 1) >= self._least.accuracy)
        self._qualified, self._recounted, tallies = mends[fit], [], tallies[fit]
        keys = self._seen.keys[tallies >> 1]
        return Standings(keys, tags[fit], good[fit], self._right[tallies], matches[fit])

    def retag(self, changed: Numbers, tag: int) -> None:
        """Give these places a new tag."""
        tags = self._cells.tags
        for piece in _pieces(changed):
            places = distinct((piece[:, None] - self._contexts.tag_offsets).ravel())
            places = places[tags[places] != SPACE_NUMBER]
            old_tags, old_keys = tags[places], self._contexts.keys(places)
            tags[piece] = tag
            new_keys = self._contexts.keys(places)
            differs = old_keys != new_keys
            self._count(places, old_tags, old_keys, differs & (old_keys != NO_CONTEXT), -1)
            self._count(places, tags[places], new_keys, differs & (new_keys != NO_CONTEXT), 1)

    def _count(self, places: Numbers, tags: Numbers, keys: Numbers, which: Mask, step: int) -> None:
        rows = which.nonzero()[0]
        contexts = self._seen.numbers(keys[which])
        tallies = 2 * contexts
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
        np.add.at(self._good, mends, step)
        common = self._good[mends] >= self._least.score
        self._common.add(tallies[common] >> 1, mends[common])
        self._recounted.append(self._common.items_of(contexts))
        if len(self._recounted) > _MOST_RECOUNTS_APART:
            self._recounted = [distinct(np.concatenate(self._recounted))]


class _Lists:
    """A growing set of numbers for each of many owners, as linked lists. No two sets overlap."""

    def __init__(self) -> None:
        # A link is an item plus one, with 0 for none. The last item of a list links to -1.
        self._first, self._next = np.zeros(1, np.int64), np.zeros(1, np.int64)

    def add(self, owners: Numbers, items: Numbers) -> None:
        self._first = _with_room(self._first, owners)
        self._next = _with_room(self._next, items)
        new = self._next[items] == 0
        owner_of = dict(zip(items[new].tolist(), owners[new].tolist(), strict=True))
        for item, owner in owner_of.items():
            self._next[item] = self._first[owner] or -1
            self._first[owner] = item + 1

    def items_of(self, owners: Numbers) -> Numbers:
        self._first = _with_room(self._first, owners)
        links = self._first[owners]
        found = [distinct(links[links > 0]) - 1]
        while len(found[-1]):
            links = self._next[found[-1]]
            found.append(links[links > 0] - 1)
        return np.concatenate(found)


def _with_room(array: Numbers, indexes: Numbers) -> Numbers:
    return lengthened(array, 1 << int(indexes.max(initial=0)).bit_length())


def _pieces(places: Numbers) -> Iterator[Numbers]:
    for start in range(0, len(places), _PLACES_AT_ONCE):
        yield places[start : start + _PLACES_AT_ONCE]
