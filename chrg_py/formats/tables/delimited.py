"""CSV and TSV. A row is written back exactly as it was read, with one more cell at its end."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from chrg_py.errors import InputError
from chrg_py.files import MAX_LINE_LENGTH
from chrg_py.formats.tables.cells import as_text
from chrg_py.formats.tables.csv_reader import CsvReader, best_delimiter, declared_delimiter
from chrg_py.formats.tables.lines import LineBuffer
from chrg_py.formats.tables.rows import (
    ROWS_SEARCHED_FOR_HEADER,
    NewColumn,
    NoSuchColumn,
    OutputRows,
    Role,
    Row,
    Table,
    as_one_table,
    count_filled,
    find_heading,
    numbered_column,
)

DELIMITERS = {".csv": ",", ".tsv": "\t", ".tab": "\t"}

_CANDIDATES = "\t,;|，"
# Chinese prose is full of this comma, so it is a delimiter only if it sets off the wanted heading.
_CHINESE_COMMA = "，"
_LIKE_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_NUMBER_OR_DASH = re.compile(r"[-+][0-9.]+(?:e[-+][0-9]+)?|-+")


class _Top(NamedTuple):
    """How a table begins."""

    delimiter: str
    cells: list[str]  # of the header or, without one, of the first row
    above: int  # the number of lines before that row
    column: int  # the index of the chosen column
    has_header: bool


def read_delimited(
    lines: LineBuffer, column: str, suffix: str, is_for_excel: bool
) -> Iterator[list[Row]]:
    """Yield the rows in groups, as they arrive."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_LENGTH))  # a cell may be a document
    delimiter, cells, above, index, has_header = _find_top(lines, column, suffix)
    width = len(cells)
    header = cells if has_header else [str(number + 1) for number in range(width)]
    table = Table(lines.name, header, delimiter, is_for_excel)
    later_cells = lines.peek(above).split(delimiter)[1:]
    is_spaced = width > 1 and all(cell.startswith(" ") for cell in later_cells)  # as in `a, b, c`
    title_reader = CsvReader(delimiter, skip_initial_space=is_spaced)
    row_reader = title_reader._replace(strict=delimiter != "\t", width=width, name=lines.name)
    line_end = "\r\n" if lines.peek(0).endswith("\r\n") else "\n"  # for a last row without one

    def read(role: Role) -> Row:
        number, reader = lines.number, title_reader if role == "other" else row_reader
        line = lines.peek(0)
        cells, taken = reader.split(line, lines.ahead(1) if '"' in line else (), number)
        source = lines.take(taken)
        source += "" if source.endswith(("\r", "\n")) else line_end
        if role == "other" or not source.strip(" \r\n\x1a"):
            return Row(number, cells, table, "other", "", source)
        if len(cells) != width:
            cells, source = _fitted(cells, source, table, number)
        return Row(number, cells, table, role, cells[index] if role == "data" else "", source)

    group = []
    while lines.number <= above:
        group.append(read("other"))
    if has_header:
        group.append(read("header"))
    while group or lines.peek(0):
        while lines.continues_group():
            group.append(read("data"))
        yield group
        group = []


def write_delimited(
    groups: OutputRows, column: NewColumn, delimiter: str, bom: bool
) -> Iterator[str]:
    """Yield the text of the table. `bom` puts a byte-order mark before it."""
    if bom:
        yield "\ufeff"
    for group in as_one_table(groups):
        yield "".join([_line(row, column.cell(row, items), delimiter) for row, items in group])


def csv_line(cells: Iterable[object], delimiter: str = ",") -> str:
    """Return a row of CSV or TSV, with its line end, in which no cell is a formula."""
    return delimiter.join([_quoted(_converted(cell), delimiter) for cell in cells]) + "\n"


def _find_top(lines: LineBuffer, column: str, suffix: str) -> _Top:
    """Find the delimiter and the column. A number is a heading only if no column has the number."""
    declared = declared_delimiter(lines.peek(0))
    usual = DELIMITERS.get(suffix, "\t")
    delimiters = declared or usual + _CANDIDATES.replace(usual, "")
    searched = range(1 if declared else 0, ROWS_SEARCHED_FOR_HEADER)
    top = _top_by_number(lines, column, searched, delimiters) if column.isdecimal() else None
    return top or _top_by_heading(lines, column, searched, delimiters)


