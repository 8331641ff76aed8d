"""JSON lines. An object is written back exactly as it was read, with one more key at its end."""

import re
from collections.abc import Iterator
from typing import Any

from chrg_py.errors import InputError
from chrg_py.files.jsonl import json_line
from chrg_py.formats.tables.cells import as_text
from chrg_py.formats.tables.json_reader import JsonReader
from chrg_py.formats.tables.lines import LineBuffer
from chrg_py.formats.tables.rows import (
    NewColumn,
    NoSuchColumn,
    OutputRows,
    Row,
    Table,
    find_heading,
    unused_heading,
)

JSON_SUFFIXES = (".jsonl", ".ndjson", ".json")

# Objects may lack the chosen key, but if this many at the top all do, it is taken to be mistyped.
_OBJECTS_SEARCHED = 10_000
_PADDING = " \t\r\n\ufeff\x1a"
_ADVICE = "JSON lines have one whole object on each line, which jq -c '.[]' makes of a list."


def looks_like_json(line: str) -> bool:
    """Say whether the first line of a file without a telling name begins JSON."""
    return re.match(r'\s*(?:\[\s*)?\{\s*(?:"|$)', line) is not None


def read_json_lines(lines: LineBuffer, column: str) -> Iterator[list[Row]]:
    """Yield the rows in groups, as they arrive.

    The header is the keys seen so far, so a group that brings a new key begins another `Table`.
    """
    reader = JsonReader(lines.name, advice=_ADVICE)
    table, path = Table(lines.name, []), None
    objects: list[tuple[int, str, dict[str, Any]]] = []
    while lines.peek(0):
        searched = len(objects)
        while lines.continues_group():
            number, source = lines.number, lines.take(1).strip(_PADDING)
            if source:
                if not isinstance(value := reader.value(source, [number]), dict):
                    raise InputError(
                        f"{lines.name}:{number}: This line is no JSON object. {_ADVICE}"
                    )
                objects.append((number, source, value))
        paths = (_key_path(column, one, lines.name) for _, _, one in objects[searched:])
        path = path or next(filter(None, paths), None)
        keys = list(dict.fromkeys([*table.header, *(key for *_, one in objects for key in one)]))
        if not path:
            if len(objects) < _OBJECTS_SEARCHED and lines.peek(0):
                continue
            raise NoSuchColumn(lines.name, column, keys)
        group = []
        if keys != table.header:
            table = Table(lines.name, keys)
            group.append(Row(objects[0][0], keys, table, "header"))
        for number, source, one in objects:
            text = _text(one, path, f"{lines.name}:{number}")
            group.append(Row(number, list(map(one.get, keys)), table, "data", text, source))
        yield group
        objects = []


def write_json_lines(groups: OutputRows, column: NewColumn) -> Iterator[str]:
    """Yield a line for each row of data, with the new cell as a list."""
    for group in groups:
        yield "".join([_line(row, items, column) for row, items in group if row.role == "data"])


def _key_path(column: str, value: object, name: str) -> list[str] | None:
    """Return the keys that lead to a column such as `text` or `review.text`."""
    if not isinstance(value, dict):
        return None
    keys = list(value)
    if (index := find_heading(column, keys, name)) is not None:
        return [keys[index]]
    outer, _, inner = column.partition(".")
    rest = _key_path(inner, value.get(outer), name)
    return rest and [outer, *rest]


def _text(value: Any, path: list[str], location: str) -> str:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    if isinstance(value, list | dict):
        raise InputError(
            f"{location}: {'.'.join(path)!r} holds a list or an object, and no text. For a key "
            "inside an object, write --column outer.inner."
        )
    return "" if value != value else as_text(value)  # Python writes an empty cell as NaN


def _line(row: Row, items: list[str], column: NewColumn) -> str:
    """Return a row as an object: its text up to the closing brace, and then the new key."""
    if row.source and not row.table.delimiter:
        opening = row.source[:-1].rstrip()
    else:
        fields: dict[str, Any] = {}
        for heading, cell in zip(row.table.header, row.cells, strict=True):
            fields[unused_heading(heading, fields)] = cell
        opening = json_line(fields, as_text).removesuffix("}\n")
    comma = "" if opening == "{" else ", "
    return opening + comma + json_line({column.heading(row.table): items}).removeprefix("{")
