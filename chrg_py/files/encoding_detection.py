"""Chooses among UTF-8, GB18030 and Big5 by which of them decodes the bytes to the likeliest text.

Validity is not enough: almost any Big5 is valid GB18030, and a short word in GBK may be valid
UTF-8 (学习 reads as ѧϰ). General detectors need a few hundred bytes, while a user dictionary may
hold one word. So the sample is decoded in each encoding, and each result gets a cost, which is a
negative natural log-probability. Chinese characters are scored by a bigram model of jieba's
dictionary, and other non-ASCII characters have fixed costs. The cheapest encoding wins if it
leads by a margin.

The fixed costs and the margins are simply tuned values.
"""

import math
import re
from functools import cache
from itertools import pairwise

import numpy as np

from chrg_py.files.encodings import BIG5, GB18030, UTF8, decode_leniently, new_decoder
from chrg_py.resources import jieba_file
from chrg_py.text import fold

_MAX_SCORED_BYTES = 6000  # 2,000 Chinese characters in UTF-8
_PRIOR_COSTS = {UTF8: 0.0, GB18030: 3.0, BIG5: 4.0}
# A fourth hypothesis is that the file is in some other encoding, or is not text. Its cost is a
# prior, plus a fixed amount for each non-ASCII byte and for the byte that it pairs with.
_OTHER_PRIOR_COST = 16.0
_OTHER_BYTE_COST = 4.3
# The lead that the cheapest hypothesis needs: a small one if the sample is final, and a large one
# if more bytes could be read instead.
_FINAL_MARGIN = 2.5
_EARLY_MARGIN = 10.0

_INVALID_COST = 20.0  # for each U+FFFD, which stands for invalid bytes
_RARE_COST = 15.0  # for a character that the dictionary lacks
_PUNCTUATION_COST = 5.0
_LETTER_COST = 4.5  # for each character that `_FOREIGN` or `_PINYIN_VOWEL` matches
_OTHER_SCRIPT_COST = 7.0  # once, for text in Greek, Cyrillic, Hebrew or Arabic script
_CANTONESE_COST = 7.0
# Added to the count of a bigram's first character, so that bigrams of rare ones weigh less.
_BIGRAM_SMOOTHING = 10

_PUNCTUATION = re.compile("[　、。〈-】‘’“”…—·•‧！-～￥°×]")
# These are common in Hong Kong writing, but rare in a Mandarin dictionary.
_CANTONESE = "佢哋喺咗嘅啲嘢冇唔咁嚟噉㗎喎啱嗰攞睇咩乜"
_PINYIN_VOWEL = re.compile("(?<=[A-Za-z])[à-ǜ]|[à-ǜ](?=[a-z])")
# Non-Chinese text that is plausible in UTF-8. The first line matches accented letters next to ASCII
# letters. The rest matches a Latin-1 character or a Greek, Cyrillic, Hebrew or Arabic word that
# stands alone: after ASCII, and not before another non-ASCII letter.
_FOREIGN = re.compile(
    "(?<=[A-Za-z])[À-žƠ-ưǍ-ǜȘ-ț\u0300-\u030c]+|[À-žǍ-ǜ]+(?=[A-Za-z])"
    "|(?<![^\0-\x7f])(?:[\xa0-ÿ]|\xa0+|°[CF]|[Ά-ώ]+|[Ё-џ]+|[\u05b0-\u05ea]+|[\u060c-\u06cc]+)"
    "(?![^\0-\xbf])"
)


