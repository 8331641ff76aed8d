"""Trains the part-of-speech tagger: chooses its features, and feeds them to its network.

chrg_py/kernel/tagger_features.py defines the properties of a word, and the feature templates that
are made of them.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.spans import Spans
from chrg_py.kernel.tagger_features import FeatureTemplates, token_types
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import features as ft
from chrg_py.text import Batch
from chrg_py.text.kinds import KIND_COUNT
from chrg_py.training.model.key_tables import Keys, PerfectHashIds
from chrg_py.training.model.layers import Dropout
from chrg_py.training.model.minibatches import Schedule
from chrg_py.training.model.numerics import Floats, Ids, Indices, Mask
from chrg_py.training.model.tag_network import TagHyperparameters, TrainableTagNetwork
from chrg_py.training.model.training_set import TrainingSet

# Template n is property n of the word itself, so a property's number is also its feature's column.
# The last two are the word with the one before it, and with the one after it.
_TEMPLATES = [
    *(((number, 0), ft.UNPAIRED) for number in range(ft.NO_PROPERTY)),
    *(((ft.WORD, 0), (ft.WORD, offset)) for offset in (-1, 1)),
]
# Word dropout hides these templates, which tell which word it is.
_NAMES_THE_WORD = np.array([first[0] == ft.WORD for first, _ in _TEMPLATES])
# The share of words whose own attributes are hidden. Tuned.
_ATTRIBUTE_DROPOUT = 0.1
# Scores further than this below the best count as this far, so that no probability becomes 0.
_MAX_SCORE_DISTANCE = 30


class TagLabels:
    """The right tags of the words of a training set, in one tag set.

    Args:
        choices: For each word, the tags of which one is right. Most words have one, and a word
            whose tag is unknown has none.
        weight: How much this tag set's loss counts beside those of other tag sets.

    Attributes:
        labels: For each word, a number that stands for its choice of tags, or 0 for none.
        allowed: For each such number and each tag, 1 if the tag may be right, and otherwise 0.
    """

    def __init__(self, choices: Sequence[tuple[str, ...]], weight: float = 1.0) -> None:
        numbers: dict[tuple[str, ...], int] = {(): 0}
        self.labels = np.array([numbers.setdefault(choice, len(numbers)) for choice in choices])
        self.tags, self.weight = sorted({tag for choice in numbers for tag in choice}), weight
        allowed = [[tag in choice or not choice for tag in self.tags] for choice in numbers]
        self.allowed = np.array(allowed, np.float32)

    def errors(self, scores: Floats, labels: Indices) -> Floats:
        """Return the scores' gradient, for the loss -log(softmax probability of an allowed tag)."""
        terms = np.exp((scores - scores.max(axis=1, keepdims=True)).clip(-_MAX_SCORE_DISTANCE, 0))
        allowed = terms * self.allowed[labels]
        errors: Floats = terms / terms.sum(axis=1, keepdims=True)
        errors -= allowed / allowed.sum(axis=1, keepdims=True)
        return errors * np.float32(self.weight)


class FeatureAttributes(NamedTuple):
    """Fixed vectors that describe some values of one property: words, or first or last characters.

    A learnt linear function of a value's vector is added to its embedding, so that even a value
    which the corpus lacks gets a useful one.

    Attributes:
        template: ft.WORD, ft.FIRST_CHAR or ft.LAST_CHAR.
        attributes: A row for each of the `values`.
    """

    template: int
    values: Sequence[str]
    attributes: Floats


def edge_attributes(alphabet: NDArray[np.uint32], characters: Floats) -> list[FeatureAttributes]:
    """Describe a word's first and last character, given the attributes of each character id."""
    values = list(map(chr, alphabet.tolist()))
    return [
        FeatureAttributes(template, values, characters[KIND_COUNT:])
        for template in (ft.FIRST_CHAR, ft.LAST_CHAR)
    ]


