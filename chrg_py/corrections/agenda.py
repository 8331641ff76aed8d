"""Proposes where each rule should be tried, so that text which no rule can touch skips the store.

The proposal errs on the safe side. It gathers every tag that a cell *might* come to have, and
never takes one away. Which rules do fire, and so which tags stay, is for the grammar to find.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.corrections.cells import SPACE_NUMBER, Cells, Mask, Numbers, moves_end
from chrg_py.lexicon.table import Keys, KeyTable

Int32s = NDArray[np.int32]

# A key holds up to three characters, or else one tag.
_KEY_LENGTH, _BITS = 3, 21
_TAG_KEY = 0x1FFFFF << 2 * _BITS


class Row(NamedTuple):
    """One way for a rule to match.

    Attributes:
        number, rule: How the grammar knows this row and its rule. Later rules have higher numbers.
        characters, tags: What it asks for at each offset. `tags[0]` is always there.
        tag, weight: What it gives. The weight of an obligatory rule is 1.
    """

    number: int
    rule: int
    line: int
    characters: dict[int, int]
    tags: dict[int, int]
    tag: int
    weight: float


class Agenda(NamedTuple):
    """Rows, by their index, with a place to try each at; and the cells that they will read."""

    rows: Numbers
    places: Numbers
    cells: Numbers


class Planner:
    """Indexes rows by a few characters that they need, or by a tag if they need none."""

    def __init__(self, rows: Sequence[Row], tag_count: int) -> None:
        self._tag_count = tag_count
        self._gives = np.array([row.tag for row in rows])
        self._obligatory = np.array([row.weight == 1 for row in rows])
        self._moves = moves_end(np.array([row.tags[0] for row in rows]), self._gives)
        # A tag that few rules ask for is likely to be rare in text too, and so tells most.
        asked = Counter(tag for row in rows for tag in row.tags.values())
        rare_first = [sorted(row.tags.items(), key=lambda at: asked[at[1]]) for row in rows]
        anchors = [_anchor(row, *tags[0]) for row, tags in zip(rows, rare_first, strict=True)]
        checks = [
            tags if row.characters else tags[1:] + tags[:1]
            for row, tags in zip(rows, rare_first, strict=True)
        ]
        self._tag_offsets = _columns([[offset for offset, _ in tags] for tags in checks])
        self._tags = _columns([[tag for _, tag in tags] for tags in checks])
        self._reads = _columns([list(row.tags | row.characters) for row in rows])
        self._watched = np.unique(self._tag_offsets)[:, None]

        self._anchor_offsets = np.array([offset for _, offset in anchors])
        by_key: dict[int, list[int]] = defaultdict(list)
        for index, (key, _) in enumerate(anchors):
            by_key[key].append(index)
        self._keys = KeyTable.build(np.array(list(by_key), np.uint64))
        self._listed = np.concatenate(list(by_key.values()))
        self._list_lengths = np.array([0, *map(len, by_key.values())])
        self._list_ends = self._list_lengths.cumsum()
        self._tag_lists = self._keys.find((_TAG_KEY + np.arange(tag_count)).astype(np.uint64))
        self._any_by_tag = self._tag_lists.any()

    def plan(self, cells: Cells) -> Agenda:
        """Return every row and place where a rule could fire, in the order of the rules."""
        characters, tags, _ = cells
        lists = self._keys.find(_character_keys(characters))
        if self._any_by_tag:
            lists = np.concatenate([lists, self._tag_lists[tags][None]])
        found = lists.ravel().nonzero()[0]
        rows, places = self._listed_at(cells, lists.take(found), found % len(tags))

        # For each cell and tag, the first row that could find the tag there.
        since = np.full(len(tags) * self._tag_count, len(self._gives), np.int32)
        since[np.arange(0, len(since), self._tag_count) + tags] = 0
        planned = [np.zeros(0, np.int64)]
        due = np.arange(len(rows))
        while len(due := self._possible(since, rows, places, due)):
            planned.append(rows[due] * len(tags) + places[due])
            touched, given = self._note_tags(since, rows[due], places[due])
            places[due] = 0  # a blank cell, where no rule is ever due
            if self._any_by_tag:
                more_rows, more_places = self._listed_at(cells, self._tag_lists[given], touched)
                rows, places = np.append(rows, more_rows), np.append(places, more_places)
            near = np.zeros(len(tags), bool)
            near[touched - self._watched] = True
            near[0] = False
            due = near[places].nonzero()[0]

        rows, places = np.divmod(_distinct(np.concatenate(planned)), len(tags))
        read = np.zeros(len(tags), bool)
        read[places + self._reads[:, rows]] = True
        return Agenda(rows, places, read.nonzero()[0])

    def _listed_at(self, cells: Cells, lists: Int32s, anchors: Numbers) -> tuple[Numbers, Numbers]:
        """Return the rows in these lists, and where they would apply, given their anchors."""
        lengths = self._list_lengths[lists]
        entries = (self._list_ends[lists] - lengths.cumsum()).repeat(lengths)
        rows = self._listed[entries + np.arange(len(entries))]
        places = anchors.repeat(lengths) - self._anchor_offsets[rows]
        allowed: Mask = cells.tags.take(places, mode="clip") != SPACE_NUMBER
        allowed &= cells.free.take(places, mode="clip") >= self._moves[rows]
        return rows[allowed], places[allowed]

    def _possible(self, since: Int32s, rows: Numbers, places: Numbers, due: Numbers) -> Numbers:
        """Keep of `due` those whose row could find all its tags."""
        for offsets, tags in zip(self._tag_offsets, self._tags, strict=True):
            tried = rows[due]
            due = due[
                since[(places[due] + offsets[tried]) * self._tag_count + tags[tried]] <= tried
            ]
        return due

    def _note_tags(self, since: Int32s, rows: Numbers, places: Numbers) -> tuple[Numbers, Numbers]:
        """Note what these rows could give, and return the cells and tags for which that is news."""
        slots = places * self._tag_count + self._gives[rows]
        news = self._obligatory[rows] & (rows + 1 < since[slots])
        np.minimum.at(since, slots[news], (rows[news] + 1).astype(np.int32))
        cells, tags = np.divmod(_distinct(slots[news]), self._tag_count)
        return cells, tags


def _anchor(row: Row, offset: int, tag: int) -> tuple[int, int]:
    """Return the key and the offset of the row's longest run of characters, or else of the tag."""
    for length in range(_KEY_LENGTH, 0, -1):
        for start in row.characters:
            if all(start + step in row.characters for step in range(length)):
                codes = [row.characters[start + step] + 1 for step in range(length)]
                return sum(code << _BITS * step for step, code in enumerate(codes)), start
    return _TAG_KEY + tag, offset


def _character_keys(characters: Numbers) -> Keys:
    """Return the keys of the runs of one, two and three characters that start at each cell."""
    keys = np.zeros((_KEY_LENGTH, len(characters)), np.int64)
    keys[0] = characters + 1
    for step in range(1, _KEY_LENGTH):
        keys[step, :-step] = keys[step - 1, :-step] | keys[0, step:] << _BITS * step
    return keys.view(np.uint64)


def _columns(lists: list[list[int]]) -> Numbers:
    """Make each list a column, filling up short ones with their first item."""
    height = max(map(len, lists))
    return np.array([items + items[:1] * (height - len(items)) for items in lists]).T.copy()


def _distinct(numbers: Numbers) -> Numbers:
    """Sort in place and drop repeats, which is much faster than `np.unique` on short arrays."""
    numbers.sort()
    first = np.ones(len(numbers), bool)
    first[1:] = numbers[1:] != numbers[:-1]
    return numbers[first]
