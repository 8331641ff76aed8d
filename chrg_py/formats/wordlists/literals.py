"""Turns word lists in JSON, JSON lines or Python literals into tables. The forms are:

    words           ["松果糕", "米糕"]
    entries         [["松果糕", 20, "n"], ["米糕", 3, "n"]]
    records         [{"word": "松果糕", "freq": 20}]
    keyed by word   {"松果糕": 20}   {"松果糕": [20, "n"]}   {"松果糕": {"freq": 20}}
    keyed by tag    {"n": ["松果糕", "米糕"]}
    columns         {"word": ["松果糕", "米糕"], "freq": [20, 3]}
    pandas' split   {"columns": ["word", "freq"], "data": [["松果糕", 20]]}

Any other list or object, such as `{"code": 0, "data": [...]}`, is searched for these.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from chrg_py.formats.tables.json_reader import JsonReader
from chrg_py.formats.tables.rows import Row
from chrg_py.formats.wordlists.columns import heading_role
from chrg_py.formats.wordlists.fields import has_chinese, is_usual_tag

_CONTAINERS = (list, tuple, set, dict)
_LONGEST_ENTRY = 4  # items; a longer list is one of words
_FEWEST_KEYS_OF_LEXICON = 30  # in an object with so many keys, "word" is a word and no heading
_MOST_COLUMNS = 100  # further keys of records are ignored, which bounds the size of their table


class FoundTable(NamedTuple):
    """Rows of values. Each has the number of the line at which its top-level value begins."""

    rows: list[Row]
    has_header: bool = False


def literal_tables(lines: list[tuple[int, str]], name: str) -> list[FoundTable]:
    """Return the tables in numbered lines that hold one value, or one value each.

    Raises:
        InputError: The lines are neither JSON nor Python.
    """
    reader = JsonReader(name, python=True, printed=True, floats=True)
    values, is_json_lines = reader.values(lines)
    first_line, first_value = values[0]
    try:
        return list(_in_list(values) if is_json_lines else _in_value(first_value, first_line))
    except RecursionError:
        raise reader.too_deep(first_line) from None


def _in_value(value: Any, line: int) -> Iterator[FoundTable]:
    if isinstance(value, dict):
        yield from _in_object({str(key): item for key, item in value.items()}, line)
    elif isinstance(value, list | set) or (isinstance(value, tuple) and not _is_entry(value)):
        items = sorted(value, key=str) if isinstance(value, set) else value
        yield from _in_list([(line, item) for item in items])
    else:
        yield from _in_list([(line, value)])


def _in_list(items: list[tuple[int, Any]]) -> Iterator[FoundTable]:
    """Yield a table of the words, one of the entries and one of the records among the items."""
    words, entries, records = [], [], []
    for line, item in items:
        if not isinstance(item, _CONTAINERS):
            words.append(Row(line, [item]))
        elif isinstance(item, dict) and _is_record(item):
            records.append((line, item))
        elif _is_entry(item):
            entries.append(Row(line, list(item)))
        else:
            yield from _in_value(item, line)
    yield FoundTable(words)
    yield FoundTable(entries)
    if records:
        keys = list({key: None for _, record in records for key in record})[:_MOST_COLUMNS]
        rows = [Row(line, [_first(record.get(key)) for key in keys]) for line, record in records]
        yield FoundTable([Row(rows[0].number, keys), *rows], has_header=True)


def _in_object(value: dict[str, Any], line: int) -> Iterator[FoundTable]:
    columns = {  # pandas writes a column as an object, whose keys are the numbers of the rows
        key: list(item.values() if isinstance(item, dict) else item)
        for key, item in value.items()
        if isinstance(item, _CONTAINERS)
    }
    headings = value if len(value) < _FEWEST_KEYS_OF_LEXICON else ()
    word_key = next((key for key in headings if heading_role(key) == "word"), None)
    if all(isinstance(value.get(key), list) for key in ("columns", "data")):  # pandas' split
        rows = [value["columns"], *value["data"]]
        yield FoundTable([Row(line, row) for row in rows if isinstance(row, list)])
    elif word_key in columns and len(columns) > 1 and len(set(map(len, columns.values()))) == 1:
        rows = [columns.keys(), *zip(*columns.values(), strict=True)]
        yield FoundTable([Row(line, list(row)) for row in rows], has_header=True)
    elif columns:
        items = (item for key, inner in value.items() for item in _items_under(key, inner))
        yield from _in_list([(line, item) for item in items])
    elif word_key and isinstance(value[word_key], str) and not any(map(_is_word, value)):
        yield from _in_list([(line, value)])  # a single record
    else:  # {"松果糕": 20}
        yield FoundTable([Row(line, [key, item]) for key, item in value.items()])


def _items_under(key: str, value: Any) -> list[Any]:
    """Return a key and its value as items of a list. The key is a word, a tag, or only a name."""
    if not isinstance(value, _CONTAINERS):
        return [(key, value)] if _is_word(key) else []
    if isinstance(value, dict):
        roles = {heading_role(str(inner)) for inner in value}
        if roles & {"frequency", "tag"}:  # "松果糕": {"freq": 20}
            return [value if "word" in roles else {"word": key, **value}]
        if not any(isinstance(inner, _CONTAINERS) for inner in value.values()):
            value = list(value.items())  # "words": {"松果糕": 20}
    elif isinstance(value, list) and is_usual_tag(key) and all(isinstance(w, str) for w in value):
        return [(word, key) for word in value]  # "n": ["松果糕", "米糕"]
    elif _is_entry([key, *value]):
        return [(key, *value)]  # "松果糕": [20, "n"]
    return [key, value] if _is_word(key) else [value]


def _is_entry(value: Any) -> bool:
    """Tell `["松果糕", 20, "n"]` from a list of words, or of lists."""
    if isinstance(value, set | dict) or any(isinstance(item, _CONTAINERS) for item in value):
        return False
    if not 1 < len(value) <= _LONGEST_ENTRY:
        return False
    if isinstance(value, tuple) and not has_chinese(str(value[-1])):  # ("松果糕", "cake")
        return True
    return any(not isinstance(item, str) or is_usual_tag(item) for item in value)


def _is_record(item: dict[Any, Any]) -> bool:
    """Tell `{"品名": "松果糕"}` from `{"松果糕": 20}`."""
    texts = [one for one in item.values() if isinstance(one, str)]
    return any(map(has_chinese, texts)) or (bool(texts) and not any(map(_is_word, item)))


def _is_word(key: Any) -> bool:
    return isinstance(key, str) and has_chinese(key) and not heading_role(key)


def _first(cell: Any) -> Any:
    """Return the first of several values, such as a word's tags."""
    return cell[0] if isinstance(cell, list) and cell else cell
