"""Learning a model from segmented text, with NumPy alone."""

from chrg_py.training.model.material import Example, read_examples
from chrg_py.training.model.trainer import train

__all__ = ["Example", "read_examples", "train"]
