"""Reads files and pipes as bytes, text or lines, and lists the files in a folder.

The path "-" stands for standard input. Except in `read_bytes`, compressed files are decompressed.
An `encoding` of None means that it is detected. Every failure is an `InputError` that names the
file.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from io import BufferedIOBase
from typing import cast

from chrg_py.errors import InputError
from chrg_py.files.signatures import BLOCK_SIZE, decompressed, require_text

FilePath = str | os.PathLike[str]

# In characters. The limit keeps a file without line ends from filling the memory.
MAX_LINE_LENGTH = 20_000_000


def display_name(path: FilePath) -> str:
    """Return the name to show for a file in messages."""
    if not isinstance(path, str | os.PathLike):
        return repr(path)
    return "<stdin>" if path == "-" else os.fspath(path)


def read_bytes(path: FilePath) -> bytes:
    """Return all the bytes of a file."""
    try:
        with _open(path) as stream:
            return stream.read()
    except OSError as error:
        raise _read_error(path, error) from None


def read_blocks(path: FilePath) -> Iterator[bytes]:
    """Yield the bytes in blocks of bounded size as they arrive, decompressed if need be."""
    try:
        with _open(path) as stream:
            yield from decompressed(iter(lambda: stream.read1(BLOCK_SIZE), b""), display_name(path))
    except OSError as error:
        raise _read_error(path, error) from None


def read_pieces(path: FilePath, encoding: str | None = None) -> Iterator[str]:
    """Yield the text in pieces of bounded size as it arrives, with every line end as "\\n"."""
    from chrg_py.files.decoding import decode_stream  # its codecs are slow to load

    name = display_name(path)
    return decode_stream(require_text(read_blocks(path), name), name, encoding)


def read_lines(path: FilePath, encoding: str | None = None) -> Iterator[str]:
    """Yield each line without its end, which is CR, LF or CRLF, as soon as it is complete."""
    for lines in read_line_groups(path, encoding):
        yield from lines


def read_line_groups(path: FilePath, encoding: str | None = None) -> Iterator[list[str]]:
    """Yield lists of the lines that arrive together: many from a file, one from a terminal."""
    unfinished: list[str] = []  # the pieces of the line whose end has not arrived yet
    length, number = 0, 1  # that line's length so far, and its line number
    for piece in read_pieces(path, encoding):
        lines = piece.split("\n")
        length += len(lines[0])
        if length > MAX_LINE_LENGTH:
            raise line_too_long_error(display_name(path), number)
        unfinished.append(lines[0])
        if len(lines) > 1:
            lines[0] = "".join(unfinished)
            unfinished = [lines.pop()]
            length, number = len(unfinished[0]), number + len(lines)
            yield lines
    if length:
        yield ["".join(unfinished)]


def read_text(path: FilePath, encoding: str | None = None) -> str:
    """Return the whole text, with every line end as "\\n"."""
    return "".join(read_pieces(path, encoding))


def files_under(folder: str) -> list[str]:
    """List the files in a folder and its subfolders, sorted by path, without hidden files."""
    files, seen = [], set()

    def refuse(error: OSError) -> None:
        raise _read_error(error.filename, error)

    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if os.path.realpath(parent) in seen:  # reached again through a symbolic link
            folders.clear()
            continue
        seen.add(os.path.realpath(parent))
        folders[:] = sorted(filter(_is_visible, folders))
        files += [os.path.join(parent, name) for name in filter(_is_visible, names)]
    return sorted(files, key=lambda file: file.split(os.sep))


def line_too_long_error(name: str, number: int) -> InputError:
    """Return the error for a line that is longer than `MAX_LINE_LENGTH`."""
    return InputError(
        f"{name}:{number}: This line is longer than the limit of {MAX_LINE_LENGTH:,} characters. "
        "Break it into several lines."
    )


def _is_visible(name: str) -> bool:
    # Besides dot files, these are what Office, Windows and macOS leave in a folder.
    return not name.startswith((".", "~$")) and name not in ("Thumbs.db", "desktop.ini", "__MACOSX")


def _open(path: FilePath) -> AbstractContextManager[BufferedIOBase]:
    if path == "-":
        if not hasattr(sys.stdin, "buffer"):
            raise InputError("There is no standard input to read. Name a file.")
        return nullcontext(cast(BufferedIOBase, sys.stdin.buffer))
    try:
        return open(os.fspath(path), "rb")
    except (TypeError, ValueError):
        raise InputError(f"{path!r:.80} is not the name of a file.") from None


def _read_error(path: FilePath, error: OSError) -> InputError:
    match error:
        case FileNotFoundError():
            cause = "There is no such file. Check its name and the current folder."
        case IsADirectoryError():
            cause = "This is a folder. Name the files in it."
        case _:
            cause = f"Cannot read it: {error.strerror or error}."
    return InputError(f"{display_name(path)}: {cause}")
