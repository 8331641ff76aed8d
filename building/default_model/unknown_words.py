"""The probability of a string as a word that was never seen: a rare word, a person or a place.

For each such category of word,

    P(string) = P(category) * P(length) * the product of P(character | its role)

where a character's *role* follows from its position and from the length of the word:

    length      1    2      3        4 or more
    roles       0    1 2    3 4 5    6 4 ... 4 7
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.feature_matrix import Alphabet, FeatureMatrix
from chrg_py.segmenter.model import features as ft
from chrg_py.text import Batch
from chrg_py.training.model.numerics import Floats, Indices, ranges

# The roles of the first and the last character, by the length of the word.
_FIRST_ROLES, _LAST_ROLES = np.array([0, 0, 1, 3, 6]), np.array([0, 0, 2, 5, 7])
_MIDDLE_ROLE = 4
_ROLE_COUNT = 8
# All lengths from this one on count as one.
_MAX_LENGTH = 9
# Smoothing: each role gets this many more characters, distributed as those of all roles are.
_PRIOR_CHARACTERS = 300
# Added to each character's count and to each length's probability, so that none is 0.
_COUNT_FLOOR, _LENGTH_FLOOR = 0.02, 1e-4


class UnknownWordModel:
    """How long the words of each category are, and which characters they have in each role.

    Args:
        categories: For each, its share of all unknown words, and examples of it.

    Attributes:
        id_count: The number of character ids.
    """

    def __init__(
        self, alphabet: NDArray[np.uint32], categories: Sequence[tuple[float, list[str]]]
    ) -> None:
        self._alphabet = Alphabet(alphabet)
        self.id_count = len(self._alphabet)
        self._categories = [self._estimate(share, words) for share, words in categories]

    def character_ids(self, batch: Batch) -> Indices:
        """Return the id of each character."""
        values = np.asarray(FeatureMatrix(batch, self._alphabet, None).values)
        return values[ft.CHARACTERS, ft.MARGIN : -ft.MARGIN].astype(np.int64)

    def score(self, ids: Indices, starts: Indices, ends: Indices) -> Floats:
        """Return the log probability of some spans of a text, by category and span."""
        (firsts, lasts), lengths = self._edges(ids, starts, ends), ends - starts
        scores = np.empty((len(self._categories), len(starts)), np.float32)
        for row, (by_role, by_length) in zip(scores, self._categories, strict=True):
            middles = by_role[_MIDDLE_ROLE].take(ids).cumsum(dtype=np.float64)
            rest = by_role.take(lasts) + middles[ends - 2] - middles[starts]
            of_length = by_length[lengths.clip(0, _MAX_LENGTH)]
            row[:] = of_length + by_role.take(firsts) + rest * (lengths > 1)
        return scores

    def _estimate(self, share: float, words: list[str]) -> tuple[Floats, Floats]:
        """Return a category's log probabilities by role and character id, and by length."""
        batch = Batch(words)
        ids, offsets = self.character_ids(batch), np.array(batch.offsets)
        starts, ends = offsets[:-1], offsets[1:] - 1
        firsts, lasts = self._edges(ids, starts, ends)
        inside = ranges(starts + 1, np.maximum(ends - 1, starts + 1))
        middles = _MIDDLE_ROLE * self.id_count + ids[inside]
        seen = np.concatenate([firsts, middles, lasts[ends - starts > 1]])
        counts = np.bincount(seen, minlength=_ROLE_COUNT * self.id_count).reshape(_ROLE_COUNT, -1)
        in_any_role = counts.sum(axis=0) + _COUNT_FLOOR
        counts = counts + _PRIOR_CHARACTERS * in_any_role / in_any_role.sum()
        by_role = np.log(counts / counts.sum(axis=1, keepdims=True), dtype=np.float32)
        lengths = np.bincount((ends - starts).clip(0, _MAX_LENGTH), minlength=_MAX_LENGTH + 1)
        return by_role, np.log((lengths / len(words) + _LENGTH_FLOOR) * share)

    def _edges(self, ids: Indices, starts: Indices, ends: Indices) -> tuple[Indices, Indices]:
        """Return role * id_count + id, for the first and for the last character of each span."""
        lengths = (ends - starts).clip(0, len(_FIRST_ROLES) - 1)
        firsts = _FIRST_ROLES[lengths] * self.id_count + ids[starts]
        lasts = _LAST_ROLES[lengths] * self.id_count + ids[ends - 1]
        return firsts, lasts
