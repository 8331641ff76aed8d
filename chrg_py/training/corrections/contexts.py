"""Contexts: templates with their variables filled in, each packed into one integer."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from chrg_py.errors import InputError
from chrg_py.segmenter.corrections.cells import INSIDE_NUMBER, WORD_KINDS
from chrg_py.training.corrections.columns import Cells, Numbers
from chrg_py.training.corrections.templates import CHARACTER, TAG, WORD, Slot, Template

NO_CONTEXT = -1

_OWN_TAG = Slot(TAG, (0,))


class Context(NamedTuple):
    """What a rule asks for: the character's own tag, and a value for each slot."""

    tag: int
    template: Template
    values: tuple[int, ...]


class Contexts:
    """Finds the contexts of places in a row of cells, and the places of a context.

    The characters never change, but the tags may. A key is a number with one digit for each slot,
    so one product of matrices gives the keys of all templates. Simpler templates have lower keys.

    Attributes:
        tag_offsets: Where, counted from a place, the tags lie that its contexts depend on.
    """

    def __init__(self, cells: Cells, templates: Sequence[Template], tag_count: int) -> None:
        self._alphabet, letters = np.unique(cells.characters, return_inverse=True)
        self._values = {CHARACTER: cells.characters, TAG: cells.tags, WORD: cells.word_kinds}
        self._digits = self._values | {CHARACTER: letters}
        self._radix = {CHARACTER: len(self._alphabet), TAG: tag_count, WORD: len(WORD_KINDS)}
        self._by_letter = letters.argsort(kind="stable")
        self._letter_starts = np.append(0, np.bincount(letters).cumsum())

        self._templates = [(_OWN_TAG, *template) for template in sorted(templates, key=len)]
        self._first_keys = [0]
        for slots in self._templates:
            self._first_keys.append(self._first_keys[-1] + prod(self._radices(slots)))
        if self._first_keys[-1] >= 2**63:
            raise InputError(
                f"A template has too many conditions for {len(self._alphabet):,} characters and "
                f"{tag_count:,} tags. Give shorter templates, such as those called 'paper'."
            )
        self._plan_columns()
        self.tag_offsets = np.array([at for feature, at in self._features if feature == TAG])

    def keys(self, places: Numbers) -> Numbers:
        """Return a row for each place: the keys of its contexts, each once, and `NO_CONTEXT`."""
        digits = np.stack([self._digits[name][places + at] for name, at in self._features], axis=1)
        keys: Numbers = digits @ self._weights + self._bases
        for column, feature in self._word_ends:
            keys[digits[:, feature] == INSIDE_NUMBER, column] = NO_CONTEXT
        for column, earlier in self._twins:
            keys[keys[:, column] == keys[:, earlier], column] = NO_CONTEXT
        return keys

    def unpack(self, key: int) -> Context:
        """Return the context that has this key."""
        number = bisect_right(self._first_keys, key) - 1
        slots, key = self._templates[number], key - self._first_keys[number]
        values = []
        for slot, radix in zip(slots, self._radices(slots), strict=True):
            key, digit = divmod(key, radix)
            values.append(int(self._alphabet[digit]) if slot.feature == CHARACTER else digit)
        return Context(values[0], slots[1:], tuple(values[1:]))

    def places(self, context: Context) -> Numbers:
        """Return the places that now have this context, in order."""
        tags = self._values[TAG]
        conditions = list(zip(context.template, context.values, strict=True))
        anchored = [
            self._places_of(value) - slot.offsets[0]
            for slot, value in conditions
            if slot.feature == CHARACTER and len(slot.offsets) == 1
        ]
        if anchored:
            rarest: Numbers = min(anchored, key=len)
            places: Numbers = rarest[tags.take(rarest, mode="clip") == context.tag]
        else:
            places = np.flatnonzero(tags == context.tag)
        for slot, value in conditions:
            found = self._values[slot.feature]
            places = places[np.any([found[places + at] == value for at in slot.offsets], axis=0)]
        return places

    def _places_of(self, character: int) -> Numbers:
        first, last = (self._alphabet.searchsorted(code) for code in (character, character + 1))
        return self._by_letter[self._letter_starts[first] : self._letter_starts[last]]

    def _radices(self, slots: Template) -> list[int]:
        return [self._radix[slot.feature] for slot in slots]

    def _plan_columns(self) -> None:
        """Give each template a column of keys for each way to pick one offset from every slot."""
        slots = {slot for template in self._templates for slot in template}
        self._features = sorted({(slot.feature, at) for slot in slots for at in slot.offsets})
        self._word_ends: list[tuple[int, int]] = []
        self._twins: list[tuple[int, int]] = []
        columns: list[Numbers] = []
        bases = []
        for template, first_key in zip(self._templates, self._first_keys, strict=False):
            first_column = len(columns)
            for offsets in product(*(slot.offsets for slot in template)):
                weights, weight = np.zeros(len(self._features), np.int64), 1
                for slot, at in zip(template, offsets, strict=True):
                    feature = self._features.index((slot.feature, at))
                    weights[feature] += weight
                    weight *= self._radix[slot.feature]
                    if slot.ends_word:
                        self._word_ends.append((len(columns), feature))
                self._twins += [(len(columns), twin) for twin in range(first_column, len(columns))]
                columns.append(weights)
                bases.append(first_key)
        self._weights, self._bases = np.stack(columns, axis=1), np.array(bases)
