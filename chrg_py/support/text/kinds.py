"""Classes of characters. Models store these numbers, so they never change.

A character also has a *shape*: one byte, finer than its kind. A character that can be part of a
number, a Latin word or an address has its ASCII form as its shape, so that the patterns in
`units` can run over shapes.
"""

import sys
import unicodedata

import numpy as np
from numpy.typing import NDArray

SPACE, HAN, NUMERAL, DIGIT, LETTER, PUNCTUATION, OTHER = range(7)
KIND_COUNT = 7

_UNSEEN = 0
ACCENT = 0x80  # a combining mark, which continues a word
JOINER = 0x81  # any other character that can share a grapheme cluster with its neighbour
LATIN = 0x82  # a Latin letter outside ASCII
FOREIGN = 0x83  # a letter of another script: Greek, kana, Hangul
LONER = 0x84  # an emoji or a control character
DASH = 0x85
ELLIPSIS = 0x86
_HAN, _NUMERAL, _PUNCTUATION, _SYMBOL = range(0x87, 0x8B)

_NUMERALS = "〇○零一二三四五六七八九十百千万萬亿億两兩廿卅"
# These end a clause in Chinese text, so they are no part of an address as their ASCII forms are.
_CLAUSE_MARKS = "，；！？（）［］｛｝＂＇～"
_SPECIAL = {"—": DASH, "─": DASH, "―": DASH, "…": ELLIPSIS, "⋯": ELLIPSIS, "‰": ord("%")}

# Filled as characters are met: classifying all of Unicode would slow every start.
_shapes = np.zeros(sys.maxunicode + 1, np.uint8)
_shapes[0x3400:0x4DC0] = _shapes[0x4E00:0xA000] = _shapes[0xF900:0xFB00] = _HAN
_shapes[0x20000:0x40000] = _shapes[ord("々")] = _HAN
_shapes[[ord(numeral) for numeral in _NUMERALS]] = _NUMERAL


def shapes_of(codes: NDArray[np.integer]) -> bytes:
    """Return the shape of each code point, as written and not folded."""
    shapes = _shapes.take(codes).tobytes()
    if _UNSEEN in shapes:
        for code in set(codes[_shapes.take(codes) == _UNSEEN].tolist()):
            _shapes[code] = _shape(chr(code))
        shapes = _shapes.take(codes).tobytes()
    return shapes


def kinds_of(shapes: bytes) -> NDArray[np.uint8]:
    """Return the kind of each shape."""
    return np.frombuffer(shapes.translate(_KINDS), np.uint8)


def _shape(character: str) -> int:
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
    category = unicodedata.category(character)
    if category.startswith("P"):
        return _PUNCTUATION
    if category == "Nd":
        return ord("0")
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
    return {_HAN: HAN, _NUMERAL: NUMERAL, LATIN: LETTER, FOREIGN: LETTER}.get(shape, OTHER)


_KINDS = bytes(map(_kind, range(256)))
