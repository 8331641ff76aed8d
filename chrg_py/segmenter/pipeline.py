"""The stages that turn a batch of text into words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from chrg_py.segmenter.entries import FoundEntries, are_words
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.dictionary import DictionaryProposer
from chrg_py.segmenter.lattice.graph import Lattice, Proposal
from chrg_py.segmenter.lattice.learnt import ModelProposer
from chrg_py.segmenter.lattice.spans import NO_SPANS, Mask, Spans
from chrg_py.segmenter.lattice.verdicts import NO_VERDICTS, Verdicts
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import Model
from chrg_py.segmenter.rules.ruleset import RuleSet
from chrg_py.segmenter.rules.rulings import Ruling, verdicts_of
from chrg_py.segmenter.settings import Settings
from chrg_py.support.lazy import cached_property
from chrg_py.support.text import Batch, Words

if TYPE_CHECKING:
    from chrg_py.segmenter.corrections import Corrected, Corrections
    from chrg_py.segmenter.model import Tagger


@dataclass(slots=True)
class Decision:
    """The path that was chosen through one batch, and all that bore on the choice."""

    batch: Batch
    proposal: Proposal
    rulings: Sequence[Ruling]
    entries: FoundEntries | None
    verdicts: Verdicts
    cuts_without_entries: Mask
    cuts: Mask

    def chosen(self) -> Spans:
        """Return the words of the path, and the whitespace between them."""
        places = self.cuts.nonzero()[0]
        return Spans(places[:-1], places[1:])


class Pipeline:
    """Everything that a segmenter has loaded. It never changes, so threads can share it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.method = settings.method
        self.user_dictionary = settings.user_dictionary
        grammars.program(self.method)
        self.rules = RuleSet(settings.rules) if settings.rules else None
        self.corrections: Corrections | None = None
        if settings.corrections:
            from chrg_py.segmenter import corrections

            self.corrections = corrections.Corrections(settings.corrections)
            corrections.warn_of_other_segmenter(settings)

        self.model = settings.load_model()
        self.proposer: ModelProposer | DictionaryProposer
        if self.model is not None and self.method == "best":
            scorer = self.model.scorer(settings.standard, settings.load_lexicon())
            self.proposer = ModelProposer(scorer, lambda: self.lexicons)
        else:
            self.proposer = self.dictionary
        self.tagger = self._load_tagger()

    @cached_property
    def lexicons(self) -> list[Lexicon]:
        """The lexicons whose words count as known, the main one first."""
        main, model = self.settings.load_lexicon(), self.model
        if main is None:
            if model is not None and model.closed:
                return [model.vocabulary]
            main = Lexicon.default()
        return [main, model.vocabulary] if model is not None and self.method == "best" else [main]

    @cached_property
    def dictionary(self) -> DictionaryProposer:
        """Proposes the words of the main lexicon, without the model."""
        return DictionaryProposer(self.lexicons[0])

    def words(self, batch: Batch) -> Words:
        """Segment a batch."""
        decision = self.decide(batch)
        return self.finish(decision, decision.cuts)

    def decide(self, batch: Batch, rulings: Sequence[Ruling] | None = None) -> Decision:
        """Choose a path. `rulings`, if given, stand in for those of the rules."""
        proposal = self.proposer.propose(batch)
        rulings, entries, verdicts = self.consult(batch, proposal, rulings)
        first = cuts = grammars.choose(self.method, self._lattice(proposal, verdicts))

        # Whether an entry cuts into the words beside it is known only once those are chosen.
        if entries and entries.words.size:
            winners = entries.winners(entries.eligible(verdicts, cuts, proposal), cuts)
            verdicts = verdicts._replace(joins=verdicts.joins.plus(winners))
            if (changes := winners.pick(~are_words(winners, cuts))).size:
                lattice = self._lattice(proposal, verdicts).reconsidered(cuts, changes)
                cuts = grammars.choose(self.method, lattice)
        return Decision(batch, proposal, rulings, entries, verdicts, first, cuts)

    def consult(
        self, batch: Batch, proposal: Proposal, rulings: Sequence[Ruling] | None = None
    ) -> tuple[Sequence[Ruling], FoundEntries | None, Verdicts]:
        """Run the rules and look up the user's entries, which needs no path yet."""
        entries = FoundEntries(self.user_dictionary, batch) if self.user_dictionary else None
        if rulings is None and self.rules:
            rulings = self.rules.judge(
                batch, lambda: _candidates(batch, proposal, entries), self._tagged_lexicons
            )
        verdicts = verdicts_of(rulings) if rulings else NO_VERDICTS
        if entries:
            verdicts = entries.with_removals(verdicts)
        return rulings or (), entries, verdicts

    def finish(self, decision: Decision, cuts: Mask) -> Words:
        """Correct and tag the words between `cuts`, which are the chosen ones or an alternative."""
        batch = decision.batch
        words = batch.words_between(cuts)
        if self.corrections:
            locked, known = decision.verdicts.locked(batch), decision.proposal.known
            words = self.corrections.apply(batch, words, locked, self._tagging(batch), known)
        elif tag := self._tagging(batch):
            words = tag(words)
        return self.with_users_tags(decision, words)

    def corrected(self, decision: Decision) -> "Corrected | None":
        """Return all that learnt rules make of the chosen path, if there are any."""
        if not self.corrections:
            return None
        batch = decision.batch
        words, locked = batch.words_between(decision.cuts), decision.verdicts.locked(batch)
        return self.corrections.correct(
            batch, words, locked, self._tagging(batch), decision.proposal.known
        )

    def with_users_tags(self, decision: Decision, words: Words) -> Words:
        """Drop the tags that nobody asked for, and put in those of rules and user entries."""
        if words.tags is not None and not self.settings.pos:
            words = words._replace(tags=None)
        given: dict[int, str] = {}
        if decision.entries and len(names := decision.entries.dictionary.lexicon.tag_names) > 1:
            entries = decision.entries.matches.entries(words.starts, words.ends)
            numbers = decision.entries.dictionary.lexicon.tag_numbers[entries]
            places = numbers.nonzero()[0]
            given.update(zip(places.tolist(), [names[n] for n in numbers[places]], strict=True))
        for ruling in decision.rulings:
            if ruling.tag and not ruling.overruled_by:
                given[int(words.starts.searchsorted(ruling.start))] = ruling.tag
        if not given:
            return words
        tags = list(words.tags or [None] * len(words.starts))
        for place, tag in given.items():
            tags[place] = tag
        return words._replace(tags=tags)

    def _lattice(self, proposal: Proposal, verdicts: Verdicts) -> Lattice:
        weighs = self.method in grammars.WEIGHING_METHODS
        return proposal.lattice(verdicts if weighs else verdicts.without_weights())

    def _tagged_lexicons(self) -> list[Lexicon]:
        users = [self.user_dictionary.lexicon] if self.user_dictionary else []
        return [*users, self.lexicons[0]]

    def _tagging(self, batch: Batch) -> Callable[[Words], Words] | None:
        if (tagger := self.tagger) is None:
            return None
        return lambda words: words._replace(tags=tagger.tag(batch, words.starts, words.ends))

    def _load_tagger(self) -> "Tagger | None":
        corrections = self.corrections
        tagged_by_corrections = corrections is not None and corrections.gives_tags
        wanted = self.settings.pos and not tagged_by_corrections
        if not (wanted or (corrections and corrections.needs_tags)):
            return None
        return (self.model or Model.default()).tagger(self.settings.standard)


def _candidates(batch: Batch, proposal: Proposal, entries: FoundEntries | None) -> Spans:
    """Return what a rule's `word(W)` matches."""
    cuts, rivals, _ = proposal.lattice(NO_VERDICTS)
    regions = Spans(*batch.words_between(cuts)[:2])
    settled = regions.pick(~np.isin(regions.ends, rivals.ends))
    return rivals.plus(settled, proposal.known_words(), entries.words if entries else NO_SPANS)
