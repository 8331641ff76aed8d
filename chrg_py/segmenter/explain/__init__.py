"""`Segmenter.explain`: why a text was cut as it was, and which rules would change that.

`explanation` puts the result together. `candidates` finds the candidate words, `notes` says what
rules and entries did to them, and `suggestion` writes the rules. The others display the result.
"""

from chrg_py.segmenter.explain.explanation import Explanation, explain

__all__ = ["Explanation", "explain"]
