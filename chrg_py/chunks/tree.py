"""The binary segment tree of a text, as in figure 3 of Huang et al. (2013)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from chrg_py.stable_names import stable_name


@stable_name
@dataclass(frozen=True, slots=True)
class Tree:
    """A span of text, split in two at its strongest boundary, and so on down to the chunks.

    `Chunker.tree` returns one. `str()` gives it as indented text, and a notebook shows a picture.

    Attributes:
        text: The text of the span.
        start: The position of its first character in the whole text.
        end: The position after its last character.
        children: The two halves. A chunk has none.
        strength: The strength of the gap between the halves. None for a chunk, and for a split
            beside punctuation or any other character that is not Han, which is not measured.
        inner_strengths: For a chunk of Han characters, the strengths of the gaps inside it.
    """

    text: str
    start: int
    end: int
    children: tuple["Tree", ...] = ()
    strength: float | None = None
    inner_strengths: tuple[float, ...] = ()

    def leaves(self) -> list["Tree"]:
        """Return the leaves, which are the chunks, in order. The tree of a blank text has none."""
        if not self.children:
            return [self] if self.text else []
        return [leaf for child in self.children for leaf in child.leaves()]

    def to_dict(self) -> dict[str, Any]:
        """Return the tree as nested dicts and lists, ready for JSON.

        Every node has "text", "start" and "end". A chunk also has "inner_strengths", and any other
        node has "strength" and "children".
        """
        span = {"text": self.text, "start": self.start, "end": self.end}
        if not self.children:
            return span | {"inner_strengths": list(self.inner_strengths)}
        return span | {"strength": self.strength, "children": [c.to_dict() for c in self.children]}

    def to_svg(self) -> str:
        """Return a picture of the tree over the strengths of its gaps, as an SVG document."""
        from chrg_py.chunks.tree_picture import draw

        return draw([self])

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __str__(self) -> str:
        return "\n".join(self._lines("", ""))

    def _lines(self, branch: str, indent: str) -> Iterator[str]:
        yield branch + self.text + ("" if self.strength is None else f"  {self.strength:.2f}")
        if self.children:
            left, right = self.children
            yield from left._lines(indent + "├─ ", indent + "│  ")
            yield from right._lines(indent + "└─ ", indent + "   ")
