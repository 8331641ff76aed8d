"""One entry of a lexicon, and the line `word [frequency] [tag]` that writes it."""

import math
import re
import unicodedata
from typing import NamedTuple

from chrg_py.errors import InputError


class Entry(NamedTuple):
    """A word as it was written. `frequency` is None if absent; `line` is 0 outside a file."""

    word: str
    frequency: float | None = None
    tag: str | None = None
    line: int = 0


# Words may hold spaces, so after a Latin word only these count as tags without a frequency before
# them: those of jieba and Peking University, Universal Dependencies, and the Penn Chinese Treebank,
# the usual kinds of name, and the Chinese names of the parts of speech.
_USUAL_TAG = re.compile(
    "[a-z]|[A-Z]g|a[dgn]|[bdmnrtvz]g|df|mq|n[rstwxz]|nr[ft]|nrfg|r[rz]|u[dgjlvz]|v[dinq]|eng"
    "|ADJ|ADP|ADV|AUX|[CS]CONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SYM|VERB"
    "|N[NRT]|NNP|V[AV]|JJ|PER|PERSON|LOC|ORG|GPE|TIME|DATE|EVENT|PRODUCT|BRAND|TERM"
    "|(?:专有|专)?名词|[动副量数代介连助叹]词|形容词|[人地]名|机构名"
)
# `青梅/n` and `青梅,20,n`. In `米/s` and `元/g` the letter is a unit.
_RUN_TOGETHER = re.compile(
    r"([^\s,]*[\u2e80-\U0003ffff])(?:/([nva]|n[rstz]|vn|[A-Z]{4,5})|,([0-9]+(?:,[A-Za-z]+)?))"
)
_TAG = re.compile(r"[a-z][a-z0-9_-]*|[A-Z][A-Z0-9_-]*|[A-Z]g")
_NUMBER = re.compile(
    r"\+?(?:[0-9]+|[0-9]{1,3}(?:[,'’ _][0-9]{3})+|(?=\.[0-9]))(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?"
)
_NEGATIVE = re.compile(r"[-−][0-9][0-9.,]*")
_COMMENT = re.compile(r"#+(?:[\s!]|$)")
_TRAILING_COMMENT = re.compile(r"\s#\s.*")
_QUOTED = re.compile(r'"((?:[^"]|"")+)"(?:\s+(.*))?')
_NAME_AND_NUMBER = re.compile(r"[A-Za-z]+ [1-9][0-9]{0,3}(?:\.[0-9]+)?")
# Byte-order marks of joined files, zero-width spaces from web pages, NULs, and DOS's end of file.
_PADDING = re.compile(
    r"^[\s\ufeff\u200b\0\x1a]+|(?<![\s\ufeff\u200b\0\x1a])[\s\ufeff\u200b\0\x1a]+$"
)


def trim(text: str) -> str:
    """Remove spaces and invisible padding from both ends, and make no-break spaces plain."""
    text = text.strip()
    return text if text.isprintable() else _PADDING.sub("", text).replace("\xa0", " ")


def is_comment(line: str) -> bool:
    """Say whether a trimmed line is a comment. `#话题#` is a word."""
    return line.startswith("#") and _COMMENT.match(line) is not None


def is_tag(text: str) -> bool:
    """Say whether a field has the shape of a tag."""
    return _TAG.fullmatch(text) is not None


def is_name_and_number(line: str) -> bool:
    """Say whether a line is like `iPhone 15`, which could be a word or a word and its frequency."""
    return _NAME_AND_NUMBER.fullmatch(line) is not None


def as_number(text: str) -> float | None:
    """Read a frequency such as `20`, `20.0`, `1,234` or `1.2E+05`, or return None."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    if not _NUMBER.fullmatch(text):
        return None
    number = float(re.sub("[,'’ _]", "", text))
    if not math.isfinite(number):
        return None
    return int(number) if number.is_integer() else number


def bad_frequency(text: str) -> InputError:
    """Return the error for a field that should be a frequency."""
    return InputError(f"The frequency {text!r:.40} is not a number of 0 or more.")


def parse_entry(text: str, line: int = 0, has_frequencies: bool = False) -> Entry:
    """Read `word [frequency] [tag]`, where the word may hold spaces or stand in double quotes.

    Args:
        text: The line, which is not a comment.
        line: Its number.
        has_frequencies: Whether its file gives frequencies, which makes 15 one in `iPhone 15`.

    Raises:
        InputError: The line is not an entry. The message does not say where it stands.
    """
    text = trim(text)
    if not text or "\n" in text or "\r" in text:
        raise InputError(f"An entry is one line with a word in it, not {text!r:.40}.")
    if quoted := _QUOTED.fullmatch(text):
        return _with_fields(quoted[1].replace('""', '"'), quoted[2] or "", line)
    if "\t" in text:
        word, rest = text.split("\t", 1)
        return _with_fields(word, rest, line)
    text = _TRAILING_COMMENT.sub("", text).rstrip()
    if (joined := _RUN_TOGETHER.fullmatch(text)) and _USUAL_TAG.fullmatch(joined[2] or "n"):
        return _with_fields(joined[1], joined[2] or joined[3].replace(",", " "), line)
    if is_name_and_number(text) and not has_frequencies:
        return Entry(text, line=line)
    fields = text.split()
    kept = len(fields) - _count_attributes(fields)
    word = text.rsplit(maxsplit=len(fields) - kept)[0]
    entry = _with_fields(word, " ".join(fields[kept:]), line)
    if kept > 1 and _NEGATIVE.fullmatch(fields[kept - 1]):
        raise bad_frequency(fields[kept - 1])
    if entry.frequency is None and any(map(_is_misplaced_attribute, fields, fields[1:kept])):
        raise InputError(
            f"{text!r:.60} is not 'word [frequency] [tag]'. A frequency is a number, and a word "
            "that holds spaces can be put in double quotes."
        )
    return entry


def _is_misplaced_attribute(before: str, field: str) -> bool:
    return _is_chinese(before) and (field[0].isdigit() or (field.isascii() and field.islower()))


def _is_chinese(field: str) -> bool:
    return field[-1] >= "\u2e80"


def _count_attributes(fields: list[str]) -> int:
    """Return how many of the last fields are a frequency or a tag, and not part of the word."""
    if len(fields) == 1:
        return 0
    before, last = fields[-2:]
    if as_number(last) is not None:
        tag_first = len(fields) == 3 and _is_chinese(fields[0]) and _USUAL_TAG.fullmatch(before)
        return 2 if tag_first else 1
    if len(fields) > 2 and as_number(before) is not None:
        return 2 if is_tag(last) or (_is_chinese(fields[-3]) and last.isalpha()) else 0
    own_tag = _is_chinese(before) and is_tag(last) and last.islower()
    return 1 if own_tag or _USUAL_TAG.fullmatch(last) else 0


def _with_fields(word: str, rest: str, line: int) -> Entry:
    frequency = tag = None
    for field in _TRAILING_COMMENT.sub("", " " + rest).split():
        number = as_number(field)
        if number is not None and frequency is None:
            frequency = number
        elif field[0].isalpha() and tag is None:
            tag = field
        elif frequency is None:
            raise bad_frequency(tag or field)
        else:
            raise InputError(f"{field!r:.40} is one field too many for 'word [frequency] [tag]'.")
    if not trim(word):
        raise InputError("This entry has no word.")
    return Entry(trim(word), frequency, tag, line)
