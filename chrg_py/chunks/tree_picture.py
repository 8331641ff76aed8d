"""Drawing segment trees (tree.py) as SVG, after figures 2 and 3 of Huang et al. (2013).

Each clause is drawn in three bands: its tree, the boxes of its chunks, and a bar for the strength
of each gap. Clauses are set side by side, and wrap into rows as words do on a page. The splits
beside punctuation, which lie above the clauses in the tree, are not drawn.
"""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from chrg_py.text.display import replace_unprintable
from chrg_py.text.markup import (
    HTML_END,
    PAGE_WIDTH,
    SANS_SERIF_FONTS,
    escape,
    html_start,
    svg_document,
)

# Sizes in pixels, chosen for the look.
_TEXT_SIZE = 20  # the font of the chunks
_NUMBER_SIZE = 11  # the font of the strengths
_CHARACTER_WIDTH = 38  # the room for a Han character, which is also the distance between bars
_LEVEL_HEIGHT = 26  # of one level of a tree
_CHUNK_HEIGHT = 34  # of a chunk's box
_BAR_HEIGHT = 40  # of the tallest bar
_SPACE_UNDER_BARS = 40  # for their numbers, and to separate the rows
_PADDING = 12

_BLACK, _GREY, _BLUE, _PALE_BLUE = "#1f2933", "#8794a1", "#1d63b8", "#e6effa"

_PAGE_HEADING = f"""<style>
body {{ margin: 1.5em; font-family: {SANS_SERIF_FONTS}; color: {_BLACK}; background: #fff }}
figure {{ margin: 0; padding: .5em 0; overflow-x: auto; border-top: 1px solid #d9dee3 }}
</style>
<h1>Segment trees</h1>
<p>Each clause splits at its strongest cut, down to the chunks. Bars show each gap's strength, blue
at a cut.</p>"""


class _Tree(Protocol):
    """What is drawn of a `tree.Tree`. To import that class would make an import cycle."""

    @property
    def text(self) -> str: ...
    @property
    def children(self) -> Sequence["_Tree"]: ...
    @property
    def strength(self) -> float | None: ...
    @property
    def inner_strengths(self) -> Sequence[float]: ...
    def leaves(self) -> Sequence["_Tree"]: ...


def page(trees: Iterable[_Tree]) -> Iterator[str]:
    """Yield the lines of an HTML page that has a picture of each tree."""
    yield html_start("Segment trees", "en")
    yield _PAGE_HEADING
    for tree in trees:
        if tree.text:
            yield f'<figure lang="zh">{draw([tree])}</figure>'
    yield HTML_END


def draw(trees: Sequence[_Tree]) -> str:
    """Return one SVG picture of the trees, each starting on a new row."""
    strengths = [strength for tree in trees for strength in _strengths(tree)]
    canvas = _Canvas(min(strengths, default=0), max(strengths, default=0))
    for tree in trees:
        for row in _rows(tree):
            canvas.add_row(row)
    description = escape(" ".join(leaf.text for tree in trees for leaf in tree.leaves()))
    attributes = f'aria-label="{description}" font-family="{SANS_SERIF_FONTS}"'
    return svg_document(
        canvas.right + _PADDING, canvas.bottom + _PADDING, attributes, canvas.shapes
    )


