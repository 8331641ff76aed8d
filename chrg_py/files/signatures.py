"""Recognises a file's format by its signature, the fixed bytes with which the format begins.

Input in gzip, bzip2 or xz is decompressed whatever its name. Formats that are not text, such as
PDF, are refused with advice on converting them. Output is compressed according to its suffix.
"""

import io
import re
from collections.abc import Iterator
from importlib import import_module
from itertools import chain
from types import ModuleType
from typing import Any

from chrg_py.errors import InputError

BLOCK_SIZE = 1 << 16  # the most bytes that are read at a time
ZIP_SIGNATURE = b"PK\x03\x04"

_MODULE_BY_SUFFIX = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_SUFFIX_BY_SIGNATURE = {
    b"\x1f\x8b\x08": ".gz",
    b"\xfd7zXZ\x00": ".xz",
    # bzip2's "BZh9" could begin a text. So the signature includes what follows it, which is the
    # start of a block or, in an empty file, the end of the stream.
    **{
        b"BZh%d%s" % (level, first_block): ".bz2"
        for level in range(1, 10)
        for first_block in (b"1AY&SY", b"\x17rE8P\x90")
    },
}
_ARCHIVE_ADVICE = "archive. Unpack it, and name the folder"
# A regular expression for the start of a file, and the rest of the message "This file is ...".
# The first match counts: office documents are zip archives, so they come before zip.
_NOT_TEXT = {
    rb"PK\x03\x04.*word/(?:document|_rels)": "a Word file. Save it as text",
    rb"PK\x03\x04.*xl/(?:work|_rels)": "an Excel workbook. Use --column, or save it as CSV",
    rb"PK\x03\x04.*(?:opendocument|\[Content_Types\])": "an office document. Save it as text, CSV "
    "or .xlsx",
    rb"PK\x03\x04|PK\x05\x06": f"a zip {_ARCHIVE_ADVICE}",
    rb"Rar!\x1a\x07": f"a RAR {_ARCHIVE_ADVICE}",
    rb"7z\xbc\xaf\x27\x1c": f"a 7z {_ARCHIVE_ADVICE}",
    rb".{257}ustar(?:\0|  \0)": f"a tar {_ARCHIVE_ADVICE}",
    rb"\xd0\xcf\x11\xe0": "an old Excel or Word file (.xls, .doc), or one with a password. Save it "
    "as text, CSV or .xlsx",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it, or pipe it through zstdcat",
    rb"%PDF-\d\.": "a PDF file. Save its text",
    rb"\{\\rtf1": "rich text (RTF). Save it as plain text",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a.{0,20}\0|RIFF....WEBP": "a picture, and not text",
    rb"SQLite format 3\0|PAR1\x15": "a database or a Parquet file. Save its table as CSV",
    rb"\x40\x15\0\0[DE]CS\x01|biptbdsw": "an input method's dictionary (.scel, "
    ".bdict). Export it as text, as imewlconverter (深蓝词库转换) does",
    rb"\x89CHRG": "a model or a count file, and not text",
}


class NotText(InputError):
    """A file is in a format that cannot be read as text."""

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...]]:
        return InputError, self.args  # this class is internal, so no pickle may name it


def compressor_for(name: str) -> ModuleType | None:
    """Return the compression module for a file name (gzip for words.txt.gz), or None."""
    module = _MODULE_BY_SUFFIX.get(name[name.rfind(".") :].lower())
    return import_module(module) if module else None


def format_suffix(name: str) -> str:
    """Return a name's suffix in lower case, ignoring compression: .csv for reviews.CSV.gz."""
    suffixes = re.findall(r"\.[^./]*", name.rpartition("/")[2].lower())
    return next((suffix for suffix in reversed(suffixes) if suffix not in _MODULE_BY_SUFFIX), "")


def decompressed(blocks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Yield the blocks, decompressed if they are compressed. `name` is the file's name in errors.

    If the data is a zip archive, the first block holds its whole signature, for callers to test.
    """
    head = b""
    for block in blocks:
        head += block
        if not any(
            signature.startswith(head) for signature in (ZIP_SIGNATURE, *_SUFFIX_BY_SIGNATURE)
        ):
            break
    blocks = chain([head] if head else [], blocks)
    suffix = next(
        (suffix for start, suffix in _SUFFIX_BY_SIGNATURE.items() if head.startswith(start)), ""
    )
    if not (module := compressor_for(suffix)):
        yield from blocks
        return
    try:
        with module.open(_BlockReader(blocks)) as stream:
            # Read full blocks, because each block has a fixed cost later. The recursion handles
            # a file that was compressed twice.
            yield from decompressed(iter(lambda: stream.read(BLOCK_SIZE), b""), name)
    except Exception as error:  # each module has errors of its own
        # An error with an errno is a failure to read the file, not damage in it.
        if isinstance(error, InputError) or getattr(error, "errno", None):
            raise
        raise InputError(
            f"{name}: This {suffix} file is damaged or cut short ({error}). Copy it again."
        ) from None


def require_text(blocks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Yield the blocks, but raise `NotText` if the first has the signature of another format."""
    head = next(blocks, b"")
    for signature, description in _NOT_TEXT.items():
        if re.match(signature, head, re.DOTALL):
            raise NotText(f"{name}: This file is {description}.")
    yield head
    yield from blocks


class _BlockReader(io.RawIOBase):
    """A readable file object over an iterator of blocks, as the compression modules need."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._rest = blocks, b""

    def readinto(self, buffer: Any) -> int:
        block = self._rest or next(self._blocks, b"")
        size = min(len(block), len(buffer))
        buffer[:size], self._rest = block[:size], block[size:]
        return size
