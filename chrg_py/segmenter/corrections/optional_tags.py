"""The tags that optional rules offer, and the analyses of a text that follow from them.

Each character may keep its tag or take one that was offered, whatever its neighbours do, because
every sequence of character tags spells some sequence of words. So an analysis is a combination of
optional tags, at most one for each character. Its score is the sum of the logs of their weights.
"""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice
from math import log
from typing import NamedTuple

from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.corrections.character_tags import INSIDE, word_tag
from chrg_py.text import Batch, TaggedSpans

# A candidate word spans at most this many optional cuts. The value is arbitrary. Without a limit,
# a text in which every cut is optional would have a quadratic number of candidates.
_MAX_OPTIONAL_CUTS_IN_A_WORD = 16


class OptionalTag(NamedTuple):
    """A further character tag, which an optional rule offers for one character.

    Attributes:
        position: Where the character is in the batch.
        weight: The rule's weight, between 0 and 1.
        origin: The rule's file and line.
    """

    position: int
    tag: str
    weight: float
    origin: str


def only_moving_cuts(words: TaggedSpans, options: Sequence[OptionalTag]) -> list[OptionalTag]:
    """Keep, for each character, the heaviest option that makes or removes the cut after it."""
    ends = set(words[0].ends)
    kept: dict[int, OptionalTag] = {}
    for option in sorted(options, key=lambda option: (option.position, -option.weight)):
        if (option.tag == INSIDE) == (option.position + 1 in ends):
            kept.setdefault(option.position, option)
    return list(kept.values())


def best_combinations(
    options: Sequence[OptionalTag], count: int
) -> list[tuple[list[OptionalTag], float]]:
    """Return the best `count` combinations with their scores. The first is the empty one."""
    ranked = sorted(options, key=lambda option: -option.weight)
    return list(islice(_combinations(ranked), count))


def _combinations(ranked: list[OptionalTag]) -> Iterator[tuple[list[OptionalTag], float]]:
    """Yield all combinations, best first, of options that are sorted by falling weight.

    In the queue a combination is a rising tuple of indexes into `ranked`. Each has two successors:
    one adds the next option, and the other puts the next option in place of its last. That reaches
    every combination exactly once, and no successor scores higher than its predecessor.
    """

    def push_extended(chosen: tuple[int, ...], first: int) -> None:
        """Queue `chosen` plus the first option, from `first` on, that is for another character."""
        used = {ranked[index].position for index in chosen}
        for added in range(first, len(ranked)):
            if ranked[added].position not in used:
                extended = (*chosen, added)
                cost = -sum(log(ranked[index].weight) for index in extended)
                heapq.heappush(queue, (cost, extended))
                break

    queue: list[tuple[float, tuple[int, ...]]] = []
    yield [], 0.0
    push_extended((), 0)
    while queue:
        cost, chosen = heapq.heappop(queue)
        yield [ranked[index] for index in chosen], -cost
        push_extended(chosen, chosen[-1] + 1)
        push_extended(chosen[:-1], chosen[-1] + 1)


def words_with(batch: Batch, words: TaggedSpans, chosen: Sequence[OptionalTag]) -> TaggedSpans:
    """Return the words that result when the characters take the `chosen` tags."""
    if not chosen:
        return words
    spans, tags = words
    cuts = bytearray(len(batch) + 1)
    for gap in spans.starts + spans.ends:
        cuts[gap] = True
    for option in chosen:
        cuts[option.position + 1] = option.tag != INSIDE
    changed = batch.words_between(bytes(cuts))
    if tags is None:
        return changed, None
    tag_by_end = dict(zip(spans.ends, tags, strict=True))
    tag_by_end.update((option.position + 1, word_tag(option.tag)) for option in chosen)
    return changed, [tag_by_end[end] for end in changed.ends]


def possible_words(words: TaggedSpans, options: Sequence[OptionalTag]) -> Spans:
    """Return the words of all analyses, given the options that `only_moving_cuts` keeps.

    Such a word runs from one possible cut to another, and has only optional cuts inside it.
    """
    optional_cuts = {option.position + 1 for option in options}
    ends = sorted(optional_cuts.union(words[0].ends))
    found = []
    for start in sorted(optional_cuts.union(words[0].starts)):
        first = bisect_right(ends, start)
        for end in ends[first : first + _MAX_OPTIONAL_CUTS_IN_A_WORD + 1]:
            found.append((start, end))
            if end not in optional_cuts:
                break
    return Spans(found)
