"""What all kinds of table share: rows, and how a column is found."""

import unicodedata
import warnings
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import Any, Literal, NamedTuple

from chrg_py.errors import InputError
from chrg_py.text import fold

# A title and notes may stand above the header.
LATEST_HEADER = 30

Role = Literal["header", "data", "other"]


@dataclass(eq=False)
class Table:
    """A file of rows, or one sheet of a workbook.

    Attributes:
        name: What messages call it.
        header: The headings. Without a header, the columns' numbers.
        delimiter: What parts the cells of CSV and TSV. Otherwise empty.
        is_for_excel: Whether it was saved by Excel or so that Excel reads it: not as plain UTF-8.
    """

    name: str
    header: list[str]
    delimiter: str = ""
    is_for_excel: bool = False


class Row(NamedTuple):
    """A row as it was read.

    Attributes:
        number: The line or the row of the sheet at which it begins.
        role: "other" is a title above the header, or a blank line.
        text: The cell in the chosen column.
        source: In a text file, the row exactly as written, with its line end.
    """

    table: Table
    number: int
    role: Role
    cells: list[Any]
    text: str = ""
    source: str = ""


# Rows in the groups in which they were read, each with the items of its new cell.
Answered = Iterable[list[tuple[Row, list[str]]]]


class Column:
    """A column to add. Each of its cells holds a list of items, joined where it must be text."""

    def __init__(self, heading: str, separator: str) -> None:
        self._heading, self._separator = heading, separator
        self._headings: dict[Table, str] = {}

    def heading(self, table: Table) -> str:
        """Return a heading that the table does not have yet."""
        if table not in self._headings:
            free = self._headings[table] = unused(self._heading, table.header)
            if free != self._heading:
                warnings.warn(
                    f"{table.name}: It has a column {self._heading!r}, so the new one is {free!r}.",
                    stacklevel=2,
                )
        return self._headings[table]

    def cell(self, row: Row, items: list[str]) -> str:
        """Return the text of the new cell."""
        return self.heading(row.table) if row.role == "header" else self._separator.join(items)


class NoSuchColumn(InputError):
    """No row near the top has the heading."""

    def __init__(self, name: str, column: str, headings: Iterable[str]) -> None:
        shown = ", ".join([repr(heading[:30]) for heading in headings if heading][:30])
        super().__init__(
            f"{name}: There is no column {column!r}. "
            + (f"The headings are {shown}. " if shown else "The table is empty. ")
            + "Give --column a heading or, for a table without a header, a number from 1."
        )


def unused(heading: str, taken: Container[str]) -> str:
    """Return the heading, with a number after it if it is taken."""
    candidates = chain([heading], (f"{heading}_{number}" for number in count(2)))
    return next(candidate for candidate in candidates if candidate not in taken)


def position(column: str, width: int) -> int | None:
    """Return the index of a column that is given by its number."""
    is_number = column.isascii() and column.isdecimal() and len(column) < 6
    return int(column) - 1 if is_number and 1 <= int(column) <= width else None


def find_heading(column: str, cells: Sequence[str], name: str) -> int | None:
    """Return the index of a heading. Failing an exact one, case, script and spaces do not count."""
    found = [index for index, cell in enumerate(cells) if cell == column]
    if not found:
        found = [index for index, cell in enumerate(cells) if _plain(cell) == _plain(column)]
    if len(found) > 1 and len(set(cells)) > 1:
        raise InputError(
            f"{name}: Columns {found[0] + 1} and {found[1] + 1} are both headed {column!r}. "
            "Rename one."
        )
    return found[0] if found else None


def filled(cells: Sequence[str]) -> int:
    """Count the cells that hold something."""
    return sum(1 for cell in cells if cell.strip())


def as_one_table(groups: Answered) -> Iterator[list[tuple[Row, list[str]]]]:
    """Lay tables end to end, under the title and the header of the first."""
    first = None
    for group in groups:
        kept = []
        for row, items in group:
            first = first or row.table
            if row.table is first or row.role == "data":
                kept.append((row, items))
            if row.table.header != first.header:
                raise InputError(
                    f"{row.table.name}:{row.number}: The columns here are not those at the top of "
                    f"{first.name}, so the rows fit no one table. Write them with --format jsonl, "
                    "or each file by itself in its own format."
                )
        yield kept


def _plain(heading: str) -> str:
    return "".join(fold(unicodedata.normalize("NFKC", heading)).casefold().split()).strip(
        "\ufeff\u200b"
    )
