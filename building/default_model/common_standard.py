"""Converts sentences from the segmentation of Universal Dependencies (UD) to the common standard.

The common standard keeps a word's affixes (电视台), a person's whole name (李文忠, 马克·吐温),
a date's unit (1998年) and idioms. It cuts numbers from their measures (两 种) and adverbs from
verbs (都 是).

The rules read the treebank's XPOS tags: NN noun, NNP proper noun, NNB measure word, CD number, JJ
adjective, RB adverb, VC copula, and PF and SF with a letter after them for prefixes and suffixes.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from chrg_py.text import fold
from chrg_py.text.kinds import HAN_CHARACTER
from chrg_py.training.model.training_set import Example

# At most this many words of the treebank are joined at once.
_MAX_PARTS = 4
# These suffixes make a word of any stem, whether or not the dictionary has it.
_PRODUCTIVE_SUFFIXES = set(
    "性者化率式型器员家学论派族语省市县区镇乡村州郡府岛山河江湖湾港寺庙宫殿馆院厂场站路街桥科属目纲"
    "症病炎素酸剂机舰仪权感度量力物品制法史期界业部局司处厅署党军团会社所室堂园楼塔门奖赛杯节报书"
)
_ADVERBS = set("就也都则亦又才且很较极更越愈太最甚颇仍只不仅曾未并")
# The dictionary lists these, but they are an adverb and another word.
_PHRASES = {
    "不是",
    "不会",
    "不应",
    "不想",
    "却是",
    "而非",
    "很大",
    "很少",
    "较大",
    "最大",
    "最早",
    "最长",
    "更多",
}
# A name of this many characters or more is not taken for a Chinese one.
_FOREIGN_NAME_LENGTH = 4
_DATE = re.compile(
    r"(\d{3,4}|[〇○零一二三四五六七八九]{4})年|(1[0-2]|0?\d|十?[一二三四五六七八九]|十)月"
)
_DAY = re.compile(r"([0-3]?\d|[二三]?十?[一二三四五六七八九]?)日")
# Such as 30多 and 二十余万, which the common standard cuts around 多 and 余.
_APPROXIMATE_NUMBER = re.compile(r"(.*[\d十百千万亿])([多余])([万亿]?)")
# The XPOS tag of a joined word, by its UPOS tag. DATE is in neither set: it is for joined dates.
_XPOS = {
    **{"PROPN": "NNP", "VERB": "VV", "ADJ": "JJ", "ADV": "RB", "ADP": "IN", "CCONJ": "CC"},
    **{"PART": "UH", "DET": "DT", "PRON": "PRD", "NUM": "CD", "DATE": "DATE"},
}
# Finds what UD would cut differently, in a clause that has spaces between its words.
_CUT_OTHERWISE = re.compile(r"[也都则亦不就] 是|[很较更最] \S(?!\S)|\d[年月日]| [多余] ")


class TreebankWord(NamedTuple):
    """A word with its UPOS tag, its XPOS tag, and its Universal NER label."""

    text: str
    upos: str
    xpos: str
    entity: str

    @property
    def category(self) -> str:
        """The XPOS tag, or for a named entity its type: PER, LOC or ORG."""
        return self.entity[2:] if self.xpos == "NNP" and self.entity != "O" else self.xpos


class CommonStandard:
    """Converts sentences, by the treebank's own tags, the dictionary and `whole_words.txt`.

    Attributes:
        whole_words: The words of that list, with their UPOS tags.
    """

    def __init__(self, dictionary: Mapping[str, tuple[float, str | None]]) -> None:
        self._dictionary = dictionary
        lines = Path(__file__).with_name("whole_words.txt").read_text("utf-8").splitlines()
        rows = [line.split() for line in lines if not line.startswith("#")]
        self.whole_words = {word: tag for tag, *words in rows for word in words}

    def convert(self, words: Sequence[TreebankWord]) -> list[TreebankWord]:
        """Return a sentence in the common standard."""
        done = [part for word in words for part in self._split(word)]
        # A second pass joins what the first has made joinable: 天文 学 家.
        for _ in range(2):
            done = list(self._join(done))
        return done

    def shared_clauses(self, example: Example) -> Iterator[Example]:
        """Yield those clauses of a sentence in the common standard that UD would cut alike."""
        for clause in re.split("(?<=[，。！？；：]) ", " ".join(example.words)):
            words = clause.split()
            may_be_joined = any(len(word) > 2 or word in self.whole_words for word in words)
            if not may_be_joined and not _CUT_OTHERWISE.search(clause):
                yield Example(words)

    def _dictionary_tag(self, text: str) -> str:
        return self._dictionary.get(fold(text), (0, ""))[1] or ""

    def _split(self, word: TreebankWord) -> Iterator[TreebankWord]:
        """Yield the parts of a word that the common standard cuts, or else the word."""
        text = word.text
        phrase = len(text) == 2 and text[0] in _ADVERBS and word.upos not in ("NOUN", "PROPN")
        if text in _PHRASES or (phrase and (word.xpos == "VC" or not self._dictionary_tag(text))):
            yield TreebankWord(text[0], "ADV", "RB", "O")
            yield word._replace(text=text[1], xpos="VC" if text[1] == "是" else word.xpos)
        elif number := _APPROXIMATE_NUMBER.fullmatch(text):
            yield from (word._replace(text=part) for part in number.groups() if part)
        else:
            yield word

    def _join(self, words: list[TreebankWord]) -> Iterator[TreebankWord]:
        """Join runs of words that make one word, from left to right and the longest first."""
        start = 0
        while start < len(words):
            word, end = words[start], start + 1
            for stop in range(min(len(words), start + _MAX_PARTS), start + 1, -1):
                parts = words[start:stop]
                if tag := self._tag_as_one(parts, words[start - 1] if start else None):
                    text = "".join(part.text for part in parts)
                    word, end = TreebankWord(text, tag, _XPOS.get(tag, "NN"), word.entity), stop
                    break
            yield word
            start = end

    def _tag_as_one(self, parts: list[TreebankWord], before: TreebankWord | None) -> str | None:
        """Return the UPOS tag of the word that the parts make, or None if they make none."""
        text = "".join(part.text for part in parts)
        first, last = parts[0], parts[-1]
        after_number = before is not None and before.xpos == "CD"
        if text in self.whole_words and not (after_number and first.xpos in ("NNB", "CD")):
            return self.whole_words[text]
        if len(parts) > 2:
            is_dotted = all(part.text == "·" for part in parts[1::2]) and len(parts) % 2
            return "PROPN" if is_dotted and first.category == last.category == "PER" else None
        after_month = before is not None and before.text.endswith("月")
        if first.xpos == "CD" and (_DATE.fullmatch(text) or (after_month and _DAY.fullmatch(text))):
            return "DATE"
        if not re.fullmatch(f"{HAN_CHARACTER}+", text):
            return None
        if (first.entity, last.entity) == ("B-PER", "I-PER") and first.upos == last.upos == "PROPN":
            is_chinese = len(text) < _FOREIGN_NAME_LENGTH and len(first.text) == 1
            if is_chinese or self._dictionary_tag(text).startswith("nr"):
                return "PROPN"
        return self._compound_tag(first, last, self._dictionary_tag(text))

    @staticmethod
    def _compound_tag(first: TreebankWord, last: TreebankWord, dictionary_tag: str) -> str | None:
        """Return the UPOS tag of a word with an affix or of a short compound noun, or else None."""
        first_length, length = len(first.text), len(first.text) + len(last.text)
        nominal = "PROPN" if first.upos == "PROPN" and dictionary_tag != "n" else "NOUN"
        if last.xpos.startswith("SF") and last.text != "们":
            productive = (
                last.text in _PRODUCTIVE_SUFFIXES and first_length <= 3 and first.xpos != "CD"
            )
            if dictionary_tag or productive or (first_length == 1 and first.xpos != "CD"):
                return {"SFV": "VERB", "SFA": "ADJ"}.get(last.xpos, nominal)
        if not dictionary_tag:
            return None
        if first.xpos.startswith("PF") and length <= 4:
            return None if last.xpos.startswith("PF") else last.upos
        if last.text == "主义" and first_length == 2:
            return "NOUN"
        if length == 3 and {first.xpos, last.xpos} <= {"NN", "NNP", "JJ"}:
            return nominal if last.xpos != "JJ" and dictionary_tag[0] == "n" else None
        return None
