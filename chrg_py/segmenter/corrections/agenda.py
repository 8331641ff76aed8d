"""Lists correction rules by the rarest thing that each needs, for the kernel's planner."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from chrg_py.kernel.agenda import BY_CHARACTER, BY_KIND, BY_TAG, Planner
from chrg_py.segmenter.corrections.cells import KNOWN

ANY_KIND = -1


class Row(NamedTuple):
    """One way for a rule to match.

    Attributes:
        number, rule: How the grammar knows this row and its rule. Later rules have higher numbers.
        characters, tags: What it asks for at each offset. `tags[0]` is always there.
        word_kind: The kind of word that it asks for, or `ANY_KIND`.
        tag, weight: What it gives. The weight of an obligatory rule is 1.
    """

    number: int
    rule: int
    line: int
    characters: dict[int, int]
    tags: dict[int, int]
    word_kind: int
    tag: int
    weight: float


def planner_for(rows: Sequence[Row]) -> Planner:
    """Return what finds the places where these rows could match."""
    # What few rules ask for is likely to be rare in text too, and so tells most.
    characters = Counter(code for row in rows for code in row.characters.values())
    tags = Counter(tag for row in rows for tag in row.tags.values())

    def anchor(row: Row) -> tuple[int, int, int]:
        if row.characters:
            offset, code = min(row.characters.items(), key=lambda at: characters[at[1]])
            return BY_CHARACTER, code, offset
        if row.word_kind not in (ANY_KIND, KNOWN):
            return BY_KIND, row.word_kind, 0
        offset, tag = min(row.tags.items(), key=lambda at: tags[at[1]])
        return BY_TAG, tag, offset

    return Planner(rows, [anchor(row) for row in rows])
