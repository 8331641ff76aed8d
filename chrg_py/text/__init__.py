"""Text made ready for matching: folded characters, their kinds, and the gaps between them."""

from chrg_py.text.batch import Batch, Words
from chrg_py.text.folding import fold
from chrg_py.text.kinds import CUT, FREE, GLUED

__all__ = ["CUT", "FREE", "GLUED", "Batch", "Words", "fold"]
