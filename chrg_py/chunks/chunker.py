"""Cutting text into natural chunks: Python measures the gaps, and the grammars decide."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from chrg_py.chunks import decoding
from chrg_py.chunks.columns import codes_of
from chrg_py.chunks.counts import Counts, table_of
from chrg_py.chunks.gaps import Clauses, gap_strengths, measure, windows_across
from chrg_py.chunks.strengths import STRENGTHS, Windows
from chrg_py.chunks.symbols import Floats, to_symbols
from chrg_py.chunks.tree import Tree
from chrg_py.errors import InputError
from chrg_py.kernel.results import texts_of
from chrg_py.kernel.spans import Spans
from chrg_py.text import CUT, GLUED, Batch

_GRANULARITIES = {"word": 0.0, "phrase": 1.0}
_BATCH = 50_000  # characters
_SAMPLE = 2000  # gaps of the counted text, to learn what counts as strong in it
_LONGEST_TREE = 100_000  # characters


class Chunker:
    """Cuts text at the gaps that the counts show to be boundaries.

    Args:
        counts: From `count`, `merge` or `Counts.load`.
        strength: "default", the paper's formula "1" or "2", or its baseline, "entropy".
        granularity: From 0, or "word", to 1, or "phrase". A higher one only takes cuts away.
    """

    def __init__(
        self, counts: Counts, *, strength: str | int = "default", granularity: str | float = "word"
    ) -> None:
        if str(strength) not in STRENGTHS:
            raise InputError(f"Unknown strength {strength!r}. Use one of {', '.join(STRENGTHS)}.")
        self._strength = STRENGTHS[str(strength)]
        self._table = table_of(counts)
        self._limits = self._limits_for(str(strength), _coarseness(granularity))

    def cut(self, text: str) -> list[str]:
        """Return the chunks of a text. Every character but whitespace is in exactly one."""
        return next(self.cut_many([text]))

    def cut_many(self, texts: Iterable[str]) -> Iterator[list[str]]:
        """Yield the chunks of each text, in order. This is faster than `cut` on short texts."""
        if isinstance(texts, str):
            raise InputError("cut_many takes several texts. For one text, use cut.")
        for batch in _batches(texts):
            words, _ = self._analyse(batch)
            chunks, starts = texts_of(batch.text, words), words.starts
            for first, last in pairwise(bisect_left(starts, offset) for offset in batch.offsets):
                yield chunks[first:last]

    def strengths(self, text: str) -> list[float | None]:
        """Return the strength of the gap after each character but the last.

        A gap that does not lie between two Han characters has None.
        """
        batch = next(_batches([text]))
        found = gap_strengths(self._table, self._strength, to_symbols(batch))
        return [value if value < math.inf else None for value in found[1:-1].tolist()]

    def tree(self, text: str) -> Tree:
        """Return the binary segment tree of a text. Its leaves are the chunks of `cut`."""
        batch = next(_batches([text]))
        if len(text) > _LONGEST_TREE:
            raise InputError(
                f"A tree can hold {_LONGEST_TREE:,} characters, and this text has {len(text):,}. "
                "Give it a paragraph at a time."
            )
        return decoding.grow_tree(text, *self._analyse(batch))

    def _analyse(self, batch: Batch) -> tuple[Spans, Floats]:
        symbols = to_symbols(batch)
        strengths = gap_strengths(self._table, self._strength, symbols)

        # To be a peak, a clause's first or last gap has to match the gap that holds the carrier.
        # That is measured like any other, between the Han characters on its two sides.
        clauses = Clauses.find(symbols)
        ends, starts = clauses.ends[:-1], clauses.starts[1:]
        line = np.cumsum(codes_of(batch) == ord("\n"))
        in_line = line[ends - 1] == line[starts]
        ends, starts = ends[in_line], starts[in_line]
        posted = strengths.copy()
        across = windows_across(symbols, ends, starts)
        posted[ends] = posted[starts] = measure(self._table, self._strength, across)

        gaps = np.frombuffer(batch.gaps, np.uint8)
        cuts = np.isinf(strengths) | (gaps == CUT)
        cuts[decoding.find_cuts(posted, clauses, self._limits)] = True
        return batch.words_between((cuts & (gaps != GLUED)).tobytes()), strengths

    def _limits_for(self, strength: str, coarseness: float) -> decoding.Limits:
        # The paper cuts at every peak and nowhere else. The default's log odds allow for more.
        floor, sure = (0.5, 1.5) if strength == "default" else (-math.inf, math.inf)
        sample = Windows(*self._table.sample(_SAMPLE if coarseness else 0))
        if len(sample.a):
            usual = measure(self._table, self._strength, sample)
            floor = max(floor, float(np.quantile(usual, 0.9 * math.sqrt(coarseness))))
        # No gap stays sure to the end, or a phrase could not take in a 的 or a 了.
        return decoding.Limits(floor, max(floor, sure + 16 * coarseness))


def _coarseness(granularity: str | float) -> float:
    try:
        value = float(_GRANULARITIES.get(str(granularity), granularity))
    except (TypeError, ValueError):
        value = math.nan
    if not 0 <= value <= 1:
        raise InputError(
            f"Unknown granularity {granularity!r}. Use word, phrase, or a number from 0 to 1."
        )
    return value


def _batches(texts: Iterable[str]) -> Iterator[Batch]:
    held: list[str] = []
    size = 0
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"A text must be a str, not {type(text).__name__}.")
        held.append(text)
        size += len(text) + 1
        if size >= _BATCH:
            yield Batch(held)
            held, size = [], 0
    if held:
        yield Batch(held)
