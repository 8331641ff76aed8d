"""How rare words are: by the default dictionary's frequencies, and in a corpus of the user's.

A rarity is the natural logarithm of the number of words that one reads to meet a word once: about
4 for 了, 9 for an everyday noun, and 17 for the rarest in the dictionary.
"""

from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from math import log

from chrg_py.errors import InputError
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.text import fold

UNKNOWN = 16.0


@lru_cache(1 << 16)
def dictionary_rarity(word: str) -> float:
    """Return the rarity of a word in either script."""
    lexicon = default_lexicon()
    entry = lexicon.entry(word)
    return log(_total() / lexicon.frequencies[entry]) if entry else UNKNOWN


def corpus_rarities(documents: Iterable[Iterable[str]]) -> dict[str, float]:
    """Return the rarity of each folded word that two or more documents have.

    It is the dictionary's, lowered by the word's inverse document frequency as a share of the
    highest. So a small corpus serves too, and a word of all documents is worth nearly nothing.
    """
    counts: Counter[str] = Counter()
    size = 1
    for words in documents:
        counts.update(set(map(fold, words)))
        size += 1
    if size < 3:
        raise InputError("Rarities are counted in a corpus of at least two texts, one to a line.")
    return {
        word: dictionary_rarity(word) * log(size / count) / log(size)
        for word, count in counts.items()
        if count > 1
    }


@cache
def _total() -> float:
    return float(sum(default_lexicon().frequencies))
