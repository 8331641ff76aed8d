# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The perfect hash table in which a model keeps its n-grams and its tagger's features."""

import cython as cy
from cython.cimports.chrg_py.kernel.memory import address_of, item_count, pin_buffer, zeroed_bytes
from cython.cimports.chrg_py.kernel.vectors import prefetch

SCRAMBLE = 0x9E3779B97F4A7C15
_scramble = cy.declare(cy.ulonglong, SCRAMBLE)


@cy.final
@cy.cclass
class KeyTable:
    """Numbers distinct 64-bit keys from 1. Any other key has the number 0.

    A key's hash picks a bucket, and the bucket's own multiplier sends each of its keys to a slot
    that no other key has ("hash and displace"), so a lookup never probes twice. Before that, a
    sieve that fits the processor's cache turns away most of the keys that are not there.
    """

    def __init__(self, keys: object, multipliers: object, slots: object) -> None:
        self.pins = []
        count, bucket_count, slot_count = (
            item_count(keys, 8),
            item_count(multipliers, 8),
            item_count(slots, 4),
        )
        if not (0 < count < 1 << 31 and bucket_count > 1 and slot_count > 1):
            raise ValueError("a table has the wrong size")
        self.keys = cy.cast(cy.p_ulonglong, pin_buffer(keys, count * 8, self.pins))
        self.multipliers = cy.cast(
            cy.p_ulonglong, pin_buffer(multipliers, bucket_count * 8, self.pins)
        )
        self.slots = cy.cast(cy.p_uint, pin_buffer(slots, slot_count * 4, self.pins))
        self.bucket_shift, self.slot_shift = shift_for(bucket_count), shift_for(slot_count)
        bits: object = 1 << int(8 * count).bit_length()
        self.count, self.sieve_shift = count, shift_for(bits)
        self.pins.append(zeroed_bytes(bits // 8))
        self.sieve = address_of(self.pins[-1], 0)
        for place in range(count):
            bit = self.keys[place] * _scramble >> self.sieve_shift
            self.sieve[bit // 8] |= 1 << bit % 8

    def find(self, keys: object) -> memoryview:
        """Return the number of each key."""
        pins = []
        count = item_count(keys, 8)
        numbers = zeroed_bytes(count * 4)
        wanted = cy.cast(cy.p_ulonglong, pin_buffer(keys, count * 8, pins))
        self.look_up(wanted, count, cy.cast(cy.p_uint, address_of(numbers, 0)))
        return memoryview(numbers).cast("i")

    def look_up(self, keys: cy.p_ulonglong, count: cy.Py_ssize_t, numbers: cy.p_uint) -> cy.void:
        # Short loops without branches let the processor fetch for many keys at once.
        places = cy.declare(cy.Py_ssize_t[256])
        found = cy.declare(cy.uint[256])
        first: cy.Py_ssize_t = 0
        while first < count:
            last = min(first + 256, count)
            passed: cy.int = 0
            for place in range(first, last):
                prefetch(self.sieve + (keys[place] * _scramble >> self.sieve_shift) // 8)
            for place in range(first, last):
                bit = keys[place] * _scramble >> self.sieve_shift
                numbers[place], places[passed] = 0, place
                passed += self.sieve[bit // 8] >> bit % 8 & 1
            for one in range(passed):
                prefetch(self.multipliers + (keys[places[one]] * _scramble >> self.bucket_shift))
            for one in range(passed):
                mixed = keys[places[one]] * _scramble
                found[one] = mixed * self.multipliers[mixed >> self.bucket_shift] >> self.slot_shift
                prefetch(self.slots + found[one])
            for one in range(passed):
                number = self.slots[found[one]]
                found[one] = number * (number < self.count)
                prefetch(self.keys + found[one])
            for one in range(passed):
                numbers[places[one]] = found[one] * (self.keys[found[one]] == keys[places[one]])
            first = last


def shift_for(size: object) -> int:
    """Return the shift that leaves of a hash an index below `size`, which is a power of two."""
    return 65 - size.bit_length()
