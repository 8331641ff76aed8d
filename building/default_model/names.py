"""Makes up names of people and places, addresses and numerals."""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import accumulate
from math import log1p
from random import Random
from typing import Generic, TypeVar

from building.default_model.lists import HERE, NAME, WordLists, rows_of
from chrg_py.training.model.material import Example

T = TypeVar("T")
Draw = Callable[[], str]

_USUAL_SURNAMES = 200
_DIGITS = "零一二三四五六七八九"
_SUFFIX = re.compile(r"(.{2,}?)(街道|大道|大街|[东西南北中]?[路街]|[省市区县镇乡村巷])")
_ROADS = {"路": 12, "街": 4, "大道": 2, "大街": 1, "巷": 1} | {
    f"{way}路": 1 for way in "东西南北中"
}
_ESTATES = ("小区", "花园", "大厦", "广场", "公寓", "中心", "家园", "工业园", "社区")
_OFFICES = {
    "省": "省委 省政府 省长",
    "市": "市委 市政府 市长 市民 市中心 市区",
    "县": "县委 县政府 县长 县城",
}


class Urn(Generic[T]):
    """Draws items, each as often as its weight says."""

    def __init__(self, weights: Mapping[T, float] | Iterable[T], random: Random) -> None:
        weights = weights if isinstance(weights, Mapping) else Counter(weights)
        self._items, self._sums = list(weights), list(accumulate(weights.values()))
        self._random = random.random

    def __call__(self) -> T:
        return self._items[bisect(self._sums, self._random() * self._sums[-1])]


