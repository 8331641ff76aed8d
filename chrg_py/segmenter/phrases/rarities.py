"""How rare words are, by the default dictionary's frequencies or in a corpus of the user's.

A word's rarity is -ln(its relative frequency): about 4 for 了, 9 for an everyday noun, and 17 for
the rarest words in the dictionary. Rarer words make better keywords.
"""

from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from math import log

from chrg_py.errors import InputError
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.text import fold

# The rarity of a word that the dictionary lacks: near that of its rarest words.
UNKNOWN_RARITY = 16.0
_CACHED_WORDS = 1 << 16


@lru_cache(_CACHED_WORDS)
def dictionary_rarity(word: str) -> float:
    """Return the rarity of a word in either script."""
    lexicon = default_lexicon()
    entry = lexicon.entry(word)
    return log(_total_frequency() / lexicon.frequencies[entry]) if entry else UNKNOWN_RARITY


def corpus_rarities(documents: Iterable[Iterable[str]]) -> dict[str, float]:
    """Return the rarity of each folded word that two or more documents have.

    This is its rarity in the dictionary, times its inverse document frequency scaled to lie
    between 0 and 1. So a word that is in every document is worth nearly nothing, and a small
    corpus is enough, because it only adjusts the dictionary's figures.
    """
    counts: Counter[str] = Counter()
    size = 1  # one more than the documents, so that no word's rarity is quite 0
    for words in documents:
        counts.update(set(map(fold, words)))
        size += 1
    if size <= 2:
        raise InputError("Rarities are counted in a corpus of at least two texts, one to a line.")
    return {
        word: dictionary_rarity(word) * log(size / count) / log(size)
        for word, count in counts.items()
        if count > 1
    }


@cache
def _total_frequency() -> float:
    return float(sum(default_lexicon().frequencies))
