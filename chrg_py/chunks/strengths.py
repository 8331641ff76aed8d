"""Boundary strengths: how likely a gap is to end a chunk, judged from the counts.

Each strength is a function of the four symbols around a gap, `a b | c d`. Δ stands for a carrier.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chrg_py.chunks.symbols import CARRIER, IMPLICIT, Floats, Keys
from chrg_py.chunks.table import NgramTable


class Windows(NamedTuple):
    """The two symbols before some gaps, and the two after."""

    a: Keys
    b: Keys
    c: Keys
    d: Keys


Strength = Callable[[NgramTable, Windows], Floats]


class _Side:
    """The counts as seen from one side of a gap. Symbols are named in the order towards it."""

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


def _sides(table: NgramTable, windows: Windows) -> list[tuple[_Side, Windows]]:
    return [(_Side(table, False), windows), (_Side(table, True), Windows(*windows[::-1]))]


def formula_1(table: NgramTable, windows: Windows) -> Floats:
    """Return the logarithm of C(abΔ) × C(bΔc) × C(Δcd), the paper's formula 1 but for a factor."""
    _, b, c, _ = windows
    across = table.count(b, CARRIER, c) + table.count(b, IMPLICIT, c) + 3
    return _isolation(table, windows) + np.log(across)


def formula_2(table: NgramTable, windows: Windows) -> Floats:
    """Return the logarithm of C(abΔ) × C(Δcd) / C(abcd), the paper's formula 2."""
    together = table.count(*windows) + 0.01 * (table.count(windows.b, windows.c) + 1)
    return _isolation(table, windows) - np.log(together)


def _isolation(table: NgramTable, windows: Windows) -> Floats:
    """Return log C(abΔ) + log C(Δcd).

    In less text than the paper's most such counts are 0. Each therefore gets a little of the count
    that the character next to the gap would lead one to expect, as the formulas' other factors get
    a little too.
    """
    total = np.zeros(len(windows.a))
    for side, (a, b, _, _) in _sides(table, windows):
        expected = (side.count(a, b) + 1) * (side.any_ending(b) + 0.5) / (side.count(b) + 5)
        total += np.log(side.any_ending(a, b) + 0.03 * expected)
    return total


def entropy(table: NgramTable, windows: Windows) -> Floats:
    """Return the mean entropy of what follows b and what precedes c: the paper's baseline."""
    return (table.entropy_after(windows.b) + table.entropy_before(windows.c)) / 2


def evidence(table: NgramTable, windows: Windows) -> dict[str, Floats]:
    """Return the measures that the default strength weighs, each summed over the gap's sides.

    All of them level off as the counts grow, so that one set of weights suits any amount of text.
    """
    left, right = (_side_evidence(table, *seen) for seen in _sides(table, windows))
    b, c = table.count(windows.b), table.count(windows.c)
    together = table.count(windows.b, windows.c)
    return {name: left[name] + right[name] for name in left} | {
        "cohesion": _mutual_information(together, b, c, table.total),
        "familiarity": _familiarity(together),
        "constant": np.ones(len(together)),
    }


def _side_evidence(table: NgramTable, side: _Side, windows: Windows) -> dict[str, Floats]:
    a, b, c, _ = windows
    count_b, count_ab = side.count(b), side.count(a, b)
    in_clause = a != CARRIER

    def ending_rate(x: Keys, y: Keys) -> Floats:
        """Return how much oftener than usual a clause ends after xy, backed off to y."""
        rate = (side.ending(y) + 2 * table.carrier_rate) / (side.count(y) + 2)
        rate = (side.ending(x, y) + 2 * rate) / (side.count(x, y) + 2)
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
    return np.log((both + 0.5) / ((first + 1) * (second + 1) / total + 0.5))


def _familiarity(count: Floats) -> Floats:
    return np.log((count + 0.5) / (count + 100))


# From `benchmarks/chunks.py --fit`: a logistic regression on the word boundaries of Universal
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


def default(table: NgramTable, windows: Windows) -> Floats:
    """Return the log odds of a boundary, from the sides' isolation and the gap's cohesion."""
    measures = evidence(table, windows)
    return sum((WEIGHTS[name] * measures[name] for name in WEIGHTS), np.zeros(len(windows.a)))


STRENGTHS: dict[str, Strength] = {
    "default": default,
    "1": formula_1,
    "2": formula_2,
    "entropy": entropy,
}
