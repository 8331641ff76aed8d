"""The greedy search of transformation-based learning: take the best rule, apply it, and repeat."""

import heapq
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chrg_py.segmenter.corrections.character_tags import BLANK_ID, INSIDE_ID
from chrg_py.training.corrections.arrays import Integers, TrainingText, moves_cut
from chrg_py.training.corrections.contexts import Context, ContextFinder
from chrg_py.training.corrections.scoreboard import Scoreboard, Thresholds
from chrg_py.training.corrections.templates import Template

# An excerpt shows the whole words that lie within the first number of characters of the target,
# but never more than the second number on either side. Both only keep a rule's comment short.
_EXCERPT_REACH = 2
_MAX_EXCERPT_REACH = 8


class Excerpt(NamedTuple):
    """A few words of the training text in which a rule fixes a tag, as they were before it did.

    Attributes:
        characters, tags: Code points and tag ids.
        target: The index, in those lists, of the character that the rule changes.
    """

    characters: list[int]
    tags: list[int]
    target: int


class LearntRule(NamedTuple):
    """A rule that gives `new_tag` to each character that has `context`.

    Attributes:
        optional: Whether it offers the tag beside the old one, rather than replacing that.
        score, good, matches: Its score when it was learnt, how many tags it fixed, and to how many
            characters it applied.
        excerpt: The first tag that it fixed, for the comment in the rule file.
    """

    context: Context
    new_tag: int
    optional: bool
    score: int
    good: int
    matches: int
    excerpt: Excerpt


class RuleSearch:
    """Finds rules that bring a text's tags closer to the `gold` tags."""

    def __init__(
        self, text: TrainingText, gold: Integers, templates: Sequence[Template], tag_count: int
    ) -> None:
        self._text, self._gold, self._tag_count = text, gold, tag_count
        self._contexts = ContextFinder(text, templates, tag_count)

    def obligatory_rules(self, thresholds: Thresholds) -> Iterator[LearntRule]:
        """Yield rules that replace a tag. Each is applied to the text before the next is sought."""
        scoreboard = self._scoreboard(thresholds)
        while True:
            keys, new_tags, good, bad, _ = scoreboard.candidates()
            scores = good - bad
            score = int(scores.max(initial=0))
            if score < thresholds.score:
                return
            # A tie goes to the rule that breaks fewest tags, and then to the simplest context.
            tied = (scores == score).nonzero()[0]
            best = tied[np.lexsort((new_tags[tied], keys[tied], bad[tied]))[0]]
            context, new_tag = self._contexts.unpack(int(keys[best])), int(new_tags[best])
            targets = self._targets(context, new_tag)
            fixed = targets[self._gold[targets] == new_tag]
            excerpt = self._excerpt(int(fixed[0]))
            scoreboard.retag(targets, new_tag)
            yield LearntRule(context, new_tag, False, score, len(fixed), len(targets), excerpt)

    def optional_rules(self, thresholds: Thresholds) -> Iterator[LearntRule]:
        """Yield rules that offer a further tag. They leave the text as it is.

        Such a rule breaks nothing, so its score is the number of right tags that it offers and no
        earlier rule did. A score can therefore only fall, and the search is lazy: a rule is counted
        again when it reaches the front of the queue, and put back if it is no longer the best.
        """
        keys, new_tags, good, _, matches = self._scoreboard(thresholds).candidates()
        # The highest score comes first, then the fewest matches, then the simplest context.
        queue = sorted(np.stack([-good, matches, keys, new_tags], axis=1).tolist())
        offered: set[tuple[int, int]] = set()
        while queue:
            *_, key, new_tag = heapq.heappop(queue)
            context = self._contexts.unpack(key)
            all_targets = self._targets(context, new_tag).tolist()
            targets = [target for target in all_targets if (target, new_tag) not in offered]
            fixed = [target for target in targets if self._gold[target] == new_tag]
            score = len(fixed)
            if score < thresholds.score or score / len(targets) < thresholds.accuracy:
                continue
            priority = [-score, len(targets), key, new_tag]
            if queue and priority > queue[0]:
                heapq.heappush(queue, priority)
                continue
            offered.update((target, new_tag) for target in targets)
            excerpt = self._excerpt(int(fixed[0]))
            yield LearntRule(context, new_tag, True, score, len(fixed), len(targets), excerpt)

    def apply(self, rule: LearntRule) -> None:
        """Apply an obligatory rule that was learnt on other text, with the same tag ids."""
        self._text.tags[self._targets(rule.context, rule.new_tag)] = rule.new_tag

    def _scoreboard(self, thresholds: Thresholds) -> Scoreboard:
        return Scoreboard(self._text, self._gold, self._contexts, self._tag_count, thresholds)

    def _targets(self, context: Context, new_tag: int) -> Integers:
        """Return the characters to which a rule applies. It moves a cut only at a free gap."""
        targets = self._contexts.targets(context)
        if moves_cut(context.tag, new_tag):
            return targets[self._text.gap_is_free[targets]]
        return targets

    def _excerpt(self, target: int) -> Excerpt:
        characters, tags = self._text.characters, self._text.tags
        start, end = target, target + 1
        while tags[start - 1] != BLANK_ID and target - start < _MAX_EXCERPT_REACH:
            if target - start >= _EXCERPT_REACH and tags[start - 1] != INSIDE_ID:
                break
            start -= 1
        while tags[end] != BLANK_ID and end - target <= _MAX_EXCERPT_REACH:
            if end - target > _EXCERPT_REACH and tags[end - 1] != INSIDE_ID:
                break
            end += 1
        return Excerpt(characters[start:end].tolist(), tags[start:end].tolist(), target - start)
