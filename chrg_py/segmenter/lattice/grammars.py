"""Hands lattices to the grammars in `grammars/`, and reads their answers."""

from functools import cache
from itertools import pairwise

import numpy as np

from chrg_py.engine import Program, Source
from chrg_py.segmenter.lattice.graph import Lattice, Weights
from chrg_py.segmenter.lattice.spans import Mask, Spans
from chrg_py.support.resources import GRAMMARS, PROLOG

METHODS = ("best", "forward", "backward", "bidirectional")
WEIGHING_METHODS = ("best", "bidirectional")

# The shipped grammars are linear in the lattice, so their budget only has to be out of the way.
_BUDGET = 10**12
_WORDS_IN_A_PIECE = 40


def grammar_source(name: str) -> Source:
    """Return a shipped grammar."""
    return Source(f"{name}.chrg", (GRAMMARS / f"{name}.chrg").read_text("utf-8"))


def support_source(name: str) -> Source:
    """Return one of the files that connect a shipped grammar with Python."""
    return Source(f"{name}.chrg", (PROLOG / "segment" / f"{name}.chrg").read_text("utf-8"))


@cache
def program(grammar: str) -> Program:
    """Load a shipped grammar, ready for posted words."""
    runner = "run_method" if grammar in METHODS else f"run_{grammar}"
    return Program.load(
        [grammar_source(grammar), support_source("post_words"), support_source(runner)]
    )


def choose(method: str, lattice: Lattice) -> Mask:
    """Return the cuts of the reading that a method's grammar chooses."""
    if not lattice.words.size:
        return lattice.cuts
    gaps, words = lattice.nodes()
    nodes = program(method).call(
        "choose", *_lists(words, lattice.weights), len(gaps) - 1, budget=_BUDGET
    )
    return lattice.cuts_with(gaps.take(nodes))


def rank(lattice: Lattice, count: int) -> list[tuple[int, Mask]]:
    """Return the weight and the cuts of the best `count` readings, heaviest first."""
    gaps, words = lattice.nodes()
    readings = program("alternatives").call(
        "rank", *_lists(words, lattice.weights), count, budget=_BUDGET
    )
    return [(weight, lattice.cuts_with(gaps[nodes])) for weight, *nodes in readings]


def best_through(lattice: Lattice) -> Weights:
    """Return for each word the weight of the best reading that has it."""
    gaps, words = lattice.nodes()
    last = len(gaps) - 1
    mirrored = Spans(last - words.ends, last - words.starts)
    order = mirrored.keys().argsort()
    before = _heaviest(words, lattice.weights)
    after = _heaviest(mirrored.pick(order), lattice.weights[order])
    return before[words.starts] + lattice.weights + after[mirrored.starts]


def ambiguous_segments(lattice: Lattice) -> Spans:
    """Return the maximal ambiguous segments of a lattice that has words in every region."""
    gaps, words = lattice.nodes()
    region_ends = lattice.words.ends.searchsorted(lattice.cuts.nonzero()[0], "right")
    first_in_piece = np.unique(region_ends // _WORDS_IN_A_PIECE, return_index=True)[1]
    limits = sorted({*region_ends[first_in_piece].tolist(), words.size})
    lists = _lists(words, lattice.weights)
    pieces = [[values[first:last] for values in lists] for first, last in pairwise(limits)]
    cuts = gaps[[0, *program("ambiguities").call("segments", pieces, budget=_BUDGET)]]
    return Spans(cuts[:-1], cuts[1:])


def _heaviest(words: Spans, weights: Weights) -> Weights:
    found = program("alternatives").call("heaviest", *_lists(words, weights), budget=_BUDGET)
    return np.array(found, np.int64)


def _lists(words: Spans, weights: Weights) -> tuple[list[int], list[int], list[int]]:
    return words.starts.tolist(), words.ends.tolist(), weights.tolist()
