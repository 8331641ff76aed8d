"""The syntax of CSV and TSV: which delimiter a file has, and how a row is split into cells.

The tables of `--column`, word lists and stop lists are all split here. They differ in what they
forgive, and each difference is an option of `CsvReader`.
"""

import csv
import re
from collections.abc import Callable, Iterable
from itertools import chain, islice, tee
from typing import Any, NamedTuple

from chrg_py.errors import InputError

_DECLARATION = re.compile(r'"?sep=([^"\r\n])"?\W*')


def declared_delimiter(first_line: str) -> str | None:
    """Return the delimiter that a first line such as `sep=;` declares, as it does for Excel."""
    declaration = _DECLARATION.fullmatch(first_line)
    return declaration[1] if declaration else None


def best_delimiter(candidates: Iterable[str], score: Callable[[str], Any]) -> str | None:
    """Return the candidate with the highest score, the first of equals, or None if none fits.

    Only the caller knows what a sound table looks like, such as one that has a certain heading.
    Its `score` returns anything that can be ordered, or a false value if a delimiter does not fit.
    """
    scores = {delimiter: found for delimiter in candidates if (found := score(delimiter))}
    return max(scores, key=scores.__getitem__, default=None)


class CsvReader(NamedTuple):
    """Splits rows into cells.

    Many programs write no quoting, above all in TSV. So a quotation mark that makes no sense as
    quoting is ordinary text, unless the reader is `strict`.

    Attributes:
        skip_initial_space: Whether a quoted cell may follow spaces, as in `1, "a,b"`. This drops
            the spaces that begin a cell, so it is off where cells must be kept as they are.
        strip_lines: Whether spaces at the ends of a line are ignored, as in `1,"a,b" `. Word lists
            are often typed by hand.
        strict: Whether a quotation mark that is not closed where its cell ends is an error.
        width: The number of cells in a row, or 0 if that is unknown. A row that has so many when
            its quotation marks are taken as text is evidence that they are text.
        name: What error messages call the file.
    """

    delimiter: str
    skip_initial_space: bool = False
    strip_lines: bool = False
    strict: bool = False
    width: int = 0
    name: str = ""

    def split(
        self, line: str, following: Iterable[str] = (), number: int = 0
    ) -> tuple[list[str], int]:
        """Return the cells of the row that begins with `line`, and how many lines the row takes.

        Args:
            following: The lines after it, which are read only if a quoted cell runs on into them.
            number: The number of the line, for an error message.
        """
        if '"' not in line:
            return line.rstrip("\r\n").split(self.delimiter), 1
        try:
            return self._parse([line.strip(" ") if self.strip_lines else line])
        except csv.Error:
            return self._split_open_line(line, following, number)

    def _parse(self, lines: Iterable[str]) -> tuple[list[str], int]:
        reader = csv.reader(
            lines, delimiter=self.delimiter, strict=True, skipinitialspace=self.skip_initial_space
        )
        return next(reader), reader.line_num

    def _split_open_line(
        self, line: str, following: Iterable[str], number: int
    ) -> tuple[list[str], int]:
        """Split a line that is no row by itself: a cell runs on, or a quotation mark is stray."""
        unquoted = line.rstrip("\r\n").split(self.delimiter)
        lines: Iterable[str] = chain([line], following)
        if self.strip_lines:
            lines = (one.strip(" ") + "\n" for one in lines)
        lines, lines_again = tee(lines)
        try:
            cells, taken = self._parse(lines)
        except csv.Error:
            opens_a_cell = any(cell.startswith('"') and cell.count('"') % 2 for cell in unquoted)
            if self.strict and (opens_a_cell or len(unquoted) != self.width):
                raise InputError(
                    f"{self.name}:{number}: A quotation mark is not closed where its cell ends. "
                    'Inside a quoted cell, write one as "".'
                ) from None
            return unquoted, 1
        if self.delimiter == "\t" and self.width > 1:
            widths = {one.count("\t") + 1 for one in islice(lines_again, taken)}
            if widths == {self.width}:  # whole rows, of which two have a stray quotation mark
                return unquoted, 1
        return cells, taken
