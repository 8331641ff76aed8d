"""Proposes where each rule should be tried, so that text which no rule can touch skips the store.

The proposal errs on the safe side. It gathers every tag that a cell *might* come to have, and
never takes one away. Which rules do fire, and so which tags stay, is for the grammar to find.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.corrections.cells import (
    KNOWN,
    SPACE_NUMBER,
    WORD_KINDS,
    Cells,
    Mask,
    Numbers,
    distinct,
    moves_end,
)
from chrg_py.segmenter.lexicon.table import Keys, KeyTable

Int32s = NDArray[np.int32]

# A key holds up to three characters, or else one tag or one kind of word.
_KEY_LENGTH, _BITS = 3, 21
_TAG_KEY, _KIND_KEY = 0x1FFFFF << 2 * _BITS, 0x1FFFFE << 2 * _BITS
ANY_KIND = -1


class Row(NamedTuple):
    """One way for a rule to match.

    Attributes:
        number, rule: How the grammar knows this row and its rule. Later rules have higher numbers.
        characters, tags: What it asks for at each offset. `tags[0]` is always there.
        word_kind: The kind of word that it asks for, or `ANY_KIND`.
        tag, weight: What it gives. The weight of an obligatory rule is 1.
    """

    number: int
    rule: int
    line: int
    characters: dict[int, int]
    tags: dict[int, int]
    word_kind: int
    tag: int
    weight: float


class Agenda(NamedTuple):
    """Rows, by their index, with a place to try each at; and the cells that they will read."""

    rows: Numbers
    places: Numbers
    cells: Numbers


class Planner:
    """Indexes rows by the rarest thing that they need: characters, a kind of word, or a tag."""

    def __init__(self, rows: Sequence[Row], tag_count: int) -> None:
        self._tag_count = tag_count
        self._gives = np.array([row.tag for row in rows])
        self._obligatory = np.array([row.weight == 1 for row in rows])
        self._moves = moves_end(np.array([row.tags[0] for row in rows]), self._gives)
        self._word_kinds = np.array([row.word_kind for row in rows])
        # A tag that few rules ask for is likely to be rare in text too, and so tells most.
        asked = Counter(tag for row in rows for tag in row.tags.values())
        rare_first = [sorted(row.tags.items(), key=lambda at: asked[at[1]]) for row in rows]
        anchors = [_anchor(row, *tags[0]) for row, tags in zip(rows, rare_first, strict=True)]
        checks = [
            tags[1:] + tags[:1] if key >= _TAG_KEY else tags
            for (key, _), tags in zip(anchors, rare_first, strict=True)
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
        self._tag_lists, self._kind_lists = (
            self._keys.find(np.arange(first, first + count, dtype=np.uint64))
            for first, count in ((_TAG_KEY, tag_count), (_KIND_KEY, len(WORD_KINDS)))
        )

    def plan(self, cells: Cells) -> Agenda:
        """Return every row and place where a rule could fire, in the order of the rules."""
        characters, tags, _, word_kinds = cells
        by_characters = self._keys.find(_character_keys(characters)).ravel()
        lists = np.concatenate([by_characters, self._kind_lists[word_kinds], self._tag_lists[tags]])
        found = lists.nonzero()[0]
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
            if (lists := self._tag_lists[given]).any():
                more_rows, more_places = self._listed_at(cells, lists, touched)
                rows, places = np.append(rows, more_rows), np.append(places, more_places)
            near = np.zeros(len(tags), bool)
            near[touched - self._watched] = True
            near[0] = False
            due = near[places].nonzero()[0]

        rows, places = np.divmod(distinct(np.concatenate(planned)), len(tags))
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
        wanted = self._word_kinds[rows]
        allowed &= (wanted == ANY_KIND) | (wanted == cells.word_kinds.take(places, mode="clip"))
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
        cells, tags = np.divmod(distinct(slots[news]), self._tag_count)
        return cells, tags


def _anchor(row: Row, offset: int, tag: int) -> tuple[int, int]:
    """Return the key under which to list a row, and its offset. The tag is the last resort."""
    for length in range(_KEY_LENGTH, 0, -1):
        for start in row.characters:
            if all(start + step in row.characters for step in range(length)):
                codes = [row.characters[start + step] + 1 for step in range(length)]
                return sum(code << _BITS * step for step, code in enumerate(codes)), start
    if row.word_kind not in (ANY_KIND, KNOWN):
        return _KIND_KEY + row.word_kind, 0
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
