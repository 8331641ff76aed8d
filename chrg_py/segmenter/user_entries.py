"""Decides at which of their occurrences the entries of a user dictionary become words.

An entry does not always win: 国营 should not be cut out of 德国|营造. So the text is first cut
without the entries, and `FoundEntries.winners` then weighs each occurrence against that baseline.
The kernel rejects the occurrences that are not eligible, and accepts those that cost nothing and
have no competitor. The grammar `best.chrg` chooses among the rest.

`kernel/user_entries.py` has the conditions, the prices and a worked example.
"""

from functools import cache

from chrg_py.kernel.guessed_words import GuessedWords
from chrg_py.kernel.index import Index
from chrg_py.kernel.lattice import Lattice, are_words
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.user_entries import ELIGIBLE, Baseline, eligibility_under_overrides
from chrg_py.segmenter.lattice.grammars import choose
from chrg_py.segmenter.lattice.overrides import NO_SPANS, Overrides
from chrg_py.segmenter.lattice.proposals import Proposal
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.user import UserDictionary, shipped_words
from chrg_py.text import FREE, Batch


def guessed_words(dictionary: Lexicon, vocabulary: Lexicon) -> GuessedWords:
    """Return what cuts entries free from the guesses of a model that has these two lexicons."""
    return GuessedWords(
        vocabulary.index,
        dictionary.index,
        dictionary.tag_numbers,
        dictionary.tag_names,
        *_name_parts(),
    )


@cache
def _name_parts() -> tuple[Index, ...]:
    """Index the shipped lists of what begins a name, ends one, and spells a foreign one."""
    return tuple(
        Lexicon.from_folded(dict.fromkeys(shipped_words(name), (1, None))).index
        for name in ("name-starts.txt", "name-ends.txt", "name-sounds.txt")
    )


class FoundEntries:
    """The occurrences of one user dictionary's entries in one batch.

    Attributes:
        forced: Whether the dictionary is `force_dict`, whose entries pay no price.
        words: The occurrences of entries that add a word. The value of each span is its entry.
        removals: Those of entries with the frequency 0, which remove a word.
        guesses: What knows the words that the model only guessed, if these may give way.
        overrides, cuts: What `winners` weighed the occurrences against, kept for `explain`.
    """

    __slots__ = (
        "batch",
        "cuts",
        "dictionary",
        "forced",
        "guesses",
        "overrides",
        "removals",
        "words",
    )
    overrides: Overrides
    cuts: bytes

    def __init__(
        self,
        dictionary: UserDictionary,
        forced: bool,
        batch: Batch,
        matches: Spans,
        guesses: GuessedWords | None,
    ) -> None:
        self.dictionary, self.forced, self.batch, self.guesses = dictionary, forced, batch, guesses
        self.words, self.removals = matches, NO_SPANS
        if dictionary.has_removals:
            flags = dictionary.frequencies.are_removals(matches)
            self.words, self.removals = matches.select(flags, False), matches.select(flags, True)

    def with_removals(self, overrides: Overrides) -> Overrides:
        """Add a split for each removed word. A number or a Latin word stays whole even so."""
        gaps = self.batch.gaps
        splits = Spans(
            (start, end) for start, end in self.removals if FREE in gaps[start + 1 : end]
        )
        return overrides._replace(splits=overrides.splits + splits)

    def eligibility(self, overrides: Overrides) -> bytes:
        """Return ELIGIBLE for each of `words`, or the reason why units or overrides rule it out."""
        gaps = overrides.gaps(self.batch)
        joins, splits = overrides.joins, overrides.splits
        return eligibility_under_overrides(self.batch, self.words, gaps, joins, splits)

    def baseline(self, cuts: bytes, proposal: Proposal, forced: bool) -> Baseline:
        """Return the segmentation that `cuts` describes, ready to weigh entries against."""
        sounds = self.guesses.name_sounds if self.guesses else None
        return Baseline(self.batch, cuts, proposal.indexes(), proposal.log_odds, forced, sounds)

    def winners(self, overrides: Overrides, cuts: bytes, proposal: Proposal) -> Spans:
        """Return the occurrences that become words, given the `cuts` made without them."""
        eligible = self.words.select(self.eligibility(overrides), ELIGIBLE)
        if self.guesses:
            cuts = self.guesses.cut_free(self.batch, cuts, eligible)
        self.overrides, self.cuts = overrides, cuts
        baseline = self.baseline(cuts, proposal, self.forced)
        eligible = eligible.select(baseline.eligibility(eligible), ELIGIBLE)
        accepted: Spans
        contested: Spans
        accepted, contested, limits, edges = baseline.weigh(eligible, self.dictionary.frequencies)
        if not contested:
            return accepted
        chosen = choose("best", Lattice(limits, edges))
        return accepted + contested.select(are_words(contested, chosen), True)
