"""Reads lists of stop words: one a line, several a line, a table, or a list in JSON or Python.

A stop list is not read as a lexicon is, because punctuation such as # , and " may be its words,
and because nothing but the words is wanted from it.
"""

import re
import warnings
from collections.abc import Iterator

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name, read_text
from chrg_py.files.signatures import NotText, format_suffix
from chrg_py.formats.tables.csv_reader import CsvReader, best_delimiter
from chrg_py.formats.wordlists.entry import trim
from chrg_py.formats.wordlists.fields import CHARACTERS_SEARCHED, CHINESE

_TABLE_DELIMITERS = "\t,;"  # only with these may a cell be quoted
_WORD_SEPARATORS = "\t,，、;；| "
_ROWS_SEARCHED_FOR_HEADER = 5
_WIDEST_ANNOTATED_ROW = 4  # cells; a wider row is a line of several words

_LETTER = re.compile(r"[^\W\d_]")
_COMMENT = re.compile(r"(?:#+|//)\s.*[^\W\d_].*")  # it needs a letter, since `# ,` is two words
_WORD_AND_COMMENT = re.compile(r"(\S+)\s+#\s+\S*\w\S*(?: [A-Za-z]\S*)*")  # 的 # 助词
_WORD_AND_ANNOTATION = re.compile(rf"(\S*{CHINESE})(?:/[a-z]{{1,3}}|[:：]\d+)")  # 的/u, 了:20
_LATIN_PHRASE = re.compile(r"(?:[A-Za-z][\w'.-]* ){1,2}[\w'.-]+", re.ASCII)  # of course
_QUOTED = re.compile(r'"((?:[^"]|"")+)"|\'(.*\w.*)\'|“(.*\w.*)”')
_BETWEEN_QUOTED_WORDS = re.compile("['”]\\W+['“]")  # the middle of '的', '了'
_START_OF_LITERAL = re.compile(
    r"""\s*(?:\w+ *= *)?(?:\w+\()?[\[{(]\s*u?(["']).+?\1\s*[,:\]})]"""  # words = set(["的",
)
_UNPARSED = re.compile(
    rf"{CHINESE}[/。:：=<>\[\]]."  # 的/了
    rf"|^[\[(<].*{CHINESE}[^\])>]*$|^[^\[(<]*{CHINESE}[\])>]$"  # the ends of [的, 了]
)
_STOP_HEADING = re.compile(r"(?i)stop[ _-]?words?|停[用止]?[词詞][表语語]?")
_HEADING = re.compile(
    rf"{_STOP_HEADING.pattern}|words?|terms?|tokens?|[单單]?[词詞][语語条條汇彙]?"
)
# What stands beside a word and is none: a count or a row's number, a tag, or a part of speech.
_ANNOTATION = re.compile(r"[\d.,]*|[a-z]{1,4}|[A-Z]{1,5}|.{1,3}[词詞]|[标標][点點].*")


def read_stop_list(path: FilePath, encoding: str | None = None) -> Iterator[str]:
    """Yield the words, and warn if there are none or if one looks like several."""
    name = display_name(path)
    try:
        text = read_text(path, encoding)
    except NotText:
        from chrg_py.formats.tables.cells import as_text
        from chrg_py.formats.tables.opening import open_sheets

        if not (sheets := open_sheets(path)):
            raise
        words = []
        for sheet in sheets:
            rows = [[trim(as_text(cell)) for cell in row] for row in sheet.rows]
            words += _table_words(rows, is_table=True)
    else:
        words = _text_words(text, name)
    if odd := next((word for word in words if _UNPARSED.search(word[:CHARACTERS_SEARCHED])), None):
        message = f"{name}: {odd!r:.40} is read as one stop word, but looks like more."
        warnings.warn(f"{message} Write one word a line.", stacklevel=2)
    if not any(words):
        warnings.warn(f"{name}: This file holds no stop words.", stacklevel=2)
    return filter(None, words)


def _text_words(text: str, name: str) -> list[str]:
    suffix = format_suffix(name)
    if suffix == ".json" or _START_OF_LITERAL.match(text):
        return _json_words(text, name)
    lines = [line for line in text.split("\n") if trim(line) and not _COMMENT.fullmatch(trim(line))]
    lines = [found[1] if (found := _WORD_AND_COMMENT.fullmatch(line)) else line for line in lines]

    def is_in_most_lines(delimiter: str) -> bool:
        return len(lines) > 1 and 2 * sum(delimiter in line for line in lines) > len(lines)

    # In a table, a line of nothing but delimiters is an empty row. Elsewhere it is a word.
    if delimiter := best_delimiter(_TABLE_DELIMITERS, is_in_most_lines):
        rows = [_cells(line, delimiter) for line in lines]
    else:
        rows = [_split_words(trim(line)) for line in lines]
    cells = _table_words(rows, is_table=suffix in (".csv", ".tsv"))
    words = (word for cell in cells for word in _split_words(cell))
    return [found[1] if (found := _WORD_AND_ANNOTATION.fullmatch(word)) else word for word in words]


