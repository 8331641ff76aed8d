"""Reads a word list that is no table: an entry a line, or several words a line.

Some forms cannot be told from one line. `20 松果糕` may be a word, unless most lines begin with a
number. Each of `_LIST_FORMS` looks for one such form, and if the list has it, rewrites the lines
as `word [frequency] [tag]`. Then `parse_entry` reads each line.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile

from chrg_py.formats.wordlists.columns import are_row_numbers, heading_role
from chrg_py.formats.wordlists.entry import Entry, Notes, is_comment, trim, without_comment
from chrg_py.formats.wordlists.fields import (
    CHINESE,
    FIRST_CHINESE,
    as_number,
    field_kinds,
    has_chinese,
    is_usual_tag,
)
from chrg_py.formats.wordlists.lines import Conventions, parse_entry, split_with_reading

Line = tuple[int, str]  # its number, and its text

# A list has a form if this share of a sample of its lines has it.
_LINES_SAMPLED, _MOST = 200, 0.6
# How much is examined: the fields of a header, the markers of a list, and the words of one line.
_HEADINGS_SAMPLED, _MARKERS_SAMPLED, _WORDS_SAMPLED = 9, 20, 50
# `1米糕` is no list item unless this many lines count up from it.
_FEWEST_BARE_NUMBERS = 4
# More numbers than this after each word are an embedding, and the first is no frequency.
_MOST_STATISTICS = 5

_LEADING_NUMBER = re.compile(r"(?P<number>[0-9]+)\s+(?P<rest>.*)")
_ITEM_MARKER = re.compile(
    r"(?:\d+(?:\.\d+)+\s|(?P<number>\d{1,6})[.．:：]?|[A-Za-z][.．)）]"  # 1.2, 1: and a)
    r"|[一二三四五六七八九十百]+[、.．]|[(（][一二三四五六七八九十百]+[)）])"  # 一、 and （一）
    r"\s*+(?=.*[^\W\d])"
)
_IN_QUOTES = re.compile(
    r"(?:[-*] )?(?:'([^']+)'|‘([^’]+)’|“([^”]+)”|`([^`]+)`|\*\*([^*]+)\*\*)[,，]?"
)
_LIKE_NUMBER = re.compile(r"-?[\d.]+(?:e-?\d+)?%?")
_LEADING_CODE = re.compile(rf"(?:[a-z]{{1,4}}|\w+[=#@])\s+(?={CHINESE})")
_WORD_SEPARATORS = [r"[、,，;；|]|=>", r"\s", "/"]  # tried in this order
_TWO_HALVES = re.compile(rf"\w*{CHINESE}[,，] ?{CHINESE}\w*")  # 不入虎穴，焉得虎子
_NO_SPACE = re.compile(rf"\w*{CHINESE}(?:\d+|[a-z]*[à-ǜ][a-zà-ǜ]*)")  # 米糕20, 米糕mǐgāo
_SLASH_AND_TAG = re.compile(rf"{CHINESE}/(?:[nva]|[nv][a-z])$")  # 米糕/n
_TAG_FIRST = re.compile(rf"\S*{CHINESE}\s+[a-z]+\s+\d+")  # 米糕 food 20
_OWN_TAG = re.compile(rf"\S*{CHINESE}\s+(?:[A-Z_-]{{3,}}|{CHINESE}+)(?:\s+\d+)?")  # 米糕 CAKE 20
_PANDAS_FOOTER = re.compile(r"(?:\w+: .*, )?dtype: \w+|\[\d+ rows x \d+ columns\]")


def content_lines(lines: list[str]) -> Iterator[Line]:
    """Yield the lines that are neither blank nor comments, trimmed and with their numbers."""
    for number, text in enumerate(map(trim, lines), 1):
        if text and not (text[0] in "#/" and is_comment(text)):
            yield number, text


def plain_entries(lines: list[Line], notes: Notes, is_column: bool = False) -> Iterator[Entry]:
    """Yield the entries of a list.

    Args:
        is_column: Whether the lines are the one column of a table. A first line such as 词语 is
            then its heading, and no word.
    """
    if lines and _is_header(lines[0][1], is_column):
        lines = lines[1:]
    if lines and _PANDAS_FOOTER.fullmatch(lines[-1][1]):
        lines = lines[:-1]
    for rewrite in _LIST_FORMS:
        lines = rewrite(lines, notes) if lines else lines
    conventions = _conventions(lines, notes)
    # For speed, the commonest lines are read here: a word of letters, with a frequency, a tag that
    # `parse_entry` has accepted before, both or neither. Equal tags share one string.
    tags: dict[str, str] = {}
    for number, text in lines:
        word, _, rest = text.partition(" ")
        if word.isalpha():
            if not rest:
                yield Entry(word, None, None, number)
                continue
            count, _, tag = rest.partition(" ")
            if count in tags:
                count, tag = tag, count
            frequency = as_number(count) if count else None
            is_simple = (frequency is not None or not count) and (not tag or tag in tags)
            if is_simple and (word[-1] >= FIRST_CHINESE or (conventions.frequencies and not tag)):
                yield Entry(word, frequency, tags.get(tag), number)
                continue
        entry = parse_entry(text, notes, number, conventions)
        if entry.tag and entry.tag.islower() and entry.tag.isalpha() and not conventions.readings:
            tags[entry.tag] = entry.tag
        yield entry


def _is_header(text: str, is_column: bool) -> bool:
    roles = [heading_role(field) for field in text.split()[:_HEADINGS_SAMPLED]]
    if len(roles) == 1:
        return is_column and (roles == ["word"] or text == "0")  # pandas numbers its columns
    return "word" in roles and all(roles) and len(set(roles)) > 1


def _mostly(
    lines: list[Line], test: Callable[[str], object], fewest: int = 2, share: float = _MOST
) -> bool:
    """Say whether a share of the lines pass a test, judging by a sample from all over the file."""
    sample = [without_comment(text) for _, text in lines[:: len(lines) // _LINES_SAMPLED + 1]]
    found = sum(text[0] != '"' and bool(test(text)) for text in sample)
    return found >= fewest and found >= share * len(sample)


def _without_prefix(lines: list[Line], prefix: re.Pattern[str]) -> list[Line]:
    return [
        (n, text[found.end() :] if (found := prefix.match(text)) else text) for n, text in lines
    ]


def _number_first(lines: list[Line], notes: Notes) -> list[Line]:
    """`20 松果糕`: the number of a row, which is dropped, or a count as `uniq -c` writes it."""
    if not _mostly(lines, _LEADING_NUMBER.fullmatch):
        return lines
    matches = [(n, text, _LEADING_NUMBER.fullmatch(text)) for n, text in lines]
    numbers = [found["number"] for _, _, found in matches[:_LINES_SAMPLED] if found]
    ends_in_count = _mostly(lines, lambda text: as_number(text.split()[-1]) is not None)
    if ends_in_count or are_row_numbers(numbers):
        if numbers[:1] not in (["0"], ["1"]):
            notes.add(lines[0][0], "The numbers before the words are left out.")
        return [(n, found["rest"] if found else text) for n, text, found in matches]
    notes.add(lines[0][0], "The numbers before the words are read as frequencies.")
    # A count of 0 is stripped to nothing, so that it does not remove its word.
    return [
        (n, f"{found['rest']}\t{found['number'].lstrip('0')}" if found else text)
        for n, text, found in matches
    ]


def _numbered_items(lines: list[Line], notes: Notes) -> list[Line]:
    """`1: 松果糕`, `a. 松果糕` or `一、松果糕`, whose markers are dropped if they count up."""
    if not _mostly(lines, _ITEM_MARKER.match):
        return lines
    markers = [found for _, text in lines[:_MARKERS_SAMPLED] if (found := _ITEM_MARKER.match(text))]
    numbers = [int(marker["number"]) for marker in markers if marker["number"]]
    is_bare = any(marker[0].isdecimal() for marker in markers)
    fewest = _FEWEST_BARE_NUMBERS if is_bare else 2
    first_characters = {marker.string[marker.end()] for marker in markers}
    if (
        numbers != list(range(1, len(numbers) + 1))
        or len({marker[0] for marker in markers}) < max(len(markers), fewest)
        or 2 * len(first_characters) <= len(markers)  # 1号线, 2号线 and 3号线 are words
    ):
        return lines
    if is_bare:
        notes.add(lines[0][0], "The numbers before the words are left out.")
    return _without_prefix(lines, _ITEM_MARKER)


def _words_in_quotes(lines: list[Line], notes: Notes) -> list[Line]:
    """`'松果糕',` from a program or `**松果糕**` from Markdown, which become `"松果糕"`."""
    if not _mostly(lines, _IN_QUOTES.fullmatch):
        return lines
    matches = ((n, text, _IN_QUOTES.fullmatch(text)) for n, text in lines)
    return [
        (n, f'"{found[found.lastindex or 0]}"' if found else text) for n, text, found in matches
    ]


def _several_numbers(lines: list[Line], notes: Notes) -> list[Line]:
    """`松果糕 20 0.5`: the first number is kept as the frequency, but none of an embedding."""

    def final_numbers(text: str) -> int:
        after_word = text.split()[1:]
        return len(list(takewhile(_LIKE_NUMBER.fullmatch, reversed(after_word))))

    usual = final_numbers(without_comment(lines[len(lines) // 2][1]))
    if usual < 2 or not _mostly(lines, lambda text: final_numbers(text) == usual, fewest=3):
        return lines
    dropped = usual if usual > _MOST_STATISTICS else usual - 1
    notes.add(lines[0][0], "Each word has {} numbers. Left out: the last {}.", usual, dropped)
    uncommented = ((n, without_comment(text)) for n, text in lines)
    return [
        (n, text.rsplit(None, dropped)[0] if final_numbers(text) >= usual else text)
        for n, text in uncommented
    ]


def _code_first(lines: list[Line], notes: Notes) -> list[Line]:
    """`sjou 松果糕` from Wubi or `Br08A01= 松果糕` from a thesaurus, whose codes are dropped."""

    def has_code(text: str) -> bool:
        return bool(_LEADING_CODE.match(text)) and not split_with_reading(text, True)

    if not _mostly(lines, has_code):
        return lines
    notes.add(lines[0][0], "The letters before the words are read as codes, and left out.")
    return _without_prefix(lines, _LEADING_CODE)


def _several_words(lines: list[Line], notes: Notes) -> list[Line]:
    """`松果糕、米糕、豆花`, of which each word gets a line."""
    first_number, first_text = lines[0]
    for separator in _WORD_SEPARATORS:
        if _mostly(lines, partial(_has_several_words, separator), fewest=1):
            notes.add(first_number, "Lines such as {} are read as several words.", first_text)
            return [(number, item) for number, text in lines for item in _items(separator, text)]
    if _mostly(lines, _TWO_HALVES.fullmatch, fewest=1) or _mostly(
        lines, _NO_SPACE.fullmatch, fewest=3, share=0.9
    ):
        notes.add(first_number, "Lines such as {} are read as one word each.", first_text)
    return lines


_LIST_FORMS = (
    _number_first,
    _numbered_items,
    _words_in_quotes,
    _several_numbers,
    _code_first,
    _several_words,
)


def _items(separator: str, text: str) -> list[str]:
    return list(filter(None, map(str.strip, re.split(separator, without_comment(text)))))


def _has_several_words(separator: str, text: str) -> bool:
    items = _items(separator, text)[:_WORDS_SAMPLED]
    if len(items) < 2 or {"number", "mistyped", "usual tag"}.intersection(field_kinds(items)):
        return False
    # Two items may be the halves of a proverb, or a word and its tag, so they need another sign.
    is_list = (
        len(items) > 2 or "、" in text or "=>" in text or all(map(_SLASH_AND_TAG.search, items))
    )
    is_chinese = 2 * sum(map(has_chinese, items)) > len(items)
    return is_list and is_chinese and not split_with_reading(text, False)


def _conventions(lines: list[Line], notes: Notes) -> Conventions:
    def has_frequency(text: str) -> bool:
        return len(text.split()) > 1 and bool(parse_entry(text, Notes("")).frequency)

    def has_own_tag(text: str) -> bool:
        return _OWN_TAG.fullmatch(text) is not None and not is_usual_tag(text.split()[1])

    readings = _mostly(lines, partial(split_with_reading, expects_reading=True))
    if own_tags := not readings and _mostly(lines, has_own_tag):
        notes.add(lines[0][0], "What follows each word, as in {}, is read as its tag.", lines[0][1])
    tags = _mostly(lines, _TAG_FIRST.fullmatch) or _mostly(
        lines, _SLASH_AND_TAG.search, fewest=1, share=0.2
    )
    frequencies = any(has_frequency(text) for _, text in lines if not text.isalpha())
    return Conventions(frequencies, tags, own_tags, readings)
