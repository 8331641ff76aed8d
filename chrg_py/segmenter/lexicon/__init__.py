"""Lexicons: indexing their words, and writing them as grammar rules."""

from chrg_py.segmenter.lexicon.index import Lexicon

__all__ = ["Lexicon"]
