"""Drawing derivation trees (trees.py) as one SVG picture.

Each symbol is a box above the symbols that it was made of, and all the leaves of a tree stand on
one baseline. Trees are set side by side, and wrap into rows as words do on a page. Every subtree
has a horizontal band to itself, so no two boxes overlap.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from chrg_py.engine.labels import as_label, token_label
from chrg_py.engine.terms import Constraint
from chrg_py.text.display import text_width
from chrg_py.text.markup import MONOSPACE_FONTS, PAGE_WIDTH, escape, svg_document

# Sizes in pixels, chosen for the look.
_FONT_SIZE = 14
_COLUMN_WIDTH = 8.5  # of a narrow character in a monospace font of that size
_LEVEL_HEIGHT = 54  # from one level of a tree to the next
_BOX_HEIGHT = 26
_PADDING = 12  # by which a box is wider than its label, and the least space between two boxes
_MARGIN = 16  # around each tree

_LONGEST_LABEL = 44  # characters; the box's tooltip has the whole symbol
# An ambiguous parse can have very many trees. No tree is added to a picture with more boxes.
_MOST_NODES = 3000

_TOKEN_COLOURS = 'fill="#f6f8fa" stroke="#d0d7de"'
_SYMBOL_COLOURS = 'fill="#ddf4ff" stroke="#54aeff"'


class _Tree(Protocol):
    """The fields of `trees.Tree`. To import that class would make an import cycle."""

    @property
    def symbol(self) -> Constraint: ...
    @property
    def children(self) -> Sequence["_Tree"]: ...
    @property
    def rule(self) -> str | None: ...


@dataclass
class _Node:
    """The layout of one symbol's box, and of the band that holds it and all that is below it."""

    tree: _Tree
    label: str
    children: list["_Node"] = field(default_factory=list)
    levels_below: int = 0
    band_left: float = 0
    band_width: float = 0
    offset: float = 0  # from the left of the band to the centre of the box

    @property
    def box_width(self) -> float:
        return text_width(self.label) * _COLUMN_WIDTH + _PADDING

    @property
    def centre(self) -> float:
        return self.band_left + self.offset


def draw_trees(trees: Sequence[_Tree]) -> str:
    """Return an SVG document of the trees. A note in it says how many were left out, if any."""
    rows: list[list[list[_Node]]] = []  # a row is a list of trees, and a tree a list of its nodes
    node_count = tree_count = 0
    left = width = 0.0
    for tree in trees:
        if node_count > _MOST_NODES:
            break
        nodes = _measured_nodes(tree)
        if not rows or left + nodes[0].band_width > PAGE_WIDTH:
            rows.append([])
            left = _MARGIN
        _position_bands(nodes, left)
        rows[-1].append(nodes)
        left += nodes[0].band_width + _MARGIN
        width = max(width, left)
        node_count += len(nodes)
        tree_count += 1

    shapes: list[str] = []
    top = _MARGIN
    for row in rows:
        levels = max(nodes[0].levels_below for nodes in row)
        baseline = top + _BOX_HEIGHT // 2 + _LEVEL_HEIGHT * levels
        shapes += (line for nodes in row for node in nodes for line in _branches(node, baseline))
        shapes += (_box(node, baseline) for nodes in row for node in nodes)
        top = baseline + _BOX_HEIGHT // 2 + 2 * _MARGIN
    if tree_count < len(trees) or not trees:
        note = f"and {len(trees) - tree_count:,} more" if trees else "No symbol was derived."
        width = max(width, text_width(note) * _COLUMN_WIDTH + 2 * _MARGIN)
        shapes.append(f'<text x="{width / 2:.0f}" y="{top + _BOX_HEIGHT // 2}">{note}</text>')
        top += _BOX_HEIGHT + _MARGIN
    font = f'font-family="{MONOSPACE_FONTS}" font-size="{_FONT_SIZE}"'
    return svg_document(round(width), top, f'{font} fill="#1f2328" xml:space="preserve"', shapes)


def _measured_nodes(tree: _Tree) -> list[_Node]:
    """Return the nodes of a tree with their sizes, each node before its children.

    This uses no recursion, because a tree can be deeper than Python's stack allows.
    """
    nodes = [_Node(tree, _label(tree.symbol))]
    for node in nodes:  # the list grows on the way
        node.children = [_Node(child, _label(child.symbol)) for child in node.tree.children]
        nodes += node.children
    for node in reversed(nodes):
        own_width = node.box_width + _PADDING
        node.band_width = max(own_width, sum(child.band_width for child in node.children))
        node.offset = node.band_width / 2
        if node.children:
            # Centre the box between its first and last child, but keep it inside its band.
            first, last = node.children[0], node.children[-1]
            middle = (node.band_width + first.offset - (last.band_width - last.offset)) / 2
            node.offset = min(max(middle, own_width / 2), node.band_width - own_width / 2)
            node.levels_below = 1 + max(child.levels_below for child in node.children)
    return nodes


def _position_bands(nodes: list[_Node], left: float) -> None:
    """Start the root's band at `left`, and centre the children's bands within their parent's."""
    nodes[0].band_left = left
    for node in nodes:
        spare = node.band_width - sum(child.band_width for child in node.children)
        left = node.band_left + spare / 2
        for child in node.children:
            child.band_left = left
            left += child.band_width


def _branches(node: _Node, baseline: int) -> Iterator[str]:
    """Yield a line to each child. It slants for one level and then drops, to cross no box."""
    start = baseline - _LEVEL_HEIGHT * node.levels_below + _BOX_HEIGHT // 2
    bend = start + _LEVEL_HEIGHT - _BOX_HEIGHT
    for child in node.children:
        end = baseline - _LEVEL_HEIGHT * child.levels_below - _BOX_HEIGHT // 2
        path = f"M{node.centre:.0f} {start}L{child.centre:.0f} {bend}V{end}"
        yield f'<path d="{path}" fill="none" stroke="#8c959f"/>'


def _box(node: _Node, baseline: int) -> str:
    """Return a node's box with its label, and a tooltip that names its rule."""
    symbol, rule = node.tree.symbol, node.tree.rule
    y, width = baseline - _LEVEL_HEIGHT * node.levels_below, node.box_width
    colours = _TOKEN_COLOURS if token_label(symbol) else _SYMBOL_COLOURS
    tooltip = as_label(f"{symbol}, by {rule}" if rule else symbol)
    return (
        f"<g><title>{escape(tooltip)}</title>"
        f'<rect x="{node.centre - width / 2:.0f}" y="{y - _BOX_HEIGHT // 2}" width="{width:.0f}" '
        f'height="{_BOX_HEIGHT}" rx="5" {colours}/>'
        f'<text x="{node.centre:.0f}" y="{y + 5}">{escape(node.label)}</text></g>'
    )


def _label(symbol: Constraint) -> str:
    """Return a symbol without its span, which the picture shows: `np(0,2,dog)` is `np(dog)`."""
    text = token_label(symbol)
    if text is None:
        text = as_label(symbol)
        if symbol.span is not None:
            start, end = symbol.span
            if symbol.arguments:
                text = text.replace(f"({start},{end},", "(", 1)
            else:
                text = text.replace(f"({start},{end})", "", 1)
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…"
