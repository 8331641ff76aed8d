"""Reads an argument such as `user_dict`, which may hold files, entries, or a mixture of them.

    "words.txt"
    ["words.txt", "松果糕", "米糕 20 n", ("豆花", 3, "n")]
    {"松果糕": 20, "米糕": "n", "豆花": (3, "n")}

An open file and a data frame or series of pandas are read too. The readers of files and of lines
are imported only when they are needed, so that a few plain words do not slow down the start.
"""

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from chrg_py.errors import InputError
from chrg_py.formats.wordlists.entry import Entry, Notes, is_comment, trim

WordList = str | os.PathLike[str] | Iterable[Any]
FileOrEntry = Path | Entry

_DIGITS = re.compile(r"[0-9]+(?:\.[0-9]+)?")
# A string in a list is a path if it has one of these suffixes, whether or not the file exists.
_FILE_SUFFIXES = (".txt", ".csv", ".tsv", ".dict", ".dic", ".u8", ".utf8", ".lex")
# With one of these it is a path if the file exists, and otherwise a word that gets a warning.
_RARER_SUFFIXES = (".xlsx", ".xls", ".json", ".jsonl", ".yaml", ".scel", ".gz", ".bz2", ".xz")
_LARGEST_FREQUENCY = 1e30  # an arbitrary cap, so that any integer converts to a float


def files_and_entries(
    words: WordList, argument: str, names: Mapping[str, Path] | None = None
) -> list[FileOrEntry]:
    """Return the files and the entries in the value of an argument, in their order.

    A lone string is a path. In a list, a string is a path if it looks like one, and else an entry.

    Args:
        argument: The argument's name, for messages.
        names: Names that stand for files, such as "default".
    """
    if isinstance(words, str | os.PathLike):
        return [_file(words, names or {})]
    if hasattr(words, "itertuples"):  # a data frame
        return _frame_entries(words, argument)
    if hasattr(words, "to_dict") and hasattr(words, "dtype") and words.dtype.kind in "iuf":
        words = words.to_dict()  # the counts in a series of pandas
    if isinstance(words, Mapping):
        return [
            _entry((word, *rest) if isinstance(rest, tuple) else (word, rest), argument)
            for word, rest in words.items()
        ]
    if isinstance(words, bytes) or not isinstance(words, Iterable):
        raise InputError(f"{argument} takes a path, a list or a dict, not {type(words).__name__}.")
    parts: list[FileOrEntry] = []
    notes = Notes(argument)
    for item in words:
        if isinstance(item, os.PathLike) or (isinstance(item, str) and _is_path(item, names or {})):
            parts.append(_file(item, names or {}))
        elif not isinstance(item, str):
            parts.append(_entry(item, argument))
        elif (line := trim(item)) and not (is_comment(line) and hasattr(words, "readline")):
            parts.append(Entry(line) if line.isalpha() else _parsed(line, notes))
    notes.warn()
    return parts


def entries_of(parts: Iterable[FileOrEntry], encoding: str | None) -> Iterator[tuple[str, Entry]]:
    """Yield each entry with the name of its file, or with "" if it has none."""
    for part in parts:
        if isinstance(part, Entry):
            yield "", part
        else:
            from chrg_py.formats.wordlists.readers import read_entries

            name = os.fspath(part)
            yield from ((name, entry) for entry in read_entries(name, encoding))


def _parsed(line: str, notes: Notes) -> Entry:
    from chrg_py.formats.wordlists.lines import parse_entry

    if line.lower().endswith(_RARER_SUFFIXES):
        notes.add(0, "There is no file {}, so it is read as a word.", line)
    return parse_entry(_one_line(line), notes)


def _frame_entries(frame: Any, argument: str) -> list[FileOrEntry]:
    """Read a data frame of pandas as a table. Iterating over one gives only its headings."""
    from chrg_py.formats.tables.rows import Row
    from chrg_py.formats.wordlists.readers import value_entries

    if frame.index.dtype.kind not in "iu":  # the words may be its index
        frame = frame.reset_index()
    has_header = all(isinstance(name, str) for name in frame.columns)
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [Row(0, list(frame.columns))] if has_header else []
    rows += (Row(number, cells) for number, cells in enumerate(values, 1))
    notes = Notes(argument)
    entries: list[FileOrEntry] = list(value_entries(rows, has_header, notes))
    notes.warn()
    return entries


def _file(path: str | os.PathLike[str], names: Mapping[str, Path]) -> Path:
    return names[path] if isinstance(path, str) and path in names else Path(path)


def _is_path(item: str, names: Mapping[str, Path]) -> bool:
    if item in names or item.lower().endswith(_FILE_SUFFIXES):
        return True
    return ("." in item or os.sep in item) and os.path.isfile(item)


def _entry(item: Any, argument: str) -> Entry:
    """Read `(word, frequency, tag)`, of which either of the last two may be missing."""
    match item:
        case [str(word), *rest] if trim(word) and len(rest) <= 2:
            # The caller may have split a line, and then the frequency is a string.
            rest = [float(f) if isinstance(f, str) and _DIGITS.fullmatch(f) else f for f in rest]
            tags = [field for field in rest if isinstance(field, str)]
            counts: list[Any] = [field for field in rest if isinstance(field, Real)]
            usable = len(tags) <= 1 and len(counts) <= 1 and all(0 <= n < math.inf for n in counts)
            if usable and len(tags) + len(counts) + rest.count(None) == len(rest):
                frequency = float(min(counts[0], _LARGEST_FREQUENCY)) if counts else None
                return Entry(_one_line(trim(word)), frequency, tags[0] if tags else None)
    raise InputError(
        f"{argument}: {item!r:.80} is no entry. Give a word, and then if you like a frequency of "
        "0 or more and a tag."
    )


def _one_line(word: str) -> str:
    if "\n" in word:
        raise InputError(f"The word {word!r:.80} holds a line feed. Give each word by itself.")
    return word
