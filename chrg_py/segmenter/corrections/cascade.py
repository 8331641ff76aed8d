"""Applies files of correction rules to a segmenter's words, each file to the result of the last.

For each file the words become tagged characters, the rules run on those, and the new tags are
turned back into words. `Corrections.apply` returns only the words. `Corrections.correct` also keeps
what each rule did, for explanations, and the tags that optional rules offer, for alternatives.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from chrg_py.engine import Source
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.tagged_characters import TaggedCharacters
from chrg_py.lazy import cached_property
from chrg_py.segmenter.corrections.character_tags import END, INSIDE, character_tag, word_kinds
from chrg_py.segmenter.corrections.optional_tags import (
    OptionalTag,
    best_combinations,
    only_moving_cuts,
    possible_words,
    words_with,
)
from chrg_py.segmenter.corrections.rulefile import RuleFile, VariantMatch
from chrg_py.segmenter.lattice.proposals import Indexes
from chrg_py.text import Batch, TaggedSpans

if TYPE_CHECKING:
    from chrg_py.kernel.tagger import Tagger


class TagChange(NamedTuple):
    """An obligatory rule's change to the tag of one character.

    Attributes:
        position: Where the character is in the batch.
        old, new: Its character tags. If just one of them is `-`, a cut was made or removed.
        origin: The rule's file and line.
    """

    position: int
    old: str
    new: str
    origin: str


class _FileRun(NamedTuple):
    """One file of rules, the text as it was before them, and their matches in it."""

    file: RuleFile
    text: TaggedCharacters
    matches: list[VariantMatch]

    def words_after(self, before: TaggedSpans) -> TaggedSpans:
        """Return the words as the file's obligatory rules leave them."""
        file, text, matches = self
        # If several rules change one character, the dictionary keeps the tag of the last.
        spans = text.words({index: one.new_tag for one, index in matches if one.obligatory})
        if file.gives_tags:
            return spans, list(map(file.word_tags.__getitem__, spans.values))
        old_spans, old_tags = before
        if old_tags is None:
            return spans, None
        # A file that only segments gives each word the tag of the old word that it ends in.
        old_ends = old_spans.ends
        return spans, [old_tags[bisect_left(old_ends, end)] for end in spans.ends]

    def changes(self) -> Iterator[TagChange]:
        """Yield the changes that the obligatory rules made, in order."""
        file, names = self.file, self.file.tag_names
        _, start_tags, _, _, positions = self.text.arrays()
        changed: dict[int, int] = {}
        for variant, index in self.matches:
            if variant.obligatory:
                old, new = changed.get(index, start_tags[index]), variant.new_tag
                changed[index] = new
                if old != new:
                    origin = f"{file.name}:{variant.line}"
                    yield TagChange(positions[index], names[old], names[new], origin)

    def optional_tags(self) -> Iterator[OptionalTag]:
        """Yield a tag for each match of an optional rule."""
        file, positions = self.file, self.text.arrays()[-1]
        for variant, index in self.matches:
            if not variant.obligatory:
                tag, origin = file.tag_names[variant.new_tag], f"{file.name}:{variant.line}"
                yield OptionalTag(positions[index], tag, variant.weight, origin)


