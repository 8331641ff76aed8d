"""The symbols that are posted to users' rules beside the characters."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from chrg_py.segmenter.lattice.graph import distinct
from chrg_py.segmenter.lattice.spans import Spans, ranges
from chrg_py.segmenter.lattice.verdicts import whole
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.support.text import Batch
from chrg_py.support.text.units import runs

# `(start, end, name)`, counted within a window. A tagged word has its tag as well.
Symbol = tuple[int | str, ...]


class SymbolFinder:
    """Finds only the symbols that some rule asks for."""

    def __init__(self, needed: Collection[str], named_words: Collection[str]) -> None:
        self._needed = needed
        self._named = Lexicon.from_folded(dict.fromkeys(named_words, (1, None)))

    def find(
        self,
        batch: Batch,
        windows: Spans,
        candidates: Callable[[], Spans],
        lexicons: Callable[[], Sequence[Lexicon]],
    ) -> list[list[Symbol]]:
        """Return the symbols of each window. Of the `lexicons`, the first with a tag gives it."""
        symbols: list[list[Symbol]] = [[] for _ in range(windows.size)]

        def add(name: str, spans: Spans, tags: Sequence[str] = ()) -> None:
            homes = windows.starts.searchsorted(spans.starts, "right") - 1
            inside = (homes >= 0) & (spans.ends <= windows.ends[homes])
            if name == "word":
                inside &= whole(spans, batch.gaps)
            places = inside.nonzero()[0]
            offsets = windows.starts[homes]
            rows = np.array([homes, spans.starts - offsets, spans.ends - offsets])[:, places]
            for place, (home, start, end) in zip(places.tolist(), rows.T.tolist(), strict=True):
                symbols[home].append((start, end, name, *tags[place : place + 1]))

        for name in ("number", "latin"):
            if name in self._needed:
                add(name, Spans.of(runs(name, batch.shapes, windows.pairs())))
        if len(self._named) or "words" in self._needed:
            words = _words_within(windows, batch, self._named)
            if "words" in self._needed:
                words = words.plus(candidates())
            add("word", words.pick(distinct(words)))
        if "tagged" in self._needed:
            add("word", *_tagged_words(batch, lexicons()))
        return symbols


def _words_within(windows: Spans, batch: Batch, lexicon: Lexicon) -> Spans:
    places = ranges(*windows)
    starts, ends, _ = lexicon.match(batch.codes[places]).spans()
    # A match that runs from one window into the next lies in neither, and is dropped later.
    return Spans(places[starts], places[ends - 1] + 1)


def _tagged_words(batch: Batch, lexicons: Sequence[Lexicon]) -> tuple[Spans, list[str]]:
    tags: dict[tuple[int, int], str] = {}
    for lexicon in reversed(lexicons):
        starts, ends, entries = lexicon.match(batch.codes).spans()
        names = lexicon.tag_names
        found = zip(Spans(starts, ends).pairs(), lexicon.tag_numbers[entries].tolist(), strict=True)
        tags.update((span, names[number]) for span, number in found if number)
    return Spans.of(tags), list(tags.values())
