# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A read-only perfect hash table that maps 64-bit keys to ids.

A model uses one to find the weights of its n-grams, and one for its tagger's features. Training
builds the arrays (`build_table`) by the method known as "hash and displace": keys are hashed into
buckets, and each bucket has a multiplier that sends its keys to slots that no other key has. So a
lookup never probes twice:

    hash = key * HASH_MULTIPLIER
    slot = the top bits of (hash * multipliers[the top bits of hash])
    id   = slots[slot], if keys[that id] is the key, and otherwise 0

Most keys that are looked up are not in the table. A Bloom filter with a single hash, which is small
enough for the processor's cache, rejects most of these before the large arrays are read.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.memory import address_of, item_count, pin_buffer, zeroed_bytes
from cython.cimports.chrg_py.kernel.model_constants import LOOKUP_BLOCK
from cython.cimports.chrg_py.kernel.vectors import prefetch

# 2**64 divided by the golden ratio, as in Fibonacci hashing.
HASH_MULTIPLIER = 0x9E3779B97F4A7C15
_multiplier = cy.declare(cy.ulonglong, HASH_MULTIPLIER)
# The filter has at least this many bits for each key, so at most one bit in as many is set.
_FILTER_BITS_PER_KEY = 8


@cy.final
@cy.cclass
class KeyTable:
    """Gives each stored key its id, counted from 1, and any other key the id 0.

    Args:
        keys: The key of each id. The first is a placeholder.
        multipliers, slots: The length of each is a power of two.
    """

    def __init__(self, keys: object, multipliers: object, slots: object) -> None:
        self.pins = []
        count = item_count(keys, 8)
        bucket_count, slot_count = item_count(multipliers, 8), item_count(slots, 4)
        if not (0 < count < 1 << 31 and bucket_count > 1 and slot_count > 1):
            raise ValueError("a table has the wrong size")
        self.keys = cy.cast(cy.p_ulonglong, pin_buffer(keys, count * 8, self.pins))
        self.multipliers = cy.cast(
            cy.p_ulonglong, pin_buffer(multipliers, bucket_count * 8, self.pins)
        )
        self.slots = cy.cast(cy.p_uint, pin_buffer(slots, slot_count * 4, self.pins))
        self.bucket_shift, self.slot_shift = shift_for(bucket_count), shift_for(slot_count)
        filter_bits: object = 1 << int(_FILTER_BITS_PER_KEY * count).bit_length()
        self.count, self.filter_shift = count, shift_for(filter_bits)
        self.pins.append(zeroed_bytes(filter_bits // 8))
        self.filter = address_of(self.pins[-1], 0)
        for index in range(count):
            bit = self.keys[index] * _multiplier >> self.filter_shift
            self.filter[bit // 8] |= 1 << bit % 8

    def find(self, keys: object) -> memoryview:
        """Return the id of each key in a buffer."""
        pins = []
        count = item_count(keys, 8)
        ids = zeroed_bytes(count * 4)
        wanted = cy.cast(cy.p_ulonglong, pin_buffer(keys, count * 8, pins))
        self.look_up(wanted, count, cy.cast(cy.p_uint, address_of(ids, 0)))
        return memoryview(ids).cast("i")

    def look_up(self, keys: cy.p_ulonglong, count: cy.Py_ssize_t, ids: cy.p_uint) -> cy.void:
        """Write the id of each key to `ids`.

        Each step of a lookup is a loop of its own over a block of keys. It has no branches, and
        prefetches what the next step reads, so that the cache misses of many keys overlap.
        """
        passed = cy.declare(cy.Py_ssize_t[LOOKUP_BLOCK])  # the indexes of keys that pass the filter
        found = cy.declare(cy.uint[LOOKUP_BLOCK])  # for each of those its slot, and later its id
        first: cy.Py_ssize_t = 0
        while first < count:
            end = min(first + LOOKUP_BLOCK, count)
            passed_count: cy.int = 0
            for index in range(first, end):
                prefetch(self.filter + (keys[index] * _multiplier >> self.filter_shift) // 8)
            for index in range(first, end):
                bit = keys[index] * _multiplier >> self.filter_shift
                ids[index], passed[passed_count] = 0, index
                passed_count += self.filter[bit // 8] >> bit % 8 & 1
            for one in range(passed_count):
                prefetch(self.multipliers + (keys[passed[one]] * _multiplier >> self.bucket_shift))
            for one in range(passed_count):
                hashed = keys[passed[one]] * _multiplier
                bucket = hashed >> self.bucket_shift
                found[one] = hashed * self.multipliers[bucket] >> self.slot_shift
                prefetch(self.slots + found[one])
            for one in range(passed_count):
                stored = self.slots[found[one]]
                found[one] = stored * (stored < self.count)  # a file's ids are not trusted
                prefetch(self.keys + found[one])
            for one in range(passed_count):
                ids[passed[one]] = found[one] * (self.keys[found[one]] == keys[passed[one]])
            first = end


def shift_for(size: object) -> int:
    """Return the right shift that turns a 64-bit hash into an index below a power of two."""
    return 65 - size.bit_length()
