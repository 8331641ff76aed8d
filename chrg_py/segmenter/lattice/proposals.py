"""What a dictionary or a model has found in one batch, and the lattices that are made of it."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from chrg_py.kernel.doubts import Doubts
from chrg_py.kernel.index import Index, known
from chrg_py.kernel.lattice import Lattice, add_bonuses, fitting
from chrg_py.kernel.listed import EntryWeights, shared_cuts, with_rivals
from chrg_py.kernel.sheet import Sheet
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lattice.verdicts import NO_SPANS, NO_VERDICTS, Verdicts
from chrg_py.segmenter.model import Scorer
from chrg_py.support.text import Batch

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
    def lattice(self, verdicts: Verdicts) -> Lattice:
        """Return the words that could win, where there is a choice."""

    @abstractmethod
    def whole_lattice(self, verdicts: Verdicts, chosen: Spans = NO_SPANS) -> Lattice:
        """Return the words without pruning, with words in every region, `chosen` among them."""

    def known(self, spans: Spans) -> bytes:
        """Mark the spans that are dictionary words."""
        return known(self.indexes(), self.batch, spans)

    def known_words(self) -> Spans:
        """Return every place of a dictionary word."""
        return sum((index.match(self.batch) for index in self.indexes()), NO_SPANS).ordered()


class DictionaryProposal(Proposal):
    """The words of a lexicon, and each character or unit as an unknown word."""

    __slots__ = ("_matches", "_weights")

    def __init__(self, index: Index, weights: EntryWeights, batch: Batch) -> None:
        self.batch, self.indexes, self.odds = batch, lambda: (index,), None
        self._matches, self._weights = index.match(batch), weights

    def lattice(self, verdicts: Verdicts) -> Lattice:
        cuts, words = self._words(verdicts)
        return Lattice(cuts, with_rivals(words, cuts))

    def whole_lattice(self, verdicts: Verdicts, chosen: Spans = NO_SPANS) -> Lattice:
        return Lattice(*self._words(verdicts))

    def _words(self, verdicts: Verdicts) -> tuple[bytes, Spans]:
        gaps, proposed = verdicts.gaps(self.batch), self._matches
        if verdicts.prefers:
            proposed += Spans(verdicts.preferred(1))  # as entry 0, the unknown word
        words = self._weights.words(fitting(proposed, gaps), verdicts.splits, gaps)
        add_bonuses(words, verdicts.prefers)
        return shared_cuts(words, gaps), words


class ModelProposal(Proposal):
    """Every span between gaps at which a model cuts or doubts."""

    __slots__ = ("_scorer", "_sheet")
    odds: bytes

    def __init__(self, scorer: Scorer, indexes: Callable[[], Indexes], batch: Batch) -> None:
        self.batch, self.indexes, self._scorer = batch, indexes, scorer
        self._sheet = Sheet(batch, scorer.alphabet, scorer.listings)
        self.odds = scorer.network.score(self._sheet)

    def lattice(self, verdicts: Verdicts) -> Lattice:
        if verdicts is NO_VERDICTS:
            doubts = Doubts(self.batch, self.batch.gaps, self.odds, self._scorer.doubt)
            words = doubts.spans(False)
            self._scorer.words.weigh(self._sheet, self.odds, words)
            return Lattice(doubts.cuts, words)
        doubts = Doubts(self.batch, verdicts.gaps(self.batch), self.odds, self._scorer.doubt)
        doubts.reopen(*verdicts)
        return Lattice(doubts.cuts, self._amended(doubts, doubts.spans(False), verdicts))

    def whole_lattice(self, verdicts: Verdicts, chosen: Spans = NO_SPANS) -> Lattice:
        gaps = verdicts.gaps(self.batch)
        doubts = Doubts(self.batch, gaps, self.odds, float("inf"))
        words = doubts.spans(True) + fitting(chosen + self.known_words(), gaps)
        words = self._amended(doubts, words.ordered(), verdicts)
        doubts.even_out(words)
        return Lattice(doubts.cuts, words)

    def _amended(self, doubts: Doubts, words: Spans, verdicts: Verdicts) -> Spans:
        """Add the preferred words, take out those that are split, and weigh them all."""
        if verdicts.prefers:
            words = (words + doubts.possible(verdicts.prefers)).ordered()
        if verdicts.splits:
            words = doubts.without(words, verdicts.splits, self.indexes())
        self._scorer.words.weigh(self._sheet, self.odds, words)
        add_bonuses(words, verdicts.prefers)
        return words
