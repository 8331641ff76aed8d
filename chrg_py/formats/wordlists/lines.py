"""Reads one line of a word list as an entry. `parse_entry` tries these forms in order:

    quoted word       "小米 14" 20 nz
    with a reading    松果糕 song guo gao 20     松果糕(sōng guǒ gāo)     song'guo'gao 松果糕
    word, then a tab  小米 14<tab>20 nz
    slash and tag     松果糕/n 20
    punctuated        松果糕,20,n     松果糕：20
    spaced            松果糕 20 n

A word may itself hold spaces, so in the last form it is not plain where the word ends. Each field
is given a `FieldKind`, and the word ends where the remaining fields have one of `_SPACED_FORMS`.
"""

import re
from itertools import groupby
from typing import NamedTuple

from chrg_py.errors import InputError
from chrg_py.formats.wordlists.entry import Entry, Notes, trim, without_comment
from chrg_py.formats.wordlists.fields import (
    BAD_FREQUENCY,
    CHARACTERS_SEARCHED,
    CHINESE,
    FIRST_CHINESE,
    FieldKind,
    as_number,
    as_tag,
    field_kind,
    field_kinds,
    is_reading,
    is_surely_reading,
    is_syllables,
    is_unit_of_measure,
    is_usual_tag,
)
from chrg_py.formats.wordlists.unparsed import (
    AS_ONE_WORD,
    is_whole_entry,
    looks_like_several_fields,
)

# A word, and the fields that describe it.
_Split = tuple[str, list[str]]

_QUOTED = re.compile(r'"(?P<word>(?:[^"]|"")+)"(?:\s+(?P<rest>.*))?')
_LIST_MARKER = re.compile(
    r"(?:\d{1,6}(?:[.．](?![\dA-Za-z])|[、)）](?!\d))"  # 1. and 1、, but not 3.5寸
    r"|[(（]\d+[)）]|\[\d+\]|[①-⑳•●]|[-*+·](?=\s)"  # (1), [1] and bullets
    r"|[a-z]+,\d+=)"  # sgg,1= before a custom phrase of an input method
    r"\s*+(?=.*[^\W\d])"
)
_BRACKETED = re.compile(
    r"(?P<word>[^(（\[【]+)[(（\[【](?P<inside>[^)）\]】]+)[)）\]】](?P<rest>.*)"
)
_SLASHED = re.compile(
    rf"(?P<word>\S+?)(?:/|(?<={CHINESE})_(?=[a-z]{{1,3}}$))(?P<tag>[^\W\d][\w-]*)"
    r"(?:/[a-z ,]+)*(?P<frequency>(?:[\s/][\d.]+)?)"  # further parts, such as pinyin, are ignored
)
_PUNCTUATED = re.compile(
    rf"(?P<word>[^\s,]*{CHINESE})(?<!\d)(?: ?(?:[-=]>|[,，:：;；=|／@])| [-–—] | /)(?P<rest>.*)"
)
_BETWEEN_FIELDS = re.compile(r"[\s,，:：;；=|/／@]+")
_NAME_AND_NUMBER = re.compile(r"[A-Za-z]+ [1-9][0-9]{0,3}(?:\.[0-9]+)?")  # iPhone 15
# Only this many fields of a line are examined, so that a huge line takes no quadratic time.
_MOST_FIELDS = 40


class Conventions(NamedTuple):
    """What the other lines of a file have in them, which settles how an ambiguous line is read."""

    frequencies: bool = False  # `iPhone 15` has a frequency
    tags: bool = False  # `C++ lang 3` and `很/d` have tags
    own_tags: bool = False  # so have `松果糕 CAKE` and `松果糕 点心`
    readings: bool = False  # `糕 gao` has pinyin


_NO_CONVENTIONS = Conventions()


