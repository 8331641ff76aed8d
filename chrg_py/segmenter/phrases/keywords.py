"""Ranks the phrases that a grammar finds in a text, as its keywords."""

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
from chrg_py.segmenter.phrases.words import Words
from chrg_py.text import fold
from chrg_py.text.sentences import sentence_spans

# Chosen on the odd lines of the CSL development set, and by reading keywords of news and reviews.
_IN_A_HEADLINE = 3.5
_OPENING, _DECAY = 20, 0.4  # past so many characters, a first mention counts ever less
_ALREADY_TOLD = 0.3  # what is lost by a phrase that always overlaps a better keyword

_HEADLINE = re.compile(r"[^,;。]{3,60}(?<![.!?…~:”」\"])")


def best_keywords(
    text: str, matches: Sequence[Match], words: Words, count: int, rarities: Mapping[str, float]
) -> list[tuple[str, float]]:
    """Return up to `count` phrases as they are first written, with weights from 1 down."""
    folded = fold(text)
    phrases: dict[str, dict[int, Match]] = defaultdict(dict)
    for match in matches:
        phrases[folded[match.start : match.end].lower()].setdefault(match.start, match)
    headlines = list(_headlines(text, folded))

    ranking = []
    for by_start in phrases.values():
        places = list(by_start.values())
        first = places[0]
        weight = sum(map(_shape, places)) / len(places) * _variety(folded, places)
        weight *= _rarity(text, first, words, rarities)
        weight /= (1 + first.start / _OPENING) ** _DECAY
        if any(start <= place.start < end for start, end in headlines for place in places):
            weight *= _IN_A_HEADLINE
        if weight > 0 and first.text:
            ranking.append((-weight, first.start, first.end, weight, places))
    heapq.heapify(ranking)

    best: list[tuple[str, float]] = []
    told = bytearray(len(text))
    while ranking and len(best) < count:
        before, start, end, full, places = heapq.heappop(ranking)
        overlaps = sum(told[place.start] or told[place.end - 1] for place in places)
        weight = full * (1 - _ALREADY_TOLD * overlaps / len(places))
        if weight < -before:
            heapq.heappush(ranking, (-weight, start, end, full, places))
            continue
        best.append((text[start:end], weight))
        for place in places:
            told[place.start : place.end] = b"\1" * len(place.text)
    return [(phrase, round(weight / best[0][1], 4)) for phrase, weight in best]


def _shape(match: Match) -> float:
    match match:
        case Match(name="keyword", arguments=(int() | float() as weight,)):
            return weight
    return 1


def _variety(folded: str, places: list[Match]) -> int:
    """Count a phrase's uses, but only once those in which it is a piece of the same longer one."""
    if len(places) == 1:
        return 1
    sides = [place.start - 1 for place in places], [place.end for place in places]
    return min(
        len({folded[at] if folded[at : at + 1].isalnum() else at for at in side}) for side in sides
    )


def _rarity(text: str, match: Match, words: Words, rarities: Mapping[str, float]) -> float:
    """Return the geometric mean of the rarities of a phrase's words."""
    inside = range(bisect_right(words.ends, match.start), bisect_left(words.starts, match.end))
    parts = [text[words.starts[place] : words.ends[place]] for place in inside] or [match.text]
    return prod(_rarity_of(word, rarities) ** (1 / len(parts)) for word in parts)


def _rarity_of(word: str, rarities: Mapping[str, float]) -> float:
    given = rarities.get(word, rarities.get(fold(word))) if rarities else None
    if given is None:
        return dictionary_rarity(word)
    if not (isinstance(given, Real) and 0 <= float(given) < inf):
        raise InputError(f"The rarity of {word!r} must be a number from 0 up, not {given!r}.")
    return float(given)


def _headlines(text: str, folded: str) -> Iterator[tuple[int, int]]:
    """Yield the first and the last sentence, if it stands apart and has no pause or stop."""
    spans = list(sentence_spans(text))
    if len(spans) > 1:
        for span, gap in (spans[0], spans[0][1]), (spans[-1], spans[-1][0] - 1):
            if text[gap].isspace() and _HEADLINE.fullmatch(folded, *span):
                yield span
