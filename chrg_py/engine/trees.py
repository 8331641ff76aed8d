"""How symbols were derived: trees, which print for a terminal and draw themselves as SVG."""

import os
from collections.abc import Iterator
from dataclasses import dataclass

from chrg_py.engine.labels import token_label
from chrg_py.engine.picture import draw_trees
from chrg_py.engine.terms import Constraint


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A symbol, and the symbols that a rule made it of. Contexts are not among those.

    Attributes:
        rule: That rule's `file:line`, or None for what was put in, such as a token.
    """

    symbol: Constraint
    children: tuple["Tree", ...] = ()
    rule: str | None = None

    def svg(self) -> str:
        """Return a picture that needs no other file."""
        return draw_trees([self])

    _repr_svg_ = svg

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def __repr__(self) -> str:
        return f"<Tree {self.symbol}>"

    def _lines(self) -> Iterator[str]:
        waiting = [(self, "", "")]  # a tree, and what goes before its first and its other lines
        while waiting:
            tree, first, others = waiting.pop()
            rule = f"  % {os.path.basename(tree.rule)}" if tree.rule else ""
            yield f"{first}{token_label(tree.symbol) or tree.symbol}{rule}"
            for place, child in enumerate(reversed(tree.children)):
                branch, stem = ("├─ ", "│  ") if place else ("└─ ", "   ")
                waiting.append((child, others + branch, others + stem))


class Trees(tuple[Tree, ...]):
    """The trees of one parse, in the order of their spans."""

    __slots__ = ()

    def svg(self) -> str:
        """Return a picture that needs no other file."""
        return draw_trees(self)

    _repr_svg_ = svg

    def __bool__(self) -> bool:
        """A parse that derives nothing has still succeeded."""
        return True

    def __str__(self) -> str:
        return "\n".join(map(str, self))
