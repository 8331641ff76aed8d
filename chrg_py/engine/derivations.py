"""Replays what a traced grammar reported (tracing.pl), to learn what each symbol is made of.

A rule reports the terms that it matched, and an ambiguous parse holds equal terms with different
histories. CHR fires a rule once for each combination of them, the newest first. So does this.
"""

from collections.abc import Iterable
from itertools import chain, product
from typing import Any

from chrg_py.engine.terms import Constraint, described_constraint
from chrg_py.engine.trees import Tree, Trees


def trees_of(events: list[Any], symbols: Iterable[Constraint], file_names: dict[str, str]) -> Trees:
    """Return the trees of `symbols`, but for bare tokens and the parts of other trees."""
    replay = _Replay(file_names)
    for kind, number, *parts in events:
        if kind == "fired":
            replay.fire(number, *parts)
        else:
            replay.derive(number, *parts)
    found = [tree for tree in map(replay.take, symbols) if tree.rule or _is_phrase(tree.symbol)]
    parts = set(chain.from_iterable(tree.children for tree in found))
    waiting = list(parts)
    while waiting:
        new = set(waiting.pop().children) - parts
        parts |= new
        waiting += new
    return Trees(tree for tree in found if tree not in parts)


def _is_phrase(symbol: Constraint) -> bool:
    return symbol.span is not None and symbol.name not in ("token", "all")


class _Replay:
    def __init__(self, file_names: dict[str, str]) -> None:
        self._file_names = file_names
        self._trees: dict[Constraint, list[Tree]] = {}
        self._removed: set[Tree] = set()
        self._firings: dict[int, tuple[tuple[Tree, ...], str]] = {}
        # For each rule and its terms: how many trees each term had, and the unused combinations.
        self._choices: dict[tuple[Any, ...], tuple[list[int], list[tuple[Tree, ...]]]] = {}

    def fire(
        self, number: int, rule: list[Any], kept: list[Any], removed: list[Any], core: list[int]
    ) -> None:
        heads = [described_constraint(*head) for head in [*kept, *removed]]
        matched = self._choose((*rule, *heads), heads)
        self._removed.update(matched[len(kept) :])
        file, line, _ = rule
        place = f"{self._file_names.get(file, file)}:{line}"
        self._firings[number] = tuple(matched[index] for index in core), place

    def derive(self, number: int, described: list[Any]) -> None:
        symbol = described_constraint(*described)
        self._trees.setdefault(symbol, []).append(Tree(symbol, *self._firings[number]))

    def take(self, symbol: Constraint) -> Tree:
        """Return a tree for a constraint of the final store, each time another."""
        trees = self._trees_of(symbol)
        while (tree := trees.pop()) in self._removed:
            pass
        return tree

    def _choose(self, key: tuple[Any, ...], heads: list[Constraint]) -> tuple[Tree, ...]:
        candidates = [self._trees_of(head) for head in heads]
        counts, unused = self._choices.setdefault(key, ([0] * len(heads), []))
        for place, trees in enumerate(candidates):
            if len(trees) > counts[place]:
                older = [candidates[before][: counts[before]] for before in range(place)]
                unused += product(*older, trees[counts[place] :], *candidates[place + 1 :])
        counts[:] = map(len, candidates)
        while unused:
            if self._removed.isdisjoint(combination := unused.pop()):
                return combination
        return tuple(trees[-1] for trees in candidates)

    def _trees_of(self, head: Constraint) -> list[Tree]:
        """What no rule was seen to derive has been put in."""
        trees = self._trees.setdefault(head, [])
        if all(tree in self._removed for tree in reversed(trees)):
            trees.append(Tree(head))
        return trees
