"""Finds the columns of a table by its header, or else by what they hold."""

import re
from collections.abc import Callable
from itertools import pairwise, takewhile
from typing import NamedTuple

from chrg_py.formats.wordlists.fields import (
    as_number,
    as_tag,
    has_chinese,
    is_reading,
    is_usual_tag,
)

# The number of a line, and its cells, which are trimmed and not all empty.
Row = tuple[int, list[str]]

ROWS_SAMPLED = 300
_LATEST_HEADER, _MOST_COLUMNS = 10, 30
_HEADINGS = {
    "word": "words?|terms?|tokens?|entry|phrase|form|lemma|keywords?|text|name|simplified|chinese"
    "|surface|pattern|hanzi|vocab(?:ulary)?|entity|[词詞][语語条條汇彙组組目]?|[单單分新热熱生][词詞]"
    "|(?:[关關][键鍵]|高[频頻]|特[征徵]|自定[义義])[词詞字]|[术術成短][语語]|名[称稱]|中文|[简簡][体體]"
    "|行标签",
    "frequency": "freq|frequency|frequencies|counts?|cnt|weight|occurrences|tf"
    "|[词詞][频頻]|[频頻][率次数數度]?|(?:出[现現])?(?:次[数數]|[频頻][率次])|[权權]重|[计計][数數]|[计求][数和]项.*",
    "tag": "tags?|[ux]?pos|postag|partofspeech|nature|flag|label"
    "|[词詞][性类類](?:[标標][注註记記])?|[标標][签籤注记記]",
    "other": "|id|no|index|rank|unnamed\\d+|pinyin|notes?|category|type|[序编編][号號]|排[名序]"
    "|拼音|注音|[备備][注註]|[释釋][义義]|占比|百分比|分?[类類][别別型]?",
}
_LIKE_WORD_HEADING = re.compile(r"(?i).*(?:[名称稱词詞语語]|name|word|term|title)")
_WEAK_WORD_HEADING = re.compile("(?i)text|name|名[称稱]")
_TITLE = re.compile(
    r"(?i).*(?:[词詞汇彙语語列览覽计計总總细細照]表|[词詞][库庫]|(?:[义義户戶业業]|术语)[词詞]典|[^\W\d]{2}(?:[清名][单單]|[统統][计計])"
    r"|\s(?:list|dictionary|glossary|report|export|table))(?:\W.*)?|.*\d{4}[-/年]\d\d?[-/月].*"
)
_LIKE_NUMBER = re.compile(r"[-+]?\d[\d\s.,'’eE+-]*%?")
_CODE = re.compile(r"[A-Z]*[-_]?\d{2,}[\w:./ -]*|\*|[a-z]=.*|zh-\w+", re.ASCII)
_MEND_HEADER = "To choose, head the columns with 'word', 'frequency' and 'tag'."


class Layout(NamedTuple):
    """Where a table keeps what.

    Attributes:
        skipped: How many rows stand before the entries.
        width: The number of headings, or 0 without a header.
        removes: Whether the frequency 0 removes a word. An input method's weight does not.
        doubts: What to tell the user about this layout: messages, each with its texts.
    """

    word: int
    frequency: int | None = None
    tag: int | None = None
    skipped: int = 0
    width: int = 0
    removes: bool = True
    has_readings: bool = False
    doubts: tuple[tuple[object, ...], ...] = ()


def heading(cell: str) -> str | None:
    """Return "word", "frequency", "tag" or "other" if a cell is the heading of such a column."""
    plain = re.sub(r"[(（].*|[\s_.:：*#-]", "", cell[:40]).lower()
    return next((role for role, names in _HEADINGS.items() if re.fullmatch(names, plain)), None)


def counts_rows(cells: list[str]) -> bool:
    """Say whether numbers rise from row to row."""
    numbers = [as_number(cell) or 0 for cell in cells]
    return all(first < second for first, second in pairwise(numbers))


