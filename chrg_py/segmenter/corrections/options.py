"""The analyses that optional rules allow.

Each character may take its own tag or one that was offered, whatever its neighbours take: with the
paper's character tags, every combination is a reading.
"""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice
from math import log
from typing import NamedTuple

from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.corrections.cells import INSIDE, word_tag
from chrg_py.text import Batch, Words

# Keeps the lattice linear in a text whose every gap is in doubt.
_MOST_DOUBTS_IN_A_WORD = 16


class Option(NamedTuple):
    """The rule at `origin` offers one more tag for the character at `place`."""

    place: int
    tag: str
    weight: float
    origin: str


def of_word_ends(words: Words, options: Sequence[Option]) -> list[Option]:
    """Keep for each place the heaviest option that makes or removes the end of a word."""
    ends = set(words[0].ends)
    kept: dict[int, Option] = {}
    for option in sorted(options, key=lambda option: (option.place, -option.weight)):
        if (option.tag == INSIDE) == (option.place + 1 in ends):
            kept.setdefault(option.place, option)
    return list(kept.values())


def best_choices(options: Sequence[Option], count: int) -> list[tuple[list[Option], float]]:
    """Return the heaviest sets with at most one option a place, and the logs of their weights."""
    ranked = sorted(options, key=lambda option: -option.weight)
    return list(islice(_choices(ranked), count))


def _choices(ranked: list[Option]) -> Iterator[tuple[list[Option], float]]:
    # A set is reached once: by adding the next option to a lighter set, or by swapping the last.
    def push(chosen: tuple[int, ...], first: int) -> None:
        used = {ranked[index].place for index in chosen}
        following = (
            index for index in range(first, len(ranked)) if ranked[index].place not in used
        )
        if (added := next(following, None)) is not None:
            chosen = (*chosen, added)
            heapq.heappush(queue, (-sum(log(ranked[index].weight) for index in chosen), chosen))

    queue: list[tuple[float, tuple[int, ...]]] = []
    yield [], 0.0
    push((), 0)
    while queue:
        cost, chosen = heapq.heappop(queue)
        yield [ranked[index] for index in chosen], -cost
        push(chosen, chosen[-1] + 1)
        push(chosen[:-1], chosen[-1] + 1)


def taken(batch: Batch, words: Words, chosen: Sequence[Option]) -> Words:
    """Return the words as they are when these options are taken."""
    if not chosen:
        return words
    (spans, tags), cuts = words, bytearray(len(batch) + 1)
    for gap in spans.starts + spans.ends:
        cuts[gap] = True
    for option in chosen:
        cuts[option.place + 1] = option.tag != INSIDE
    changed = batch.words_between(bytes(cuts))
    if tags is None:
        return changed, None
    by_end = dict(zip(spans.ends, tags, strict=True))
    by_end.update((option.place + 1, word_tag(option.tag)) for option in chosen)
    return changed, [by_end[end] for end in changed.ends]


def spans(words: Words, options: Sequence[Option]) -> Spans:
    """Return the words of all analyses, given options from `of_word_ends`."""
    doubtful = {option.place + 1 for option in options}
    ends = sorted(doubtful.union(words[0].ends))
    found = []
    for start in sorted(doubtful.union(words[0].starts)):
        first = bisect_right(ends, start)
        for end in ends[first : first + _MOST_DOUBTS_IN_A_WORD + 1]:
            found.append((start, end))
            if end not in doubtful:
                break
    return Spans(found)
