"""Opens a table of any kind, whose format it detects from its content and its name."""

import codecs
import os
from collections.abc import Iterator
from io import BytesIO
from itertools import chain
from zipfile import BadZipFile, ZipFile

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name
from chrg_py.files.decoding import decode_stream
from chrg_py.files.reading import read_blocks
from chrg_py.files.signatures import ZIP_SIGNATURE, compressor_for, format_suffix, require_text
from chrg_py.formats.tables.delimited import read_delimited
from chrg_py.formats.tables.jsonlines import JSON_SUFFIXES, looks_like_json, read_json_lines
from chrg_py.formats.tables.lines import LineBuffer
from chrg_py.formats.tables.rows import Row
from chrg_py.formats.tables.workbooks import Sheet, read_sheets, read_workbook


def read_rows(path: FilePath, column: str, encoding: str | None = None) -> Iterator[list[Row]]:
    """Yield the rows in groups, each with its text in `column`: a heading, or a number from 1."""
    name, blocks = display_name(path), read_blocks(path)
    head = next(blocks, b"")
    if workbook := _workbook(path, head, blocks):
        yield from read_workbook(workbook, name, column)
        return
    pieces = decode_stream(
        require_text(chain([head], blocks), name), name, encoding, keep_line_ends=True
    )
    lines, suffix = LineBuffer(pieces, name), format_suffix(name)
    first = next(filter(str.strip, lines.ahead(0)), None)
    if first is None:
        return
    if suffix in JSON_SUFFIXES or looks_like_json(first):
        yield from read_json_lines(lines, column)
    else:
        yield from read_delimited(lines, column, suffix, not _is_plain_utf8(head))


def open_sheets(path: FilePath) -> Iterator[Sheet] | None:
    """Return the visible sheets of a workbook, or None for a file of another kind.

    Read the rows of each sheet before asking for the next.
    """
    blocks = read_blocks(path)
    workbook = _workbook(path, next(blocks, b""), blocks)
    return read_sheets(workbook, display_name(path)) if workbook else None


def _workbook(path: FilePath, head: bytes, blocks: Iterator[bytes]) -> ZipFile | None:
    """Open a file as a workbook if it is one. `head` is its first block, and `blocks` the rest."""
    if not head.startswith(ZIP_SIGNATURE):
        return None
    is_seekable = path != "-" and os.path.isfile(path) and not compressor_for(os.fspath(path))
    try:
        archive = ZipFile(path if is_seekable else BytesIO(b"".join([head, *blocks])))
    except BadZipFile:
        raise InputError(
            f"{display_name(path)}: This workbook or zip archive is damaged or cut short. "
            "Copy it again."
        ) from None
    return archive if "xl/workbook.xml" in archive.namelist() else None


def _is_plain_utf8(head: bytes) -> bool:
    """Say whether a file begins as UTF-8 with no byte-order mark. NULs are a sign of UTF-16."""
    try:
        text = codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return False
    return not text.startswith("\ufeff") and "\0" not in text
