"""The kernel's results as NumPy arrays, for work on whole blocks of text."""

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import Batch


def codes_of(batch: Batch) -> NDArray[np.int64]:
    """Return the folded code points."""
    return np.asarray(batch.codes, np.int64)


def kinds_of(batch: Batch) -> NDArray[np.uint8]:
    """Return the kind of each character."""
    return np.frombuffer(batch.kinds, np.uint8)


def matches_in(batch: Batch, lexicon: Lexicon) -> NDArray[np.int64]:
    """Return three rows: the starts, ends and entries of the lexicon's words."""
    found = lexicon.index.match(batch)
    return np.array([found.starts, found.ends, found.values], np.int64)
