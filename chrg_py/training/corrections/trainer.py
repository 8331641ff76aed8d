"""Learns a rule file from a segmenter's words and the gold words for the same text.

As in Forst and Fang (2009), the text is divided in two. Obligatory rules are learnt on the first
part and applied to the second. Optional rules are then learnt from the mistakes that remain there.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from chrg_py.files.progress import track
from chrg_py.kernel.tagged_characters import TaggedCharacters
from chrg_py.segmenter.corrections.character_tags import (
    BLANK_ID,
    END_ID,
    INSIDE_ID,
    TagSet,
    word_kinds,
)
from chrg_py.segmenter.lattice.proposals import Indexes
from chrg_py.text import Batch, TaggedSpans
from chrg_py.training.corrections.arrays import Integers, TrainingText
from chrg_py.training.corrections.scoreboard import Thresholds
from chrg_py.training.corrections.search import LearntRule, RuleSearch
from chrg_py.training.corrections.templates import Templates
from chrg_py.training.corrections.writer import rule_file

# A segmenter's tag that the corpus also has is kept, if the gold agrees with it at least this
# share as often as with its commonest gold tag. The value is arbitrary.
_MIN_AGREEMENT_TO_KEEP_TAG = 0.1


class TrainingExample(NamedTuple):
    """A batch of sentences, with the starting segmenter's words and the right ones.

    Attributes:
        locked: A flag for each gap that a written rule or a user entry has settled, or None.
        known: The segmenter's dictionaries, which decide the kind of each word.
    """

    batch: Batch
    words: TaggedSpans
    locked: bytes | None
    known: Indexes
    gold: TaggedSpans


class RuleTrainer:
    """Joins training examples into one text, and learns rules from it.

    Args:
        tagged: Whether to learn the gold words' tags as well as their cuts.

    Attributes:
        training_text: The text, with the tags that the obligatory rules so far give it.
        gold: The right tag of each of its characters.
        tag_set: The corpus's tags, whose ids both of those use.
        rules: The rules learnt so far, in order.
    """

    def __init__(
        self, examples: Iterable[TrainingExample], templates: Templates, tagged: bool
    ) -> None:
        self._templates = templates
        self._margin = max(templates.reach, 1)
        self.tag_set, segmenter_tag_set = TagSet(), TagSet()
        self.rules: list[LearntRule] = []
        parts = []
        for batch, (spans, word_tags), locked, known, (gold_spans, gold_tags) in examples:
            ids = segmenter_tag_set.ids_of_words(word_tags) if tagged and word_tags else END_ID
            gold_ids = self.tag_set.ids_of_words(gold_tags) if tagged and gold_tags else END_ID
            kinds_of_words = word_kinds(batch, spans, known)
            text = TaggedCharacters(batch, self._margin, spans, ids, locked, kinds_of_words)
            gold_text = TaggedCharacters(batch, self._margin, gold_spans, gold_ids)
            parts.append((*TrainingText.of(text), TrainingText.of(gold_text).tags))
        characters, tags, free, kinds, self.gold = map(np.concatenate, zip(*parts, strict=True))
        self._start_tags: dict[str | None, str] = {}
        if tagged:
            tags = self._translate_tags(tags, segmenter_tag_set)
        self.training_text = TrainingText(characters, tags, free, kinds)

    def learn(
        self,
        thresholds: Thresholds,
        optional_share: float = 0.0,
        optional_thresholds: Thresholds | None = None,
        show: bool = False,
    ) -> None:
        """Learn obligatory rules, and then optional ones on the last `optional_share` of the text.

        With `show`, draw progress bars.
        """
        start = self._second_part_start(optional_share)
        # The padding between the two parts belongs to both.
        first, second = slice(0, start), slice(start - self._margin, None)
        if self._templates.obligatory:
            rules = self._search(first, optional=False).obligatory_rules(thresholds)
            self.rules += track(rules, "Learning obligatory rules", show=show)
        if optional_share:
            if self.rules:
                search = self._search(second, optional=False)
                for rule in track(self.rules, "Applying them to the second part", show=show):
                    search.apply(rule)
            search = self._search(second, optional=True)
            rules = search.optional_rules(optional_thresholds or thresholds)
            self.rules += track(rules, "Learning optional rules", show=show)

    def text(self, notes: Sequence[str] = ()) -> str:
        """Return the text of the rule file, with the `notes` as its first comment."""
        return rule_file(self.rules, self.tag_set.names, self._start_tags, notes)

    def word_f1(self, with_tags: bool) -> float:
        """Return the word F1 of the training text as it stands, from 0 to 100."""
        found, gold = self.training_text.tags, self.gold
        # Padding counts as an end here, so that a text's first word has an end before it too.
        found_ends, gold_ends = found != INSIDE_ID, gold != INSIDE_ID
        any_ends = (found_ends | gold_ends).nonzero()[0]
        is_shared = found_ends[any_ends] & gold_ends[any_ends]
        # A word is right if both sides have its end, and also the last end before it.
        right_ends = any_ends[1:][is_shared[1:] & is_shared[:-1]]
        right_ends = right_ends[found[right_ends] != BLANK_ID]
        if with_tags:
            right_ends = right_ends[found[right_ends] == gold[right_ends]]
        word_count = (found >= END_ID).sum() + (gold >= END_ID).sum()
        return float(100 * 2 * len(right_ends) / word_count)

    def _search(self, part: slice, optional: bool) -> RuleSearch:
        """Return a search over views of a part, so that its changes show in the whole text."""
        text = TrainingText._make(array[part] for array in self.training_text)
        templates = self._templates.optional if optional else self._templates.obligatory
        return RuleSearch(text, self.gold[part], templates, len(self.tag_set))

    def _second_part_start(self, share: float) -> int:
        """Return the index, just after padding, that leaves nearest to `share` of the text."""
        blank = self.gold == BLANK_ID
        starts = np.append((blank[:-1] & ~blank[1:]).nonzero()[0] + 1, len(blank))
        return int(starts[np.abs(starts - (1 - share) * len(blank)).argmin()])

    def _translate_tags(self, tags: Integers, segmenter_tag_set: TagSet) -> Integers:
        """Translate the segmenter's tags into the corpus's, and record that for the rule file.

        A word without a tag gets the corpus's commonest one.
        """
        # How often each of the segmenter's tags meets each gold tag that ends a word.
        confusion = np.zeros((len(segmenter_tag_set), len(self.tag_set)), np.int64)
        np.add.at(confusion, (tags, self.gold), 1)
        confusion[:, :END_ID] = 0
        commonest = END_ID + int(np.bincount(self.gold)[END_ID:].argmax())

        new_ids = [INSIDE_ID, BLANK_ID, commonest]
        start_tags = {}
        for name, counts in zip(
            segmenter_tag_set.names[END_ID + 1 :], confusion[END_ID + 1 :], strict=True
        ):
            new_ids.append(self._closest_tag(name, counts, commonest))
            start_tags[name] = self.tag_set.names[new_ids[-1]]
        self._start_tags.update(sorted(start_tags.items()))
        self._start_tags[None] = self.tag_set.names[commonest]
        translated: Integers = np.array(new_ids)[tags]
        return translated

    def _closest_tag(self, name: str, counts: Integers, default: int) -> int:
        """Return the corpus's tag for one of the segmenter's, given the gold tags that it meets."""
        if name in self.tag_set.names:
            same = self.tag_set.id_of(name)
            if counts[same] >= _MIN_AGREEMENT_TO_KEEP_TAG * counts.max():
                return same
        return int(counts.argmax()) if counts.any() else default
