"""Hands lattices to the CHR Grammars in `grammars/`, and reads their answers.

A lattice is a graph of candidate words (see `kernel/lattice.py`). Each word is posted to the CHR
store as a constraint with its start node, its end node and its weight. A path through the graph is
a segmentation, and is returned as `cuts`: a flag for each gap between characters.
"""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from itertools import compress, count, pairwise

from chrg_py.engine import Program, Source
from chrg_py.kernel.lattice import Lattice
from chrg_py.resources import GRAMMARS, PROLOG

METHODS = ("best", "forward", "backward", "bidirectional")
WEIGHING_METHODS = ("best", "bidirectional")  # the others ignore weights

# A budget of steps stops a grammar that loops. These grammars cannot, so theirs is never reached.
_BUDGET = 10**12
# `ambiguities.chrg` compares each segment in its store with every other, so it gets a lattice in
# pieces. A piece ends at the first certain cut after this many words. The value is arbitrary.
_WORDS_IN_A_PIECE = 40
# Pruning takes two more calls to Prolog. It is done if words times paths wanted exceeds this.
_WORTH_PRUNING = 20_000


def grammar_source(name: str) -> Source:
    """Return the source of a shipped grammar, from `grammars/`."""
    return Source(f"{name}.chrg", (GRAMMARS / f"{name}.chrg").read_text("utf-8"))


def driver_source(name: str) -> Source:
    """Return a file from `prolog/segment/`, which posts Python's data to a shipped grammar."""
    return Source(f"{name}.chrg", (PROLOG / "segment" / f"{name}.chrg").read_text("utf-8"))


@cache
def program(grammar: str) -> Program:
    """Load a shipped grammar, with the predicates that post words to it and read its answer."""
    runner = "run_method" if grammar in METHODS else f"run_{grammar}"
    return Program.load(
        [grammar_source(grammar), driver_source("post_words"), driver_source(runner)]
    )


def choose(method: str, lattice: Lattice) -> bytes:
    """Return the cuts of the path that a method's grammar chooses."""
    cuts: bytes = lattice.cuts
    if not lattice.words:
        return cuts
    starts, ends, weights = lattice.edges()
    return lattice.cuts_with(
        program(method).call("choose", starts, ends, weights, ends[-1], budget=_BUDGET)
    )


def rank(lattice: Lattice, count: int) -> Iterator[tuple[int, bytes]]:
    """Yield the weight and the cuts of the best `count` paths, heaviest first."""
    if len(lattice.words) * count > _WORTH_PRUNING:
        # Each distinct weight in `through` is that of a different path. So if there are `count`
        # of them, a word whose best path weighs less than them all is in no wanted path.
        through = best_through(lattice)
        highest = sorted(set(through), reverse=True)[:count]
        if len(highest) == count:
            is_kept = bytes(weight >= highest[-1] for weight in through)
            lattice = Lattice(lattice.cuts, lattice.words.select(is_kept, True))
    starts, ends, weights = lattice.edges()
    # After the last word that starts at a node, the grammar can forget the paths to that node.
    last_words = set({start: index for index, start in enumerate(starts)}.values())
    is_last = [int(index in last_words) for index in range(len(starts))]
    arguments = starts, ends, weights, is_last, count
    for weight, *nodes in program("alternatives").call("rank", *arguments, budget=_BUDGET):
        yield weight, lattice.cuts_with(nodes)


def best_through(lattice: Lattice) -> list[int]:
    """Return for each word the weight of the best path through it.

    That is the best weight up to its start, its own weight, and the best weight from its end on.
    The last of these comes from the same search, run on the mirror image of the lattice.
    """
    starts, ends, weights = lattice.edges()
    if not ends:
        return []
    last, words = ends[-1], list(zip(starts, ends, weights, strict=True))
    mirrored = sorted((last - start, last - end, weight) for start, end, weight in words)
    mirrored_ends, mirrored_starts, mirrored_weights = map(list, zip(*mirrored, strict=True))
    before = _heaviest(starts, ends, weights)
    after = _heaviest(mirrored_starts, mirrored_ends, mirrored_weights)
    return [before[start] + weight + after[last - end] for start, end, weight in words]


def heaviest_to(lattice: Lattice) -> dict[int, int]:
    """Return the weight of the best path to each gap at which a word ends."""
    return dict(zip(lattice.gaps, _heaviest(*lattice.edges()), strict=True))


def ambiguous_segments(lattice: Lattice) -> list[tuple[int, int]]:
    """Return the spans of the maximal ambiguous segments, which no word crosses into or out of.

    The lattice must have words everywhere, as `Proposal.whole_lattice` has.
    """
    ends = lattice.words.ends
    limits = [0]  # the index of the word at which each piece starts, and the number of words
    for cut in compress(count(), lattice.cuts):
        passed = bisect_right(ends, cut)
        is_full = passed >= min(limits[-1] + _WORDS_IN_A_PIECE, len(ends))
        if is_full and passed > limits[-1]:
            limits.append(passed)
    lists, gaps = lattice.edges(), lattice.gaps
    pieces = [[values[first:last] for values in lists] for first, last in pairwise(limits)]
    nodes = program("ambiguities").call("segments", pieces, budget=_BUDGET)
    return list(pairwise(gaps[node] for node in [0, *nodes]))


def _heaviest(starts: list[int], ends: list[int], weights: list[int]) -> list[int]:
    """Return the weight of the best path from node 0 to each node."""
    found: list[int] = program("alternatives").call(
        "heaviest", starts, ends, weights, budget=_BUDGET
    )
    return found
