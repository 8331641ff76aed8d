"""What a dictionary or a model has found in one batch, and the lattices that are made of it."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from chrg_py.kernel.dictionary_lattice import EntryWeights, shared_cuts, with_rivals
from chrg_py.kernel.feature_matrix import FeatureMatrix
from chrg_py.kernel.index import Index, known
from chrg_py.kernel.lattice import Lattice, add_bonuses, allowed_spans
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.uncertain_gaps import UncertainGaps
from chrg_py.segmenter.lattice.overrides import NO_OVERRIDES, NO_SPANS, Overrides
from chrg_py.segmenter.model import Scorer
from chrg_py.text import Batch

Indexes = tuple[Index, ...]


class Proposal(ABC):
    """The candidate words of a batch.

    Attributes:
        indexes: Returns the indexes of the lexicons whose words count as known.
        odds: The model's odds of a cut at each gap, as the kernel has them, if there is a model.
    """

    __slots__ = ("batch", "indexes", "odds")
    batch: Batch
    indexes: Callable[[], Indexes]
    odds: bytes | None

    @abstractmethod
    def lattice(self, overrides: Overrides) -> Lattice:
        """Return the words that could win, where there is a choice."""

    @abstractmethod
    def whole_lattice(self, overrides: Overrides, chosen: Spans = NO_SPANS) -> Lattice:
        """Return the words without pruning, with words in every region, `chosen` among them."""

    def known(self, spans: Spans) -> bytes:
        """Mark the spans that are dictionary words."""
        return known(self.indexes(), self.batch, spans)

    def known_words(self) -> Spans:
        """Return every place of a dictionary word."""
        return sum(
            (index.match(self.batch) for index in self.indexes()), NO_SPANS
        ).in_lattice_order()


class DictionaryProposal(Proposal):
    """The words of a lexicon, and each character or unit as an unknown word."""

    __slots__ = ("_matches", "_weights")

    def __init__(self, index: Index, weights: EntryWeights, batch: Batch) -> None:
        self.batch, self.indexes, self.odds = batch, lambda: (index,), None
        self._matches, self._weights = index.match(batch), weights

    def lattice(self, overrides: Overrides) -> Lattice:
        cuts, words = self._words(overrides)
        return Lattice(cuts, with_rivals(words, cuts))

    def whole_lattice(self, overrides: Overrides, chosen: Spans = NO_SPANS) -> Lattice:
        return Lattice(*self._words(overrides))

    def _words(self, overrides: Overrides) -> tuple[bytes, Spans]:
        gaps, proposed = overrides.gaps(self.batch), self._matches
        if overrides.prefers:
            proposed += Spans(overrides.preferred(1))  # as entry 0, the unknown word
        words = self._weights.words(allowed_spans(proposed, gaps), overrides.splits, gaps)
        add_bonuses(words, overrides.prefers)
        return shared_cuts(words, gaps), words


class ModelProposal(Proposal):
    """Every span between gaps at which a model cuts or doubts."""

    __slots__ = ("_matrix", "_scorer")
    odds: bytes

    def __init__(self, scorer: Scorer, indexes: Callable[[], Indexes], batch: Batch) -> None:
        self.batch, self.indexes, self._scorer = batch, indexes, scorer
        self._matrix = FeatureMatrix(batch, scorer.alphabet, scorer.listings)
        self.odds = scorer.network.score(self._matrix)

    def lattice(self, overrides: Overrides) -> Lattice:
        if overrides is NO_OVERRIDES:
            doubts = UncertainGaps(self.batch, self.batch.gaps, self.odds, self._scorer.threshold)
            words = doubts.spans(False)
            self._scorer.words.weigh(self._matrix, self.odds, words)
            return Lattice(doubts.cuts, words)
        doubts = UncertainGaps(
            self.batch, overrides.gaps(self.batch), self.odds, self._scorer.threshold
        )
        doubts.reopen(*overrides)
        return Lattice(doubts.cuts, self._amended(doubts, doubts.spans(False), overrides))

    def whole_lattice(self, overrides: Overrides, chosen: Spans = NO_SPANS) -> Lattice:
        gaps = overrides.gaps(self.batch)
        doubts = UncertainGaps(self.batch, gaps, self.odds, float("inf"))
        words = doubts.spans(True) + allowed_spans(chosen + self.known_words(), gaps)
        words = self._amended(doubts, words.in_lattice_order(), overrides)
        doubts.even_out(words)
        return Lattice(doubts.cuts, words)

    def _amended(self, doubts: UncertainGaps, words: Spans, overrides: Overrides) -> Spans:
        """Add the preferred words, take out those that are split, and weigh them all."""
        if overrides.prefers:
            words = (words + doubts.possible(overrides.prefers)).in_lattice_order()
        if overrides.splits:
            words = doubts.without(words, overrides.splits, self.indexes())
        self._scorer.words.weigh(self._matrix, self.odds, words)
        add_bonuses(words, overrides.prefers)
        return words
