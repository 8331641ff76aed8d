"""A growing hash table that numbers whole arrays of keys at once."""

import numpy as np

from chrg_py.training.corrections.columns import Numbers

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)
_EMPTY = -1


class Numbering:
    """Gives each distinct key a number, from 0 up, that it keeps.

    Attributes:
        size: How many keys have a number.
        keys: The key of each number, followed by spare room.
    """

    def __init__(self) -> None:
        self.size = 0
        self.keys: Numbers = np.zeros(16, np.int64)
        self._slots = np.full(32, _EMPTY, np.int32)

    def numbers(self, keys: Numbers) -> Numbers:
        """Return the number of each key. Keys may be new, and may be repeated."""
        while self.size + len(keys) > len(self.keys):
            self._grow()
        numbers = np.empty(len(keys), np.int64)
        waiting, slots = np.arange(len(keys)), self._homes(keys)
        while len(waiting):
            empty = (self._slots[slots] == _EMPTY).nonzero()[0]
            if len(empty):
                self._claim(slots[empty], keys[empty])
            numbers[waiting] = found = self._slots[slots]
            taken = (self.keys[found] != keys).nonzero()[0]
            waiting, keys, slots = waiting[taken], keys[taken], self._next(slots[taken])
        return numbers

    def _claim(self, slots: Numbers, keys: Numbers) -> None:
        """Give each of these empty slots to one of the keys that want it."""
        claimants = np.arange(len(slots))
        self._slots[slots] = claimants
        winners = (self._slots[slots] == claimants).nonzero()[0]
        first, self.size = self.size, self.size + len(winners)
        self._slots[slots[winners]] = np.arange(first, self.size)
        self.keys[first : self.size] = keys[winners]

    def _grow(self) -> None:
        self.keys = lengthened(self.keys, 2 * len(self.keys))
        self._slots = np.full(2 * len(self.keys), _EMPTY, np.int32)
        numbers, slots = np.arange(self.size), self._homes(self.keys[: self.size])
        while len(numbers):
            empty = self._slots[slots] == _EMPTY
            self._slots[slots[empty]] = numbers[empty]
            taken = self._slots[slots] != numbers
            numbers, slots = numbers[taken], self._next(slots[taken])

    def _homes(self, keys: Numbers) -> Numbers:
        hashes = keys.view(np.uint64) * _SCRAMBLE
        hashes = (hashes ^ hashes >> np.uint64(32)) * _SCRAMBLE
        homes: Numbers = (hashes >> np.uint64(65 - len(self._slots).bit_length())).view(np.int64)
        return homes

    def _next(self, slots: Numbers) -> Numbers:
        return (slots + 1) & (len(self._slots) - 1)


def lengthened(array: Numbers, length: int) -> Numbers:
    """Return the array, with zeros added if it is shorter than `length`."""
    if len(array) >= length:
        return array
    longer = np.zeros(length, array.dtype)
    longer[: len(array)] = array
    return longer
