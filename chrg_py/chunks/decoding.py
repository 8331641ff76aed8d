"""Decoding: from the strengths of gaps to cuts, and from chunks to a segment tree.

Two CHR Grammars do the work. grammars/chunks.chrg cuts at the *peaks*, the gaps that are at least
as strong as both their neighbours, and grammars/chunks_tree.chrg builds the tree. This module
prepares their input and reads their results.
"""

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

# Round numbers. A long clause is decoded in pieces, which keeps the constraint store small, and
# many pieces go into one call to Prolog, which stays well within a call's budget.
_GAPS_IN_STORE = 200
_GAPS_IN_CALL = 100_000
_DEEPEST_TREE = 200  # levels; keeps Python's recursion, and JSON's, within its limit
_INFINITY = 10**6  # stands for infinity; strengths are logarithms, and never come near it

# All gaps beside punctuation are infinitely strong, so the tree orders them by the pause that the
# preceding character stands for. It splits between sentences first, then at semicolons, then at
# commas. After any other character the pause is 1.
_PAUSES = dict.fromkeys("。！？!?…", 4) | dict.fromkeys("；;", 3) | dict.fromkeys("，,：:", 2)


class Limits(NamedTuple):
    """The thresholds of strength for cutting.

    Attributes:
        floor: A peak is cut only if it is at least this strong.
        sure: A gap that is at least this strong is cut even if it is no peak.
    """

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
    pieces: list[list[Any]] = []
    size = 0
    for start, end in zip(clauses.starts.tolist(), clauses.ends.tolist(), strict=True):
        # The first and last gap of a piece are only context, so the pieces of a clause overlap.
        for first in range(start, end - 1, _GAPS_IN_STORE):
            piece = posted[first : min(first + _GAPS_IN_STORE + 1, end) + 1]
            pieces.append([first, piece])
            size += len(piece)
            if size >= _GAPS_IN_CALL:
                cuts += _program("chunks").call("cuts", floor, sure, pieces)
                pieces, size = [], 0
    if pieces:
        cuts += _program("chunks").call("cuts", floor, sure, pieces)
    return cuts


def _whole_numbers(strengths: Floats) -> list[int]:
    """Return strengths as the integers that the grammar takes, in thousandths."""
    thousandths: list[int] = (
        np.rint(strengths.clip(-_INFINITY, _INFINITY) * 1000).astype(np.int64).tolist()
    )
    return thousandths


def build_tree(text: str, chunks: Spans, strengths: Floats) -> Tree:
    """Return the tree that grammars/chunks_tree.chrg builds over the chunks of a text."""
    leaves = []
    for start, end in chunks:
        inner = strengths[start + 1 : end]
        measured = tuple(inner[np.isfinite(inner)].tolist())
        leaves.append(Tree(text[start:end], start, end, inner_strengths=measured))
    if len(leaves) < 2:
        return leaves[0] if leaves else Tree("", 0, 0)

    def build(node: int | list[Any], depth: int = 0) -> Tree:
        """Make a tree from the grammar's result: a leaf's index, or a list of two halves."""
        if depth > _DEEPEST_TREE:
            raise InputError(
                f"The tree is over {_DEEPEST_TREE} levels deep. Give the text a sentence at a time."
            )
        if isinstance(node, int):
            return leaves[node]
        left, right = (build(half, depth + 1) for half in node)
        strength = float(strengths[left.end]) if np.isfinite(strengths[left.end]) else None
        return Tree(text[left.start : right.end], left.start, right.end, (left, right), strength)

    ranks = _ranks(leaves, strengths[chunks.ends[:-1]])
    return build(_program("chunks_tree").call("tree", ranks))


def _ranks(leaves: list[Tree], strengths: Floats) -> list[int]:
    """Give each cut between two leaves a different rank, from 0 for the weakest.

    Cuts are ordered by strength, and then by pause. To break the remaining ties from left to right
    would turn a text that repeats itself into a chain as deep as it is long. So tied cuts are
    numbered in a row, and ordered by the lowest set bit of that number: 1 2 1 4 1 2 1, like the
    lengths of the lines on a ruler. That gives a balanced tree.
    """
    pauses = np.array([_PAUSES.get(leaf.text[-1], 1) for leaf in leaves[:-1]])
    numbers = np.lexsort((pauses, strengths)).argsort() + 1
    lowest_bits = numbers & -numbers
    order = np.lexsort((lowest_bits, pauses, strengths))  # the last key sorts first
    ranks: list[int] = order.argsort().tolist()
    return ranks