def parse_entry(
    text: str, notes: Notes, line: int = 0, conventions: Conventions = _NO_CONVENTIONS
) -> Entry:
    """Read a line that is no comment.

    Raises:
        InputError: The line has no word.
    """
    text = trim(text)
    if quoted := _QUOTED.fullmatch(text):
        fields = without_comment(f" {quoted['rest'] or ''}").split()
        if not fields and is_whole_entry(quoted["word"]):
            notes.add(line, AS_ONE_WORD, quoted["word"])
        return entry_from_fields(quoted["word"].replace('""', '"'), fields, notes, line)
    if "\t" in text:
        word, rest = text.split("\t", 1)
        text = word + without_comment(f"\t{rest}")
    else:
        text = _without_list_marker(without_comment(text))
    if split := split_with_reading(text, conventions.readings):
        # An input method's weight may be 0 or less, and removes nothing.
        word, fields = split
        weight = next(filter(None, map(as_number, fields)), None)
        return Entry(word, weight, next(filter(is_usual_tag, fields), None), line)
    if "\t" in text:
        word, rest = text.split("\t", 1)
        return entry_from_fields(word, rest.split(), notes, line)
    if len(text) <= CHARACTERS_SEARCHED:
        split = _split_slashed(text, conventions) or _split_punctuated(text)
    word, fields = split or _split_spaced(text, conventions)
    entry = entry_from_fields(word, fields, notes, line)
    if len(fields) > 1 and field_kind(fields[0]) == "upper tag" and not conventions.own_tags:
        notes.add(line, "{} is read as the tag of {}. If not, put both in quotes.", fields[0], word)
    if looks_like_several_fields(word, len(fields)):
        notes.add(line, AS_ONE_WORD + " If it is one word, put it in double quotes.", word)
    return entry


def entry_from_fields(word: str, fields: list[str], notes: Notes, line: int) -> Entry:
    """Return a word's entry, with the first frequency and the first tag among the fields."""
    if not (word := trim(word)) or "\n" in word or "\r" in word:
        raise InputError(f"{notes.location(line)}: An entry is one line with a word in it.")
    frequency = tag = None
    for field in fields:
        if (number := as_number(field)) is not None:
            frequency = number if frequency is None else frequency
        elif field[0].isalpha() and tag is None:
            field = re.split("#|//", field)[0]  # a comment with no space before it
            tag = as_tag(field) or field
        elif frequency is None and not field[0].isalpha():
            advice = " If it is part of the word, put both in double quotes."
            notes.add(line, BAD_FREQUENCY + advice, field, word)
        elif not as_tag(field):
            notes.add(line, "{} is neither a frequency nor a tag, and is left out.", field)
    return Entry(word, frequency, tag, line)


def split_with_reading(text: str, expects_reading: bool) -> _Split | None:
    """Split a line that has pinyin or bopomofo, as input methods export it, and drop the reading.

    Args:
        expects_reading: Whether `gao` in `糕 gao` is a reading. Otherwise it is a tag.
    """
    if (found := _BRACKETED.fullmatch(text)) and is_reading(found["inside"], found["word"]):
        return found["word"].strip(), found["rest"].split()
    fields = list(filter(None, map(str.strip, text.split("\t" if "\t" in text else None))))
    start = 0
    for are_syllables, group in groupby(fields[:_MOST_FIELDS], is_syllables):
        run = list(group)
        before, after = fields[:start], fields[start + len(run) :]
        start += len(run)
        if not are_syllables or not (others := before or after):
            continue
        size = _fields_in_word(others, _NO_CONVENTIONS)
        word, reading = " ".join(others[:size]), " ".join(run)
        if reading.isalpha() and not is_surely_reading(reading):
            # One field of bare letters may be something else: a tag, or part of a name.
            may_be_other = bool(before) or len(word) == 1
            if not reading.islower() or (may_be_other and not expects_reading):
                continue
        if is_reading(reading, word):
            return word, others[size:] + (after if before else [])
    return None


def _split_slashed(text: str, conventions: Conventions) -> _Split | None:
    """Split `松果糕/n`, `松果糕_n` or `C++/nz 20`, but not `米/s` or `TCP/IP`."""
    if not (found := _SLASHED.fullmatch(text)) or not as_tag(found["tag"]):
        return None
    word, tag = found["word"], found["tag"]
    is_usual = is_usual_tag(tag)
    is_unmistakable = is_usual and tag.isalpha() and (len(tag) > 1 or tag == "n")
    is_likely = (is_unmistakable or word[-1] >= FIRST_CHINESE) and not is_unit_of_measure(tag)
    if is_likely or (is_usual and conventions.tags):
        return word, [tag, *filter(None, _BETWEEN_FIELDS.split(found["frequency"]))]
    return None


