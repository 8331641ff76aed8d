"""Contexts, which are the left-hand sides of rules, and where they occur in the training text.

A context is a template with its variables filled in, together with the tag of the target, the
character that the rule would change. From `tag:A>B <- ch:C@[1]` comes, among others, the context
"the target has the tag `-`, and the next character is 台".

So that NumPy can count millions of contexts, each is packed into one integer, its key. Every
template owns a range of keys. Within that range a key is a mixed-radix number: its lowest digit is
the target's tag, and it has one more digit for each condition. Templates with fewer conditions
come first, so that of two contexts the simpler has the lower key.

A key is linear in its digits. So one matrix product turns the features around some targets into
their keys under all templates. A condition such as `tag:D@[1,2]` holds at either offset, so the
product has a column for each way to choose one offset from every condition of a template.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from chrg_py.errors import InputError
from chrg_py.segmenter.corrections.character_tags import INSIDE_ID, WORD_KINDS
from chrg_py.training.corrections.arrays import Integers, TrainingText
from chrg_py.training.corrections.templates import CHARACTER, TAG, WORD_KIND, Condition, Template

NO_CONTEXT = -1

_TARGET_TAG = Condition(TAG, (0,))


class Context(NamedTuple):
    """What a rule asks for.

    Attributes:
        tag: The id of the target's tag.
        values: For each condition of the template, a code point, a tag id or a kind of word.
    """

    tag: int
    template: Template
    values: tuple[int, ...]


class ContextFinder:
    """Finds the contexts of given characters, and the characters that have a given context.

    It reads the text's tags afresh in every call, so they may change between calls.

    Attributes:
        tag_offsets: The offsets from a target at which any template reads a tag.
    """

    def __init__(self, text: TrainingText, templates: Sequence[Template], tag_count: int) -> None:
        # A character's digit is its index among the distinct characters, to keep the keys small.
        self._alphabet, character_ids = np.unique(text.characters, return_inverse=True)
        self._values = {CHARACTER: text.characters, TAG: text.tags, WORD_KIND: text.word_kinds}
        self._digits = self._values | {CHARACTER: character_ids}
        self._radix = {CHARACTER: len(self._alphabet), TAG: tag_count, WORD_KIND: len(WORD_KINDS)}
        # An inverted index: the text's indexes sorted by character, and where each one's begin.
        self._occurrences = character_ids.argsort(kind="stable")
        self._occurrence_starts = np.append(0, np.bincount(character_ids).cumsum())

        self._templates = [(_TARGET_TAG, *template) for template in sorted(templates, key=len)]
        self._first_keys = [0]
        for template in self._templates:
            self._first_keys.append(self._first_keys[-1] + prod(self._radices(template)))
        if self._first_keys[-1] > np.iinfo(np.int64).max:
            raise InputError(
                f"A template has too many conditions for {len(self._alphabet):,} characters and "
                f"{tag_count:,} tags. Give shorter templates, such as those called 'paper'."
            )
        self._build_key_matrix()
        self.tag_offsets = np.array([offset for name, offset in self._features if name == TAG])

    def keys(self, targets: Integers) -> Integers:
        """Return a matrix with a row for each target, which holds the keys of all its contexts.

        A key occurs at most once in a row. The unused columns hold `NO_CONTEXT`.
        """
        features = [self._digits[name][targets + offset] for name, offset in self._features]
        digits = np.stack(features, axis=1)
        keys: Integers = digits @ self._multipliers + self._column_first_keys
        for column, feature in self._must_end_word:
            keys[digits[:, feature] == INSIDE_ID, column] = NO_CONTEXT
        for column, earlier in self._same_template:
            keys[keys[:, column] == keys[:, earlier], column] = NO_CONTEXT
        return keys

    def unpack(self, key: int) -> Context:
        """Return the context that has this key."""
        number = bisect_right(self._first_keys, key) - 1
        template, key = self._templates[number], key - self._first_keys[number]
        values = []
        for condition, radix in zip(template, self._radices(template), strict=True):
            key, digit = divmod(key, radix)
            values.append(int(self._alphabet[digit]) if condition.feature == CHARACTER else digit)
        return Context(values[0], template[1:], tuple(values[1:]))

    def targets(self, context: Context) -> Integers:
        """Return the indexes of the characters that have this context, in order."""
        tags = self._values[TAG]
        conditions = list(zip(context.template, context.values, strict=True))
        # If the context has characters at fixed offsets, start from the rarest of them.
        by_character = [
            self._occurrences_of(value) - condition.offsets[0]
            for condition, value in conditions
            if condition.feature == CHARACTER and len(condition.offsets) == 1
        ]
        if by_character:
            rarest: Integers = min(by_character, key=len)
            targets: Integers = rarest[tags.take(rarest, mode="clip") == context.tag]
        else:
            targets = np.flatnonzero(tags == context.tag)
        for condition, value in conditions:
            values = self._values[condition.feature]
            holds = [values[targets + offset] == value for offset in condition.offsets]
            targets = targets[np.any(holds, axis=0)]
        return targets

    def _occurrences_of(self, character: int) -> Integers:
        first, last = (self._alphabet.searchsorted(code) for code in (character, character + 1))
        return self._occurrences[self._occurrence_starts[first] : self._occurrence_starts[last]]

    def _radices(self, template: Template) -> list[int]:
        return [self._radix[condition.feature] for condition in template]

    def _build_key_matrix(self) -> None:
        """Work out the matrix by which `keys` multiplies, and which of its results to blank out."""
        conditions = {condition for template in self._templates for condition in template}
        # The rows of the matrix: each (feature, offset) that some template reads.
        self._features = sorted({(one.feature, at) for one in conditions for at in one.offsets})
        # (column, feature): the column counts only where this feature, a tag, is not `-`.
        self._must_end_word: list[tuple[int, int]] = []
        # (column, earlier column): both belong to one template, and so can give the same key.
        self._same_template: list[tuple[int, int]] = []
        columns: list[Integers] = []
        first_keys = []
        for template, first_key in zip(self._templates, self._first_keys, strict=False):
            first_column = len(columns)
            for offsets in product(*(condition.offsets for condition in template)):
                column = len(columns)
                multipliers, multiplier = np.zeros(len(self._features), np.int64), 1
                for condition, offset in zip(template, offsets, strict=True):
                    feature = self._features.index((condition.feature, offset))
                    multipliers[feature] += multiplier
                    multiplier *= self._radix[condition.feature]
                    if condition.ends_word:
                        self._must_end_word.append((column, feature))
                self._same_template += [(column, other) for other in range(first_column, column)]
                columns.append(multipliers)
                first_keys.append(first_key)
        self._multipliers = np.stack(columns, axis=1)
        self._column_first_keys = np.array(first_keys)
