"""Ranks the phrases that a grammar found in a text, to choose the text's keywords.

A phrase's weight is the product of:

- the weight that the grammar gave it, averaged over its occurrences;
- the number of different contexts in which it occurs;
- the rarity of its words;
- a factor that falls the later it first occurs, and one for occurring in a headline.

Keywords are then taken from the heaviest down, and each lowers the phrases that overlap it.
"""

import heapq
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import inf, prod
from numbers import Real

from chrg_py.errors import InputError
from chrg_py.segmenter.phrases.matches import Match
from chrg_py.segmenter.phrases.rarities import dictionary_rarity
from chrg_py.segmenter.phrases.tagged_words import TaggedWords
from chrg_py.text import fold
from chrg_py.text.sentences import sentence_spans

# These four were tuned on the odd lines of the CSL development set, and by reading the keywords of
# news and reviews.
_HEADLINE_FACTOR = 3.5
# A phrase that first occurs at `start` is divided by (1 + start / _DECAY_LENGTH) ** _DECAY_POWER.
_DECAY_LENGTH = 20  # characters
_DECAY_POWER = 0.4
# The share of its weight that a phrase loses if all its occurrences overlap better keywords.
_OVERLAP_PENALTY = 0.3

# A headline has 3 to 60 characters, no comma or semicolon, and no closing punctuation.
_HEADLINE = re.compile(r"[^,;。]{3,60}(?<![.!?…~:”」\"])")


def best_keywords(
    text: str,
    matches: Sequence[Match],
    words: TaggedWords,
    count: int,
    rarities: Mapping[str, float],
) -> list[tuple[str, float]]:
    """Return up to `count` phrases as they are first written, with weights from 1 down.

    Matches that differ only in script, width or case are occurrences of one phrase. A symbol
    `last_resort` counts only if the grammar found nothing else.
    """
    matches = [match for match in matches if match.name != "last_resort"] or matches
    folded = fold(text)
    phrases: dict[str, dict[int, Match]] = defaultdict(dict)
    for match in matches:
        by_start = phrases[folded[match.start : match.end].lower()]
        # A span may match twice, say as a title and as a noun. The greater weight counts.
        by_start[match.start] = max(by_start.get(match.start, match), match, key=_grammar_weight)
    headlines = list(_headlines(text, folded))

    weighed = []
    for by_start in phrases.values():
        occurrences = list(by_start.values())
        first = occurrences[0]
        weight = sum(map(_grammar_weight, occurrences)) / len(occurrences)
        weight *= _context_count(folded, occurrences)
        weight *= _phrase_rarity(text, first, words, rarities)
        weight /= (1 + first.start / _DECAY_LENGTH) ** _DECAY_POWER
        if any(start <= one.start < end for start, end in headlines for one in occurrences):
            weight *= _HEADLINE_FACTOR
        if weight > 0 and first.text:
            weighed.append((weight, occurrences))

    best = _take_heaviest(text, weighed, count)
    return [(phrase, round(weight / best[0][1], 4)) for phrase, weight in best]


def _take_heaviest(
    text: str, phrases: list[tuple[float, list[Match]]], count: int
) -> list[tuple[str, float]]:
    """Take up to `count` phrases, each given as its weight and its occurrences, heaviest first.

    Overlaps only ever lower a weight, so it is enough to bring a weight up to date when its phrase
    comes to the top of the heap. If it has fallen, the phrase goes back in.
    """
    heap = [(-weight, found[0].start, found[0].end, weight, found) for weight, found in phrases]
    heapq.heapify(heap)
    best: list[tuple[str, float]] = []
    is_covered = bytearray(len(text))  # for each character, whether a keyword in `best` has it
    while heap and len(best) < count:
        negated_weight, start, end, full_weight, occurrences = heapq.heappop(heap)
        overlaps = sum(is_covered[one.start] or is_covered[one.end - 1] for one in occurrences)
        weight = full_weight * (1 - _OVERLAP_PENALTY * overlaps / len(occurrences))
        if weight < -negated_weight:
            heapq.heappush(heap, (-weight, start, end, full_weight, occurrences))
            continue
        best.append((text[start:end], weight))
        for one in occurrences:
            is_covered[one.start : one.end] = b"\1" * len(one.text)
    return best


def _grammar_weight(match: Match) -> float:
    """Return the weight in a symbol `keyword(Weight)`, or 1 for any other symbol."""
    match match:
        case Match(name="keyword", arguments=(int() | float() as weight,)):
            return weight
    return 1


def _context_count(folded: str, occurrences: list[Match]) -> int:
    """Count the different characters before a phrase, and those after it, and return the fewer.

    This is its accessor variety. 量子通信 counts once if 卫星 always follows it, however often it
    occurs. Punctuation, a space or the edge of the text counts as a new neighbour each time.
    """
    if len(occurrences) == 1:
        return 1
    sides = [one.start - 1 for one in occurrences], [one.end for one in occurrences]
    return min(
        len({folded[at] if folded[at : at + 1].isalnum() else at for at in side}) for side in sides
    )


def _phrase_rarity(
    text: str, match: Match, words: TaggedWords, rarities: Mapping[str, float]
) -> float:
    """Return the geometric mean of the rarities of a phrase's words."""
    inside = range(bisect_right(words.ends, match.start), bisect_left(words.starts, match.end))
    parts = [text[words.starts[index] : words.ends[index]] for index in inside] or [match.text]
    return prod(_word_rarity(word, rarities) ** (1 / len(parts)) for word in parts)


def _word_rarity(word: str, rarities: Mapping[str, float]) -> float:
    given = rarities.get(word, rarities.get(fold(word))) if rarities else None
    if given is None:
        return dictionary_rarity(word)
    if not (isinstance(given, Real) and 0 <= float(given) < inf):
        raise InputError(f"The rarity of {word!r} must be a number from 0 up, not {given!r}.")
    return float(given)


def _headlines(text: str, folded: str) -> Iterator[tuple[int, int]]:
    """Yield the span of the first sentence, and of the last, if it looks like a headline.

    Whitespace must separate it from the rest of the text.
    """
    spans = list(sentence_spans(text))
    if len(spans) > 1:
        first, last = spans[0], spans[-1]
        for span, neighbour in (first, text[first[1]]), (last, text[last[0] - 1]):
            if neighbour.isspace() and _HEADLINE.fullmatch(folded, *span):
                yield span
