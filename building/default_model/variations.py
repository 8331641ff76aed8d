"""Data augmentation: makes new sentences from labelled ones, by replacing words and names.

A few thousand sentences show few of the ways in which words and names run into their neighbours.
The variations show many more, and their right cuts are known.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from building.default_model.names import Draw, NameGenerator, Sampler
from building.default_model.tagsets import OR
from building.default_model.word_lists import IDIOM, MODERN, RARE, USUAL, WordLists
from chrg_py.text import fold
from chrg_py.training.model.training_set import Example

# By its tag, the chance that a word is replaced by another with that tag.
_REPLACE_CHANCES = {
    **dict.fromkeys(["n", "v", "vn", "a", "t", "s", "b", "ad"], 0.3),
    **dict.fromkeys(["i", "l", "z", "nt", "nz", "j"], 0.6),
    **dict.fromkeys(["d", "q", "vu", "c", "f"], 0.15),
}
# The chance that a pronoun is replaced by a name. Tatoeba's sentences are full of the last two.
_PRONOUN_CHANCES = {"他": 0.35, "她": 0.35, "我": 0.08, "你": 0.04, "汤姆": 1.0, "玛丽": 1.0}
_RAW_TEXT_FACTOR = 3  # on those chances, in `with_names`
_NAME_CHANCE = 0.75  # that the name of a person or a place is replaced by another
_BRAND_CHANCE = 0.3  # that another proper noun becomes a made-up brand
_IDIOM_CHANCE = 0.04  # that a verb or an adjective becomes an idiom
_NUMERAL_CHANCE = 0.15  # that a number becomes another, written out
_REDUPLICATION_CHANCE = 0.18  # that an adjective becomes a reduplicated one, as 高高兴兴 is
_OVERLAP_CHANCE = 0.5  # that a substitute is sought which overlaps a neighbour
_OVERLAP_TRIES = 30
_NUMBER = re.compile(r"第?[\d二三四五六七八九十百千万]+|第一")

# The dictionary's tags that can be trusted, for words that CC-CEDICT has too.
_TRUSTED_TAGS = ("n", "v", "vn", "a", "d", "z", "t", "s", "b", "i", "l", "j", "nt", "nz")
# Two characters with this frequency in the dictionary are likely to be a real word.
_REAL_WORD_FREQUENCY = 250
# Four characters are taken for two words if both halves have this frequency.
_COMMON_HALF_FREQUENCY = 20
# A substitute from a list weighs (frequency + _FREQUENCY_FLOOR) ** _FLATTENING, so that rare words
# are drawn too. Each use in a labelled sentence adds _USE_WEIGHT to the square of its weight.
_FREQUENCY_FLOOR, _FLATTENING = 5, 0.4
_MODERN_WEIGHT = 40
_USE_WEIGHT = 40
# How many words are kept before and after a name that is put into raw text.
_WORDS_BEFORE, _WORDS_AFTER = 4, 5
_HEADING_WORDS = 8


class Variations:
    """Varies sentences of the common standard, which have PKU's tags.

    Substitutes come from the word lists, and from those words of the examples that have one tag.
    """

    def __init__(self, lists: WordLists, examples: Iterable[Example]) -> None:
        self._random = random = Random(0)
        self._lists, self.names = lists, NameGenerator(lists, random)
        self._real_words = {
            word
            for word, number in lists.list_numbers.items()
            if number in (MODERN, USUAL)
            or (len(word) == 2 and lists.frequency(word) >= _REAL_WORD_FREQUENCY)
        }
        # Substitutes with their weights, by tag and by whether they have a single character.
        pools: defaultdict[tuple[str, bool], dict[str, float]] = defaultdict(dict)
        for word, number in lists.list_numbers.items():
            tag = "i" if number == IDIOM and len(word) == 4 else lists.tags.get(word, "")
            if number in (USUAL, RARE, IDIOM) and tag in _TRUSTED_TAGS and self._is_one_word(word):
                pools[tag, False][word] = (lists.frequency(word) + _FREQUENCY_FLOOR) ** _FLATTENING
        for word, tag in lists.modern.items():
            pools[tag, len(word) == 1][word] = _MODERN_WEIGHT
        for words, tags in examples:
            for word, given in zip(words, tags or (), strict=True):
                if given in _REPLACE_CHANCES:
                    pool = pools[given, len(word) == 1]
                    pool[word] = (pool.get(word, 0) ** 2 + _USE_WEIGHT) ** 0.5
        self._substitutes = {key: Sampler(pool, random) for key, pool in pools.items()}

    def vary(self, example: Example) -> Example:
        """Return a sentence of the same structure, with some of its words replaced."""
        words, tags = ["", *example.words, ""], list(example.tags or ())
        for index, choice in enumerate(tags):
            before, word, after = words[index : index + 3]
            likeliest_tag = (choice or "").partition(OR)[0]
            if replacement := self._replacement(fold(word), likeliest_tag):
                draw, tag = replacement
                if substitute := self._draw_between(before, draw, after):
                    words[index + 1], tags[index] = substitute, tag
        return Example(words[1:-1], tags)

    def with_names(self, words: Sequence[str]) -> Iterator[Example]:
        """Yield the words around some pronouns of a sentence, with a name for the pronoun."""
        words = ["", *words, ""]
        for index, word in enumerate(map(fold, words)):
            chance = _PRONOUN_CHANCES.get(word, 0) * _RAW_TEXT_FACTOR
            if not chance or self._random.random() >= chance:
                continue
            if name := self._draw_between(words[index - 1], self.names.person, words[index + 1]):
                before = words[max(index - _WORDS_BEFORE, 0) : index]
                after = words[index + 1 : index + 1 + _WORDS_AFTER]
                yield Example([word for word in [*before, name, *after] if word.strip()])

    def with_dot(self, example: Example) -> Example:
        """Return the start of a sentence with a middle dot before a word, as headings have it."""
        words = list(example.words[:_HEADING_WORDS])
        words.insert(self._random.randrange(len(words)), self._random.choice("···‧"))
        return Example(words)

    def _is_one_word(self, word: str) -> bool:
        """Say whether a word has two to four characters, and is not just two common words."""
        if len(word) == 4:
            rarer_half = min(map(self._lists.frequency, (word[:2], word[2:])))
            return rarer_half < _COMMON_HALF_FREQUENCY or self._lists.list_numbers[word] == IDIOM
        return 1 < len(word) < 4

    def _replacement(self, word: str, tag: str) -> tuple[Draw, str] | None:
        """Decide whether to replace a word. Return what draws its substitutes, and their tag."""
        roll, names = self._random.random, self.names
        if tag == "nr" and len(word) == 1:
            return names.surname, tag
        if tag == "nr" and "·" in word:
            return names.dotted, tag
        if roll() < (_NAME_CHANCE if tag == "nr" else _PRONOUN_CHANCES.get(word, 0)):
            is_foreign = tag == "nr" and word[0] not in self._lists.surnames and len(word) > 2
            return names.foreign if is_foreign else names.person, "nr"
        if tag == "ns" and len(word) > 1 and roll() < _NAME_CHANCE:
            return lambda: names.place_like(word), tag
        if tag == "nz" and roll() < _BRAND_CHANCE:
            return names.brand, tag
        if tag == "m" and _NUMBER.fullmatch(word) and roll() < _NUMERAL_CHANCE:
            prefix = "第" if word.startswith("第") else ""
            return lambda: prefix + names.numeral(), tag
        if tag == "a" and len(word) == 2 and roll() < _REDUPLICATION_CHANCE:
            return lambda: "".join(c * 2 for c in self._substitutes["a", False]()[:2]), "z"
        if tag in ("v", "a") and len(word) > 1 and roll() < _IDIOM_CHANCE:
            return self._substitutes["i", False], "i"
        key = tag, len(word) == 1
        if word != "是" and roll() < _REPLACE_CHANCES.get(tag, 0) and key in self._substitutes:
            return self._substitutes[key], tag
        return None

    def _draw_between(self, before: str, draw: Draw, after: str) -> str | None:
        """Draw a word to stand between two others, or None if it makes one word with either.

        Often a word is sought that overlaps a neighbour: in 确实 在, the 实 and 在 make 实在.
        """
        real, before, after = self._real_words, fold(before), fold(after)
        for _ in range(_OVERLAP_TRIES if self._random.random() < _OVERLAP_CHANCE else 1):
            word = draw()
            if len(word) > 1 and (before[-1:] + word[0] in real or word[-1] + after[:1] in real):
                break
        if (before and before + word in real) or (after and word + after in real):
            return None
        return word
