"""What all formats of table share: `Table`, `Row`, the column to add, and finding a heading."""

import unicodedata
import warnings
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain, count
from typing import Any, Literal, NamedTuple

from chrg_py.errors import InputError
from chrg_py.text import fold

# A title and notes may stand above the header, so it is looked for in this many rows.
ROWS_SEARCHED_FOR_HEADER = 30
# These keep an error message short.
_MOST_HEADINGS_SHOWN = _MOST_CHARACTERS_SHOWN = 30
# A longer number after `--column` can only be a heading.
_MOST_DIGITS_OF_COLUMN = 5

Role = Literal["header", "data", "other"]


class Table:
    """A file of rows, or one sheet of a workbook.

    Attributes:
        name: What messages call it.
        header: The headings. Without a header, the columns' numbers.
        delimiter: What separates the cells of CSV and TSV. Otherwise empty.
        is_for_excel: Whether it is a workbook, or text in an encoding other than plain UTF-8.
            Either suggests that the output will be opened in Excel.
    """

    # This is no dataclass, because word lists import this module and `dataclasses` is slow to load.
    def __init__(
        self, name: str, header: list[str], delimiter: str = "", is_for_excel: bool = False
    ) -> None:
        self.name, self.header = name, header
        self.delimiter, self.is_for_excel = delimiter, is_for_excel


class Row(NamedTuple):
    """A row as it was read. The fields after `cells` are set only for a row that is written back.

    Attributes:
        number: The line or the row of the sheet at which it begins.
        role: "other" is a title above the header, or a blank line.
        text: The cell in the chosen column.
        source: In a text file, the row as it was written. In CSV and TSV it has its line end.
    """

    number: int
    cells: list[Any]
    table: Table = Table("", [])
    role: Role = "data"
    text: str = ""
    source: str = ""

    @property
    def location(self) -> str:
        """The file and the line, as an error message begins with them."""
        return f"{self.table.name}:{self.number}"


# What is written: the rows in the groups in which they were read, each with the items of its new
# cell, such as the words of its text.
OutputRows = Iterable[list[tuple[Row, list[str]]]]


class NewColumn:
    """A column to add. Each of its cells holds a list of items, joined where it must be text."""

    def __init__(self, heading: str, separator: str) -> None:
        self._heading, self._separator = heading, separator
        self._headings: dict[Table, str] = {}

    def heading(self, table: Table) -> str:
        """Return a heading that the table does not have yet."""
        if table not in self._headings:
            free = self._headings[table] = unused_heading(self._heading, table.header)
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
        quoted = [repr(heading[:_MOST_CHARACTERS_SHOWN]) for heading in headings if heading]
        shown = ", ".join(quoted[:_MOST_HEADINGS_SHOWN])
        super().__init__(
            f"{name}: There is no column {column!r}. "
            + (f"The headings are {shown}. " if shown else "The table is empty. ")
            + "Give --column a heading or, for a table without a header, a number from 1."
        )


def unused_heading(heading: str, taken: Container[str]) -> str:
    """Return the heading, with a number after it if it is taken."""
    candidates = chain([heading], (f"{heading}_{number}" for number in count(2)))
    return next(candidate for candidate in candidates if candidate not in taken)


def numbered_column(column: str, width: int) -> int | None:
    """Return the index of a column that is given by its number from 1, or else None."""
    is_number = column.isascii() and column.isdecimal() and len(column) <= _MOST_DIGITS_OF_COLUMN
    return int(column) - 1 if is_number and 1 <= int(column) <= width else None


def find_heading(column: str, cells: Sequence[str], name: str) -> int | None:
    """Return the index of a heading. Failing an exact one, case, script and spaces do not count."""
    found = [index for index, cell in enumerate(cells) if cell == column]
    if not found:
        found = [
            index for index, cell in enumerate(cells) if _normalised(cell) == _normalised(column)
        ]
    if len(found) > 1 and len(set(cells)) > 1:
        raise InputError(
            f"{name}: Columns {found[0] + 1} and {found[1] + 1} are both headed {column!r}. "
            "Rename one."
        )
    return found[0] if found else None


def count_filled(cells: Sequence[str]) -> int:
    """Count the cells that hold something."""
    return sum(1 for cell in cells if cell.strip())


def as_one_table(groups: OutputRows) -> Iterator[list[tuple[Row, list[str]]]]:
    """Join the rows of several tables, under the title and the header of the first."""
    first = None
    for group in groups:
        kept = []
        for row, items in group:
            first = first or row.table
            if row.table is first or row.role == "data":
                kept.append((row, items))
            if row.table.header != first.header:
                raise InputError(
                    f"{row.location}: The columns here are not those at the top of "
                    f"{first.name}, so the rows fit no one table. Write them with --format jsonl, "
                    "or each file by itself in its own format."
                )
        yield kept


def _normalised(heading: str) -> str:
    return "".join(fold(unicodedata.normalize("NFKC", heading)).casefold().split()).strip(
        "\ufeff\u200b"
    )
