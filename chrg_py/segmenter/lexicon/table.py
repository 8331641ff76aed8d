"""A perfect hash table that looks up a whole array of 64-bit keys in a few NumPy steps."""

from typing import Self

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.uint64]

_SCRAMBLE = np.array(0x9E3779B97F4A7C15, np.uint64)


class KeyTable:
    """Numbers distinct keys from 1. Any other key has the number 0.

    A key's hash picks a bucket, and the bucket's own multiplier sends each of its keys to a slot
    that no other key has ("hash and displace"), so a lookup never probes twice.
    """

    def __init__(self, keys: Keys, multipliers: Keys, slots: NDArray[np.int32]) -> None:
        self.keys = keys
        self.multipliers = multipliers
        self.slots = slots
        self._bucket_shift = _shift_for(len(multipliers))
        self._slot_shift = _shift_for(len(slots))

    @classmethod
    def build(cls, keys: Keys) -> Self:
        """Make the table in which `keys[i]` has the number `i + 1`."""
        if len(np.unique(keys)) != len(keys):
            raise ValueError("the keys of a table must be distinct")
        slots = np.zeros(1 << max(4, (len(keys) * 3 // 2).bit_length()), np.int32)
        multipliers = np.ones(len(slots) // 8, np.uint64)
        hashes = keys * _SCRAMBLE
        buckets = (hashes >> _shift_for(len(multipliers))).view(np.int64)
        sizes = np.bincount(buckets)[buckets]
        random = np.random.default_rng(0)
        # Crowded buckets go first, while most slots are free.
        for size in np.unique(sizes)[::-1]:
            members = np.flatnonzero(sizes == size)
            waiting = members[np.argsort(buckets[members], kind="stable")].reshape(-1, size)
            while len(waiting):
                tried = random.integers(0, 1 << 64, (len(waiting), 1), np.uint64) | np.uint64(1)
                places = (hashes[waiting] * tried >> _shift_for(len(slots))).view(np.int64)
                alone = np.zeros(places.size, bool)
                alone[np.unique(places, return_index=True)[1]] = True
                fits = (alone.reshape(places.shape) & (slots[places] == 0)).all(axis=1)
                slots[places[fits]] = waiting[fits] + 1
                multipliers[buckets[waiting[fits, 0]]] = tried[fits, 0]
                waiting = waiting[~fits]
        return cls(np.concatenate([np.zeros(1, np.uint64), keys]), multipliers, slots)

    def find(self, keys: Keys) -> NDArray[np.int32]:
        """Return the number of each key, in an array of the same shape."""
        hashes = keys * _SCRAMBLE
        hashes *= self.multipliers.take((hashes >> self._bucket_shift).view(np.int64))
        hashes >>= self._slot_shift
        numbers = self.slots.take(hashes.view(np.int64))
        numbers *= self.keys.take(numbers) == keys
        return numbers


def _shift_for(size: int) -> Keys:
    """The shift that leaves of a hash an index below `size`, which is a power of two."""
    return np.array(65 - size.bit_length(), np.uint64)
