"""Grapheme clusters, which no word may cut into."""

import re
from collections.abc import Iterator

from chrg_py.text.kinds import ACCENT, JOINER

_JOINING = bytes([ACCENT, JOINER])
_RUNS = re.compile(b"[%b](?:[^%b]?[%b])*" % (_JOINING, _JOINING, _JOINING))
# `\X` alone counts back through a row of flags at each one, which takes quadratic time.
_CLUSTER = r"\p{Regional_Indicator}{2}(?=\p{Regional_Indicator})|\X"


def gaps_inside_graphemes(text: str, shapes: bytes) -> Iterator[int]:
    """Yield the gaps that lie within a grapheme cluster, other than beside whitespace."""
    for run in _RUNS.finditer(shapes):
        import regex

        first = max(run.start() - 1, 0)
        for cluster in regex.finditer(_CLUSTER, text[first : run.end() + 1]):
            for gap in range(first + cluster.start() + 1, first + cluster.end()):
                if b" " not in shapes[gap - 1 : gap + 1]:
                    yield gap
