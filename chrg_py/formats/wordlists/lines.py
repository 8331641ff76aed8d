"""Reads the line `word [frequency] [tag]`, and the other ways in which people write one entry."""

import re
from itertools import groupby
from typing import NamedTuple

from chrg_py.errors import InputError
from chrg_py.formats.wordlists.entry import Entry, Notes, trim, without_comment
from chrg_py.formats.wordlists.fields import (
    BAD_FREQUENCY,
    CHINESE,
    as_number,
    as_tag,
    has_chinese,
    is_marked,
    is_reading,
    is_syllables,
    is_usual_tag,
)

_QUOTED = re.compile(r'"((?:[^"]|"")+)"(?:\s+(.*))?')
# Numbers and bullets of lists, and the keys of an input method's phrases.
_LIST_MARK = re.compile(
    r"(?:\d{1,6}(?:[.．](?![\dA-Za-z])|[、)）](?!\d))|[(（]\d+[)）]|\[\d+\]|[①-⑳•●]|[-*+·](?=\s)"
    r"|[a-z]+,\d+=)\s*+(?=.*[^\W\d])"
)
_BRACKETED = re.compile(r"([^(（\[【]+)[(（\[【]([^)）\]】]+)[)）\]】](.*)")
_SLASHED = re.compile(
    rf"(\S+?)(?:/|(?<={CHINESE})_(?=[a-z]{{1,3}}$))([^\W\d][\w-]*)(?:/[a-z ,]+)*((?:[\s/][\d.]+)?)"
)
_JOINERS = re.compile(r"[\s,，:：;；=|/／@]+")
_JOINED = re.compile(rf"([^\s,]*{CHINESE})(?<!\d)(?: ?(?:[-=]>|[,，:：;；=|／@])| [-–—] | /)(.*)")
_UNIT = re.compile(r"[dghlmst]|[kmμ][glmw]|cm|min|[A-Z]{1,2}|k[Ww]h|[KMG]bps")
_MEASURE = re.compile(rf"[\d.]+(?:[A-NP-Zgm%]|(?![次万萬个條条]){CHINESE})")
_MISTYPED = re.compile(r"[-−]?\d[\d.,+Ool]*+[^\s\d-]?\d*")
_NAME_AND_NUMBER = re.compile(r"[A-Za-z]+ [1-9][0-9]{0,3}(?:\.[0-9]+)?")
_MOST_FIELDS = 40

# Each field of a line gets a letter from `kinds_of`, and these patterns find where the word ends.
_ABOUT = (
    "(?<=.)(?:n[utTL]?|u|(?:un)+|-u?)$"  # after any word
    "|(?<=[Cc])(?:[ut][nm]|Tn)+$"  # tags before counts
    "|(?<=C)(?:t|u+|m[ut]?|n[aC]|nu[^n]*)$"
)
_WITH_TAGS, _WITH_OWN_TAGS = "|(?<=.)tn$", "|(?<=[Cc])[TC]n?$"

# A tag, a count or quotes in a word; and, where no tab or quote marks its end, a second field.
_UNPARSED = re.compile(
    rf"{CHINESE}(?:[/_][a-z]{{1,4}}(?:$|[\s/])|\s?[,，:：;；=|]\s?[\da-z]+(?:$|[\s,])| \d+ [a-z]+$)"
    rf"|=>?\s?{CHINESE}|['\"]\s?[,:]|^\d+[.、] |^['‘“].+['’”]$|{CHINESE} [nva][a-z]?\.?$"
    rf"|{CHINESE}[;；|]\s?{CHINESE}|\\u[0-9a-f]{{4}}|{CHINESE}\\[nrt]|\x1b\["
)
_SEVERAL_FIELDS = re.compile(
    rf"{CHINESE}(?:\s+(?:{CHINESE}|[^\W\d]{{2}}|[^\w\s]|[\d.]+\s[\d.]+$|[a-z]:)|/{CHINESE}"
    rf"|[,，].*[,，]|[(（\[【].*[)）\]】]$|[,，]$)"
    rf"|^(?:[a-z']+|[\d.]+|[A-Za-z\d]+[.)]|\W+)\s+{CHINESE}"
)
# No Chinese word has these, but for the # on both sides of a topic.
_STRAY_MARK = re.compile(r"""[:：;；、。|@=*`"\\{}<>]|//|^#.*[^#]$|^[^#].*#.""")
_LETTER_OF_CHINESE = re.compile(r"[^\W\0-\u2e7f]")
_RUN_ON = re.compile(rf"{CHINESE} \d+ [a-z]+ ?{CHINESE}")
WHOLE_ENTRY = re.compile(rf"\S*{CHINESE} \d+ [nva][a-z]?")
AS_ONE_WORD = (
    "{} is read as one word, but looks like more. Write each line as 'word [frequency] [tag]'."
)


