"""Scores a segmentation against a gold standard, and lists its mistakes.

The "system" is what is scored: a `Segmenter`, or the finished output of any program. Start reading
at api.py.
"""

from chrg_py.evaluation.analyses import Analyses
from chrg_py.evaluation.scores import Scores, score

__all__ = ["Analyses", "Scores", "score"]
