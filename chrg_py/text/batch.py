"""Several texts as one set of arrays, so that each stage works on all of them at once."""

from collections.abc import Sequence
from functools import cache

from chrg_py.kernel import batch
from chrg_py.kernel.spans import Spans
from chrg_py.text import kinds
from chrg_py.text.folding import decode, foldings

# The words of a batch in order, and their tags if they have any. Whitespace is in none of them.
Words = tuple[Spans, Sequence[str | None] | None]


class Batch(batch.Batch):
    """The kernel's batch, with this project's tables of characters."""

    __slots__ = ()

    def __init__(self, texts: Sequence[str]) -> None:
        self.read(texts, _characters())
        if self.has_clusters:
            from chrg_py.text.graphemes import gaps_inside_graphemes

            self.glue(gaps_inside_graphemes(self.text, self.shapes))

    def folded(self, start: int = 0, end: int | None = None) -> str:
        """Return the joined text, or a part of it, folded."""
        return decode(self.codes[start:end])


@cache
def _characters() -> batch.Characters:
    return batch.Characters(foldings(), kinds.known_shapes(), kinds.KINDS, kinds.shape_of)
