"""The steps that turn a batch of text into words.

The batch arrives folded, with its numbers and Latin words already glued (see `text/batch.py`).

1. Propose. The model scores each gap between characters, or a lexicon is matched.
2. Find the overrides. The user's rules give joins, splits and preferences, and the user's
   dictionaries are matched.
3. Choose. The kernel settles what is certain, and the method's grammar chooses a path through the
   lattice of the competing words that remain.
4. Weigh the user's entries against that path. The winners become joins, and the grammar chooses
   again around them.
5. Correct and tag. Learnt rules amend the words, and the tagger, rules and entries give them tags.

`Pipeline.choose_path` runs steps 1 to 4, and `Pipeline.correct_and_tag` step 5.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress, count
from typing import TYPE_CHECKING, NamedTuple

from chrg_py.kernel.guessed_words import GuessedWords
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
from chrg_py.segmenter.user_entries import FoundEntries, guessed_words
from chrg_py.text import Batch, TaggedSpans

if TYPE_CHECKING:
    from chrg_py.kernel.tagger import Tagger
    from chrg_py.segmenter.corrections.cascade import Corrected, Corrections
    from chrg_py.segmenter.rules.ruleset import RuleSet


class Decision(NamedTuple):
    """The path that was chosen through one batch, and everything that led to the choice.

    Attributes:
        proposal: What the model or the lexicon found.
        rule_matches: The actions of the user's rules, with those that were overruled.
        entries: What was found of each user dictionary.
        overrides: The joins, splits and preferences that held in the end.
        cuts: The path, as a flag for each gap. Gap `i` is the position before character `i`.
    """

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
    """What a segmenter has loaded, and the steps of a cut. Threads can share it.

    Attributes:
        propose: Step 1, which returns the `Proposal` for a batch.
        dictionaries: Each user dictionary, and whether it is `force_dict`.
        rules: The user's written rules, if there are any.
        corrections: The learnt rules, if there are any.
        known: The lexicons whose words count as known.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.method = settings.method
        # The forced entries are settled first, and the others fit in around them.
        given = (settings.force_dictionary, True), (settings.user_dictionary, False)
        self.dictionaries = [(dictionary, forced) for dictionary, forced in given if dictionary]
        grammars.program(self.method)  # load it before the first cut
        self.rules: RuleSet | None = None
        if settings.rules:
            from chrg_py.segmenter.rules import ruleset

            self.rules = ruleset.RuleSet(settings.rules)
        self.corrections: Corrections | None = None
        if settings.corrections:
            from chrg_py.segmenter.corrections import cascade

            self.corrections = cascade.Corrections(settings.corrections)
            settings.warn_of_mismatched_corrections()

        self.model = settings.load_model()
        self.known = KnownLexicons(settings, self.model)
        self.propose: Callable[[Batch], Proposal]
        is_default = settings.model == "default"
        if self.model is not None and self.method == "best":
            scorer = self.model.scorer(settings.standard, settings.load_lexicon())
            self.propose = partial(ModelProposal, scorer, self.known.indexes, is_default)
        else:
            self.propose = self.propose_from_lexicon
        # The default model cannot tell one letter from another, so it gets a list of words such as
        # T恤, which acts as one more user dictionary.
        self.uses_lettered_words = is_default and self.method == "best"
        self.tagger = self._load_tagger()
        self._is_plain = not (self.dictionaries or self.rules or self.corrections or self.tagger)

    @cached_property
    def propose_from_lexicon(self) -> Callable[[Batch], Proposal]:
        """Like `propose`, but always from the main lexicon alone, even if there is a model."""
        main = self.known.lexicons[0]
        return partial(DictionaryProposal, main.index, main.weights)

    def with_tags(self) -> "Pipeline":
        """Return a copy that tags its words, as with `pos=True`. It shares all that is loaded."""
        from copy import copy

        tagging = copy(self)
        tagging.settings = self.settings._replace(pos=True)
        tagging._is_plain = False
        if self.model is None or self.model.has_tags:
            tagging.tagger = self.tagger or tagging._load_tagger()
        elif not (self.corrections and self.corrections.gives_tags):
            tagging.tagger = Model.default().tagger()  # the model has none of its own
        return tagging

    def words(self, batch: Batch) -> TaggedSpans:
        """Run all the steps, and return the words of a batch with any tags."""
        if self._is_plain and not batch.has_letters:  # only steps 1 and 3 have anything to do
            cuts = grammars.choose(self.method, self.propose(batch).lattice(NO_OVERRIDES))
            return batch.words_between(cuts), None
        decision = self.choose_path(batch)
        return self.correct_and_tag(decision, decision.cuts)

    def choose_path(
        self, batch: Batch, rule_matches: Sequence[RuleMatch] | None = None
    ) -> Decision:
        """Run steps 1 to 4, which choose a path.

        If `rule_matches` are given, the rules are not run. That is how `explain` tries out a rule.
        """
        proposal = self.propose(batch)
        rule_matches, entries, overrides = self.find_overrides(batch, proposal, rule_matches)
        cuts = grammars.choose(self.method, self._lattice(proposal, overrides))

        # Entries come last, because they are weighed against the words that they would cut into.
        for found in entries:
            winners = found.winners(overrides, cuts, proposal)
            overrides = Overrides(overrides.joins + winners, overrides.splits, overrides.prefers)
            # Only a winner that is not a word yet changes the path.
            if changes := winners.select(are_words(winners, cuts), False):
                lattice = self._lattice(proposal, overrides).restricted_to(changes, cuts)
                cuts = grammars.choose(self.method, lattice)
        return Decision(batch, proposal, rule_matches, entries, overrides, cuts)

    def find_overrides(
        self, batch: Batch, proposal: Proposal, rule_matches: Sequence[RuleMatch] | None = None
    ) -> tuple[Sequence[RuleMatch], Sequence[FoundEntries], Overrides]:
        """Step 2: match the user's dictionaries and run the rules. No entry is weighed yet."""
        entries = []
        dictionaries = self.dictionaries
        if batch.has_letters and self.uses_lettered_words:
            dictionaries = [*dictionaries, (lettered_words(), False)]
        for dictionary, forced in dictionaries:
            if matches := dictionary.lexicon.index.match(batch):
                is_user_dict = dictionary is self.settings.user_dictionary
                guesses = self.known.guesses if is_user_dict else None
                entries.append(FoundEntries(dictionary, forced, batch, matches, guesses))
        if rule_matches is None and self.rules and (windows := self.rules.windows(batch)):
            candidates = partial(_words_for_rules, proposal, entries)
            rule_matches = self.rules.run(batch, windows, candidates, self._tagged_lexicons)
        overrides = overrides_of(rule_matches) if rule_matches else NO_OVERRIDES
        for found in entries:
            if found.removals:
                overrides = found.with_removals(overrides)
        return rule_matches or (), entries, overrides

    def correct_and_tag(self, decision: Decision, cuts: bytes) -> TaggedSpans:
        """Step 5: correct and tag the words between `cuts`, the chosen path or an alternative."""
        batch = decision.batch
        spans = batch.words_between(cuts)
        words: TaggedSpans
        if self.corrections:
            locked, known = decision.overrides.locked_gaps(batch), decision.proposal.indexes()
            words = self.corrections.apply(batch, (spans, None), locked, self.tagger, known)
        else:
            words = spans, self.tagger.tag(batch, spans) if self.tagger else None
        return self.with_users_tags(decision, words)

    def run_corrections(self, decision: Decision) -> "Corrected | None":
        """Run any learnt rules on the chosen path, keeping their changes and alternatives."""
        if not self.corrections:
            return None
        batch, known = decision.batch, decision.proposal.indexes()
        words, locked = (decision.chosen(), None), decision.overrides.locked_gaps(batch)
        return self.corrections.correct(batch, words, locked, self.tagger, known)

    def with_users_tags(self, decision: Decision, words: TaggedSpans) -> TaggedSpans:
        """Return the words with the tags that the user's entries and rules give.

        The tag of a rule outranks that of an entry, which outranks the tagger's. Without `pos`,
        the tags that `words` came with are dropped, since only learnt rules needed them.
        """
        spans, tags = words[0], words[1] if self.settings.pos else None
        given: dict[int, str] = {}  # by the index of the word
        for found in reversed(decision.entries):  # so that forced entries overwrite the others
            if found.dictionary.has_tags:
                lexicon = found.dictionary.lexicon
                entries = lexicon.index.entries(decision.batch, spans)
                for index in compress(count(), entries):
                    if tag := lexicon.tag(entries[index]):
                        given[index] = tag
        if tagging := [one for one in decision.rule_matches if one.tag and not one.overruled_by]:
            starts = spans.starts
            for rule_match in tagging:
                given[bisect_left(starts, rule_match.start)] = rule_match.tag
        if not given:
            return spans, tags
        amended = list(tags or [None] * len(spans))
        for index, tag in given.items():
            amended[index] = tag
        return spans, amended

    def _lattice(self, proposal: Proposal, overrides: Overrides) -> Lattice:
        weighs = self.method in grammars.WEIGHING_METHODS
        return proposal.lattice(overrides if weighs else overrides.without_weights())

    def _tagged_lexicons(self) -> list[Lexicon]:
        """Return the lexicons in which rules look up the tag of a word."""
        users = [dictionary.lexicon for dictionary, _ in self.dictionaries]
        return [*users, self.known.lexicons[0]]

    def _load_tagger(self) -> "Tagger | None":
        """Return the tagger, if the results or the learnt rules need its tags."""
        corrections = self.corrections
        tagged_by_corrections = corrections is not None and corrections.gives_tags
        wanted = self.settings.pos and not tagged_by_corrections
        if not (wanted or (corrections and corrections.needs_tags)):
            return None
        return (self.model or Model.default()).tagger(self.settings.standard, self.settings.tagset)


