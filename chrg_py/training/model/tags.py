"""Learns the tagger."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.spans import Spans
from chrg_py.kernel.tagger_features import Features, sorts_of
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import symbols as sy
from chrg_py.text import Batch
from chrg_py.text.kinds import KIND_COUNT
from chrg_py.training.model.material import Material
from chrg_py.training.model.network import (
    Dropout,
    Floats,
    Indices,
    Rows,
    Schedule,
)
from chrg_py.training.model.tables import Keys, Numbering
from chrg_py.training.model.tag_network import TagNetwork, TagPlan

# Each trait of a word is the feature with its number, and two pairs of words follow.
_FEATURES = [
    *(((trait, 0), sy.ALONE) for trait in range(sy.NOTHING)),
    *(((sy.WORD, 0), (sy.WORD, offset)) for offset in (-1, 1)),
]
_OF_THE_WORD = np.array([first[0] == sy.WORD for first, _ in _FEATURES])
_HINT_DROPOUT = 0.1


class Labelling:
    """What one tag set says of the words of a material.

    Args:
        choices: For each word the tags of which one is right: mostly one, and none if unknown.
        weight: How much its mistakes count beside those of other tag sets.

    Attributes:
        answers, allowed: A number for each word's choice, and the tags that each number allows.
    """

    def __init__(self, choices: Sequence[tuple[str, ...]], weight: float = 1.0) -> None:
        numbers: dict[tuple[str, ...], int] = {(): 0}
        self.answers = np.array([numbers.setdefault(choice, len(numbers)) for choice in choices])
        self.tags, self.weight = sorted({tag for choice in numbers for tag in choice}), weight
        allowed = [[tag in choice or not choice for tag in self.tags] for choice in numbers]
        self.allowed = np.array(allowed, np.float32)

    def errors(self, scores: Floats, answers: Indices) -> Floats:
        """Return the gradient of the tags' scores."""
        shares = np.exp((scores - scores.max(axis=1, keepdims=True)).clip(-30, 0))
        right = shares * self.allowed[answers]
        errors: Floats = shares / shares.sum(axis=1, keepdims=True)
        errors -= right / right.sum(axis=1, keepdims=True)
        return errors * np.float32(self.weight)


class Hints(NamedTuple):
    """A row of attributes for each of some words, or of their first or last characters."""

    trait: int
    words: Sequence[str]
    attributes: Floats


def letter_hints(alphabet: NDArray[np.uint32], letters: Floats) -> list[Hints]:
    """Return the attributes of the letters, as hints for a word's first and last character."""
    characters = list(map(chr, alphabet.tolist()))
    return [Hints(trait, characters, letters[KIND_COUNT:]) for trait in (sy.FIRST, sy.LAST)]