class TagTrainer:
    """Trains one network for several tag sets, which share all but its outputs.

    Attributes:
        steps: How often `learn` will call `advance`.
    """

    def __init__(
        self,
        data: TrainingSet,
        tagsets: Sequence[TagLabels],
        lexicon: Lexicon | None,
        described: Sequence[FeatureAttributes],
        settings: TagHyperparameters,
    ) -> None:
        self._tagsets, self._settings = tagsets, settings
        dictionary = None if lexicon is None else ft.dictionary_features(lexicon)
        self._templates = FeatureTemplates(_TEMPLATES, dictionary)
        words = Spans(zip(data.starts.tolist(), data.ends.tolist(), strict=True))
        self._token_types = np.frombuffer(token_types(data.batch, words), np.uint8)

        # Give ids to the features that are frequent, and to those that have attributes.
        keys = self._keys(data.batch, words)
        tagged = np.any([tagset.labels for tagset in tagsets], axis=0)
        counted = data.counted[data.starts] & tagged
        described_keys = [self._value_keys(one) for one in described]
        self._key_ids = PerfectHashIds(*self._frequent_keys(keys[counted]), *described_keys)
        self._ids: Ids = self._key_ids(keys)
        word_ids = self._ids[:, ft.WORD]
        self._word_counts = np.bincount(word_ids, counted)[word_ids]

        # For each of `described`: its template, its attributes, and each feature id's row in them.
        # A feature that it does not describe has an added last row of zeros.
        self._described: list[tuple[int, Floats, Indices]] = []
        for one, value_keys in zip(described, described_keys, strict=True):
            rows = np.full(len(self._key_ids.keys), len(value_keys))
            rows[self._key_ids(value_keys)] = np.arange(len(value_keys))
            self._described.append((one.template, np.pad(one.attributes, ((0, 1), (0, 0))), rows))

        # The network sees a row for each word, and padding rows after each text, as in the kernel.
        texts = np.searchsorted(data.batch.offsets, data.starts, "right") - 1
        word_rows = np.arange(len(texts)) + texts * ft.CONTEXT
        self._word_at = np.full(word_rows[-1] + 1 + ft.CONTEXT, -1)  # -1 for padding
        self._word_at[word_rows] = np.arange(len(word_rows))
        begins = (np.diff(texts, prepend=-1) > 0) | np.isin(data.starts, data.sentence_edges)
        edges = np.append(word_rows[begins], len(self._word_at))
        self._schedule = Schedule(edges, self._repeats(begins), settings.minibatch_size)
        self.steps = self._schedule.steps

    def learn(self, advance: Callable[[], None]) -> dict[str, NDArray[Any]]:
        """Return the arrays of the tagger, with the hidden biases for one segmentation standard."""
        settings, random = self._settings, np.random.default_rng(0)
        tagset_ends = np.cumsum([len(tagset.tags) for tagset in self._tagsets])
        attribute_count = sum(attributes.shape[1] for _, attributes, _ in self._described)
        network = TrainableTagNetwork(
            len(self._key_ids.keys), attribute_count, tagset_ends[-1], settings
        )
        feature_dropout = Dropout(settings.feature_dropout, random)
        attribute_dropout = Dropout(_ATTRIBUTE_DROPOUT, random)
        for rows, rate_factor in self._schedule.minibatches(random):
            words = self._word_at[rows]
            ids = self._ids.take(words, axis=0)
            hide_chance = settings.word_dropout / (settings.word_dropout + self._word_counts[words])
            shown = random.random(len(words)) >= hide_chance
            kept = feature_dropout.kept(*ids.shape) & (shown[:, None] | ~_NAMES_THE_WORD)
            attributes = self._attributes(ids, attribute_dropout)
            scores = network.forward(ids * kept, attributes, words >= 0)
            by_tagset = zip(self._tagsets, np.hsplit(scores, tagset_ends[:-1]), strict=True)
            errors = [one.errors(part, one.labels[words] * (words >= 0)) for one, part in by_tagset]
            network.learn(np.hstack(errors), rate_factor)
            advance()

        # The kernel knows no attributes, so what they add is made part of the embeddings.
        embeddings = network.embeddings.values[:, 0]
        remaining = network.attribute_layer.weights.values
        for _, attributes, attribute_rows in self._described:
            weights, remaining = np.vsplit(remaining, [attributes.shape[1]])
            embeddings += (attributes @ weights)[attribute_rows]
        return {
            **self._key_ids.arrays,
            **network.arrays(),
            "features": np.array(_TEMPLATES, np.int8),
            "sorts": np.concatenate([self._token_types_of(tagset) for tagset in self._tagsets]),
        }

    def _keys(self, batch: Batch, words: Spans) -> Keys:
        """Return the keys of the features, by word and template."""
        return np.asarray(self._templates.keys(batch, words)).reshape(-1, len(_TEMPLATES))

    def _value_keys(self, described: FeatureAttributes) -> Keys:
        """Return the key of each value that has attributes."""
        batch = Batch(described.values)
        spans = Spans((start, end - 1) for start, end in pairwise(batch.offsets))
        return self._keys(batch, spans)[:, described.template].copy()

    def _frequent_keys(self, keys: Keys) -> list[Keys]:
        """Return for each template the keys that occur often enough to get embeddings."""
        frequent = []
        for (first, second), column in zip(_TEMPLATES, keys.T, strict=True):
            if second != ft.UNPAIRED:
                min_count = self._settings.min_pair_count
            else:
                min_count = 1 if first[0] == ft.WORD else self._settings.min_count
            distinct, counts = np.unique(column, return_counts=True)
            frequent.append(distinct[counts >= min_count])
        return frequent

    def _repeats(self, begins_sentence: Mask) -> NDArray[np.floating]:
        """Return how often to show each sentence: the more of its words have labels, the more."""
        weights = sum((tagset.labels > 0) * tagset.weight for tagset in self._tagsets)
        sentences = begins_sentence.cumsum() - 1
        return np.bincount(sentences, weights) / np.bincount(sentences) * self._settings.epochs

    def _attributes(self, ids: Ids, dropout: Dropout) -> Floats:
        """Return a row of attributes for each word, given the ids of its features."""
        parts = [np.zeros((len(ids), 0), np.float32)]
        for template, attributes, rows in self._described:
            part = attributes.take(rows[ids[:, template]], axis=0)
            if template == ft.WORD:
                part *= dropout.kept(len(ids), 1)
            parts.append(part)
        return np.hstack(parts)

    def _token_types_of(self, tagset: TagLabels) -> NDArray[np.uint8]:
        """Return flags that say whether each tag was seen on words, and on punctuation."""
        flags = np.zeros(len(tagset.tags), np.uint8)
        for flag in ft.FOR_WORDS, ft.FOR_PUNCTUATION:
            labels = np.setdiff1d(tagset.labels[self._token_types == flag], [0])
            flags[tagset.allowed[labels].any(axis=0)] |= flag
        return flags
