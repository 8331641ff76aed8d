"""Recognises the fields that stand beside a word: a frequency, a tag, or a reading.

A reading is the word's pronunciation in pinyin or bopomofo. A "usual tag" is one from a well-known
tag set. Any other field that has the shape of a tag needs more evidence, as it may be a word.
"""

import math
import re
import unicodedata
from typing import Literal

# "Chinese" here is any character from the CJK radicals up, so full-width punctuation too. The class
# is written as a negation because that compiles several times faster.
FIRST_CHINESE = "\u2e80"
CHINESE = r"[^\0-\u2e7f]"
# Patterns that can backtrack are tried on at most this many characters, to bound their time.
CHARACTERS_SEARCHED = 200
BAD_FREQUENCY = "The frequency {} is not a number of 0 or more, so {} is read without one."

FieldKind = Literal[
    "number",  # 20, 1,234
    "negative",  # -5
    "mistyped",  # 860s, 1O0
    "usual tag",  # ns, NOUN, 名词
    "lower tag",  # place
    "upper tag",  # CAKE
    "initials",  # one or two capitals, as in 维生素 C
    "chinese",  # 松果糕, T恤: it ends in Chinese
    "mixed",  # 卡拉OK: it has Chinese, but not at its end
    "letters",  # York
    "other",  # C++, 5G
]

_USUAL_TAG = re.compile(
    # jieba and Peking University
    "[a-z]|[A-Z]g|a[dgn]|[bdmnrtvz]g|df|mq|n[rstwxz]|nr[ft]|nrfg|r[rz]|u[dgjlvz]|v[dinq]|eng"
    # ICTCLAS, HanLP, LTP and Ansj
    "|n[fhlm]|nr[12j]|nsf|nt[chosu]|ntc[bfh]|nh[dm]|nis|nn[dt]|nmc|nbc|g[cgimp]|v[flx]|userDefine"
    # Universal Dependencies and the Penn Chinese Treebank
    "|ADJ|ADP|ADV|AUX|[CS]CONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SYM|VERB|N[NRT]|NNP|V[AV]|JJ"
    # Kinds of name, and the parts of speech in Chinese
    "|PER|PERSON|LOC|LOCATION|ORG|ORGANIZATION|GPE|TIME|DATE|EVENT|PRODUCT|BRAND|TERM|FOOD|MISC"
    "|(?:专有|專有|专)?名[词詞]|[动動副量数數代介连連助叹][词詞]|形容[词詞]|[人地]名|机构名|成语"
)
_TAG = re.compile(r"[a-z][a-z0-9_-]*|[A-Z][A-Z0-9_-]*|[A-Z]g|userDefine")
_BETWEEN_TAGS = re.compile(r"[\s,，、;/|]+")
_LONGEST_SHORT_TAG = 4  # characters; several longer fields are a phrase, and no list of tags
_NUMBER = re.compile(
    r"\+?(?:[0-9]+|[0-9]{1,3}(?:[,'’ _][0-9]{3})+|(?=\.[0-9]))(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?"
)
_GROUPING = re.compile("[,'’ _]")
_MOST_EXACT_DIGITS = 15  # a float holds any whole number of so many digits
_MISTYPED_NUMBER = re.compile(r"[-−]?\d[\d.,+Ool]*+[^\s\d-]?\d*")
# A quantity is part of a name, as in 华为 5G or 酒精 75%. But 100次 and 3万 are meant as counts.
_QUANTITY = re.compile(rf"[\d.]+(?:[A-NP-Zgm%]|(?![次万萬个條条]){CHINESE})")
_UNIT_OF_MEASURE = re.compile(r"[dghlmst]|[kmμ][glmw]|cm|min|[A-Z]{1,2}|k[Ww]h|[KMG]bps")
_CHINESE = re.compile(CHINESE)
_BOPOMOFO = re.compile(r"[ˊˇˋ˙ˉ]?[ㄅ-ㄩ][ㄅ-ㄩˊˇˋ˙ˉ1-5\s-]*")
_VOWEL = "[aeiouvüāáǎàēéěèīíǐìōóǒòūúǔùǖǘǚǜ]"
_SYLLABLE = re.compile(
    rf"(?:[ZCSzcs]h|[b-df-hj-np-tw-zB-DF-HJ-NP-TW-Z])?"  # the initial
    rf"(?:{_VOWEL}|[AEO]){_VOWEL}{{0,2}}+:?"  # the vowels; u: stands for ü
    rf"(?:(?:ng?)?r?(?!{_VOWEL}))?[0-5]?"  # n, ng or r unless it begins the next syllable; a tone
)
_PINYIN = re.compile(rf"'?(?:(?>{_SYLLABLE.pattern})[\s'’|_,-]*+)++")
_TONE_OR_SEPARATOR = re.compile(r"['|]|[^\0-\x7f\s]|\d\D+\d")


