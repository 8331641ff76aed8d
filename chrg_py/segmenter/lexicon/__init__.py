"""Lexicons: lists of words with frequencies and tags, indexed for matching.

`index` defines `Lexicon`. `main` loads the main lexicon and `user` a user dictionary, both through
`caching`. The files are read by `formats/wordlists`.
"""

from chrg_py.segmenter.lexicon.index import Lexicon

__all__ = ["Lexicon"]