def _split_punctuated(text: str) -> _Split | None:
    """Split `松果糕,20,n`, `松果糕：20` or `松果糕 - 20`, if only numbers and usual tags follow."""
    if not (found := _PUNCTUATED.fullmatch(text)):
        return None
    rest = found["rest"].strip()
    fields = list(filter(None, _BETWEEN_FIELDS.split(rest)))
    if not fields or any(field_kind(field) not in ("number", "usual tag") for field in fields):
        return None
    return found["word"], fields if as_number(rest) is None else [rest]  # 1,234 is one number


def _split_spaced(text: str, conventions: Conventions) -> _Split:
    fields = text.split()
    if len(fields) < 2 or (_NAME_AND_NUMBER.fullmatch(text) and not conventions.frequencies):
        return text, []
    size = _fields_in_word(fields, conventions)
    return text.rsplit(maxsplit=len(fields) - size)[0], fields[size:]


def _without_list_marker(text: str) -> str:
    marker = _LIST_MARKER.match(text)
    if not marker:
        return text
    if marker[0][-1].isspace() and _fields_in_word(text.split(), _NO_CONVENTIONS) == 1:
        return text  # in `- 20 w` the dash is the word
    return text[marker.end() :]


def _fields_in_word(fields: list[str], conventions: Conventions) -> int:
    """Return how many fields are the word: the fewest after which the rest have a known form."""
    if len(fields) == 1:
        return 1
    skipped = max(len(fields) - _MOST_FIELDS, 0)
    kinds = field_kinds(fields[skipped:])
    for size in range(1, len(kinds)):
        last, rest = kinds[size - 1], kinds[size:]
        for has_form in _SPACED_FORMS:
            if has_form(last, rest, conventions):
                return skipped + size
    return len(fields)


# Each form is given the kind of the word's last field and the kinds of the rest. A form accepts
# more after a Chinese word, because what follows a Latin word is often more of the word.


def _frequency_then_tag(last: FieldKind, rest: list[FieldKind], _: Conventions) -> bool:
    """Word, frequency, tag, as jieba has it."""
    match rest:
        case ["number"]:  # New York 20
            return True
        case ["number", "usual tag" | "lower tag" | "upper tag" | "initials"]:  # New York 20 ns
            return True
        case ["number", "letters" | "chinese"]:  # 雾凇岭 20 景点
            return last == "chinese"
        case ["number", "usual tag", *remark]:  # 雾凇岭 20 ns 在城北
            return last == "chinese" and "number" not in remark
    return False


def _tag_then_frequency(last: FieldKind, rest: list[FieldKind], conventions: Conventions) -> bool:
    """Word, then one or more pairs of a tag and its frequency, as HanLP has it."""
    has_chinese = last in ("chinese", "mixed")
    if rest == ["lower tag", "number"] and conventions.tags:  # C++ lang 3
        return True
    if rest == ["chinese", "number"] and conventions.own_tags:  # 松果糕 点心 3
        return has_chinese
    while rest:
        match rest[:2]:
            case ["usual tag", "number"]:  # C++ nz 3 n 1
                pass
            case ["lower tag" | "upper tag", "number"] if has_chinese:  # 卡拉OK shop 3
                pass
            case ["usual tag" | "lower tag", "mistyped"] if has_chinese:  # 松果糕 n 3?
                pass
            case _:
                return False
        rest = rest[2:]
    return True


def _tags_alone(last: FieldKind, rest: list[FieldKind], conventions: Conventions) -> bool:
    """Word, then tags with no frequency, as LTP has it."""
    match rest:
        case ["usual tag"]:  # New York ns
            return True
        case ["lower tag"]:  # 雾凇岭 place
            return last == "chinese"
        case ["upper tag" | "chinese"]:  # 松果糕 CAKE, 松果糕 点心
            return conventions.own_tags and last in ("chinese", "mixed")
    return last == "chinese" and set(rest) == {"usual tag"}  # 松果糕 n v


def _bad_frequency(last: FieldKind, rest: list[FieldKind], _: Conventions) -> bool:
    """jieba's form with a frequency that cannot be used, which is dropped with a warning."""
    match rest:
        case ["negative"] | ["negative", "usual tag"]:  # New York -5 ns
            return True
        case ["mistyped"] | ["mistyped", "usual tag" | "lower tag"]:  # 松果糕 860s n
            return last == "chinese"
    return False


_SPACED_FORMS = (_frequency_then_tag, _tag_then_frequency, _tags_alone, _bad_frequency)
