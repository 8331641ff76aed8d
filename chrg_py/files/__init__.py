"""Reading files as people save them, and writing files whole or not at all."""

from chrg_py.files.output import atomic_output, check_output, write_output
from chrg_py.files.reading import (
    LONGEST_LINE,
    FilePath,
    display_name,
    files_under,
    read_bytes,
    read_line_groups,
    read_lines,
    read_pieces,
    read_text,
)

__all__ = [
    "LONGEST_LINE",
    "FilePath",
    "atomic_output",
    "check_output",
    "display_name",
    "files_under",
    "read_bytes",
    "read_line_groups",
    "read_lines",
    "read_pieces",
    "read_text",
    "write_output",
]
