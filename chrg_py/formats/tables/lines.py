"""The lines of a text with their ends as written, which a reader can look ahead into."""

from collections.abc import Iterator
from io import StringIO
from itertools import count, takewhile

from chrg_py.files.reading import LONGEST_LINE, line_too_long

_LARGEST_GROUP = 1 << 16  # characters


class Lines:
    """Reads no further than it is asked to, so that a pipe is answered as its rows arrive.

    Attributes:
        number: The number of the next line to be taken.
    """

    def __init__(self, pieces: Iterator[str], name: str) -> None:
        self.name, self.number = name, 1
        self._pieces = pieces
        self._lines: list[str] = []
        self._next = self._taken = 0
        self._unfinished = ""

    def peek(self, ahead: int) -> str:
        """Return a line without taking it, or "" beyond the last."""
        while self._next + ahead >= len(self._lines):
            if not self._read():
                return ""
        return self._lines[self._next + ahead]

    def ahead(self, first: int) -> Iterator[str]:
        """Yield the lines from `first` on, without taking them."""
        return takewhile(bool, map(self.peek, count(first)))

    def take(self, lines: int) -> str:
        """Return the text of lines that have been peeked at, and move past them."""
        text = "".join(self._lines[self._next : self._next + lines])
        self._next += lines
        self.number += lines
        self._taken += len(text)
        return text

    def in_group(self) -> bool:
        """Say whether the next line has arrived, and the group of those just taken has room."""
        if self._next < len(self._lines) and self._taken < _LARGEST_GROUP:
            return True
        self._taken = 0
        return False

    def _read(self) -> bool:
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
            if length > LONGEST_LINE:
                raise line_too_long(self.name, self.number + len(self._lines))
        self._lines += StringIO("".join(parts), newline="").readlines()
        self._unfinished = ""
        return length > 0
