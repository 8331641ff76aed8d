"""Reads lexicon files: word lists, jieba's format, CSV, TSV and CC-CEDICT, told by content."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from chrg_py.errors import InputError
from chrg_py.support.files import FilePath, display_name, read_lines
from chrg_py.support.wordlists.entry import Entry, is_comment, is_tag, parse_entry, trim
from chrg_py.support.wordlists.spreadsheets import find_layout, heading, table_entries

__all__ = ["Entry", "parse_entry", "read_entries"]

_CEDICT_LINE = re.compile(r"(\S+)\s+(\S+)\s+\[.*?\]\s*(?:\{[^}]*\}\s*)?/.*")


def read_entries(path: FilePath, encoding: str | None = None) -> Iterator[Entry]:
    """Yield the entries of a lexicon file in order.

    Raises:
        InputError: The file cannot be read, or a line is no entry.
    """
    name, lines = display_name(path), list(read_lines(path, encoding))
    suffix = os.path.splitext(name)[1].lower()
    if any(_CEDICT_LINE.match(text[:1000]) for _, text in islice(_content(lines), 5)):
        yield from _cedict_entries(lines, name)
    elif layout := find_layout(lines, suffix):
        yield from table_entries(lines, layout, name)
    else:
        yield from _plain_entries(lines, name, one_column=suffix in (".csv", ".tsv"))


def _content(lines: list[str]) -> Iterator[tuple[int, str]]:
    for number, text in enumerate(map(trim, lines), 1):
        if text and not is_comment(text):
            yield number, text


def _cedict_entries(lines: list[str], name: str) -> Iterator[Entry]:
    for number, text in _content(lines):
        if match := _CEDICT_LINE.match(text):
            for word in dict.fromkeys(match.groups()):
                yield Entry(word, line=number)
        elif not text.startswith("#"):
            raise InputError(
                f"{name}:{number}: This line is not in the form of CC-CEDICT, "
                "'traditional simplified [pinyin] /meaning/'."
            )


def _plain_entries(lines: list[str], name: str, one_column: bool) -> Iterator[Entry]:
    first, top = next(_content(lines), (0, ""))
    roles = [heading(field) for field in top.split()[:4]]
    has_header = roles[:1] == ["word"] and all(roles) and (one_column or len(set(roles)) > 1)
    has_frequencies: bool | None = None
    tags: dict[str, str] = {}
    for number, text in _content(lines):
        if has_header and number == first:
            continue
        fields = text.split(" ")
        # The two commonest shapes are read without `parse_entry`, for speed.
        if text[0] != '"' and text.isprintable():
            if len(fields) == 1 and "/" not in text and "," not in text:
                yield Entry(text, None, None, number)
                continue
            if len(fields) == 3 and fields[2] in tags and fields[1].isdecimal() and len(text) < 99:
                yield Entry(fields[0], int(fields[1]), tags[fields[2]], number)
                continue
        if has_frequencies is None:
            has_frequencies = _has_frequencies(lines)
        try:
            entry = parse_entry(text, number, has_frequencies)
        except InputError as error:
            raise InputError(f"{name}:{number}: {error}") from None
        if entry.tag and is_tag(entry.tag):
            tags[entry.tag] = entry.tag
        yield entry


def _has_frequencies(lines: list[str]) -> bool:
    for _, text in _content(lines):
        with suppress(InputError):
            if len(text.split()) > 1 and parse_entry(text).frequency:
                return True
    return False
