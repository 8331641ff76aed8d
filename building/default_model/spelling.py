"""How likely a string is as a word that was never seen: a rare word, a person or a place."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.feature_matrix import Alphabet, FeatureMatrix
from chrg_py.segmenter.model import symbols as sy
from chrg_py.text import Batch
from chrg_py.training.model.network import Floats, Indices, ranges

# A character's role follows from its place and from the length of its word.
_FIRST, _MIDDLE, _LAST, _ROLES = np.array([0, 0, 1, 3, 6]), 4, np.array([0, 0, 2, 5, 7]), 8
_LONGEST = 9
# Each role is taken to have had this many characters more, as they are shared over all roles.
_SMOOTHING = 300


class Spelling:
    """How long the words of each kind are, and which letters they have in each role."""

    def __init__(
        self, alphabet: NDArray[np.uint32], kinds: Sequence[tuple[float, list[str]]]
    ) -> None:
        """Take for each kind its share of all new words, and examples of it."""
        self._alphabet = Alphabet(alphabet)
        self.size = size = len(self._alphabet)
        self._kinds = []
        for share, words in kinds:
            batch = Batch(words)
            letters, offsets = self.letters(batch), np.array(batch.offsets)
            starts, ends = offsets[:-1], offsets[1:] - 1
            firsts, lasts = self._edges(letters, starts, ends)
            middles = _MIDDLE * size + letters[ranges(starts + 1, np.maximum(ends - 1, starts + 1))]
            cells = np.concatenate([firsts, middles, lasts[ends - starts > 1]])
            counts = np.bincount(cells, minlength=_ROLES * size).reshape(_ROLES, size)
            anywhere = counts.sum(axis=0) + 0.02
            counts = counts + _SMOOTHING * anywhere / anywhere.sum()
            by_role = np.log(counts / counts.sum(axis=1, keepdims=True), dtype=np.float32)
            lengths = np.bincount((ends - starts).clip(0, _LONGEST), minlength=_LONGEST + 1)
            self._kinds.append((by_role, np.log((lengths / len(words) + 1e-4) * share)))

    def letters(self, batch: Batch) -> Indices:
        """Return the letter of each character."""
        cells = np.asarray(FeatureMatrix(batch, self._alphabet, None).cells)
        return cells[sy.LETTERS, sy.MARGIN : -sy.MARGIN].astype(np.int64)

    def weigh(self, letters: Indices, starts: Indices, ends: Indices) -> Floats:
        """Return for each kind the log probability of each span."""
        (firsts, lasts), lengths = self._edges(letters, starts, ends), ends - starts
        weights = np.empty((len(self._kinds), len(starts)), np.float32)
        for row, (by_role, by_length) in zip(weights, self._kinds, strict=True):
            middles = by_role[_MIDDLE].take(letters).cumsum(dtype=np.float64)
            rest = by_role.take(lasts) + middles[ends - 2] - middles[starts]
            row[:] = (
                by_length[lengths.clip(0, _LONGEST)] + by_role.take(firsts) + rest * (lengths > 1)
            )
        return weights

    def _edges(self, letters: Indices, starts: Indices, ends: Indices) -> tuple[Indices, Indices]:
        lengths = (ends - starts).clip(0, len(_FIRST) - 1)
        return _FIRST[lengths] * self.size + letters[starts], _LAST[lengths] * self.size + letters[
            ends - 1
        ]