def _json_words(text: str, name: str) -> list[str]:
    """Read a list of strings, or an object of such lists: `{"zh": ["的"], "en": ["the"]}`."""
    from chrg_py.formats.tables.json_reader import JsonReader  # slow to import

    last_line = text.rstrip().count("\n") + 1
    text = text.strip()
    numbers = range(last_line - text.count("\n"), last_line + 1)
    value = JsonReader(name, python=True, printed=True).value(text, numbers)
    lists = value.values() if isinstance(value, dict) else [value]
    if not all(
        isinstance(words, list | set | tuple) and all(isinstance(word, str) for word in words)
        for words in lists
    ):
        raise InputError(f'{name}: Stop words in JSON are a list of strings, as in ["的", "了"].')
    return [word.strip() for words in lists for word in words]


def _split_words(text: str) -> list[str]:
    """Split a line or a cell at its commonest separator, and then each piece at its own."""
    if quoted := _QUOTED.fullmatch(text):
        inner = quoted[quoted.lastindex or 0]
        if not _BETWEEN_QUOTED_WORDS.search(inner):
            return [inner.replace('""', '"')]
    if not _LETTER.search(text):  # punctuation alone may be words, so only spaces separate it
        return text.split()
    separator = max(_WORD_SEPARATORS, key=text.count)
    if separator not in text or _LATIN_PHRASE.fullmatch(text):
        return [text]
    return [word for cell in _cells(text, separator) for word in _split_words(cell)]


def _cells(line: str, separator: str) -> list[str]:
    """Split one line by itself: a quotation mark that it does not close is a word."""
    if '"' in line and separator in _TABLE_DELIMITERS:
        cells, _ = CsvReader(separator, skip_initial_space=True).split(line)
    else:
        cells = line.split(separator)
    return list(map(trim, cells))


def _table_words(rows: list[list[str]], is_table: bool) -> list[str]:
    """Return the column that is headed as words, or else all cells but those that annotate one.

    Args:
        is_table: Whether the file is a table by its type, so that its first row may be a header.
    """
    rows = [row for row in rows if any(row) and row != ["", "0"]]  # the header that pandas makes up
    for index, row in enumerate(rows[:-1][:_ROWS_SEARCHED_FOR_HEADER]):
        # 停用词 is a heading in any of these rows, but `word` or 词 may be a stop word.
        may_be_header = (is_table and index == 0) or 1 < len(row) == len(rows[-1])
        heading = _HEADING if may_be_header else _STOP_HEADING
        column = next((n for n, cell in enumerate(row) if heading.fullmatch(cell)), None)
        if column is None:
            continue
        below = rows[index + 1 :]
        is_title = sum(map(bool, row)) == 1 and sum(map(bool, below[0])) > 1
        if is_title or len(row) == 1:
            return _table_words(rows[:index] + below, is_table=False)
        return [cells[column] for cells in below if column < len(cells)]
    numbered = [len(row) > 1 and row[0].isdecimal() for row in rows]
    if is_table and len(rows) > 2 and all(numbered[1:]) and not numbered[0]:
        rows = rows[1:]  # an unknown header above numbered rows
    return _without_annotations(rows)


def _without_annotations(rows: list[list[str]]) -> list[str]:
    """Return the cells, without the columns that hold counts, row numbers or tags."""
    wide = [row for row in rows if len(row) > 1]
    if len(wide) < 2 or any(len(row) > _WIDEST_ANNOTATED_ROW for row in rows):
        return [cell for row in rows for cell in row]
    wanted, follows_chinese = [], False  # after English words, `the` is a word and no tag
    for column in range(_WIDEST_ANNOTATED_ROW):
        cells = [row[column] for row in wide if column < len(row)]
        are_numbers = all(re.fullmatch(r"[\d.,、]*", cell) for cell in cells)
        if not are_numbers and not (follows_chinese and all(map(_ANNOTATION.fullmatch, cells))):
            wanted.append(column)
        follows_chinese = follows_chinese or not all(map(str.isascii, cells))
    return [cell for row in rows for n, cell in enumerate(row) if n in wanted or len(row) == 1]
