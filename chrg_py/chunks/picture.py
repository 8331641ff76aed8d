"""Segment trees as pictures that need no other file: the paper's figures 2 and 3 in one.

Each clause is drawn as its tree, over its chunks, over a bar for the strength of each gap.
Clauses are set in rows like words in a paragraph.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Protocol

_CELL = 38  # the width of a Han character
_LEVEL = 26  # the height of one level of a tree
_CHUNK = 34  # the height of a chunk's box
_BAR = 40  # the height of the tallest bar
_PAGE = 960
_PADDING = 12
_INK, _FAINT, _ACCENT, _TINT = "#1f2933", "#8794a1", "#1d63b8", "#e6effa"
_FONTS = "'Noto Sans CJK SC','PingFang SC','Microsoft YaHei',sans-serif"
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

_PAGE_START = f"""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Segment trees</title>
<style>
body {{ margin: 1.5em; font-family: {_FONTS}; color: {_INK}; background: #fff }}
figure {{ margin: 0; padding: .5em 0; overflow-x: auto; border-top: 1px solid #d9dee3 }}
</style>
<h1>Segment trees</h1>
<p>Each clause splits at its strongest cut, down to the chunks. Bars show each gap's strength, blue
at a cut.</p>"""


class Tree(Protocol):
    """What is drawn of a segment tree."""

    @property
    def text(self) -> str: ...
    @property
    def children(self) -> Sequence["Tree"]: ...
    @property
    def strength(self) -> float | None: ...
    @property
    def inner_strengths(self) -> Sequence[float]: ...
    def leaves(self) -> Sequence["Tree"]: ...


def page(trees: Iterable[Tree]) -> Iterator[str]:
    """Yield the lines of an HTML page that has a picture of each tree."""
    yield _PAGE_START
    for tree in trees:
        if tree.text:
            yield f'<figure lang="zh">{draw([tree])}</figure>'
    yield "</html>"


def draw(trees: Sequence[Tree]) -> str:
    """Return one SVG picture of the trees, each starting on a new row."""
    strengths = [strength for tree in trees for strength in _strengths(tree)]
    canvas = _Canvas(min(strengths, default=0), max(strengths, default=0))
    for tree in trees:
        for row in _rows(tree):
            canvas.add_row(row)
    width, height = canvas.right + _PADDING, canvas.bottom + _PADDING
    label = _as_text(" ".join(leaf.text for tree in trees for leaf in tree.leaves()))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" aria-label="{label}" '
        f'font-family="{_FONTS}" text-anchor="middle">'
        f'<rect width="{width}" height="{height}" fill="#fff"/>{"".join(canvas.shapes)}</svg>'
    )


class _Canvas:
    def __init__(self, weakest: float, strongest: float) -> None:
        self.shapes: list[str] = []
        self.right = self.bottom = _PADDING
        self._weakest, self._range = weakest, (strongest - weakest) or 1
        self._chunk_top = 0

    def add_row(self, clauses: list[Tree]) -> None:
        self._chunk_top = self.bottom + max(map(_height, clauses)) * _LEVEL + _PADDING
        left = _PADDING
        for clause in clauses:
            self._add_node(clause, left)
            left += _width(clause)
        self.right = max(self.right, left)
        has_bars = any(True for clause in clauses for _ in _strengths(clause))
        self.bottom = self._chunk_top + _CHUNK + (_BAR + 40 if has_bars else 0)

    def _add_node(self, node: Tree, left: int) -> tuple[int, int]:
        """Draw a node from `left` on, and return the point that its parent's branch goes to."""
        if node.strength is None:
            self._add_chunk(node, left)
            return left + _width(node) // 2, self._chunk_top
        first, second = node.children
        x, y = left + _width(first), self._chunk_top - _height(node) * _LEVEL
        (x1, y1), (x2, y2) = self._add_node(first, left), self._add_node(second, x)
        self.shapes += [
            f'<path d="M{x1} {y1}V{y}H{x2}V{y2}" fill="none" stroke="{_FAINT}"/>',
            f'<rect x="{x - 17}" y="{y - 8}" width="34" height="16" rx="8" fill="{_ACCENT}"/>',
            _label(x, y + 4, 11, "#fff", f"{node.strength:.1f}"),
        ]
        self._add_bar(x, node.strength, _ACCENT)
        return x, y - 8

    def _add_chunk(self, chunk: Tree, left: int) -> None:
        top, width = self._chunk_top, _width(chunk)
        self.shapes.append(
            f'<rect x="{left + 2}" y="{top}" width="{width - 4}" height="{_CHUNK}" rx="5" '
            f'fill="{_TINT}"/>'
        )
        if not chunk.inner_strengths:
            self.shapes.append(_label(left + width // 2, top + 24, 20, _INK, chunk.text))
            return
        for place, character in enumerate(_characters(chunk)):
            x = left + place * _CELL + _CELL // 2
            self.shapes.append(_label(x, top + 24, 20, _INK, character))
        for place, strength in enumerate(chunk.inner_strengths, 1):
            self._add_bar(left + place * _CELL, strength, _FAINT)

    def _add_bar(self, x: int, strength: float, colour: str) -> None:
        top = self._chunk_top + _CHUNK + 4
        length = 2 + round((strength - self._weakest) / self._range * (_BAR - 2))
        self.shapes += [
            f'<rect x="{x - 5}" y="{top + _BAR - length}" width="10" height="{length}" '
            f'fill="{colour}"/>',
            _label(x, top + _BAR + 13, 11, _INK, f"{strength:.1f}"),
        ]


def _rows(tree: Tree) -> list[list[Tree]]:
    rows: list[list[Tree]] = []
    room = 0
    for clause in _clauses(tree):
        width = _width(clause)
        # A mark of punctuation hangs in the margin rather than start a row.
        if not rows or (width > room and (width > _CELL or room < -_CELL)):
            rows.append([])
            room = _PAGE
        rows[-1].append(clause)
        room -= width
    return rows


def _clauses(tree: Tree) -> Iterator[Tree]:
    if tree.children and tree.strength is None:
        for child in tree.children:
            yield from _clauses(child)
    elif tree.text:
        yield tree


def _strengths(tree: Tree) -> Iterator[float]:
    yield from tree.inner_strengths if tree.strength is None else [tree.strength]
    for child in tree.children:
        yield from _strengths(child)


def _characters(chunk: Tree) -> list[str]:
    """Split a Han chunk at its measured gaps. A variation selector stays with its character."""
    last = len(chunk.inner_strengths)
    return [*chunk.text[:last], chunk.text[last:]]


def _height(tree: Tree) -> int:
    return 1 + max(map(_height, tree.children)) if tree.children else 0


def _width(tree: Tree) -> int:
    if tree.children:
        return sum(map(_width, tree.children))
    if tree.inner_strengths:
        return _CELL * (len(tree.inner_strengths) + 1)
    return max(_CELL, 16 + sum(map(_glyph_width, tree.text)))


def _glyph_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Cf"):
        return 0
    if unicodedata.east_asian_width(character) in "WFA" or character in "MWmw@%":
        return 20
    return 14 if character.isupper() else 11


def _label(x: int, y: int, size: int, colour: str, text: str) -> str:
    return f'<text x="{x}" y="{y}" font-size="{size}" fill="{colour}">{_as_text(text)}</text>'


def _as_text(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text))
