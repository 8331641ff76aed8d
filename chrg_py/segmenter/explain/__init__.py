"""Why a text was cut as it was, and which rule would change that."""

from chrg_py.segmenter.explain.explanation import Explanation, explain

__all__ = ["Explanation", "explain"]
