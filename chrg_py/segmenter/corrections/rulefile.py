"""One file of correction rules, loaded into the grammar and run."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chrg_py.engine import Program, Source
from chrg_py.errors import InputError
from chrg_py.segmenter.corrections.agenda import ANY_KIND, Planner, Row
from chrg_py.segmenter.corrections.cells import (
    END,
    END_NUMBER,
    INSIDE,
    WORD_KINDS,
    Cells,
    Numbers,
    TagSet,
    character_tag,
    word_tag,
)
from chrg_py.segmenter.corrections.header import check_version
from chrg_py.segmenter.lattice.grammars import grammar_source, support_source
from chrg_py.segmenter.rules.ruleset import foldings_source
from chrg_py.support.lazy import cached_property

# These rules cannot loop, so their budget only has to be out of the way.
_BUDGET = 10**12
_ANY_TAG = ""
_KINDS = np.array(WORD_KINDS, object)


class Firings(NamedTuple):
    """Which rows of a file fired at which cells, in order."""

    rows: Numbers
    cells: Numbers


class RuleFile:
    """The rules of one file. It never changes, so threads can share it.

    Attributes:
        rows: The ways in which its rules match, in file order.
        names, word_tags: Each tag that the rules know, as a character has it and as a word does.
        gives_tags: Whether the rules are about tags too, and not only about the ends of words.
        needs_tags: Whether it matters which tags the words start with.
        needs_dictionary: Whether it matters which kinds of word they are.
        margin: How many blank cells keep the rules from seeing across whitespace.
    """

    def __init__(self, source: Source) -> None:
        check_version(source)
        self.name = source.name
        grammar = [grammar_source("corrections"), support_source("run_corrections")]
        self._program = Program.load([foldings_source([source]), *grammar, source])
        starts, rows = self._program.call("correction_table", budget=_BUDGET)

        tags = TagSet()
        self._starts = {old: tags.number(new) for _, old, new in starts}
        self.gives_tags = bool(starts)
        self.needs_tags = bool(self._starts.keys() - {_ANY_TAG})
        if starts and _ANY_TAG not in self._starts:
            raise InputError(
                f"{self.name}:{starts[-1][0]}: Nothing says what other tags start as. "
                "Add a line such as start_tag(_, n)."
            )
        self.rows = []
        for number, rule, line, tag, weight, characters, asked, kinds in rows:
            numbered = {offset: tags.number(name) for offset, name in asked}
            kind = WORD_KINDS.index(kinds[0]) if kinds else ANY_KIND
            self.rows.append(
                Row(number, rule, line, dict(characters), numbered, kind, tags.number(tag), weight)
            )
            if not self.gives_tags and len(tags) > END_NUMBER + 1:
                raise InputError(
                    f"{self.name}:{line}: These rules only segment, so their tags are {INSIDE} and "
                    f"{END}, and not {tags.names[-1]}. To correct tags too, learn with --pos."
                )
        self.names = tags.names
        self.word_tags = [word_tag(name) for name in self.names]
        self.has_optional = any(row.weight < 1 for row in self.rows)
        self.needs_dictionary = any(row.word_kind != ANY_KIND for row in self.rows)
        offsets = [abs(offset) for row in self.rows for offset in row.tags | row.characters]
        self.margin = max([1, *offsets])
        self.gives = np.array([row.tag for row in self.rows], np.int64)
        self.is_obligatory = np.array([row.weight == 1 for row in self.rows], bool)
        self._numbers = np.array([row.number for row in self.rows], np.int64)
        self._rules = np.array([row.rule for row in self.rows], np.int64)
        self._named = np.array(self.names, object)

    def start_tag(self, name: str) -> str:
        """Return the tag with which the rules start, for a character that has this one."""
        return self.names[self._starts.get(name, self._starts[_ANY_TAG])]

    def start_tags(self, tags: Sequence[str | None] | None) -> Numbers | int:
        """Return the tags with which the rules start, for words that have these."""
        other = self._starts.get(_ANY_TAG, END_NUMBER)
        if tags is None or not self.needs_tags:
            return other
        known = {tag: self._starts.get(character_tag(tag), other) for tag in set(tags)}
        return np.fromiter(map(known.__getitem__, tags), np.int64, len(tags))

    def run(self, cells: Cells, optional: bool) -> Firings:
        """Let the grammar run the obligatory rules, and if asked the optional ones too."""
        planner, indexes = self._with_optional if optional else self._obligatory
        if planner is None or not len(cells.tags):
            return Firings(indexes[:0], indexes[:0])
        rows, places, read = planner.plan(cells)
        if not len(rows):
            return Firings(rows, places)
        rows = indexes[rows]
        posted = (
            read,
            cells.characters[read],
            self._named[cells.tags[read]],
            _KINDS[cells.word_kinds[read]],
        )
        agenda = self._rules[rows], self._numbers[rows], places
        lists = [array.tolist() for array in (*posted, *agenda)]
        fired = np.array(self._program.call("correct", *lists, budget=_BUDGET), np.int64)
        return Firings(self._numbers.searchsorted(fired[::2]), fired[1::2])

    @cached_property
    def _obligatory(self) -> tuple[Planner | None, Numbers]:
        return self._planner(self.is_obligatory.nonzero()[0])

    @cached_property
    def _with_optional(self) -> tuple[Planner | None, Numbers]:
        return self._planner(np.arange(len(self.rows))) if self.has_optional else self._obligatory

    def _planner(self, indexes: Numbers) -> tuple[Planner | None, Numbers]:
        rows = [self.rows[index] for index in indexes.tolist()]
        return Planner(rows, len(self.names)) if rows else None, indexes
