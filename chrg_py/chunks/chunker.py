"""Cutting text into natural chunks.

`Chunker` measures the strength of each gap between two Han characters from the counts (gaps.py and
strengths.py). CHR Grammars then choose the cuts and build the segment tree (decoding.py).
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, Self

import numpy as np

from chrg_py.chunks import decoding
from chrg_py.chunks.batch_arrays import codes_of
from chrg_py.chunks.counts import Counts, table_of
from chrg_py.chunks.gaps import Clauses, gap_strengths, measure, windows_across
from chrg_py.chunks.strengths import STRENGTHS, GapWindows
from chrg_py.chunks.symbols import Floats, batch_symbols
from chrg_py.chunks.table import NgramTable
from chrg_py.chunks.tree import Tree
from chrg_py.errors import InputError, check_pickle_version
from chrg_py.kernel.results import texts_of
from chrg_py.kernel.spans import Spans
from chrg_py.stable_names import stable_name
from chrg_py.text import CUT, GLUED, Batch

_GRANULARITIES = {"word": 0.0, "phrase": 1.0}

# Round numbers that bound time and memory.
_BATCH_SIZE = 50_000  # characters that are cut in one pass
_SAMPLE_SIZE = 2000  # gaps of the counted text, measured to learn what counts as strong in it
_LONGEST_TREE = 100_000  # characters

# Heuristic values for `decoding.Limits`. The first three are in log-odds, for the default strength.
_DEFAULT_FLOOR = 0.5  # a peak must reach this to be cut
_DEFAULT_SURE = 1.5  # a gap that reaches this is cut even if it is no peak
# What granularity 1 adds to that. It is so high that a phrase can take in a 的 or a 了, whose gaps
# are strong on both sides.
_SURE_RISE = 16
_PHRASE_QUANTILE = 0.9  # at granularity 1, a peak must be as strong as this share of all gaps
# Version 1 holds the attributes as they are, and still opens.
_PICKLE_VERSION = 2


@stable_name
class Chunker:
    """Cuts text into natural chunks, at the gaps that the counts show to be boundaries.

    Each gap between two Han characters gets a strength, and the text is cut where that peaks. It is
    also cut beside every character that is not Han, though numbers, Latin words and URLs stay
    whole. A chunker can be pickled.

    Args:
        counts: From `count`, `merge` or `Counts.load`.
        strength: How a gap is measured. "default" is the log-odds of a boundary, "1" and "2" are
            those formulas of Huang et al. (2013), and "entropy" is their baseline.
        granularity: How long chunks are, from 0 (or "word") to 1 (or "phrase"). A higher one only
            takes cuts away.

    Raises:
        InputError: If a setting is unknown, or the counted text has no Han characters.
    """

    def __init__(
        self, counts: Counts, *, strength: str | int = "default", granularity: str | float = "word"
    ) -> None:
        if str(strength) not in STRENGTHS:
            raise InputError(f"Unknown strength {strength!r}. Use one of {', '.join(STRENGTHS)}.")
        self._strength = STRENGTHS[str(strength)]
        self._table = table_of(counts)
        self._limits = self._limits_for(str(strength), _granularity_number(granularity))

    def __reduce__(self) -> tuple[Any, ...]:
        [strength] = (name for name, function in STRENGTHS.items() if function is self._strength)
        state = self._table.keys, self._table.counts, strength, tuple(self._limits)
        return self._unpickle, (_PICKLE_VERSION, *state)

    @classmethod
    def _unpickle(cls, version: int, *state: Any) -> Self:
        check_pickle_version("Chunker", version, _PICKLE_VERSION)
        keys, counts, strength, limits = state
        chunker = cls.__new__(cls)
        chunker._table, chunker._strength = NgramTable(keys, counts), STRENGTHS[strength]
        chunker._limits = decoding.Limits(*limits)
        return chunker

    def cut(self, text: str) -> list[str]:
        """Return the chunks of a text.

        Only whitespace and invisible characters, such as zero-width spaces, are left out.
        """
        return next(self.cut_many([text]))

    def cut_many(self, texts: Iterable[str]) -> Iterator[list[str]]:
        """Yield the chunks of each text, in order. This is faster than `cut` on short texts."""
        if isinstance(texts, str):
            raise InputError("cut_many takes several texts. For one text, use cut.")
        for batch in _batches(texts):
            words, _ = self._analyse(batch)
            chunks, starts = texts_of(batch.text, words), words.starts
            first_chunks = (bisect_left(starts, offset) for offset in batch.offsets)
            for first, last in pairwise(first_chunks):
                yield chunks[first:last]

    def strengths(self, text: str) -> list[float | None]:
        """Return the strength of the gap after each character but the last.

        A higher strength means a likelier boundary. A gap that does not lie between two Han
        characters has None.
        """
        batch = next(_batches([text]))
        found = gap_strengths(self._table, self._strength, batch_symbols(batch))
        return [value if value < math.inf else None for value in found[1:-1].tolist()]

    def tree(self, text: str) -> Tree:
        """Return the binary segment tree of a text. Its leaves are the chunks of `cut`.

        Raises:
            InputError: If the text has over 100,000 characters, or its tree over 200 levels.
        """
        batch = next(_batches([text]))
        if len(text) > _LONGEST_TREE:
            raise InputError(
                f"A tree can hold {_LONGEST_TREE:,} characters, and this text has {len(text):,}. "
                "Give it a paragraph at a time."
            )
        return decoding.build_tree(text, *self._analyse(batch))

    def _analyse(self, batch: Batch) -> tuple[Spans, Floats]:
        """Return the chunks of a batch, and the strength of each of its gaps."""
        symbols = batch_symbols(batch)
        strengths = gap_strengths(self._table, self._strength, symbols)

        # The edges of a clause are infinitely strong, so the gaps next to them could never be
        # peaks. For finding peaks, the carriers between two clauses of one line are therefore
        # measured as one gap, between the Han characters on their two sides: 生|老 in 学生，老师.
        clauses = Clauses.find(symbols)
        ends, starts = clauses.ends[:-1], clauses.starts[1:]
        line = np.cumsum(codes_of(batch) == ord("\n"))
        in_line = line[ends - 1] == line[starts]
        ends, starts = ends[in_line], starts[in_line]
        for_peaks = strengths.copy()
        across = windows_across(symbols, ends, starts)
        for_peaks[ends] = for_peaks[starts] = measure(self._table, self._strength, across)

        gaps = np.frombuffer(batch.gaps, np.uint8)
        cuts = np.isinf(strengths) | (gaps == CUT)
        cuts[decoding.find_cuts(for_peaks, clauses, self._limits)] = True
        return batch.words_between((cuts & (gaps != GLUED)).tobytes()), strengths

    def _limits_for(self, strength: str, granularity: float) -> decoding.Limits:
        """Return the thresholds for cutting, which rise with the granularity."""
        # The paper cuts at every peak and nowhere else. Only the default strength, being log-odds,
        # has a scale on which fixed thresholds mean something.
        floor, sure = -math.inf, math.inf
        if strength == "default":
            floor, sure = _DEFAULT_FLOOR, _DEFAULT_SURE
        sample = GapWindows(*self._table.sample(_SAMPLE_SIZE if granularity else 0))
        if len(sample.a):
            sampled = measure(self._table, self._strength, sample)
            quantile = _PHRASE_QUANTILE * math.sqrt(granularity)
            floor = max(floor, float(np.quantile(sampled, quantile)))
        return decoding.Limits(floor, max(floor, sure + _SURE_RISE * granularity))


def _granularity_number(granularity: str | float) -> float:
    """Return a granularity as a number from 0 to 1."""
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
        if size >= _BATCH_SIZE:
            yield Batch(held)
            held, size = [], 0
    if held:
        yield Batch(held)
