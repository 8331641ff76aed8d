"""Applies files of correction rules to a segmenter's words, one file after another."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from chrg_py.engine import Source
from chrg_py.segmenter.corrections import options as choosing
from chrg_py.segmenter.corrections.cells import (
    END,
    INSIDE,
    Known,
    Layout,
    Mask,
    Numbers,
    character_tag,
)
from chrg_py.segmenter.corrections.options import Option
from chrg_py.segmenter.corrections.rulefile import Firings, RuleFile
from chrg_py.support.lazy import cached_property
from chrg_py.support.text import Batch, Words

Tagging = Callable[[Words], Words]


class Change(NamedTuple):
    """The rule at `origin` changed the tag of the character at `place`. `-` ends no word."""

    place: int
    old: str
    new: str
    origin: str


class _Pass(NamedTuple):
    """What one file did, to cells that began with `tags`."""

    file: RuleFile
    layout: Layout
    tags: Numbers
    firings: Firings

    def fired(self, obligatory: bool) -> Iterator[tuple[int, int, str, float, str]]:
        """Yield the cell, place, tag, weight and origin of each firing of one kind of rule."""
        file = self.file
        rows, cells = (
            part[file.is_obligatory[self.firings.rows] == obligatory] for part in self.firings
        )
        places = self.layout.places_of(cells)
        for index, cell, place in zip(rows.tolist(), cells.tolist(), places.tolist(), strict=True):
            row = file.rows[index]
            yield cell, place, file.names[row.tag], row.weight, f"{file.name}:{row.line}"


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
            for cell, place, new, _, origin in done.fired(obligatory=True):
                old = latest.get(cell, done.file.names[done.tags[cell]])
                latest[cell] = new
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

        _, ends, tags = self.words
        distinct: dict[tuple[int, str], Option] = {}
        for option in sorted(offered, key=lambda option: (option.place, -option.weight)):
            word = int(ends.searchsorted(option.place + 1))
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

    def spans(self) -> tuple[Numbers, Numbers]:
        """Return the starts and ends of the words of the analyses."""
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
        locked: Mask | None = None,
        tag: Tagging | None = None,
        known: Known | None = None,
    ) -> Words:
        """Return the words as the obligatory rules leave them.

        Args:
            locked: The gaps that stay as they are, besides those that are not FREE.
            tag: Tags words that have no tags: when rules need that, or else last of all.
            known: Marks the words that are in the segmenter's dictionary.
        """
        return self._run(batch, words, locked, tag, known, optional=False).words

    def correct(
        self,
        batch: Batch,
        words: Words,
        locked: Mask | None = None,
        tag: Tagging | None = None,
        known: Known | None = None,
    ) -> Corrected:
        """Do as `apply`, but run the optional rules too and keep the record."""
        return self._run(batch, words, locked, tag, known, optional=True)

    def _run(
        self,
        batch: Batch,
        words: Words,
        locked: Mask | None,
        tag: Tagging | None,
        known: Known | None,
        optional: bool,
    ) -> Corrected:
        passes = []
        for file in self._files:
            if file.needs_tags and words.tags is None and tag:
                words = tag(words)
            layout = Layout(batch, file.margin)
            tags = file.start_tags(words.tags)
            cells = layout.fill(words, tags, locked, known if file.needs_dictionary else None)
            done = _Pass(file, layout, cells.tags, file.run(cells, optional))
            passes.append(done)
            if file.gives_tags or len(done.firings.rows):
                words = _words_after(done, words)
        if words.tags is None and tag:
            words = tag(words)
        return Corrected(batch, words, passes)


def _words_after(done: _Pass, before: Words) -> Words:
    file, layout, tags, (rows, cells) = done
    obligatory = file.is_obligatory[rows]
    tags = tags.copy()
    tags[cells[obligatory]] = file.gives[rows[obligatory]]  # of several at one cell, the last stays
    if file.gives_tags:
        return layout.words(tags, file.word_tags)
    words = layout.words(tags, None)
    if before.tags is None:
        return words
    homes = before.ends.searchsorted(words.ends).tolist()
    return words._replace(tags=[before.tags[home] for home in homes])