class Corrected:
    """The result of correcting a batch: its words, how they came about, and their alternatives.

    Attributes:
        words: The result of the obligatory rules.
    """

    def __init__(self, batch: Batch, words: TaggedSpans, runs: list[_FileRun]) -> None:
        self.words = words
        self._batch, self._runs = batch, runs

    def changes(self) -> list[TagChange]:
        """Return what the obligatory rules did, in the order in which they did it."""
        return [change for run in self._runs for change in run.changes()]

    @cached_property
    def optional_tags(self) -> list[OptionalTag]:
        """The tags that optional rules offer besides those of `words`, ordered by position.

        A tag that is offered twice for one character is given once, with the higher weight.
        """
        offered: list[OptionalTag] = []
        for run in self._runs:
            if run.file.gives_tags:
                # What earlier files offered is translated into this file's tag set, like the words.
                offered = [
                    option
                    if option.tag in (INSIDE, END)
                    else option._replace(tag=run.file.start_tag(option.tag))
                    for option in offered
                ]
            offered += run.optional_tags()

        ends, tags = self.words[0].ends, self.words[1]
        distinct: dict[tuple[int, str], OptionalTag] = {}
        for option in sorted(offered, key=lambda option: (option.position, -option.weight)):
            word = bisect_left(ends, option.position + 1)
            tag_of_word = character_tag(tags[word] if tags else None)
            current = tag_of_word if ends[word] == option.position + 1 else INSIDE
            # A rule that only cuts a word gives both parts that word's tag.
            tag = tag_of_word if option.tag == END else option.tag
            if tag != current:
                distinct.setdefault((option.position, tag), option._replace(tag=tag))
        return list(distinct.values())

    def alternatives(self, count: int, with_tags: bool = True) -> list[tuple[TaggedSpans, float]]:
        """Return the best `count` analyses with their scores. The first is `words`, with score 0.

        Without `with_tags`, no two analyses differ only in their tags.
        """
        options = self.optional_tags
        if not with_tags:
            options = only_moving_cuts(self.words, options)
        return [
            (words_with(self._batch, self.words, chosen), score)
            for chosen, score in best_combinations(options, count)
        ]

    def spans(self) -> Spans:
        """Return the candidate words that occur in any of the analyses."""
        return possible_words(self.words, only_moving_cuts(self.words, self.optional_tags))


class Corrections:
    """Files of correction rules, in the order in which they apply.

    Attributes:
        gives_tags: Whether the rules tag every word.
        needs_tags: Whether the rules read the segmenter's tags, so that it must run its tagger.
        word_tags: The tags that the rules can give.
        has_optional: Whether any rule is optional.
    """

    def __init__(self, sources: Sequence[Source]) -> None:
        self._files = [RuleFile(source) for source in sources]
        tagging = [file for file in self._files if file.gives_tags]
        self.gives_tags = bool(tagging)
        self.needs_tags = self.gives_tags and tagging[0].needs_tags
        self.word_tags = {tag for file in self._files for tag in file.word_tags}
        self.has_optional = any(file.has_optional for file in self._files)

    def apply(
        self,
        batch: Batch,
        words: TaggedSpans,
        locked: bytes | None = None,
        tagger: "Tagger | None" = None,
        known: Indexes = (),
    ) -> TaggedSpans:
        """Return the words as the obligatory rules leave them.

        Args:
            locked: A flag for each gap that no rule may change, although it is FREE.
            tagger: Tags the words if they have no tags: before the first file that reads tags, or
                else after the last file.
            known: The segmenter's dictionaries, for rules that ask for a kind of word.
        """
        return self._run(batch, words, locked, tagger, known, optional=False).words

    def correct(
        self,
        batch: Batch,
        words: TaggedSpans,
        locked: bytes | None = None,
        tagger: "Tagger | None" = None,
        known: Indexes = (),
    ) -> Corrected:
        """Like `apply`, but run the optional rules too, and keep what each rule did."""
        return self._run(batch, words, locked, tagger, known, optional=True)

    def _run(
        self,
        batch: Batch,
        words: TaggedSpans,
        locked: bytes | None,
        tagger: "Tagger | None",
        known: Indexes,
        optional: bool,
    ) -> Corrected:
        runs = []
        spans, tags = words
        for file in self._files:
            if file.needs_tags and tags is None and tagger:
                tags = tagger.tag(batch, spans)
            kinds = word_kinds(batch, spans, known) if known and file.needs_dictionary else None
            tag_ids = file.start_tag_ids(tags)
            text = TaggedCharacters(batch, file.margin, spans, tag_ids, locked, kinds)
            run = _FileRun(file, text, file.run(text, optional))
            runs.append(run)
            if file.gives_tags or run.matches:
                spans, tags = run.words_after((spans, tags))
        if tags is None and tagger:
            tags = tagger.tag(batch, spans)
        return Corrected(batch, (spans, tags), runs)
