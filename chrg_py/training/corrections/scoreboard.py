"""The counts from which every rule instance is scored, kept exact while the tags change.

A rule instance is a context (see contexts.py) and a new tag. Three counts describe it:

- matches: the characters to which it applies;
- good: those of them whose gold tag is the new tag, which it fixes;
- bad: those of them whose tag is already right, which it breaks.

`matches` and `bad` depend on the new tag in one way only: a rule that makes or removes a cut
applies only where the gap is free. So each context has two tallies of them. Tally `2 * context` is
over all its occurrences, and tally `2 * context + 1` over those before a free gap. An instance is
a tally and a new tag, and is stored only once it could fix some character.

The text is counted once in full. After that, changing a tag alters only the contexts of the few
characters around it, so their old contexts are subtracted and their new ones added.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chrg_py.segmenter.corrections.character_tags import BLANK_ID
from chrg_py.training.corrections.arrays import (
    Integers,
    Mask,
    TrainingText,
    distinct,
    lengthened,
    moves_cut,
)
from chrg_py.training.corrections.contexts import NO_CONTEXT, ContextFinder
from chrg_py.training.corrections.key_ids import KeyIds

# These two bound the memory of temporary arrays. Their values are arbitrary, and change no rule.
_CHARACTERS_AT_ONCE = 10_000
_MAX_UNMERGED_ARRAYS = 16


class Thresholds(NamedTuple):
    """The least score and accuracy that a rule must have. The defaults are Forst and Fang's.

    Attributes:
        score: The number of tags that it fixes, minus the number that it breaks.
        accuracy: The share of its matches in which it gives the right tag.
    """

    score: int = 5
    accuracy: float = 0.75


class RuleInstances(NamedTuple):
    """Rule instances and their counts, as parallel arrays.

    Attributes:
        keys: The key of the instance's context.
        new_tags: The id of the tag that it gives.
        good, bad, matches: How many tags it would fix, break and replace.
    """

    keys: Integers
    new_tags: Integers
    good: Integers
    bad: Integers
    matches: Integers


class Scoreboard:
    """The counts for one text and its gold tags. The text's tags must change only by `retag`."""

    def __init__(
        self,
        text: TrainingText,
        gold: Integers,
        contexts: ContextFinder,
        tag_count: int,
        thresholds: Thresholds,
    ) -> None:
        self._text, self._gold, self._contexts = text, gold, contexts
        self._tag_count, self._thresholds = tag_count, thresholds
        self._context_ids = KeyIds()
        self._instance_ids = KeyIds()  # an instance's key is `tally * tag_count + new tag`
        self._matches, self._bad = np.zeros(0, np.int64), np.zeros(0, np.int64)  # by tally
        self._good = np.zeros(0, np.int64)  # by instance

        # `candidates` need not look at every instance. It takes those that it returned last time,
        # and those whose context has been counted again since. Of the latter it takes only the
        # promising ones, whose `good` has at some time reached the score threshold.
        self._last_candidates = np.zeros(0, np.int64)
        self._recounted: list[Integers] = []
        self._promising = _InstancesByContext()

        for targets in _slices((text.tags != BLANK_ID).nonzero()[0]):
            keys = contexts.keys(targets)
            self._count(targets, text.tags[targets], keys, keys != NO_CONTEXT, 1)

    def candidates(self) -> RuleInstances:
        """Return the instances that are accurate enough, and whose `good` reaches the least score.

        Their score, which is `good - bad` for an obligatory rule, may still be too low.
        """
        instances = distinct(np.concatenate([self._last_candidates, *self._recounted]))
        tallies, new_tags = np.divmod(self._instance_ids.keys[instances], self._tag_count)
        good, matches = self._good[instances], self._matches[tallies]
        accuracy = good / np.maximum(matches, 1)
        kept = (good >= self._thresholds.score) & (accuracy >= self._thresholds.accuracy)
        self._last_candidates, self._recounted = instances[kept], []
        tallies = tallies[kept]
        keys = self._context_ids.keys[tallies >> 1]
        return RuleInstances(keys, new_tags[kept], good[kept], self._bad[tallies], matches[kept])

    def retag(self, targets: Integers, new_tag: int) -> None:
        """Give these characters a new tag, and bring the counts up to date."""
        tags = self._text.tags
        for changed in _slices(targets):
            # The characters whose contexts read one of the changed tags.
            nearby = distinct((changed[:, None] - self._contexts.tag_offsets).ravel())
            nearby = nearby[tags[nearby] != BLANK_ID]
            old_tags, old_keys = tags[nearby], self._contexts.keys(nearby)
            tags[changed] = new_tag
            new_keys = self._contexts.keys(nearby)
            differs = old_keys != new_keys
            self._count(nearby, old_tags, old_keys, differs & (old_keys != NO_CONTEXT), -1)
            self._count(nearby, tags[nearby], new_keys, differs & (new_keys != NO_CONTEXT), 1)

    def _count(
        self, targets: Integers, tags: Integers, keys: Integers, selected: Mask, step: int
    ) -> None:
        """Add `step`, which is 1 or -1, to the counts of some contexts of the `targets`.

        Args:
            tags: The tag of each target.
            keys: The matrix of their contexts, with a row for each target.
            selected: Which items of that matrix to count.
        """
        # These three have an item for each selected key.
        rows = selected.nonzero()[0]
        contexts = self._context_ids.ids_of(keys[selected])
        tallies = 2 * contexts
        # These four have an item for each target.
        gold, is_free = self._gold[targets], self._text.gap_is_free[targets]
        is_right, fix_moves_cut = gold == tags, moves_cut(tags, gold)

        self._matches = lengthened(self._matches, 2 * len(self._context_ids.keys))
        self._bad = lengthened(self._bad, len(self._matches))
        for counts, counted in ((self._matches, np.ones_like(is_right)), (self._bad, is_right)):
            np.add.at(counts, tallies[counted[rows]], step)
            np.add.at(counts, tallies[(counted & is_free)[rows]] + 1, step)

        # A wrong tag counts as `good` for one instance of each context: that with the gold tag.
        fixable = (~is_right & (is_free | ~fix_moves_cut))[rows]
        rows = rows[fixable]
        tallies = tallies[fixable] + fix_moves_cut[rows]
        instances = self._instance_ids.ids_of(tallies * self._tag_count + gold[rows])
        self._good = lengthened(self._good, len(self._instance_ids.keys))
        np.add.at(self._good, instances, step)

        promising = self._good[instances] >= self._thresholds.score
        self._promising.add(tallies[promising] >> 1, instances[promising])
        self._recounted.append(self._promising.instances_of(contexts))
        if len(self._recounted) > _MAX_UNMERGED_ARRAYS:
            self._recounted = [distinct(np.concatenate(self._recounted))]


