"""Writes a table: one that was read, with a new column, or one that is new."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from shutil import copyfileobj
from typing import Any, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from chrg_py.errors import InputError
from chrg_py.files import atomic_output, write_output
from chrg_py.files.jsonl import json_line
from chrg_py.files.signatures import compressor_for, format_suffix
from chrg_py.formats.tables.cells import as_text
from chrg_py.formats.tables.delimited import DELIMITERS, csv_line, write_delimited
from chrg_py.formats.tables.jsonlines import JSON_SUFFIXES, write_json_lines
from chrg_py.formats.tables.rows import NewColumn, OutputRows, Row, Table, as_one_table
from chrg_py.formats.tables.sheet_xml import escaped, with_column
from chrg_py.formats.tables.workbooks import SheetTable

_WORKBOOKS = (".xlsx", ".xlsm")
_NOT_WRITTEN = (".xls", ".xlsb", ".ods", ".parquet", ".zip", ".doc", ".docx", ".pdf")
_MOST_ROWS = 1_048_576  # Excel's limit for a sheet
_SMALLEST_ROUNDED = 10**15  # Excel keeps 15 digits of a number
# A file in a zip archive needs the 64-bit form from 2 GB. This leaves a sheet room to grow to eight
# times its size.
_LARGEST_WITHOUT_ZIP64 = 1 << 28  # bytes


def write_table(
    output: str | None, groups: OutputRows, column: NewColumn, as_json: bool, is_one_file: bool
) -> None:
    """Write the rows to `output`, or to standard output, where a workbook becomes CSV.

    Args:
        as_json: Whether `--format jsonl` was given.
        is_one_file: Whether all rows come from one file. Only then is a workbook copied.
    """
    name = output if output and output != "-" else ""
    suffix = _writable_suffix(name)
    if as_json and suffix in (*_WORKBOOKS, *DELIMITERS):
        raise InputError(f"{name}: This name asks for another format. Drop --format jsonl.")
    # The first row shows the format of the input.
    later_groups = filter(None, groups)
    first_group = next(later_groups, [])
    table = first_group[0][0].table if first_group else None
    groups = chain([first_group], later_groups)
    if suffix in _WORKBOOKS:
        book = table.workbook if isinstance(table, SheetTable) and is_one_file else None
        _write_workbook(name, groups, column, book)
    elif table and not as_json and (delimiter := _delimiter(table, suffix)):
        # Excel reads UTF-8 as such only after a byte-order mark, which would upset a pipe.
        bom = table.is_for_excel and bool(name)
        write_output(output, write_delimited(groups, column, delimiter, bom))
    else:
        write_output(output, write_json_lines(groups, column))


def names_new_table(output: str) -> bool:
    """Say whether a name asks for a format of `write_new_table`. Refuse one that none can have."""
    suffix = _writable_suffix(output)
    if suffix in _WORKBOOKS:
        _check_macros(output, None)
    return suffix in (*_WORKBOOKS, *DELIMITERS, *JSON_SUFFIXES)


def write_new_table(output: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Write rows of texts and numbers to a file for which `names_new_table` is true."""
    suffix = format_suffix(output)
    if suffix in JSON_SUFFIXES:
        write_output(output, (json_line(dict(zip(header, row, strict=True))) for row in rows))
    elif suffix in DELIMITERS:
        lines = (csv_line(row, DELIMITERS[suffix]) for row in chain([header], rows))
        # Excel reads UTF-8 as such only after a byte-order mark.
        write_output(output, chain(["\ufeff"], lines))
    else:
        _check_row_count(len(rows) + 1, output)
        numbered = enumerate(chain([header], rows), 1)
        with atomic_output(output, binary=True) as file:
            _new_workbook(((f"{output}:{number}", row) for number, row in numbered), file)


def _writable_suffix(name: str) -> str:
    """Return the suffix of an output's name, unless it is of a format that cannot be written."""
    suffix = format_suffix(name)
    if suffix in _NOT_WRITTEN or (suffix in _WORKBOOKS and compressor_for(name)):
        raise InputError(f"{name}: Tables are written as .csv, .tsv, .xlsx or .jsonl.")
    return suffix


