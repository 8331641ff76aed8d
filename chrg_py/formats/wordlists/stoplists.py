"""Reads lists of stop words. Unlike a lexicon, such a list may hold # , and " as words."""

import csv
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name, read_text
from chrg_py.files.signatures import NotText, plain_suffix
from chrg_py.formats.wordlists.entry import trim
from chrg_py.formats.wordlists.fields import CHINESE

_SEPARATORS = "\t,，、;；| "
_LETTER = re.compile(r"[^\W\d_]")
_COMMENT = re.compile(r"(?:#+|//)\s.*[^\W\d_].*")
_REMARKED = re.compile(r"(\S+)\s+#\s+\S*\w\S*(?: [A-Za-z]\S*)*")
_LATIN_PHRASE = re.compile(r"(?:[A-Za-z][\w'.-]* ){1,2}[\w'.-]+", re.ASCII)
_QUOTED = re.compile(r'"((?:[^"]|"")+)"|\'(.*\w.*)\'|“(.*\w.*)”')
_BEGINS_LIST = re.compile(r"""\s*(?:\w+ *= *)?(?:\w+\()?[\[{(]\s*u?(["']).+?\1\s*[,:\]})]""")
_DESCRIBED = re.compile(rf"(\S*{CHINESE})(?:/[a-z]{{1,3}}|[:：]\d+)")
_UNPARSED = re.compile(
    rf"{CHINESE}[/。:：=<>\[\]].|^[\[(<].*{CHINESE}[^\])>]*$|^[^\[(<]*{CHINESE}[\])>]$"
)
_OWN_HEADING = re.compile(r"(?i)stop[ _-]?words?|停[用止]?[词詞][表语語]?")
_HEADING = re.compile(rf"{_OWN_HEADING.pattern}|words?|terms?|tokens?|[单單]?[词詞][语語条條汇彙]?")
# What stands beside a word and is none: a count or a row's number, a tag, or a part of speech.
_ANNOTATION = re.compile(r"[\d.,]*|[a-z]{1,4}|[A-Z]{1,5}|.{1,3}[词詞]|[标標][点點].*")


def read_stop_list(path: FilePath, encoding: str | None = None) -> Iterator[str]:
    """Yield the words: one a line, several a line, a column of a table, or a list in JSON."""
    name = display_name(path)
    try:
        text = read_text(path, encoding)
    except NotText:
        from chrg_py.formats.tables.cells import as_text
        from chrg_py.formats.tables.opening import sheets_of

        if not (sheets := sheets_of(path)):
            raise
        tables = ([[trim(as_text(cell)) for cell in row] for row in one.rows] for one in sheets)
        words = [word for rows in tables for word in _table_words(rows, True)]
    else:
        words = _text_words(text, name)
    if odd := next((word for word in words if _UNPARSED.search(word[:200])), None):
        message = f"{name}: {odd!r:.40} is read as one stop word, but looks like more."
        warnings.warn(f"{message} Write one word a line.", stacklevel=2)
    if not any(words):
        warnings.warn(f"{name}: This file holds no stop words.", stacklevel=2)
    return filter(None, words)


def _text_words(text: str, name: str) -> list[str]:
    suffix = plain_suffix(name)
    if suffix == ".json" or _BEGINS_LIST.match(text):
        return _json_words(text, name)
    lines = [line for line in text.split("\n") if trim(line) and not _COMMENT.fullmatch(trim(line))]
    lines = [found[1] if (found := _REMARKED.fullmatch(line)) else line for line in lines]
    is_table = suffix in (".csv", ".tsv")
    # In a table of several columns, a row of nothing but separators is an empty one.
    for separator in "\t,;":
        if 2 * sum(separator in line for line in lines) > len(lines) > 1:
            rows = [_cells(line, separator) for line in lines]
            cells = _table_words(rows, is_table)
            break
    else:
        cells = _table_words([_items(trim(line)) for line in lines], is_table)
    words = (word for cell in cells for word in _items(cell))
    return [found[1] if (found := _DESCRIBED.fullmatch(word)) else word for word in words]


def _json_words(text: str, name: str) -> list[str]:
    from chrg_py.formats.wordlists.literals import literal_value  # slow to import

    try:
        value = literal_value(text.strip())
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{name}: This file is not valid JSON: {error}.") from None
    lists = value.values() if isinstance(value, dict) else [value]
    if not all(
        isinstance(one, list | set | tuple) and all(isinstance(w, str) for w in one)
        for one in lists
    ):
        raise InputError(f'{name}: Stop words in JSON are a list of strings, as in ["的", "了"].')
    return [word.strip() for one in lists for word in one]


def _items(line: str) -> list[str]:
    """Part a line into its words. Marks alone may be words, so only spaces part them."""
    if quoted := _QUOTED.fullmatch(line):
        inner = quoted[quoted.lastindex or 0]
        if not re.search("['”]\\W+['“]", inner):
            return [inner.replace('""', '"')]
    if not _LETTER.search(line):
        return line.split()
    separator = max(_SEPARATORS, key=line.count)
    if separator not in line or _LATIN_PHRASE.fullmatch(line):
        return [line]
    return [item for cell in _cells(line, separator) for item in _items(cell)]


def _cells(line: str, separator: str) -> list[str]:
    cells = line.split(separator)
    if '"' in line and separator in ",;\t":
        with suppress(csv.Error):  # the quotation mark is then a word
            [cells] = csv.reader([line], delimiter=separator, strict=True, skipinitialspace=True)
    return list(map(trim, cells))


def _table_words(rows: list[list[str]], is_table: bool) -> list[str]:
    """Return the column that is headed as words, or else all cells but those that annotate one."""
    rows = [row for row in rows if any(row) and row != ["", "0"]]  # the header that pandas makes up
    for number, row in enumerate(rows[:5]):
        # Elsewhere, `word` or 词 may be a stop word.
        is_header = (is_table and number == 0) or 1 < len(row) == len(rows[-1])
        for column, cell in enumerate(row):
            if number + 1 < len(rows) and (_HEADING if is_header else _OWN_HEADING).fullmatch(cell):
                if len(row) == 1 or sum(map(bool, row)) == 1 < sum(map(bool, rows[number + 1])):
                    return _table_words(rows[:number] + rows[number + 1 :], False)  # only a title
                return [one[column] for one in rows[number + 1 :] if column < len(one)]
    numbered = [len(row) > 1 and row[0].isdecimal() for row in rows]
    if is_table and len(rows) > 2 and all(numbered[1:]) and not numbered[0]:
        rows = rows[1:]  # an unknown header
    short = [row for row in rows if 1 < len(row) <= 4]
    if len(short) < 2 or any(len(row) > 4 for row in rows):
        return [cell for row in rows for cell in row]
    columns = [[row[place] for row in short if place < len(row)] for place in range(4)]
    wanted = [
        place for place, cells in enumerate(columns) if not _annotates(cells, columns[:place])
    ]
    return [cell for row in rows for n, cell in enumerate(row) if n in wanted or len(row) == 1]


def _annotates(cells: list[str], before: list[list[str]]) -> bool:
    if all(re.fullmatch(r"[\d.,、]*", cell) for cell in cells):
        return True
    follows_chinese = not all(cell.isascii() for column in before for cell in column)
    return follows_chinese and all(map(_ANNOTATION.fullmatch, cells))
