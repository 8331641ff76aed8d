"""One entry of a word list, and the warnings about the lines that were read with doubt."""

import re
import warnings
from typing import NamedTuple

from chrg_py.text.kinds import without_invisibles

_COMMENT = re.compile(r"(?:#+|//)\s|#+(?:!|$)")
_TRAILING_COMMENT = re.compile(r"\s(?:#|//)\s.*")
# The joiners belong inside an emoji, so they go only from the ends, with NULs and DOS's Ctrl-Z.
_PADDING = re.compile(
    r"^[\s\u200c\u200d\0\x1a]+|(?<![\s\u200c\u200d\0\x1a])[\s\u200c\u200d\0\x1a]+$"
)


class Entry(NamedTuple):
    """A word as it was written. `frequency` is None if absent; `line` is 0 outside a file."""

    word: str
    frequency: float | None = None
    tag: str | None = None
    line: int = 0


class Notes:
    """Says how doubtful lines were read: one warning for each kind, with its first line."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._first: dict[str, str] = {}
        self._more: dict[str, int] = {}

    def add(self, line: int, message: str, *texts: object) -> None:
        """Note a line. Each `{}` in the message stands for one of `texts`."""
        if message in self._first:
            self._more[message] += 1
        else:
            shown = (f"{text[:40]!r}" if isinstance(text, str) else text for text in texts)
            self._first[message] = f"{self.place(line)}: {message.format(*shown)}"
            self._more[message] = 0

    def place(self, line: int) -> str:
        """Return how a message begins."""
        return f"{self.name}:{line}" if line else self.name

    def warn(self) -> None:
        """Give the warnings."""
        for message, first in self._first.items():
            more = self._more[message]
            warnings.warn(first + (f" ({more:,} more like it.)" if more else ""), stacklevel=3)


def trim(text: str) -> str:
    """Remove invisible characters, and spaces from both ends. Make no-break spaces plain."""
    text = text.strip()
    if text.isprintable() or text.replace("\t", "").isprintable():
        return text
    return _PADDING.sub("", without_invisibles(text)).replace("\xa0", " ")


def is_comment(line: str) -> bool:
    """Say whether a trimmed line is a comment. `#话题#` is a word."""
    return line.startswith(("#", "/")) and _COMMENT.match(line) is not None


def without_comment(line: str) -> str:
    """Remove a comment from the end of a line."""
    return _TRAILING_COMMENT.sub("", line).rstrip() if "#" in line or "//" in line else line
