"""The classes of gaps and of characters. Models store these numbers, so they must never change.

A *gap* is the position between two characters. A character has a coarse class, its *kind*, and a
fine one, its *shape*. A shape is one byte. For a character that can be part of a number, a Latin
word or an address, it is the ASCII form: ７ has the shape `7` and the kind DIGIT. So the kernel can
find these *units*, which are never cut, from the shapes alone.

`kernel/text_constants.pxd` repeats the numbers for the kernel.
"""

import re
import sys

from chrg_py.text.folding import FULL_WIDTH_OFFSET

# The states of a gap. A word may end at a FREE gap, must end at a CUT one, and cannot end at a
# GLUED one, which lies inside a unit.
FREE, CUT, GLUED = range(3)

# The kinds. NUMERAL is for numerals such as 三 and 百, and HAN for other Chinese characters.
SPACE, HAN, NUMERAL, DIGIT, LETTER, PUNCTUATION, OTHER = range(7)
KIND_COUNT = 7

# The shapes beyond ASCII
ACCENT = 0x80  # a combining mark, which continues a word
CLUSTER_PART = 0x81  # any other character that can share a grapheme cluster with its neighbour
LATIN = 0x82  # a Latin letter outside ASCII
OTHER_SCRIPT = 0x83  # a letter of another script: Greek, kana, Hangul
STANDALONE = 0x84  # an emoji or a control character, which has a cut on both sides
DASH = 0x85
ELLIPSIS = 0x86
SUPERSCRIPT = 0x87  # a superscript or subscript digit or sign
_INVISIBLE = 0x88
_HAN, _NUMERAL, _FINANCIAL_NUMERAL, _PUNCTUATION, _SYMBOL = range(0x89, 0x8E)

_NUMERALS = "〇○零一二三四五六七八九十百千万萬亿億两兩廿卅⼀⼆⼋⼗"
_FINANCIAL_NUMERALS = "壹贰貳叁參肆伍陆陸柒捌玖拾"  # 大写, as on cheques
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻₀₁₂₃₄₅₆₇₈₉₊₋"
# Soft hyphens, zero-width spaces, marks of direction and byte-order marks.
INVISIBLES = "\u00ad\u034f\u061c\u180e\u200b\u200c\ufeff\u200e\u200f" + "".join(
    map(chr, [*range(0x202A, 0x202F), *range(0x2060, 0x206A)])
)
INVISIBLE_PATTERN = re.compile(f"[{INVISIBLES}]")
# Full-width punctuation that does not get its ASCII form as its shape. It ends a clause in Chinese
# text, so it must not continue a number or an address: 2001，300 is two numbers.
_CLAUSE_PUNCTUATION = "，；！？（）［］｛｝＂＇～"
_SPECIAL_SHAPES = {"—": DASH, "─": DASH, "―": DASH, "…": ELLIPSIS, "⋯": ELLIPSIS, "‰": ord("%")}
_SPECIAL_SHAPES |= dict.fromkeys("−﹣‐‑", ord("-"))
_SPECIAL_SHAPES |= dict.fromkeys(_SUPERSCRIPTS, SUPERSCRIPT) | dict.fromkeys(INVISIBLES, _INVISIBLE)

# The ranges of Chinese characters. The second number of each lies just beyond it.
_IDEOGRAPHS = [
    (0x2E80, 0x2FD6),  # radicals
    (0x3005, 0x3006),  # the iteration mark 々
    (0x3400, 0x4DC0),  # extension A
    (0x4E00, 0xA000),  # the main block
    (0xF900, 0xFB00),  # compatibility ideographs
    (0x20000, 0x40000),  # planes 2 and 3, which hold the later extensions
]
# A regular expression for one Chinese character. 〇 is a numeral that lies outside those blocks.
HAN_CHARACTER = "[〇{}]".format("".join(f"{chr(a)}-{chr(b - 1)}" for a, b in _IDEOGRAPHS))


def without_invisibles(text: str) -> str:
    """Return `text` without the characters in INVISIBLES."""
    return INVISIBLE_PATTERN.sub("", text)


def han_shapes() -> bytearray:
    """Return a table of shapes by code point, in which only Chinese characters are filled in.

    The others are 0 until a text has them. Classifying all of Unicode would slow the start.
    """
    shapes = bytearray(sys.maxunicode + 1)
    for first, end in _IDEOGRAPHS:
        shapes[first:end] = bytes([_HAN]) * (end - first)
    for numeral in _NUMERALS:
        shapes[ord(numeral)] = _NUMERAL
    for numeral in _FINANCIAL_NUMERALS:
        shapes[ord(numeral)] = _FINANCIAL_NUMERAL
    return shapes


def shape_of(character: str) -> int:
    """Return the shape of a character that `han_shapes` leaves out. Give it unfolded."""
    if character.isspace():
        return ord(" ")
    if character in _CLAUSE_PUNCTUATION:
        return _PUNCTUATION
    if "!" <= character <= "~":
        return ord(character)
    if "！" <= character <= "～":
        return ord(character) - FULL_WIDTH_OFFSET
    if character in _SPECIAL_SHAPES:
        return _SPECIAL_SHAPES[character]
    import unicodedata

    category = unicodedata.category(character)
    if category.startswith("P"):
        return _PUNCTUATION
    if category == "Nd":
        return ord("0")
    if category.startswith("L") and "\u0370" <= character < "\u0530":  # Greek and Cyrillic
        return OTHER_SCRIPT
    return _rare_shape(character, category)


def _rare_shape(character: str, category: str) -> int:
    """Classify with the `regex` module, which is slow to import. GCB is Grapheme_Cluster_Break."""
    import regex

    if regex.match(r"(?!\p{Variation_Selector})[\p{Mn}\p{Mc}]", character):
        return ACCENT
    if not regex.match(r"[\p{GCB=Other}\p{GCB=Control}\p{GCB=LV}\p{GCB=LVT}]", character):
        return CLUSTER_PART
    if category in ("Cc", "Cf", "Cs") or regex.match(r"\p{Extended_Pictographic}", character):
        return STANDALONE
    if category.startswith("L"):
        return LATIN if regex.match(r"\p{Latin}", character) else OTHER_SCRIPT
    return _SYMBOL


def _kind(shape: int) -> int:
    if shape < 0x80:
        tests = {SPACE: str.isspace, DIGIT: str.isdigit, LETTER: str.isalpha}
        return next((kind for kind, test in tests.items() if test(chr(shape))), PUNCTUATION)
    if shape in (DASH, ELLIPSIS, _PUNCTUATION):
        return PUNCTUATION
    kinds = {
        _HAN: HAN,
        _FINANCIAL_NUMERAL: HAN,
        _NUMERAL: NUMERAL,
        LATIN: LETTER,
        OTHER_SCRIPT: LETTER,
    }
    return SPACE if shape == _INVISIBLE else kinds.get(shape, OTHER)


KINDS = bytes(map(_kind, range(256)))  # the kind of each shape
