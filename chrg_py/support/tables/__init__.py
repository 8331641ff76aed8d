"""Tables in CSV, TSV, Excel and JSON lines: read row by row, and written with a column added."""

from chrg_py.support.tables.loading import read_rows
from chrg_py.support.tables.rows import Column, Row
from chrg_py.support.tables.saving import write_table

__all__ = ["Column", "Row", "read_rows", "write_table"]
