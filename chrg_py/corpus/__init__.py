"""Segmented text: reading corpora, and writing segmentations."""

from chrg_py.corpus.readers import Sentence, read_corpus

__all__ = ["Sentence", "read_corpus"]
