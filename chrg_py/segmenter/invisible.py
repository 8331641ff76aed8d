"""Invisible characters are whitespace between words, and do not part a word that they lie inside.

So a text is analysed without them, and the results are moved back onto the text as it was written.
"""

from bisect import bisect_right

from chrg_py.kernel.spans import Spans
from chrg_py.text.kinds import INVISIBLE_PATTERN, without_invisibles


class Visible:
    """A text without its invisible characters.

    Attributes:
        written: The text with them.
    """

    def __init__(self, written: str) -> None:
        self.written, self.text = written, without_invisibles(written)
        found = INVISIBLE_PATTERN.finditer(written)
        self._gaps = [one.start() - number for number, one in enumerate(found)]

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Return where a span of the visible text lies in the written one."""
        return start + bisect_right(self._gaps, start), end + bisect_right(self._gaps, end - 1)

    def slice(self, start: int, end: int) -> str:
        """Return a span of the visible text as it was written."""
        return self.written[slice(*self.span(start, end))]

    def spans(self, spans: Spans) -> Spans:
        """Do as `span`, for many."""
        return Spans(self.span(start, end) for start, end in spans) if self._gaps else spans
