"""Several texts as one set of arrays, so that each stage works on all of them at once."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.support.lazy import cached_property
from chrg_py.support.text.folding import decode, encode, fold_codes
from chrg_py.support.text.kinds import SPACE, kinds_of, shapes_of
from chrg_py.support.text.units import find_gaps

Positions = NDArray[np.int64]


class Words(NamedTuple):
    """The words of a batch, in order. Whitespace between words is in none of them."""

    starts: Positions
    ends: Positions
    tags: Sequence[str | None] | None = None


class Batch:
    """Texts joined by line feeds. Positions count the characters of the joined text.

    Attributes:
        text: The joined text, as written.
        offsets: Where each text starts, and last of all `len(text) + 1`.
        codes: The folded code points.
        shapes, kinds: A fine and a coarse class for each character; see `kinds`.
        gaps: FREE, CUT or GLUED for each of the `len(text) + 1` gaps; see `units`.
    """

    def __init__(self, texts: Sequence[str]) -> None:
        self.text = "\n".join(texts)
        self.offsets = list(accumulate((len(text) + 1 for text in texts), initial=0))
        written = encode(self.text).astype(np.int64)
        self.codes = fold_codes(written)
        self.shapes = shapes_of(written)
        self.kinds = kinds_of(self.shapes)
        self.gaps = find_gaps(self.text, self.shapes)

    def __len__(self) -> int:
        return len(self.text)

    @cached_property
    def folded(self) -> str:
        """The joined text, folded."""
        return decode(self.codes)

    def words_between(self, cuts: NDArray[np.bool_]) -> Words:
        """Return the words that lie between the gaps marked in `cuts`."""
        places = cuts.nonzero()[0]
        starts, ends = places[:-1], places[1:]
        if b" " in self.shapes:
            is_word = self.kinds.take(starts) != SPACE
            return Words(starts[is_word], ends[is_word])
        return Words(starts, ends)
