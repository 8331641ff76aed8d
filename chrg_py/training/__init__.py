"""Learning a model from segmented text, with NumPy alone."""

from chrg_py.training.material import Example
from chrg_py.training.trainer import train

__all__ = ["Example", "train"]
