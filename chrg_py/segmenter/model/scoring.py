"""The kernel's objects that score text by one segmentation standard of a model."""

from collections.abc import Mapping

from chrg_py.kernel.feature_matrix import Alphabet, DictionaryFeatures
from chrg_py.kernel.gap_network import GapNetwork
from chrg_py.kernel.word_weights import WordWeights
from chrg_py.segmenter.model.features import INPUTS


class Scorer:
    """Scores the gaps of a text, and weighs the candidate words between them.

    Attributes:
        alphabet, dictionary_features: What the `FeatureMatrix` of a text is made with.
        network: Gives each gap of such a matrix its log-odds of being a cut.
        word_weights: Gives each candidate word its weight.
        threshold: A gap whose log-odds are nearer to 0 than this is left to the grammar.
    """

    def __init__(
        self, arrays: Mapping[str, memoryview], dictionary: DictionaryFeatures | None, closed: bool
    ) -> None:
        self.threshold: float = arrays["constants"][3]
        self.alphabet = Alphabet(arrays["alphabet"])
        self.dictionary_features = dictionary
        self.network = GapNetwork(arrays, INPUTS, len(self.alphabet), closed)
        self.word_weights = WordWeights(arrays, len(self.alphabet), closed)
