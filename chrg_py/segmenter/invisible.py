"""Handles invisible characters, such as zero-width spaces and soft hyphens.

Between words they count as whitespace, but inside a word they must not split it. So a text is
analysed without them, and the offsets of the results are mapped back to the text as it was written.
"""

from bisect import bisect_right

from chrg_py.kernel.spans import Spans
from chrg_py.text.kinds import INVISIBLE_PATTERN, without_invisibles


class VisibleText:
    """A text without its invisible characters.

    Attributes:
        text: The text without them.
        written: The text as it was given.
    """

    def __init__(self, written: str) -> None:
        self.written, self.text = written, without_invisibles(written)
        found = INVISIBLE_PATTERN.finditer(written)
        # Where each invisible character was removed, as an offset in `text`
        self._gaps = [one.start() - number for number, one in enumerate(found)]

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Map a span of `text` to `written`. Invisible characters at its ends are left outside."""
        return start + bisect_right(self._gaps, start), end + bisect_right(self._gaps, end - 1)

    def slice(self, start: int, end: int) -> str:
        """Return `text[start:end]` as it was written."""
        return self.written[slice(*self.span(start, end))]

    def spans(self, spans: Spans) -> Spans:
        """Map each of the spans to `written`."""
        return Spans(self.span(start, end) for start, end in spans) if self._gaps else spans
