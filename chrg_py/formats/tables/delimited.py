"""CSV and TSV. A row is written back exactly as it was read, with one more cell at its end."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from chrg_py.errors import InputError
from chrg_py.files import LONGEST_LINE
from chrg_py.formats.tables.cells import as_text
from chrg_py.formats.tables.lines import Lines
from chrg_py.formats.tables.rows import (
    LATEST_HEADER,
    Answered,
    Column,
    NoSuchColumn,
    Role,
    Row,
    Table,
    as_one_table,
    filled,
    find_heading,
    position,
)

DELIMITERS = {".csv": ",", ".tsv": "\t", ".tab": "\t"}

_CANDIDATES = "\t,;|，"
_DECLARATION = re.compile(r'"?sep=([^"\r\n])"?\W*')
_LIKE_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_NUMBER_OR_DASH = re.compile(r"[-+][0-9.]+(?:e[-+][0-9]+)?|-+")


class _Layout(NamedTuple):
    delimiter: str
    cells: list[str]  # of the first row
    above: int  # the lines before that row
    column: int | None = None
    has_header: bool = True


def read_delimited(
    lines: Lines, column: str, suffix: str, is_for_excel: bool
) -> Iterator[list[Row]]:
    """Yield the rows that arrive together."""
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))
    delimiter, cells, above, index, has_header = _find_layout(lines, column, suffix)
    assert index is not None
    width = len(cells)
    header = cells if has_header else [str(number + 1) for number in range(width)]
    table = Table(lines.name, header, delimiter, is_for_excel)
    spaced = width > 1 and all(
        cell.startswith(" ") for cell in lines.peek(above).split(delimiter)[1:]
    )

    line_end = "\r\n" if lines.peek(0).endswith("\r\n") else "\n"  # for a last row without one

    def read(role: Role) -> Row:
        number = lines.number
        cells, taken = _record(lines, 0, delimiter, 0 if role == "other" else width, spaced)
        source = lines.take(taken)
        source += "" if source.endswith(("\r", "\n")) else line_end
        if role == "other" or not source.strip(" \r\n\x1a"):
            return Row(table, number, "other", cells, "", source)
        if len(cells) != width:
            cells, source = _fitted(cells, source, table, number)
        return Row(table, number, role, cells, cells[index] if role == "data" else "", source)

    group = []
    while lines.number <= above:
        group.append(read("other"))
    if has_header:
        group.append(read("header"))
    while group or lines.peek(0):
        while lines.in_group():
            group.append(read("data"))
        yield group
        group = []


def write_delimited(groups: Answered, column: Column, delimiter: str, mark: bool) -> Iterator[str]:
    """Yield the text of the table. `mark` puts a byte-order mark before it."""
    if mark:
        yield "\ufeff"
    for group in as_one_table(groups):
        yield "".join([_line(row, column.cell(row, items), delimiter) for row, items in group])


def csv_line(cells: Iterable[str]) -> str:
    """Return a row of CSV, with its line end, in which no cell is a formula."""
    return ",".join([_quoted(_converted(cell), ",") for cell in cells]) + "\n"


def _find_layout(lines: Lines, column: str, suffix: str) -> _Layout:
    declared = _DECLARATION.fullmatch(lines.peek(0))
    usual = DELIMITERS.get(suffix, "\t")
    delimiters = declared[1] if declared else usual + _CANDIDATES.replace(usual, "")
    top = range(1 if declared else 0, LATEST_HEADER)
    if column.isdecimal() and (layout := _headless_layout(lines, top, delimiters)):
        index = position(column, len(layout.cells))
        if index is not None:
            return layout._replace(column=index, has_header=False)
    seen, found = [_Layout(usual, [], 0)], []
    for above in top:
        if not lines.peek(above):
            break
        for delimiter in delimiters:
            cells, _ = _record(lines, above, delimiter, 0, f'{delimiter} "' in lines.peek(above))
            seen.append(_Layout(delimiter, cells, above, find_heading(column, cells, lines.name)))
            if seen[-1].column is not None:
                found.append(seen[-1])
        # A heading that stands alone may be only the title.
        if any(filled(layout.cells) > 1 for layout in found):
            break
    if not found:
        likely = (layout.cells for layout in seen if layout.delimiter != "，")
        raise NoSuchColumn(lines.name, column, max(likely, key=filled))
    return max(found, key=lambda layout: (filled(layout.cells), -layout.above, len(layout.cells)))


def _headless_layout(lines: Lines, top: range, delimiters: str) -> _Layout | None:
    """Take the first delimiter that gives most of the top rows the same width."""
    starts = [above for above in top if lines.peek(above).strip()]
    for delimiter in delimiters.replace("，", "") if starts else "":
        rows, above = [], starts[0]
        while above <= starts[-1]:
            cells, taken = _record(lines, above, delimiter, 0, False)
            rows += [cells] if filled(cells) else []
            above += taken
        if rows and 2 * sum(len(cells) == len(rows[0]) > 1 for cells in rows) > len(rows):
            return _Layout(delimiter, rows[0], starts[0])
    if not starts:
        return None
    return _Layout(delimiters[0], _record(lines, starts[0], delimiters[0], 0, False)[0], starts[0])


def _record(
    lines: Lines, above: int, delimiter: str, width: int, spaced: bool
) -> tuple[list[str], int]:
    """Return the cells of the row that begins `above` lines ahead, and how many lines it takes.

    Many programs write no quoting, above all in TSV. So quotation marks are text where they make no
    sense as quoting. In CSV the row must then have its `width`, if that is known.
    """
    line = lines.peek(above)
    plain = line.rstrip("\r\n").split(delimiter)
    if '"' not in line:
        return plain, 1
    reader = csv.reader(
        lines.ahead(above), delimiter=delimiter, strict=True, skipinitialspace=spaced
    )
    try:
        cells = next(reader)
    except csv.Error:
        opens_a_cell = any(cell.startswith('"') and cell.count('"') % 2 for cell in plain)
        if width and delimiter != "\t" and (opens_a_cell or len(plain) != width):
            raise InputError(
                f"{lines.name}:{lines.number}: A quotation mark is not closed where its cell ends. "
                'Inside a quoted cell, write one as "".'
            ) from None
        return plain, 1
    if delimiter == "\t" and len(plain) == width > 1:
        swallowed = (lines.peek(above + later) for later in range(1, reader.line_num))
        if reader.line_num > 1 and all(one.count("\t") == width - 1 for one in swallowed):
            return plain, 1
    return cells, reader.line_num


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
    if row.table.delimiter == delimiter:
        body = row.source.rstrip("\r\n")
        end = row.source[len(body) :] or "\n"
    else:
        texts = row.cells if row.table.delimiter else map(_converted, row.cells)
        body, end = delimiter.join([_quoted(text, delimiter) for text in texts]), "\n"
        if row.number == 1 and _DECLARATION.fullmatch(row.source):
            return ""
    if row.role == "other":
        return body + end
    return f"{body}{delimiter}{_quoted(_inert(added), delimiter)}{end}"


def _converted(value: object) -> str:
    """What was text in a workbook or in JSON must not become a formula either."""
    text = as_text(value)
    return text if _NUMBER_OR_DASH.fullmatch(text) else _inert(text)


def _inert(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula."""
    return f"'{text}" if _LIKE_FORMULA.match(text) else text


def _quoted(text: str, delimiter: str) -> str:
    # TSV is often read without quoting, so it gets quotes only where it must.
    has_quote = text.startswith('"') if delimiter == "\t" else '"' in text
    if has_quote or delimiter in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text
