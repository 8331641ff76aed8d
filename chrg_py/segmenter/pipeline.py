"""The stages that turn a batch of text into words."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress, count
from typing import TYPE_CHECKING, NamedTuple

from chrg_py.kernel.lattice import Lattice, are_words
from chrg_py.kernel.spans import Spans
from chrg_py.lazy import cached_property
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import NO_OVERRIDES, Overrides
from chrg_py.segmenter.lattice.proposals import DictionaryProposal, Indexes, ModelProposal, Proposal
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.segmenter.lexicon.user import lettered_words
from chrg_py.segmenter.model import Model
from chrg_py.segmenter.rules.matches import RuleMatch, overrides_of
from chrg_py.segmenter.settings import Settings
from chrg_py.segmenter.user_entries import FoundEntries
from chrg_py.text import Batch, Words

if TYPE_CHECKING:
    from chrg_py.kernel.tagger import Tagger
    from chrg_py.segmenter.corrections.cascade import Corrected, Corrections
    from chrg_py.segmenter.rules.ruleset import RuleSet


class Decision(NamedTuple):
    """The path that was chosen through one batch, and all that bore on the choice."""

    batch: Batch
    proposal: Proposal
    rule_matches: Sequence[RuleMatch]
    entries: Sequence[FoundEntries]
    overrides: Overrides
    cuts: bytes

    def chosen(self) -> Spans:
        """Return the words of the path."""
        words: Spans = self.batch.words_between(self.cuts)
        return words


class Pipeline:
    """Everything that a segmenter has loaded. It never changes, so threads can share it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.method = settings.method
        # The forced entries are settled first, and the others fit in around them.
        given = (settings.force_dictionary, True), (settings.user_dictionary, False)
        self.dictionaries = [(dictionary, forced) for dictionary, forced in given if dictionary]
        grammars.program(self.method)
        self.rules: RuleSet | None = None
        if settings.rules:
            from chrg_py.segmenter.rules import ruleset

            self.rules = ruleset.RuleSet(settings.rules)
        self.corrections: Corrections | None = None
        if settings.corrections:
            from chrg_py.segmenter.corrections import cascade

            self.corrections = cascade.Corrections(settings.corrections)
            settings.warn_of_foreign_corrections()

        self.model = settings.load_model()
        self.propose: Callable[[Batch], Proposal]
        if self.model is not None and self.method == "best":
            scorer = self.model.scorer(settings.standard, settings.load_lexicon())
            self.propose = partial(ModelProposal, scorer, _KnownWords(settings, self.model))
        else:
            self.propose = self.propose_listed
        # A model cannot tell one letter from another, so words such as T恤 are listed for it.
        self.lists_letters = settings.model == "default" and self.method == "best"
        self.tagger = self._load_tagger()
        self._is_plain = not (self.dictionaries or self.rules or self.corrections or self.tagger)

    @cached_property
    def lexicons(self) -> list[Lexicon]:
        """The lexicons whose words count as known, the main one first."""
        return _lexicons(self.settings, self.model)

    @cached_property
    def propose_listed(self) -> Callable[[Batch], Proposal]:
        """Proposes the words of the main lexicon, without the model."""
        main = self.lexicons[0]
        return partial(DictionaryProposal, main.index, main.weights)

    def with_tags(self) -> "Pipeline":
        """Return this pipeline as it would be with `pos`. It shares all that is loaded."""
        from copy import copy

        tagging = copy(self)
        tagging.settings = self.settings._replace(pos=True)
        tagging._is_plain = False
        if self.model is None or self.model.has_tags:
            tagging.tagger = self.tagger or tagging._load_tagger()
        elif not (self.corrections and self.corrections.gives_tags):
            tagging.tagger = Model.default().tagger()  # as with a lexicon alone
        return tagging

    def words(self, batch: Batch) -> Words:
        """Segment a batch."""
        if self._is_plain and not batch.has_letters:
            cuts = grammars.choose(self.method, self.propose(batch).lattice(NO_OVERRIDES))
            return batch.words_between(cuts), None
        decision = self.decide(batch)
        return self.finish(decision, decision.cuts)

    def decide(self, batch: Batch, rule_matches: Sequence[RuleMatch] | None = None) -> Decision:
        """Choose a path. `rule_matches`, if given, stand in for those of the rules."""
        proposal = self.propose(batch)
        rule_matches, entries, overrides = self.consult(batch, proposal, rule_matches)
        cuts = grammars.choose(self.method, self._lattice(proposal, overrides))

        # What an entry would do to the words beside it is known only once those are chosen.
        for found in entries:
            winners = found.winners(overrides, cuts, proposal)
            overrides = Overrides(overrides.joins + winners, overrides.splits, overrides.prefers)
            if changes := winners.select(are_words(winners, cuts), False):
                lattice = self._lattice(proposal, overrides).reconsidered(cuts, changes)
                cuts = grammars.choose(self.method, lattice)
        return Decision(batch, proposal, rule_matches, entries, overrides, cuts)

    def consult(
        self, batch: Batch, proposal: Proposal, rule_matches: Sequence[RuleMatch] | None = None
    ) -> tuple[Sequence[RuleMatch], Sequence[FoundEntries], Overrides]:
        """Run the rules and look up the user's entries, which needs no path yet."""
        entries = []
        dictionaries = self.dictionaries
        if batch.has_letters and self.lists_letters:
            dictionaries = [*dictionaries, (lettered_words(), False)]
        for dictionary, forced in dictionaries:
            if matches := dictionary.lexicon.index.match(batch):
                entries.append(FoundEntries(dictionary, forced, batch, matches))
        if rule_matches is None and self.rules and (windows := self.rules.windows(batch)):
            candidates = partial(_candidates, proposal, entries)
            rule_matches = self.rules.judge(batch, windows, candidates, self._tagged_lexicons)
        overrides = overrides_of(rule_matches) if rule_matches else NO_OVERRIDES
        for found in entries:
            if found.removals:
                overrides = found.with_removals(overrides)
        return rule_matches or (), entries, overrides

    def finish(self, decision: Decision, cuts: bytes) -> Words:
        """Correct and tag the words between `cuts`, which are the chosen ones or an alternative."""
        batch = decision.batch
        spans = batch.words_between(cuts)
        words: Words
        if self.corrections:
            locked, known = decision.overrides.locked(batch), decision.proposal.indexes()
            words = self.corrections.apply(batch, (spans, None), locked, self.tagger, known)
        else:
            words = spans, self.tagger.tag(batch, spans) if self.tagger else None
        return self.with_users_tags(decision, words)

    def corrected(self, decision: Decision) -> "Corrected | None":
        """Return all that learnt rules make of the chosen path, if there are any."""
        if not self.corrections:
            return None
        batch, known = decision.batch, decision.proposal.indexes()
        words, locked = (decision.chosen(), None), decision.overrides.locked(batch)
        return self.corrections.correct(batch, words, locked, self.tagger, known)

    def with_users_tags(self, decision: Decision, words: Words) -> Words:
        """Drop the tags that nobody asked for, and put in those of rules and user entries."""
        spans, tags = words[0], words[1] if self.settings.pos else None
        given: dict[int, str] = {}
        for found in reversed(decision.entries):
            if found.dictionary.has_tags:
                lexicon = found.dictionary.lexicon
                entries = lexicon.index.entries(decision.batch, spans)
                tagged = (
                    (place, lexicon.tag(entries[place])) for place in compress(count(), entries)
                )
                given.update(pair for pair in tagged if pair[1])
        if tagging := [one for one in decision.rule_matches if one.tag and not one.overruled_by]:
            starts = spans.starts
            given.update(
                (bisect_left(starts, rule_match.start), rule_match.tag) for rule_match in tagging
            )
        if not given:
            return spans, tags
        amended = list(tags or [None] * len(spans))
        for place, tag in given.items():
            amended[place] = tag
        return spans, amended

    def _lattice(self, proposal: Proposal, overrides: Overrides) -> Lattice:
        weighs = self.method in grammars.WEIGHING_METHODS
        return proposal.lattice(overrides if weighs else overrides.without_weights())

    def _tagged_lexicons(self) -> list[Lexicon]:
        return [*(dictionary.lexicon for dictionary, _ in self.dictionaries), self.lexicons[0]]

    def _load_tagger(self) -> "Tagger | None":
        corrections = self.corrections
        tagged_by_corrections = corrections is not None and corrections.gives_tags
        wanted = self.settings.pos and not tagged_by_corrections
        if not (wanted or (corrections and corrections.needs_tags)):
            return None
        return (self.model or Model.default()).tagger(self.settings.standard, self.settings.tagset)


class _KnownWords:
    """Indexes a model's vocabulary only when something asks which words are known."""

    def __init__(self, settings: Settings, model: Model) -> None:
        self._settings, self._model = settings, model
        self._indexes: Indexes = ()

    def __call__(self) -> Indexes:
        if not self._indexes:
            self._indexes = tuple(one.index for one in _lexicons(self._settings, self._model))
        return self._indexes


def _lexicons(settings: Settings, model: Model | None) -> list[Lexicon]:
    main = settings.load_lexicon()
    if main is None:
        if model is not None and model.closed:
            return [model.vocabulary]
        main = default_lexicon()
    return [main, model.vocabulary] if model is not None and settings.method == "best" else [main]


def _candidates(proposal: Proposal, entries: Sequence[FoundEntries]) -> Spans:
    """Return what a rule's `word(W)` matches."""
    lattice = proposal.lattice(NO_OVERRIDES)
    regions, contested = proposal.batch.words_between(lattice.cuts), set(lattice.gaps)
    settled = regions.select(bytes(map(contested.__contains__, regions.ends)), False)
    return sum((found.words for found in entries), lattice.words + settled + proposal.known_words())