def find_layout(rows: list[Row], has_header: bool = False) -> Layout:
    """Return the layout of a table that begins with these rows."""
    table = [cells for _, cells in rows]
    for place, cells in enumerate(table[:_LATEST_HEADER]):
        below = table[place + 1 :]
        if _is_numbered_header(cells):
            return _from_contents(below)._replace(skipped=place + 1, removes=False)
        if any(map(_LIKE_NUMBER.fullmatch, cells)) and not has_header:
            break
        if has_header or _is_header(cells, below, is_first=not any(map(_is_full, table[:place]))):
            if not has_header and below and len(_roles(below[0])) > max(len(_roles(cells)), 1):
                return _headed(table, place + 1)  # below a row that groups the columns
            return _headed(table, place)
    titles = len(list(takewhile(_is_title, table[:_LATEST_HEADER])))
    layout = _from_contents(table[titles:])
    if titles and table[titles:] and all(map(_is_full, table[titles:-1] or table[-1:])):
        doubt = ("{} is read as the title of the table, and left out.", "".join(table[0]))
        return layout._replace(skipped=titles, doubts=(doubt, *layout.doubts))
    return _from_contents(table) if titles else layout


def cell_at(cells: list[str], column: int | None) -> str:
    """Return a cell, or "" if the row or the table has no such column."""
    return cells[column] if column is not None and column < len(cells) else ""


def _is_full(cells: list[str]) -> bool:
    """Say whether a row is more than a title."""
    return sum(map(bool, cells)) > 1


def _headed(table: list[list[str]], place: int) -> Layout:
    header = table[place]
    return _from_header(header, table[place + 1 :])._replace(skipped=place + 1, width=len(header))


def _roles(cells: list[str]) -> set[str | None]:
    return {heading(cell) for cell in cells} - {None, "other"}


def _is_title(cells: list[str]) -> bool:
    return not _is_full(cells) and _TITLE.fullmatch("".join(cells)[:200]) is not None


def _is_numbered_header(cells: list[str]) -> bool:
    """Know the header that pandas makes up: `,0` or `0,1`."""
    numbers = [cell for cell in cells if cell not in ("", "index")]
    return len(cells) > 1 and bool(numbers) and numbers == list(map(str, range(len(numbers))))


def _is_header(cells: list[str], below: list[list[str]], is_first: bool) -> bool:
    if len(_roles(cells)) > 1:
        return True
    roles = {heading(cell) for cell in cells if cell} - {None}
    if not is_first or not (_is_full(cells) or (len(cells) > 1 and not cells[0])):
        return False
    # 词语 may be a word like any other, and `词语,n` an entry. So may a row with a mistyped count.
    numbers = [n for n in range(len(cells[:_MOST_COLUMNS])) if _kind(_column(below, n)) == "number"]
    over_numbers = [cells[n] for n in numbers if cells[n] or n == 0]
    if any(map(is_usual_tag, cells)) and (cells[0] or 0 not in numbers):  # R's header is `,x`
        return "word" in roles and bool(over_numbers)
    is_one_script = len({has_chinese(cell) for cell in cells if cell}) == 1
    is_unknown = is_one_script or len(over_numbers) > 1 or not cells[0]
    return bool(roles) or (is_unknown and any(not re.search(r"\d", one) for one in over_numbers))


def _from_header(header: list[str], below: list[list[str]]) -> Layout:
    roles = [heading(cell) for cell in header]
    frequency, tag = (roles.index(role) if role in roles else None for role in ("frequency", "tag"))
    if tag is not None and _kind(_column(below, tag)) == "number":
        tag = None  # a class, as in `text,label`
    guess = _from_contents(below)
    has_readings = guess.has_readings and frequency is None
    if headed := [n for n, role in enumerate(roles) if role == "word"]:
        chinese = [n for n in headed if _kind(_column(below, n)) == "chinese"]
        word = min(chinese or headed, key=lambda n: bool(_WEAK_WORD_HEADING.fullmatch(header[n])))
        message = "Several columns are headed as words. Only column {}, {}, is read."
        doubts = ((message, word + 1, header[word]),) if len(chinese) > 1 else ()
        return Layout(word, frequency, tag, has_readings=has_readings, doubts=doubts)
    named = [
        n for n, cell in enumerate(header) if _LIKE_WORD_HEADING.fullmatch(cell) and not roles[n]
    ]
    word = next((n for n in named if _kind(_column(below, n)) == "chinese"), guess.word)
    if roles.count(None) <= 1:
        return Layout(word, frequency, tag)
    message = "The header {} names no column of words, so they are read from {}. " + _MEND_HEADER
    return Layout(
        word, frequency, tag, doubts=((message, ",".join(header), cell_at(header, word)),)
    )


