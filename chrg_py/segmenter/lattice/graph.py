"""The lattice, and what every source of lattices offers."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.lattice.spans import Mask, Spans
from chrg_py.segmenter.lattice.verdicts import Verdicts
from chrg_py.support.text.batch import Positions

Weights = NDArray[np.int64]

# Weights are whole thousandths of a natural logarithm, so that sums and ties are exact.
UNIT = 1000


class Lattice(NamedTuple):
    """Rival words over a batch.

    A *region* runs from one cut to the next. A region without words has one reading. In any other,
    every word lies on some path from its start to its end.

    Attributes:
        cuts: The gaps at which every reading cuts.
        words: Ordered by end, and longest first.
        weights: One for each word. A path weighs the sum of its words.
    """

    cuts: Mask
    words: Spans
    weights: Weights

    def nodes(self) -> tuple[Positions, Spans]:
        """Lay the regions end to end, and number from 0 the gaps at which words meet.

        Returns the gap of each node, and the words as spans over nodes.
        """
        is_node = np.zeros(len(self.cuts), bool)
        is_node[self.words.ends] = is_node[0] = True
        gaps = is_node.nonzero()[0]
        numbers = is_node.cumsum()
        numbers -= 1
        return gaps, Spans(numbers[self.words.starts], numbers[self.words.ends])

    def reconsidered(self, earlier: Mask, changes: Spans) -> "Lattice":
        """Keep the regions near `changes`, and settle the others as the `earlier` cuts did."""
        places = earlier.nonzero()[0]
        broken = Spans(
            places[places.searchsorted(changes.starts, "right") - 1],
            places[places.searchsorted(changes.ends)],
        )
        # A gap is in the region that it ends, or lies inside.
        regions = self.cuts.cumsum() - self.cuts
        touched = np.zeros(len(regions) + 1, bool)
        touched[regions[broken.all_gaps()]] = touched[regions[broken.ends] + 1] = True
        kept = touched[regions[self.words.ends]]
        cuts = self.cuts | earlier & ~touched[regions]
        return Lattice(cuts, self.words.pick(kept), self.weights[kept])

    def cuts_with(self, gaps: Positions) -> Mask:
        """Return the cuts of the reading that also cuts at `gaps`."""
        cuts = self.cuts.copy()
        cuts[gaps] = True
        return cuts


class Proposal(Protocol):
    """What a dictionary or a model has found in one batch."""

    def lattice(self, verdicts: Verdicts) -> Lattice:
        """Return the words that could win, where there is a choice."""

    def whole_lattice(self, verdicts: Verdicts, chosen: Spans) -> Lattice:
        """Return the words without pruning, with words in every region, `chosen` among them."""

    def known(self, spans: Spans) -> Mask:
        """Mark the spans that are dictionary words."""

    def known_words(self) -> Spans:
        """Return every place of a dictionary word."""


def distinct(words: Spans) -> Positions:
    """Return the indexes that put words in a lattice's order, keeping the first of equal ones."""
    return np.unique(words.keys(), return_index=True)[1]


def add_bonuses(words: Spans, weights: Weights, verdicts: Verdicts) -> None:
    """Add to the weights of words in a lattice's order what `prefer` rules give them."""
    if verdicts.prefers.size:
        present = verdicts.prefers.among(words)
        places = words.keys().searchsorted(verdicts.prefers.keys()[present])
        np.add.at(weights, places, np.rint(verdicts.bonuses[present] * UNIT).astype(np.int64))
