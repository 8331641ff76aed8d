"""File input and output that does not depend on what the file is about.

Text is read in whatever encoding and compression it was saved with, and output is written
atomically: a file appears complete or not at all. Word lists, corpora and tables are parsed in
`chrg_py.formats`, on top of this package.

Reading is a chain of generators, so memory stays bounded and a pipe is read as it arrives:

    open the file (reading) -> decompress, refuse binary formats (signatures)
    -> decode (decoding, with encodings and encoding_detection) -> split into lines (reading)
"""

from chrg_py.files.output import atomic_output, check_output, write_output
from chrg_py.files.reading import (
    MAX_LINE_LENGTH,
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
    "MAX_LINE_LENGTH",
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
