"""Lattices of a lexicon's words, weighted by their frequencies."""

import numpy as np

from chrg_py.segmenter.lattice.graph import UNIT, Lattice, Weights, add_bonuses, distinct
from chrg_py.segmenter.lattice.spans import Mask, Spans
from chrg_py.segmenter.lattice.verdicts import Verdicts, fit
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.support.text import GLUED, Batch


def entry_weights(lexicon: Lexicon) -> Weights:
    """Return the log probability of each entry. Entry 0, the unknown word, gets half the least."""
    frequencies = lexicon.frequencies.astype(np.float64)
    frequencies[0] = frequencies[1:].min() / 2 if len(lexicon) else 1
    weights: Weights = np.rint(np.log(frequencies / frequencies.sum()) * UNIT).astype(np.int64)
    return weights


class DictionaryProposer:
    """Proposes the words of a lexicon, and each character or unit as an unknown word."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.weights = entry_weights(lexicon)

    def propose(self, batch: Batch) -> "DictionaryProposal":
        """Look the batch up."""
        starts, ends, entries = self.lexicon.match(batch.codes).spans()
        return DictionaryProposal(
            batch, Spans(starts, ends), self.weights[entries], int(self.weights[0])
        )


class DictionaryProposal:
    """The words of a lexicon in one batch. See `Proposal`."""

    def __init__(self, batch: Batch, words: Spans, weights: Weights, unknown: int) -> None:
        self.batch = batch
        self.words = words
        self.weights = weights
        self.unknown = unknown

    def lattice(self, verdicts: Verdicts) -> Lattice:
        cuts, words, weights = self.whole_lattice(verdicts)
        # A word that fills its region is the only reading, unless other words lie inside it.
        has_rival = ~(cuts[words.starts] & cuts[words.ends])
        has_rival[:-1] |= words.ends[:-1] == words.ends[1:]
        return Lattice(cuts, words.pick(has_rival), weights[has_rival])

    def whole_lattice(self, verdicts: Verdicts, chosen: Spans | None = None) -> Lattice:
        gaps = verdicts.gaps(self.batch)
        cuts = gaps != GLUED
        nodes = cuts.nonzero()[0]
        units = Spans(nodes[:-1], nodes[1:])

        proposed = self.words.plus(verdicts.prefers.pick(verdicts.bonuses > 0))
        allowed = fit(proposed, gaps)
        if verdicts.splits.size:
            allowed &= ~proposed.among(verdicts.splits) | proposed.among(units)
        words = proposed.pick(allowed).plus(units)
        weights = np.full(words.size, self.unknown)
        listed = self.weights[allowed[: self.words.size]]
        weights[: len(listed)] = listed

        order = distinct(words)
        words, weights = words.pick(order), weights[order]
        add_bonuses(words, weights, verdicts)
        cuts[words.inner_gaps()] = False
        return Lattice(cuts, words, weights)

    def known(self, spans: Spans) -> Mask:
        return spans.among(self.words)

    def known_words(self) -> Spans:
        return self.words
