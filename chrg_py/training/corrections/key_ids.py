"""A hash table that maps sparse 64-bit keys to dense ids, a whole array of keys at a time.

It does what `ids.setdefault(key, len(ids))` does for one key, so that counts can be kept in NumPy
arrays that the ids index. The table uses open addressing with linear probing, and is at most half
full. All keys of a call probe together: each round moves those that met another key one slot on.
"""

import numpy as np

from chrg_py.training.corrections.arrays import Integers, lengthened

# 2**64 divided by the golden ratio, the usual multiplier for Fibonacci hashing.
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_FIRST_CAPACITY = 16  # keys; any power of two will do
_EMPTY = -1


class KeyIds:
    """Gives each distinct key an id, counting from 0. A key keeps its id as the table grows.

    Attributes:
        size: How many keys have an id.
        keys: The key of each id, followed by unused capacity.
    """

    def __init__(self) -> None:
        self.size = 0
        self.keys: Integers = np.zeros(_FIRST_CAPACITY, np.int64)
        self._slots = np.full(2 * _FIRST_CAPACITY, _EMPTY, np.int32)  # each holds an id

    def ids_of(self, keys: Integers) -> Integers:
        """Return the id of each key. Keys may be new, and may be repeated."""
        while self.size + len(keys) > len(self.keys):
            self._grow()
        ids = np.empty(len(keys), np.int64)
        waiting, slots = np.arange(len(keys)), self._first_slots(keys)
        while len(waiting):
            empty = (self._slots[slots] == _EMPTY).nonzero()[0]
            if len(empty):
                self._insert(slots[empty], keys[empty])
            ids[waiting] = found = self._slots[slots]
            collided = (self.keys[found] != keys).nonzero()[0]
            waiting, keys = waiting[collided], keys[collided]
            slots = self._next_slots(slots[collided])
        return ids

    def _insert(self, slots: Integers, keys: Integers) -> None:
        """Give each of these empty slots, and a new id, to one of the keys that probe it."""
        # Every key writes its index to its slot. The one that reads it back has won the slot.
        indexes = np.arange(len(slots))
        self._slots[slots] = indexes
        winners = (self._slots[slots] == indexes).nonzero()[0]
        first, self.size = self.size, self.size + len(winners)
        self._slots[slots[winners]] = np.arange(first, self.size)
        self.keys[first : self.size] = keys[winners]

    def _grow(self) -> None:
        """Double the capacity, and hash all keys again."""
        self.keys = lengthened(self.keys, 2 * len(self.keys))
        self._slots = np.full(2 * len(self.keys), _EMPTY, np.int32)
        ids, slots = np.arange(self.size), self._first_slots(self.keys[: self.size])
        while len(ids):
            empty = self._slots[slots] == _EMPTY
            self._slots[slots[empty]] = ids[empty]
            collided = self._slots[slots] != ids
            ids, slots = ids[collided], self._next_slots(slots[collided])

    def _first_slots(self, keys: Integers) -> Integers:
        """Hash the keys. A slot is the top bits of a hash, which are the best mixed."""
        hashes = keys.view(np.uint64) * _MULTIPLIER
        hashes = (hashes ^ hashes >> np.uint64(32)) * _MULTIPLIER
        slot_bits = len(self._slots).bit_length() - 1
        slots: Integers = (hashes >> np.uint64(64 - slot_bits)).view(np.int64)
        return slots

    def _next_slots(self, slots: Integers) -> Integers:
        return (slots + 1) & (len(self._slots) - 1)
