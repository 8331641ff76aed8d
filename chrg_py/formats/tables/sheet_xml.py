"""Adds cells to the XML of a sheet, and leaves every other byte as it is.

A library that loads a workbook and saves it again holds it all in memory, and drops what it does
not know: pictures, charts, and the stored results of formulas. So the XML is edited with
regular expressions. A row with one cell, B2, which holds a formula and its stored result, is

    <row r="2"><c r="B2" s="1"><f>1+1</f><v>2</v></c></row>

`r` is the reference and `s` the style. Both may be absent, and a tag may have a prefix, as `x:row`.
"""

import re
from collections.abc import Iterator
from typing import IO

from chrg_py.errors import InputError

_BLOCK = 1 << 18  # bytes read at a time
# The groups of these two are the prefix, the attributes and the content.
_ROW = re.compile(rb"<((?:\w+:)?)row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.DOTALL)
_CELL = re.compile(rb"<((?:\w+:)?)c\b([^>]*?)(?:/>|>(.*?)</\1c>)", re.DOTALL)
_REFERENCE = re.compile(rb"""\br=["']([A-Z]*)([0-9]+)""")
_STYLE = re.compile(rb"""\ss=["'][0-9]+["']""")
_SPANS = re.compile(rb"""\sspans=["'][^"']*["']""")
_DIMENSION = re.compile(rb"""(dimension ref=["'])([A-Z]+[0-9]+)(?::([A-Z]+)([0-9]+))?""")
_HAS_CONTENT = re.compile(rb"<(?:\w+:)?(?:f\b|is\b|v\b[^>/]*>[^<])")
_NO_RESULT = re.compile(rb"(?:</f>|<f\b[^>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*\Z")
# What XML cannot hold is written as _x000D_, and so is the first character of text like that.
_NEEDS_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff])_")
_LONGEST_CELL = 32_767  # Excel's limit, in UTF-16 code units


def escaped(text: str, location: str) -> str:
    """Return text as a workbook stores it. `location` begins the error for a text too long."""
    stored = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(stored.encode("utf-16-le")) > 2 * _LONGEST_CELL:
        raise InputError(
            f"{location}: A cell of this row would be longer than the {_LONGEST_CELL:,} "
            "characters that Excel holds. Write the table to a .csv or .jsonl file."
        )
    return stored


def unescaped(stored: str) -> str:
    """Undo `escaped`."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), stored) if "_x" in stored else stored


def survey(xml: IO[bytes]) -> tuple[int, bool]:
    """Return the last column that holds something, and whether all formulas have their results."""
    width, has_results = 0, True
    for _, _, row in _rows(xml):
        for column, cell in _cells(row[3] or b"") if row else ():
            if content := cell[3]:
                if column > width and _HAS_CONTENT.search(content):
                    width = column
                # The result of a formula may also be the empty text.
                if b"<f" in content and b'"str"' not in cell[2] and _NO_RESULT.search(content):
                    has_results = False
    return width, has_results


def with_column(
    xml: IO[bytes], column: int, texts: Iterator[tuple[int, str, bool]]
) -> Iterator[bytes]:
    """Yield the XML with text in an empty column.

    Args:
        column: Its number, from 1.
        texts: In order, the number of a row, its `escaped` text, and whether that is a heading.
    """
    wanted = next(texts, None)
    is_first = True
    for before, number, row in _rows(xml):
        yield _DIMENSION.sub(lambda found: _widened(found, column), before) if is_first else before
        is_first = False
        if row and wanted and wanted[0] == number:
            yield _with_cell(row, column, *wanted)
            wanted = next(texts, None)
        elif row:
            yield row[0]
    assert wanted is None


def _rows(xml: IO[bytes]) -> Iterator[tuple[bytes, int, re.Match[bytes] | None]]:
    """Yield each row with the bytes before it and its number, and at last the bytes after all."""
    rest, number = b"", 0
    while block := xml.read(max(_BLOCK, len(rest))):
        rest, done = rest + block, 0
        for row in _ROW.finditer(rest):
            reference = _REFERENCE.search(row[2])
            number = int(reference[2]) if reference else number + 1
            yield rest[done : row.start()], number, row
            done = row.end()
        rest = rest[done:]
    yield rest, 0, None


def _cells(row: bytes) -> Iterator[tuple[int, re.Match[bytes]]]:
    """Yield each cell of a row's content with the number of its column, from 1."""
    column = 0
    for cell in _CELL.finditer(row):
        reference = _REFERENCE.search(cell[2])
        column = _column_number(reference[1]) if reference else column + 1
        yield column, cell


def _with_cell(
    row: re.Match[bytes], column: int, number: int, text: str, is_heading: bool
) -> bytes:
    """Return the XML of a row with a new cell. A heading takes the style of the cell before it."""
    prefix, cells = row[1].decode(), row[3] or b""
    start = end = 0
    style = None
    for cell_column, cell in _cells(cells):
        if cell_column < column:
            start = end = cell.end()
            style = _STYLE.search(cell[2]) if is_heading else None
        elif cell_column == column:  # an empty cell that has only a style is replaced
            end = cell.end()
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    added = (
        f'<{prefix}c r="{_letters(column)}{number}"{style[0].decode() if style else ""} '
        f't="inlineStr"><{prefix}is><{prefix}t xml:space="preserve">{text}</{prefix}t>'
        f"</{prefix}is></{prefix}c>"
    )
    content = cells[:start] + added.encode() + cells[end:]
    # `spans` is an optional hint of the columns in use, which would be out of date.
    return b"<%srow%s>%s</%srow>" % (row[1], _SPANS.sub(b"", row[2]), content, row[1])


def _widened(dimension: re.Match[bytes], column: int) -> bytes:
    """Extend the range that a sheet declares, such as A1:C9, to a column."""
    last = _letters(max(column, _column_number(dimension[3] or b""))).encode()
    row = dimension[4] or re.sub(rb"\D", b"", dimension[2])
    return b"%s%s:%s%s" % (dimension[1], dimension[2], last, row)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _letters(column: int) -> str:
    """Return the name of a column: A for 1, and AA for 27."""
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""
