"""Building derivation trees from the events that a traced grammar reports.

tracing.pl reports two kinds of event, in order, leaving out those that backtracking undid:

    ["fired", number, rule, kept, removed, core]    a rule matched these constraints
    ["derived", number, symbol]                     the firing of that number posted a symbol

An event gives only the terms of the constraints, and an ambiguous parse holds equal terms that
were derived differently: `e(0,3)` may be `e(0,1) e(1,3)` or `e(0,2) e(2,3)`. So an event does not
say which of them a rule used. But CHR fires a rule once for each combination of matching
constraints, the newest first, and the replay here hands out their trees in the same way.
"""

from collections.abc import Iterable
from itertools import chain, product
from typing import Any

from chrg_py.engine.terms import Constraint, described_constraint
from chrg_py.engine.trees import Tree, Trees

_Combination = tuple[Tree, ...]  # a tree for each constraint that a rule matched


def trees_of(events: list[Any], store: Iterable[Constraint], file_names: dict[str, str]) -> Trees:
    """Return the trees of the final store's outermost symbols: those that are in no other's tree.

    Input tokens that no rule used are left out. `file_names` is as in `Program`.
    """
    replay = _Replay(file_names)
    for kind, number, *details in events:
        if kind == "fired":
            replay.fire(number, *details)
        else:
            replay.derive(number, *details)
    trees = [tree for tree in map(replay.take, store) if tree.rule or _is_phrase(tree.symbol)]
    subtrees = set(chain.from_iterable(tree.children for tree in trees))
    stack = list(subtrees)
    while stack:
        new = set(stack.pop().children) - subtrees
        subtrees |= new
        stack += new
    return Trees(tree for tree in trees if tree not in subtrees)


def _is_phrase(constraint: Constraint) -> bool:
    """Tell whether a constraint is a grammar symbol, other than the two that every parse posts."""
    return constraint.span is not None and constraint.name not in ("token", "all")


class _Replay:
    """The history of the store, with a tree for each copy of each constraint."""

    def __init__(self, file_names: dict[str, str]) -> None:
        self._file_names = file_names
        self._trees: dict[Constraint, list[Tree]] = {}  # the oldest copy first
        self._removed: set[Tree] = set()
        # By the number of a firing: the children of what it derives, and its rule's file:line.
        self._firings: dict[int, tuple[tuple[Tree, ...], str]] = {}
        # By a rule and the terms that it matched: how many trees each term had when the rule last
        # fired on them, and the combinations of those trees that it has not used yet.
        self._combinations: dict[tuple[Any, ...], tuple[list[int], list[_Combination]]] = {}

    def fire(
        self, number: int, rule: list[Any], kept: list[Any], removed: list[Any], core: list[int]
    ) -> None:
        """Note a firing. `core` has the indices in `kept + removed` of its result's children."""
        heads = [described_constraint(*head) for head in [*kept, *removed]]
        matched = self._next_combination((*rule, *heads), heads)
        self._removed.update(matched[len(kept) :])
        file, line, _ = rule
        children = tuple(matched[index] for index in core)
        self._firings[number] = children, f"{self._file_names.get(file, file)}:{line}"

    def derive(self, number: int, described: list[Any]) -> None:
        """Note a symbol that a firing posted."""
        symbol = described_constraint(*described)
        self._trees.setdefault(symbol, []).append(Tree(symbol, *self._firings[number]))

    def take(self, constraint: Constraint) -> Tree:
        """Return the tree of a constraint in the final store. Each copy of it gets another."""
        trees = self._trees_of(constraint)
        tree = trees.pop()
        while tree in self._removed:
            tree = trees.pop()
        return tree

    def _next_combination(self, key: tuple[Any, ...], heads: list[Constraint]) -> _Combination:
        """Return the newest combination of trees for `heads` that the rule has not yet used."""
        candidates = [self._trees_of(head) for head in heads]
        old_counts, unused = self._combinations.setdefault(key, ([0] * len(heads), []))
        # Add the combinations that have a new tree. Each is made once, for its first new tree:
        # the heads before that one take their old trees, and the heads after it take any.
        for index, trees in enumerate(candidates):
            if len(trees) > old_counts[index]:
                old = [candidates[before][: old_counts[before]] for before in range(index)]
                unused += product(*old, trees[old_counts[index] :], *candidates[index + 1 :])
        old_counts[:] = map(len, candidates)
        while unused:
            if self._removed.isdisjoint(combination := unused.pop()):
                return combination
        return tuple(trees[-1] for trees in candidates)  # none is left, so use the newest again

    def _trees_of(self, constraint: Constraint) -> list[Tree]:
        """Return the trees of a constraint that is known to be in the store.

        If none of them is still there, it was posted by something other than a rule, as a token
        is, and so gets a leaf.
        """
        trees = self._trees.setdefault(constraint, [])
        if all(tree in self._removed for tree in reversed(trees)):
            trees.append(Tree(constraint))
        return trees
