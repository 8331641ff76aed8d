"""Counting 64-bit keys in bounded memory, by dropping the rarest when there are too many."""

import numpy as np

from chrg_py.chunks.symbols import Integers, Keys


class Tally:
    """Counts of keys: exact up to `capacity` different keys, and of the commonest beyond that.

    This is the Misra-Gries algorithm for frequent items. Besides its count, each key has a
    *credit*, which grows as the count does. When there are too many keys, the same amount is taken
    from every credit, and the keys that have none left are dropped. So keys that have stopped
    occurring make room for new ones in time. Nothing is taken from the counts, so a key that was
    never dropped has its exact count.

    Additions are buffered, and merged in portions of a fixed size. The same additions in the same
    order give the same result.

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
        self._buffer: list[tuple[Keys, Integers]] = []
        self._buffer_size = max(capacity // 4, 1)
        self._room = self._buffer_size  # for more keys in the buffer

    def add(self, keys: Keys, counts: Integers) -> None:
        """Add `counts[i]` to the count of `keys[i]`."""
        while len(keys) >= self._room:
            taken = self._room
            self._buffer.append((keys[:taken], counts[:taken]))
            keys, counts = keys[taken:], counts[taken:]
            self._merge_buffer()
        if len(keys):
            self._buffer.append((keys, counts))
            self._room -= len(keys)

    def result(self) -> tuple[Keys, Integers]:
        """Return the keys in rising order, and their counts."""
        if self._buffer:
            self._merge_buffer()
        return self._keys, self._counts

    def _merge_buffer(self) -> None:
        keys, counts = self._take_buffer()
        indices = self._keys.searchsorted(keys)
        known = indices < len(self._keys)
        known[known] = self._keys[indices[known]] == keys[known]
        self._counts[indices[known]] += counts[known]
        self._credits[indices[known]] += counts[known]
        indices, keys, counts = indices[~known], keys[~known], counts[~known]
        self._keys = np.insert(self._keys, indices, keys)
        self._counts = np.insert(self._counts, indices, counts)
        self._credits = np.insert(self._credits, indices, counts)
        if len(self._keys) > self._capacity:
            self._drop_rarest()

    def _take_buffer(self) -> tuple[Keys, Integers]:
        """Empty the buffer, and return its distinct keys in order with their total counts."""
        keys = np.concatenate([keys for keys, _ in self._buffer])
        counts = np.concatenate([counts for _, counts in self._buffer])
        self._buffer, self._room = [], self._buffer_size
        order = keys.argsort(kind="stable")  # fast on runs that are sorted already
        keys = keys[order]
        firsts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
        return keys[firsts], np.add.reduceat(counts[order], firsts)

    def _drop_rarest(self) -> None:
        last_dropped = len(self._keys) - self._capacity - 1
        decrement = int(np.partition(self._credits, last_dropped)[last_dropped])
        self.shortfall += decrement
        self._credits -= decrement
        kept = self._credits > 0
        self._keys = self._keys[kept]
        self._counts = self._counts[kept]
        self._credits = self._credits[kept]
