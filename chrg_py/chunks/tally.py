"""Counting keys in bounded memory."""

import numpy as np

from chrg_py.chunks.symbols import Integers, Keys


class Tally:
    """Counts of keys: exact up to `capacity` different keys, and of the commonest beyond that.

    This is the summary of Misra and Gries. Each key has a credit, and when there are too many keys
    all pay the same amount and those left with nothing are dropped. Keys of the past thus make
    room for those of the present. The counts are kept apart from the credits, so a key that was
    never dropped has its exact count. The same additions in the same order give the same result.

    Attributes:
        shortfall: No count is too low by more than this, and none is too high.
    """

    # A key, its count and its credit take 24 bytes; the rest is for sorting and growing.
    BYTES_PER_KEY = 64

    def __init__(self, capacity: int) -> None:
        self.shortfall = 0
        self._capacity = capacity
        self._keys: Keys = np.zeros(0, np.uint64)
        self._counts: Integers = np.zeros(0, np.int64)
        self._credits: Integers = np.zeros(0, np.int64)
        self._waiting: list[tuple[Keys, Integers]] = []
        self._room = self._portion = max(capacity // 4, 1)

    def add(self, keys: Keys, counts: Integers) -> None:
        """Add `counts[i]` to the count of `keys[i]`."""
        while len(keys) >= self._room:
            taken = self._room
            self._waiting.append((keys[:taken], counts[:taken]))
            keys, counts = keys[taken:], counts[taken:]
            self._settle()
        if len(keys):
            self._waiting.append((keys, counts))
            self._room -= len(keys)

    def result(self) -> tuple[Keys, Integers]:
        """Return the keys in rising order, and their counts."""
        if self._waiting:
            self._settle()
        return self._keys, self._counts

    def _settle(self) -> None:
        keys, counts = self._take_waiting()
        places = self._keys.searchsorted(keys)
        known = places < len(self._keys)
        known[known] = self._keys[places[known]] == keys[known]
        self._counts[places[known]] += counts[known]
        self._credits[places[known]] += counts[known]
        places, keys, counts = places[~known], keys[~known], counts[~known]
        self._keys = np.insert(self._keys, places, keys)
        self._counts = np.insert(self._counts, places, counts)
        self._credits = np.insert(self._credits, places, counts)
        if len(self._keys) > self._capacity:
            self._drop_rarest()

    def _take_waiting(self) -> tuple[Keys, Integers]:
        keys = np.concatenate([keys for keys, _ in self._waiting])
        counts = np.concatenate([counts for _, counts in self._waiting])
        self._waiting, self._room = [], self._portion
        order = keys.argsort(kind="stable")  # fast on runs that are sorted already
        keys = keys[order]
        firsts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
        return keys[firsts], np.add.reduceat(counts[order], firsts)

    def _drop_rarest(self) -> None:
        last_dropped = len(self._keys) - self._capacity - 1
        payment = int(np.partition(self._credits, last_dropped)[last_dropped])
        self.shortfall += payment
        self._credits -= payment
        kept = self._credits > 0
        self._keys = self._keys[kept]
        self._counts = self._counts[kept]
        self._credits = self._credits[kept]
