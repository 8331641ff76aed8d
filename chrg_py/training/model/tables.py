"""Builds the perfect hash tables that the kernel's `KeyTable` reads."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.key_table import SCRAMBLE, KeyTable, shift_for

Keys = NDArray[np.uint64]


class Numbering:
    """Numbers the distinct keys of some arrays from 1, and is called to look others up.

    Attributes:
        arrays: Those of its table.
        keys: The key of each number.
    """

    def __init__(self, *keys: Keys) -> None:
        self.arrays = build_table(np.unique(np.concatenate(keys)))
        self.keys: Keys = self.arrays["keys"]
        self._table = KeyTable(**self.arrays)

    def __call__(self, keys: Keys) -> NDArray[np.int32]:
        return np.asarray(self._table.find(np.ascontiguousarray(keys))).reshape(keys.shape)


def build_table(keys: Keys) -> dict[str, NDArray[Any]]:
    """Return the arrays of the table in which `keys[i]` has the number `i + 1`."""
    if len(np.unique(keys)) != len(keys):
        raise ValueError("the keys of a table must be distinct")
    slots = np.zeros(1 << max(4, (len(keys) * 3 // 2).bit_length()), np.int32)
    multipliers = np.full(len(slots) // 8, SCRAMBLE, np.uint64)
    bucket_shift, slot_shift = (np.uint64(shift_for(len(one))) for one in (multipliers, slots))
    hashes = keys * np.uint64(SCRAMBLE)
    buckets = (hashes >> bucket_shift).view(np.int64)
    sizes = np.bincount(buckets)[buckets]
    random = np.random.default_rng(0)
    # Crowded buckets go first, while most slots are free.
    for size in np.unique(sizes)[::-1]:
        members = np.flatnonzero(sizes == size)
        waiting = members[np.argsort(buckets[members], kind="stable")].reshape(-1, size)
        while len(waiting):
            # Multipliers that differ in only three bytes pack well.
            tried = random.integers(0, 1 << 23, (len(waiting), 1), np.uint64) << np.uint64(1)
            tried ^= np.uint64(SCRAMBLE)
            places = (hashes[waiting] * tried >> slot_shift).view(np.int64)
            alone = np.zeros(places.size, bool)
            alone[np.unique(places, return_index=True)[1]] = True
            fits = (alone.reshape(places.shape) & (slots[places] == 0)).all(axis=1)
            slots[places[fits]] = waiting[fits] + 1
            multipliers[buckets[waiting[fits, 0]]] = tried[fits, 0]
            waiting = waiting[~fits]
    return {"keys": np.insert(keys, 0, 0), "multipliers": multipliers, "slots": slots}
