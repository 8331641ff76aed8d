"""Measuring a segmentation against a gold standard."""

from chrg_py.evaluation.analyses import Analyses
from chrg_py.evaluation.scores import Scores, score

__all__ = ["Analyses", "Scores", "score"]