class Names:
    """Draws names at random, about as often as texts have their like."""

    def __init__(self, lists: WordLists, random: Random) -> None:
        self._random = random
        usual = set(sorted(lists.surnames, key=lists.surnames.__getitem__)[-_USUAL_SURNAMES:])
        listed = [
            w[1:] for w, tag in lists.tags.items() if tag == "nr" and len(w) == 3 and w[0] in usual
        ]
        commonest, others, whole = rows_of(HERE / "given_names.txt")
        self.surname = Urn({name: count**0.75 for name, count in lists.surnames.items()}, random)
        today = Urn(commonest * 4 + others, random)
        middle, last = (Urn((name[place] for name in listed), random) for place in (0, 1))
        fitting = {*commonest, *others}
        as_word = Urn(
            whole * 8 + [n for n in listed if lists.frequency(n) and {*n} <= fitting], random
        )
        self._counts = lists.surnames, Counter(commonest * 4 + others)
        self._given = Urn[Draw](
            {lambda: today() + today(): 4, lambda: middle() + last(): 3, as_word: 2}, random
        )
        self._single = Urn[Draw]({today: 3, last: 1}, random)
        self.foreign = Urn(lists.foreign_names, random)
        listed_parts = (part for name in lists.dotted_names for part in name.split("·") if part)
        self._parts = Urn[Draw]({self.foreign: 1, Urn(listed_parts, random): 1}, random)
        forms: dict[Draw, float] = {
            self.chinese: 20,
            lambda: self._given()(): 1,
            lambda: random.choice("小老") + self.surname()[0]: 1,
            lambda: random.choice("小阿") + today(): 0.7,
            self.foreign: 2,
            self.dotted: 3,
            lambda: self.foreign()[:2] + self.foreign()[-2:]: 1,
            Urn(lists.japanese_names, random): 0.3,
        }
        self._person = Urn(forms, random)

        self._levels = {
            level: Urn([p for p in places if len(p) <= (5 if level == "streets" else 6)], random)
            for level, places in lists.places.items()
        }
        stems, by_suffix = defaultdict(list), defaultdict(list)
        for level, places in lists.places.items():
            for found in filter(None, map(_SUFFIX.fullmatch, places)):
                if len(found[1]) <= 3:
                    stems[level].append(found[1])
                    by_suffix[found[2]].append(found[0])
        self._stems = {level: Urn(found, random) for level, found in stems.items()}
        self._by_suffix = {
            suffix: Urn(by_suffix[suffix], random) for suffix in [*"省市区县镇乡", "街道"]
        }
        known = (w for w, tag in lists.tags.items() if tag == "ns" and lists.sources.get(w) == NAME)
        self._known_place = Urn({w: lists.frequency(w) ** 0.4 for w in known if len(w) > 1}, random)
        self._road = Urn(_ROADS, random)

    def shares(self, character: str) -> list[float]:
        """Measure how usual a character is as a surname and in given names, and if it is in any."""
        as_surname, as_given = (log1p(counts.get(character, 0)) for counts in self._counts)
        return [as_surname / 6, as_given, as_given > 0]

    def chinese(self) -> str:
        """Return a surname with a given name."""
        return self.surname() + (self._single if self._random.random() < 0.35 else self._given)()()

    def dotted(self) -> str:
        """Return a foreign name of two or three parts."""
        parts = [self._parts()() for _ in range(self._random.choice([2] * 7 + [3]))]
        return self._random.choice("······‧").join(parts)

    def person(self) -> str:
        """Return a person's name of any kind."""
        return self._person()()

    def brand(self) -> str:
        """Return a name such as firms and buildings have."""
        return self._given()()

    def place_like(self, place: str) -> str:
        """Return a place of the same kind."""
        if not (found := _SUFFIX.fullmatch(place)):
            return self._stems["areas"]() if self._random.random() < 0.25 else self._known_place()
        if found[2] in self._by_suffix:
            return self._by_suffix[found[2]]()
        return self._stem() + ("村" if found[2] == "村" else self._road())

    def address(self) -> Example:
        """Return some levels of an address, or a place with one of its offices."""
        random = self._random
        if random.random() < 0.1:
            suffix = random.choice(list(_OFFICES))
            office = random.choice(_OFFICES[suffix].split())
            return Example([self._by_suffix[suffix]()[:-1], office], ["ns", "n"])
        levels = {"provinces": 0.4, "cities": 0.7, "areas": 0.75, "streets": 0.4}
        pairs = [
            ((self._stems if random.random() < 0.12 else self._levels)[level](), "ns")
            for level, share in levels.items()
            if random.random() < share
        ]
        if pairs and pairs[-1][0].endswith("市") and random.random() < 0.8:
            pairs.append((self._unlisted_district(), "ns"))
        if random.random() < 0.7 or not pairs:
            pairs.append((self.place_like("某某村" if random.random() < 0.15 else "某某路"), "ns"))
            if random.random() < 0.6:
                pairs += (str(random.randrange(1, 999)), "m"), ("号", "q")
            if random.random() < 0.3:
                pairs += (self.brand(), "nz"), (random.choice(_ESTATES), "n")
        return Example(*zip(*pairs, strict=True))

    def numeral(self) -> str:
        """Write out a number such as 一千零七十九."""
        units = ("万", "千", "百", "十", "")[self._random.randrange(4) :]
        digits = [
            self._random.choice(_DIGITS[1:]),
            *self._random.choices(_DIGITS, k=len(units) - 1),
        ]
        if self._random.random() < 0.4:
            del digits[self._random.randrange(1, len(digits)) :]
        parts = (d if d == "零" else d + unit for d, unit in zip(digits, units, strict=False))
        return (
            re.sub("零+", "零", "".join(parts)).rstrip("零").removeprefix("一" * (units[0] == "十"))
        )

    def _unlisted_district(self) -> str:
        """Districts are founded and abolished, so the model must know them by their shape too."""
        one, other = self._stems["areas"](), self._stems["areas"]()
        return (
            self._random.choice([one[0], self._random.choice("上下东西南北中新老")])
            + other[-1]
            + "区"
        )

    def _stem(self) -> str:
        share = self._random.random()
        return (
            self.brand() if share < 0.2 else self._stems["cities" if share < 0.35 else "streets"]()
        )
