"""A lattice of candidate words, and the probability of each word when all paths are summed over.

This is the forward-backward algorithm of a semi-Markov model, arranged so that NumPy can run it on
a whole corpus at once.
"""

import numpy as np
from numpy.typing import NDArray

from chrg_py.training.model.numerics import Doubles, Mask, ranges


class TrainingLattice:
    """The candidate words of a text whose gaps are certain cuts, uncertain, or neither.

    The cuts and the uncertain gaps are the *nodes*. A candidate word runs from one node to a later
    one, and passes no cut and fewer than `reach` uncertain gaps. With | for a cut and ? for an
    uncertain gap, |研究?生?命| has the words 研究, 研究生, 生, 研究生命, 生命 and 命.

    Attributes:
        starts, ends: The words, in the order of their ends.
        certain: Whether each word lies on every path.
        lefts, rights: The *pairs*: the indices of each two words of which one follows the other.
    """

    def __init__(self, cuts: Mask, uncertain: Mask, reach: int) -> None:
        nodes = np.flatnonzero(cuts | uncertain)
        is_cut, indices = ~uncertain[nodes], np.arange(len(nodes))
        # For each node but the first, the earliest node at which a word that ends there can start.
        earliest = np.maximum.accumulate(indices * is_cut)[:-1].clip(indices[1:] - reach)
        start_nodes = ranges(earliest, indices[1:])
        end_nodes = indices[1:].repeat(indices[1:] - earliest)
        self.starts, self.ends = nodes[start_nodes], nodes[end_nodes]
        self.certain = is_cut[start_nodes] & is_cut[end_nodes] & (end_nodes - start_nodes == 1)

        # The words that end at node n are those from ending[n] to ending[n + 1].
        ending = end_nodes.searchsorted(np.arange(len(nodes) + 1))
        first_left, end_left = ending[start_nodes], ending[start_nodes + 1]
        self.lefts = ranges(first_left, end_left)
        self.rights = np.arange(len(start_nodes)).repeat(end_left - first_left)

        # Every path goes through a certain word, so the sums can start afresh after each. A pair's
        # depth is the number of nodes from the last such word to the pair's end. A pair depends
        # only on shallower ones, so all pairs of one depth form a level that is computed at once.
        restarts = np.zeros(len(nodes), np.int64)
        restarts[end_nodes[self.certain]] = end_nodes[self.certain]
        depths = (end_nodes - np.maximum.accumulate(restarts)[end_nodes - 1])[self.rights]
        order = np.argsort(depths, kind="stable")
        self._levels = (
            np.split(order, np.flatnonzero(np.diff(depths[order])) + 1) if len(order) else []
        )

    def marginals(
        self, weights: NDArray[np.floating], pair_weights: Doubles | None = None
    ) -> Doubles:
        """Return the probability that each word is on the path.

        A path's probability is proportional to exp(the weights of its words and of its pairs).
        """
        # Forward: for each word, the log of the summed exp(weight) of the paths that end with it,
        # and for each pair, the share of those paths into its right word that have its left word.
        forward = weights * ~self.certain * np.float64(1)
        shares = np.zeros(len(self.lefts))
        for level in self._levels:
            rights = self.rights[level]
            sums = forward[self.lefts[level]] + (0 if pair_weights is None else pair_weights[level])
            # A log-sum-exp over each group of pairs with the same right word.
            is_first = np.diff(rights, prepend=-1) > 0
            firsts, groups = is_first.nonzero()[0], is_first.cumsum() - 1
            peaks = np.maximum.reduceat(sums, firsts)
            terms = np.exp(sums - peaks[groups])
            totals = np.add.reduceat(terms, firsts)
            shares[level] = terms / totals[groups]
            forward[rights[firsts]] += (peaks + np.log(totals)) * ~self.certain[rights[firsts]]

        # Backward: each word hands its probability to the words before it, by those shares.
        probabilities: Doubles = self.certain.astype(np.float64)
        is_last = self.ends == self.ends[-1:]
        probabilities[is_last] = np.exp(forward[is_last] - np.logaddexp.reduce(forward[is_last]))
        for level in reversed(self._levels):
            lefts = self.lefts[level]
            handed = shares[level] * probabilities[self.rights[level]] * ~self.certain[lefts]
            np.add.at(probabilities, lefts, handed)
        return probabilities
