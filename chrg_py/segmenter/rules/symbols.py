"""Finds what users' rules can match besides characters: `number`, `latin` and `word` symbols."""

from collections.abc import Callable, Collection, Iterator, Sequence

from chrg_py.kernel.rule_windows import spans_in_windows
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.units import number_or_latin_spans
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import GLUED, Batch

# `(start, end, name)`, or `(start, end, "word", tag)`. The span is counted within its window.
Symbol = tuple[int | str, ...]


class SymbolFinder:
    """Finds only those symbols that some rule asks for.

    Args:
        needed: Any of "number", "latin", "words" for all candidate words, and "tagged" for the
            dictionaries' words with their tags.
        named_words: The words that rules spell out, as in `word(把手)`. Such a word is a symbol
            wherever its text occurs, even if no dictionary has it.
    """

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
        """Return the symbols of each window. A word's tag is from the first lexicon with one."""
        symbols: list[list[Symbol]] = [[] for _ in range(len(windows))]
        offsets, gaps = windows.starts, batch.gaps

        def whole_words(spans: Spans) -> Iterator[tuple[int, int, int, int]]:
            """Yield each span that cuts no unit, as: its window, its span there, and its value."""
            for window, start, end, value in spans_in_windows(spans, windows):
                if GLUED not in (gaps[offsets[window] + start], gaps[offsets[window] + end]):
                    yield window, start, end, value

        for name in ("number", "latin"):
            if name in self._needed:
                for found, (start, end) in zip(symbols, windows, strict=True):
                    found += [
                        (*run, name)
                        for run in sorted(number_or_latin_spans(name, batch.shapes[start:end]))
                    ]
        if len(self._named) or "words" in self._needed:
            words = self._named.index.match(batch)
            if "words" in self._needed:
                words += candidates()
            for window, start, end, _ in whole_words(words.in_lattice_order()):
                symbols[window].append((start, end, "word"))
        if "tagged" in self._needed:
            tags: dict[tuple[int, int, int], str] = {}
            for lexicon in reversed(lexicons()):
                for window, start, end, entry in whole_words(lexicon.index.match(batch)):
                    if tag := lexicon.tag(entry):
                        tags[window, start, end] = tag
            for (window, start, end), tag in tags.items():
                symbols[window].append((start, end, "word", tag))
        return symbols
