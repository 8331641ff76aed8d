"""Finds the stretches of a batch in which some rule could fire. The rest skips the store."""

from collections.abc import Iterable
from typing import NamedTuple

from chrg_py.kernel.rule_windows import doubled, windows
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.units import runs
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import Batch

# A rule that can reach anywhere in its sentence has this reach.
_SENTENCE = -1
_ENDLESS = 1 << 30


class Anchor(NamedTuple):
    """Something that every match of a rule holds. See `prolog/segment/rule_reach.pl`."""

    kind: str
    text: str
    before: int
    after: int


class WindowFinder:
    """Knows the anchors of a set of rules."""

    def __init__(self, anchors: Iterable[Anchor]) -> None:
        reaches: dict[tuple[str, str], tuple[int, ...]] = {}
        for kind, text, *reach in anchors:
            units = (_ENDLESS if side == _SENTENCE else min(side, _ENDLESS) for side in reach)
            reaches[kind, text] = tuple(map(max, reaches.get((kind, text), (0, 0)), units))
        self._anywhere = reaches.pop(("anywhere", ""), None) is not None
        texts = [text for _, text in reaches if "\n" not in text]
        self._texts = Lexicon.from_folded(dict.fromkeys(texts, (1, None)))
        # The reach of each entry of the texts, and then of each other kind of anchor.
        self._reaches = [(0, 0), *(reaches["text", text] for text in self._texts.words())]
        others = {kind: reach for (kind, text), reach in reaches.items() if not text}
        self._others = list(enumerate(others, len(self._reaches)))
        self._reaches += others.values()

    def find(self, batch: Batch) -> Spans:
        """Return windows that do not overlap, in order."""
        anchors: Spans = self._texts.index.match(batch)
        for number, kind in self._others:
            anchors += (
                doubled(batch, number) if kind == "doubled" else runs(kind, batch.shapes, number)
            )
        return (
            windows(batch, anchors, self._reaches, self._anywhere)
            if anchors or self._anywhere
            else anchors
        )
