"""The words between cut and doubtful gaps, and how likely each is when whole paths are weighed."""

import numpy as np
from numpy.typing import NDArray

from chrg_py.training.model.network import Mask, ranges

Doubles = NDArray[np.float64]


class Lattice:
    """Every span from gap to gap that passes no cut, and fewer doubtful gaps than `reach`.

    Attributes:
        starts, ends: The words, in the order of their ends.
        certain: Marks the words that have no rival.
        lefts, rights: The numbers of each two words that meet.
    """

    def __init__(self, sure: Mask, doubtful: Mask, reach: int) -> None:
        nodes = np.flatnonzero(sure | doubtful)
        is_open, numbers = doubtful[nodes], np.arange(len(nodes))
        earliest = np.maximum.accumulate(numbers * ~is_open)[:-1].clip(numbers[1:] - reach)
        firsts, lasts = ranges(earliest, numbers[1:]), numbers[1:].repeat(numbers[1:] - earliest)
        self.starts, self.ends = nodes[firsts], nodes[lasts]
        self.certain = ~is_open[firsts] & ~is_open[lasts] & (lasts - firsts == 1)
        ending = lasts.searchsorted(np.arange(len(nodes) + 1))
        self.lefts = ranges(ending[firsts], ending[firsts + 1])
        self.rights = np.arange(len(firsts)).repeat(ending[firsts + 1] - ending[firsts])
        # Paths part only after a certain word, so all pairs as far from one are reckoned at once.
        anchors = np.zeros(len(nodes), np.int64)
        anchors[lasts[self.certain]] = lasts[self.certain]
        depths = (lasts - np.maximum.accumulate(anchors)[lasts - 1])[self.rights]
        order = np.argsort(depths, kind="stable")
        self._levels = (
            np.split(order, np.flatnonzero(np.diff(depths[order])) + 1) if len(order) else []
        )

    def marginals(self, weights: NDArray[np.floating], pairs: Doubles | None = None) -> Doubles:
        """Return each word's probability, when a path is as likely as its words and pairs weigh."""
        totals = weights * ~self.certain * np.float64(1)
        shares = np.zeros(len(self.lefts))
        for level in self._levels:
            rights = self.rights[level]
            sums = totals[self.lefts[level]] + (0 if pairs is None else pairs[level])
            is_first = np.diff(rights, prepend=-1) > 0
            firsts, groups = is_first.nonzero()[0], is_first.cumsum() - 1
            peaks = np.maximum.reduceat(sums, firsts)
            parts = np.exp(sums - peaks[groups])
            wholes = np.add.reduceat(parts, firsts)
            shares[level] = parts / wholes[groups]
            totals[rights[firsts]] += (peaks + np.log(wholes)) * ~self.certain[rights[firsts]]
        # Each pair now has its share of the paths into its right word.
        reached: Doubles = self.certain.astype(np.float64)
        closing = self.ends == self.ends[-1:]
        reached[closing] = np.exp(totals[closing] - np.logaddexp.reduce(totals[closing]))
        for level in reversed(self._levels):
            lefts = self.lefts[level]
            np.add.at(
                reached, lefts, shares[level] * reached[self.rights[level]] * ~self.certain[lefts]
            )
        return reached
