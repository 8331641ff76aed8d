"""The kernel's objects that score text by one segmentation standard of a model."""

from collections.abc import Mapping

from chrg_py.kernel.feature_matrix import Alphabet, DictionaryFeatures
from chrg_py.kernel.gap_network import GapNetwork
from chrg_py.kernel.word_weights import WordWeights
from chrg_py.segmenter.model.features import INPUTS


class Scorer:
    """Scores the gaps of a text, and weighs the candidate words between them.

    Attributes:
        alphabet, listings: The character ids and the dictionary features for a `FeatureMatrix`.
        network: Gives each gap of such a matrix its log-odds of being a cut.
        words: Gives each candidate word its weight.
        threshold: A gap whose log-odds are nearer to 0 than this is left to the grammar.
    """

    def __init__(
        self, arrays: Mapping[str, memoryview], dictionary: DictionaryFeatures | None, closed: bool
    ) -> None:
        self.threshold: float = arrays["constants"][3]
        self.alphabet = Alphabet(arrays["alphabet"])
        self.listings = dictionary
        self.network = GapNetwork(arrays, INPUTS, len(self.alphabet), closed)
        self.words = WordWeights(arrays, len(self.alphabet), closed)
