"""Finds where sentences end. `breaks.py` has the rules, and says what the other files add."""

from chrg_py.text.sentences.breaks import sentence_spans

__all__ = ["sentence_spans"]
