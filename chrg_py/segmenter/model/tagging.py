"""Tags words in context, with a network of one hidden layer over features of five words."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.table import Keys, KeyTable
from chrg_py.segmenter.model import symbols as sy
from chrg_py.segmenter.model.scoring import Arrays
from chrg_py.segmenter.model.symbols import Indices
from chrg_py.support.text import Batch
from chrg_py.support.text.kinds import DIGIT

# What is known of each word. NOTHING is always 0, and makes a pair of a lone trait.
WORD, FIRST, LAST, SECOND, PENULTIMATE, SHAPE, LISTED, BAND, HEAD, TAIL, NOTHING = range(11)
_ALONE = (NOTHING, 0)
# A feature is a pair of traits, each of the word at some distance. Model files depend on this list.
FEATURES = [
    *(((WORD, offset), _ALONE) for offset in range(-2, 3)),
    *(((LISTED, offset), _ALONE) for offset in range(-2, 3)),
    *(((SHAPE, offset), _ALONE) for offset in range(-1, 2)),
    *(((LAST, offset), _ALONE) for offset in range(-1, 2)),
    *(((trait, 0), _ALONE) for trait in (FIRST, SECOND, PENULTIMATE, BAND, HEAD, TAIL)),
    ((FIRST, 1), _ALONE),
    ((WORD, 0), (WORD, -1)),
    ((WORD, 0), (WORD, 1)),
]
_CONTEXT = 2
_BLOCK = 128
_TRAITS, _COLUMNS = (np.array(FEATURES) + np.array([0, _CONTEXT])).T
_MIXERS = np.array([0xD6E8FEB86659FD93, 0xA0761D6478BD642F], np.uint64)[:, None, None]
_FEATURE_NUMBERS = np.arange(1, len(FEATURES) + 1, dtype=np.uint64)[:, None]
_PLACE_MIXERS = np.array([pow(0x9FB21C651E98DF25, n + 1, 1 << 64) for n in range(6)], np.uint64)
_PLACES = np.arange(len(_PLACE_MIXERS) - 1)[:, None]


class Features:
    """Names the features of words by 64-bit keys."""

    def __init__(self, lexicon: Lexicon | None) -> None:
        self._lexicon = lexicon
        if lexicon is not None:
            self._listings = sy.listings_of(lexicon)

    def keys(self, batch: Batch, starts: Indices, ends: Indices) -> Keys:
        """Return one row for each feature, with one column for each word."""
        # Blank columns lie between texts, so that no word sees into another text.
        texts = np.searchsorted(batch.offsets, starts, "right")
        columns = np.arange(len(starts)) + texts * _CONTEXT
        width = len(starts) + len(batch.offsets) * _CONTEXT
        traits = np.zeros((NOTHING + 1, width), np.uint64)
        traits[:, columns] = self._traits(batch, starts, ends)
        places = (_TRAITS * width + _COLUMNS - _CONTEXT)[:, :, None] + columns
        pairs = traits.take(places)
        pairs *= _MIXERS
        keys: Keys = pairs[0] + pairs[1] + _FEATURE_NUMBERS
        return keys

    def _traits(self, batch: Batch, starts: Indices, ends: Indices) -> Indices:
        codes = np.where(batch.kinds == DIGIT, ord("0"), batch.codes) + 1
        lengths, lasts = ends - starts, ends - 1
        beginnings = codes.take(starts + _PLACES, mode="clip") * (lengths > _PLACES)
        traits = np.zeros((NOTHING + 1, len(starts)), np.int64)
        traits[FIRST], traits[LAST] = beginnings[0], codes.take(lasts)
        mixed = np.vstack([beginnings, traits[LAST]]).view(np.uint64) * _PLACE_MIXERS[:, None]
        traits[WORD] = mixed.sum(axis=0).view(np.int64)
        traits[SECOND] = beginnings[1] * (lengths > 2)
        traits[PENULTIMATE] = codes.take(lasts - 1, mode="clip") * (lengths > 2)
        doubled = (beginnings[0] == beginnings[1]) | (beginnings[1] == beginnings[2]) & (
            lengths > 2
        )
        kinds = batch.kinds.take(starts) * 8 + batch.kinds.take(lasts)
        traits[SHAPE] = np.minimum(lengths, sy.LENGTHS) * 128 + doubled * 64 + kinds
        if self._lexicon is not None:
            matches, tags = self._lexicon.match(batch.codes), self._lexicon.tag_numbers
            entries = matches.entries(starts, ends)
            traits[LISTED] = tags.take(entries) * 2 + (lengths > 1) + 1
            traits[BAND] = (self._listings.take(entries) + 3) // 4
            # The first and the last part of a word: a character of two, or two of more.
            part = (lengths > 2).astype(np.int64)
            traits[HEAD] = tags.take(matches.short[part, starts]) * 2 + part
            traits[TAIL] = tags.take(matches.short[part, lasts - part]) * 2 + part
        return traits


class Tagger:
    """Gives each word the likeliest tag of the training corpus."""

    def __init__(
        self, arrays: Arrays, standard: int, tags: Sequence[str], lexicon: Lexicon | None
    ) -> None:
        self._tags = np.array(tags, object)
        self._features = Features(lexicon)
        self._table = KeyTable(arrays["keys"], arrays["multipliers"], arrays["slots"])
        self._inputs = arrays["inputs"].astype(np.int16)
        self._thresholds = arrays["thresholds"][standard]
        # Doubles hold these sums of whole numbers exactly, in whatever order they are added.
        self._outputs = arrays["outputs"].astype(np.float64)
        self._biases = arrays["biases"]

    def tag(self, batch: Batch, starts: Indices, ends: Indices) -> list[str]:
        """Return the tag of each word. The words are all those of the batch, in order."""
        rows = self._table.find(self._features.keys(batch, starts, ends))
        best = np.empty(len(starts), np.int64)
        for first in range(0, len(starts), _BLOCK):
            best[first : first + _BLOCK] = self._best(rows[:, first : first + _BLOCK])
        tags: list[str] = self._tags.take(best).tolist()
        return tags

    def _best(self, rows: NDArray[np.int32]) -> Indices:
        hidden = np.add.reduce(self._inputs.take(rows, axis=0), axis=0, dtype=np.int16)
        hidden += self._thresholds
        best: Indices = (np.maximum(hidden, 0.0).dot(self._outputs) + self._biases).argmax(axis=1)
        return best
