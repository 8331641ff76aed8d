"""One entry of a word list, the warnings about a list, and the cleaning of its lines."""

import re
import warnings
from typing import NamedTuple

from chrg_py.text.kinds import without_invisibles

_COMMENT = re.compile(r"(?:#+|//)\s|#+(?:!|$)")  # CC-CEDICT has lines that begin with #!
_TRAILING_COMMENT = re.compile(r"\s(?:#|//)\s.*")
# What is stripped from the ends of a word: spaces, NUL, DOS's Ctrl-Z, and the zero-width joiner and
# non-joiner. Inside a word these two stay, because an emoji may need them.
_PADDING = re.compile(
    r"^[\s\u200c\u200d\0\x1a]+|(?<![\s\u200c\u200d\0\x1a])[\s\u200c\u200d\0\x1a]+$"
)
_MOST_CHARACTERS_SHOWN = 40  # of a text that a warning quotes


class Entry(NamedTuple):
    """A word as it was written. `frequency` is None if absent; `line` is 0 outside a file."""

    word: str
    frequency: float | None = None
    tag: str | None = None
    line: int = 0


class Notes:
    """Collects the warnings about one word list, whose `name` begins each of them.

    A message is given once, for its first line, with the number of further lines that it fits.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self._first: dict[str, str] = {}
        self._more: dict[str, int] = {}

    def add(self, line: int, message: str, *values: object) -> None:
        """Note a line, or with 0 the whole list. The values fill the `{}` in the message."""
        if message in self._first:
            self._more[message] += 1
        else:
            shown = (repr(v[:_MOST_CHARACTERS_SHOWN]) if isinstance(v, str) else v for v in values)
            self._first[message] = f"{self.location(line)}: {message.format(*shown)}"
            self._more[message] = 0

    def location(self, line: int) -> str:
        """Return what a message about a line begins with, such as `words.txt:3`."""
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
