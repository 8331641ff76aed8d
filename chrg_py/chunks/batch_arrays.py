"""The contents of a `Batch` as NumPy arrays, for work on a whole block of text at once.

A batch is some texts joined together and folded, that is, normalised in script and width.
"""

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import Batch


def codes_of(batch: Batch) -> NDArray[np.int64]:
    """Return the folded code points."""
    return np.asarray(batch.codes, np.int64)


def kinds_of(batch: Batch) -> NDArray[np.uint8]:
    """Return the kind of each character: HAN, DIGIT and so on, as in text/kinds.py."""
    return np.frombuffer(batch.kinds, np.uint8)


def matches_in(batch: Batch, lexicon: Lexicon) -> NDArray[np.int64]:
    """Find a lexicon's words. Return three rows: their starts, ends and entry numbers."""
    found = lexicon.index.match(batch)
    return np.array([found.starts, found.ends, found.values], np.int64)
