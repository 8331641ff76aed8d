"""Boundary strengths: four measures of how likely a gap is to be a boundary between chunks.

Each is a function of the counts and of the four symbols around the gap, written `a b | c d`. Δ
stands for a carrier, such as punctuation, and C(abΔ) is how often `ab` comes before one.
`formula_1`, `formula_2` and `entropy` are from Huang et al. (2013), and `default` is a logistic
regression over more features.

They rest on two ideas. *Isolation* is how readily one side of the gap ends or begins a chunk, and
*cohesion* is how strongly two characters belong together.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chrg_py.chunks.symbols import CARRIER, IMPLICIT, Floats, Keys
from chrg_py.chunks.table import NgramTable

# Smoothing. In less text than the paper's 102.8 GB, most counts of three or four symbols are 0, and
# the formulas would take the logarithm of that. These values are heuristic, as are the small
# pseudo-counts that the functions below add.
_BRIDGE_PSEUDO_COUNT = 3  # added to C(bΔc)
_PAIR_SHARE = 0.01  # of C(bc), added to C(abcd)
_EXPECTED_SHARE = 0.03  # of the count that b alone predicts for abΔ, added to C(abΔ)
_BACK_OFF_WEIGHT = 2  # a shorter context's rate counts as this many observations
_FAMILIAR_COUNT = 100  # beyond about this count, an n-gram hardly gets more familiar


class GapWindows(NamedTuple):
    """The symbols `a b | c d` around some gaps. Each array has one symbol for each gap."""

    a: Keys
    b: Keys
    c: Keys
    d: Keys


Strength = Callable[[NgramTable, GapWindows], Floats]


class _Side:
    """The counts as read towards a gap from one side, so that one formula serves for both.

    From the left, `ending(a, b)` is C(abΔ). From the right, which is mirrored, `ending(d, c)` is
    C(Δcd).
    """

    def __init__(self, table: NgramTable, mirrored: bool) -> None:
        self._table = table
        self._mirrored = mirrored

    def count(self, *symbols: Keys) -> Floats:
        return self._table.count(*(symbols[::-1] if self._mirrored else symbols))

    def entropy(self, *symbols: Keys) -> Floats:
        """Return the entropy of the symbol that comes next."""
        if self._mirrored:
            return self._table.entropy_before(*symbols[::-1])
        return self._table.entropy_after(*symbols)

    def ending(self, *symbols: Keys, carrier: int = CARRIER) -> Floats:
        """Count the times that an explicit carrier comes next."""
        return self.count(*symbols, np.full_like(symbols[0], carrier))

    def any_ending(self, *symbols: Keys) -> Floats:
        """Count the times that a carrier comes next, be it explicit or implicit."""
        return self.ending(*symbols) + self.ending(*symbols, carrier=IMPLICIT)


def _sides(table: NgramTable, windows: GapWindows) -> list[tuple[_Side, GapWindows]]:
    """Return the left and the right side, each with the windows in its reading order."""
    return [(_Side(table, False), windows), (_Side(table, True), GapWindows(*windows[::-1]))]


def formula_1(table: NgramTable, windows: GapWindows) -> Floats:
    """Return the logarithm of C(abΔ) × C(bΔc) × C(Δcd), the paper's formula 1 with counts."""
    _, b, c, _ = windows
    across = table.count(b, CARRIER, c) + table.count(b, IMPLICIT, c) + _BRIDGE_PSEUDO_COUNT
    return _isolation(table, windows) + np.log(across)


def formula_2(table: NgramTable, windows: GapWindows) -> Floats:
    """Return the logarithm of C(abΔ) × C(Δcd) / C(abcd), the paper's formula 2."""
    together = table.count(*windows) + _PAIR_SHARE * (table.count(windows.b, windows.c) + 1)
    return _isolation(table, windows) - np.log(together)


