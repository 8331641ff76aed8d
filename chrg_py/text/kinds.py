"""Classes of gaps and characters. Models store these numbers, so they never change.

A character has a *kind*, and a *shape*: one byte, finer than its kind. A character that can be part
of a number, a Latin word or an address has its ASCII form as its shape, so that the kernel can find
such units in the shapes alone.
"""

import re
import sys

# A FREE gap is open to choice, a CUT gap ends a word, and a GLUED gap lies inside a unit.
FREE, CUT, GLUED = range(3)

SPACE, HAN, NUMERAL, DIGIT, LETTER, PUNCTUATION, OTHER = range(7)
KIND_COUNT = 7

ACCENT = 0x80  # a combining mark, which continues a word
JOINER = 0x81  # any other character that can share a grapheme cluster with its neighbour
LATIN = 0x82  # a Latin letter outside ASCII
FOREIGN = 0x83  # a letter of another script: Greek, kana, Hangul
LONER = 0x84  # an emoji or a control character
DASH = 0x85
ELLIPSIS = 0x86
RAISED = 0x87  # a raised or lowered digit or sign
_INVISIBLE = 0x88
_HAN, _NUMERAL, _CAPITAL_NUMERAL, _PUNCTUATION, _SYMBOL = range(0x89, 0x8E)

_NUMERALS = "〇○零一二三四五六七八九十百千万萬亿億两兩廿卅⼀⼆⼋⼗"
_CAPITAL_NUMERALS = "壹贰貳叁參肆伍陆陸柒捌玖拾"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻₀₁₂₃₄₅₆₇₈₉₊₋"
# Soft hyphens, zero-width spaces, marks of direction and byte-order marks.
INVISIBLES = "\u00ad\u034f\u061c\u180e\u200b\u200c\ufeff\u200e\u200f" + "".join(
    map(chr, [*range(0x202A, 0x202F), *range(0x2060, 0x206A)])
)
INVISIBLE_PATTERN = re.compile(f"[{INVISIBLES}]")
# These end a clause in Chinese text, so they are no part of an address as their ASCII forms are.
_CLAUSE_MARKS = "，；！？（）［］｛｝＂＇～"
_SPECIAL = {"—": DASH, "─": DASH, "―": DASH, "…": ELLIPSIS, "⋯": ELLIPSIS, "‰": ord("%")}
_SPECIAL |= dict.fromkeys("−﹣‐‑", ord("-"))
_SPECIAL |= dict.fromkeys(_RAISED, RAISED) | dict.fromkeys(INVISIBLES, _INVISIBLE)

_IDEOGRAPHS = [
    (0x2E80, 0x2FD6),  # radicals
    (0x3005, 0x3006),
    (0x3400, 0x4DC0),
    (0x4E00, 0xA000),
    (0xF900, 0xFB00),
    (0x20000, 0x40000),
]
# A regular expression for one Chinese character. 〇 is a numeral that lies outside those blocks.
HAN_CHARACTER = "[〇{}]".format("".join(f"{chr(a)}-{chr(b - 1)}" for a, b in _IDEOGRAPHS))


def without_invisibles(text: str) -> str:
    """Return a text as it is seen."""
    return INVISIBLE_PATTERN.sub("", text)


def known_shapes() -> bytearray:
    """Return the shapes of Han characters, and 0 for others: classifying all would slow a start."""
    shapes = bytearray(sys.maxunicode + 1)
    for first, end in _IDEOGRAPHS:
        shapes[first:end] = bytes([_HAN]) * (end - first)
    for numeral in _NUMERALS:
        shapes[ord(numeral)] = _NUMERAL
    for numeral in _CAPITAL_NUMERALS:
        shapes[ord(numeral)] = _CAPITAL_NUMERAL
    return shapes


def shape_of(character: str) -> int:
    """Return the shape of a character that `known_shapes` leaves out, as written and not folded."""
    if character.isspace():
        return ord(" ")
    if character in _CLAUSE_MARKS:
        return _PUNCTUATION
    if "!" <= character <= "~":
        return ord(character)
    if "！" <= character <= "～":
        return ord(character) - 0xFEE0
    if character in _SPECIAL:
        return _SPECIAL[character]
    import unicodedata

    category = unicodedata.category(character)
    if category.startswith("P"):
        return _PUNCTUATION
    if category == "Nd":
        return ord("0")
    if category.startswith("L") and "\u0370" <= character < "\u0530":  # Greek and Cyrillic
        return FOREIGN
    return _rare_shape(character, category)


def _rare_shape(character: str, category: str) -> int:
    import regex

    if regex.match(r"(?!\p{Variation_Selector})[\p{Mn}\p{Mc}]", character):
        return ACCENT
    if not regex.match(r"[\p{GCB=Other}\p{GCB=Control}\p{GCB=LV}\p{GCB=LVT}]", character):
        return JOINER
    if category in ("Cc", "Cf", "Cs") or regex.match(r"\p{Extended_Pictographic}", character):
        return LONER
    if category.startswith("L"):
        return LATIN if regex.match(r"\p{Latin}", character) else FOREIGN
    return _SYMBOL


def _kind(shape: int) -> int:
    if shape < 0x80:
        tests = {SPACE: str.isspace, DIGIT: str.isdigit, LETTER: str.isalpha}
        return next((kind for kind, test in tests.items() if test(chr(shape))), PUNCTUATION)
    if shape in (DASH, ELLIPSIS, _PUNCTUATION):
        return PUNCTUATION
    kinds = {_HAN: HAN, _CAPITAL_NUMERAL: HAN, _NUMERAL: NUMERAL, LATIN: LETTER, FOREIGN: LETTER}
    return SPACE if shape == _INVISIBLE else kinds.get(shape, OTHER)


KINDS = bytes(map(_kind, range(256)))