def guess_encoding(sample: bytes, final: bool) -> str | None:
    """Return the encoding of a sample, or None if no encoding is clearly the best.

    Args:
        sample: Bytes that begin at the start of a line.
        final: True if no more bytes can be read, so that a smaller lead must do.
    """
    # Drop the middle of long ASCII runs, which is no evidence. Their ends are kept, because the
    # trailing bytes of a GB18030 or Big5 character may look like ASCII.
    sample = re.sub(rb"(?<=[\0-\x7f]{4})[\0-\x7f]+(?=[\0-\x7f])", b"", sample)
    sample = sample[:_MAX_SCORED_BYTES]
    costs = {encoding: prior + _cost(sample, encoding) for encoding, prior in _PRIOR_COSTS.items()}
    best, second = sorted(costs, key=costs.__getitem__)[:2]
    # Valid UTF-8 wins unless another encoding is clearly better.
    if _is_utf8(sample) and costs[UTF8] < costs[best] + _FINAL_MARGIN:
        return UTF8
    paired_bytes = sum(map(len, re.findall(rb"(?s)[\x80-\xff].?", sample)))
    other_cost = _OTHER_PRIOR_COST + _OTHER_BYTE_COST * paired_bytes
    lead = min(costs[second], other_cost) - costs[best]
    if lead >= (_FINAL_MARGIN if final else _EARLY_MARGIN):
        return best
    # Valid UTF-8 that is unlikely in all three encodings is taken as UTF-8 in another language.
    return UTF8 if _is_utf8(sample) and costs[best] > other_cost else None


def _is_utf8(sample: bytes) -> bool:
    """Say whether the sample is valid UTF-8 with at least one complete non-ASCII character."""
    try:
        return not new_decoder(UTF8).decode(sample).isascii()
    except UnicodeDecodeError:
        return False


def _cost(sample: bytes, encoding: str) -> float:
    """Return the cost of the text that the sample decodes to. ASCII costs nothing."""
    text = decode_leniently(sample, encoding)
    # Plausible non-Chinese letters are charged first, and replaced with spaces.
    if encoding == UTF8:
        total = _LETTER_COST * sum(map(len, _FOREIGN.findall(text)))
        total += _OTHER_SCRIPT_COST * bool(re.search("[Ά-\u06cc]{2}", text))
        # One lost byte invalidates its neighbours too, so the rest of such a run costs half.
        text, repeats = re.subn("(?<=\ufffd)\ufffd", "", _FOREIGN.sub(" ", text))
        total += _INVALID_COST / 2 * repeats
    else:
        text, count = _PINYIN_VOWEL.subn(" ", text)
        total = _LETTER_COST * count
    # The dictionary is in simplified characters, and `fold` converts traditional ones to those.
    for character, (previous, folded) in zip(text, pairwise(" " + fold(text)), strict=True):
        if character.isascii():
            continue
        if character == "\ufffd":
            total += _INVALID_COST
        elif _PUNCTUATION.match(character):
            total += _PUNCTUATION_COST
        elif character in _CANTONESE:
            total += _CANTONESE_COST
        else:
            total += _bigram_model().cost(previous, folded)
    return total


class _BigramModel:
    """Counts of the non-ASCII characters in a text, and of the adjacent pairs of them.

    Characters are 16-bit codes, so those beyond U+FFFF count as unseen. A pair is stored as
    `first << 16 | second`, once for each occurrence, in a sorted array.
    """

    def __init__(self, text: str) -> None:
        codes = np.frombuffer(text.encode("utf-16-le"), "<u2").astype(np.uint32)
        non_ascii = codes > 0x7F
        self._counts = np.bincount(codes[non_ascii], minlength=1 << 16)
        self._total = int(non_ascii.sum())
        self._pairs = np.sort((codes[:-1] << 16 | codes[1:])[non_ascii[:-1] & non_ascii[1:]])

    def cost(self, previous: str, character: str) -> float:
        """Return a character's cost, from the mean of its unigram and bigram probabilities."""
        first, second = ord(previous), ord(character)
        if second > 0xFFFF or not self._counts[second]:
            return _RARE_COST
        probability = self._counts[second] / self._total
        if first <= 0xFFFF and self._counts[first]:
            pair = np.uint32(first << 16 | second)
            count = self._pairs.searchsorted(pair, "right") - self._pairs.searchsorted(pair)
            probability = (probability + count / (self._counts[first] + _BIGRAM_SMOOTHING)) / 2
        return -math.log(probability)


@cache
def _bigram_model() -> _BigramModel:
    return _BigramModel(jieba_file("dict.txt").read_text(UTF8))
