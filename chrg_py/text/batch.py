"""`Batch`: one or more texts, joined so that each stage of a cut handles them in one pass.

`kernel/batch.py` does the work, and describes the attributes.
"""

from collections.abc import Sequence
from functools import cache

from chrg_py.kernel import batch
from chrg_py.kernel.spans import Spans
from chrg_py.text import kinds
from chrg_py.text.folding import decode, foldings

# The result of segmenting a batch: the spans of its words in order, and a tag for each if there are
# any tags. Whitespace between words is in no span.
TaggedSpans = tuple[Spans, Sequence[str | None] | None]


class Batch(batch.Batch):
    """Texts joined by line feeds and folded, with the classes of their characters and gaps."""

    __slots__ = ()

    def __init__(self, texts: Sequence[str]) -> None:
        self.read(texts, _characters())
        if self.has_clusters:
            from chrg_py.text.graphemes import gaps_inside_graphemes

            self.glue(gaps_inside_graphemes(self.text, self.shapes))

    def folded(self, start: int = 0, end: int | None = None) -> str:
        """Return `text[start:end]` in folded form."""
        return decode(self.codes[start:end])


@cache
def _characters() -> batch.CharacterTables:
    return batch.CharacterTables(foldings(), kinds.han_shapes(), kinds.KINDS, kinds.shape_of)
