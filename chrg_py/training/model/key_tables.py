"""Builds the perfect hash tables that chrg_py/kernel/key_table.py describes and reads."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.key_table import HASH_MULTIPLIER, KeyTable, shift_for

Keys = NDArray[np.uint64]

_SLOTS_PER_BUCKET = 8
# A bucket's multiplier differs from HASH_MULTIPLIER only in this many bits above the lowest. So it
# stays odd, and five of its eight bytes are constant, which compresses well.
_RANDOM_BITS = 23


class PerfectHashIds:
    """Gives ids, from 1, to the distinct keys of some arrays. Call it to look keys up.

    Attributes:
        arrays: Its table, as a model file holds it.
        keys: The key of each id.
    """

    def __init__(self, *keys: Keys) -> None:
        self.arrays = build_table(np.unique(np.concatenate(keys)))
        self.keys: Keys = self.arrays["keys"]
        self._table = KeyTable(**self.arrays)

    def __call__(self, keys: Keys) -> NDArray[np.int32]:
        """Return the id of each key, or 0 for an unknown one."""
        return np.asarray(self._table.find(np.ascontiguousarray(keys))).reshape(keys.shape)


def build_table(keys: Keys) -> dict[str, NDArray[Any]]:
    """Return the arrays of the table in which `keys[i]` has the id `i + 1`.

    Each bucket tries random multipliers until one sends all its keys to free slots. All buckets of
    one size try at once.
    """
    if len(np.unique(keys)) != len(keys):
        raise ValueError("the keys of a table must be distinct")
    # The slots are at most two thirds full, and there are at least 16 of them, for two buckets.
    slots = np.zeros(1 << max(4, (len(keys) * 3 // 2).bit_length()), np.int32)
    multipliers = np.full(len(slots) // _SLOTS_PER_BUCKET, HASH_MULTIPLIER, np.uint64)
    bucket_shift, slot_shift = (np.uint64(shift_for(len(one))) for one in (multipliers, slots))
    hashes = keys * np.uint64(HASH_MULTIPLIER)
    buckets = (hashes >> bucket_shift).view(np.int64)
    sizes = np.bincount(buckets)[buckets]
    random = np.random.default_rng(0)
    # Crowded buckets go first, while most slots are free.
    for size in np.unique(sizes)[::-1]:
        members = np.flatnonzero(sizes == size)
        # A row for each bucket that has no multiplier yet, with the indices of its keys.
        waiting = members[np.argsort(buckets[members], kind="stable")].reshape(-1, size)
        while len(waiting):
            bits = random.integers(0, 1 << _RANDOM_BITS, (len(waiting), 1), np.uint64)
            tried = (bits << np.uint64(1)) ^ np.uint64(HASH_MULTIPLIER)
            wanted = (hashes[waiting] * tried >> slot_shift).view(np.int64)
            is_first_claim = np.zeros(wanted.size, bool)
            is_first_claim[np.unique(wanted, return_index=True)[1]] = True
            fits = (is_first_claim.reshape(wanted.shape) & (slots[wanted] == 0)).all(axis=1)
            slots[wanted[fits]] = waiting[fits] + 1
            multipliers[buckets[waiting[fits, 0]]] = tried[fits, 0]
            waiting = waiting[~fits]
    return {"keys": np.insert(keys, 0, 0), "multipliers": multipliers, "slots": slots}
