"""The kernel's cells as NumPy arrays, on which the learner counts."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel import cells
from chrg_py.segmenter.corrections.cells import INSIDE_NUMBER

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]


class Cells(NamedTuple):
    """A row of characters.

    Attributes:
        characters: Folded code points.
        tags: Numbers in a `TagSet`.
        free: Whether a rule may change if a word ends after the character.
        word_kinds: The kind of word that the character was in before the first rule.
    """

    characters: Numbers
    tags: Numbers
    free: Mask
    word_kinds: Numbers

    @classmethod
    def of(cls, row: cells.Cells) -> Self:
        """Copy the cells that rules run on."""
        characters, tags, free, kinds, _ = (np.array(one, np.int64) for one in row.columns())
        return cls(characters, tags, free.astype(bool), kinds)


def moves_end(old: Numbers | int, new: Numbers | int) -> Mask:
    """Say whether replacing one tag by another makes or removes the end of a word."""
    moves: Mask = np.not_equal(old == INSIDE_NUMBER, new == INSIDE_NUMBER)
    return moves


def distinct(numbers: Numbers) -> Numbers:
    """Sort in place and drop repeats, which is much faster than `np.unique` on short arrays."""
    numbers.sort()
    first = np.ones(len(numbers), bool)
    first[1:] = numbers[1:] != numbers[:-1]
    return numbers[first]
