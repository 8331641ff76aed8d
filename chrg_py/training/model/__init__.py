"""Trains a model on segmented text, with NumPy alone. `trainer.train` reads as these steps.

    training_set, random_symbols   The sentences, with the right answer for each gap
    ngrams, attributes             The characters and n-grams that get weights, and their features
    standard                       One segmentation standard, which has two parts:
      gaps                           the network that scores gaps
      words, marginals               the weights of whole words
    tags, tag_network              The part-of-speech tagger

`layers`, `minibatches`, `numerics` and `key_tables` have what these share.
"""

from chrg_py.training.model.trainer import train
from chrg_py.training.model.training_set import Example, read_examples

__all__ = ["Example", "read_examples", "train"]
