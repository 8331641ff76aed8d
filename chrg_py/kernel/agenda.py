# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Proposes where each correction rule should be tried, so that other text skips the store.

The proposal errs on the safe side. It gathers every tag that a cell *might* come to have, and
never takes one away. Which rules do fire, and so which tags stay, is for the grammar to find.
"""

from collections.abc import Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.cells import Cells
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import BLANK, INSIDE, WORD_KINDS

# A row is listed under one thing that it needs: a character, a kind of word, or a tag.
BY_CHARACTER, BY_KIND, BY_TAG = range(3)
# Things share a list if they are equal modulo this.
LISTS = cy.declare(cy.int, 4096)

Demand = cy.struct(offset=cy.int, value=cy.int)
# Its demands are characters from `first` to `middle`, and then tags up to `last`.
Row = cy.struct(
    first=cy.int,
    middle=cy.int,
    last=cy.int,
    word_kind=cy.int,
    gives=cy.int,
    moves_end=cy.bint,
    obligatory=cy.bint,
    anchor=cy.int,
    next_listed=cy.int,
)


@cy.final
@cy.cclass
class Planner:
    """Indexes rows, each by its anchor `(BY_..., value, offset)`. They count from 1 in here."""

    rows: cy.pointer[Row]
    demands: cy.pointer[Demand]
    lists: cy.p_int
    row_count: cy.int
    reach: cy.int
    blocks: tuple

    def __init__(self, rows: Sequence[object], anchors: Sequence[tuple[int, int, int]]) -> None:
        demands = []
        self.blocks = (
            zeroed_bytes((len(rows) + 1) * cy.sizeof(Row)),
            zeroed_bytes(
                sum([len(row.characters) + len(row.tags) for row in rows]) * cy.sizeof(Demand)
            ),
            zeroed_bytes(3 * LISTS * 4),
        )
        self.rows = cy.cast(cy.pointer[Row], address_of(self.blocks[0], 0))
        self.demands = cy.cast(cy.pointer[Demand], address_of(self.blocks[1], 0))
        self.lists = cy.cast(cy.p_int, address_of(self.blocks[2], 0))
        for given, (by, value, anchor) in zip(rows, anchors, strict=True):
            self.row_count += 1
            row = self.rows + self.row_count
            row.first, row.middle = len(demands), len(demands) + len(given.characters)
            demands += [*given.characters.items(), *given.tags.items()]
            row.last, row.word_kind, row.gives = len(demands), given.word_kind, given.tag
            row.moves_end = (given.tags[0] == INSIDE) != (given.tag == INSIDE)
            row.obligatory, row.anchor = given.weight == 1, anchor
            listed = self._list(by, value)
            row.next_listed, listed[0] = listed[0], self.row_count
        for place, (offset, value) in enumerate(demands):
            self.demands[place].offset, self.demands[place].value = offset, value
            self.reach = max(self.reach, abs(offset))

    @cy.cfunc
    @cy.exceptval(check=False)
    def _list(self, by: cy.uint, value: cy.uint) -> cy.p_int:
        return self.lists + by % 3 * LISTS + value % LISTS

    def plan(self, cells: Cells) -> tuple[list[int], list[int], list[int]]:
        """Return the rows to try, in order, a cell to try each at, and the cells that they read."""
        size: cy.Py_ssize_t = cells.size
        blocks = (
            zeroed_bytes(size * 8),
            zeroed_bytes(size * 4),
            zeroed_bytes((self.row_count + 1) * 4),
            zeroed_bytes(size),
        )
        possible = cy.cast(
            cy.p_ulonglong, address_of(blocks[0], 0)
        )  # a bit for each tag, modulo 64
        tried = cy.cast(cy.p_int, address_of(blocks[1], 0))
        latest = cy.cast(cy.p_int, address_of(blocks[2], 0))
        is_read = address_of(blocks[3], 0)
        # The cells at which each row is due form a chain, from `latest` through the values.
        due: Spans = Spans.__new__(Spans)
        by_character: cy.int = BY_CHARACTER
        by_kind: cy.int = BY_KIND
        by_tag: cy.int = BY_TAG
        for cell in range(size):
            possible[cell] = _bit(cells.tag[cell])
            self._call(
                self._list(by_character, cells.character[cell])[0], 0, cells, cell, due, latest
            )
            self._call(self._list(by_kind, cells.word_kind[cell])[0], 0, cells, cell, due, latest)
            self._call(self._list(by_tag, cells.tag[cell])[0], 0, cells, cell, due, latest)

        rows, places = [], []
        for number in range(1, self.row_count + 1):
            link, row = latest[number], self.rows + number
            if not link:
                continue
            found = []
            place: cy.int
            while link:
                place, link = due.items[link - 1].start, due.items[link - 1].value
                if tried[place] != number and self._could_match(row, place, possible):
                    tried[place] = number
                    found.append(place)
            found.sort()
            for place in found:
                for demand in self.demands[row.first : row.last]:
                    is_read[place + demand.offset] = True
                if row.obligatory:
                    possible[place] |= _bit(row.gives)
                    self._call(self._list(by_tag, row.gives)[0], number, cells, place, due, latest)
            rows += [number - 1] * len(found)
            places += found
        return rows, places, [cell for cell in range(size) if is_read[cell]] if rows else []

    @cy.cfunc
    @cy.exceptval(-1)
    def _call(
        self,
        number: cy.int,
        after: cy.int,
        cells: Cells,
        anchor: cy.int,
        due: Spans,
        latest: cy.p_int,
    ) -> cy.int:
        """Make due the rows in a list, which runs from late to early, if all but their tags fit."""
        while number > after:
            row = self.rows + number
            place = anchor - row.anchor
            if self.reach <= place < cells.size - self.reach and self._fits(row, cells, place):
                due.add(place, place + 1, latest[number])
                latest[number] = due.count
            number = row.next_listed
        return 0

    @cy.cfunc
    @cy.exceptval(check=False)
    def _fits(self, row: cy.pointer[Row], cells: Cells, place: cy.int) -> cy.bint:
        for demand in self.demands[row.first : row.middle]:
            if cells.character[place + demand.offset] != demand.value:
                return False
        if 0 <= row.word_kind < WORD_KINDS and row.word_kind != cells.word_kind[place]:
            return False
        return cells.tag[place] != BLANK and (cells.free[place] or not row.moves_end)

    @cy.cfunc
    @cy.exceptval(check=False)
    def _could_match(
        self, row: cy.pointer[Row], place: cy.int, possible: cy.p_ulonglong
    ) -> cy.bint:
        for demand in self.demands[row.middle : row.last]:
            if not possible[place + demand.offset] & _bit(demand.value):
                return False
        return True


@cy.cfunc
@cy.inline
@cy.exceptval(check=False)
def _bit(tag: cy.uint) -> cy.ulonglong:
    return cy.cast(cy.ulonglong, 1) << tag % 64
