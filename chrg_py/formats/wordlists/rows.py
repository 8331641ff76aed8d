"""Reads the entries in the rows of a table whose layout is known."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from chrg_py.errors import InputError
from chrg_py.formats.wordlists.columns import Layout, Row, cell_at
from chrg_py.formats.wordlists.entry import Entry, Notes
from chrg_py.formats.wordlists.fields import BAD_FREQUENCY, as_number, as_tag, is_usual_tag
from chrg_py.formats.wordlists.lines import (
    AS_ONE_WORD,
    WHOLE_ENTRY,
    Habits,
    described,
    looks_unparsed,
    parse_entry,
)

_TOTAL = re.compile(
    r"(?i)(?:[合总總共] *[计計]|[总總][数數和]|[汇匯][总總]|(?:grand )?total|sum)[:：]?"
)
# What databases and spreadsheets write in an empty cell.
_NO_TAGS = ("", "-", "—", "/", "NULL", "null", "None", "NaN", "nan", "NA", "N/A", "#N/A", "\\N")


def table_entries(
    rows: Iterable[Row], layout: Layout, notes: Notes, decimal_comma: bool = False
) -> Iterator[Entry]:
    """Yield the entries of a table's rows. With `decimal_comma`, 1.234 is above a thousand."""
    word_at, frequency_at, tag_at, _, width, removes, has_readings, _ = layout
    tags: dict[str, str | None] = dict.fromkeys(_NO_TAGS)
    total, summed = 0.0, 0
    for line, cells in _body(iter(rows), layout, notes):
        word = cell_at(cells, word_at)
        count, tag = cell_at(cells, frequency_at), cell_at(cells, tag_at)
        if len(cells) == 1 and not width and not has_readings:  # a line typed below the table
            yield parse_entry(cells[0], notes, line, Habits(frequencies=True))
            continue
        if not word:
            notes.add(line, "This row has no word in column {}, and is left out.", word_at + 1)
            continue
        if not word.isalpha():
            if not count and not tag and WHOLE_ENTRY.fullmatch(word):  # pasted into one cell
                yield parse_entry(word, notes, line)
                continue
            _check_word(word, notes, line)
        frequency = _frequency(count, decimal_comma) if count else None
        is_sum = math.isclose(frequency, total) if frequency else count.startswith("=")
        if is_sum and summed > 1 and not tag and _TOTAL.fullmatch(word):
            notes.add(line, "{} is read as the total of the table, and left out.", word)
            continue
        total, summed = total + (frequency or 0), summed + 1
        if not width and _is_in_disorder(count if frequency is None else "", tag):
            yield described(word, " ".join(cells[word_at + 1 :]).split(), notes, line)
            continue
        if count and frequency is None and not has_readings:
            notes.add(line, BAD_FREQUENCY.partition(" If")[0], count, word)
        if tag not in tags:
            tags[tag] = as_tag(tag) or "_".join(tag.split())
        yield Entry(word, frequency if removes else frequency or None, tags[tag], line)


def _body(rows: Iterator[Row], layout: Layout, notes: Notes) -> Iterator[Row]:
    """Yield the rows below the header. Tables that were joined have it again."""
    above, width = list(islice(rows, layout.skipped)), layout.width
    header = above[-1][1] if above else None
    for place, (line, cells) in enumerate(rows):
        if place == 0 and width and layout.word in (layout.frequency, layout.tag):
            raise InputError(
                f"{notes.place(line)}: This table has no column of words. Head one with 'word' or "
                "'词语'."
            )
        for message, *texts in layout.doubts if place == 0 else ():
            notes.add(0, str(message), *texts)
        if len(cells) > width > 0 and any(cells[width:]):
            raise InputError(
                f"{notes.place(line)}: This row has more cells than the header. Put a cell that "
                "holds the separator in double quotes."
            )
        if cells != header:
            yield line, cells


def _check_word(word: str, notes: Notes, line: int) -> None:
    if "\n" in word:
        raise InputError(
            f"{notes.place(line)}: This word runs over several lines. Give each word a row, and "
            "close every quotation mark."
        )
    if looks_unparsed(word):
        notes.add(line, AS_ONE_WORD, word)


def _is_in_disorder(bad_count: str, tag: str) -> bool:
    """Say whether a row has a tag where the others have a frequency, or the other way round."""
    if not tag and bad_count not in _NO_TAGS and as_tag(bad_count):
        return True
    return tag.isdecimal() or (bool(bad_count) and any(map(is_usual_tag, bad_count.split())))


def _frequency(cell: str, decimal_comma: bool) -> float | None:
    number = as_number(cell)
    if number is None or (decimal_comma and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell)):
        return as_number(cell.translate(str.maketrans(".,", ",.")))
    return number
