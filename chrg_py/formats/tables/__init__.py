"""Tables in CSV, TSV, Excel and JSON lines: read row by row, and written with a column added.

`csv_reader` and `json_reader` hold the syntax of the text formats, and `workbooks` reads Excel's.
Word lists, stop lists and corpora are parsed with these too. For `--column`, `opening` reads a
table of any format as `rows`, and `saving` writes it again.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from chrg_py.formats.tables.delimited import csv_line
    from chrg_py.formats.tables.opening import read_rows
    from chrg_py.formats.tables.rows import Column, Row
    from chrg_py.formats.tables.saving import write_table

__all__ = ["Column", "Row", "csv_line", "read_rows", "write_table"]

# Each name is imported on first use, so that a word list does not wait for the code of workbooks.
_MODULES = {
    "Column": "rows",
    "Row": "rows",
    "csv_line": "delimited",
    "read_rows": "opening",
    "write_table": "saving",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
