"""Words as character tags: a word's last character has the word's tag, and the others have `-`.

The learner and the run time both see text in this form, which is why they agree.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.lattice.spans import Spans
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.support.text import FREE, Batch, Words, kinds

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]
# Marks the spans that are in the segmenter's dictionary.
Known = Callable[[Spans], Mask]

# The word goes on; no character is there; a word without a tag ends.
INSIDE, SPACE, END = "-", " ", "end"
INSIDE_NUMBER, SPACE_NUMBER, END_NUMBER = range(3)

# A word that the segmenter knows is "known" or "rare". Others go by their first character.
WORD_KINDS = ("known", "rare", "unknown", "number", "latin", "other")
KNOWN, _RARE, _UNKNOWN, _NUMBER, _LATIN, _OTHER = range(len(WORD_KINDS))
_BY_FIRST_CHARACTER = np.full(kinds.KIND_COUNT, _OTHER)
_BY_FIRST_CHARACTER[kinds.HAN] = _UNKNOWN
_BY_FIRST_CHARACTER[[kinds.NUMERAL, kinds.DIGIT]] = _NUMBER
_BY_FIRST_CHARACTER[kinds.LETTER] = _LATIN
# Counted in the default dictionary, since other lexicons have other scales or no frequencies.
_RARE_BELOW = 10

# How many characters to either side a rule can see.
LONGEST_REACH = 12


class TagSet:
    """Numbers character tags as they are met."""

    def __init__(self) -> None:
        self.names = [INSIDE, SPACE, END]
        self._numbers = {name: number for number, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    def number(self, name: str) -> int:
        """Return the number of a character tag."""
        if name not in self._numbers:
            self._numbers[name] = len(self.names)
            self.names.append(name)
        return self._numbers[name]

    def of_words(self, tags: Iterable[str | None]) -> Numbers:
        """Return the number of the character tag that ends each word."""
        return np.array([self.number(character_tag(tag)) for tag in tags], np.int64)


def character_tag(word_tag: str | None) -> str:
    """Return the tag of a word's last character. A word's own tag `-` is written `'- '`."""
    return INSIDE + SPACE if word_tag == INSIDE else word_tag or END


def word_tag(character_tag: str) -> str:
    """Undo `character_tag`."""
    return INSIDE if character_tag == INSIDE + SPACE else character_tag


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


class Layout:
    """Where the characters of a batch lie in a row of cells.

    Whitespace and the ends of a text become `margin` blank cells, so that no rule sees across them.

    Attributes:
        places: The positions in the batch of all characters but whitespace.
        cells: The cell of each of those.
    """

    def __init__(self, batch: Batch, margin: int) -> None:
        self._batch = batch
        self.places: Numbers = (batch.kinds != kinds.SPACE).nonzero()[0]
        steps = np.ones(len(self.places), np.int64)
        if len(self.places) < len(batch):
            steps[1:] += margin * (self.places[1:] - self.places[:-1] > 1)
        self.cells: Numbers = steps.cumsum() + (margin - 1)
        self._size = int(self.cells[-1]) + 1 + margin if len(steps) else 0

    def fill(
        self, words: Words, tags: Numbers | int, locked: Mask | None, known: Known | None
    ) -> Cells:
        """Return the cells for words that have these tags. Without `known`, kinds do not matter."""
        characters = np.full(self._size, ord(SPACE), np.int64)
        characters[self.cells] = self._batch.codes[self.places]
        open_gaps = self._batch.gaps == FREE
        if locked is not None:
            open_gaps &= ~locked
        free = np.zeros(self._size, bool)
        free[self.cells] = open_gaps[1:][self.places]
        word_kinds = np.full(self._size, KNOWN, np.int64)
        if known and self._size:
            by_word = _kinds_of(self._batch, Spans(words.starts, words.ends), known)
            by_start = np.zeros(len(self._batch), np.int64)
            by_start[words.starts[1:]] = 1
            word_kinds[self.cells] = by_word[by_start.cumsum()[self.places]]
        return Cells(characters, self.tags(words.ends, tags), free, word_kinds)

    def tags(self, ends: Numbers, tags: Numbers | int) -> Numbers:
        """Return the tag of each cell, for words that have these ends and tags."""
        by_gap = np.full(len(self._batch) + 1, INSIDE_NUMBER, np.int64)
        by_gap[ends] = tags
        by_cell = np.full(self._size, SPACE_NUMBER, np.int64)
        by_cell[self.cells] = by_gap[1:][self.places]
        return by_cell

    def words(self, tags: Numbers, names: Sequence[str] | None) -> Words:
        """Return the words that the cells' tags describe, with tags if they have `names`."""
        tags = tags[self.cells]
        last = (tags != INSIDE_NUMBER).nonzero()[0]
        first = np.zeros_like(last)
        first[1:] = last[:-1] + 1
        named = None if names is None else [names[tag] for tag in tags[last].tolist()]
        return Words(self.places[first], self.places[last] + 1, named)

    def places_of(self, cells: Numbers) -> Numbers:
        """Return the position in the batch of the character in each of these cells."""
        return self.places[self.cells.searchsorted(cells)]


def _kinds_of(batch: Batch, words: Spans, known: Known) -> Numbers:
    dictionary = Lexicon.default()
    entries = dictionary.match(batch.codes).entries(*words)
    is_common = (entries > 0) & (dictionary.frequencies[entries] >= _RARE_BELOW)
    otherwise = _BY_FIRST_CHARACTER[batch.kinds[words.starts]]
    return np.where(known(words), np.where(is_common, KNOWN, _RARE), otherwise)
