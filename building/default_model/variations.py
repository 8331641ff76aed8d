"""Makes new sentences from old ones, by putting other words and names in their places.

A few thousand sentences show few of the ways in which words and names run into their neighbours.
The variations show many more, and their right cuts are known.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from building.default_model.lists import IDIOM, MODERN, RARE, USUAL, WordLists
from building.default_model.names import Draw, Names, Urn
from building.default_model.tagsets import OR
from chrg_py.text import fold
from chrg_py.training.model.material import Example

# How likely a word with each tag is to give way to another of its sort.
_SWAPS = {
    **dict.fromkeys(["n", "v", "vn", "a", "t", "s", "b", "ad"], 0.3),
    **dict.fromkeys(["i", "l", "z", "nt", "nz", "j"], 0.6),
    **dict.fromkeys(["d", "q", "vu", "c", "f"], 0.15),
}
# The dictionary's tags that can be trusted, for words that CC-CEDICT has too.
_TRUSTED = ("n", "v", "vn", "a", "d", "z", "t", "s", "b", "i", "l", "j", "nt", "nz")
# Two characters that the dictionary lists as often as this are likely to be a real word.
_REAL_WORD = 250
_COUNT = re.compile(r"第?[\d二三四五六七八九十百千万]+|第一")
# How likely a pronoun is to give way to a name. Tatoeba's sentences are full of the last two.
_PEOPLE = {"他": 0.35, "她": 0.35, "我": 0.08, "你": 0.04, "汤姆": 1.0, "玛丽": 1.0}
_NAME, _BRAND, _IDIOM, _NUMERAL, _DOUBLED = 0.75, 0.3, 0.04, 0.15, 0.18
_OVERLAP, _TRIES = 0.5, 30


class Variations:
    """Varies sentences of the common standard, which have PKU's tags."""

    def __init__(self, lists: WordLists, examples: Iterable[Example]) -> None:
        """Take substitutes from the lists, and from the examples' words that have one tag."""
        self._random = random = Random(0)
        self._lists, self.names = lists, Names(lists, random)
        self._real = {
            word
            for word, source in lists.sources.items()
            if source in (MODERN, USUAL) or (len(word) == 2 and lists.frequency(word) >= _REAL_WORD)
        }
        sorts: defaultdict[tuple[str, bool], dict[str, float]] = defaultdict(dict)
        for word, source in lists.sources.items():
            tag = "i" if source == IDIOM and len(word) == 4 else lists.tags.get(word, "")
            if source in (USUAL, RARE, IDIOM) and tag in _TRUSTED and self._is_one_word(word):
                sorts[tag, False][word] = (lists.frequency(word) + 5) ** 0.4
        for word, tag in lists.modern.items():
            sorts[tag, len(word) == 1][word] = 40
        for words, tags in examples:
            for word, given in zip(words, tags or (), strict=True):
                if given in _SWAPS:
                    sort = sorts[given, len(word) == 1]
                    sort[word] = (sort.get(word, 0) ** 2 + 40) ** 0.5
        self._like = {sort: Urn(words, random) for sort, words in sorts.items()}

    def vary(self, example: Example) -> Example:
        """Return a sentence of the same build."""
        words, tags = ["", *example.words, ""], list(example.tags or ())
        for place, choice in enumerate(tags):
            before, word, after = words[place : place + 3]
            source = self._source(fold(word), (choice or "").partition(OR)[0])
            if source and (other := self._fitting(before, source[0], after)):
                words[place + 1], tags[place] = other, source[1]
        return Example(words[1:-1], tags)

    def with_names(self, words: Sequence[str]) -> Iterator[Example]:
        """Yield the surroundings of each "he" and "she" in a sentence, with a name in its place."""
        words = ["", *words, ""]
        for place, word in enumerate(map(fold, words)):
            wanted = word in _PEOPLE and self._random.random() < _PEOPLE[word] * 3
            if wanted and (
                name := self._fitting(words[place - 1], self.names.person, words[place + 1])
            ):
                around = [*words[max(place - 4, 0) : place], name, *words[place + 1 : place + 6]]
                yield Example([word for word in around if word.strip()])

    def with_dots(self, example: Example) -> Example:
        """Return the start of a sentence with a dot between two words, as headings have them."""
        words = list(example.words[:8])
        words.insert(self._random.randrange(len(words)), self._random.choice("···‧"))
        return Example(words)

    def _is_one_word(self, word: str) -> bool:
        """Say whether a listed word is not just two common words side by side."""
        if len(word) == 4:
            rarer_half = min(map(self._lists.frequency, (word[:2], word[2:])))
            return rarer_half < 20 or self._lists.sources[word] == IDIOM
        return 1 < len(word) < 4

    def _source(self, word: str, tag: str) -> tuple[Draw, str] | None:
        """Decide whether to replace a word, and return what draws substitutes, and their tag."""
        chance, names = self._random.random, self.names
        if tag == "nr" and len(word) == 1:
            return names.surname, tag
        if tag == "nr" and "·" in word:
            return names.dotted, tag
        if chance() < (_NAME if tag == "nr" else _PEOPLE.get(word, 0)):
            is_foreign = tag == "nr" and word[0] not in self._lists.surnames and len(word) > 2
            return names.foreign if is_foreign else names.person, "nr"
        if tag == "ns" and len(word) > 1 and chance() < _NAME:
            return lambda: names.place_like(word), tag
        if tag == "nz" and chance() < _BRAND:
            return names.brand, tag
        if tag == "m" and _COUNT.fullmatch(word) and chance() < _NUMERAL:
            return lambda: "第" * word.startswith("第") + names.numeral(), tag
        if tag == "a" and len(word) == 2 and chance() < _DOUBLED:
            return lambda: "".join(c * 2 for c in self._like["a", False]()[:2]), "z"
        if tag in ("v", "a") and len(word) > 1 and chance() < _IDIOM:
            return self._like["i", False], "i"
        if word != "是" and chance() < _SWAPS.get(tag, 0) and (tag, len(word) == 1) in self._like:
            return self._like[tag, len(word) == 1], tag
        return None

    def _fitting(self, before: str, draw: Draw, after: str) -> str | None:
        """Draw a word, by preference one that overlaps a neighbour as 确实 does 在 in 实在."""
        real, before, after = self._real, fold(before), fold(after)
        for _ in range(_TRIES if self._random.random() < _OVERLAP else 1):
            word = draw()
            if len(word) > 1 and (before[-1:] + word[0] in real or word[-1] + after[:1] in real):
                break
        return (
            None if (before and before + word in real) or (after and word + after in real) else word
        )