def _column(table: list[list[str]], column: int) -> list[str]:
    return [row[column] for row in table if column < len(row) and row[column]]


def _kind(cells: list[str]) -> str | None:
    """Say what most cells of a column are."""
    if not cells:
        return None
    numbers = sum(_LIKE_NUMBER.fullmatch(cell) is not None for cell in cells)
    mistyped = sum(cell[0].isdigit() and cell.isascii() for cell in cells)
    if 2 * numbers >= len(cells) or (numbers and 2 * mistyped > len(cells)):
        return "number"
    tests: dict[str, Callable[[str], object]] = {
        "code": _CODE.fullmatch,
        "tag": as_tag,
        "chinese": has_chinese,
    }
    fitting = (
        kind for kind, test in tests.items() if 2 * sum(map(bool, map(test, cells))) > len(cells)
    )
    return next(fitting, "text")


def _from_contents(table: list[list[str]]) -> Layout:
    columns = [
        _column(table, n) for n in range(min(max(map(len, table), default=0), _MOST_COLUMNS))
    ]
    kinds = list(map(_kind, columns))
    word = _word_column(columns, kinds)
    for n, cells in enumerate(columns):
        pairs = [(row[n], cell_at(row, word)) for row in table if cell_at(row, n)]
        readings = sum(not is_usual_tag(cell) and is_reading(cell, other) for cell, other in pairs)
        if n != word and 2 * readings > len(cells):
            kinds[n] = "reading"
    numbers, tags, texts = (
        [n for n, kind in enumerate(kinds) if kind in wanted and n != word]
        for wanted in (["number"], ["tag"], ["chinese", "text"])
    )
    after = [n for n in numbers if n > word and not _counts_from_zero(columns[n])]
    before = [n for n in numbers if n < word and not counts_rows(columns[n])]
    frequency = next(iter(after or before[-1:]), None)
    if after[:3] == [1, 2, 3] and len(columns) > 4:  # MeCab's two contexts and its cost
        return Layout(word, None, next(iter(tags), None))
    has_readings = "reading" in kinds
    removes = len(after) == 1 and not has_readings
    message = "This table has no header, so its words are read from column {}. " + _MEND_HEADER
    doubts = ((message, word + 1),) if texts and (word or frequency is None) else ()
    return Layout(word, frequency, next(iter(tags), None), 0, 0, removes, has_readings, doubts)


def _word_column(columns: list[list[str]], kinds: list[str | None]) -> int:
    """Prefer Chinese that does not repeat as a category does, unless it only follows an entry."""
    if kinds[:2] in (["text", "number"], ["text", "tag"]) and len(kinds) > 2:
        return 0

    def rank(column: int) -> tuple[bool, bool, int]:
        kind, cells = kinds[column], columns[column]
        is_wordlike = kind in ("chinese", "text") or (kind == "tag" and not is_usual_tag(cells[0]))
        repeats = is_wordlike and 2 * len(set(cells)) <= len(cells) > 2
        return (
            not is_wordlike,
            repeats,
            ["chinese", "text", "tag", "code", "number", None].index(kind),
        )

    return min(range(len(columns)), key=rank, default=0)


def _counts_from_zero(cells: list[str]) -> bool:
    """Know the numbers that a vocabulary gives to its words."""
    return len(cells) > 2 and cells == list(map(str, range(len(cells))))
