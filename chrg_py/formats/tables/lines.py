"""A buffer of lines with their ends as written, in which a reader can look ahead."""

from collections.abc import Iterator
from io import StringIO

from chrg_py.files.reading import MAX_LINE_LENGTH, line_too_long_error

# Rows are passed on in groups. A group ends after this many characters, which bounds its memory.
_LARGEST_GROUP = 1 << 16


class LineBuffer:
    """The lines of a text that arrives in pieces.

    It reads no further than it is asked to, so that a row from a pipe is processed on arrival.

    Attributes:
        number: The number of the next line to be taken.
    """

    def __init__(self, pieces: Iterator[str], name: str) -> None:
        self.name, self.number = name, 1
        self._pieces = pieces
        self._lines: list[str] = []
        self._next = 0  # the index in `_lines` of the next line to be taken
        self._group_size = 0  # the characters taken since the last group ended
        self._unfinished = ""  # the beginning of a line whose end has not arrived

    def peek(self, ahead: int) -> str:
        """Return a line without taking it, or "" beyond the last."""
        while self._next + ahead >= len(self._lines):
            if not self._read():
                return ""
        return self._lines[self._next + ahead]

    def ahead(self, first: int) -> Iterator[str]:
        """Yield the lines from `first` on, without taking them."""
        while line := self.peek(first):
            yield line
            first += 1

    def take(self, lines: int) -> str:
        """Return the text of lines that have been peeked at, and move past them."""
        text = "".join(self._lines[self._next : self._next + lines])
        self._next += lines
        self.number += lines
        self._group_size += len(text)
        return text

    def continues_group(self) -> bool:
        """Say whether the next line has arrived and the group has room. If not, begin a new one."""
        if self._next < len(self._lines) and self._group_size < _LARGEST_GROUP:
            return True
        self._group_size = 0
        return False

    def _read(self) -> bool:
        """Read up to a piece that has a line end. Return False if the text has run out."""
        del self._lines[: self._next]
        self._next = 0
        parts = [self._unfinished]
        length = len(self._unfinished)
        for piece in self._pieces:
            parts.append(piece)
            length += len(piece)
            if "\n" in piece or "\r" in piece:
                self._lines += StringIO("".join(parts), newline="").readlines()
                # After a CR, the LF may still come.
                self._unfinished = "" if self._lines[-1].endswith("\n") else self._lines.pop()
                return True
            if length > MAX_LINE_LENGTH:
                raise line_too_long_error(self.name, self.number + len(self._lines))
        self._lines += StringIO("".join(parts), newline="").readlines()
        self._unfinished = ""
        return length > 0
