"""One file of correction rules, loaded into the grammar and run."""

from collections.abc import Sequence

from chrg_py.engine import Program, Source
from chrg_py.errors import InputError
from chrg_py.kernel.agenda import Planner
from chrg_py.kernel.cells import Cells
from chrg_py.lazy import cached_property
from chrg_py.segmenter.corrections.agenda import ANY_KIND, Row, planner_for
from chrg_py.segmenter.corrections.cells import (
    END,
    END_NUMBER,
    INSIDE,
    WORD_KINDS,
    TagSet,
    character_tag,
    word_tag,
)
from chrg_py.segmenter.corrections.header import check_version
from chrg_py.segmenter.lattice.grammars import grammar_source, support_source

# These rules cannot loop, so their budget only has to be out of the way.
_BUDGET = 10**12
_ANY_TAG = ""

# A row of a file, and the cell at which it fired.
Firing = tuple[Row, int]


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
        self._program = Program.load([*grammar, source])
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
        self._by_number = {row.number: row for row in self.rows}

    def start_tag(self, name: str) -> str:
        """Return the tag with which the rules start, for a character that has this one."""
        return self.names[self._starts.get(name, self._starts[_ANY_TAG])]

    def start_tags(self, tags: Sequence[str | None] | None) -> list[int] | int:
        """Return the tags with which the rules start, for words that have these."""
        other = self._starts.get(_ANY_TAG, END_NUMBER)
        if tags is None or not self.needs_tags:
            return other
        known = {tag: self._starts.get(character_tag(tag), other) for tag in set(tags)}
        return list(map(known.__getitem__, tags))

    def run(self, cells: Cells, optional: bool) -> list[Firing]:
        """Let the grammar run the obligatory rules, and if asked the optional ones too."""
        planner, rows = self._with_optional if optional else self._obligatory
        tried, places, read = planner.plan(cells)
        if not tried:
            return []
        characters, tags, _, kinds, _ = cells.columns()
        fired = self._program.call(
            "correct",
            read,
            [characters[cell] for cell in read],
            [self.names[tags[cell]] for cell in read],
            [WORD_KINDS[kinds[cell]] for cell in read],
            [rows[index].rule for index in tried],
            [rows[index].number for index in tried],
            places,
            budget=_BUDGET,
        )
        return list(zip(map(self._by_number.__getitem__, fired[::2]), fired[1::2], strict=True))

    @cached_property
    def _obligatory(self) -> tuple[Planner, list[Row]]:
        rows = [row for row in self.rows if row.weight == 1]
        return planner_for(rows), rows

    @cached_property
    def _with_optional(self) -> tuple[Planner, list[Row]]:
        return (planner_for(self.rows), self.rows) if self.has_optional else self._obligatory
