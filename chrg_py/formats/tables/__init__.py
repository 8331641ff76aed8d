"""Tables in CSV, TSV, Excel and JSON lines: read row by row, and written with a column added."""

from chrg_py.formats.tables.delimited import csv_line
from chrg_py.formats.tables.opening import read_rows, sheets_of
from chrg_py.formats.tables.rows import Column, Row
from chrg_py.formats.tables.saving import write_table

__all__ = ["Column", "Row", "csv_line", "read_rows", "sheets_of", "write_table"]
