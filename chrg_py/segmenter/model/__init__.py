"""Trained models: their files, and the kernel's scorers and taggers that are made of them.

A model only scores. The grammar picks the path through the gaps that the model doubts.
"""

from chrg_py.segmenter.model.model_file import Model
from chrg_py.segmenter.model.scoring import Scorer

__all__ = ["Model", "Scorer"]
