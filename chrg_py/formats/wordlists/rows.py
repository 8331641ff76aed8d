"""Reads the entries in the rows of a table. The cells are trimmed text, and no row is empty."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from chrg_py.errors import InputError
from chrg_py.formats.tables.rows import Row
from chrg_py.formats.wordlists.columns import Layout
from chrg_py.formats.wordlists.entry import Entry, Notes
from chrg_py.formats.wordlists.fields import BAD_FREQUENCY, as_number, as_tag, is_usual_tag
from chrg_py.formats.wordlists.lines import Conventions, entry_from_fields, parse_entry
from chrg_py.formats.wordlists.unparsed import AS_ONE_WORD, is_whole_entry, looks_unparsed

_TOTAL = re.compile(
    r"(?i)(?:[合总總共] *[计計]|[总總][数數和]|[汇匯][总總]|(?:grand )?total|sum)[:：]?"
)
# What databases and spreadsheets write in an empty cell.
_EMPTY_CELLS = ("", "-", "—", "/", "NULL", "null", "None", "NaN", "nan", "NA", "N/A", "#N/A", "\\N")


def table_entries(
    rows: Iterable[Row], layout: Layout, notes: Notes, decimal_comma: bool = False
) -> Iterator[Entry]:
    """Yield the entries of a table's rows. With `decimal_comma`, 1.234 is above a thousand."""
    word_at, frequency_at, tag_at, _, width, zero_removes, has_readings, _ = layout
    has_header = width > 0
    tag_of_cell: dict[str, str | None] = dict.fromkeys(_EMPTY_CELLS)
    total, rows_summed = 0.0, 0  # to recognise a row of totals
    for row in _body(iter(rows), layout, notes):
        line, cells = row.number, row.cells
        size = len(cells)
        if size == 1 and not has_header and not has_readings:  # a line typed below the table
            yield parse_entry(cells[0], notes, line, Conventions(frequencies=True))
            continue
        # This is `cell_at` three times, written out for speed.
        word = cells[word_at] if word_at < size else ""
        count = cells[frequency_at] if frequency_at is not None and frequency_at < size else ""
        tag = cells[tag_at] if tag_at is not None and tag_at < size else ""
        if not word.isalpha():
            if not word:
                notes.add(line, "This row has no word in column {}, and is left out.", word_at + 1)
                continue
            if not count and not tag and is_whole_entry(word):  # a line pasted into one cell
                yield parse_entry(word, notes, line)
                continue
            _check_word(word, notes, line)
        frequency = as_number(count) if count else None
        if count and (frequency is None or decimal_comma):
            frequency = _with_decimal_comma(count, frequency)
        is_sum = math.isclose(frequency, total) if frequency else count.startswith("=")
        if is_sum and rows_summed > 1 and not tag and _TOTAL.fullmatch(word):
            notes.add(line, "{} is read as the total of the table, and left out.", word)
            continue
        total, rows_summed = total + (frequency or 0), rows_summed + 1
        bad_count = count if frequency is None else ""
        if not has_header and (tag.isdecimal() or (bad_count and _holds_tag(bad_count, tag))):
            # This row has its tag and its frequency in another order than the others.
            yield entry_from_fields(word, " ".join(cells[word_at + 1 :]).split(), notes, line)
            continue
        if bad_count and not has_readings:
            notes.add(line, BAD_FREQUENCY, count, word)
        if tag not in tag_of_cell:
            tag_of_cell[tag] = as_tag(tag) or "_".join(tag.split())
        yield Entry(word, frequency if zero_removes else frequency or None, tag_of_cell[tag], line)


def _body(rows: Iterator[Row], layout: Layout, notes: Notes) -> Iterator[Row]:
    """Return the rows below the header. If there are any, warn of the layout's guesses."""
    above, width = list(islice(rows, layout.skipped)), layout.width
    if (first := next(rows, None)) is None:
        return iter(())
    if width and layout.word in (layout.frequency, layout.tag):
        raise InputError(
            f"{notes.location(first.number)}: This table has no column of words. Head one with "
            "'word' or '词语'."
        )
    for message, values in layout.guesses:
        notes.add(0, message, *values)
    rows = chain([first], rows)
    return _checked_rows(rows, above[-1].cells, width, notes) if above else rows


def _checked_rows(
    rows: Iterator[Row], header: list[str], width: int, notes: Notes
) -> Iterator[Row]:
    """Refuse a row wider than the header, and skip the header's repeats in concatenated tables."""
    for row in rows:
        if 0 < width < len(row.cells) and any(row.cells[width:]):
            raise InputError(
                f"{notes.location(row.number)}: This row has more cells than the header. Put a "
                "cell that holds the separator in double quotes."
            )
        if row.cells != header:
            yield row


def _check_word(word: str, notes: Notes, line: int) -> None:
    if "\n" in word:
        raise InputError(
            f"{notes.location(line)}: This word runs over several lines. Give each word a row, and "
            "close every quotation mark."
        )
    if looks_unparsed(word):
        notes.add(line, AS_ONE_WORD, word)


def _holds_tag(count: str, tag: str) -> bool:
    """Say whether a row's cell for the frequency, which is no number, holds its tag instead."""
    if not tag and count not in _EMPTY_CELLS and as_tag(count):
        return True
    return any(map(is_usual_tag, count.split()))


def _with_decimal_comma(cell: str, as_usual: float | None) -> float | None:
    """Read `1.234,5` or `1.234` as in Europe. `as_usual` is the cell read with a decimal point."""
    if as_usual is None or re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
        return as_number(cell.translate(str.maketrans(".,", ",.")))
    return as_usual
