"""The symbols that are posted to users' rules beside the characters."""

from collections.abc import Callable, Collection, Iterator, Sequence

from chrg_py.kernel.rule_windows import within
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.units import runs
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import GLUED, Batch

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
        symbols: list[list[Symbol]] = [[] for _ in range(len(windows))]
        offsets, gaps = windows.starts, batch.gaps

        def whole_words(spans: Spans) -> Iterator[tuple[int, int, int, int]]:
            for home, start, end, value in within(spans, windows):
                if GLUED not in (gaps[offsets[home] + start], gaps[offsets[home] + end]):
                    yield home, start, end, value

        for name in ("number", "latin"):
            if name in self._needed:
                for found, (start, end) in zip(symbols, windows, strict=True):
                    found += [(*run, name) for run in sorted(runs(name, batch.shapes[start:end]))]
        if len(self._named) or "words" in self._needed:
            words = self._named.index.match(batch)
            if "words" in self._needed:
                words += candidates()
            for home, start, end, _ in whole_words(words.in_lattice_order()):
                symbols[home].append((start, end, "word"))
        if "tagged" in self._needed:
            tags: dict[tuple[int, int, int], str] = {}
            for lexicon in reversed(lexicons()):
                for home, start, end, entry in whole_words(lexicon.index.match(batch)):
                    if tag := lexicon.tag(entry):
                        tags[home, start, end] = tag
            for (home, start, end), tag in tags.items():
                symbols[home].append((start, end, "word", tag))
        return symbols
