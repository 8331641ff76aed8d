"""A bigram language model of words, learnt from raw text that an ensemble has cut.

A word's own probability mixes three estimates: its count in the text, its frequency in the word
lists, and its spelling (see unknown_words.py). A word after another has about the probability

    P(right | left) = (count of the pair + back-off weight * P(right) * exp(fit)) / count of left

The *fit* is the product of two learnt vectors, one for each word. A word's vector is a sum of
embeddings of its features, so that even two unseen words have a fit.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from building.default_model.names import NameGenerator
from building.default_model.unknown_words import UnknownWordModel
from building.default_model.word_lists import MODERN, WordLists
from chrg_py.text import Batch
from chrg_py.training.model.key_tables import Keys, PerfectHashIds
from chrg_py.training.model.layers import Dropout, Embedding
from chrg_py.training.model.marginals import TrainingLattice
from chrg_py.training.model.minibatches import rate_factor_at
from chrg_py.training.model.numerics import Doubles, Floats, Ids, Indices, Mask, sigmoid

# The shares of the three estimates in a word's own probability.
_TEXT_SHARE, _LISTS_SHARE, _SPELLING_SHARE = 0.47, 0.5, 0.03
_MIN_PROBABILITY = 1e-40  # which keeps its logarithm finite
# What a word list adds to a word's frequency in the dictionary, and what modern_words.txt adds.
_LIST_FREQUENCY, _MODERN_FREQUENCY = 20, 300
# Counts of words and of pairs lose this much, as the ensemble's mistakes are among them.
_WORD_DISCOUNT, _PAIR_DISCOUNT = 0.75, 0.9
# Added to a left word's back-off weight and to its count, so that an unseen word has both.
_BACK_OFF_PRIOR, _COUNT_PRIOR = 5, 6

# A word seen this often gets vectors of its own.
MIN_VECTOR_COUNT = 4
_VECTOR_WIDTH = 32
_RATE, _EPOCHS, _MINIBATCH_SIZE = 0.2, 2, 2048
# The pairs of a minibatch form groups of this size, within which their words are mismatched.
_GROUP_SIZE = 16
_INITIAL_DEVIATION = 0.1
_OWN_VECTOR_DROPOUT = 0.1
# A length counts as 4 at most, so its values lie below this.
_LENGTH_VALUES = 5
_BLOCK = 8192  # pairs whose fits are computed at once, which bounds the memory


class _Words(NamedTuple):
    """What is known of some spans of a text as words."""

    ids: Indices  # 0 for a word that neither the raw text nor a list has
    spelling_scores: Floats  # their log probabilities as unknown words
    features: Ids


class LanguageModel:
    """Counts of words and of pairs, and vectors that tell how well any two words go together.

    Args:
        batch, cuts: The raw text, and whether each of its gaps is a cut.

    Attributes:
        counts: How often the text had each word. Digits count as 0, and Latin letters as a.
    """

    def __init__(
        self,
        batch: Batch,
        cuts: Mask,
        alphabet: NDArray[np.uint32],
        lists: WordLists,
        names: NameGenerator,
    ) -> None:
        gaps = cuts.nonzero()[0]
        self.counts = Counter(_normalised_words(batch, gaps[:-1], gaps[1:]))
        known = ["", *dict.fromkeys([*self.counts, *lists.dictionary, *lists.list_numbers])]
        self._ids = {word: index for index, word in enumerate(known)}

        # These arrays are indexed by word id.
        self._counts = np.array([self.counts[word] for word in known])
        self._list_numbers = np.array([lists.list_numbers.get(word, 0) for word in known])
        self._frequencies = np.array([lists.frequency(word) for word in known])
        self._frequencies += np.where(
            self._list_numbers == MODERN,
            _MODERN_FREQUENCY,
            _LIST_FREQUENCY * (self._list_numbers > 0),
        )
        self._tags = np.unique([lists.tags.get(word, "") for word in known], return_inverse=True)[1]
        has_vectors = self._counts >= MIN_VECTOR_COUNT
        self._own_features = has_vectors.cumsum() * has_vectors

        categories = [
            (0.6, [word for word, count in self.counts.items() if count <= 2]),
            (0.2, [names.chinese() for _ in range(60_000)]),
            (0.15, lists.foreign_names),
            (0.05, [place for place in lists.places["streets"] if len(place) < 6]),
        ]
        self._unknown_words = UnknownWordModel(alphabet, categories)
        # The six features that `_describe` gives a word share one table, each in a range of ids.
        value_counts = [
            len(categories) * 2 * _LENGTH_VALUES,
            (self._tags.max() + 1) * _LENGTH_VALUES,
            (self._list_numbers.max() + 1) * _LENGTH_VALUES,
            self._unknown_words.id_count,
            2 * self._unknown_words.id_count,
            self._own_features.max() + 1,
        ]
        self._range_starts = np.cumsum([1, *value_counts])

        text = self._describe(batch, gaps[:-1], gaps[1:])
        pairs = _pair_keys(text.ids[:-1], text.ids[1:])
        self._pair_ids = PerfectHashIds(pairs)
        self._pair_counts = np.bincount(self._pair_ids(pairs))
        left_ids = (self._pair_ids.keys[1:] >> 32).astype(np.int64)
        self._distinct_followers = np.bincount(left_ids, minlength=len(known))
        shape = self._range_starts[-1], 1, _VECTOR_WIDTH
        self._left = Embedding(shape, _RATE, initial_square=1)
        self._right = Embedding(shape, _RATE, initial_square=1)
        self._learn_vectors(text.features)

    def vectors(self, words: Sequence[str]) -> Floats:
        """Return for each word its vector as the left one of a pair, and then as the right one."""
        batch = Batch(words)
        offsets = np.array(batch.offsets)
        features = self._describe(batch, offsets[:-1], offsets[1:] - 1).features
        return np.hstack([*self._vectors(features, features)])

    def score(
        self, batch: Batch, lattice: TrainingLattice, counted: Mask
    ) -> tuple[Doubles, Doubles]:
        """Return log P(word) for each word, and log (P(right | left) / P(right)) for each pair.

        Args:
            counted: Whether the counts include this very occurrence of each word. If so, it is
                taken off them, so that a wrong cut cannot be evidence for itself.
        """
        ids, spelling_scores, features = self._describe(batch, lattice.starts, lattice.ends)
        counts = (self._counts[ids] - counted).clip(0)
        alone = _TEXT_SHARE * (counts - _WORD_DISCOUNT).clip(0) / self._counts.sum()
        alone += _LISTS_SHARE * self._frequencies[ids] / self._frequencies.sum()
        alone += _SPELLING_SHARE * np.exp(spelling_scores.astype(np.float64)) + _MIN_PROBABILITY

        lefts, rights = lattice.lefts, lattice.rights
        as_left, as_right = self._vectors(features, features)
        blocks = (slice(first, first + _BLOCK) for first in range(0, len(lefts), _BLOCK))
        fits = np.concatenate(
            [np.einsum("ij,ij->i", as_left[lefts[b]], as_right[rights[b]]) for b in blocks]
        )
        together = self._pair_counts[self._pair_ids(_pair_keys(ids[lefts], ids[rights]))]
        together = (together - (counted[lefts] & counted[rights]) - _PAIR_DISCOUNT).clip(0)
        # The more different words have followed a word, the likelier is a new one.
        back_off = _PAIR_DISCOUNT * self._distinct_followers[ids[lefts]] + _BACK_OFF_PRIOR
        ratios = together / alone[rights] + back_off * np.exp(fits.astype(np.float64))
        ratios /= counts[lefts] + _COUNT_PRIOR
        return np.log(alone), np.log(ratios)

    def _describe(self, batch: Batch, starts: Indices, ends: Indices) -> _Words:
        """Look up some spans of a text as words, and give each its features."""
        ids = np.array([self._ids.get(word, 0) for word in _normalised_words(batch, starts, ends)])
        characters = self._unknown_words.character_ids(batch)
        by_category = self._unknown_words.score(characters, starts, ends)
        lengths = (ends - starts).clip(0, _LENGTH_VALUES - 1)
        is_long = lengths > 1
        category_and_listed = by_category.argmax(axis=0) * is_long * 2 + (
            self._frequencies[ids] > 0
        )
        values = np.column_stack(
            [
                category_and_listed * _LENGTH_VALUES + lengths,
                self._tags[ids] * _LENGTH_VALUES + lengths,
                self._list_numbers[ids] * _LENGTH_VALUES + lengths,
                characters[starts] * is_long,
                characters[ends - 1] + self._unknown_words.id_count * is_long,
                self._own_features[ids],
            ]
        )
        # The value 0 means that a word lacks the feature, and gets the id 0.
        features = ((values + self._range_starts[:-1]) * (values > 0)).astype(np.int32)
        return _Words(ids, np.logaddexp.reduce(by_category), features)

    def _vectors(self, left_features: Ids, right_features: Ids) -> Floats:
        """Return the left vectors of some words, and the right vectors of as many words."""
        vectors = np.zeros((2, len(left_features), _VECTOR_WIDTH), np.float32)
        self._left.add(left_features, vectors[0])
        self._right.add(right_features, vectors[1])
        return vectors

    def _learn_vectors(self, features: Ids) -> None:
        """Learn to tell true pairs from mismatched ones, given the features of the text's words.

        This is noise-contrastive estimation, after which a fit is about the logarithm of
        P(right | left) / P(right).
        """
        random = np.random.default_rng(0)
        # The first three features start at random, since vectors that are all 0 have no gradient.
        end = self._range_starts[3]
        for side in self._left, self._right:
            side.values[1:end] = random.normal(0, _INITIAL_DEVIATION, (end - 1, 1, _VECTOR_WIDTH))
        dropout = Dropout(_OWN_VECTOR_DROPOUT, random)
        steps = len(features) * _EPOCHS // _MINIBATCH_SIZE
        for step in range(steps):
            firsts = random.integers(len(features) - 1, size=_MINIBATCH_SIZE)
            pairs = features.take([firsts, firsts + 1], axis=0)
            pairs[:, :, -1] *= dropout.kept(2, _MINIBATCH_SIZE)
            left, right = self._vectors(*pairs).reshape(2, -1, _GROUP_SIZE, _VECTOR_WIDTH)
            # Within a group each left word meets each right word. The true pairs are the diagonal.
            odds = left @ right.swapaxes(1, 2) - np.float32(np.log(_GROUP_SIZE - 1))
            errors = sigmoid(odds) - np.eye(_GROUP_SIZE, dtype=np.float32)
            rate_factor = rate_factor_at(step, steps)
            self._left.learn(errors @ right, rate_factor)
            self._right.learn(errors.swapaxes(1, 2) @ left, rate_factor)


def _normalised_words(batch: Batch, starts: Indices, ends: Indices) -> Iterable[str]:
    """Yield the folded text of each span, with 0 for any digit and a for any ASCII letter."""
    text = re.sub(r"\d", "0", re.sub("[A-Za-z]", "a", batch.folded()))
    return (text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True))


def _pair_keys(lefts: Indices, rights: Indices) -> Keys:
    return (lefts << 32 | rights).astype(np.uint64)
