# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Finds where correction rules could match, so that only that text is sent to Prolog.

A correction rule replaces the tag of one character, its target, if the characters and tags at
given offsets from the target are the ones that it asks for. A rule with alternatives has been
expanded into variants, each with fixed offsets (see segmenter/corrections/variants.py).

Rules run in order, and each sees the tags that earlier ones gave. Which rules do match is for
grammars/corrections.chrg to decide. The prefilter only keeps, for each character, the set of tags
that it might have by then. That set only grows, so no match is missed, and a false candidate
costs nothing but time.

Testing thousands of variants at every character would be slow. So each variant is stored in a hash
table under one of its conditions, its anchor, and the search takes two passes:

1. At each character, look up the variants whose anchor is that character, its kind of word or its
   tag. Queue each at its target, if all its conditions hold except perhaps those on tags.
2. Take the variants in order. A queued target is a candidate if each tag that the variant asks
   for is possible. If the variant is obligatory, its new tag then becomes possible at the target,
   and the later variants that are anchored on that tag are queued as in the first pass.
"""

from collections.abc import Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.correction_constants import BLANK, INSIDE, WORD_KIND_COUNT
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.tagged_characters import TaggedCharacters

# What an anchor can be. Each of the three has a hash table of its own.
BY_CHARACTER, BY_WORD_KIND, BY_TAG = range(3)
TABLE_COUNT = cy.declare(cy.int, 3)
# The buckets of one table. The number is arbitrary, and affects only speed.
BUCKET_COUNT = cy.declare(cy.int, 4096)

# The character or the tag `value` must stand at `offset` from the target.
Condition = cy.struct(offset=cy.int, value=cy.int)
Variant = cy.struct(
    # In the array of all conditions, its own on characters come just before its own on tags.
    characters_start=cy.int,
    tags_start=cy.int,
    tags_end=cy.int,
    word_kind=cy.int,  # the kind of word that the target must be in, or negative for any
    new_tag=cy.int,
    moves_cut=cy.bint,  # whether the new tag makes or removes a cut after the target
    obligatory=cy.bint,
    anchor_offset=cy.int,
    next_in_bucket=cy.int,
)


@cy.final
@cy.cclass
class CorrectionPrefilter:
    """The variants of one file's rules, hashed by their anchors.

    Inside this class variants are numbered from 1, so that 0 can end a linked list. A bucket holds
    the number of its last variant, and `next_in_bucket` leads to ever earlier ones.

    Args:
        variants: `RuleVariant`s, in the order in which they run.
        anchors: For each, `(BY_..., value, offset from the target)`.
    """

    variants: cy.pointer[Variant]
    conditions: cy.pointer[Condition]
    buckets: cy.p_int
    variant_count: cy.int
    reach: cy.int  # the largest distance from a target to one of its conditions
    blocks: tuple  # owns the memory of the three arrays

    def __init__(self, variants: Sequence[object], anchors: Sequence[tuple[int, int, int]]) -> None:
        condition_count = sum([len(given.characters) + len(given.tags) for given in variants])
        self.blocks = (
            zeroed_bytes((len(variants) + 1) * cy.sizeof(Variant)),
            zeroed_bytes(condition_count * cy.sizeof(Condition)),
            zeroed_bytes(TABLE_COUNT * BUCKET_COUNT * cy.sizeof(cy.int)),
        )
        self.variants = cy.cast(cy.pointer[Variant], address_of(self.blocks[0], 0))
        self.conditions = cy.cast(cy.pointer[Condition], address_of(self.blocks[1], 0))
        self.buckets = cy.cast(cy.p_int, address_of(self.blocks[2], 0))
        conditions = []
        for given, (table, value, offset) in zip(variants, anchors, strict=True):
            self.variant_count += 1
            variant = self.variants + self.variant_count
            variant.characters_start = len(conditions)
            conditions += given.characters.items()
            variant.tags_start = len(conditions)
            conditions += given.tags.items()
            variant.tags_end = len(conditions)
            variant.word_kind, variant.new_tag = given.word_kind, given.new_tag
            variant.moves_cut = (given.tags[0] == INSIDE) != (given.new_tag == INSIDE)
            variant.obligatory, variant.anchor_offset = given.obligatory, offset
            bucket = self._bucket(table, value)
            variant.next_in_bucket = bucket[0]
            bucket[0] = self.variant_count
        for index, (offset, value) in enumerate(conditions):
            self.conditions[index].offset, self.conditions[index].value = offset, value
            self.reach = max(self.reach, abs(offset))

    def candidates(self, text: TaggedCharacters) -> tuple[list[int], list[int], list[int]]:
        """Return the matches that are possible in a text, in the order in which to try them.

        Returns:
            Two parallel lists, of variants (counted from 0) and of their targets, and a third with
            every character that their conditions read. Characters are given by index in `text`.
        """
        size: cy.Py_ssize_t = text.size
        blocks = (
            zeroed_bytes(size * cy.sizeof(cy.ulonglong)),
            zeroed_bytes(size * cy.sizeof(cy.int)),
            zeroed_bytes(size),
            zeroed_bytes((self.variant_count + 1) * cy.sizeof(cy.int)),
        )
        # For each character: the tags that it might have, as a set of `_tag_bit`s; the last variant
        # that took it as a candidate, since it can be queued twice; and whether any reads it.
        possible_tags = cy.cast(cy.p_ulonglong, address_of(blocks[0], 0))
        taken_by = cy.cast(cy.p_int, address_of(blocks[1], 0))
        is_read = address_of(blocks[2], 0)
        # Each variant's queued targets are a linked list. `queue` serves as a growing array of
        # nodes: a span's start is the target, and its value links to the next node. `heads` has
        # each variant's first link. A link is a node's index plus 1, or 0 at the end.
        queue: Spans = Spans.__new__(Spans)
        heads = cy.cast(cy.p_int, address_of(blocks[3], 0))

        # Copied to C variables, so that the loop makes no Python calls.
        by_character: cy.int = BY_CHARACTER
        by_word_kind: cy.int = BY_WORD_KIND
        by_tag: cy.int = BY_TAG
        for index in range(size):
            possible_tags[index] = _tag_bit(text.tag[index])
            self._enqueue(by_character, text.character[index], index, 0, text, queue, heads)
            self._enqueue(by_word_kind, text.word_kind[index], index, 0, text, queue, heads)
            self._enqueue(by_tag, text.tag[index], index, 0, text, queue, heads)

        variants, targets = [], []
        for number in range(1, self.variant_count + 1):
            link, variant = heads[number], self.variants + number
            if not link:
                continue
            found = []
            target: cy.int
            while link:
                target, link = queue.items[link - 1].start, queue.items[link - 1].value
                if taken_by[target] != number and self._tags_fit(variant, target, possible_tags):
                    taken_by[target] = number
                    found.append(target)
            # New tags are added only after all tests, because a rule does not see its own changes.
            found.sort()
            for target in found:
                for condition in self.conditions[variant.characters_start : variant.tags_end]:
                    is_read[target + condition.offset] = True
                if variant.obligatory:
                    possible_tags[target] |= _tag_bit(variant.new_tag)
                    self._enqueue(by_tag, variant.new_tag, target, number, text, queue, heads)
            variants += [number - 1] * len(found)
            targets += found
        read = [index for index in range(size) if is_read[index]] if variants else []
        return variants, targets, read

    @cy.cfunc
    @cy.exceptval(check=False)
    def _bucket(self, table: cy.uint, value: cy.uint) -> cy.p_int:
        """Return the bucket of an anchor. Whatever the arguments, it lies inside the array."""
        return self.buckets + table % TABLE_COUNT * BUCKET_COUNT + value % BUCKET_COUNT

    @cy.cfunc
    @cy.exceptval(-1)
    def _enqueue(
        self,
        table: cy.int,
        value: cy.int,
        index: cy.int,
        after: cy.int,
        text: TaggedCharacters,
        queue: Spans,
        heads: cy.p_int,
    ) -> cy.int:
        """Queue the variants that are anchored on a `value`, which has been found at `index`.

        Only those numbered above `after` are queued, since the others have already run.
        """
        number: cy.int = self._bucket(table, value)[0]
        while number > after:
            variant = self.variants + number
            target = index - variant.anchor_offset
            in_bounds: cy.bint = self.reach <= target < text.size - self.reach
            if in_bounds and self._text_fits(variant, text, target):
                queue.add(target, target + 1, heads[number])
                heads[number] = queue.count
            number = variant.next_in_bucket
        return 0

    @cy.cfunc
    @cy.exceptval(check=False)
    def _text_fits(
        self, variant: cy.pointer[Variant], text: TaggedCharacters, target: cy.int
    ) -> cy.bint:
        """Test all that no rule changes: characters, the kind of word, padding and locked gaps."""
        for condition in self.conditions[variant.characters_start : variant.tags_start]:
            if text.character[target + condition.offset] != condition.value:
                return False
        if 0 <= variant.word_kind < WORD_KIND_COUNT and variant.word_kind != text.word_kind[target]:
            return False
        return text.tag[target] != BLANK and (text.gap_is_free[target] or not variant.moves_cut)

    @cy.cfunc
    @cy.exceptval(check=False)
    def _tags_fit(
        self, variant: cy.pointer[Variant], target: cy.int, possible_tags: cy.p_ulonglong
    ) -> cy.bint:
        """Say whether each tag that the variant asks for is among the possible ones."""
        for condition in self.conditions[variant.tags_start : variant.tags_end]:
            if not possible_tags[target + condition.offset] & _tag_bit(condition.value):
                return False
        return True


@cy.cfunc
@cy.inline
@cy.exceptval(check=False)
def _tag_bit(tag: cy.uint) -> cy.ulonglong:
    """Return a tag's bit in a set of 64 bits. Tags that share a bit only add false candidates."""
    return cy.cast(cy.ulonglong, 1) << tag % 64
