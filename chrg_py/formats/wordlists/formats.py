"""Reads a word list of any format, which it tells by content."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import Any

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name, read_lines
from chrg_py.files.signatures import NotText, plain_suffix
from chrg_py.formats.wordlists.columns import ROWS_SAMPLED, Layout, find_layout
from chrg_py.formats.wordlists.entry import Entry, Notes, trim
from chrg_py.formats.wordlists.plain import Line, content, plain_entries
from chrg_py.formats.wordlists.rows import table_entries
from chrg_py.formats.wordlists.spreadsheets import delimited_entries, split_rows

__all__ = ["Entry", "read_entries", "value_entries"]

_CEDICT_LINE = re.compile(r"(\S+)\s+(\S+)\s+\[.*?\]\s*(?:\{[^}]*\}\s*)?/.*")
_LITERAL = re.compile(
    r"""(?:\w+ *= *)?(?:[A-Za-z_]+\((?:<class '\w+'>, )?)?(?:[\[{(]\s*)+u?(["']).*?\1\s*[,:\]})]"""
)
_MARKUP = re.compile(r"(?i)<(?:\?xml|!doctype|html)\b")
_MANY_ZEROS, _VERY_MANY_ZEROS, _MANY_COUNTS = 10, 100, 5


def read_entries(path: FilePath, encoding: str | None = None) -> Iterator[Entry]:
    """Yield the entries of a word list in order, and warn of what was read with doubt.

    Raises:
        InputError: The file cannot be read, or is no word list.
    """
    notes = Notes(display_name(path))
    try:
        entries = list(_text_entries(list(read_lines(path, encoding)), notes))
    except NotText:
        from chrg_py.formats.tables import sheets_of

        if not (sheets := sheets_of(path)):
            raise
        entries = []
        for sheet in sheets:
            sheet_notes = Notes(f"{notes.name}[{sheet.title}]")
            entries += value_entries(enumerate(sheet.rows, 1), False, sheet_notes)
            sheet_notes.warn()
    if not entries:
        notes.add(0, "This file holds no words.")
    entries = _with_zeros_settled(entries, notes)
    notes.warn()
    yield from entries


def _text_entries(lines: list[str], notes: Notes) -> Iterator[Entry]:
    suffix = plain_suffix(notes.name)
    if lines and lines[0].startswith("```"):  # copied with the fence of its Markdown
        lines = ["" if line.startswith("```") else line for line in lines]
    top = [text[:1000] for _, text in islice(content(lines), 5)]
    if top and _MARKUP.match(top[0]):
        raise InputError(
            f"{notes.name}: This file is a web page or XML. Save its list of words as text."
        )
    if any(map(_CEDICT_LINE.match, top)):
        return _cedict_entries(content(lines), notes)
    if top and re.match(r"---$|name: ", top[0]) and "..." in map(str.rstrip, lines):
        return _rime_entries(lines, notes)
    if top and (
        _LITERAL.match("".join(top)) or (suffix in (".json", ".jsonl") and top[0][0] in "[{")
    ):
        from chrg_py.formats.wordlists.literals import literal_tables

        tables = literal_tables(list(content(lines)), notes)
        return (entry for table in tables for entry in value_entries(*table, notes))
    return delimited_entries(lines, suffix, notes) or plain_entries(
        list(content(lines)), notes, is_column=suffix in (".csv", ".tsv")
    )


def value_entries(
    values: Iterable[tuple[int, list[Any]]], has_header: bool, notes: Notes
) -> Iterator[Entry]:
    """Read the rows of a workbook, of JSON or of a data frame."""
    from chrg_py.formats.tables.cells import as_text

    def text(value: Any) -> str:
        return trim(repr(value) if isinstance(value, set | bytes | complex) else as_text(value))

    texts = ((line, list(map(text, cells))) for line, cells in values)
    rows = [(line, cells) for line, cells in texts if any(cells)]
    filled = {column for _, cells in rows for column, cell in enumerate(cells) if cell}
    if len(filled) > 1 or (rows and has_header):
        return table_entries(rows, find_layout(rows[:ROWS_SAMPLED], has_header), notes)
    lines = [(line, one) for line, cells in rows for _, one in content("".join(cells).splitlines())]
    return plain_entries(lines, notes, is_column=True)


def _cedict_entries(lines: Iterable[Line], notes: Notes) -> Iterator[Entry]:
    for number, text in lines:
        if match := _CEDICT_LINE.match(text):
            for word in dict.fromkeys(match.groups()):
                yield Entry(word, line=number)
        elif not text.startswith("#"):
            raise InputError(
                f"{notes.place(number)}: This line is not in the form of CC-CEDICT, "
                "'traditional simplified [pinyin] /meaning/'."
            )


def _rime_entries(lines: list[str], notes: Notes) -> Iterator[Entry]:
    """Read a dictionary of the Rime input method: settings in YAML, `...`, and then a table."""
    end = list(map(str.rstrip, lines)).index("...") + 1
    settings = re.sub("#.*", "", "\n".join(lines[:end]))

    def listed(key: str) -> list[str]:
        found = re.search(rf"(?m)^{key}:(.*(?:\n(?:[ \t-].*)?)*)", settings)
        return re.findall(r"\w[\w./-]*", found[1]) if found else []

    if imported := listed("import_tables"):
        notes.add(0, "The tables that it imports are not read: {}. Name each.", ", ".join(imported))
    places = {name: n for n, name in enumerate(listed("columns") or ["text", "code", "weight"])}
    layout = Layout(places.get("text", 0), places.get("weight"), removes=False, has_readings=True)
    body = ["" if n < end or line.startswith("#") else line for n, line in enumerate(lines)]
    rows = split_rows(body, "\t")
    if not any("\t" in line for line in body):  # an editor has made spaces of the tabs
        return plain_entries(list(content(body)), notes)
    return table_entries(rows, layout, notes)


def _with_zeros_settled(entries: list[Entry], notes: Notes) -> list[Entry]:
    """The frequency 0 removes a word, except in a list of counts, whose rarest words have it."""
    counts = [entry.frequency for entry in entries if entry.frequency is not None]
    zeros = counts.count(0)
    if zeros == 1 and len(entries) > 2 and counts == list(range(len(entries))):
        notes.add(entries[0].line, "The numbers from 0 after the words are left out.")
        return [entry._replace(frequency=None) for entry in entries]
    if zeros < _MANY_ZEROS or zeros == len(counts):
        return entries
    first = next(entry.line for entry in entries if entry.frequency == 0)
    is_falling = all(one >= following for one, following in pairwise(counts))
    if len(set(counts)) <= _MANY_COUNTS or not (zeros >= _VERY_MANY_ZEROS or is_falling):
        message = "{:,} words have the frequency 0, which removes them. To add them, leave it out."
        notes.add(first, message, zeros)
        return entries
    message = (
        "This is read as a list of counts, so the {:,} words that have 0 are added. To remove "
        "words, list them with 0 in a file of their own."
    )
    notes.add(first, message, zeros)
    return [entry._replace(frequency=None) if entry.frequency == 0 else entry for entry in entries]
