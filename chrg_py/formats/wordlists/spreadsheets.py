"""Word lists in CSV and TSV: finds what parts their cells, and parts them."""

import csv
import re
from collections.abc import Iterator

from chrg_py.errors import InputError
from chrg_py.formats.wordlists.columns import ROWS_SAMPLED, Layout, Row, find_layout
from chrg_py.formats.wordlists.entry import Entry, Notes, is_comment, trim, without_comment
from chrg_py.formats.wordlists.fields import has_chinese
from chrg_py.formats.wordlists.lines import looks_unparsed
from chrg_py.formats.wordlists.rows import table_entries

# Whether a header was found, the share of rows with several cells, and whether they describe words.
_Fit = tuple[bool, float, bool]

_DELIMITERS = "\t,;，|；:：="
_ENDS_IN_NUMBER = re.compile(r"(?:^|\s)[0-9]{1,3}(?:,[0-9]{3})*(?:\s[^,;|]*)?$")
_MARKDOWN_RULE = re.compile(r"[+|:\s]*---[-+|:\s]*")


def delimited_entries(lines: list[str], suffix: str, notes: Notes) -> Iterator[Entry] | None:
    """Return the entries of a table, or None if the lines are no table."""
    declared = re.fullmatch(r'"?sep=([^"])"?\W*', lines[0]) if lines else None
    lines = ["", *lines[1:]] if declared else lines
    start = next((n for n, line in enumerate(lines) if line and not is_comment(trim(line))), 0)
    sample = lines[start : start + ROWS_SAMPLED]
    if _is_aligned(sample):
        lines, sample = ([re.sub("\t+", "\t", line) for line in some] for some in (lines, sample))
    guesses: list[tuple[_Fit, int, str, Layout, list[Row]]] = []
    for delimiter in declared[1] if declared else filter("".join(sample).__contains__, _DELIMITERS):
        rows = list(split_rows(sample, delimiter))
        layout = find_layout(rows)
        is_named = declared or delimiter in {".csv": ",;", ".tsv": "\t"}.get(suffix, "")
        if fit := _fit([cells for _, cells in rows], delimiter, layout, bool(is_named)):
            guesses.append((fit, -len(guesses), delimiter, layout, rows))
    if not guesses:
        return None
    *_, delimiter, layout, rows = max(guesses)
    # Spreadsheets write semicolons where the comma is the decimal sign: 1.234,5.
    counts = (cell for _, cells in rows for n, cell in enumerate(cells) if n == layout.frequency)
    decimal_comma = delimiter == ";" or any(re.fullmatch(r"[\d.]+,\d\d?", cell) for cell in counts)
    return table_entries(split_rows(lines, delimiter, notes), layout, notes, decimal_comma)


def split_rows(lines: list[str], delimiter: str, notes: Notes | None = None) -> Iterator[Row]:
    """Yield the rows that hold something. A bad quote is an error only if there are `notes`."""
    taken = 0
    for index, line in enumerate(lines):
        if index < taken:
            continue
        if ("#" in line or "/" in line or "---" in line) and '"' not in line:
            is_rule = delimiter == "|" and _MARKDOWN_RULE.fullmatch(line)
            line = "" if is_rule or is_comment(trim(line)) else _uncommented(line, delimiter)
        cells = line.split(delimiter)
        if '"' in line:
            if is_comment(trim(line)):
                continue
            following = (lines[later].strip(" ") + "\n" for later in range(index, len(lines)))
            reader = csv.reader(following, delimiter=delimiter, strict=True, skipinitialspace=True)
            try:
                cells, taken = next(reader), index + reader.line_num
            except csv.Error:
                if notes and delimiter in ",;":  # most programs write the others without quoting
                    raise InputError(
                        f"{notes.place(index + 1)}: A quotation mark is not closed where its cell "
                        'ends. Inside a quoted cell, write one as "".'
                    ) from None
        cells = [trim(cell) for cell in cells]
        if any(cells):
            yield index + 1, cells


def _is_aligned(lines: list[str]) -> bool:
    """Say whether runs of tabs only line up the cells, as a typist sets them."""
    rows = [line.strip("\t").split("\t") for line in lines if "\t" in line]
    return len(set(map(len, rows))) > 1 and len({sum(map(bool, cells)) for cells in rows}) == 1


def _uncommented(line: str, delimiter: str) -> str:
    """A # that is a cell by itself begins no comment."""
    bare = without_comment(line)
    return line if line[len(bare) :].strip(" ").startswith(("\t#\t", f"#{delimiter}")) else bare


def _fit(rows: list[list[str]], delimiter: str, layout: Layout, is_named: bool) -> _Fit | None:
    """Say how well a delimiter fits, or return None if it makes no table of the lines."""
    share = sum(len(cells) > 1 for cells in rows) / max(len(rows), 1)
    is_telling = (layout.frequency, layout.tag) != (None, None) or layout.has_readings
    is_headed = layout.skipped > 0 and not layout.doubts
    words = [cells[layout.word] for cells in rows if len(cells) > layout.word]
    if not is_named and delimiter != "\t" and 2 * sum(map(looks_unparsed, words)) > len(words):
        fits = False
    elif delimiter in ":：=" and not is_named:
        fits = share > 0.5 and is_telling and layout.word == 0 and any(map(has_chinese, words))
    elif len(rows) == 1 and sum(map(has_chinese, rows[0])) > 2 and not (is_telling or is_headed):
        fits = False  # a line of words
    elif is_named or is_headed or delimiter == "\t":
        fits = share > (0 if is_named or is_headed else 0.5)
    else:
        # In `1,234` and `词 1,234` the comma belongs to the number.
        is_spaced = all(_ENDS_IN_NUMBER.search(delimiter.join(cells)[:200]) for cells in rows)
        is_even = len(rows) > 1 and len(set(map(len, rows))) == 1 and delimiter.isascii()
        is_bare = len(rows) > 1 and not any(any(cells[1:]) for cells in rows)
        is_numbered = layout.word > 0 and not layout.doubts
        fits = (
            share > 0.5
            and not is_spaced
            and (is_telling or is_even or is_bare or is_numbered or layout.skipped > 0)
        )
    return (is_headed, share, is_telling) if fits else None
