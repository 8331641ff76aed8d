"""Measuring the strength of each gap in a text.

Gap `i` lies before character `i`. The text comes as symbols (symbols.py), in which every character
that is not Han is `CARRIER`. Only a gap between two Han characters is measured, since one beside a
carrier is a boundary for certain.
"""

from typing import NamedTuple

import numpy as np

from chrg_py.chunks.strengths import GapWindows, Strength
from chrg_py.chunks.symbols import CARRIER, Floats, Integers, Keys
from chrg_py.chunks.table import NgramTable

_GAPS_AT_ONCE = 1 << 16  # bounds the memory of a strength's intermediate arrays


class Clauses(NamedTuple):
    """The *clauses* of a text, which here are its unbroken runs of Han characters."""

    starts: Integers
    ends: Integers

    @classmethod
    def find(cls, symbols: Keys) -> "Clauses":
        """Return the clauses of a text that has these symbols."""
        changes = np.diff(symbols != CARRIER, prepend=False, append=False).nonzero()[0]
        return cls(changes[::2], changes[1::2])


def inner_gaps(symbols: Keys) -> Integers:
    """Return the gaps that lie between two Han characters."""
    han = symbols != CARRIER
    return np.flatnonzero(han[:-1] & han[1:]) + 1


def windows_across(symbols: Keys, starts: Integers, ends: Integers) -> GapWindows:
    """Return the two symbols before each start, and the two from each end on.

    With `starts` equal to `ends`, these are the windows around plain gaps. Otherwise each window
    skips the characters between its start and its end.
    """
    padded = np.pad(symbols, 1, constant_values=CARRIER)
    return GapWindows(padded[starts - 1], padded[starts], padded[ends + 1], padded[ends + 2])


def measure(table: NgramTable, strength: Strength, windows: GapWindows) -> Floats:
    """Return the strength of each window, rounded so that ties come out alike on any processor."""
    result = np.empty(len(windows.a))
    for start in range(0, len(result), _GAPS_AT_ONCE):
        part = slice(start, start + _GAPS_AT_ONCE)
        result[part] = strength(table, GapWindows(*(symbols[part] for symbols in windows)))
    return result.round(3)


def gap_strengths(table: NgramTable, strength: Strength, symbols: Keys) -> Floats:
    """Return a strength for each of the `len(symbols) + 1` gaps: infinity beside a carrier."""
    strengths = np.full(len(symbols) + 1, np.inf)
    gaps = inner_gaps(symbols)
    strengths[gaps] = measure(table, strength, windows_across(symbols, gaps, gaps))
    return strengths
