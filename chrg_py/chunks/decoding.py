"""Posting strengths to the two chunk grammars, and reading back what they decide."""

from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from chrg_py.chunks.gaps import Clauses
from chrg_py.chunks.symbols import Floats
from chrg_py.chunks.tree import Tree
from chrg_py.errors import InputError
from chrg_py.kernel.spans import Spans
from chrg_py.resources import GRAMMARS

if TYPE_CHECKING:
    from chrg_py.engine import Program

_GAPS_IN_STORE = 200
_GAPS_IN_CALL = 100_000
_DEEPEST_TREE = 200  # keeps Python's recursion, and JSON's, within its limit
_INFINITY = 10**6  # beyond any strength, since those are logarithms

# How firmly the end of a chunk that is an explicit carrier parts a text; all others have 1.
_PAUSES = dict.fromkeys("。！？!?…", 4) | dict.fromkeys("；;", 3) | dict.fromkeys("，,：:", 2)


class Limits(NamedTuple):
    """A peak is cut if it reaches `floor`, and any gap if it reaches `sure`."""

    floor: float
    sure: float


@cache
def _program(name: str) -> "Program":
    from chrg_py.engine import Program, Source

    return Program.load([Source.from_file(GRAMMARS / f"{name}.chrg")])


def find_cuts(strengths: Floats, clauses: Clauses, limits: Limits) -> list[int]:
    """Return the gaps inside the clauses that grammars/chunks.chrg cuts."""
    posted = _whole_numbers(strengths)
    floor, sure = _whole_numbers(np.array(limits))
    cuts: list[int] = []
    stretches: list[list[Any]] = []
    size = 0
    for start, end in zip(clauses.starts.tolist(), clauses.ends.tolist(), strict=True):
        # A stretch's two outer gaps are only context, so those of a long clause overlap.
        for first in range(start, end - 1, _GAPS_IN_STORE):
            stretch = posted[first : min(first + _GAPS_IN_STORE + 1, end) + 1]
            stretches.append([first, stretch])
            size += len(stretch)
            if size >= _GAPS_IN_CALL:
                cuts += _program("chunks").call("cuts", floor, sure, stretches)
                stretches, size = [], 0
    if stretches:
        cuts += _program("chunks").call("cuts", floor, sure, stretches)
    return cuts


def _whole_numbers(strengths: Floats) -> list[int]:
    thousandths: list[int] = (
        np.rint(strengths.clip(-_INFINITY, _INFINITY) * 1000).astype(np.int64).tolist()
    )
    return thousandths


def grow_tree(text: str, chunks: Spans, strengths: Floats) -> Tree:
    """Return the tree that grammars/chunks_tree.chrg builds over the chunks of a text."""
    leaves = []
    for start, end in chunks:
        inner = strengths[start + 1 : end]
        measured = tuple(inner[np.isfinite(inner)].tolist())
        leaves.append(Tree(text[start:end], start, end, inner_strengths=measured))
    if len(leaves) < 2:
        return leaves[0] if leaves else Tree("", 0, 0)

    def build(shape: int | list[Any], depth: int = 0) -> Tree:
        if depth > _DEEPEST_TREE:
            raise InputError(
                f"The tree is over {_DEEPEST_TREE} levels deep. Give the text a sentence at a time."
            )
        if isinstance(shape, int):
            return leaves[shape]
        left, right = (build(half, depth + 1) for half in shape)
        strength = float(strengths[left.end]) if np.isfinite(strengths[left.end]) else None
        return Tree(text[left.start : right.end], left.start, right.end, (left, right), strength)

    return build(_program("chunks_tree").call("tree", _ranks(leaves, strengths[chunks.ends[:-1]])))


def _ranks(leaves: list[Tree], strengths: Floats) -> list[int]:
    """Rank the joints between the leaves from 0, the weakest.

    Equal joints rank as the marks on a ruler do, so that a text that repeats itself gets a
    balanced tree and not a chain.
    """
    pauses = np.array([_PAUSES.get(leaf.text[-1], 1) for leaf in leaves[:-1]])
    numbers = np.lexsort((pauses, strengths)).argsort() + 1  # equal joints get numbers in a row
    order = np.lexsort((numbers & -numbers, pauses, strengths))
    ranks: list[int] = order.argsort().tolist()
    return ranks
