"""Knows a file by its first bytes: unpacks the compressed ones, and refuses what is not text."""

import io
import re
from collections.abc import Iterator
from importlib import import_module
from itertools import chain
from types import ModuleType
from typing import Any

from chrg_py.errors import InputError

BLOCK = 1 << 16
ZIP = b"PK\x03\x04"

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_COMPRESSED = {
    b"\x1f\x8b\x08": ".gz",
    b"\xfd7zXZ\x00": ".xz",
    **{
        b"BZh%d%s" % (level, first_block): ".bz2"
        for level in range(1, 10)
        for first_block in (b"1AY&SY", b"\x17rE8P\x90")
    },
}
_UNPACK = "archive. Unpack it, and name the folder"
_NOT_TEXT = {
    rb"PK\x03\x04.*word/(?:document|_rels)": "a Word file. Save it as text",
    rb"PK\x03\x04.*xl/(?:work|_rels)": "an Excel workbook. Use --column, or save it as CSV",
    rb"PK\x03\x04.*(?:opendocument|\[Content_Types\])": "an office document. Save it as text, CSV "
    "or .xlsx",
    rb"PK\x03\x04|PK\x05\x06": f"a zip {_UNPACK}",
    rb"Rar!\x1a\x07": f"a RAR {_UNPACK}",
    rb"7z\xbc\xaf\x27\x1c": f"a 7z {_UNPACK}",
    rb".{257}ustar(?:\0|  \0)": f"a tar {_UNPACK}",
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
    """A file is of a kind that cannot be read as text."""


def compressor_for(name: str) -> ModuleType | None:
    """Return the module whose `open` suits a name such as words.txt.gz."""
    module = _COMPRESSORS.get(name[name.rfind(".") :].lower())
    return import_module(module) if module else None


def plain_suffix(name: str) -> str:
    """Return the suffix of a name in lower case, and for reviews.csv.gz that is .csv."""
    suffixes = re.findall(r"\.[^./]*", name.rpartition("/")[2].lower())
    return next((suffix for suffix in reversed(suffixes) if suffix not in _COMPRESSORS), "")


def unpacked(blocks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Yield the blocks, or what they unpack to. The first is long enough to show a signature."""
    head = b""
    for block in blocks:
        head += block
        if not any(signature.startswith(head) for signature in (ZIP, *_COMPRESSED)):
            break
    blocks = chain([head] if head else [], blocks)
    suffix = next((suffix for start, suffix in _COMPRESSED.items() if head.startswith(start)), "")
    if not (module := compressor_for(suffix)):
        yield from blocks
        return
    try:
        with module.open(_Stream(blocks)) as stream:
            # Full blocks, since the work on each has a fixed cost.
            yield from unpacked(iter(lambda: stream.read(BLOCK), b""), name)
    except Exception as error:  # each module has errors of its own
        if isinstance(error, InputError) or getattr(error, "errno", None):
            raise
        raise InputError(
            f"{name}: This {suffix} file is damaged or cut short ({error}). Copy it again."
        ) from None


def only_text(blocks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Yield the blocks, unless the first shows that they are no text."""
    head = next(blocks, b"")
    for signature, what in _NOT_TEXT.items():
        if re.match(signature, head, re.DOTALL):
            raise NotText(f"{name}: This file is {what}.")
    yield head
    yield from blocks


class _Stream(io.RawIOBase):
    """Blocks as a file."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._rest = blocks, b""

    def readinto(self, buffer: Any) -> int:
        block = self._rest or next(self._blocks, b"")
        size = min(len(block), len(buffer))
        buffer[:size], self._rest = block[:size], block[size:]
        return size