def _isolation(table: NgramTable, windows: GapWindows) -> Floats:
    """Return log C(abΔ) + log C(Δcd), smoothed by how often b ends a clause and c begins one."""
    total = np.zeros(len(windows.a))
    for side, (a, b, _, _) in _sides(table, windows):
        expected = (side.count(a, b) + 1) * (side.any_ending(b) + 0.5) / (side.count(b) + 5)
        total += np.log(side.any_ending(a, b) + _EXPECTED_SHARE * expected)
    return total


def entropy(table: NgramTable, windows: GapWindows) -> Floats:
    """Return the mean entropy of what follows b and what precedes c: the paper's baseline."""
    return (table.entropy_after(windows.b) + table.entropy_before(windows.c)) / 2


def evidence(table: NgramTable, windows: GapWindows) -> dict[str, Floats]:
    """Return the features of the default strength, by name.

    Most are measured on both sides of the gap and summed. All of them level off as the counts grow,
    so that one set of weights suits any amount of text.
    """
    left, right = (_side_evidence(table, *seen) for seen in _sides(table, windows))
    b, c = table.count(windows.b), table.count(windows.c)
    together = table.count(windows.b, windows.c)
    return {name: left[name] + right[name] for name in left} | {
        "cohesion": _mutual_information(together, b, c, table.total),
        "familiarity": _familiarity(together),
        "constant": np.ones(len(together)),
    }


def _side_evidence(table: NgramTable, side: _Side, windows: GapWindows) -> dict[str, Floats]:
    """Return the features of one side: of the character b next to the gap, and of the pair ab."""
    a, b, c, _ = windows
    count_b, count_ab = side.count(b), side.count(a, b)
    in_clause = a != CARRIER

    def ending_rate(x: Keys, y: Keys) -> Floats:
        """Return the log of how much more often than usual a clause ends after xy."""
        weight = _BACK_OFF_WEIGHT  # from xy to y, and from y to all characters
        rate = (side.ending(y) + weight * table.carrier_rate) / (side.count(y) + weight)
        rate = (side.ending(x, y) + weight * rate) / (side.count(x, y) + weight)
        return np.log(rate / table.carrier_rate)

    return {
        "carrier here": ending_rate(a, b),
        "carrier one further": ending_rate(b, c),
        "entropy of character": side.entropy(b),
        "entropy of pair": side.entropy(a, b) * in_clause,
        "cohesion of pair": _mutual_information(count_ab, side.count(a), count_b, table.total),
        "familiarity of pair": _familiarity(count_ab) * in_clause,
        "familiarity of character": _familiarity(count_b),
        "frequency of character": np.log((count_b + 0.5) / table.total),
        "edge of clause": 1.0 - in_clause,
    }


def _mutual_information(both: Floats, first: Floats, second: Floats, total: float) -> Floats:
    """Return the smoothed pointwise mutual information of two symbols, from their counts."""
    return np.log((both + 0.5) / ((first + 1) * (second + 1) / total + 0.5))


def _familiarity(count: Floats) -> Floats:
    """Return a measure that is negative for a rare n-gram, and rises to 0 for a common one."""
    return np.log((count + 0.5) / (count + _FAMILIAR_COUNT))


# From `benchmarks/chunks.py fit`: a logistic regression on the word boundaries of Universal
# Dependencies Chinese GSDSimp (train), under counts of several sizes.
WEIGHTS = {
    "carrier here": 0.14,
    "carrier one further": -0.15,
    "entropy of character": 0.28,
    "entropy of pair": 1.11,
    "cohesion of pair": 0.91,
    "familiarity of pair": -0.83,
    "familiarity of character": -0.36,
    "frequency of character": 0.23,
    "edge of clause": 3.97,
    "cohesion": -1.26,
    "familiarity": 0.36,
    "constant": -5.08,
}


def default(table: NgramTable, windows: GapWindows) -> Floats:
    """Return the log-odds of a boundary, from the sides' isolation and the gap's cohesion."""
    features = evidence(table, windows)
    return sum((WEIGHTS[name] * features[name] for name in WEIGHTS), np.zeros(len(windows.a)))


STRENGTHS: dict[str, Strength] = {
    "default": default,
    "1": formula_1,
    "2": formula_2,
    "entropy": entropy,
}
