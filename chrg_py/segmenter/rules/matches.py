"""What single rules said about single spans."""

from collections.abc import Iterable
from typing import NamedTuple

from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lattice.overrides import NO_OVERRIDES, WEIGHT_SCALE, Overrides


class RuleMatch(NamedTuple):
    """A rule's action on a span.

    Attributes:
        action: "join", "split" or "prefer".
        origin: The rule's file and line.
        rank: Higher for a later rule.
        tag: The tag of a join, or "".
        bonus: The weight that a preference adds.
        overruled_by: The origin of the rule that this one gave way to, or "".
    """

    start: int
    end: int
    action: str
    origin: str
    rank: int
    tag: str = ""
    bonus: float = 0.0
    overruled_by: str = ""


def overrides_of(rule_matches: Iterable[RuleMatch]) -> Overrides:
    """Gather the rule_matches that stand."""
    standing = [rule_match for rule_match in rule_matches if not rule_match.overruled_by]
    if not standing:
        return NO_OVERRIDES
    overrides: dict[str, list[tuple[int, int, int]]] = {"join": [], "split": [], "prefer": []}
    for rule_match in standing:
        # However small a bonus is, it keeps its sign.
        bonus = round(rule_match.bonus * WEIGHT_SCALE) or (rule_match.bonus > 0) - (
            rule_match.bonus < 0
        )
        overrides[rule_match.action].append((rule_match.start, rule_match.end, bonus))
    return Overrides(*map(Spans, overrides.values()))
