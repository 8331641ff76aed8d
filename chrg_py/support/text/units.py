"""Units that stay whole: numbers, Latin words, URLs, e-mail addresses and grapheme clusters.

Gap `i` lies before character `i`. A FREE gap is open to choice, a CUT gap ends a word, and a GLUED
gap lies inside a unit.
"""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from chrg_py.support.text.kinds import ACCENT, DASH, ELLIPSIS, FOREIGN, JOINER, LATIN, LONER

FREE, CUT, GLUED = 0, 1, 2

Gaps = NDArray[np.int8]


def _over_shapes(pattern: str) -> re.Pattern[bytes]:
    shapes = {"accent": ACCENT, "joiner": JOINER, "latin": LATIN, "foreign": FOREIGN}
    for name, shape in (shapes | {"dash": DASH, "ellipsis": ELLIPSIS}).items():
        pattern = pattern.replace(f"<{name}>", chr(shape))
    return re.compile(pattern.encode("latin-1"), re.VERBOSE)


_NUMBER = r"(?: \d{1,3} (?: ,\d{3}(?!\d) )+ | \d+ ) (?: \.\d+ )*"
_DATE_OR_TIME = r"""
    \d{4} (?P<mark>[\-/]) \d\d? (?P=mark) \d\d? (?!\d)
  | \d\d? (?: :[0-5]\d ){1,2} (?![\d.])
"""
_LETTERS = r"[A-Za-z<latin>] [A-Za-z<latin><accent>]*"
_URL_PART = r"[\w\-.~:/?\#@!$&*+,;=%|]"
_URL_REST = rf"(?: {_URL_PART}* \( {_URL_PART}* \) )? (?: {_URL_PART}* [\w/=\#\-] )?"
_WORD_PART = r"[\w<latin><accent>]"
_UNIT = _over_shapes(rf"""
    (?P<address>
        (?: [A-Za-z]{{2,8}}:// | www\. ) (?=\w) {_URL_REST}
      | \w [\w.+\-]{{0,63}} @ [\w\-]+ (?: \.[\w\-]+ )+
      | (?: [A-Za-z0-9\-]{{1,63}}\. ){{1,4}} (?:com|org|net|edu|gov|cn|tw|hk|io) / {_URL_REST}
    )
  | {_DATE_OR_TIME}
  | {_NUMBER} (?: % | {_WORD_PART}* )
  | [A-Za-z<latin>] {_WORD_PART}* (?: ['.] [A-Za-z0-9<latin>] {_WORD_PART}* )*
  | <foreign> [<foreign><accent>]*
  | <dash>{{2,}} | <ellipsis>{{2,}} | \.{{3,}}
""")
# Finding the stretches that can hold a unit is several times faster than trying `_UNIT` everywhere.
_STRETCH = _over_shapes(
    r"[0-9A-Za-z.<latin><foreign><dash><ellipsis>] [!-~<accent><latin><foreign><dash><ellipsis>]+"
)
_CLUSTERS = _over_shapes(r"[<accent><joiner>] (?: [^<accent><joiner>]? [<accent><joiner>] )*")
# `\X` alone counts back through a row of flags at each one, which takes quadratic time.
_CLUSTER = r"\p{Regional_Indicator}{2}(?=\p{Regional_Indicator})|\X"
# To a rule, `50%` is a number, and so is its `50`.
_RUNS = {
    "number": [_over_shapes(_NUMBER), _over_shapes(rf"{_DATE_OR_TIME} | {_NUMBER} %?")],
    "latin": [_over_shapes(_LETTERS), _over_shapes(rf"{_LETTERS} (?: ['.] {_LETTERS} )*")],
}
_STANDS_ALONE = bytes(CUT if shape in (ord(" "), LONER, JOINER) else FREE for shape in range(256))


def find_gaps(text: str, shapes: bytes) -> Gaps:
    """Classify the `len(text) + 1` gaps of a text that has these shapes."""
    alone = np.frombuffer((b" %b " % shapes).translate(_STANDS_ALONE), np.int8)
    gaps = alone[1:] | alone[:-1]
    for stretch in _STRETCH.finditer(shapes):
        start, end = stretch.span()
        if stretch[0].isalnum():
            gaps[start + 1 : end] = GLUED
            continue
        for unit in _UNIT.finditer(shapes, start, end):
            gaps[unit.start() + 1 : unit.end()] = GLUED
            if unit["address"]:
                gaps[unit.start()] = gaps[unit.end()] = CUT
    if ACCENT in shapes or JOINER in shapes:
        gaps[list(gaps_inside_graphemes(text, shapes))] = GLUED
    return gaps


def gaps_inside_graphemes(text: str, shapes: bytes) -> Iterator[int]:
    """Yield the gaps that lie within a grapheme cluster, other than beside whitespace."""
    for run in _CLUSTERS.finditer(shapes):
        import regex

        first = max(run.start() - 1, 0)
        for cluster in regex.finditer(_CLUSTER, text[first : run.end() + 1]):
            for gap in range(first + cluster.start() + 1, first + cluster.end()):
                if b" " not in shapes[gap - 1 : gap + 1]:
                    yield gap


def runs(name: str, shapes: bytes, within: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Return the whole runs that rules call `number` or `latin`, in some stretches of a text."""
    found = (run.finditer(shapes, start, end) for start, end in within for run in _RUNS[name])
    return sorted({match.span() for matches in found for match in matches})
