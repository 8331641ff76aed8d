"""Reads a word list of any format, which it detects from the file's content. The formats are:

a workbook       each visible sheet is a table
CC-CEDICT        霧凇 雾凇 [wu4 song1] /rime/
Rime             settings in YAML, and then 松果糕<tab>song guo gao<tab>20
JSON or Python   {"松果糕": 20}, and the other forms in `literals`
CSV or TSV       松果糕,20,n, and the other forms in `columns`
a plain list     松果糕 20 n, and the other forms in `plain` and `lines`
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import Any

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name, read_lines
from chrg_py.files.signatures import NotText, format_suffix
from chrg_py.formats.tables.rows import Row
from chrg_py.formats.wordlists.columns import ROWS_SAMPLED, Layout, find_layout
from chrg_py.formats.wordlists.delimited import delimited_entries, split_rows
from chrg_py.formats.wordlists.entry import Entry, Notes, trim
from chrg_py.formats.wordlists.plain import Line, content_lines, plain_entries
from chrg_py.formats.wordlists.rows import table_entries

__all__ = ["Entry", "read_entries", "value_entries"]

# The format is detected from the start of the first few lines.
_LINES_SAMPLED, _CHARACTERS_SAMPLED = 5, 1000
_CEDICT_LINE = re.compile(r"(\S+)\s+(\S+)\s+\[.*?\]\s*(?:\{[^}]*\}\s*)?/.*")
_START_OF_LITERAL = re.compile(
    r"(?:\w+ *= *)?(?:[A-Za-z_]+\((?:<class '\w+'>, )?)?"  # words = Counter(
    r"""(?:[\[{(]\s*)+u?(["']).*?\1\s*[,:\]})]"""  # {"松果糕":
)
_START_OF_MARKUP = re.compile(r"(?i)<(?:\?xml|!doctype|html)\b")
# What tells a list of counts from a list of words to remove. See `_with_zeros_settled`.
_MANY_ZEROS, _VERY_MANY_ZEROS, _MANY_OTHER_VALUES = 10, 100, 5


def read_entries(path: FilePath, encoding: str | None = None) -> Iterator[Entry]:
    """Yield the entries of a word list in order, and warn of whatever had to be guessed.

    Raises:
        InputError: The file cannot be read, or is no word list.
    """
    notes = Notes(display_name(path))
    try:
        entries = list(_text_entries(list(read_lines(path, encoding)), notes))
    except NotText:
        from chrg_py.formats.tables.opening import open_sheets

        if not (sheets := open_sheets(path)):
            raise
        entries = []
        for sheet in sheets:
            sheet_notes = Notes(f"{notes.name}[{sheet.title}]")
            rows = (Row(number, cells) for number, cells in enumerate(sheet.rows, 1))
            entries += value_entries(rows, False, sheet_notes)
            sheet_notes.warn()
    if not entries:
        notes.add(0, "This file holds no words.")
    entries = _with_zeros_settled(entries, notes)
    notes.warn()
    yield from entries


def value_entries(rows: Iterable[Row], has_header: bool, notes: Notes) -> Iterator[Entry]:
    """Read a table whose cells are Python values: from a workbook, from JSON or a data frame.

    The cells of the rows are replaced by their text.
    """
    from chrg_py.formats.tables.cells import as_text

    def text(value: Any) -> str:
        return trim(repr(value) if isinstance(value, set | bytes | complex) else as_text(value))

    table = []
    for row in rows:
        row.cells[:] = map(text, row.cells)
        if any(row.cells):
            table.append(row)
    columns = {column for row in table for column, cell in enumerate(row.cells) if cell}
    if len(columns) > 1 or (table and has_header):
        layout = find_layout([row.cells for row in table[:ROWS_SAMPLED]], has_header)
        return table_entries(table, layout, notes)
    # A single column is a plain list, and a cell of it may hold several lines.
    lines = [
        (row.number, one)
        for row in table
        for _, one in content_lines("".join(row.cells).splitlines())
    ]
    return plain_entries(lines, notes, is_column=True)


def _text_entries(lines: list[str], notes: Notes) -> Iterator[Entry]:
    suffix = format_suffix(notes.name)
    if lines and lines[0].startswith("```"):  # copied from Markdown with its code fence
        lines = ["" if line.startswith("```") else line for line in lines]
    top = [text[:_CHARACTERS_SAMPLED] for _, text in islice(content_lines(lines), _LINES_SAMPLED)]
    first = top[0] if top else ""
    if _START_OF_MARKUP.match(first):
        raise InputError(
            f"{notes.name}: This file is a web page or XML. Save its list of words as text."
        )
    if any(map(_CEDICT_LINE.match, top)):
        return _cedict_entries(content_lines(lines), notes)
    if re.match(r"---$|name: ", first) and "..." in map(str.rstrip, lines):
        return _rime_entries(lines, notes)
    is_named_json = suffix in (".json", ".jsonl") and first.startswith(("[", "{"))
    if is_named_json or _START_OF_LITERAL.match("".join(top)):
        from chrg_py.formats.wordlists.literals import literal_tables

        tables = literal_tables(list(content_lines(lines)), notes.name)
        return (entry for table in tables for entry in value_entries(*table, notes))
    return delimited_entries(lines, suffix, notes) or plain_entries(
        list(content_lines(lines)), notes, is_column=suffix in (".csv", ".tsv")
    )


def _cedict_entries(lines: Iterable[Line], notes: Notes) -> Iterator[Entry]:
    """Yield the traditional headword of each line, and the simplified one if it differs."""
    for number, text in lines:
        if headwords := _CEDICT_LINE.match(text):
            for word in dict.fromkeys(headwords.groups()):
                yield Entry(word, line=number)
        elif not text.startswith("#"):
            raise InputError(
                f"{notes.location(number)}: This line is not in the form of CC-CEDICT, "
                "'traditional simplified [pinyin] /meaning/'."
            )


def _rime_entries(lines: list[str], notes: Notes) -> Iterator[Entry]:
    """Read a dictionary of the Rime input method: settings in YAML, `...`, and then a table.

    Its columns are the word, the reading and the weight, unless the settings give another order.
    """
    end = list(map(str.rstrip, lines)).index("...") + 1
    settings = re.sub("#.*", "", "\n".join(lines[:end]))

    def setting(key: str) -> list[str]:
        """Return the names in a list of YAML, which is on the key's line or on those below it."""
        found = re.search(rf"(?m)^{key}:(.*(?:\n(?:[ \t-].*)?)*)", settings)
        return re.findall(r"\w[\w./-]*", found[1]) if found else []

    if imported := setting("import_tables"):
        notes.add(0, "The tables that it imports are not read: {}. Name each.", ", ".join(imported))
    body = ["" if n < end or line.startswith("#") else line for n, line in enumerate(lines)]
    if not any("\t" in line for line in body):  # an editor has made spaces of the tabs
        return plain_entries(list(content_lines(body)), notes)
    index = {name: n for n, name in enumerate(setting("columns") or ["text", "code", "weight"])}
    layout = Layout(
        index.get("text", 0), index.get("weight"), zero_removes=False, has_readings=True
    )
    return table_entries(split_rows(body, "\t"), layout, notes)


def _with_zeros_settled(entries: list[Entry], notes: Notes) -> list[Entry]:
    """Drop the frequencies of 0 that are not meant to remove their words.

    They are not in a vocabulary that numbers its words from 0, nor in a list of counts whose rarest
    words have 0. Such a list has many different values, and either falls or has very many zeros.
    """
    counts = [entry.frequency for entry in entries if entry.frequency is not None]
    zeros = counts.count(0)
    if zeros == 1 and len(entries) > 2 and counts == list(range(len(entries))):
        notes.add(entries[0].line, "The numbers from 0 after the words are left out.")
        return [entry._replace(frequency=None) for entry in entries]
    if zeros < _MANY_ZEROS or zeros == len(counts):
        return entries
    first = next(entry.line for entry in entries if entry.frequency == 0)
    is_falling = all(one >= following for one, following in pairwise(counts))
    is_varied = len(set(counts) - {0}) >= _MANY_OTHER_VALUES
    if not (is_varied and (is_falling or zeros >= _VERY_MANY_ZEROS)):
        message = "{:,} words have the frequency 0, which removes them. To add them, leave it out."
        notes.add(first, message, zeros)
        return entries
    message = (
        "This is read as a list of counts, so the {:,} words that have 0 are added. To remove "
        "words, list them with 0 in a file of their own."
    )
    notes.add(first, message, zeros)
    return [entry._replace(frequency=None) if entry.frequency == 0 else entry for entry in entries]