class KnownLexicons:
    """The lexicons whose words count as known: the main one, and a model's vocabulary.

    They are loaded on first use, since a plain cut with a model never asks for them.
    """

    def __init__(self, settings: Settings, model: Model | None) -> None:
        self._settings, self._model = settings, model
        self._indexes: Indexes = ()

    @cached_property
    def lexicons(self) -> list[Lexicon]:
        """The lexicons, the main one first."""
        main, model = self._settings.load_lexicon(), self._model
        if main is None:
            if model is not None and model.closed:  # it was trained without the default dictionary
                return [model.vocabulary]
            main = default_lexicon()
        if model is not None and self._settings.method == "best":
            return [main, model.vocabulary]
        return [main]

    @cached_property
    def guesses(self) -> GuessedWords | None:
        """What tells the model's guesses from known words, or None if no model cuts the text."""
        if self._model is None or self._settings.method != "best":
            return None
        return guessed_words(self.lexicons[0], self._model.vocabulary)

    def indexes(self) -> Indexes:
        """Return the index of each lexicon."""
        if not self._indexes:
            self._indexes = tuple(lexicon.index for lexicon in self.lexicons)
        return self._indexes


def _words_for_rules(proposal: Proposal, entries: Sequence[FoundEntries]) -> Spans:
    """Return what `word(W)` matches in a rule: candidates, settled and known words, and entries."""
    lattice = proposal.lattice(NO_OVERRIDES)
    # A stretch between two certain cuts is a settled word, unless candidates end where it does.
    regions, contested = proposal.batch.words_between(lattice.cuts), set(lattice.gaps)
    settled = regions.select(bytes(map(contested.__contains__, regions.ends)), False)
    return sum((found.words for found in entries), lattice.words + settled + proposal.known_words())
