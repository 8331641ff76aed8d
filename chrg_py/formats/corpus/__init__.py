"""Reads corpora of segmented text.

`readers` detects the format of a file. It has a sentence a line (`horizontal`), a word a line
(`vertical`), or JSON lines (`jsonlines`). `in_memory` also takes sentences from Python.
"""

from chrg_py.formats.corpus.in_memory import Corpus, Segmented, load_corpus
from chrg_py.formats.corpus.readers import read_corpus
from chrg_py.formats.corpus.sentence import SegmentedSentence, visible

__all__ = ["Corpus", "Segmented", "SegmentedSentence", "load_corpus", "read_corpus", "visible"]