class _Canvas:
    """The shapes drawn so far, and how far they reach. Bars run from `weakest` to `strongest`."""

    def __init__(self, weakest: float, strongest: float) -> None:
        self.shapes: list[str] = []
        self.right = self.bottom = _PADDING
        self._weakest, self._range = weakest, (strongest - weakest) or 1
        self._chunk_top = 0  # the top of the boxes in the current row

    def add_row(self, clauses: list[_Tree]) -> None:
        self._chunk_top = self.bottom + max(map(_levels, clauses)) * _LEVEL_HEIGHT + _PADDING
        left = _PADDING
        for clause in clauses:
            self._add_node(clause, left)
            left += _width(clause)
        self.right = max(self.right, left)
        self.bottom = self._chunk_top + _CHUNK_HEIGHT
        has_bars = any(True for clause in clauses for _ in _strengths(clause))
        if has_bars:
            self.bottom += _BAR_HEIGHT + _SPACE_UNDER_BARS

    def _add_node(self, node: _Tree, left: int) -> tuple[int, int]:
        """Draw a node from `left` on, and return the point that its parent's branch goes to."""
        if node.strength is None:
            self._add_chunk(node, left)
            return left + _width(node) // 2, self._chunk_top
        first, second = node.children
        x, y = left + _width(first), self._chunk_top - _levels(node) * _LEVEL_HEIGHT
        (x1, y1), (x2, y2) = self._add_node(first, left), self._add_node(second, x)
        # A bracket joins the two halves. On it, above the cut, is a badge with the strength.
        self.shapes += [
            f'<path d="M{x1} {y1}V{y}H{x2}V{y2}" fill="none" stroke="{_GREY}"/>',
            f'<rect x="{x - 17}" y="{y - 8}" width="34" height="16" rx="8" fill="{_BLUE}"/>',
            _label(x, y + 4, _NUMBER_SIZE, "#fff", f"{node.strength:.1f}"),
        ]
        self._add_bar(x, node.strength, _BLUE)
        return x, y - 8

    def _add_chunk(self, chunk: _Tree, left: int) -> None:
        top, width = self._chunk_top, _width(chunk)
        baseline = top + 24
        self.shapes.append(
            f'<rect x="{left + 2}" y="{top}" width="{width - 4}" height="{_CHUNK_HEIGHT}" rx="5" '
            f'fill="{_PALE_BLUE}"/>'
        )
        if not chunk.inner_strengths:
            self.shapes.append(_label(left + width // 2, baseline, _TEXT_SIZE, _BLACK, chunk.text))
            return
        for index, character in enumerate(_characters(chunk)):
            x = left + index * _CHARACTER_WIDTH + _CHARACTER_WIDTH // 2
            self.shapes.append(_label(x, baseline, _TEXT_SIZE, _BLACK, character))
        for gap, strength in enumerate(chunk.inner_strengths, 1):
            self._add_bar(left + gap * _CHARACTER_WIDTH, strength, _GREY)

    def _add_bar(self, x: int, strength: float, colour: str) -> None:
        foot = self._chunk_top + _CHUNK_HEIGHT + 4 + _BAR_HEIGHT
        # Even the weakest gap gets 2 pixels, so that its bar is seen.
        height = 2 + round((strength - self._weakest) / self._range * (_BAR_HEIGHT - 2))
        self.shapes += [
            f'<rect x="{x - 5}" y="{foot - height}" width="10" height="{height}" fill="{colour}"/>',
            _label(x, foot + 13, _NUMBER_SIZE, _BLACK, f"{strength:.1f}"),
        ]


def _rows(tree: _Tree) -> list[list[_Tree]]:
    """Wrap the clauses of a tree into rows."""
    rows: list[list[_Tree]] = []
    room = 0
    for clause in _clauses(tree):
        width = _width(clause)
        # One character, which is usually punctuation, hangs in the margin rather than start a row.
        may_hang = width <= _CHARACTER_WIDTH and room >= -_CHARACTER_WIDTH
        if not rows or (width > room and not may_hang):
            rows.append([])
            room = PAGE_WIDTH
        rows[-1].append(clause)
        room -= width
    return rows


def _clauses(tree: _Tree) -> Iterator[_Tree]:
    """Yield the subtree of each run of Han characters, and each chunk between such runs."""
    if tree.children and tree.strength is None:
        for child in tree.children:
            yield from _clauses(child)
    elif tree.text:
        yield tree


def _strengths(tree: _Tree) -> Iterator[float]:
    yield from tree.inner_strengths if tree.strength is None else [tree.strength]
    for child in tree.children:
        yield from _strengths(child)


def _characters(chunk: _Tree) -> list[str]:
    """Split a Han chunk at its measured gaps. A variation selector stays with its character."""
    last = len(chunk.inner_strengths)
    return [*chunk.text[:last], chunk.text[last:]]


def _levels(tree: _Tree) -> int:
    return 1 + max(map(_levels, tree.children)) if tree.children else 0


def _width(tree: _Tree) -> int:
    if tree.children:
        return sum(map(_width, tree.children))
    if tree.inner_strengths:
        return _CHARACTER_WIDTH * (len(tree.inner_strengths) + 1)
    return max(_CHARACTER_WIDTH, 16 + sum(map(_glyph_width, replace_unprintable(tree.text))))


def _glyph_width(character: str) -> int:
    """Estimate a character's width in pixels, in a proportional Chinese font.

    Terminal columns (`text_width`) would not do. They count the characters of ambiguous width,
    such as … and —, as narrow, and a Chinese font draws these as wide as a Han character.
    """
    if unicodedata.category(character) in ("Mn", "Cf"):  # combining marks, format characters
        return 0
    if unicodedata.east_asian_width(character) in ("W", "F", "A") or character in "MWmw@%":
        return _TEXT_SIZE
    return 14 if character.isupper() else 11


def _label(x: int, y: int, size: int, colour: str, text: str) -> str:
    return f'<text x="{x}" y="{y}" font-size="{size}" fill="{colour}">{escape(text)}</text>'