class TagLearner:
    """Learns several tag sets at once, which share all but their outputs.

    Attributes:
        steps: How often `learn` will call `advance`.
    """

    def __init__(
        self,
        material: Material,
        labellings: Sequence[Labelling],
        lexicon: Lexicon | None,
        hints: Sequence[Hints],
        plan: TagPlan,
    ) -> None:
        self._labellings, self._hints, self._plan = labellings, hints, plan
        self._features = Features(_FEATURES, None if lexicon is None else sy.listings_of(lexicon))
        words = Spans(zip(material.starts.tolist(), material.ends.tolist(), strict=True))
        self._sorts = np.frombuffer(sorts_of(material.batch, words), np.uint8)
        tagged = np.any([labelling.answers for labelling in labellings], axis=0)
        self._number(self._keys(material.batch, words), material.trusted[material.starts] & tagged)

        # Blank columns follow each text, as in the kernel.
        texts = np.searchsorted(material.batch.offsets, material.starts, "right") - 1
        columns = np.arange(len(texts)) + texts * sy.CONTEXT
        self._word_at = np.full(columns[-1] + 1 + sy.CONTEXT, -1)
        self._word_at[columns] = np.arange(len(columns))
        begins = (np.diff(texts, prepend=-1) > 0) | np.isin(material.starts, material.sentences)
        edges = np.append(columns[begins], len(self._word_at))
        # A sentence is shown the more often, the more it has to teach.
        worth = sum((labelling.answers > 0) * labelling.weight for labelling in labellings)
        sentences = begins.cumsum() - 1
        repeats = np.bincount(sentences, worth) / np.bincount(sentences) * plan.epochs
        self._schedule = Schedule(edges, repeats, plan.size)
        self.steps = self._schedule.steps

    def learn(self, advance: Callable[[], None]) -> dict[str, NDArray[Any]]:
        """Return the arrays of the tagger, with thresholds for one standard."""
        plan, random = self._plan, np.random.default_rng(0)
        sizes = np.cumsum([len(labelling.tags) for labelling in self._labellings])
        described = sum(hints.attributes.shape[1] for hints in self._hints)
        network = TagNetwork(len(self._numbering.keys), described, sizes[-1], plan)
        features, known = Dropout(plan.feature_dropout, random), Dropout(_HINT_DROPOUT, random)
        for columns, pace in self._schedule.batches(random):
            words = self._word_at[columns]
            rows = self._rows.take(words, axis=0)
            attributes = [
                hints.attributes.take(numbers[rows[:, hints.trait]], axis=0)
                for hints, numbers in zip(self._hints, self._hint_numbers, strict=True)
            ]
            # Rare words are often hidden, which teaches the tagger to guess at unknown ones.
            shown = random.random(len(words)) >= plan.rarity / (plan.rarity + self._counts[words])
            rows *= features.kept(*rows.shape) & (shown[:, None] | ~_OF_THE_WORD)
            for hints, values in zip(self._hints, attributes, strict=True):
                if hints.trait == sy.WORD:
                    values *= known.kept(len(words), 1)
            scores = network.forward(
                rows, np.hstack([rows[:, :0].astype("f4"), *attributes]), words >= 0
            )
            errors = [
                labelling.errors(part, labelling.answers[words] * (words >= 0))
                for labelling, part in zip(
                    self._labellings, np.hsplit(scores, sizes[:-1]), strict=True
                )
            ]
            network.learn(np.hstack(errors), pace)
            advance()

        inputs, weights = network.inputs.values[:, 0], network.described.weights.values
        for hints, numbers in zip(self._hints, self._hint_numbers, strict=True):
            own, weights = np.vsplit(weights, [hints.attributes.shape[1]])
            inputs += (hints.attributes @ own)[numbers]
        return {
            **self._numbering.arrays,
            **network.arrays(),
            "features": np.array(_FEATURES, np.int8),
            "sorts": np.concatenate([self._sorts_for(labelling) for labelling in self._labellings]),
        }

    def _keys(self, batch: Batch, words: Spans) -> Keys:
        return np.asarray(self._features.keys(batch, words)).reshape(-1, len(_FEATURES))

    def _number(self, keys: Keys, counted: NDArray[np.bool_]) -> None:
        """Choose the features that get weights, and find them for each word and each hint."""
        hinted = []
        for trait, words, _ in self._hints:
            batch = Batch(words)
            spans = Spans(
                (start, end - 1)
                for start, end in zip(batch.offsets, batch.offsets[1:], strict=False)
            )
            hinted.append(self._keys(batch, spans)[:, trait].copy())
        kept = []
        for (first, second), column in zip(_FEATURES, keys[counted].T, strict=True):
            least = 1 if first[0] == sy.WORD else self._plan.least_count
            distinct, counts = np.unique(column, return_counts=True)
            kept.append(
                distinct[counts >= (least if second == sy.ALONE else self._plan.least_pair_count)]
            )
        self._numbering = Numbering(*kept, *hinted)
        self._rows: Rows = self._numbering(keys)
        self._counts = np.bincount(self._rows[:, sy.WORD], counted)[self._rows[:, sy.WORD]]
        # A feature without hints gets a last row of zeros.
        self._hints = [
            h._replace(attributes=np.pad(h.attributes, ((0, 1), (0, 0)))) for h in self._hints
        ]
        self._hint_numbers = [np.full(len(self._numbering.keys), len(some)) for some in hinted]
        for numbers, some in zip(self._hint_numbers, hinted, strict=True):
            numbers[self._numbering(some)] = np.arange(len(some))

    def _sorts_for(self, labelling: Labelling) -> NDArray[np.uint8]:
        """Return for each tag the sorts of word that have had it."""
        sorts = np.zeros(len(labelling.tags), np.uint8)
        for sort in sy.FOR_WORDS, sy.FOR_MARKS:
            answers = np.setdiff1d(labelling.answers[self._sorts == sort], [0])
            sorts[labelling.allowed[answers].any(axis=0)] |= sort
        return sorts
