"""Trees as one SVG picture: each root above its parts, and the tokens on a line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Protocol

from chrg_py.engine.labels import as_label, columns_of, token_label
from chrg_py.engine.terms import Constraint

_COLUMN, _ROW, _BOX, _GAP, _MARGIN = 8.5, 54, 26, 12, 16  # pixels
_PAGE_WIDTH = 960
_LONGEST_LABEL = 44
_MOST_NODES = 3000
_FONTS = "Menlo, Consolas, 'DejaVu Sans Mono', 'Noto Sans Mono CJK SC', monospace"


class _Tree(Protocol):
    @property
    def symbol(self) -> Constraint: ...
    @property
    def children(self) -> Sequence["_Tree"]: ...
    @property
    def rule(self) -> str | None: ...


@dataclass
class _Node:
    """`room` is the width that it needs with all its parts, and `height` the rows below it."""

    tree: _Tree
    text: str
    children: list["_Node"] = field(default_factory=list)
    room: float = 0
    height: int = 0
    offset: float = 0  # of its centre, from the left of its room
    left: float = 0

    @property
    def box(self) -> float:
        return columns_of(self.text) * _COLUMN + _GAP

    @property
    def centre(self) -> float:
        return self.left + self.offset


def draw_trees(trees: Sequence[_Tree]) -> str:
    """Return the picture. Trees follow each other as words do on a page."""
    rows: list[list[list[_Node]]] = []
    count, left, right, drawn = 0, 0.0, 0.0, 0
    for tree in trees:
        if count > _MOST_NODES:
            break
        nodes = _measured(tree)
        if not rows or left + nodes[0].room > _PAGE_WIDTH:
            rows.append([])
            left = _MARGIN
        _place(nodes, left)
        rows[-1].append(nodes)
        left += nodes[0].room + _MARGIN
        count, right, drawn = count + len(nodes), max(right, left), drawn + 1

    shapes: list[str] = []
    top = _MARGIN
    for row in rows:
        baseline = top + _BOX // 2 + _ROW * max(nodes[0].height for nodes in row)
        shapes += (line for nodes in row for node in nodes for line in _branches(node, baseline))
        shapes += (_shape(node, baseline) for nodes in row for node in nodes)
        top = baseline + _BOX // 2 + 2 * _MARGIN
    if drawn < len(trees) or not trees:
        note = f"and {len(trees) - drawn:,} more" if trees else "No symbol was derived."
        right = max(right, columns_of(note) * _COLUMN + 2 * _MARGIN)
        shapes.append(f'<text x="{right / 2:.0f}" y="{top + _BOX // 2}">{note}</text>')
        top += _BOX + _MARGIN
    size = f'width="{right:.0f}" height="{top}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {right:.0f} {top}" '
            f'role="img" font-family="{_FONTS}" font-size="14" text-anchor="middle" '
            'fill="#1f2328" xml:space="preserve">',
            f'<rect {size} fill="#fff"/>',
            *shapes,
            "</svg>",
        ]
    )


def _measured(tree: _Tree) -> list[_Node]:
    """Return the nodes, each before its parts. A tree may be too deep for recursion."""
    nodes = [_Node(tree, _text(tree.symbol))]
    for node in nodes:
        node.children = [_Node(child, _text(child.symbol)) for child in node.tree.children]
        nodes += node.children
    for node in reversed(nodes):
        below = sum(child.room for child in node.children)
        own = node.box + _GAP
        node.room = max(own, below)
        node.offset = node.room / 2
        if node.children:
            first, last = node.children[0], node.children[-1]
            middle = (node.room + first.offset - (last.room - last.offset)) / 2
            node.offset = min(max(middle, own / 2), node.room - own / 2)
            node.height = 1 + max(child.height for child in node.children)
    return nodes


def _place(nodes: list[_Node], left: float) -> None:
    nodes[0].left = left
    for node in nodes:
        left = node.left + (node.room - sum(child.room for child in node.children)) / 2
        for child in node.children:
            child.left = left
            left += child.room


def _branches(node: _Node, baseline: int) -> Iterator[str]:
    """A branch slants for one row, and then drops straight, so it crosses no other symbol."""
    start = baseline - _ROW * node.height + _BOX // 2
    for child in node.children:
        bend, end = start + _ROW - _BOX, baseline - _ROW * child.height - _BOX // 2
        path = f"M{node.centre:.0f} {start}L{child.centre:.0f} {bend}V{end}"
        yield f'<path d="{path}" fill="none" stroke="#8c959f"/>'


def _shape(node: _Node, baseline: int) -> str:
    symbol, rule = node.tree.symbol, node.tree.rule
    y = baseline - _ROW * node.height
    colours = (
        'fill="#f6f8fa" stroke="#d0d7de"'
        if token_label(symbol)
        else 'fill="#ddf4ff" stroke="#54aeff"'
    )
    tip = as_label(f"{symbol}, by {rule}" if rule else symbol)
    return (
        f"<g><title>{escape(tip)}</title>"
        f'<rect x="{node.centre - node.box / 2:.0f}" y="{y - _BOX // 2}" width="{node.box:.0f}" '
        f'height="{_BOX}" rx="5" {colours}/>'
        f'<text x="{node.centre:.0f}" y="{y + 5}">{escape(node.text)}</text></g>'
    )


def _text(symbol: Constraint) -> str:
    """The picture shows the span, so the text leaves it out."""
    text = token_label(symbol)
    if text is None:
        text = as_label(symbol)
        if symbol.span is not None:
            span = "({},{}".format(*symbol.span)
            bare = (f"{span},", "(") if symbol.arguments else (f"{span})", "")
            text = text.replace(*bare, 1)
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…"