class Habits(NamedTuple):
    """What the other lines of a file show, which settles how a doubtful one is read."""

    frequencies: bool = False  # `iPhone 15` has a frequency
    tags: bool = False  # `C++ lang 3` and `很/d` have tags
    own_tags: bool = False  # so have `松果糕 CAKE` and `松果糕 点心`
    readings: bool = False  # `糕 gao` has pinyin


def parse_entry(text: str, notes: Notes, line: int = 0, habits: Habits = Habits()) -> Entry:  # noqa: B008
    """Read a line that is no comment. Its word may hold spaces, or stand in double quotes.

    Raises:
        InputError: The line has no word.
    """
    text = trim(text)
    if quoted := _QUOTED.fullmatch(text):
        about = without_comment(f" {quoted[2] or ''}").split()
        if not about and WHOLE_ENTRY.fullmatch(quoted[1]):
            notes.add(line, AS_ONE_WORD, quoted[1])
        return described(quoted[1].replace('""', '"'), about, notes, line)
    if "\t" in text:
        word, rest = text.split("\t", 1)
        text = word + without_comment(f"\t{rest}")
    else:
        text = _without_list_mark(without_comment(text))
    if parts := around_reading(text, habits.readings):
        # An input method's weight may be 0 or less, and removes nothing.
        word, about = parts
        weight = next(filter(None, map(as_number, about)), None)
        return Entry(word, weight, next(filter(is_usual_tag, about), None), line)
    if "\t" in text:
        word, rest = text.split("\t", 1)
        return described(word, rest.split(), notes, line)
    word, about = _joined(text, habits) or _spaced(text, habits)
    entry = described(word, about, notes, line)
    if len(about) > 1 and _kind(about[0]) == "T" and not habits.own_tags:
        notes.add(line, "{} is read as the tag of {}. If not, put both in quotes.", about[0], word)
    if _RUN_ON.search(word[:200]) or (len(about) < 2 and _looks_like_more(word[:200])):
        notes.add(line, AS_ONE_WORD + " If it is one word, put it in double quotes.", word)
    return entry


def described(word: str, about: list[str], notes: Notes, line: int) -> Entry:
    """Return the entry that has the first frequency and the first tag among the fields `about`."""
    if not (word := trim(word)) or "\n" in word or "\r" in word:
        raise InputError(f"{notes.place(line)}: An entry is one line with a word in it.")
    frequency = tag = None
    for field in about:
        if (number := as_number(field)) is not None:
            frequency = number if frequency is None else frequency
        elif field[0].isalpha() and tag is None:
            field = re.split("#|//", field)[0]  # a comment that no space sets off
            tag = as_tag(field) or field
        elif frequency is None and not field[0].isalpha():
            notes.add(line, BAD_FREQUENCY, field, word)
        elif not as_tag(field):
            notes.add(line, "{} is neither a frequency nor a tag, and is left out.", field)
    return Entry(word, frequency, tag, line)


def looks_unparsed(word: str) -> bool:
    """Say whether a frequency, a tag or the marks of a list seem to have stayed in a word."""
    if word.isalnum() or not _UNPARSED.search(word[:200]):
        return False
    return not _UNIT.fullmatch(word.partition("/")[2])


def _looks_like_more(word: str) -> bool:
    """As `looks_unparsed`, for a word whose end no tab or quotation mark has shown."""
    has_stray_mark = len(word) > 1 and _STRAY_MARK.search(word) and _LETTER_OF_CHINESE.search(word)
    return bool(has_stray_mark or looks_unparsed(word) or _SEVERAL_FIELDS.search(word))


