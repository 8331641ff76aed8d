"""The training text as NumPy arrays, and small operations on such arrays.

The layout is that of the kernel's `TaggedCharacters`: one item for each character, and padding in
place of whitespace. The padding is as wide as a rule can look, so an index plus a rule's offset
always lies inside the arrays.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.tagged_characters import TaggedCharacters
from chrg_py.segmenter.corrections.character_tags import INSIDE_ID

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


class TrainingText(NamedTuple):
    """All that a rule can see of a text, as parallel arrays. Only the tags ever change.

    Attributes:
        characters: Folded code points.
        tags: Ids in a `TagSet`.
        gap_is_free: Whether a rule may make or remove a cut after the character.
        word_kinds: The kind of word that the character was in before the first rule.
    """

    characters: Integers
    tags: Integers
    gap_is_free: Mask
    word_kinds: Integers

    @classmethod
    def of(cls, text: TaggedCharacters) -> Self:
        """Copy the kernel's arrays."""
        characters, tags, free, kinds, _ = (np.array(array, np.int64) for array in text.arrays())
        return cls(characters, tags, free.astype(bool), kinds)


def moves_cut(old: Integers | int, new: Integers | int) -> Mask:
    """Say whether replacing one tag by another makes or removes a cut."""
    moves: Mask = np.not_equal(old == INSIDE_ID, new == INSIDE_ID)
    return moves


def distinct(numbers: Integers) -> Integers:
    """Like `np.unique`, but much faster on short arrays. It sorts its argument in place."""
    numbers.sort()
    first = np.ones(len(numbers), bool)
    first[1:] = numbers[1:] != numbers[:-1]
    return numbers[first]


def lengthened(array: Integers, length: int) -> Integers:
    """Return the array, with zeros added if it is shorter than `length`."""
    if len(array) >= length:
        return array
    longer = np.zeros(length, array.dtype)
    longer[: len(array)] = array
    return longer