class _InstancesByContext:
    """A growing set of instance ids for each context id, as linked lists in two arrays.

    `_first[context]` links to the context's first instance, and `_next[instance]` to the following
    one. A link is an id plus 1, and -1 ends a list. 0 is for a context that has no list yet, or an
    instance that is in none.
    """

    def __init__(self) -> None:
        self._first, self._next = np.zeros(1, np.int64), np.zeros(1, np.int64)

    def add(self, contexts: Integers, instances: Integers) -> None:
        """Add each instance to the list of its context, unless it is there already."""
        self._first = _with_room_for(self._first, contexts)
        self._next = _with_room_for(self._next, instances)
        new = self._next[instances] == 0
        context_of = dict(zip(instances[new].tolist(), contexts[new].tolist(), strict=True))
        for instance, context in context_of.items():
            self._next[instance] = self._first[context] or -1
            self._first[context] = instance + 1

    def instances_of(self, contexts: Integers) -> Integers:
        """Return the instances of all these contexts, by walking their lists side by side."""
        self._first = _with_room_for(self._first, contexts)
        links = self._first[contexts]
        found = [distinct(links[links > 0]) - 1]
        while len(found[-1]):
            links = self._next[found[-1]]
            found.append(links[links > 0] - 1)
        return np.concatenate(found)


def _with_room_for(array: Integers, indexes: Integers) -> Integers:
    """Lengthen an array, to a power of two, until all the indexes lie inside it."""
    return lengthened(array, 1 << int(indexes.max(initial=0)).bit_length())


def _slices(indexes: Integers) -> Iterator[Integers]:
    for start in range(0, len(indexes), _CHARACTERS_AT_ONCE):
        yield indexes[start : start + _CHARACTERS_AT_ONCE]
