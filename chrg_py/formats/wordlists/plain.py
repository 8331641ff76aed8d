"""Reads a list that is no table: an entry a line, or several words a line."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from chrg_py.formats.wordlists.columns import counts_rows, heading
from chrg_py.formats.wordlists.entry import Entry, Notes, is_comment, trim, without_comment
from chrg_py.formats.wordlists.fields import CHINESE, as_number, has_chinese, is_usual_tag
from chrg_py.formats.wordlists.lines import Habits, around_reading, kinds_of, parse_entry

Line = tuple[int, str]

_LINES_SAMPLED = 200
_LEADING_NUMBER = re.compile(r"([0-9]+)\s+(.*)")
_ITEM_MARK = re.compile(
    r"(?:\d+(?:\.\d+)+\s|(\d{1,6})[.．:：]?|[A-Za-z][.．)）]|[一二三四五六七八九十百]+[、.．]"
    r"|[(（][一二三四五六七八九十百]+[)）])\s*+(?=.*[^\W\d])"
)
_WRAPPED = re.compile(
    r"(?:[-*] )?(?:'([^']+)'|‘([^’]+)’|“([^”]+)”|`([^`]+)`|\*\*([^*]+)\*\*)[,，]?"
)
_GLUED = re.compile(rf"\w*{CHINESE}(?:\d+|[a-z]*[à-ǜ][a-zà-ǜ]*)")  # a count, or pinyin
_LEADING_CODE = re.compile(rf"(?:[a-z]{{1,4}}|\w+[=#@])\s+(?={CHINESE})")
_LIKE_NUMBER = re.compile(r"-?[\d.]+(?:e-?\d+)?%?")
_SLASHED = re.compile(rf"{CHINESE}/(?:[nva]|[nv][a-z])$")
_TAG_FIRST = re.compile(rf"\S*{CHINESE}\s+[a-z]+\s+\d+")
_OWN_TAG = re.compile(rf"\S*{CHINESE}\s+(?:[A-Z_-]{{3,}}|{CHINESE}+)(?:\s+\d+)?")
_TWO_HALVES = re.compile(rf"\w*{CHINESE}[,，] ?{CHINESE}\w*")
_BETWEEN_WORDS = [r"[、,，;；|]|=>", r"\s", "/"]
_PANDAS_FOOTER = re.compile(r"(?:\w+: .*, )?dtype: \w+|\[\d+ rows x \d+ columns\]")


def content(lines: list[str]) -> Iterator[Line]:
    """Yield the lines that are neither blank nor comments, trimmed and with their numbers."""
    for number, text in enumerate(map(trim, lines), 1):
        if text and not (text[0] in "#/" and is_comment(text)):
            yield number, text


def plain_entries(lines: list[Line], notes: Notes, is_column: bool = False) -> Iterator[Entry]:
    """Yield the entries. Above the one column of a table, a single heading is a header."""
    if lines and _is_header(lines[0][1], is_column):
        lines = lines[1:]
    if lines and _PANDAS_FOOTER.fullmatch(lines[-1][1]):
        lines = lines[:-1]
    for simplify in (
        _without_leading_numbers,
        _without_item_marks,
        _unwrapped,
        _without_further_numbers,
        _without_codes,
        _one_a_line,
    ):
        lines = simplify(lines, notes) if lines else lines
    habits = _habits(lines, notes)
    tags: dict[str, str] = {}
    for number, text in lines:
        # The commonest shapes are read without `parse_entry`, for speed.
        word, _, about = text.partition(" ")
        if word.isalpha():
            if not about:
                yield Entry(word, None, None, number)
                continue
            count, _, tag = about.partition(" ")
            if count in tags:
                count, tag = tag, count
            frequency = as_number(count) if count else None
            is_plain = (frequency is not None or not count) and (not tag or tag in tags)
            if is_plain and (word[-1] >= "\u2e80" or (habits.frequencies and not tag)):
                yield Entry(word, frequency, tags.get(tag), number)
                continue
        entry = parse_entry(text, notes, number, habits)
        if entry.tag and entry.tag.islower() and entry.tag.isalpha() and not habits.readings:
            tags[entry.tag] = entry.tag
        yield entry


def _is_header(text: str, is_column: bool) -> bool:
    roles = [heading(field) for field in text.split()[:9]]
    if len(roles) == 1:
        return is_column and (roles == ["word"] or text == "0")  # pandas numbers its columns
    return "word" in roles and all(roles) and len(set(roles)) > 1


def _mostly(
    lines: list[Line], test: Callable[[str], object], fewest: int = 2, share: float = 0.6
) -> bool:
    """Say whether most lines pass a test, judging by some from all over the file."""
    sample = [without_comment(text) for _, text in lines[:: len(lines) // _LINES_SAMPLED + 1]]
    found = sum(text[0] != '"' and bool(test(text)) for text in sample)
    return found >= fewest and found >= share * len(sample)


def _without_leading_numbers(lines: list[Line], notes: Notes) -> list[Line]:
    """Drop the numbers of rows, and move counts, as `uniq -c` writes them, behind their words."""
    if not _mostly(lines, _LEADING_NUMBER.fullmatch):
        return lines
    found = [(n, text, _LEADING_NUMBER.fullmatch(text)) for n, text in lines]
    numbers = [match[1] for _, _, match in found[:_LINES_SAMPLED] if match]
    if counts_rows(numbers) or _mostly(lines, lambda text: as_number(text.split()[-1]) is not None):
        if numbers[:1] not in (["0"], ["1"]):
            notes.add(lines[0][0], "The numbers before the words are left out.")
        return [(n, match[2] if match else text) for n, text, match in found]
    notes.add(lines[0][0], "The numbers before the words are read as frequencies.")
    return [
        (n, f"{match[2]}\t{match[1].lstrip('0')}" if match else text) for n, text, match in found
    ]


def _without_item_marks(lines: list[Line], notes: Notes) -> list[Line]:
    """Drop marks such as `1:`, `a.` and `一、`, which in a single line may be part of a word."""
    if not _mostly(lines, _ITEM_MARK.match):
        return lines
    marks = [mark for _, text in lines[:20] if (mark := _ITEM_MARK.match(text))]
    numbers = [int(mark[1]) for mark in marks if mark[1]]
    is_bare = any(mark[0].isdecimal() for mark in marks)
    if (
        numbers != list(range(1, len(numbers) + 1))
        or len({mark[0] for mark in marks}) < max(len(marks), 4 if is_bare else 2)
        or 2 * len({mark.string[mark.end()] for mark in marks}) <= len(marks)  # 1号线, 2号线
    ):
        return lines
    if is_bare:
        notes.add(lines[0][0], "The numbers before the words are left out.")
    return [
        (n, text[mark.end() :] if (mark := _ITEM_MARK.match(text)) else text) for n, text in lines
    ]


def _unwrapped(lines: list[Line], notes: Notes) -> list[Line]:
    """Take the words out of the quotation marks of a program, or the emphasis of Markdown."""
    if not _mostly(lines, _WRAPPED.fullmatch):
        return lines
    found = ((n, text, _WRAPPED.fullmatch(text)) for n, text in lines)
    return [(n, f'"{one[one.lastindex or 0]}"' if one else text) for n, text, one in found]


def _without_further_numbers(lines: list[Line], notes: Notes) -> list[Line]:
    """Keep the first of several numbers after each word, and none of a vector."""

    def numbers(text: str) -> int:
        fields = text.split()[:0:-1]
        return next((n for n, f in enumerate(fields) if not _LIKE_NUMBER.fullmatch(f)), len(fields))

    usual = numbers(without_comment(lines[len(lines) // 2][1]))
    if usual < 2 or not _mostly(lines, lambda text: numbers(text) == usual, fewest=3):
        return lines
    dropped = usual if usual > 5 else usual - 1
    notes.add(lines[0][0], "Each word has {} numbers. Left out: the last {}.", usual, dropped)
    bare = ((n, without_comment(text)) for n, text in lines)
    return [
        (n, text.rsplit(None, dropped)[0] if numbers(text) >= usual else text) for n, text in bare
    ]


def _without_codes(lines: list[Line], notes: Notes) -> list[Line]:
    """Drop the keys of an input method such as Wubi, or the classes of a thesaurus."""
    if not _mostly(
        lines, lambda text: _LEADING_CODE.match(text) and not around_reading(text, True)
    ):
        return lines
    notes.add(lines[0][0], "The letters before the words are read as codes, and left out.")
    return [
        (n, text[code.end() :] if (code := _LEADING_CODE.match(text)) else text)
        for n, text in lines
    ]


def _one_a_line(lines: list[Line], notes: Notes) -> list[Line]:
    """Give each word a line, where most lines list several."""
    for marks in _BETWEEN_WORDS:
        if _mostly(lines, partial(_lists_words, marks), fewest=1):
            notes.add(lines[0][0], "Lines such as {} are read as several words.", lines[0][1])
            return [(number, item) for number, text in lines for item in _items(marks, text)]
    if _mostly(lines, _TWO_HALVES.fullmatch, 1) or _mostly(lines, _GLUED.fullmatch, 3, 0.9):
        notes.add(lines[0][0], "Lines such as {} are read as one word each.", lines[0][1])
    return lines


def _items(marks: str, text: str) -> list[str]:
    return list(filter(None, map(str.strip, re.split(marks, without_comment(text)))))


def _lists_words(marks: str, text: str) -> bool:
    items = _items(marks, text)[:50]
    if len(items) < 2 or re.search("[nmu]", kinds_of(items)) or around_reading(text, False):
        return False
    # Two items may be the halves of a proverb, or a word and its tag.
    is_plain = len(items) > 2 or "、" in text or "=>" in text or all(map(_SLASHED.search, items))
    return is_plain and 2 * sum(map(has_chinese, items)) > len(items)


def _has_own_tag(text: str) -> bool:
    return _OWN_TAG.fullmatch(text) is not None and not is_usual_tag(text.split()[1])


def _habits(lines: list[Line], notes: Notes) -> Habits:
    def has_frequency(text: str) -> bool:
        return len(text.split()) > 1 and bool(parse_entry(text, Notes("")).frequency)

    readings = _mostly(lines, partial(around_reading, is_usual=True))
    if own_tags := not readings and _mostly(lines, _has_own_tag):
        notes.add(lines[0][0], "What follows each word, as in {}, is read as its tag.", lines[0][1])
    tags = _mostly(lines, _TAG_FIRST.fullmatch) or _mostly(lines, _SLASHED.search, 1, 0.2)
    frequencies = any(has_frequency(text) for _, text in lines if not text.isalpha())
    return Habits(frequencies, tags, own_tags, readings)
