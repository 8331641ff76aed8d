"""Hands lattices to the grammars in `grammars/`, and reads their answers."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from itertools import compress, count, pairwise

from chrg_py.engine import Program, Source
from chrg_py.kernel.lattice import Lattice
from chrg_py.resources import GRAMMARS, PROLOG

METHODS = ("best", "forward", "backward", "bidirectional")
WEIGHING_METHODS = ("best", "bidirectional")

# The shipped grammars are linear in the lattice, so their budget only has to be out of the way.
_BUDGET = 10**12
_WORDS_IN_A_PIECE = 40
_WORTH_PRUNING = 20_000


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


def choose(method: str, lattice: Lattice) -> bytes:
    """Return the cuts of the reading that a method's grammar chooses."""
    cuts: bytes = lattice.cuts
    if not lattice.words:
        return cuts
    starts, ends, weights = lattice.edges()
    return lattice.cuts_with(
        program(method).call("choose", starts, ends, weights, ends[-1], budget=_BUDGET)
    )


def rank(lattice: Lattice, count: int) -> Iterator[tuple[int, bytes]]:
    """Yield the weight and the cuts of the best `count` readings, heaviest first."""
    if len(lattice.words) * count > _WORTH_PRUNING:
        # Words whose best readings differ in weight are in different readings.
        through = best_through(lattice)
        least = sorted(set(through), reverse=True)[:count]
        if len(least) == count:
            hopeful = lattice.words.select(bytes(weight >= least[-1] for weight in through), True)
            lattice = Lattice(lattice.cuts, hopeful)
    starts, ends, weights = lattice.edges()
    last_words = set({start: place for place, start in enumerate(starts)}.values())
    is_last = [int(place in last_words) for place in range(len(starts))]
    arguments = starts, ends, weights, is_last, count
    for weight, *nodes in program("alternatives").call("rank", *arguments, budget=_BUDGET):
        yield weight, lattice.cuts_with(nodes)


def best_through(lattice: Lattice) -> list[int]:
    """Return for each word the weight of the best reading that has it."""
    starts, ends, weights = lattice.edges()
    if not ends:
        return []
    last, words = ends[-1], list(zip(starts, ends, weights, strict=True))
    mirrored = sorted((last - start, last - end, weight) for start, end, weight in words)
    last_nodes, first_nodes, reordered = map(list, zip(*mirrored, strict=True))
    before, after = _heaviest(starts, ends, weights), _heaviest(first_nodes, last_nodes, reordered)
    return [before[start] + weight + after[last - end] for start, end, weight in words]


def heaviest_to(lattice: Lattice) -> dict[int, int]:
    """Return the weight of the best path to each gap at which a word ends."""
    return dict(zip(lattice.gaps, _heaviest(*lattice.edges()), strict=True))


def ambiguous_segments(lattice: Lattice) -> list[tuple[int, int]]:
    """Return the maximal ambiguous segments of a lattice that has words in every region."""
    ends, limits = lattice.words.ends, [0]
    for cut in compress(count(), lattice.cuts):
        if (passed := bisect_right(ends, cut)) >= min(limits[-1] + _WORDS_IN_A_PIECE, len(ends)):
            limits += [passed] * (passed > limits[-1])
    lists, gaps = lattice.edges(), lattice.gaps
    pieces = [[values[first:last] for values in lists] for first, last in pairwise(limits)]
    nodes = program("ambiguities").call("segments", pieces, budget=_BUDGET)
    return list(pairwise(gaps[node] for node in [0, *nodes]))


def _heaviest(starts: list[int], ends: list[int], weights: list[int]) -> list[int]:
    found: list[int] = program("alternatives").call(
        "heaviest", starts, ends, weights, budget=_BUDGET
    )
    return found
