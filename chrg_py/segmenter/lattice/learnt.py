"""Lattices that a model proposes, weights and prunes."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from chrg_py.segmenter.lattice.graph import UNIT, Lattice, Weights, add_bonuses, distinct
from chrg_py.segmenter.lattice.spans import NO_SPANS, Mask, Spans, ranges
from chrg_py.segmenter.lattice.verdicts import NO_VERDICTS, Verdicts, fit
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.support.text import CUT, FREE, Batch
from chrg_py.support.text.units import Gaps

if TYPE_CHECKING:
    from chrg_py.segmenter.model import Scorer

# A word may pass over fewer open gaps than this, which keeps a lattice linear in its text.
_REACH = 8
# A forced word that takes part of its neighbour reopens this many gaps, so the rest can regroup.
_REOPENED = 3
# About the most that the words' own weights can add to the case for a preferred span.
_WORD_SWING = 6.0


class ModelProposer:
    """Proposes every span between gaps at which a model cuts or doubts."""

    def __init__(self, scorer: "Scorer", lexicons: Callable[[], Sequence[Lexicon]]) -> None:
        self.scorer = scorer
        self.lexicons = lexicons

    def propose(self, batch: Batch) -> "ModelProposal":
        """Score the batch."""
        return ModelProposal(self, batch)


class ModelProposal:
    """A model's scores for one batch. See `Proposal`."""

    def __init__(self, proposer: ModelProposer, batch: Batch) -> None:
        self.batch = batch
        self.lexicons = proposer.lexicons
        self.doubt = proposer.scorer.doubt
        self.scores = proposer.scorer.score(batch)
        self.odds = self.scores.gaps

    def lattice(self, verdicts: Verdicts) -> Lattice:
        gaps = verdicts.gaps(self.batch)
        doubtful = np.abs(self.odds) < self.doubt
        if verdicts is not NO_VERDICTS:
            self._reopen(doubtful, verdicts)
        free = gaps == FREE
        doubtful &= free
        cuts = np.where(free, self.odds >= self.doubt, gaps == CUT)
        if verdicts is not NO_VERDICTS:
            cuts &= ~doubtful
        words = _spans_between(cuts, doubtful, everywhere=False)
        if verdicts.prefers.size or verdicts.splits.size:
            words = self._amend(words, cuts, doubtful, verdicts, NO_SPANS)
        return Lattice(cuts, words, self._weigh(words, verdicts))

    def whole_lattice(self, verdicts: Verdicts, chosen: Spans) -> Lattice:
        gaps = verdicts.gaps(self.batch)
        cuts, free = gaps == CUT, gaps == FREE
        words = _spans_between(cuts, free, everywhere=True)
        long_words = chosen.plus(self.known_words())
        words = self._amend(words, cuts, free, verdicts, long_words.pick(fit(long_words, gaps)))
        return Lattice(cuts, words, self._weigh(words, verdicts) + self._evened(words, gaps))

    def known(self, spans: Spans) -> Mask:
        known = np.zeros(spans.size, bool)
        for lexicon in self.lexicons() if spans.size else ():
            rest = (~known).nonzero()[0]
            known[rest] = lexicon.holds(self.batch.codes, *spans.pick(rest))
        return known

    def known_words(self) -> Spans:
        found = (lexicon.match(self.batch.codes).spans() for lexicon in self.lexicons())
        words = NO_SPANS.plus(*(Spans(starts, ends) for starts, ends, _ in found))
        return words.pick(distinct(words))

    def _weigh(self, words: Spans, verdicts: Verdicts) -> Weights:
        if not words.size:
            return words.starts
        weights = (self.odds[words.ends] + self.scores.weigh(*words)) * UNIT
        whole = weights.astype(np.int64)
        add_bonuses(words, whole, verdicts)
        return whole

    def _evened(self, words: Spans, gaps: Gaps) -> Weights:
        """Share each gap's odds among the words around it, which changes no path's lead.

        A word then weighs more the more the model believes in its ends and in its inside.
        """
        odds = (self.odds * UNIT).astype(np.int64)
        open_odds = odds * (gaps == FREE)
        potential = open_odds.cumsum() // 2 + open_odds // 4
        evened: Weights = potential[words.starts] - (potential + odds - open_odds)[words.ends]
        return evened

    def _reopen(self, doubtful: Mask, verdicts: Verdicts) -> None:
        """Mark the gaps of which a verdict has made the model's opinion unsafe."""
        joins, splits, prefers, bonuses = verdicts
        free = self.batch.gaps == FREE
        if joins.size:
            ends = np.concatenate(joins)
            ends = ends[free[ends] & (self.odds[ends] < 0)]
            doubtful.put(ranges(ends - _REOPENED, ends + _REOPENED + 1), True, mode="clip")
        doubtful[splits.all_gaps()] = True
        if prefers.size:
            against = np.maximum(-self.odds, 0) * free
            cost = prefers.sum_inside(np.maximum(self.odds, 0) * free)
            cost += against[prefers.starts] + against[prefers.ends]
            within_reach = cost < np.maximum(bonuses, 0) + self.doubt + _WORD_SWING
            # A bonus for what the model would choose anyway changes nothing around it.
            hopeful = prefers.pick(within_reach & ((cost > 0) | (bonuses < 0)))
            around = ranges(hopeful.starts - _REOPENED, hopeful.ends + _REOPENED + 1)
            doubtful.put(around, True, mode="clip")

    def _amend(
        self, words: Spans, cuts: Mask, doubtful: Mask, verdicts: Verdicts, wanted: Spans
    ) -> Spans:
        """Add the preferred and the `wanted` words, and take out those that are split."""
        prefers, nodes = verdicts.prefers, cuts | doubtful
        possible = nodes[prefers.starts] & nodes[prefers.ends] & (prefers.sum_inside(cuts) == 0)
        words = words.plus(prefers.pick(possible), wanted)
        words = words.pick(distinct(words))
        splits = verdicts.splits
        if not splits.size:
            return words
        # An unknown word that merely swallowed a split span would leave the mistake in place.
        next_end = np.full(len(cuts), len(cuts))
        np.minimum.at(next_end, splits.starts, splits.ends)
        next_end = np.minimum.accumulate(next_end[::-1])[::-1]
        banned = (next_end[words.starts] <= words.ends) & (words.sum_inside(doubtful) > 0)
        suspects = words.pick(banned)
        banned[banned] = suspects.among(splits) | ~self.known(suspects)
        return words.pick(~banned)


def _spans_between(cuts: Mask, doubtful: Mask, everywhere: bool) -> Spans:
    """Return the spans from node to node that pass no cut, in a lattice's order."""
    nodes = (cuts | doubtful).nonzero()[0]
    is_open = doubtful[nodes]
    has_choice = is_open[1:] | is_open[:-1]
    ends = np.arange(1, len(nodes)) if everywhere else has_choice.nonzero()[0] + 1
    region_starts = np.maximum.accumulate(np.where(is_open[ends - 1], 0, ends - 1))
    firsts = np.maximum(region_starts, ends - _REACH)
    return Spans(nodes[ranges(firsts, ends)], nodes[ends].repeat(ends - firsts))
