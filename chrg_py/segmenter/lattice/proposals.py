"""A *proposal* is what a model or a lexicon finds in a batch of text, before anything is chosen.

It is computed once. Lattices of candidate words are then made from it under different overrides
(joins, splits and preferences), since a user's entry that wins adds a join.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

from chrg_py.kernel.dictionary_lattice import EntryWeights, certain_cuts, competing_words
from chrg_py.kernel.feature_matrix import FeatureMatrix
from chrg_py.kernel.index import Index, are_known
from chrg_py.kernel.lattice import Lattice, add_bonuses, allowed_spans
from chrg_py.kernel.punctuation import separate_punctuation
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.uncertain_gaps import UncertainGaps
from chrg_py.segmenter.lattice.overrides import NO_OVERRIDES, NO_SPANS, Overrides
from chrg_py.segmenter.model import Scorer
from chrg_py.text import Batch

Indexes = tuple[Index, ...]


class Proposal(ABC):
    """The source of the candidate words of one batch.

    Attributes:
        indexes: Returns the indexes of the lexicons whose words count as known.
        log_odds: The model's log-odds of a cut at each gap as C floats, or None without a model.
    """

    __slots__ = ("batch", "indexes", "log_odds")
    batch: Batch
    indexes: Callable[[], Indexes]
    log_odds: bytes | None

    @abstractmethod
    def lattice(self, overrides: Overrides) -> Lattice:
        """Return the lattice for a cut. It has words only where there is a choice between them."""

    @abstractmethod
    def whole_lattice(self, overrides: Overrides, chosen: Spans = NO_SPANS) -> Lattice:
        """Return the lattice for alternatives and explanations, which has words everywhere.

        No gap counts as settled because the model is sure of it. The words `chosen` are included.
        """

    def known(self, spans: Spans) -> bytes:
        """Return a flag for each span: whether it is a known word."""
        return are_known(self.indexes(), self.batch, spans)

    def known_words(self) -> Spans:
        """Return each occurrence of a known word, by end and then longest first."""
        found = sum((index.match(self.batch) for index in self.indexes()), NO_SPANS)
        return found.in_lattice_order()


class DictionaryProposal(Proposal):
    """Proposes a lexicon's words, and each character, number or Latin word as an unknown word."""

    __slots__ = ("_matches", "_weights")

    def __init__(self, index: Index, weights: EntryWeights, batch: Batch) -> None:
        self.batch, self.indexes, self.log_odds = batch, lambda: (index,), None
        self._matches, self._weights = index.match(batch), weights

    def lattice(self, overrides: Overrides) -> Lattice:
        cuts, words = self._words(overrides)
        return Lattice(cuts, competing_words(words, cuts))

    def whole_lattice(self, overrides: Overrides, chosen: Spans = NO_SPANS) -> Lattice:
        return Lattice(*self._words(overrides))

    def _words(self, overrides: Overrides) -> tuple[bytes, Spans]:
        """Return the certain cuts, and all the candidates with their weights."""
        gaps, proposed = overrides.gaps(self.batch), self._matches
        if overrides.prefers:
            proposed += Spans(overrides.preferred(1))  # as entry 0, the unknown word
        words = self._weights.candidates(allowed_spans(proposed, gaps), overrides.splits, gaps)
        add_bonuses(words, overrides.prefers)
        return certain_cuts(words, gaps), words


class ModelProposal(Proposal):
    """Proposes each span that starts and ends where a model cuts or is uncertain.

    `kernel/uncertain_gaps.py` has an example. With `separates_punctuation`, the model may join no
    mark to a word. A user's own model may, since its corpus may have such words.
    """

    __slots__ = ("_matrix", "_scorer")
    log_odds: bytes

    def __init__(
        self,
        scorer: Scorer,
        indexes: Callable[[], Indexes],
        separates_punctuation: bool,
        batch: Batch,
    ) -> None:
        self.batch, self.indexes, self._scorer = batch, indexes, scorer
        self._matrix = FeatureMatrix(batch, scorer.alphabet, scorer.dictionary_features)
        self.log_odds = scorer.network.score(self._matrix)
        if separates_punctuation:
            separate_punctuation(batch, self.log_odds)

    def lattice(self, overrides: Overrides) -> Lattice:
        threshold = self._scorer.threshold
        if overrides is NO_OVERRIDES:
            uncertain = UncertainGaps(self.batch, self.batch.gaps, self.log_odds, threshold)
            words = uncertain.candidates(False)
            self._scorer.word_weights.weigh(self._matrix, self.log_odds, words)
            return Lattice(uncertain.cuts, words)
        uncertain = UncertainGaps(self.batch, overrides.gaps(self.batch), self.log_odds, threshold)
        uncertain.reopen(*overrides)
        words = self._weighed(uncertain, uncertain.candidates(False), overrides)
        return Lattice(uncertain.cuts, words)

    def whole_lattice(self, overrides: Overrides, chosen: Spans = NO_SPANS) -> Lattice:
        gaps = overrides.gaps(self.batch)
        uncertain = UncertainGaps(self.batch, gaps, self.log_odds, float("inf"))
        # The model's candidates are limited in length, so longer words are added.
        words = uncertain.candidates(True) + allowed_spans(chosen + self.known_words(), gaps)
        words = self._weighed(uncertain, words.in_lattice_order(), overrides)
        uncertain.spread_log_odds(words)
        return Lattice(uncertain.cuts, words)

    def _weighed(self, uncertain: UncertainGaps, words: Spans, overrides: Overrides) -> Spans:
        """Add the preferred words, take out those that are split, and weigh them all."""
        if overrides.prefers:
            words = (words + uncertain.possible_words(overrides.prefers)).in_lattice_order()
        if overrides.splits:
            words = uncertain.without_splits(words, overrides.splits, self.indexes())
        self._scorer.word_weights.weigh(self._matrix, self.log_odds, words)
        add_bonuses(words, overrides.prefers)
        return words
