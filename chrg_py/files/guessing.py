"""Tells UTF-8, GB18030 and Big5 apart by which of them makes the bytes likely text.

Almost any Big5 is valid GB18030, and a short word in GBK may be valid UTF-8 (学习 reads as ѧϰ).
General detectors need a few hundred bytes, while a user dictionary may hold one word. So each
reading is priced by how Chinese words use characters. Costs are negative natural logarithms.
"""

import math
import re
from functools import cache
from itertools import pairwise

import numpy as np

from chrg_py.files.encodings import BIG5, GB18030, UTF8, decode_roughly, new_decoder
from chrg_py.resources import jieba_file
from chrg_py.text import fold

_CHARACTERS_JUDGED = 2000
_PRIOR_COSTS = {UTF8: 0.0, GB18030: 3.0, BIG5: 4.0}
# The rival of them all is a file in some other encoding, or no text at all.
_OTHER_PRIOR_COST, _OTHER_BYTE_COST = 16.0, 4.3
_LEAD_AT_THE_END, _LEAD_TO_STOP_READING = 2.5, 10.0

_DAMAGE_COST, _RARE_COST, _PUNCTUATION_COST, _LETTER_COST = 20.0, 15.0, 5.0, 4.5
_OTHER_SCRIPT_COST = 7.0
_PUNCTUATION = re.compile("[　、。〈-】‘’“”…—·•‧！-～￥°×]")
# Common in the writing of Hong Kong, though hardly in a Mandarin dictionary.
_CANTONESE, _CANTONESE_COST = "佢哋喺咗嘅啲嘢冇唔咁嚟噉㗎喎啱嗰攞睇咩乜", 7.0
_PINYIN_VOWEL = re.compile("(?<=[A-Za-z])[à-ǜ]|[à-ǜ](?=[a-z])")
# Words of other alphabets, and single signs, as they are written in UTF-8.
_FOREIGN = re.compile(
    "(?<=[A-Za-z])[À-žƠ-ưǍ-ǜȘ-ț\u0300-\u030c]+|[À-žǍ-ǜ]+(?=[A-Za-z])"
    "|(?<![^\0-\x7f])(?:[\xa0-ÿ]|\xa0+|°[CF]|[Ά-ώ]+|[Ё-џ]+|[\u05b0-\u05ea]+|[\u060c-\u06cc]+)"
    "(?![^\0-\xbf])"
)


def guess_encoding(sample: bytes, final: bool) -> str | None:
    """Return the encoding of a sample, or None if it is in doubt.

    Args:
        sample: Bytes from the start of a line on.
        final: False if more bytes could be had, which makes a close call wait for them.
    """
    # Long runs of ASCII say nothing. Their ends stay, since a trail byte may look like ASCII.
    sample = re.sub(rb"(?<=[\0-\x7f]{4})[\0-\x7f]+(?=[\0-\x7f])", b"", sample)
    sample = sample[: 3 * _CHARACTERS_JUDGED]
    costs = {encoding: prior + _cost(sample, encoding) for encoding, prior in _PRIOR_COSTS.items()}
    best, second = sorted(costs, key=costs.__getitem__)[:2]
    if _is_utf8(sample) and costs[UTF8] < costs[best] + _LEAD_AT_THE_END:
        return UTF8
    paired_bytes = sum(map(len, re.findall(rb"(?s)[\x80-\xff].?", sample)))
    other = _OTHER_PRIOR_COST + _OTHER_BYTE_COST * paired_bytes
    if min(costs[second], other) - costs[best] >= (
        _LEAD_AT_THE_END if final else _LEAD_TO_STOP_READING
    ):
        return best
    return UTF8 if _is_utf8(sample) and costs[best] > other else None


def _is_utf8(sample: bytes) -> bool:
    try:
        return not new_decoder(UTF8).decode(sample).isascii()
    except UnicodeDecodeError:
        return False


def _cost(sample: bytes, encoding: str) -> float:
    text = decode_roughly(sample, encoding)
    total = 0.0
    if encoding == UTF8:
        total = _LETTER_COST * sum(map(len, _FOREIGN.findall(text)))
        total += _OTHER_SCRIPT_COST * bool(re.search("[Ά-\u06cc]{2}", text))
        # One lost byte spoils its neighbours too.
        text, repeats = re.subn("(?<=\ufffd)\ufffd", "", _FOREIGN.sub(" ", text))
        total += _DAMAGE_COST / 2 * repeats
    else:
        text, count = _PINYIN_VOWEL.subn(" ", text)
        total = _LETTER_COST * count
    folded = fold(text)
    for written, (before, character) in zip(text, pairwise(" " + folded), strict=True):
        if written.isascii():
            continue
        if written == "\ufffd":
            total += _DAMAGE_COST
        elif _PUNCTUATION.match(written):
            total += _PUNCTUATION_COST
        elif written in _CANTONESE:
            total += _CANTONESE_COST
        else:
            total += _dictionary().cost(before, character)
    return total


class _CharacterPairs:
    """How often the words of a dictionary hold each character, and each pair of characters."""

    def __init__(self, text: str) -> None:
        codes = np.frombuffer(text.encode("utf-16-le"), "<u2").astype(np.uint32)
        wide = codes > 0x7F
        self._counts = np.bincount(codes[wide], minlength=1 << 16)
        self._total = int(wide.sum())
        self._pairs = np.sort((codes[:-1] << 16 | codes[1:])[wide[:-1] & wide[1:]])

    def cost(self, before: str, character: str) -> float:
        """Return the cost of a character that follows another."""
        first, second = ord(before), ord(character)
        if second >> 16 or not self._counts[second]:
            return _RARE_COST
        chance = self._counts[second] / self._total
        if not first >> 16 and self._counts[first]:
            pair = np.uint32(first << 16 | second)
            count = self._pairs.searchsorted(pair, "right") - self._pairs.searchsorted(pair)
            chance = (chance + count / (self._counts[first] + 10)) / 2
        return -math.log(chance)


@cache
def _dictionary() -> _CharacterPairs:
    return _CharacterPairs(jieba_file("dict.txt").read_text(UTF8))
