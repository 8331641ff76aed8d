"""A model of which words follow which, learnt from raw text that a first model has cut."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from building.default_model.lists import MODERN, WordLists
from building.default_model.names import Names
from building.default_model.spelling import Spelling
from chrg_py.text import Batch
from chrg_py.training.model.lattice import Doubles, Lattice
from chrg_py.training.model.network import Dropout, Floats, Indices, Mask, Rows, Sparse, sigmoid
from chrg_py.training.model.tables import Keys, Numbering

# A word is drawn from the raw text, from the word lists, or letter by letter.
_SEEN, _LISTED, _SPELT = 0.47, 0.5, 0.03
# What a listing adds to a word's frequency in the dictionary.
_LISTING, _MODERN_LISTING = 20, 300
# Counts of words and of pairs lose this much, as the first model's mistakes are among them.
_WORD_DISCOUNT, _PAIR_DISCOUNT = 0.75, 0.9
# A word seen this often gets vectors of its own.
COMMON_ENOUGH = 4
_WIDTH, _RATE, _EPOCHS, _SIZE, _GROUP = 32, 0.2, 2, 2048, 16
_LENGTHS = 5
_BLOCK = 8192


class _Words(NamedTuple):
    """Spans of a text: their numbers as words, their odds by spelling, and their features."""

    numbers: Indices
    spelt: Floats
    features: Rows


class Language:
    """Counts of words and of pairs, and vectors that tell how well any two words go together.

    Attributes:
        counts: How often the text had each word. Digits count as 0, and Latin letters as a.
    """

    def __init__(
        self, batch: Batch, cuts: Mask, alphabet: NDArray[np.uint32], lists: WordLists, names: Names
    ) -> None:
        gaps = cuts.nonzero()[0]
        words = _slices(batch, gaps[:-1], gaps[1:])
        self.counts = Counter(words)
        known = [
            "",
            *(self.counts | Counter(lists.dictionary.keys()) | Counter(lists.sources.keys())),
        ]
        self._numbers = {word: number for number, word in enumerate(known)}
        self._counts = np.array([self.counts[word] for word in known])
        self._sources = np.array([lists.sources.get(word, 0) for word in known])
        self._listed = np.array([lists.frequency(word) for word in known])
        self._listed += np.where(
            self._sources == MODERN, _MODERN_LISTING, _LISTING * (self._sources > 0)
        )
        self._tags = np.unique([lists.tags.get(word, "") for word in known], return_inverse=True)[1]
        is_common = self._counts >= COMMON_ENOUGH
        self._own = is_common.cumsum() * is_common
        self._spelling = Spelling(
            alphabet,
            [
                (0.6, [word for word, count in self.counts.items() if count <= 2]),
                (0.2, [names.chinese() for _ in range(60_000)]),
                (0.15, lists.foreign_names),
                (0.05, [place for place in lists.places["streets"] if len(place) < 6]),
            ],
        )
        letters = self._spelling.size
        sizes = [
            8 * _LENGTHS,
            (self._tags.max() + 1) * _LENGTHS,
            (self._sources.max() + 1) * _LENGTHS,
        ]
        self._firsts = np.cumsum([1, *sizes, letters, 2 * letters, self._own.max() + 1])

        text = self._describe(batch, gaps[:-1], gaps[1:])
        pairs = _pair_keys(text.numbers[:-1], text.numbers[1:])
        self._pairs = Numbering(pairs)
        self._pair_counts = np.bincount(self._pairs(pairs))
        self._followers = np.bincount(
            (self._pairs.keys[1:] >> 32).astype(np.int64), minlength=len(known)
        )
        self._sides = [Sparse((self._firsts[-1], 1, _WIDTH), _RATE, 1) for _ in range(2)]
        self._learn_vectors(text.features)

    def vectors(self, words: Sequence[str]) -> Floats:
        """Return for each word its vector as the left one of a pair, and then as the right one."""
        batch = Batch(words)
        offsets = np.array(batch.offsets)
        features = self._describe(batch, offsets[:-1], offsets[1:] - 1).features
        return np.hstack([*self._vectors(features)])

    def weigh(self, batch: Batch, lattice: Lattice, counted: Mask) -> tuple[Doubles, Doubles]:
        """Return the log probability of each word, and what each pair adds to its right one's.

        The `counted` words were counted at this very place, and must not vouch for themselves.
        """
        numbers, spelt, features = self._describe(batch, lattice.starts, lattice.ends)
        lefts, rights = lattice.lefts, lattice.rights
        counts = (self._counts[numbers] - counted).clip(0)
        alone = _SEEN * (counts - _WORD_DISCOUNT).clip(0) / self._counts.sum()
        alone += _LISTED * self._listed[numbers] / self._listed.sum()
        alone += _SPELT * np.exp(spelt.astype(np.float64)) + 1e-40

        left, right = self._vectors(features)
        blocks = (slice(first, first + _BLOCK) for first in range(0, len(lefts), _BLOCK))
        fits = np.concatenate(
            [np.einsum("ij,ij->i", left[lefts[b]], right[rights[b]]) for b in blocks]
        )
        together = self._pair_counts[self._pairs(_pair_keys(numbers[lefts], numbers[rights]))]
        together = (together - (counted[lefts] & counted[rights]) - _PAIR_DISCOUNT).clip(0)
        # The more different words have followed a word, the likelier is a new one.
        unseen = _PAIR_DISCOUNT * self._followers[numbers[lefts]] + 5
        gains = (together / alone[rights] + unseen * np.exp(fits.astype(np.float64))) / (
            counts[lefts] + 6
        )
        return np.log(alone), np.log(gains)

    def _describe(self, batch: Batch, starts: Indices, ends: Indices) -> _Words:
        number = self._numbers.get
        numbers = np.array([number(word, 0) for word in _slices(batch, starts, ends)])
        letters, lengths = self._spelling.letters(batch), (ends - starts).clip(0, _LENGTHS - 1)
        kinds, is_long = self._spelling.weigh(letters, starts, ends), lengths > 1
        shapes = kinds.argmax(axis=0) * is_long * 2 + (self._listed[numbers] > 0)
        classes = (
            kind * _LENGTHS + lengths
            for kind in (shapes, self._tags[numbers], self._sources[numbers])
        )
        edges = letters[starts] * is_long, letters[ends - 1] + self._spelling.size * is_long
        values = np.column_stack([*classes, *edges, self._own[numbers]])
        features = ((values + self._firsts[:-1]) * (values > 0)).astype(np.int32)
        return _Words(numbers, np.logaddexp.reduce(kinds), features)

    def _vectors(self, *features: Rows) -> Floats:
        """Return the left vectors of the first words, and the right vectors of the last."""
        vectors = np.zeros((2, len(features[0]), _WIDTH), np.float32)
        self._sides[0].add(features[0], vectors[0])
        self._sides[1].add(features[-1], vectors[1])
        return vectors

    def _learn_vectors(self, features: Rows) -> None:
        """Learn to tell true pairs from mixed ones. A product of vectors is then their log odds."""
        random = np.random.default_rng(0)
        for side in self._sides:
            side.values[1 : self._firsts[3]] = random.normal(
                0, 0.1, (self._firsts[3] - 1, 1, _WIDTH)
            )
        dropout, steps = Dropout(0.1, random), len(features) * _EPOCHS // _SIZE
        for step in range(steps):
            places = random.integers(len(features) - 1, size=_SIZE)
            rows = features.take([places, places + 1], axis=0)
            rows[:, :, -1] *= dropout.kept(2, _SIZE)
            left, right = self._vectors(*rows).reshape(2, -1, _GROUP, _WIDTH)
            odds = left @ right.swapaxes(1, 2) - np.float32(np.log(_GROUP - 1))
            errors, pace = (
                sigmoid(odds) - np.eye(_GROUP, dtype=np.float32),
                min(1, 1.5 * (1 - step / steps)),
            )
            self._sides[0].learn(errors @ right, pace)
            self._sides[1].learn(errors.swapaxes(1, 2) @ left, pace)


def _slices(batch: Batch, starts: Indices, ends: Indices) -> Iterable[str]:
    text = re.sub(r"\d", "0", re.sub("[A-Za-z]", "a", batch.folded()))
    return (text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True))


def _pair_keys(lefts: Indices, rights: Indices) -> Keys:
    return (lefts << 32 | rights).astype(np.uint64)