def _delimiter(table: Table, suffix: str) -> str:
    """Return the delimiter of the output, or "" if that is JSON lines."""
    if suffix in JSON_SUFFIXES:
        return ""
    own = "," if isinstance(table, SheetTable) else table.delimiter
    asked = DELIMITERS.get(suffix, own)
    # A .csv file may well have semicolons, and some programs give it tabs.
    suits = own and (suffix == format_suffix(table.name) or (asked == "," and own != "\t"))
    return own if suits else asked


def _write_workbook(name: str, groups: OutputRows, column: NewColumn, book: ZipFile | None) -> None:
    _check_macros(name, book)
    with atomic_output(name, binary=True) as file:
        if book:
            _copy_workbook(book, chain.from_iterable(groups), column, file)
        else:
            rows = chain.from_iterable(as_one_table(groups))
            _new_workbook(
                ((row.location, (*row.cells, column.cell(row, items))) for row, items in rows), file
            )


def _check_macros(name: str, book: ZipFile | None) -> None:
    """Refuse a name under which Excel would not open a copy of `book`, or else a new workbook."""
    # Excel opens a workbook with macros only as .xlsm, and one without only as .xlsx.
    has_macros = book is not None and b"macroEnabled.main" in book.read("[Content_Types].xml")
    wants_macros = format_suffix(name) == ".xlsm"
    if book and has_macros != wants_macros:
        suffix = ".xlsm" if has_macros else ".xlsx"
        raise InputError(f"{name}: Name the copy of this workbook {suffix}.")
    if wants_macros and not book:
        raise InputError(f"{name}: A new workbook has no macros. Name it .xlsx.")


def _copy_workbook(
    book: ZipFile, rows: Iterator[tuple[Row, list[str]]], column: NewColumn, file: BinaryIO
) -> None:
    """Copy the archive, with the new column in each sheet that the rows come from."""
    with ZipFile(file, "w", ZIP_DEFLATED) as copy:
        for table, own_rows in groupby(rows, lambda pair: pair[0].table):
            assert isinstance(table, SheetTable)
            texts = (
                (row.number, escaped(text, row.location), row.role == "header")
                for row, items in own_rows
                if (text := column.cell(row, items))
            )
            with book.open(table.part) as xml, _open_copy(book, table.part, copy) as target:
                target.writelines(with_column(xml, len(table.header) + 1, texts))
        for part in book.namelist():
            if part not in copy.NameToInfo:
                with book.open(part) as source, _open_copy(book, part, copy) as target:
                    copyfileobj(source, target)


def _open_copy(book: ZipFile, part: str, copy: ZipFile) -> Any:
    original = book.getinfo(part)
    entry = ZipInfo(part, original.date_time)
    entry.compress_type = ZIP_DEFLATED
    # Not every reader knows the 64-bit form, so only a sheet that may need it gets it.
    return copy.open(entry, "w", force_zip64=original.file_size > _LARGEST_WITHOUT_ZIP64)


def _new_workbook(rows: Iterable[tuple[str, Sequence[Any]]], file: BinaryIO) -> None:
    """Write a workbook of one sheet. A row is its location, for error messages, and its values."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Sheet1")

    def cell(value: Any, location: str) -> Any:
        is_long_number = isinstance(value, int) and abs(value) >= _SMALLEST_ROUNDED
        if not (is_long_number or isinstance(value, str | list | dict)):
            return value
        made = WriteOnlyCell(sheet, escaped(as_text(value), location))
        made.data_type = "s"  # a string, even if it begins with =
        return made if value else None

    try:
        for number, (location, values) in enumerate(rows, 1):
            _check_row_count(number, location)
            sheet.append([cell(value, location) for value in values])
    finally:
        sheet.close()
    book.save(file)


def _check_row_count(count: int, location: str) -> None:
    if count > _MOST_ROWS:
        raise InputError(f"{location}: A sheet holds only {_MOST_ROWS:,} rows. Write a .csv file.")
