"""Finds grapheme clusters, such as 👍🏽 or a letter with a combining accent. No word cuts into one.

The `regex` module knows Unicode's rules for them, but is slow to import. So it is used only around
the characters whose shape (see `kinds`) says that they can join a neighbour.
"""

import re
from collections.abc import Iterator

from chrg_py.text.kinds import ACCENT, CLUSTER_PART

_JOINING = bytes([ACCENT, CLUSTER_PART])
# Runs of joining shapes, with at most one other shape between two of them
_RUNS = re.compile(b"[%b](?:[^%b]?[%b])*" % (_JOINING, _JOINING, _JOINING))
# `\X` matches one cluster. In a row of national flags it counts back to the first at each one,
# which takes quadratic time, so those are matched apart.
_CLUSTER = r"\p{Regional_Indicator}{2}(?=\p{Regional_Indicator})|\X"


def gaps_inside_graphemes(text: str, shapes: bytes) -> Iterator[int]:
    """Yield each gap inside a cluster and not beside whitespace. Gap `i` precedes `text[i]`."""
    for run in _RUNS.finditer(shapes):
        import regex

        first = max(run.start() - 1, 0)
        for cluster in regex.finditer(_CLUSTER, text[first : run.end() + 1]):
            for gap in range(first + cluster.start() + 1, first + cluster.end()):
                if b" " not in shapes[gap - 1 : gap + 1]:
                    yield gap
