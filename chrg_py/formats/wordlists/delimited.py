"""Reads word lists in CSV and TSV, and tells them from plain lists that only contain a delimiter.

`松果糕,20` is a row, but `不入虎穴，焉得虎子` is a word and `松果糕 1,234` a line of a plain
list. So the top of the file is split with each delimiter in turn, and `_fit` judges the result.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from chrg_py.formats.tables.csv_reader import CsvReader, best_delimiter, declared_delimiter
from chrg_py.formats.tables.rows import Row
from chrg_py.formats.wordlists.columns import ROWS_SAMPLED, Layout, cell_at, find_layout
from chrg_py.formats.wordlists.entry import Entry, Notes, is_comment, trim, without_comment
from chrg_py.formats.wordlists.fields import CHARACTERS_SEARCHED, has_chinese
from chrg_py.formats.wordlists.rows import table_entries
from chrg_py.formats.wordlists.unparsed import looks_unparsed

_CANDIDATES = "\t,;，|；:：="
_DELIMITERS_OF_SUFFIX = {".csv": ",;", ".tsv": "\t"}
_ENDS_IN_NUMBER = re.compile(r"(?:^|\s)[0-9]{1,3}(?:,[0-9]{3})*(?:\s[^,;|]*)?$")  # 松果糕 1,234 n
_DECIMAL_COMMA = re.compile(r"[\d.]+,\d\d?")  # 1.234,5
_MARKDOWN_RULE = re.compile(r"[+|:\s]*---[-+|:\s]*")  # |---|---|


class _Fit(NamedTuple):
    """How well a delimiter makes a table of the lines. Fits are compared in this order."""

    has_header: bool
    share_split: float  # the share of rows that have several cells
    describes_words: bool  # there is a column of frequencies, tags or readings


def delimited_entries(lines: list[str], suffix: str, notes: Notes) -> Iterator[Entry] | None:
    """Return the entries of a table, or None if the lines are no table."""
    declared = declared_delimiter(lines[0]) if lines else None
    if declared:
        lines = ["", *lines[1:]]  # the other lines keep their numbers
    start = next((n for n, line in enumerate(lines) if line and not is_comment(trim(line))), 0)
    if _is_aligned_with_tabs(lines[start : start + ROWS_SAMPLED]):
        lines = [re.sub("\t+", "\t", line) for line in lines]
    sample = lines[start : start + ROWS_SAMPLED]
    expected = declared or _DELIMITERS_OF_SUFFIX.get(suffix, "")

    @cache
    def split_sample(delimiter: str) -> tuple[list[list[str]], Layout]:
        table = [row.cells for row in split_rows(sample, delimiter)]
        return table, find_layout(table)

    text = "".join(sample)
    candidates = declared or [one for one in _CANDIDATES if one in text]
    delimiter = best_delimiter(
        candidates, lambda one: _fit(*split_sample(one), one, one in expected)
    )
    if not delimiter:
        return None
    table, layout = split_sample(delimiter)
    # Spreadsheets write semicolons in the countries where the comma is the decimal sign.
    counts = (cell_at(cells, layout.frequency) for cells in table)
    decimal_comma = delimiter == ";" or any(map(_DECIMAL_COMMA.fullmatch, counts))
    # Most programs write the other delimiters without quoting, so there a stray quote is text.
    rows = split_rows(lines, delimiter, strict=delimiter in ",;", name=notes.name)
    return table_entries(rows, layout, notes, decimal_comma)


def split_rows(
    lines: list[str], delimiter: str, strict: bool = False, name: str = ""
) -> Iterator[Row]:
    """Yield the rows that hold something, trimmed and without comments. See `CsvReader`."""
    reader = CsvReader(
        delimiter, skip_initial_space=True, strip_lines=True, strict=strict, name=name
    )
    last_taken = 0  # the number of the last line of a row that ran over several
    for number, line in enumerate(lines, 1):
        if number <= last_taken:
            continue
        if '"' not in line:  # the usual case needs no reader
            if "#" in line or "/" in line or "---" in line:
                line = _without_remarks(line, delimiter)
            cells = line.split(delimiter)
        elif is_comment(trim(line)):
            continue
        else:
            following = (lines[index] for index in range(number, len(lines)))
            cells, taken = reader.split(line, following, number)
            last_taken = number + taken - 1
        clean = str.strip if "".join(cells).isprintable() else trim  # the same, but faster
        cells = list(map(clean, cells))
        if any(cells):
            yield Row(number, cells)


def _is_aligned_with_tabs(lines: list[str]) -> bool:
    """Say whether runs of tabs only line the cells up, and do not stand for empty cells."""
    rows = [line.strip("\t").split("\t") for line in lines if "\t" in line]
    return len(set(map(len, rows))) > 1 and len({sum(map(bool, cells)) for cells in rows}) == 1


def _without_remarks(line: str, delimiter: str) -> str:
    """Remove a comment, or the rule below the header of a table in Markdown."""
    if is_comment(trim(line)) or (delimiter == "|" and _MARKDOWN_RULE.fullmatch(line)):
        return ""
    bare = without_comment(line)
    is_cell = line[len(bare) :].strip(" ").startswith(("\t#\t", f"#{delimiter}"))
    return line if is_cell else bare  # a # that is a cell by itself begins no comment


def _fit(table: list[list[str]], layout: Layout, delimiter: str, is_expected: bool) -> _Fit | None:
    """Say how well a delimiter fits, or return None if it makes no table of the lines.

    Args:
        is_expected: Whether the file's suffix or its `sep=` line calls for this delimiter.
    """
    fit = _Fit(
        has_header=layout.skipped > 0 and not layout.guesses,
        share_split=sum(len(cells) > 1 for cells in table) / max(len(table), 1),
        describes_words=(layout.frequency, layout.tag) != (None, None) or layout.has_readings,
    )
    splits_most = fit.share_split > 0.5
    words = [cells[layout.word] for cells in table if len(cells) > layout.word]
    is_one_line_of_words = len(table) == 1 and sum(map(has_chinese, table[0])) > 2
    if not is_expected and delimiter != "\t" and 2 * sum(map(looks_unparsed, words)) > len(words):
        fits = False  # 松果糕 20 n,,
    elif not is_expected and delimiter in ":：=":  # only as in 松果糕: 20
        is_word_first = layout.word == 0 and any(map(has_chinese, words))
        fits = splits_most and fit.describes_words and is_word_first
    elif is_one_line_of_words and not (fit.describes_words or fit.has_header):
        fits = False  # 松果糕,米糕,豆花
    elif is_expected or fit.has_header:
        fits = fit.share_split > 0
    elif delimiter == "\t":
        fits = splits_most
    elif all(_ENDS_IN_NUMBER.search(delimiter.join(row)[:CHARACTERS_SEARCHED]) for row in table):
        fits = False  # the comma groups the digits of a number
    else:
        fits = splits_most and (fit.describes_words or _is_like_table(table, layout, delimiter))
    return fit if fits else None


def _is_like_table(table: list[list[str]], layout: Layout, delimiter: str) -> bool:
    """Look for other signs of a table than a known header or columns that describe words."""
    has_even_rows = len(table) > 1 and len(set(map(len, table))) == 1 and delimiter.isascii()
    has_only_empty_cells = len(table) > 1 and not any(any(cells[1:]) for cells in table)  # 米糕,,
    has_row_numbers = layout.word > 0 and not layout.guesses  # 1,米糕
    return has_even_rows or has_only_empty_cells or has_row_numbers or layout.skipped > 0