def around_reading(text: str, is_usual: bool) -> tuple[str, list[str]] | None:
    """Return the word and the other fields of a line that has pinyin or bopomofo, without that."""
    if (found := _BRACKETED.fullmatch(text)) and is_reading(found[2], found[1]):
        return found[1].strip(), found[3].split()
    fields = list(filter(None, map(str.strip, text.split("\t" if "\t" in text else None))))
    start = 0
    for is_run, group in groupby(fields[:_MOST_FIELDS], is_syllables):
        run = list(group)
        before, after = fields[:start], fields[start + len(run) :]
        start += len(run)
        if is_run and (others := before or after):
            size = _word_size(others, Habits())
            word, reading = " ".join(others[:size]), " ".join(run)
            # One plain field after a word is a tag, and with a capital it is part of a name.
            is_plain = reading.isalpha() and not is_marked(reading)
            may_be = not is_plain or (
                reading.islower() and (is_usual or not (before or len(word) == 1))
            )
            if may_be and is_reading(reading, word):
                return word, others[size:] + (after if before else [])
    return None


def kinds_of(fields: list[str]) -> str:
    """Return a letter for each field. The first field is a word, whatever it looks like.

    n is a number, - a negative one and m a mistyped one. u is a usual tag, t and T are other tags
    in lower and upper case, L is a capital or two, as in `维生素 C`, and a is other letters. C ends
    in Chinese, c holds some, and o is the rest.
    """
    return _kind_of_word(fields[0]) + "".join(map(_kind, fields[1:]))


def _kind(field: str) -> str:
    if as_number(field) is not None:
        return "n"
    if _MISTYPED.fullmatch(field) and not _MEASURE.fullmatch(field):
        return "m" if field[0].isdigit() else "-"
    if is_usual_tag(field):
        return "u"
    if as_tag(field):
        return "t" if field.islower() else "T" if len(field) > 2 else "L"
    return _kind_of_word(field)


def _kind_of_word(field: str) -> str:
    if has_chinese(field):
        return "C" if field[-1] >= "\u2e80" else "c"
    return "a" if field.isalpha() else "o"


def _word_size(fields: list[str], habits: Habits) -> int:
    """Return how many of the fields are the word."""
    skipped = max(len(fields) - _MOST_FIELDS, 0)
    pattern = _ABOUT + habits.tags * _WITH_TAGS + habits.own_tags * _WITH_OWN_TAGS
    about = re.search(pattern, kinds_of(fields[skipped:]))
    return skipped + about.start() if about else len(fields)


def _spaced(text: str, habits: Habits) -> tuple[str, list[str]]:
    fields = text.split()
    if len(fields) < 2 or (_NAME_AND_NUMBER.fullmatch(text) and not habits.frequencies):
        return text, []
    size = _word_size(fields, habits)
    return text.rsplit(maxsplit=len(fields) - size)[0], fields[size:]


def _joined(text: str, habits: Habits) -> tuple[str, list[str]] | None:
    """Part `青梅/n`, `青梅,20,n` or `青梅：20`, but not `米/s` or `TCP/IP`."""
    if len(text) > 200:
        return None
    if (found := _SLASHED.fullmatch(text)) and as_tag(tag := found[2]):
        word, is_usual = found[1], is_usual_tag(tag)
        is_sure = is_usual and tag.isalpha() and (len(tag) > 1 or tag == "n")
        if (habits.tags and is_usual) or (
            not _UNIT.fullmatch(tag) and (is_sure or word[-1] >= "\u2e80")
        ):
            return word, [tag, *filter(None, _JOINERS.split(found[3]))]
    if found := _JOINED.fullmatch(text):
        about = list(filter(None, _JOINERS.split(found[2])))
        if about and all(_kind(field) in "nu" for field in about):
            return found[1], about if as_number(found[2].strip()) is None else [found[2].strip()]
    return None


def _without_list_mark(text: str) -> str:
    mark = _LIST_MARK.match(text)
    # In `- 20 w` the dash is the word.
    if not mark or (mark[0][-1].isspace() and _word_size(text.split(), Habits()) == 1):
        return text
    return text[mark.end() :]
