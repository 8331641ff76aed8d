"""Makes up names of people and places, addresses and numerals, for data augmentation."""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import accumulate
from math import log1p
from random import Random
from typing import Generic, TypeVar

from building.default_model.word_lists import HERE, NAME, WordLists, rows_of
from chrg_py.training.model.training_set import Example

T = TypeVar("T")
# A function that returns a random string.
Draw = Callable[[], str]

# The dictionary's names of people are used if they have one of this many commonest surnames.
_COMMON_SURNAMES = 200
# Counts are raised to these powers, so that rare surnames and places are drawn too.
_SURNAME_FLATTENING, _PLACE_FLATTENING = 0.75, 0.4
_SHORT_NAME_CHANCE = 0.35  # that a given name has one character

_DIGITS = "零一二三四五六七八九"
_ROUND_NUMBER_CHANCE = 0.4

# A place name is a stem and a suffix: 中山 and 北路.
_STEM_AND_SUFFIX = re.compile(r"(.{2,}?)(街道|大道|大街|[东西南北中]?[路街]|[省市区县镇乡村巷])")
_ROAD_WEIGHTS = {"路": 12, "街": 4, "大道": 2, "大街": 1, "巷": 1} | {
    f"{direction}路": 1 for direction in "东西南北中"
}
_BUILDINGS = ("小区", "花园", "大厦", "广场", "公寓", "中心", "家园", "工业园", "社区")
# Words that start with the suffix of a place, as in 杭州 市政府.
_OFFICES = {
    "省": "省委 省政府 省长",
    "市": "市委 市政府 市长 市民 市中心 市区",
    "县": "县委 县政府 县长 县城",
}
# The chance that an address has a place of each level.
_LEVEL_CHANCES = {"provinces": 0.4, "cities": 0.7, "areas": 0.75, "streets": 0.4}
_OFFICE_CHANCE = 0.1  # that it is only a place with one of its offices
_STEM_CHANCE = 0.12  # that a place in it lacks its suffix
_DISTRICT_CHANCE = 0.8  # that a made-up district follows a last place that is a city
_ROAD_CHANCE = 0.7  # that it goes on to a road or a village
_VILLAGE_CHANCE = 0.15  # that this is a village
_HOUSE_NUMBER_CHANCE, _BUILDING_CHANCE = 0.6, 0.3  # that these follow
# The chance that a place without a suffix is replaced by a district's stem, and not a known place.
_DISTRICT_STEM_CHANCE = 0.25


class Sampler(Generic[T]):
    """Draws items at random, in proportion to their weights, or to how often they were given."""

    def __init__(self, weights: Mapping[T, float] | Iterable[T], random: Random) -> None:
        weights = weights if isinstance(weights, Mapping) else Counter(weights)
        self._items, self._sums = list(weights), list(accumulate(weights.values()))
        self._random = random.random

    def __call__(self) -> T:
        return self._items[bisect(self._sums, self._random() * self._sums[-1])]


