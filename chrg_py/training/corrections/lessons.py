"""From a segmenter's words and the right ones, to the text of a rule file."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chrg_py.files.progress import track
from chrg_py.kernel import cells
from chrg_py.segmenter.corrections.cells import (
    END_NUMBER,
    INSIDE_NUMBER,
    SPACE_NUMBER,
    TagSet,
    word_kinds,
)
from chrg_py.segmenter.lattice.proposals import Indexes
from chrg_py.text import Batch, Words
from chrg_py.training.corrections.columns import Cells, Numbers
from chrg_py.training.corrections.learner import Learner, Rule
from chrg_py.training.corrections.scoreboard import Thresholds
from chrg_py.training.corrections.templates import Templates
from chrg_py.training.corrections.writer import rule_file

# A starting tag keeps its name if the corpus agrees with it this often, against its best rival.
_KEEPS_ITS_NAME = 0.1


class Lesson(NamedTuple):
    """A batch, what the starting segmenter made of it, and what it should have made."""

    batch: Batch
    words: Words
    locked: bytes | None
    known: Indexes
    gold: Words


class Course:
    """Lessons as one row of cells, and the rules that are learnt from them.

    Attributes:
        cells: The text, with the tags that the obligatory rules so far give it.
        gold: The right tag of each cell.
        tags: The names of both.
        rules: The rules so far.
    """

    def __init__(self, lessons: Iterable[Lesson], templates: Templates, tagged: bool) -> None:
        self._templates = templates
        self.tags, own_tags = TagSet(), TagSet()
        self.rules: list[Rule] = []
        parts = []
        margin = max(templates.reach, 1)
        for batch, (spans, given), locked, known, (gold_spans, gold_tags) in lessons:
            own = own_tags.of_words(given) if tagged and given else END_NUMBER
            right = self.tags.of_words(gold_tags) if tagged and gold_tags else END_NUMBER
            found = cells.Cells(batch, margin, spans, own, locked, word_kinds(batch, spans, known))
            wanted = cells.Cells(batch, margin, gold_spans, right)
            parts.append((*Cells.of(found), Cells.of(wanted).tags))
        characters, tags, free, kinds, self.gold = map(np.concatenate, zip(*parts, strict=True))
        self._starts: dict[str | None, str] = {}
        if tagged:
            tags = self._renamed(tags, own_tags)
        self.cells = Cells(characters, tags, free, kinds)

    def learn(
        self,
        least: Thresholds,
        optional_share: float = 0.0,
        optional_least: Thresholds | None = None,
        show: bool = False,
    ) -> None:
        """Learn optional rules from the last `optional_share` of the text, and others before."""
        border = self._border(optional_share)
        first, second = slice(0, border), slice(border - max(self._templates.reach, 1), None)
        if self._templates.obligatory:
            rules = self._learner(first, optional=False).obligatory_rules(least)
            self.rules += track(rules, "Learning obligatory rules", show=show)
        if optional_share:
            if self.rules:
                replay = self._learner(second, optional=False)
                for rule in track(self.rules, "Applying them to the second part", show=show):
                    replay.apply(rule)
            rules = self._learner(second, optional=True).optional_rules(optional_least or least)
            self.rules += track(rules, "Learning optional rules", show=show)

    def text(self, notes: Sequence[str] = ()) -> str:
        """Return the rule file."""
        return rule_file(self.rules, self.tags.names, self._starts, notes)

    def word_f1(self, with_tags: bool) -> float:
        """Return how well the cells now agree with the right words, from 0 to 100."""
        found, right = self.cells.tags, self.gold
        is_end, should_end = found != INSIDE_NUMBER, right != INSIDE_NUMBER
        either = (is_end | should_end).nonzero()[0]
        both = is_end[either] & should_end[either]
        ends = either[1:][both[1:] & both[:-1]]
        ends = ends[found[ends] != SPACE_NUMBER]
        agreed = np.count_nonzero(found[ends] == right[ends]) if with_tags else len(ends)
        return float(200 * agreed / ((found >= END_NUMBER).sum() + (right >= END_NUMBER).sum()))

    def _learner(self, part: slice, optional: bool) -> Learner:
        row = Cells._make(column[part] for column in self.cells)
        templates = self._templates.optional if optional else self._templates.obligatory
        return Learner(row, self.gold[part], templates, len(self.tags))

    def _border(self, share: float) -> int:
        """Return the cell at which the second part begins, after the blanks before a sentence."""
        blank = self.gold == SPACE_NUMBER
        borders = np.append((blank[:-1] & ~blank[1:]).nonzero()[0] + 1, len(blank))
        return int(borders[np.abs(borders - (1 - share) * len(blank)).argmin()])

    def _renamed(self, tags: Numbers, own_tags: TagSet) -> Numbers:
        """Put the segmenter's tags into the corpus's tag set, and note how."""
        counts = np.zeros((len(own_tags), len(self.tags)), np.int64)
        np.add.at(counts, (tags, self.gold), 1)
        counts[:, :END_NUMBER] = 0
        commonest = END_NUMBER + int(np.bincount(self.gold)[END_NUMBER:].argmax())
        numbers = [INSIDE_NUMBER, SPACE_NUMBER, commonest]
        numbers += self._closest(own_tags, counts, commonest)
        new_names = [self.tags.names[number] for number in numbers]
        self._starts.update(sorted(list(zip(own_tags.names, new_names, strict=True))[3:]))
        self._starts[None] = self.tags.names[commonest]
        renamed: Numbers = np.array(numbers)[tags]
        return renamed

    def _closest(self, own_tags: TagSet, counts: Numbers, otherwise: int) -> Iterator[int]:
        for name, row in list(zip(own_tags.names, counts, strict=True))[END_NUMBER + 1 :]:
            same = self.tags.names.index(name) if name in self.tags.names else None
            if same is not None and row[same] >= _KEEPS_ITS_NAME * row.max():
                yield same
            else:
                yield int(row.argmax()) if row.any() else otherwise
