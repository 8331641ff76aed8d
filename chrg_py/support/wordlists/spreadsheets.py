"""Lexicons in CSV and TSV, as spreadsheets save them."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from chrg_py.errors import InputError
from chrg_py.support.wordlists.entry import (
    Entry,
    as_number,
    bad_frequency,
    is_comment,
    is_tag,
    parse_entry,
    trim,
)

_HEADINGS = {
    "word": "words?|terms?|tokens?|entry|phrase|form|lemma|keywords?|text|name|simplified|chinese"
    "|[词詞][语語条條汇彙组組]?|[单單][词詞]|[关關][键鍵][词詞字]|[术術][语語]|名[称稱]|中文",
    "frequency": "freq|frequency|frequencies|counts?|weight|occurrences"
    "|[词詞][频頻]|[频頻][率次数數度]?|(?:出[现現])?次[数數]|[权權]重",
    "tag": "tags?|[ux]?pos|postag|partofspeech|nature|[词詞][性类類]|[标標][签籤注记記]",
}
_ENDS_IN_NUMBER = re.compile(r"(?:^|\s)[0-9]{1,3}(?:,[0-9]{3})*(?:\s[^,;|]*)?$")
_LIKE_NUMBER = re.compile(r"[-+]?\d[\d\s.,'’eE+-]*")
_ROWS_SAMPLED, _LATEST_HEADER = 1000, 10
_Row = tuple[int, list[str]]


class Layout(NamedTuple):
    """Where a table keeps what. Entries begin after line `header`; `width` is 0 without one."""

    delimiter: str
    word: int
    frequency: int | None = None
    tag: int | None = None
    header: int = 0
    width: int = 0


def find_layout(lines: list[str], suffix: str) -> Layout | None:
    """Return the layout of a table, or None if the lines are no table."""
    sample = lines[:_ROWS_SAMPLED]
    declared = re.fullmatch(r'"?sep=([^"])"?\W*', sample[0]) if sample else None
    skipped = 1 if declared else 0
    guesses: list[tuple[float, bool, int, Layout]] = []
    for delimiter in declared[1] if declared else "\t,;，|":
        rows = list(islice(_rows(sample, delimiter, None), skipped, None))
        if layout := _from_header(rows, delimiter):
            return layout
        share = sum(len(cells) > 1 for _, cells in rows) / max(len(rows), 1)
        layout = _from_contents([cells for _, cells in rows], delimiter)._replace(header=skipped)
        telling = layout.frequency is not None or layout.tag is not None
        bare = all(not any(cells[1:]) for _, cells in rows)
        if delimiter == "\t" or declared or (suffix == ".csv" and delimiter in ",;"):
            plausible = share > (0.5 if delimiter == "\t" and suffix != ".tsv" else 0)
        else:
            # In `1,234` and `词 1,234` the comma belongs to the number.
            spaced = all(_ENDS_IN_NUMBER.search(delimiter.join(cells)[:200]) for _, cells in rows)
            plausible = share > 0.5 and (telling or (bare and len(rows) > 1)) and not spaced
        if plausible:
            guesses.append((share, telling, -len(guesses), layout))
    return max(guesses)[-1] if guesses else None


def table_entries(lines: list[str], layout: Layout, name: str) -> Iterator[Entry]:
    """Yield the entries of a table."""
    # Spreadsheets write semicolons where the comma is the decimal sign: 1.234,5.
    decimal_comma = layout.delimiter == ";" or any(
        re.fullmatch(r"[0-9.]+,[0-9]{1,2}", _cell(cells, layout.frequency))
        for _, cells in _rows(lines[:_ROWS_SAMPLED], layout.delimiter, None)
    )
    for line, cells in _rows(lines, layout.delimiter, name):
        if line > layout.header:
            try:
                yield _entry(cells, layout, decimal_comma, line)
            except InputError as error:
                raise InputError(f"{name}:{line}: {error}") from None


def heading(cell: str) -> str | None:
    """Return "word", "frequency" or "tag" if a cell is the heading of such a column."""
    plain = re.sub(r"[(（].*|[\s_.:：*#-]", "", cell[:40]).lower()
    return next((role for role, names in _HEADINGS.items() if re.fullmatch(names, plain)), None)


def _rows(lines: list[str], delimiter: str, name: str | None) -> Iterator[_Row]:
    """Yield the rows that hold something. A bad quote is an error only if `name` is given."""
    index = 0
    while index < len(lines):
        line, taken = lines[index], 1
        cells = line.split(delimiter)
        if is_comment(trim(line)):
            cells = []
        elif '"' in line:
            following = (lines[later].strip(" ") + "\n" for later in range(index, len(lines)))
            reader = csv.reader(following, delimiter=delimiter, strict=True, skipinitialspace=True)
            try:
                cells, taken = next(reader), reader.line_num
            except csv.Error:
                if name and delimiter != "\t":  # most programs write TSV without quoting
                    raise InputError(
                        f"{name}:{index + 1}: A quotation mark is not closed where its cell ends. "
                        'Inside a quoted cell, write one as "".'
                    ) from None
        cells = [trim(cell) for cell in cells]
        if any(cells):
            yield index + 1, cells
        index += taken


def _from_header(rows: list[_Row], delimiter: str) -> Layout | None:
    for place, (line, cells) in enumerate(rows[:_LATEST_HEADER]):
        if any(as_number(cell) is not None for cell in cells):
            break
        roles = [heading(cell) for cell in cells]
        columns = {role: roles.index(role) for role in roles if role}
        # 词语 may be a word like any other, and `词语,n` an entry.
        if len(columns) > 1 or (
            columns and place == 0 and len(cells) > 1 and not any(map(_is_short_tag, cells))
        ):
            guess = _from_contents([cells for _, cells in rows[place + 1 :]], delimiter)
            word = columns.get("word", guess.word)
            return Layout(
                delimiter, word, columns.get("frequency"), columns.get("tag"), line, len(cells)
            )
    return None


def _is_short_tag(cell: str) -> bool:
    return is_tag(cell) and len(cell) <= 2 and cell.lower() != "id"


def _from_contents(rows: list[list[str]], delimiter: str) -> Layout:
    numbers, tags, others = [], [], []
    for column in range(min(max(map(len, rows), default=0), 50)):
        cells = [row[column] for row in rows if column < len(row) and row[column]]
        if not cells:
            continue
        if 2 * sum(_LIKE_NUMBER.fullmatch(cell) is not None for cell in cells) >= len(cells):
            numbers.append(column)
        elif 2 * sum(map(is_tag, cells)) > len(cells):
            tags.append(column)
        else:
            others.append(column)
    word = (others or tags or numbers or [0])[0]
    # Numbers before the word are row numbers if there are others after it.
    frequencies = [n for n in numbers if n > word] or [n for n in numbers if n < word][-1:]
    tags = [column for column in tags if column != word]
    if not tags and frequencies and frequencies[0] + 1 in others and frequencies[0] > word:
        following = [row[frequencies[0] + 1] for row in rows if len(row) > frequencies[0] + 1]
        if all(cell.endswith(("词", "詞", "名")) for cell in following if cell):
            tags = [frequencies[0] + 1]
    return Layout(delimiter, word, next(iter(frequencies), None), next(iter(tags), None))


def _entry(cells: list[str], layout: Layout, decimal_comma: bool, line: int) -> Entry:
    if layout.delimiter == "\t" and not layout.width and len(cells) <= 2:
        numbered = as_number(cells[-1].partition(" ")[0]) is not None
        if len(cells) == 1 or (numbered and as_number(cells[1]) is None and layout.word == 0):
            return parse_entry("\t".join(cells), line, True)  # spaces typed among the tabs
    if layout.width and layout.word in (layout.frequency, layout.tag):
        raise InputError("This table has no column of words. Head one with 'word' or '词语'.")
    word, frequency, tag = (
        _cell(cells, column) for column in (layout.word, layout.frequency, layout.tag)
    )
    if layout.width and any(cells[layout.width :]):
        raise InputError(
            f"This row has more cells than the header. Put a cell that holds "
            f"{layout.delimiter!r} in double quotes."
        )
    if not word:
        raise InputError(f"This row has no word in column {layout.word + 1}.")
    if "\n" in word:
        raise InputError("This word runs over several lines. Is a quotation mark missing?")
    if not layout.width and not tag and is_tag(frequency) and layout.tag is not None:
        frequency, tag = "", frequency  # `word<TAB>tag` among rows of three cells
    if len(tag.split()) > 1:
        raise InputError(f"The tag {tag!r:.40} holds a space. Give one tag, without spaces.")
    return Entry(word, _frequency(frequency, decimal_comma), tag or None, line)


def _cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _frequency(cell: str, decimal_comma: bool) -> float | None:
    if not cell:
        return None
    number = as_number(cell)
    if number is None or (decimal_comma and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell)):
        number = as_number(cell.translate(str.maketrans(".,", ",.")))
    if number is None:
        raise bad_frequency(cell)
    return number
