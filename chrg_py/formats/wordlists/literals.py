"""Word lists in JSON or JSON lines, or as Python prints them. Each becomes one or more tables."""

import json
import re
import warnings
from ast import literal_eval
from collections.abc import Iterator
from typing import Any

from chrg_py.errors import InputError
from chrg_py.formats.wordlists.columns import heading
from chrg_py.formats.wordlists.entry import Notes
from chrg_py.formats.wordlists.fields import has_chinese, is_usual_tag

# Its rows, each with the number of its line, and whether the first is a header.
Table = tuple[list[tuple[int, list[Any]]], bool]

_WRAPPED = re.compile(r"(?:\w+ *= *)?(?:[A-Za-z_]+\((?:<class '\w+'>, )?(.*)\)|(.*?));?", re.DOTALL)
_STRING = re.compile(r"""("(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')(\s+(?=["']))?""")
_NESTED = (list, tuple, set, dict)


def literal_tables(lines: list[tuple[int, str]], notes: Notes) -> list[Table]:
    """Return the tables in lines that hold one value, or one value each.

    Raises:
        InputError: The lines are neither JSON nor Python.
    """
    try:
        try:
            return list(_tables(literal_value("\n".join(text for _, text in lines)), lines[0][0]))
        except json.JSONDecodeError as error:
            number, cause = lines[min(error.lineno, len(lines)) - 1][0], error.msg
        values = []
        for line, text in lines:
            try:
                values.append((line, literal_value(text.removesuffix(","))))
            except json.JSONDecodeError as error:
                number, cause = (line, error.msg) if values else (number, cause)
                raise InputError(
                    f"{notes.place(number)}: This is not valid JSON: {cause}."
                ) from None
        return list(_listed(values))
    except RecursionError:
        raise InputError(f"{notes.name}: This JSON is nested too deeply for a word list.") from None


def literal_value(text: str) -> Any:
    """Read JSON, or a value as Python prints or assigns it. Raises `json.JSONDecodeError`."""
    try:
        return json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        wrapped = _WRAPPED.fullmatch(text)  # as in `words = Counter({...})`
        assert wrapped
        try:
            with warnings.catch_warnings(action="ignore"):  # of odd escapes
                return literal_eval(_STRING.sub(_with_comma, wrapped[1] or wrapped[2] or ""))
        except (SyntaxError, ValueError, TypeError, MemoryError):
            raise error from None


def _with_comma(string: re.Match[str]) -> str:
    """NumPy prints no commas, and Python would join the strings that lack one."""
    return string[1] + ("," if string[2] else "")


def _tables(value: Any, line: int) -> Iterator[Table]:
    if isinstance(value, dict):
        yield from _keyed({str(key): item for key, item in value.items()}, line)
    elif isinstance(value, list | set) or (isinstance(value, tuple) and not _is_entry(value)):
        items = sorted(value, key=str) if isinstance(value, set) else value
        yield from _listed([(line, item) for item in items])
    else:
        yield from _listed([(line, value)])


def _is_entry(value: Any) -> bool:
    """Tell `["松果糕", 20, "n"]` from a list of words, or of lists."""
    if isinstance(value, set | dict) or any(isinstance(item, _NESTED) for item in value):
        return False
    if not 1 < len(value) <= 4:
        return False
    is_pair = isinstance(value, tuple) and not has_chinese(str(value[-1]))
    return is_pair or any(not isinstance(item, str) or is_usual_tag(item) for item in value)


def _listed(items: list[tuple[int, Any]]) -> Iterator[Table]:
    """Yield a table of the words, one of the entries and one of the records among the items."""
    words, entries, records = [], [], []
    for line, item in items:
        if not isinstance(item, _NESTED):
            words.append((line, [item]))
        elif isinstance(item, dict) and _is_record(item):
            records.append((line, item))
        elif _is_entry(item):
            entries.append((line, list(item)))
        else:
            yield from _tables(item, line)
    yield from ((words, False), (entries, False))
    if records:
        keys = list({key: None for _, record in records for key in record})[:100]
        rows = [(line, [_first(record.get(key)) for key in keys]) for line, record in records]
        yield [(records[0][0], keys), *rows], True


def _keyed(value: dict[str, Any], line: int) -> Iterator[Table]:
    nested = {key: item for key, item in value.items() if isinstance(item, _NESTED)}
    columns = {k: list(v.values() if isinstance(v, dict) else v) for k, v in nested.items()}
    named = (
        next((key for key in value if heading(key) == "word"), None) if len(value) < 30 else None
    )
    if all(isinstance(value.get(key), list) for key in ("columns", "data")):  # from pandas
        rows = [value["columns"], *value["data"]]
        yield [(line, row) for row in rows if isinstance(row, list)], False
    elif named in nested and len(columns) > 1 and len(set(map(len, columns.values()))) == 1:
        rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
        yield [(line, row) for row in rows], True
    elif not nested and named and isinstance(value[named], str) and not any(map(_is_word, value)):
        yield from _listed([(line, value)])
    elif not nested:
        yield [(line, [key, item]) for key, item in value.items()], False
    else:
        yield from _listed(
            [(line, item) for key, one in value.items() for item in _under(key, one)]
        )


def _under(key: str, item: Any) -> list[Any]:
    """Return what a key and its value give. The key is a word, a tag, or only a name."""
    is_group = isinstance(item, list) and all(isinstance(one, str) for one in item)
    if is_group and is_usual_tag(key):
        return [(word, key) for word in item]
    if isinstance(item, dict) and any(
        heading(str(inner)) in ("frequency", "tag") for inner in item
    ):
        return [item if any(heading(str(k)) == "word" for k in item) else {"word": key, **item}]
    if not isinstance(item, _NESTED):
        return [(key, item)] if _is_word(key) else []
    if _is_entry([key, *item]) and not isinstance(item, dict):
        return [(key, *item)]
    inner = [list(item.items())] if isinstance(item, dict) and _is_flat(item) else [item]
    return [key, *inner] if _is_word(key) else inner


def _is_record(item: dict[Any, Any]) -> bool:
    """Tell `{"品名": "松果糕"}` from `{"松果糕": 20}`."""
    texts = [one for one in item.values() if isinstance(one, str)]
    return any(map(has_chinese, texts)) or (bool(texts) and not any(map(_is_word, item)))


def _is_flat(item: dict[Any, Any]) -> bool:
    return not any(isinstance(one, _NESTED) for one in item.values())


def _is_word(key: Any) -> bool:
    return isinstance(key, str) and has_chinese(key) and not heading(key)


def _first(cell: Any) -> Any:
    """Of several tags, the first counts."""
    return cell[0] if isinstance(cell, list) and cell else cell
