"""The word lists that the default model learns from, beside the default dictionary."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from chrg_py.files import read_bytes
from chrg_py.text import fold
from chrg_py.text.folding import KEPT_IN_SIMPLIFIED
from chrg_py.text.kinds import HAN_CHARACTER

HERE = Path(__file__).parent
# The numbers of the word lists. A word that is in several counts as a word of the first.
MODERN = 1  # modern_words.txt
USUAL = 2  # CC-CEDICT's ordinary words that Rime's input method has too
RARE = 3  # CC-CEDICT's other ordinary words
IDIOM = 4  # CC-CEDICT's idioms
DISTRICT = 5  # China's provinces, cities and districts
PERSON = 6  # CC-CEDICT's names of people
NAME = 7  # CC-CEDICT's other proper nouns
TOWNSHIP = 8  # China's townships
FOREIGN = 9  # HanLP's transliterated names
TYPED = 10  # the other words of Rime's input method

_HAN = re.compile(f"{HAN_CHARACTER}+")
# The dictionary's tags that PKU's set does not have, each with the PKU tag that replaces it.
_PKU_TAGS = {
    "nrfg": "nr",
    "nrt": "nr",
    "mq": "m",
    "zg": "",
    "ng": "n",
    "vg": "v",
    "ag": "a",
    "tg": "t",
}


def rows_of(path: Path) -> Iterator[list[str]]:
    """Yield the fields of each line, except for blank lines and comments."""
    for line in read_bytes(path).decode("utf-8-sig").splitlines():
        if line.strip() and not line.startswith("# "):
            yield line.split("\t") if "\t" in line else line.split()


class WordLists:
    """The word lists in a folder of data.

    The words that are keys of `dictionary`, `list_numbers` and `modern` are folded.

    Attributes:
        dictionary: The frequency and the tag of each word of the default dictionary.
        list_numbers: The number of the word list that has each word.
        tags: The PKU tag of each word for which a list has one.
        modern: The PKU tag of each word of `modern_words.txt`.
        places: The places of each level: provinces, cities, areas and streets.
        surnames: The count of each surname.
        foreign_names, dotted_names, japanese_names: Names such as 卡特琳, 马克·吐温 and 山田一郎.
    """

    def __init__(self, data: Path, dictionary: Mapping[str, tuple[float, str | None]]) -> None:
        self.dictionary = dictionary
        self.modern = {fold(word): tag for word, tag in rows_of(HERE / "modern_words.txt")}
        self.surnames = {name: float(count) for name, count in rows_of(data / "words/surnames.tsv")}
        self.places: dict[str, list[str]] = {}
        for place, level in rows_of(data / "words/places_prc.tsv"):
            if _HAN.fullmatch(place):
                self.places.setdefault(level, []).append(place)
        cedict = [(row[0], row[3]) for row in rows_of(data / "words/cedict.tsv")]
        hanlp = list(rows_of(data / "dictionaries/HanLP_CustomDictionary.txt"))
        rime = rows_of(data / "dictionaries/pinyin_simp.dict.yaml")
        typed = dict.fromkeys(row[0] for row in rime)
        ordinary = [
            word for word, flags in cedict if "proper" not in flags and "idiom" not in flags
        ]
        districts = [p for level in ("provinces", "cities", "areas") for p in self.places[level]]
        self.foreign_names = [row[0] for row in hanlp if row[1] == "nrf" and _HAN.fullmatch(row[0])]
        self.dotted_names = [word for word, flags in cedict if "·" in word and "proper" in flags]
        self.japanese_names = [row[0] for row in hanlp if row[1] == "nrj"]
        listed: dict[int, Iterable[str]] = {
            MODERN: self.modern,
            USUAL: (word for word in ordinary if word in typed),
            RARE: ordinary,
            IDIOM: (word for word, flags in cedict if "idiom" in flags),
            DISTRICT: districts,
            PERSON: (word for word, flags in cedict if "person" in flags),
            NAME: (word for word, _ in cedict),
            TOWNSHIP: self.places["streets"],
            FOREIGN: self.foreign_names,
            TYPED: typed,
        }
        self.list_numbers: dict[str, int] = {}
        for number, words in listed.items():
            # A word with a KEPT_IN_SIMPLIFIED character is left out. Folded, 著名 would match the
            # 着名 of 跟着名师.
            for word in filter(_HAN.fullmatch, words):
                if not any(character in word for character in KEPT_IN_SIMPLIFIED):
                    self.list_numbers.setdefault(fold(word), number)
        self.tags = {w: _PKU_TAGS.get(tag or "", tag or "") for w, (_, tag) in dictionary.items()}
        self.tags |= dict.fromkeys(districts, "ns") | self.modern

    def frequency(self, word: str) -> float:
        """Return a word's frequency in the dictionary, or 0."""
        return self.dictionary.get(word, (0, None))[0]