def _top_by_number(lines: LineBuffer, column: str, searched: range, delimiters: str) -> _Top | None:
    """Take the first delimiter that splits most rows into as many cells as the first row."""
    starts = [above for above in searched if lines.peek(above).strip()]
    if not starts:
        return None

    def rows_by(delimiter: str) -> Iterator[list[str]]:
        above = starts[0]
        while above <= starts[-1]:
            cells, taken = CsvReader(delimiter).split(lines.peek(above), lines.ahead(above + 1))
            yield cells
            above += taken

    def is_even(delimiter: str) -> bool:
        widths = [len(cells) for cells in rows_by(delimiter) if count_filled(cells)]
        return 2 * sum(width == widths[0] > 1 for width in widths) > len(widths)

    if delimiter := best_delimiter(delimiters.replace(_CHINESE_COMMA, ""), is_even):
        cells = next(filter(count_filled, rows_by(delimiter)))
    else:  # probably a table of one column
        delimiter = delimiters[0]
        cells = next(rows_by(delimiter))
    index = numbered_column(column, len(cells))
    return None if index is None else _Top(delimiter, cells, starts[0], index, has_header=False)


def _top_by_heading(lines: LineBuffer, column: str, searched: range, delimiters: str) -> _Top:
    """Find the row that has the heading, and the delimiter that gives that row the most cells."""

    def cells_by(above: int, delimiter: str) -> list[str]:
        line = lines.peek(above)
        reader = CsvReader(delimiter, skip_initial_space=f'{delimiter} "' in line)
        return reader.split(line, lines.ahead(above + 1))[0]

    def score(above: int, delimiter: str) -> tuple[int, int] | None:
        cells = cells_by(above, delimiter)
        has_heading = find_heading(column, cells, lines.name) is not None
        return (count_filled(cells), len(cells)) if has_heading else None

    found = []
    for above in takewhile(lines.peek, searched):
        if delimiter := best_delimiter(delimiters, partial(score, above)):
            cells = cells_by(above, delimiter)
            index = find_heading(column, cells, lines.name)
            assert index is not None
            found.append(_Top(delimiter, cells, above, index, has_header=True))
            if count_filled(cells) > 1:  # a heading that stands alone may be only the title
                break
    if found:
        return max(found, key=lambda top: count_filled(top.cells))
    rows = [
        cells_by(above, delimiter)
        for above in takewhile(lines.peek, searched)
        for delimiter in delimiters.replace(_CHINESE_COMMA, "")
    ]
    raise NoSuchColumn(lines.name, column, max(rows, key=count_filled, default=[]))


def _fitted(cells: list[str], source: str, table: Table, number: int) -> tuple[list[str], str]:
    """Give a row the width of its table, so that the new cell lands in its column."""
    width, delimiter = len(table.header), table.delimiter
    body = source.rstrip("\r\n")
    missing = width - len(cells)
    if missing > 0:
        return cells + [""] * missing, body + delimiter * missing + source[len(body) :]
    if not body.endswith(delimiter * -missing):
        raise InputError(
            f"{table.name}:{number}: This row has {len(cells)} cells, and the first has {width}. "
            f"Put a cell that holds {delimiter!r} in double quotes."
        )
    return cells[:width], body[:missing] + source[len(body) :]


def _line(row: Row, added: str, delimiter: str) -> str:
    """Return a row with its new cell. It is written anew only if its format changes."""
    if row.table.delimiter == delimiter:
        body = row.source.rstrip("\r\n")
        end = row.source[len(body) :] or "\n"
    else:
        texts = row.cells if row.table.delimiter else map(_converted, row.cells)
        body, end = delimiter.join([_quoted(text, delimiter) for text in texts]), "\n"
        if row.number == 1 and declared_delimiter(row.source):
            return ""
    if row.role == "other":
        return body + end
    return f"{body}{delimiter}{_quoted(_without_formula(added), delimiter)}{end}"


def _converted(value: object) -> str:
    """Write a value from a workbook or from JSON so that it is no formula. `-2.5` and `-` stay."""
    text = as_text(value)
    return text if _NUMBER_OR_DASH.fullmatch(text) else _without_formula(text)


def _without_formula(text: str) -> str:
    """Put an apostrophe before a text that a spreadsheet would run as a formula."""
    return f"'{text}" if _LIKE_FORMULA.match(text) else text


def _quoted(text: str, delimiter: str) -> str:
    # TSV is often read without quoting, so it gets quotes only where it must.
    has_quote = text.startswith('"') if delimiter == "\t" else '"' in text
    if has_quote or delimiter in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text