class NameGenerator:
    """Draws names at random, each form about as often as real text has it.

    Attributes:
        surname, foreign: Draw a Chinese surname, and a transliterated name.
    """

    def __init__(self, lists: WordLists, random: Random) -> None:
        self._random = random
        self._prepare_people(lists, random)
        self._prepare_places(lists, random)

    def attributes_of(self, character: str) -> list[float]:
        """Return how common a character is in surnames and in given names, and if it is in any."""
        as_surname = log1p(self._surname_counts.get(character, 0))
        in_given = log1p(self._given_counts[character])
        return [as_surname / 6, in_given, in_given > 0]  # the divisor brings it to a size near 1

    def chinese(self) -> str:
        """Return a surname with a given name."""
        surname = self.surname()
        is_short = self._random.random() < _SHORT_NAME_CHANCE
        return surname + (self._short_given() if is_short else self._given())

    def dotted(self) -> str:
        """Return a foreign name of two parts, or sometimes three, such as 马克·吐温."""
        parts = [self._foreign_part() for _ in range(self._random.choice([2] * 7 + [3]))]
        return self._random.choice("······‧").join(parts)

    def person(self) -> str:
        """Return a person's name of any form."""
        return self._person()

    def brand(self) -> str:
        """Return a name such as firms and buildings have, which is much like a given name."""
        return self._given()

    def place_like(self, place: str) -> str:
        """Return a place of the same kind: a county for a county, and a road for a road."""
        if not (found := _STEM_AND_SUFFIX.fullmatch(place)):
            is_stem = self._random.random() < _DISTRICT_STEM_CHANCE
            return self._stems["areas"]() if is_stem else self._known_place()
        if found[2] in self._by_suffix:
            return self._by_suffix[found[2]]()
        return self._road_stem() + ("村" if found[2] == "村" else self._road_suffix())

    def address(self) -> Example:
        """Return some levels of an address, or a place with one of its offices."""
        random = self._random
        if random.random() < _OFFICE_CHANCE:
            suffix = random.choice(list(_OFFICES))
            office = random.choice(_OFFICES[suffix].split())
            return Example([self._by_suffix[suffix]()[:-1], office], ["ns", "n"])
        pairs = []
        for level, chance in _LEVEL_CHANCES.items():
            if random.random() < chance:
                by_level = self._stems if random.random() < _STEM_CHANCE else self._places
                pairs.append((by_level[level](), "ns"))
        if pairs and pairs[-1][0].endswith("市") and random.random() < _DISTRICT_CHANCE:
            pairs.append((self._unlisted_district(), "ns"))
        if random.random() < _ROAD_CHANCE or not pairs:
            pattern = "某某村" if random.random() < _VILLAGE_CHANCE else "某某路"
            pairs.append((self.place_like(pattern), "ns"))
            if random.random() < _HOUSE_NUMBER_CHANCE:
                pairs += (str(random.randrange(1, 999)), "m"), ("号", "q")
            if random.random() < _BUILDING_CHANCE:
                pairs += (self.brand(), "nz"), (random.choice(_BUILDINGS), "n")
        return Example(*zip(*pairs, strict=True))

    def numeral(self) -> str:
        """Write out a number of two to five digits, such as 一千零七十九."""
        random = self._random
        powers = ("万", "千", "百", "十", "")[random.randrange(4) :]
        digits = [random.choice(_DIGITS[1:]), *random.choices(_DIGITS, k=len(powers) - 1)]
        if random.random() < _ROUND_NUMBER_CHANCE:
            del digits[random.randrange(1, len(digits)) :]
        parts = (d if d == "零" else d + power for d, power in zip(digits, powers, strict=False))
        numeral = re.sub("零+", "零", "".join(parts)).rstrip("零")
        return numeral.removeprefix("一") if powers[0] == "十" else numeral

    def _prepare_people(self, lists: WordLists, random: Random) -> None:
        # Given names come from given_names.txt, and from the dictionary's three-character names.
        commonest, others, that_are_words = rows_of(HERE / "given_names.txt")
        common = set(sorted(lists.surnames, key=lists.surnames.__getitem__)[-_COMMON_SURNAMES:])
        listed = [
            word[1:]
            for word, tag in lists.tags.items()
            if tag == "nr" and len(word) == 3 and word[0] in common
        ]
        self._surname_counts, self._given_counts = lists.surnames, Counter(commonest * 4 + others)
        self.surname = Sampler(
            {name: count**_SURNAME_FLATTENING for name, count in lists.surnames.items()}, random
        )
        modern = Sampler(self._given_counts, random)
        first, second = (Sampler((name[index] for name in listed), random) for index in (0, 1))
        listed_words = [n for n in listed if lists.frequency(n) and {*n} <= {*commonest, *others}]
        word = Sampler(that_are_words * 8 + listed_words, random)
        self._given = _mixture(
            {lambda: modern() + modern(): 4, lambda: first() + second(): 3, word: 2}, random
        )
        self._short_given = _mixture({modern: 3, second: 1}, random)

        self.foreign = Sampler(lists.foreign_names, random)
        parts = (part for name in lists.dotted_names for part in name.split("·") if part)
        self._foreign_part = _mixture({self.foreign: 1, Sampler(parts, random): 1}, random)
        forms: dict[Draw, float] = {
            self.chinese: 20,
            self._given: 1,
            lambda: random.choice("小老") + self.surname()[0]: 1,
            lambda: random.choice("小阿") + modern(): 0.7,
            self.foreign: 2,
            self.dotted: 3,
            lambda: self.foreign()[:2] + self.foreign()[-2:]: 1,  # one that no list has
            Sampler(lists.japanese_names, random): 0.3,
        }
        self._person = _mixture(forms, random)

    def _prepare_places(self, lists: WordLists, random: Random) -> None:
        # Only places with short names are used.
        self._places = {
            level: Sampler(
                [p for p in places if len(p) <= (5 if level == "streets" else 6)], random
            )
            for level, places in lists.places.items()
        }
        stems, by_suffix = defaultdict(list), defaultdict(list)
        for level, places in lists.places.items():
            for found in filter(None, map(_STEM_AND_SUFFIX.fullmatch, places)):
                stem, suffix = found.groups()
                if len(stem) <= 3:
                    stems[level].append(stem)
                    by_suffix[suffix].append(stem + suffix)
        self._stems = {level: Sampler(found, random) for level, found in stems.items()}
        self._by_suffix = {
            suffix: Sampler(by_suffix[suffix], random) for suffix in [*"省市区县镇乡", "街道"]
        }
        known = {
            word: lists.frequency(word) ** _PLACE_FLATTENING
            for word, tag in lists.tags.items()
            if tag == "ns" and lists.list_numbers.get(word) == NAME and len(word) > 1
        }
        self._known_place = Sampler(known, random)
        self._road_suffix = Sampler(_ROAD_WEIGHTS, random)
        self._road_stem = _mixture(
            {self.brand: 0.2, self._stems["cities"]: 0.15, self._stems["streets"]: 0.65}, random
        )

    def _unlisted_district(self) -> str:
        """Make up a district. Lists go out of date, so the model must know one by its form too."""
        one, other = self._stems["areas"](), self._stems["areas"]()
        first = self._random.choice([one[0], self._random.choice("上下东西南北中新老")])
        return first + other[-1] + "区"


def _mixture(weights: Mapping[Draw, float], random: Random) -> Draw:
    """Return a function that picks one of several by their weights, and draws from it."""
    pick = Sampler[Draw](weights, random)
    return lambda: pick()()
