"""Trained models: their files, and the scorers and taggers that the kernel builds from them.

A model gives each gap between two characters its log-odds of being a cut. That settles the gaps of
which it is sure, and a grammar picks the path through the uncertain ones.
"""

from chrg_py.segmenter.model.model_file import Model
from chrg_py.segmenter.model.scoring import Scorer

__all__ = ["Model", "Scorer"]
