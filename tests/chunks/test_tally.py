from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from chrg_py.chunks.tally import Tally


def tally_of(parts, capacity):
    tally = Tally(capacity)
    for part in parts:
        tally.add(*np.unique(np.array(part, np.uint64), return_counts=True))
    keys, counts = tally.result()
    assert keys.tolist() == sorted(set(keys.tolist()))
    return dict(zip(keys.tolist(), counts.tolist(), strict=True)), tally.shortfall


@given(st.lists(st.lists(st.integers(1, 40), max_size=30), max_size=12), st.integers(1, 50))
def test_counts_are_never_high_and_low_by_at_most_the_shortfall(parts, capacity):
    true = Counter(key for part in parts for key in part)
    found, shortfall = tally_of(parts, capacity)
    assert len(found) <= capacity
    assert all(0 <= count - found.get(key, 0) <= shortfall for key, count in true.items())
    assert shortfall <= true.total() / (capacity + 1)
    if len(true) <= capacity:
        assert (found, shortfall) == (true, 0)


def test_a_common_key_keeps_its_exact_count_among_rare_ones():
    parts = [[1] * 20 + list(range(start, start + 30)) for start in range(100, 3000, 30)]
    found, shortfall = tally_of(parts, capacity=50)
    assert shortfall > 0
    assert found[1] == 20 * len(parts)


def test_keys_of_a_later_topic_get_in():
    earlier = [list(range(1, 21)) * 3] * 2
    later = [[99]] * 200
    found, _ = tally_of(earlier + later, capacity=20)
    assert found[99] > 190
