"""What single rules said about single spans."""

from collections.abc import Iterable
from typing import NamedTuple

from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lattice.verdicts import NO_VERDICTS, UNIT, Verdicts


class Ruling(NamedTuple):
    """A rule's verdict on a span.

    Attributes:
        verdict: "join", "split" or "prefer".
        origin: The rule's file and line.
        rank: Higher for a later rule.
        tag: The tag of a join, or "".
        bonus: The weight that a preference adds.
        overruled_by: The origin of the rule that this one gave way to, or "".
    """

    start: int
    end: int
    verdict: str
    origin: str
    rank: int
    tag: str = ""
    bonus: float = 0.0
    overruled_by: str = ""


def verdicts_of(rulings: Iterable[Ruling]) -> Verdicts:
    """Gather the rulings that stand."""
    standing = [ruling for ruling in rulings if not ruling.overruled_by]
    if not standing:
        return NO_VERDICTS
    verdicts: dict[str, list[tuple[int, int, int]]] = {"join": [], "split": [], "prefer": []}
    for ruling in standing:
        # However small a bonus is, it keeps its sign.
        bonus = round(ruling.bonus * UNIT) or (ruling.bonus > 0) - (ruling.bonus < 0)
        verdicts[ruling.verdict].append((ruling.start, ruling.end, bonus))
    return Verdicts(*map(Spans, verdicts.values()))
