"""Words as a caller gives them: files, entries, or a mixture."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from chrg_py.errors import InputError
from chrg_py.formats.wordlists.entry import Entry, Notes, is_comment, trim

Words = str | os.PathLike[str] | Iterable[Any]
Part = Path | Entry

_DIGITS = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_FILE_SUFFIXES = (".txt", ".csv", ".tsv", ".dict", ".dic", ".u8", ".utf8", ".lex")
_RARER_SUFFIXES = (".xlsx", ".xls", ".json", ".jsonl", ".yaml", ".scel", ".gz", ".bz2", ".xz")


def parts_of(words: Words, argument: str, names: Mapping[str, Path] | None = None) -> list[Part]:
    """Sort the value of an argument into files and entries. `names` are short names of files.

    A lone string is a path. In a list, a string is a path if it looks like one, and else an entry.
    """
    if isinstance(words, str | os.PathLike):
        return [_file(words, names or {})]
    if hasattr(words, "itertuples"):
        return _frame_entries(words, argument)
    if hasattr(words, "to_dict") and hasattr(words, "dtype") and words.dtype.kind in "iuf":
        words = words.to_dict()  # the counts in a series of pandas
    if isinstance(words, Mapping):
        return [
            _entry((word, *about) if isinstance(about, tuple) else (word, about), argument)
            for word, about in words.items()
        ]
    if isinstance(words, bytes) or not isinstance(words, Iterable):
        raise InputError(f"{argument} takes a path, a list or a dict, not {type(words).__name__}.")
    parts: list[Part] = []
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


def entries_of(parts: Iterable[Part], encoding: str | None) -> Iterator[tuple[str, Entry]]:
    """Yield each entry with the name of its file, or with "" if it has none."""
    for part in parts:
        if isinstance(part, Entry):
            yield "", part
        else:
            from chrg_py.formats.wordlists.formats import read_entries

            name = os.fspath(part)
            yield from ((name, entry) for entry in read_entries(name, encoding))


def _parsed(line: str, notes: Notes) -> Entry:
    from chrg_py.formats.wordlists.lines import parse_entry  # slow to import

    if line.lower().endswith(_RARER_SUFFIXES):
        notes.add(0, "There is no file {}, so it is read as a word.", line)
    return parse_entry(_one_line(line), notes)


def _frame_entries(frame: Any, argument: str) -> list[Part]:
    """Read a data frame of pandas as a table. Iterating over one gives only its headings."""
    from chrg_py.formats.wordlists.formats import value_entries

    if frame.index.dtype.kind not in "iu":  # the words may be its index
        frame = frame.reset_index()
    has_header = all(isinstance(name, str) for name in frame.columns)
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    notes = Notes(argument)
    table = enumerate([list(frame.columns), *rows] if has_header else rows, not has_header)
    entries: list[Part] = list(value_entries(table, has_header, notes))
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
        case [str(word), *about] if trim(word) and len(about) <= 2:
            # The fields of a line that was split are all strings.
            about = [float(f) if isinstance(f, str) and _DIGITS.fullmatch(f) else f for f in about]
            tags = [field for field in about if isinstance(field, str)]
            counts: list[Any] = [field for field in about if isinstance(field, Real)]
            usable = len(tags) <= 1 and len(counts) <= 1 and all(0 <= n < math.inf for n in counts)
            if usable and len(tags) + len(counts) + about.count(None) == len(about):
                word = _one_line(trim(word))
                return Entry(
                    word, float(min(counts[0], 1e30)) if counts else None, tags[0] if tags else None
                )
    raise InputError(
        f"{argument}: {item!r:.80} is no entry. Give a word, and then if you like a frequency of "
        "0 or more and a tag."
    )


def _one_line(word: str) -> str:
    if "\n" in word:
        raise InputError(f"The word {word!r:.80} holds a line feed. Give each word by itself.")
    return word
