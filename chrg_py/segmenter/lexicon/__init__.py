"""Lexicons: reading their files, indexing their words, and writing them as grammar rules."""

from chrg_py.segmenter.lexicon.index import Lexicon, Matches

__all__ = ["Lexicon", "Matches"]
