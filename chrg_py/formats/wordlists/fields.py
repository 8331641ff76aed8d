"""Tells what stands beside a word: a frequency, a tag, or a reading in pinyin or bopomofo."""

import math
import re
import unicodedata

# A class that is written by what it lacks compiles several times faster.
CHINESE = r"[^\0-\u2e7f]"
BAD_FREQUENCY = (
    "The frequency {} is not a number of 0 or more, so {} is read without one. If it is part of "
    "the word, put both in double quotes."
)

# Words may hold spaces, so after a Latin word only these count as tags without a frequency before
# them.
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
_NUMBER = re.compile(
    r"\+?(?:[0-9]+|[0-9]{1,3}(?:[,'’ _][0-9]{3})+|(?=\.[0-9]))(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?"
)
_GROUPING = re.compile("[,'’ _]")
_CHINESE = re.compile(CHINESE)
_BOPOMOFO = re.compile(r"[ˊˇˋ˙ˉ]?[ㄅ-ㄩ][ㄅ-ㄩˊˇˋ˙ˉ1-5\s-]*")
_VOWEL = "[aeiouvüāáǎàēéěèīíǐìōóǒòūúǔùǖǘǚǜ]"
_SYLLABLE = re.compile(
    rf"(?:[ZCSzcs]h|[b-df-hj-np-tw-zB-DF-HJ-NP-TW-Z])?(?:{_VOWEL}|[AEO]){_VOWEL}{{0,2}}+:?"
    rf"(?:(?:ng?)?r?(?!{_VOWEL}))?[0-5]?"
)
_PINYIN = re.compile(rf"'?(?:(?>{_SYLLABLE.pattern})[\s'’|_,-]*+)++")
_SURELY_PINYIN = re.compile(r"['|]|[^\0-\x7f\s]|\d\D+\d")


def has_chinese(text: str) -> bool:
    """Say whether a text holds a Chinese character."""
    return _CHINESE.search(text) is not None


def as_number(text: str) -> float | None:
    """Read a frequency such as `20`, `20.0`, `1,234` or `1.2E+05`, or return None."""
    if text.isdecimal() and len(text) < 16:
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
    several = all(is_usual_tag(tag) or (len(tag) <= 4 and _TAG.fullmatch(tag)) for tag in tags)
    return tags[0] if several else None


def is_syllables(text: str) -> bool:
    """Say whether a text could be pinyin or bopomofo."""
    return bool(_PINYIN.fullmatch(text) or _BOPOMOFO.fullmatch(text))


def is_reading(text: str, word: str) -> bool:
    """Say whether a text has tones or apostrophes, or a syllable for each character of a word."""
    if not is_syllables(text) or not has_chinese(word):
        return False
    return is_marked(text) or len(_SYLLABLE.findall(text)) == len(_CHINESE.findall(word))


def is_marked(syllables: str) -> bool:
    """Say whether syllables have tones or apostrophes, which no tag or English word has."""
    return _SURELY_PINYIN.search(syllables) is not None
