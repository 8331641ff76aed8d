"""Makes new sentences from old ones, by putting other words of the dictionary in their places.

A few thousand sentences show few of the ways in which words and names run into their neighbours.
The variations show many more, and their right cuts are known.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import accumulate
from random import Random

from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.training.model.material import Example

# The tags and lengths of the words that change places, and the least frequency at which an entry
# of the dictionary can be trusted to be such a word and not a phrase.
_LEAST_FREQUENCY = {
    ("v", 1): 800,
    ("a", 1): 800,
    ("q", 1): 800,
    ("n", 1): 800,
    ("n", 2): 30,
    ("n", 3): 30,
    ("v", 2): 60,
    ("vn", 2): 30,
    ("a", 2): 60,
    ("d", 2): 200,
    ("z", 2): 10,
    ("z", 3): 10,
    ("z", 4): 5,
    ("i", 4): 12,
}
# Two characters that the dictionary lists as often as this are likely to be a real word.
_REAL_WORD = 250
_LEAST_IDIOM, _RARE_HALF, _COMMON_HALF = 5, 20, 300
_SURNAMES = 150
_DIGITS = "零一二三四五六七八九"
_COUNT = re.compile(r"第?[\d二三四五六七八九十百千万]+|第一")
_PRONOUNS = ("他", "她")
_OPEN_TAGS = ("NOUN", "VERB", "ADJ", "ADV")
# How likely a word is to give way to one of its sort, an idiom, a name or a listed whole word.
_SWAP, _IDIOM, _NAME, _WHOLE = 0.3, 0.07, 0.35, 0.06
# How likely a number is to become a long numeral or negative, and an adjective to be doubled.
_NUMERAL, _NEGATIVE, _DOUBLED = 0.12, 0.1, 0.15
_OVERLAP, _TRIES = 0.4, 30


class _Urn:
    """Draws strings, each as often as its weight says."""

    def __init__(self, weights: Mapping[str, float], random: Random) -> None:
        self._items, self._sums = list(weights), list(accumulate(weights.values()))
        self._random = random

    def draw(self) -> str:
        return self._random.choices(self._items, cum_weights=self._sums)[0]


class Variations:
    """Varies sentences of the common standard."""

    def __init__(self, lexicon: Lexicon, whole_words: Mapping[str, str]) -> None:
        self._random = random = Random(0)
        self._real = set(whole_words)
        sorts: defaultdict[tuple[str, int], dict[str, float]] = defaultdict(dict)
        names, foreign, self._places = [], [], set()
        tags = [lexicon.tag_names[number] for number in lexicon.tag_numbers[1:].tolist()]
        frequencies = lexicon.frequencies[1:].tolist()
        listed = dict(zip(lexicon.words(), zip(tags, frequencies, strict=True), strict=True))
        for word, (tag, frequency) in listed.items():
            if len(word) == 2 and frequency >= _REAL_WORD:
                self._real.add(word)
            if frequency >= _LEAST_FREQUENCY.get((tag, len(word)), float("inf")):
                sorts[tag, len(word)][word] = frequency**0.5
            elif tag == "nr" and len(word) == 3:
                names.append(word)
            elif tag == "nrt" and len(word) > 2:
                foreign.append(word)
            elif tag == "ns":
                self._places.add(word)
        urns = {sort: _Urn(words, random) for sort, words in sorts.items()}
        self._like = {word: urns[sort] for sort, words in sorts.items() for word in words}
        self._listed, self._measures = listed, set(sorts["q", 1])
        self._adjectives = urns["a", 2]
        self._idioms = _Urn(dict.fromkeys(_idioms(listed), 1), random)
        self._whole = {
            tag: _Urn({word: 1 for word in whole_words if whole_words[word] == tag}, random)
            for tag in set(whole_words.values())
        }
        surnames = dict(Counter(name[0] for name in names).most_common(_SURNAMES))
        given = [name[1:] for name in names if name[0] in surnames]
        self._surname_set = set(surnames)
        self._surnames = _Urn(surnames, random)
        self._given = [_Urn(Counter(name[place] for name in given), random) for place in (0, 1)]
        self._whole_given = _Urn(Counter(given), random)
        self._word_given = _Urn(Counter(name for name in given if name in self._like), random)
        self._foreign = _Urn(dict.fromkeys(foreign, 1), random)

    def vary(self, example: Example) -> Example:
        """Return a sentence of the same build."""
        words, tags = ["", *example.words, ""], list(example.tags or ())
        for place, tag in enumerate(tags):
            before, word, after = words[place : place + 3]
            signed = word[0].isdigit() and place and tags[place - 1] in ("VERB", "AUX", "ADP")
            if signed and tag == "NUM" and self._random.random() < _NEGATIVE:
                words[place + 1] = f"-{word}"
            elif draw := self._source(word, tag):
                words[place + 1] = self._fitting(before, draw, after) or word
                if word in _PRONOUNS and words[place + 1] != word:
                    tags[place] = "PROPN"
        return Example(words[1:-1], tags)

    def _source(self, word: str, tag: str | None) -> Callable[[], str] | None:
        """Decide whether to replace a word, and return what draws its substitutes."""
        chance = self._random.random
        ordinal = word.startswith("第")
        is_name = tag == "PROPN" and word not in self._places and word[0] in self._surname_set
        if (word in _PRONOUNS or (is_name and 1 < len(word) <= 3)) and chance() < _NAME:
            return self._name
        if tag == "NUM" and _COUNT.fullmatch(word) and chance() < _NUMERAL * (1 + 2 * ordinal):
            return lambda: "第" * ordinal + self._numeral()
        if tag == "ADJ" and len(word) > 1 and chance() < _DOUBLED:
            return lambda: "".join(character * 2 for character in self._adjectives.draw())
        if tag in self._whole and len(word) > 1 and chance() < _WHOLE:
            return self._whole[tag].draw
        if tag in ("VERB", "ADJ") and len(word) > 1 and chance() < _IDIOM:
            return self._idioms.draw
        if word in self._like and tag in _OPEN_TAGS and chance() < _SWAP:
            return self._like[word].draw
        return None

    def _fitting(self, before: str, draw: Callable[[], str], after: str) -> str | None:
        """Draw a word, by preference one that overlaps a neighbour as 确实 does 在 in 实在."""
        for _ in range(_TRIES if self._random.random() < _OVERLAP else 1):
            word = draw()
            edges = before[-1:] + word[0], word[-1] + after[:1]
            if len(word) > 1 and not self._real.isdisjoint(edges):
                break
            # The dictionary lists many a measure with its noun, as if they were one rare word.
            if before in self._measures and before + word in self._listed:
                break
        return word if self._real.isdisjoint((before + word, word + after)) else None

    def _numeral(self) -> str:
        """Write out a number such as 一千零七十九."""
        units = ("万", "千", "百", "十", "")[self._random.randrange(4) :]
        digits = [
            self._random.choice(_DIGITS[1:]),
            *self._random.choices(_DIGITS, k=len(units) - 1),
        ]
        parts = (d if d == "零" else d + unit for d, unit in zip(digits, units, strict=True))
        return re.sub("零+", "零", "".join(parts)).rstrip("零")

    def _name(self) -> str:
        surname, middle, last = (urn.draw() for urn in (self._surnames, *self._given))
        foreign = self._foreign.draw()[:2] + self._foreign.draw()[-2:]
        forms = {
            surname + middle + last: 6.0,
            surname + self._whole_given.draw(): 4.0,
            surname + self._word_given.draw(): 3.0,
            surname + last: 8.0,
            middle + last: 1.5,
            self._random.choice("小老") + surname: 1.0,
            self._random.choice("小阿") + last: 1.0,
            foreign[self._random.randrange(2) :]: 2.0,
        }
        return _Urn(forms, self._random).draw()


def _idioms(listed: Mapping[str, tuple[str, float]]) -> Iterator[str]:
    """Yield the entries of four characters that are not just two common words side by side.

    The dictionary's tags alone will not do: it calls 今天天气 an idiom, and 拖泥带水 a noun.
    """
    for word, (tag, frequency) in listed.items():
        if len(word) == 4 and frequency >= _LEAST_IDIOM:
            rarer_half = min(listed.get(half, ("", 0))[1] for half in (word[:2], word[2:]))
            doubled = word[0] == word[1] and word[2] == word[3]
            if doubled or rarer_half < (_COMMON_HALF if tag == "i" else _RARE_HALF):
                yield word
