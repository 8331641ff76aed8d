"""Builds the perfect hash tables that the kernel's `KeyTable` reads."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.keys import SCRAMBLE, shift_for

Keys = NDArray[np.uint64]


def build_table(keys: Keys) -> dict[str, NDArray[Any]]:
    """Return the arrays of the table in which `keys[i]` has the number `i + 1`."""
    if len(np.unique(keys)) != len(keys):
        raise ValueError("the keys of a table must be distinct")
    slots = np.zeros(1 << max(4, (len(keys) * 3 // 2).bit_length()), np.int32)
    multipliers = np.ones(len(slots) // 8, np.uint64)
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
            tried = random.integers(0, 1 << 64, (len(waiting), 1), np.uint64) | np.uint64(1)
            places = (hashes[waiting] * tried >> slot_shift).view(np.int64)
            alone = np.zeros(places.size, bool)
            alone[np.unique(places, return_index=True)[1]] = True
            fits = (alone.reshape(places.shape) & (slots[places] == 0)).all(axis=1)
            slots[places[fits]] = waiting[fits] + 1
            multipliers[buckets[waiting[fits, 0]]] = tried[fits, 0]
            waiting = waiting[~fits]
    return {"keys": np.insert(keys, 0, 0), "multipliers": multipliers, "slots": slots}
