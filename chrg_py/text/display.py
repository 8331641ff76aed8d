"""Showing a user's text in a terminal or a picture: which characters are safe, and how wide."""

import re

_UNPRINTABLE = re.compile(
    "["
    "\x00-\x1f\x7f-\x9f"  # control characters
    "\u2028\u2029"  # the line and paragraph separators
    "\u202a-\u202e\u2066-\u2069"  # controls that change the direction of the text after them
    "\ud800-\udfff"  # lone surrogates, which UTF-8 cannot encode
    "\ufffe\uffff"  # noncharacters, which XML forbids
    "]"
)


def replace_unprintable(text: str) -> str:
    """Replace each character that would disturb a terminal or a web page.

    Whitespace such as a tab becomes a space, and any other becomes U+FFFD. The length stays the
    same, so positions in `text` hold for the result too.
    """
    return _UNPRINTABLE.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def text_width(text: str) -> int:
    """Return the number of columns that text takes in a terminal: 3 for "中a"."""
    from rich.cells import cell_len  # imported here, so that only drawing waits for it

    return cell_len(text)
