"""Where the entries of a user dictionary win."""

import numpy as np

from chrg_py.segmenter.lattice.grammars import choose
from chrg_py.segmenter.lattice.graph import Lattice, Proposal, distinct
from chrg_py.segmenter.lattice.spans import Mask, Spans
from chrg_py.segmenter.lattice.verdicts import Verdicts, whole
from chrg_py.segmenter.lexicon.user import UserDictionary
from chrg_py.support.text import FREE, Batch
from chrg_py.support.text.kinds import DIGIT, NUMERAL

# Among overlapping entries, a reading is better if it covers more characters, then if it has
# fewer entries, then if it agrees more with the segmenter, and last if its entries are commoner.
_PER_CHARACTER, _PER_ENTRY, _PER_AGREEING_END, _PER_LOG_FREQUENCY = 10**9, 10**7, 10**4, 100


class FoundEntries:
    """The places in one batch of a user dictionary's words."""

    def __init__(self, dictionary: UserDictionary, batch: Batch) -> None:
        self.dictionary = dictionary
        self.batch = batch
        self.matches = dictionary.lexicon.match(batch.codes)
        starts, ends, entries = self.matches.spans()
        is_removal = dictionary.lexicon.frequencies[entries] == 0
        self.words = Spans(starts, ends).pick(~is_removal)
        self.removals = Spans(starts, ends).pick(is_removal)

    def with_removals(self, verdicts: Verdicts) -> Verdicts:
        """Add a split for each removed word. A number or a Latin word stays whole even so."""
        if not self.removals.size:
            return verdicts
        removals = self.removals.pick(self.removals.sum_inside(self.batch.gaps == FREE) > 0)
        return verdicts._replace(splits=verdicts.splits.plus(removals))

    def eligible(self, verdicts: Verdicts, cuts: Mask, proposal: Proposal) -> Spans:
        """Return the entries that may win, given the cuts that were chosen without them."""
        words = self.words.pick(self.allowed(verdicts))
        counts = cuts.cumsum()
        cuts_in = ~(cuts[words.starts] & cuts[words.ends])
        within_word = counts[words.starts] == counts[words.ends - 1]
        # An entry that is already a word is not broken up by the entries inside it.
        is_entry = np.zeros(len(cuts) + 1, bool)
        is_entry[counts[words.starts[within_word & ~cuts_in]]] = True
        doubtful = words.pick(cuts_in & ~(within_word & is_entry[counts[words.starts]]))
        return words.pick(~cuts_in).plus(doubtful.pick(~self.cutting_in(doubtful, cuts, proposal)))

    def allowed(self, verdicts: Verdicts) -> Mask:
        """Mark the entries that cut into no unit and contradict no rule."""
        words, gaps = self.words, verdicts.gaps(self.batch)
        allowed = whole(words, gaps)
        if verdicts.joins.size:
            forced = np.zeros(len(gaps), bool)
            forced[np.concatenate(verdicts.joins)] = True
            allowed &= words.sum_inside(forced) == 0
        return allowed & ~words.among(verdicts.splits)

    def cutting_in(self, words: Spans, cuts: Mask, proposal: Proposal) -> Mask:
        """Mark the entries that would cut into a number, or into dictionary words on both sides.

        An entry of one character may cut into no dictionary word at all.
        """
        sides = np.array(words)
        inside = ~cuts[sides]
        gaps, places = sides[inside], cuts.nonzero()[0]
        following = places.searchsorted(gaps)
        in_known, in_number = np.zeros((2, *sides.shape), bool)
        in_known[inside] = proposal.known(Spans(places[following - 1], places[following]))
        is_figure = (self.batch.kinds == DIGIT) | (self.batch.kinds == NUMERAL)
        in_number[inside] = is_figure[gaps - 1] & is_figure[gaps]
        is_single = words.ends - words.starts == 1
        cutting: Mask = in_known.all(0) | in_known.any(0) & is_single | in_number.any(0)
        return cutting

    def winners(self, words: Spans, cuts: Mask) -> Spans:
        """Let the best-path grammar choose among the eligible entries that overlap."""
        apart = np.ones(len(cuts), bool)
        apart[words.inner_gaps()] = False
        # An entry with no rival but those inside it needs no choice.
        unrivalled = words.pick(apart[words.starts] & apart[words.ends])
        apart[unrivalled.inner_gaps()] = True
        rivals = words.pick(~(apart[words.starts] & apart[words.ends]))
        if not rivals.size:
            return unrivalled
        chosen = choose("best", self._lattice(rivals, cuts, apart))
        return unrivalled.plus(rivals.pick(are_words(rivals, chosen)))

    def _lattice(self, rivals: Spans, cuts: Mask, apart: Mask) -> Lattice:
        frequencies = self.dictionary.lexicon.frequencies[self.matches.entries(*rivals)]
        weights = (rivals.ends - rivals.starts) * _PER_CHARACTER - _PER_ENTRY
        weights += cuts[np.array(rivals)].sum(0) * _PER_AGREEING_END
        weights += (np.log1p(frequencies) * _PER_LOG_FREQUENCY).astype(np.int64)
        # Steps of no weight lead past the entries that lose.
        nodes = np.unique(np.concatenate(rivals))
        steps = Spans(nodes[:-1], nodes[1:])
        words = rivals.plus(steps.pick(~(apart[steps.starts] & apart[steps.ends])))
        order = distinct(words)
        return Lattice(apart, words.pick(order), np.pad(weights, (0, steps.size))[order])


def are_words(spans: Spans, cuts: Mask) -> Mask:
    """Mark the spans that run from one cut to the next."""
    marks: Mask = cuts[spans.starts] & cuts[spans.ends] & (spans.sum_inside(cuts) == 0)
    return marks
