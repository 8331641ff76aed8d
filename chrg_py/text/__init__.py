"""Prepares text for matching, and finds where its sentences end.

`folding` normalises script and width, `kinds` classifies characters and gaps, and `batch` applies
both to the texts that are to be segmented.
"""

from chrg_py.text.batch import Batch, TaggedSpans
from chrg_py.text.folding import fold
from chrg_py.text.kinds import CUT, FREE, GLUED

__all__ = ["CUT", "FREE", "GLUED", "Batch", "TaggedSpans", "fold"]
