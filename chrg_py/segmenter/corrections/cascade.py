"""Applies files of correction rules to a segmenter's words, one file after another."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from chrg_py.engine import Source
from chrg_py.kernel.cells import Cells
from chrg_py.kernel.spans import Spans
from chrg_py.lazy import cached_property
from chrg_py.segmenter.corrections import options as choosing
from chrg_py.segmenter.corrections.cells import END, INSIDE, character_tag, word_kinds
from chrg_py.segmenter.corrections.options import Option
from chrg_py.segmenter.corrections.rulefile import Firing, RuleFile
from chrg_py.segmenter.lattice.proposals import Indexes
from chrg_py.text import Batch, Words

if TYPE_CHECKING:
    from chrg_py.kernel.tagger import Tagger


class Change(NamedTuple):
    """The rule at `origin` changed the tag of the character at `place`. `-` ends no word."""

    place: int
    old: str
    new: str
    origin: str


class _Pass(NamedTuple):
    """What one file did to some cells."""

    file: RuleFile
    cells: Cells
    firings: list[Firing]

    def fired(self, obligatory: bool) -> Iterator[tuple[str, int, str, float, str]]:
        """Yield the first tag, place, new tag, weight and origin of one kind of rule's firings."""
        file, (_, tags, _, _, places) = self.file, self.cells.columns()
        for row, cell in self.firings:
            if (row.weight == 1) == obligatory:
                old, new = file.names[tags[cell]], file.names[row.tag]
                yield old, places[cell], new, row.weight, f"{file.name}:{row.line}"


class Corrected:
    """All that the rules made of a batch.

    Attributes:
        words: The result of the obligatory rules.
    """

    def __init__(self, batch: Batch, words: Words, passes: list[_Pass]) -> None:
        self.words = words
        self._batch, self._passes = batch, passes

    def changes(self) -> list[Change]:
        """Return what the obligatory rules did, in the order in which they did it."""
        changes = []
        for done in self._passes:
            latest: dict[int, str] = {}
            for first, place, new, _, origin in done.fired(obligatory=True):
                old = latest.get(place, first)
                latest[place] = new
                if old != new:
                    changes.append(Change(place, old, new, origin))
        return changes

    @cached_property
    def options(self) -> list[Option]:
        """The further tags that optional rules offer, by place, each once."""
        offered: list[Option] = []
        for done in self._passes:
            if done.file.gives_tags:
                offered = [
                    option
                    if option.tag in (INSIDE, END)
                    else option._replace(tag=done.file.start_tag(option.tag))
                    for option in offered
                ]
            offered += [Option(*firing[1:]) for firing in done.fired(obligatory=False)]

        ends, tags = self.words[0].ends, self.words[1]
        distinct: dict[tuple[int, str], Option] = {}
        for option in sorted(offered, key=lambda option: (option.place, -option.weight)):
            word = bisect_left(ends, option.place + 1)
            own = character_tag(tags[word] if tags else None)
            # A rule that only cuts a word leaves both parts its tag.
            tag = own if option.tag == END else option.tag
            if tag != (own if ends[word] == option.place + 1 else INSIDE):
                distinct.setdefault((option.place, tag), option._replace(tag=tag))
        return list(distinct.values())

    def alternatives(self, count: int, with_tags: bool = True) -> list[tuple[Words, float]]:
        """Return up to `count` analyses with their scores: `words` at 0, and then the likeliest.

        Without `with_tags`, no two differ only in their tags.
        """
        options = self.options if with_tags else choosing.of_word_ends(self.words, self.options)
        return [
            (choosing.taken(self._batch, self.words, chosen), score)
            for chosen, score in choosing.best_choices(options, count)
        ]

    def spans(self) -> Spans:
        """Return the words of the analyses."""
        return choosing.spans(self.words, choosing.of_word_ends(self.words, self.options))


class Corrections:
    """Files of correction rules, in the order in which they apply.

    Attributes:
        needs_tags: Whether the words must be tagged for the rules, wanted or not.
        gives_tags: Whether the rules tag every word.
        has_optional: Whether any rule is optional.
    """

    def __init__(self, sources: Sequence[Source]) -> None:
        self._files = [RuleFile(source) for source in sources]
        tagging = [file for file in self._files if file.gives_tags]
        self.gives_tags = bool(tagging)
        self.needs_tags = self.gives_tags and tagging[0].needs_tags
        self.has_optional = any(file.has_optional for file in self._files)

    def apply(
        self,
        batch: Batch,
        words: Words,
        locked: bytes | None = None,
        tagger: "Tagger | None" = None,
        known: Indexes = (),
    ) -> Words:
        """Return the words as the obligatory rules leave them.

        Args:
            locked: The gaps that stay as they are, besides those that are not FREE.
            tagger: Tags words that have no tags: when rules need that, or else last of all.
            known: The indexes of the segmenter's dictionaries.
        """
        return self._run(batch, words, locked, tagger, known, optional=False).words

    def correct(
        self,
        batch: Batch,
        words: Words,
        locked: bytes | None = None,
        tagger: "Tagger | None" = None,
        known: Indexes = (),
    ) -> Corrected:
        """Do as `apply`, but run the optional rules too and keep the record."""
        return self._run(batch, words, locked, tagger, known, optional=True)

    def _run(
        self,
        batch: Batch,
        words: Words,
        locked: bytes | None,
        tagger: "Tagger | None",
        known: Indexes,
        optional: bool,
    ) -> Corrected:
        passes = []
        spans, tags = words
        for file in self._files:
            if file.needs_tags and tags is None and tagger:
                tags = tagger.tag(batch, spans)
            kinds = word_kinds(batch, spans, known) if known and file.needs_dictionary else None
            cells = Cells(batch, file.margin, spans, file.start_tags(tags), locked, kinds)
            passes.append(done := _Pass(file, cells, file.run(cells, optional)))
            if file.gives_tags or done.firings:
                spans, tags = _words_after(done, (spans, tags))
        if tags is None and tagger:
            tags = tagger.tag(batch, spans)
        return Corrected(batch, (spans, tags), passes)


def _words_after(done: _Pass, before: Words) -> Words:
    file, cells, firings = done
    # Of several firings at one cell, the last stays.
    spans = cells.words({cell: row.tag for row, cell in firings if row.weight == 1})
    if file.gives_tags:
        return spans, list(map(file.word_tags.__getitem__, spans.values))
    old_spans, old_tags = before
    if old_tags is None:
        return spans, None
    old_ends = old_spans.ends
    return spans, [old_tags[bisect_left(old_ends, end)] for end in spans.ends]
