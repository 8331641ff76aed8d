"""Reads Excel workbooks (.xlsx, .xlsm) row by row."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any, NamedTuple
from zipfile import ZipFile

from chrg_py.errors import InputError
from chrg_py.formats.tables.cells import as_text
from chrg_py.formats.tables.rows import (
    ROWS_SEARCHED_FOR_HEADER,
    NoSuchColumn,
    Row,
    Table,
    count_filled,
    find_heading,
    numbered_column,
)
from chrg_py.formats.tables.sheet_xml import survey, unescaped

_ROWS_IN_A_GROUP = 500  # read and passed on at a time; the exact number does not matter


class Sheet(NamedTuple):
    """A visible sheet. Its rows begin at row 1, and all have the same width.

    A cell is None, text, a number, a truth value or a time; `as_text` writes each. A formula gives
    its stored result.
    """

    title: str
    part: str  # its file inside the archive
    rows: Iterator[list[Any]]


class SheetTable(Table):
    """A table from a workbook, with the archive and the file in it that hold the sheet."""

    def __init__(self, name: str, header: list[str], workbook: ZipFile, part: str) -> None:
        super().__init__(name, header, is_for_excel=True)
        self.workbook, self.part = workbook, part


def read_sheets(workbook: ZipFile, name: str) -> Iterator[Sheet]:
    """Yield the visible sheets."""
    from openpyxl import load_workbook

    def load(results: bool) -> Any:
        assert workbook.fp
        return load_workbook(workbook.fp, read_only=True, data_only=results, keep_links=False)

    with _reading(name):
        sheets = [sheet for sheet in load(True).worksheets if sheet.sheet_state == "visible"]
    for sheet in sheets:
        with _reading(name), workbook.open(part := sheet._worksheet_path) as xml:
            width, has_results = survey(xml)
            # Programs other than spreadsheets store a formula without its result. Such a sheet is
            # read with the text of its formulas, so that these cells are not empty.
            source = sheet if has_results else load(False)[sheet.title]
        yield Sheet(sheet.title, part, _rows(source, width, name))


def read_workbook(workbook: ZipFile, name: str, column: str) -> Iterator[list[Row]]:
    """Yield, in groups, the rows of each sheet that has the column."""
    searched: list[list[str]] = [[]]  # for the error message
    found = False
    for title, part, rows in read_sheets(workbook, name):
        top = list(islice(rows, ROWS_SEARCHED_FOR_HEADER))
        texts = [list(map(as_text, cells)) for cells in top]
        searched += texts
        sheet_name = f"{name}[{title}]"
        if not (located := _locate(texts, column, sheet_name)):
            continue
        found, (header_row, index) = True, located
        header = texts[header_row - 1] if header_row else [str(n + 1) for n in range(len(top[0]))]
        table = SheetTable(sheet_name, header, workbook, part)
        numbered = (
            Row(number, cells, table, "data", as_text(cells[index]))
            if number > header_row
            else Row(number, cells, table, "header" if number == header_row else "other")
            for number, cells in enumerate(chain(top, rows), 1)
        )
        while group := list(islice(numbered, _ROWS_IN_A_GROUP)):
            yield group
    if not found:
        raise NoSuchColumn(name, column, max(searched, key=count_filled))


def _locate(top: list[list[str]], column: str, name: str) -> tuple[int, int] | None:
    """Return the number of the header's row, or 0 without one, and the index of the column."""
    if top and (index := numbered_column(column, len(top[0]))) is not None:
        return 0, index
    alone = None
    for number, cells in enumerate(top, 1):
        if (index := find_heading(column, cells, name)) is not None:
            if count_filled(cells) > 1:
                return number, index
            alone = alone or (number, index)  # a heading alone in its row may be only the title
    return alone


def _rows(sheet: Any, width: int, name: str) -> Iterator[list[Any]]:
    """Yield the values of each row, down to the last row that holds something."""
    sheet.reset_dimensions()  # programs often declare a wrong size
    rows, blank = sheet.iter_rows(max_col=width) if width else iter(()), 0
    while True:
        with _reading(name):
            group = [list(map(_value, row)) for row in islice(rows, _ROWS_IN_A_GROUP)]
        if not group:
            return
        for cells in group:
            # Formatting can run on far below the table.
            if cells.count(None) == width:
                blank += 1
                continue
            yield from ([None] * width for _ in range(blank))
            yield cells
            blank = 0


def _value(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return unescaped(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return f"{value:0{len(cell.number_format)}}"  # the 7 that is shown as 007
    return getattr(value, "text", value)  # an array formula is an object


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn whatever openpyxl raises into an `InputError`, and silence its warnings."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of features that openpyxl passes over
            yield
    except Exception as error:  # openpyxl lets through whatever a bad file causes
        raise InputError(
            f"{name}: This workbook cannot be read ({error}). Save it again, as .xlsx or CSV."
        ) from None
