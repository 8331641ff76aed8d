"""Transformation-based learning: take the rule that mends most, apply it, and look again."""

import heapq
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chrg_py.segmenter.corrections.cells import INSIDE_NUMBER, SPACE_NUMBER
from chrg_py.training.corrections.columns import Cells, Numbers, moves_end
from chrg_py.training.corrections.contexts import Context, Contexts
from chrg_py.training.corrections.scoreboard import Scoreboard, Thresholds
from chrg_py.training.corrections.templates import Template

# An example shows the words that lie within this many characters of the change.
_EXAMPLE_REACH, _LONGEST_EXAMPLE_SIDE = 2, 8


class Example(NamedTuple):
    """A few words in which a rule mends the tag at `place`, as they were before."""

    characters: list[int]
    tags: list[int]
    place: int


class Rule(NamedTuple):
    """A learnt rule, which gives `tag` to each character that has `context`."""

    context: Context
    tag: int
    optional: bool
    score: int
    good: int
    matches: int
    example: Example


class Learner:
    """Learns from cells and their right tags. Obligatory rules change the cells as they come."""

    def __init__(
        self, cells: Cells, gold: Numbers, templates: Sequence[Template], tag_count: int
    ) -> None:
        self._cells, self._gold, self._tag_count = cells, gold, tag_count
        self._contexts = Contexts(cells, templates, tag_count)

    def obligatory_rules(self, least: Thresholds) -> Iterator[Rule]:
        """Yield rules that replace a tag, each the best after those before it."""
        board = self._scoreboard(least)
        while True:
            keys, tags, good, bad, _ = board.standings()
            scores = good - bad
            score = int(scores.max(initial=0))
            if score < least.score:
                return
            # Of equals, the one that harms least, and then the simplest.
            tied = (scores == score).nonzero()[0]
            best = tied[np.lexsort((tags[tied], keys[tied], bad[tied]))[0]]
            context, tag = self._contexts.unpack(int(keys[best])), int(tags[best])
            places = self._places(context, tag)
            mended = places[self._gold[places] == tag]
            example = self._example(int(mended[0]))
            board.retag(places, tag)
            yield Rule(context, tag, False, score, len(mended), len(places), example)

    def optional_rules(self, least: Thresholds) -> Iterator[Rule]:
        """Yield rules that add a tag. One scores for each right tag that none before it added."""
        keys, tags, good, _, matches = self._scoreboard(least).standings()
        ranks = np.stack([-good, matches, keys, tags], axis=1)
        queue = sorted(ranks.tolist())
        added: set[tuple[int, int]] = set()
        # Scores only fall, so a rule is counted again only when it comes to the front.
        while queue:
            *_, key, tag = heapq.heappop(queue)
            context = self._contexts.unpack(key)
            new = [at for at in self._places(context, tag).tolist() if (at, tag) not in added]
            mended = [at for at in new if self._gold[at] == tag]
            if len(mended) < least.score or len(mended) / len(new) < least.accuracy:
                continue
            rank = [-len(mended), len(new), key, tag]
            if queue and rank > queue[0]:
                heapq.heappush(queue, rank)
                continue
            added.update((at, tag) for at in new)
            example = self._example(int(mended[0]))
            yield Rule(context, tag, True, len(mended), len(mended), len(new), example)

    def apply(self, rule: Rule) -> None:
        """Apply an obligatory rule that was learnt elsewhere, with the same templates."""
        self._cells.tags[self._places(rule.context, rule.tag)] = rule.tag

    def _scoreboard(self, least: Thresholds) -> Scoreboard:
        return Scoreboard(self._cells, self._gold, self._contexts, self._tag_count, least)

    def _places(self, context: Context, tag: int) -> Numbers:
        places = self._contexts.places(context)
        return places[self._cells.free[places]] if moves_end(context.tag, tag) else places

    def _example(self, place: int) -> Example:
        characters, tags = self._cells.characters, self._cells.tags
        start, end = place, place + 1
        while tags[start - 1] != SPACE_NUMBER and place - start < _LONGEST_EXAMPLE_SIDE:
            if place - start >= _EXAMPLE_REACH and tags[start - 1] != INSIDE_NUMBER:
                break
            start -= 1
        while tags[end] != SPACE_NUMBER and end - place <= _LONGEST_EXAMPLE_SIDE:
            if end - place > _EXAMPLE_REACH and tags[end - 1] != INSIDE_NUMBER:
                break
            end += 1
        return Example(characters[start:end].tolist(), tags[start:end].tolist(), place - start)
