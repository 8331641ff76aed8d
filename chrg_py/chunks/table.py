"""`NgramTable`: looking up the counts and entropies of many n-grams at a time.

An n-gram is given as one array of symbols (symbols.py) for each of its positions. So
`table.count(b, c)` has the count of the pair `b[i] c[i]` at each index `i`.
"""

import numpy as np

from chrg_py.chunks.symbols import (
    CARRIER,
    IMPLICIT,
    LONGEST_NGRAM,
    SYMBOL_BITS,
    Floats,
    Integers,
    Keys,
    pack,
    unpack,
)
from chrg_py.lazy import cached_property

_SYMBOL_COUNT = 1 << SYMBOL_BITS


class NgramTable:
    """Sorted n-gram keys with their counts. An n-gram that is not among them has the count 0.

    Attributes:
        total: The number of symbols counted: one for each Han character, and one carrier for each
            run of them. Smoothing adds one more of both.
        carrier_rate: The share of carriers in `total`.
    """

    def __init__(self, keys: Keys, counts: Integers) -> None:
        self.keys, self.counts = keys, counts
        smallest = np.array([_SYMBOL_COUNT**length for length in range(LONGEST_NGRAM)], np.uint64)
        starts = [*keys.searchsorted(smallest).tolist(), len(keys)]
        # The n-grams of one length lie together, because keys are in order of length.
        self._of_length = {n: slice(starts[n - 1], starts[n]) for n in range(1, len(starts))}
        # Single symbols are looked up most often, and are few enough for a plain array.
        self._singles = np.zeros(_SYMBOL_COUNT)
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
            cumulative = np.cumsum(counts, dtype=np.float64)
            keys = keys[cumulative.searchsorted((np.arange(size) + 0.5) * cumulative[-1] / size)]
        return list(unpack(keys, 4))

    def _look_up(self, values: Integers | Floats, first: Keys, *rest: Keys | int) -> Floats:
        indices, found = self._find(pack(first, *rest), 1 + len(rest))
        result = np.zeros(len(first))
        result[found] = values[indices]
        return result

    def _find(self, keys: Keys, length: int) -> tuple[Integers, Integers]:
        """For the keys that the table has, return their indices in it and in `keys`."""
        part = self._of_length[length]
        if part.start == part.stop:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        order = keys.argsort()  # searching in order makes good use of the processor's cache
        keys = keys[order]
        indices = np.minimum(self.keys[part].searchsorted(keys) + part.start, part.stop - 1)
        found = self.keys[indices] == keys
        return indices[found], order[found]

    @cached_property
    def _entropies(self) -> tuple[Floats, Floats]:
        """The entropy after and before each single symbol and pair, by its index in the table.

        With counts n of its neighbours that sum to N, an entropy is log N - Σ(n log n) / N.
        """
        size = self._of_length[2].stop
        entropies = np.zeros((2, size))
        for length in (1, 2):
            longer, part = self._of_length[length + 1], self._of_length[length]
            keys = self.keys[longer]
            in_text = ~np.any([symbols == IMPLICIT for symbols in unpack(keys, length + 1)], axis=0)
            keys, counts = keys[in_text], self.counts[longer][in_text].astype(np.float64)
            # Each longer n-gram without its last symbol, and without its first.
            contexts = keys >> np.uint64(SYMBOL_BITS), keys & np.uint64(_SYMBOL_COUNT**length - 1)
            for row, context in zip(entropies, contexts, strict=True):
                indices, found = self._find(context, length)
                seen = counts[found]
                # Neighbours that were dropped for memory are taken to have come once each.
                total = np.maximum(np.bincount(indices, seen, size)[part], self.counts[part])
                weighted = np.bincount(indices, seen * np.log(seen), size)[part]
                row[part] = np.log(total) - weighted / total
        return entropies[0], entropies[1]
