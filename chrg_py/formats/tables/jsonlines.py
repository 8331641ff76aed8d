"""JSON lines. An object is written back exactly as it was read, with one more key at its end."""

import json
import re
from collections.abc import Iterator
from typing import Any

from chrg_py.errors import InputError
from chrg_py.files.jsonl import json_line
from chrg_py.formats.tables.cells import as_text
from chrg_py.formats.tables.lines import Lines
from chrg_py.formats.tables.rows import (
    Answered,
    Column,
    NoSuchColumn,
    Row,
    Table,
    find_heading,
    unused,
)

JSON_SUFFIXES = (".jsonl", ".ndjson", ".json")

# Objects may lack the key, but a name that none of so many has is a slip.
_OBJECTS_SEARCHED = 10_000
_PADDING = " \t\r\n\ufeff\x1a"
_parse = json.JSONDecoder(strict=False).decode


def looks_like_json(line: str) -> bool:
    """Say whether the first line of a file without a telling name begins JSON."""
    return re.match(r'\s*(?:\[\s*)?\{\s*(?:"|$)', line) is not None


def read_json_lines(lines: Lines, column: str) -> Iterator[list[Row]]:
    """Yield the rows that arrive together. A key that comes late begins another table."""
    table, path = Table(lines.name, []), None
    objects: list[tuple[int, str, dict[str, Any]]] = []
    while lines.peek(0):
        searched = len(objects)
        while lines.in_group():
            number, source = lines.number, lines.take(1).strip(_PADDING)
            if source:
                objects.append((number, source, _object(source, f"{lines.name}:{number}")))
        paths = (_path(column, one, lines.name) for _, _, one in objects[searched:])
        path = path or next(filter(None, paths), None)
        keys = list(dict.fromkeys([*table.header, *(key for *_, one in objects for key in one)]))
        if not path:
            if len(objects) < _OBJECTS_SEARCHED and lines.peek(0):
                continue
            raise NoSuchColumn(lines.name, column, keys)
        group = []
        if keys != table.header:
            table = Table(lines.name, keys)
            group.append(Row(table, objects[0][0], "header", keys))
        for number, source, one in objects:
            text = _text(one, path, f"{lines.name}:{number}")
            group.append(Row(table, number, "data", list(map(one.get, keys)), text, source))
        yield group
        objects = []


def write_json_lines(groups: Answered, column: Column) -> Iterator[str]:
    """Yield a line for each row of data, with the new cell as a list."""
    for group in groups:
        yield "".join([_line(row, items, column) for row, items in group if row.role == "data"])


def _object(source: str, place: str) -> dict[str, Any]:
    try:
        value = _parse(source)
    except (ValueError, RecursionError) as error:
        cause = f"is not JSON ({getattr(error, 'msg', error)})"
    else:
        if isinstance(value, dict):
            return value
        cause = "is no JSON object"
    raise InputError(
        f"{place}: This line {cause}. JSON lines have one whole object on each line, which "
        "jq -c '.[]' makes of a list."
    )


def _path(column: str, value: object, name: str) -> list[str] | None:
    """Return the keys that lead to a column such as `text` or `review.text`."""
    if not isinstance(value, dict):
        return None
    keys = list(value)
    if (index := find_heading(column, keys, name)) is not None:
        return [keys[index]]
    outer, _, inner = column.partition(".")
    rest = _path(inner, value.get(outer), name)
    return rest and [outer, *rest]


def _text(value: Any, path: list[str], place: str) -> str:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    if isinstance(value, list | dict):
        raise InputError(
            f"{place}: {'.'.join(path)!r} holds a list or an object, and no text. For a key inside "
            "an object, write --column outer.inner."
        )
    return "" if value != value else as_text(value)  # Python writes an empty cell as NaN


def _line(row: Row, items: list[str], column: Column) -> str:
    if row.source and not row.table.delimiter:
        opening = row.source[:-1].rstrip()
    else:
        fields: dict[str, Any] = {}
        for heading, cell in zip(row.table.header, row.cells, strict=True):
            fields[unused(heading, fields)] = cell
        opening = json_line(fields, as_text)[:-2]
    comma = "" if opening == "{" else ", "
    return f"{opening}{comma}{json_line({column.heading(row.table): items})[1:]}"
