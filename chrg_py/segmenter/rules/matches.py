"""Rule matches: the results of `join`, `split` and `prefer` rules, one for each rule and span."""

from collections.abc import Iterable
from typing import NamedTuple

from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lattice.overrides import NO_OVERRIDES, WEIGHT_SCALE, Overrides


class RuleMatch(NamedTuple):
    """One rule's action on one span of a batch.

    Attributes:
        action: "join", "split" or "prefer".
        origin: The rule's file and line.
        rank: The rule's number. A later rule has a higher one, and wins a contradiction.
        tag: The tag that a join gives, or "".
        bonus: The weight that a preference adds, in natural logarithms.
        overruled_by: The origin of the rule that won a contradiction with this match, or "".
    """

    start: int
    end: int
    action: str
    origin: str
    rank: int
    tag: str = ""
    bonus: float = 0.0
    overruled_by: str = ""


def overrides_of(matches: Iterable[RuleMatch]) -> Overrides:
    """Return the joins, splits and preferences of the matches that were not overruled."""
    standing = [match for match in matches if not match.overruled_by]
    if not standing:
        return NO_OVERRIDES
    spans: dict[str, list[tuple[int, int, int]]] = {"join": [], "split": [], "prefer": []}
    for match in standing:
        bonus = round(match.bonus * WEIGHT_SCALE)
        if match.bonus and not bonus:
            # A tiny bonus keeps its sign, which is all that maximum matching looks at.
            bonus = 1 if match.bonus > 0 else -1
        spans[match.action].append((match.start, match.end, bonus))
    return Overrides(Spans(spans["join"]), Spans(spans["split"]), Spans(spans["prefer"]))
