"""One standard of a model, as the kernel's stages take it."""

from collections.abc import Mapping

from chrg_py.kernel.feature_matrix import Alphabet, Listings
from chrg_py.kernel.gap_network import GapNetwork
from chrg_py.kernel.word_weights import WordWeights
from chrg_py.segmenter.model.symbols import SLOTS


class Scorer:
    """Scores the gaps of a text, and weighs the words that could lie between them.

    Attributes:
        alphabet, listings: What the `FeatureMatrix` of a text is made with.
        threshold: A gap whose score is nearer to 0 than this is left to the grammar.
    """

    def __init__(
        self, arrays: Mapping[str, memoryview], listings: Listings | None, closed: bool
    ) -> None:
        self.threshold: float = arrays["constants"][3]
        self.alphabet = Alphabet(arrays["alphabet"])
        self.listings = listings
        self.network = GapNetwork(arrays, SLOTS, len(self.alphabet), closed)
        self.words = WordWeights(arrays, len(self.alphabet), closed)
