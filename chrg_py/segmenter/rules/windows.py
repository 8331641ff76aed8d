"""Finds the stretches of a batch in which some rule could fire. The rest skips the store."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from chrg_py.segmenter.lattice.spans import NO_SPANS, Mask, Spans
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.support.text import GLUED, Batch
from chrg_py.support.text.batch import Positions
from chrg_py.support.text.folding import Codes
from chrg_py.support.text.units import runs

# A rule that can reach anywhere in its sentence has this reach.
_SENTENCE = -1
_ENDLESS = 1 << 40
_SENTENCE_MARKS, _CLOSERS, _MOST_CLOSERS = "。!?", "”’」』)", 3
_LINE_FEED = ord("\n")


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
            units = (_ENDLESS if side == _SENTENCE else side for side in reach)
            reaches[kind, text] = tuple(map(max, reaches.get((kind, text), (0, 0)), units))
        self._anywhere = reaches.pop(("anywhere", ""), None) is not None
        self._other_reaches = {kind: reach for (kind, text), reach in reaches.items() if not text}
        texts = [text for _, text in reaches if "\n" not in text]
        self._texts = Lexicon.from_folded(dict.fromkeys(texts, (1, None)))
        self._text_reaches = np.array([(0, 0), *(reaches["text", t] for t in self._texts.words())])

    def find(self, batch: Batch) -> Spans:
        """Return windows that do not overlap, in order.

        A window stays within a sentence, unless a rule spells out the mark that ends
        it. It never holds a line feed, since those also part the texts of a batch.
        """
        anchors, reaches = self._anchors(batch)
        if not (anchors.size or self._anywhere):
            return NO_SPANS
        limits = _sentence_limits(batch)
        windows = Spans(
            limits[limits.searchsorted(anchors.starts, "right") - 1],
            limits[limits.searchsorted(anchors.ends)],
        )
        runs_on = (reaches[:, 1] > 0) & _among(batch.codes[anchors.ends - 1], _SENTENCE_MARKS)
        runs_on &= batch.codes.take(windows.ends, mode="clip") != _LINE_FEED
        windows.ends[runs_on] = limits.take(
            limits.searchsorted(windows.ends[runs_on]) + 1, mode="clip"
        )
        nodes = (batch.gaps != GLUED).nonzero()[0]
        first = nodes.searchsorted(anchors.starts, "right") - 1 - reaches[:, 0]
        last = nodes.searchsorted(anchors.ends) + reaches[:, 1]
        np.maximum(windows.starts, nodes.take(first, mode="clip"), out=windows.starts)
        np.minimum(windows.ends, nodes.take(last, mode="clip"), out=windows.ends)
        if self._anywhere:
            windows = windows.plus(Spans(limits[:-1], limits[1:]))
        return _merged(windows.pick(batch.codes[windows.starts] != _LINE_FEED))

    def _anchors(self, batch: Batch) -> tuple[Spans, Positions]:
        starts, ends, entries = self._texts.match(batch.codes).spans()
        anchors, reaches = Spans(starts, ends), self._text_reaches[entries]
        for kind, reach in self._other_reaches.items():
            found = _doubled(batch) if kind == "doubled" else _runs(batch, kind)
            anchors = anchors.plus(found)
            reaches = np.concatenate([reaches, np.tile(reach, (found.size, 1))])
        return anchors, reaches


def _doubled(batch: Batch) -> Spans:
    starts = (batch.codes[1:] == batch.codes[:-1]).nonzero()[0]
    return Spans(starts, starts + 2)


def _runs(batch: Batch, name: str) -> Spans:
    return Spans.of(runs(name, batch.shapes, [(0, len(batch))]))


def _sentence_limits(batch: Batch) -> Positions:
    """Return the gaps between sentences. A line feed is a sentence by itself."""
    # Further marks and closing quotes still belong to the sentence.
    ends = _among(batch.codes, _SENTENCE_MARKS).nonzero()[0] + 1
    for _ in range(_MOST_CLOSERS):
        ends += _among(batch.codes.take(ends, mode="clip"), _CLOSERS)
    ends = ends[ends < len(batch)]
    is_limit = np.zeros(len(batch) + 1, bool)
    is_limit[ends] = (batch.gaps[ends] != GLUED) & ~_among(batch.codes[ends], _SENTENCE_MARKS)
    is_feed = batch.codes == _LINE_FEED
    is_limit[:-1] |= is_feed
    is_limit[1:] |= is_feed
    is_limit[0] = is_limit[-1] = True
    return is_limit.nonzero()[0]


def _among(codes: Codes, characters: str) -> Mask:
    marks: Mask = codes == ord(characters[0])
    for character in characters[1:]:
        marks |= codes == ord(character)
    return marks


def _merged(spans: Spans) -> Spans:
    if not spans.size:
        return spans
    starts, ends = np.sort(spans.starts), np.sort(spans.ends)
    apart = starts[1:] >= ends[:-1]
    return Spans(starts[np.append(True, apart)], ends[np.append(apart, True)])