def has_chinese(text: str) -> bool:
    """Say whether a text holds a Chinese character."""
    return _CHINESE.search(text) is not None


def as_number(text: str) -> float | None:
    """Read a frequency such as `20`, `20.0`, `1,234` or `1.2E+05`, or return None."""
    if text.isdecimal() and len(text) <= _MOST_EXACT_DIGITS:
        return int(text)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    if not _NUMBER.fullmatch(text):
        return None
    number = float(_GROUPING.sub("", text))
    if not math.isfinite(number):
        return None
    return int(number) if number.is_integer() else number


def is_usual_tag(text: str) -> bool:
    """Say whether a field is a tag of a well-known set."""
    return _USUAL_TAG.fullmatch(text) is not None


def as_tag(text: str) -> str | None:
    """Return a field that has the shape of a tag, or the first of several, as in `nt/n`."""
    text = unicodedata.normalize("NFKC", text)
    if _TAG.fullmatch(text) or _USUAL_TAG.fullmatch(text):
        return text
    tags = _BETWEEN_TAGS.split(text.rstrip(","))
    for tag in tags:
        if not is_usual_tag(tag) and (len(tag) > _LONGEST_SHORT_TAG or not _TAG.fullmatch(tag)):
            return None
    return tags[0]


def is_unit_of_measure(text: str) -> bool:
    """Say whether what follows a slash is a unit, as in 米/s or 元/kg, and so no tag."""
    return _UNIT_OF_MEASURE.fullmatch(text) is not None


def field_kinds(fields: list[str]) -> list[FieldKind]:
    """Classify the fields of a line. The first is a word, whatever it looks like."""
    return [_word_kind(fields[0]), *map(field_kind, fields[1:])]


def field_kind(field: str) -> FieldKind:
    """Classify a field that follows a word."""
    if as_number(field) is not None:
        return "number"
    if _MISTYPED_NUMBER.fullmatch(field) and not _QUANTITY.fullmatch(field):
        return "mistyped" if field[0].isdigit() else "negative"
    if is_usual_tag(field):
        return "usual tag"
    if not as_tag(field):
        return _word_kind(field)
    if field.islower():
        return "lower tag"
    return "upper tag" if len(field) > 2 else "initials"


def _word_kind(field: str) -> FieldKind:
    if field[-1] >= FIRST_CHINESE:
        return "chinese"
    if has_chinese(field):
        return "mixed"
    return "letters" if field.isalpha() else "other"


def is_syllables(text: str) -> bool:
    """Say whether a text could be pinyin or bopomofo."""
    return bool(_PINYIN.fullmatch(text) or _BOPOMOFO.fullmatch(text))


def is_reading(text: str, word: str) -> bool:
    """Say whether a text has tones or apostrophes, or a syllable for each character of a word."""
    if not is_syllables(text) or not has_chinese(word):
        return False
    return is_surely_reading(text) or len(_SYLLABLE.findall(text)) == len(_CHINESE.findall(word))


def is_surely_reading(syllables: str) -> bool:
    """Say whether syllables have tones or apostrophes, which no tag or English word has."""
    return _TONE_OR_SEPARATOR.search(syllables) is not None
