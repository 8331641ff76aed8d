"""Finds windows: the stretches of a batch in which some rule could match.

Only the windows are posted to the CHR store. Each rule has an anchor, something that all its
matches contain, and a window is an occurrence of an anchor with as much text around it as the rule
can reach. For `[第], number, [号,线] ::> join.` it is each 号线 and a few units before it.
"""

from collections.abc import Iterable
from typing import NamedTuple

from chrg_py.kernel.rule_windows import doubled_characters, find_windows
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.units import number_or_latin_spans
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import Batch

# Prolog gives this reach to a rule that can match anywhere in its anchor's sentence.
_WHOLE_SENTENCE = -1
# The kernel ends every window with its sentence, so there a huge reach means the same.
_UNLIMITED = 1 << 30


class Anchor(NamedTuple):
    """Something that every match of a rule contains, as prolog/segment/rule_reach.pl finds it.

    Attributes:
        kind: "text", "number", "latin", "doubled" for the same character twice, or "anywhere" for
            a rule without an anchor.
        text: The folded characters of a "text" anchor, and otherwise "".
        before, after: The reach, which is how many units a match can extend beyond the anchor.
    """

    kind: str
    text: str
    before: int
    after: int


class WindowFinder:
    """Searches batches for the anchors of a set of rules."""

    def __init__(self, anchors: Iterable[Anchor]) -> None:
        # Where rules share an anchor, it gets the longest of their reaches on each side.
        reaches: dict[tuple[str, str], tuple[int, int]] = {}
        for kind, text, before, after in anchors:
            most_before, most_after = reaches.get((kind, text), (0, 0))
            reaches[kind, text] = max(most_before, _units(before)), max(most_after, _units(after))
        self._anywhere = reaches.pop(("anywhere", ""), None) is not None
        texts = [text for _, text in reaches if "\n" not in text]  # no window holds a line feed
        self._texts = Lexicon.from_folded(dict.fromkeys(texts, (1, None)))
        # An occurrence of an anchor is a span whose value indexes `_reaches`. For a text that is
        # its entry in the lexicon, which counts from 1. The other kinds of anchor come after those.
        self._reaches = [(0, 0), *(reaches["text", text] for text in self._texts.words())]
        other_kinds = {kind: reach for (kind, text), reach in reaches.items() if not text}
        self._other_kinds = list(enumerate(other_kinds, len(self._reaches)))
        self._reaches += other_kinds.values()

    def find(self, batch: Batch) -> Spans:
        """Return the windows in order. Any that would overlap are merged."""
        found: Spans = self._texts.index.match(batch)
        for value, kind in self._other_kinds:
            found += (
                doubled_characters(batch, value)
                if kind == "doubled"
                else number_or_latin_spans(kind, batch.shapes, value)
            )
        if found or self._anywhere:
            found = find_windows(batch, found, self._reaches, self._anywhere)
        return found


def _units(reach: int) -> int:
    return _UNLIMITED if reach == _WHOLE_SENTENCE else min(reach, _UNLIMITED)
