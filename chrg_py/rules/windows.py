"""Finds the stretches of a batch in which some rule could fire. The rest skips the store."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from chrg_py.lattice.spans import NO_SPANS, Spans
from chrg_py.lexicon import Lexicon
from chrg_py.text import GLUED, Batch
from chrg_py.text.units import runs

# A rule that can reach anywhere in its sentence has this reach.
_SENTENCE = -1
_SENTENCE_END = re.compile(r"[。!?]+|\n")


class Anchor(NamedTuple):
    """Something that every match of a rule holds. See `prolog/segment/rule_reach.pl`."""

    kind: str
    text: str
    before: int
    after: int


class WindowFinder:
    """Knows the anchors of a set of rules."""

    def __init__(self, anchors: Iterable[Anchor]) -> None:
        # For each anchor: its reach before and after in units, and whether it needs the sentence.
        reaches: dict[tuple[str, str], tuple[int, ...]] = {}
        for kind, text, before, after in anchors:
            known = reaches.get((kind, text), (0, 0, 0))
            reaches[kind, text] = tuple(map(max, known, (before, after, before == _SENTENCE)))
        self._anywhere = ("anywhere", "") in reaches
        self._runs = {kind: reach for (kind, _), reach in reaches.items() if kind != "text"}
        self._texts = Lexicon.from_folded({text: (1, None) for _, text in reaches if text})
        self._text_reaches = np.array(
            [(0, 0, 0), *(reaches["text", text] for text in self._texts.words())]
        )

    def find(self, batch: Batch) -> Spans:
        """Return windows that do not overlap and hold no line feed, in order."""
        if self._anywhere:
            return _without_line_feeds(batch, _sentences(batch))
        starts, ends, entries = self._texts.match(batch.codes).spans()
        anchors, reaches = Spans(starts, ends), self._text_reaches[entries]
        for kind, reach in self._runs.items():
            found = _doubled(batch) if kind == "doubled" else Spans.of(runs(kind, batch.shapes))
            anchors = anchors.plus(found)
            reaches = np.concatenate([reaches, np.tile(reach, (found.size, 1))])
        if not anchors.size:
            return NO_SPANS

        nodes = (batch.gaps != GLUED).nonzero()[0]
        first = nodes.searchsorted(anchors.starts, "right") - 1 - reaches[:, 0]
        last = nodes.searchsorted(anchors.ends) + reaches[:, 1]
        windows = Spans(nodes.take(first, mode="clip"), nodes.take(last, mode="clip"))
        if reaches[:, 2].any():
            sentences, wide = _sentences(batch), anchors.pick(reaches[:, 2] > 0)
            starts = sentences.starts[sentences.starts.searchsorted(wide.starts, "right") - 1]
            ends = sentences.ends[sentences.ends.searchsorted(wide.ends)]
            windows = windows.plus(Spans(starts, ends))
        return _without_line_feeds(batch, _merged(windows))


def _doubled(batch: Batch) -> Spans:
    starts = (batch.codes[1:] == batch.codes[:-1]).nonzero()[0]
    return Spans(starts, starts + 2)


def _sentences(batch: Batch) -> Spans:
    ends = (mark.end() for mark in _SENTENCE_END.finditer(batch.folded))
    places = np.array(sorted({0, len(batch), *(end for end in ends if batch.gaps[end] != GLUED)}))
    return Spans(places[:-1], places[1:])


def _merged(spans: Spans) -> Spans:
    starts, ends = np.sort(spans.starts), np.sort(spans.ends)
    apart = starts[1:] >= ends[:-1]
    return Spans(starts[np.append(True, apart)], ends[np.append(apart, True)])


def _without_line_feeds(batch: Batch, windows: Spans) -> Spans:
    """Part the windows at line feeds, since those also part the texts of a batch."""
    if "\n" not in batch.text:
        return windows
    feeds = (batch.codes == ord("\n")).nonzero()[0]
    feeds = feeds[
        windows.starts.searchsorted(feeds, "right") > windows.ends.searchsorted(feeds + 1)
    ]
    starts = np.sort(np.append(windows.starts, feeds + 1))
    ends = np.sort(np.append(windows.ends, feeds))
    return Spans(starts, ends).pick(starts < ends)
