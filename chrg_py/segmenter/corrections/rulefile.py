"""Loads one file of correction rules into Prolog, and runs it on tagged characters.

The kernel's prefilter finds where each rule could match. Only the characters that those
candidates read are sent to grammars/corrections.chrg, which decides which of them do match.
"""

from collections.abc import Sequence

from chrg_py.engine import Program, Source
from chrg_py.errors import InputError
from chrg_py.kernel.correction_prefilter import CorrectionPrefilter
from chrg_py.kernel.tagged_characters import TaggedCharacters
from chrg_py.lazy import cached_property
from chrg_py.segmenter.corrections.character_tags import (
    END,
    END_ID,
    INSIDE,
    WORD_KINDS,
    TagSet,
    character_tag,
    word_tag,
)
from chrg_py.segmenter.corrections.header import check_version
from chrg_py.segmenter.corrections.variants import ANY_WORD_KIND, RuleVariant, prefilter_for
from chrg_py.segmenter.lattice.grammars import driver_source, grammar_source

# Prolog inferences for one call. Correction rules cannot loop, so it is too high to be reached.
_BUDGET = 10**12
# How Prolog reports the `_` of start_tag(_, Tag).
_ANY_TAG = ""

# A variant that matched, and the index of its target in the `TaggedCharacters`.
VariantMatch = tuple[RuleVariant, int]


class RuleFile:
    """The rules of one file. It never changes, so threads can share it.

    A file that corrects tags as well as cuts has facts such as `start_tag('NOUN', n)`. They
    translate the segmenter's tags into the file's own tag set, before the first rule runs.

    Attributes:
        variants: The variants of all its rules, in file order.
        tag_names: The character tag that each of the file's tag ids stands for.
        word_tags: The same, as the tags of words.
        gives_tags: Whether the file has `start_tag` facts, and so tags every word.
        needs_tags: Whether those facts depend on the segmenter's tags.
        needs_dictionary: Whether any rule asks for a kind of word.
        has_optional: Whether any rule is optional.
        margin: How far its rules look, and so how much padding the text needs.
    """

    def __init__(self, source: Source) -> None:
        check_version(source)
        self.name = source.name
        grammar = [grammar_source("corrections"), driver_source("run_corrections")]
        self._program = Program.load([*grammar, source])
        start_tags, variants = self._program.call("correction_table", budget=_BUDGET)

        tag_set = TagSet()
        self._start_ids = {old: tag_set.id_of(new) for _, old, new in start_tags}
        self.gives_tags = bool(start_tags)
        self.needs_tags = bool(self._start_ids.keys() - {_ANY_TAG})
        if start_tags and _ANY_TAG not in self._start_ids:
            last_line = start_tags[-1][0]
            raise InputError(
                f"{self.name}:{last_line}: Nothing says what other tags start as. "
                "Add a line such as start_tag(_, n)."
            )
        self.variants = []
        for number, rule, line, new_tag, weight, characters, tags, kinds in variants:
            variant = RuleVariant(
                number,
                rule,
                line,
                dict(characters),
                {offset: tag_set.id_of(name) for offset, name in tags},
                WORD_KINDS.index(kinds[0]) if kinds else ANY_WORD_KIND,
                tag_set.id_of(new_tag),
                weight == 1,
                weight,
            )
            self.variants.append(variant)
            if not self.gives_tags and len(tag_set) > END_ID + 1:
                raise InputError(
                    f"{self.name}:{line}: These rules only segment, so their tags are {INSIDE} and "
                    f"{END}, and not {tag_set.names[-1]}. To correct tags too, learn with --pos."
                )
        self.tag_names = tag_set.names
        self.word_tags = [word_tag(name) for name in self.tag_names]
        self.has_optional = not all(variant.obligatory for variant in self.variants)
        self.needs_dictionary = any(variant.word_kind != ANY_WORD_KIND for variant in self.variants)
        distances = [abs(offset) for one in self.variants for offset in one.tags | one.characters]
        self.margin = max([1, *distances])
        self._by_number = {variant.number: variant for variant in self.variants}

    def start_tag(self, name: str) -> str:
        """Translate a character tag into this file's tag set, by its `start_tag` facts."""
        return self.tag_names[self._start_ids.get(name, self._start_ids[_ANY_TAG])]

    def start_tag_ids(self, word_tags: Sequence[str | None] | None) -> list[int] | int:
        """Return the id of the tag that each word has before the first rule, or one id for all."""
        default = self._start_ids.get(_ANY_TAG, END_ID)
        if word_tags is None or not self.needs_tags:
            return default
        ids = {tag: self._start_ids.get(character_tag(tag), default) for tag in set(word_tags)}
        return list(map(ids.__getitem__, word_tags))

    def run(self, text: TaggedCharacters, optional: bool) -> list[VariantMatch]:
        """Return the matches of the obligatory rules, and with `optional` of all, in rule order.

        The text itself is not changed.
        """
        prefilter, variants = self._all_rules if optional else self._obligatory_rules
        candidates, targets, read = prefilter.candidates(text)
        if not candidates:
            return []
        characters, tags, _, kinds, _ = text.arrays()
        matches = self._program.call(
            "correct",
            read,
            [characters[index] for index in read],
            [self.tag_names[tags[index]] for index in read],
            [WORD_KINDS[kinds[index]] for index in read],
            [variants[candidate].rule for candidate in candidates],
            [variants[candidate].number for candidate in candidates],
            targets,
            budget=_BUDGET,
        )
        # The answer is one flat list: a variant's number, its target, the next number, and so on.
        return list(zip(map(self._by_number.__getitem__, matches[::2]), matches[1::2], strict=True))

    @cached_property
    def _obligatory_rules(self) -> tuple[CorrectionPrefilter, list[RuleVariant]]:
        variants = [variant for variant in self.variants if variant.obligatory]
        return prefilter_for(variants), variants

    @cached_property
    def _all_rules(self) -> tuple[CorrectionPrefilter, list[RuleVariant]]:
        if not self.has_optional:
            return self._obligatory_rules
        return prefilter_for(self.variants), self.variants
