"""Derivation trees, which show how a grammar derived its symbols. `Grammar.trees` returns them."""

import os
from collections.abc import Iterator
from dataclasses import dataclass

from chrg_py.engine.labels import token_label
from chrg_py.engine.terms import Constraint
from chrg_py.stable_names import stable_name


@stable_name
@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A derivation tree: a symbol, and the symbols that a rule made it from.

    `str()` gives the tree as indented text, and a notebook shows it as a picture.

    Attributes:
        symbol: The symbol at the root.
        children: The trees of the symbols and tokens in the core of the rule, whether or not the
            rule removed them. The rule's left and right contexts are not among them.
        rule: The `file:line` of that rule. It is None for a leaf: a token, or a symbol that was
            posted by the caller or by a Prolog clause.
    """

    symbol: Constraint
    children: tuple["Tree", ...] = ()
    rule: str | None = None

    def svg(self) -> str:
        """Return a picture of the tree, as an SVG document that needs no other file."""
        return Trees([self]).svg()

    _repr_svg_ = svg

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def __repr__(self) -> str:
        return f"<Tree {self.symbol}>"

    def _lines(self) -> Iterator[str]:
        # A tree can be too deep for recursion. The stack holds each subtree with the prefix of
        # its first line and the prefix of its other lines.
        stack = [(self, "", "")]
        while stack:
            tree, first_prefix, prefix = stack.pop()
            rule = f"  % {os.path.basename(tree.rule)}" if tree.rule else ""
            yield f"{first_prefix}{token_label(tree.symbol) or tree.symbol}{rule}"
            for from_last, child in enumerate(reversed(tree.children)):
                branch, stem = ("├─ ", "│  ") if from_last else ("└─ ", "   ")
                stack.append((child, prefix + branch, prefix + stem))


@stable_name
class Trees(tuple[Tree, ...]):
    """The derivation trees of one parse: a tuple of `Tree`, in the order of their spans.

    `str()` gives them as indented text, and a notebook shows them as a picture. The tuple is true
    even when it is empty, because a parse that derives nothing has still succeeded.
    """

    __slots__ = ()

    def svg(self) -> str:
        """Return a picture of the trees, as an SVG document that needs no other file.

        Once the picture has over 3,000 symbols, it leaves out further trees and says how many.
        """
        from chrg_py.engine.derivation_picture import draw_trees

        return draw_trees(self)

    _repr_svg_ = svg

    def __bool__(self) -> bool:
        return True

    def __str__(self) -> str:
        return "\n".join(map(str, self))
