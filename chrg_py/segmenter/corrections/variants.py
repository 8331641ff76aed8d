"""Rule variants, the form in which Python holds correction rules, and the prefilter for them.

A variant is one way for a rule to match, with every condition at a fixed offset from the target,
the character whose tag changes. `tag(-) /- 0...1, [台] ::> retag(end).` has two variants: one asks
for 台 at offset 1, and the other at offset 2. prolog/segment/correction_rules.pl expands the rules.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from chrg_py.kernel.correction_prefilter import (
    BY_CHARACTER,
    BY_TAG,
    BY_WORD_KIND,
    CorrectionPrefilter,
)
from chrg_py.segmenter.corrections.character_tags import KNOWN_WORD

ANY_WORD_KIND = -1


class RuleVariant(NamedTuple):
    """One way for a rule to match. Tags are ids in the `TagSet` of the rule's file.

    Attributes:
        number: The number by which the grammar knows this variant.
        rule: The number of its rule. Later rules have higher numbers.
        line: The rule's line in its file.
        characters: The folded code point that it asks for at each offset.
        tags: The tag that it asks for at each offset. The target's, at 0, is always there.
        word_kind: The kind of word that the target must be in, or `ANY_WORD_KIND`.
        new_tag: The tag that it gives or offers.
        obligatory: Whether it replaces the target's tag.
        weight: Between 0 and 1 for an optional rule, and 1 for an obligatory one.
    """

    number: int
    rule: int
    line: int
    characters: dict[int, int]
    tags: dict[int, int]
    word_kind: int
    new_tag: int
    obligatory: bool
    weight: float


def prefilter_for(variants: Sequence[RuleVariant]) -> CorrectionPrefilter:
    """Return the kernel's prefilter, which finds where these variants could match.

    It looks each variant up by one condition, its anchor, and is fastest if that seldom holds. A
    character is taken to be rarer than a kind of word, and that than a tag. Among characters or
    tags, the one that fewest variants ask for is likely to be the rarest in text too.
    """
    characters = Counter(code for variant in variants for code in variant.characters.values())
    tags = Counter(tag for variant in variants for tag in variant.tags.values())

    def anchor(variant: RuleVariant) -> tuple[int, int, int]:
        if variant.characters:
            offset, code = min(variant.characters.items(), key=lambda item: characters[item[1]])
            return BY_CHARACTER, code, offset
        if variant.word_kind not in (ANY_WORD_KIND, KNOWN_WORD):  # most words are known
            return BY_WORD_KIND, variant.word_kind, 0
        offset, tag = min(variant.tags.items(), key=lambda item: tags[item[1]])
        return BY_TAG, tag, offset

    return CorrectionPrefilter(variants, [anchor(variant) for variant in variants])
