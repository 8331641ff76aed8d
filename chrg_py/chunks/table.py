"""Looking up n-grams, many at a time."""

import numpy as np

from chrg_py.chunks.symbols import (
    BITS,
    CARRIER,
    IMPLICIT,
    LONGEST_NGRAM,
    Floats,
    Integers,
    Keys,
    pack,
    unpack,
)
from chrg_py.lazy import cached_property

_SYMBOLS = 1 << BITS


class NgramTable:
    """Sorted n-gram keys with their counts.

    Attributes:
        total: The number of Han characters and clauses counted.
        carrier_rate: The share of clauses in `total`.
    """

    def __init__(self, keys: Keys, counts: Integers) -> None:
        self.keys, self.counts = keys, counts
        smallest = np.array([_SYMBOLS**length for length in range(LONGEST_NGRAM)], np.uint64)
        starts = [*keys.searchsorted(smallest).tolist(), len(keys)]
        self._of_length = {n: slice(starts[n - 1], starts[n]) for n in range(1, len(starts))}
        # Single symbols are looked up oftenest, and are few enough for a plain array.
        self._singles = np.zeros(_SYMBOLS)
        self._singles[keys[self._of_length[1]]] = counts[self._of_length[1]]
        self.total = float(self._singles.sum()) + 2
        self.carrier_rate = (float(self._singles[CARRIER]) + 1) / self.total

    def count(self, first: Keys, *rest: Keys | int) -> Floats:
        """Return the count of each n-gram, given by its symbols."""
        if not rest:
            return self._singles[first]
        return self._look_up(self.counts, first, *rest)

    def entropy_after(self, *symbols: Keys) -> Floats:
        """Return the entropy of the symbol after each single symbol or pair."""
        return self._look_up(self._entropies[0], *symbols)

    def entropy_before(self, *symbols: Keys) -> Floats:
        """Return the entropy of the symbol before each single symbol or pair."""
        return self._look_up(self._entropies[1], *symbols)

    def sample(self, size: int) -> list[Keys]:
        """Return the four symbols of `size` 4-grams, drawn evenly from the counted text."""
        keys, counts = self.keys[self._of_length[4]], self.counts[self._of_length[4]]
        if len(keys):
            passed = np.cumsum(counts, dtype=np.float64)
            keys = keys[passed.searchsorted((np.arange(size) + 0.5) * passed[-1] / size)]
        return list(unpack(keys, 4))

    def _look_up(self, values: Integers | Floats, first: Keys, *rest: Keys | int) -> Floats:
        places, found = self._find(pack(first, *rest), 1 + len(rest))
        result = np.zeros(len(first))
        result[found] = values[places]
        return result

    def _find(self, keys: Keys, length: int) -> tuple[Integers, Integers]:
        """Return the places in the table of the keys that it has, and their places in `keys`."""
        part = self._of_length[length]
        if part.start == part.stop:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        order = keys.argsort()  # searching in order spares the processor's cache
        keys = keys[order]
        places = np.minimum(self.keys[part].searchsorted(keys) + part.start, part.stop - 1)
        found = self.keys[places] == keys
        return places[found], order[found]

    @cached_property
    def _entropies(self) -> tuple[Floats, Floats]:
        """The entropy after and before each single symbol and pair, by its place in the table."""
        size = self._of_length[2].stop
        entropies = np.zeros((2, size))
        for length in (1, 2):
            longer, part = self._of_length[length + 1], self._of_length[length]
            keys = self.keys[longer]
            in_text = ~np.any([symbols == IMPLICIT for symbols in unpack(keys, length + 1)], axis=0)
            keys, counts = keys[in_text], self.counts[longer][in_text].astype(np.float64)
            contexts = keys >> np.uint64(BITS), keys & np.uint64(_SYMBOLS**length - 1)
            for row, context in zip(entropies, contexts, strict=True):
                places, found = self._find(context, length)
                seen = counts[found]
                # Neighbours that were dropped for memory are taken to have come once each.
                total = np.maximum(np.bincount(places, seen, size)[part], self.counts[part])
                weighted = np.bincount(places, seen * np.log(seen), size)[part]
                row[part] = np.log(total) - weighted / total
        return entropies[0], entropies[1]
