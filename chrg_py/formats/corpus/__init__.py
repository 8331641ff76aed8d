"""Reads corpora of segmented text."""

from chrg_py.formats.corpus.in_memory import Corpus, Segmented, load_corpus
from chrg_py.formats.corpus.readers import read_corpus
from chrg_py.formats.corpus.sentence import Sentence, visible

__all__ = ["Corpus", "Segmented", "Sentence", "load_corpus", "read_corpus", "visible"]
