"""Where the entries of a user dictionary win."""

from chrg_py.kernel.lattice import Lattice, are_words
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.user_entries import ELIGIBLE, Reading, barred
from chrg_py.segmenter.lattice.grammars import choose
from chrg_py.segmenter.lattice.overrides import NO_SPANS, Overrides
from chrg_py.segmenter.lattice.proposals import Proposal
from chrg_py.segmenter.lexicon.user import UserDictionary
from chrg_py.text import FREE, Batch

# An entry is evidence worth 2 to 3.5, by its length. For each end of it that falls inside a word it
# pays so much if that word is known, and so much for each unit of the model's odds against a cut.
# It is worth so much less if it is itself a known word, which the model has already considered.
_PRICES = 1.5, 0.2, 0.4
_PRICES_WITHOUT_MODEL = 2.2, 0.0, 0.0


class FoundEntries:
    """The places in one batch of a user dictionary's words, each with its entry.

    Attributes:
        forced: Whether the entries win wherever they fit.
        overrides, cuts: How things stood without these entries, once `winners` has been called.
    """

    __slots__ = ("batch", "cuts", "dictionary", "forced", "overrides", "removals", "words")
    overrides: Overrides
    cuts: bytes

    def __init__(
        self, dictionary: UserDictionary, forced: bool, batch: Batch, matches: Spans
    ) -> None:
        self.dictionary, self.forced, self.batch = dictionary, forced, batch
        self.words, self.removals = matches, NO_SPANS
        if dictionary.has_removals:
            marks = dictionary.frequencies.are_removals(matches)
            self.words, self.removals = matches.select(marks, False), matches.select(marks, True)

    def with_removals(self, overrides: Overrides) -> Overrides:
        """Add a split for each removed word. A number or a Latin word stays whole even so."""
        gaps = self.batch.gaps
        splits = Spans(
            (start, end) for start, end in self.removals if FREE in gaps[start + 1 : end]
        )
        return overrides._replace(splits=overrides.splits + splits)

    def barred(self, overrides: Overrides) -> bytes:
        """Say of each entry whether it cuts into a unit, contradicts a rule, or is ELIGIBLE."""
        return barred(self.words, overrides.gaps(self.batch), overrides.joins, overrides.splits)

    def reading_of(self, cuts: bytes, proposal: Proposal, forced: bool) -> Reading:
        """Return the words between `cuts`, as forced entries see them or as others do."""
        prices = None if forced else _PRICES if proposal.odds else _PRICES_WITHOUT_MODEL
        return Reading(self.batch, cuts, proposal.indexes(), proposal.odds, prices)

    def winners(self, overrides: Overrides, cuts: bytes, proposal: Proposal) -> Spans:
        """Let the best-path grammar choose among the entries, given the cuts without them."""
        self.overrides, self.cuts = overrides, cuts
        reading = self.reading_of(cuts, proposal, self.forced)
        words = self.words.select(self.barred(overrides), ELIGIBLE)
        words = words.select(reading.barred(words), ELIGIBLE)
        unrivalled: Spans
        rivals: Spans
        unrivalled, rivals, apart, edges = reading.contest(words, self.dictionary.frequencies)
        if not rivals:
            return unrivalled
        chosen = choose("best", Lattice(apart, edges))
        return unrivalled + rivals.select(are_words(rivals, chosen), True)
