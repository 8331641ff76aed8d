"""Discovering words: the frequent, stable chunks of a text that a lexicon lacks."""

import math
from dataclasses import dataclass
from itertools import islice

from chrg_py.chunks.behaviour import Behaviour
from chrg_py.chunks.blocks import Spool, Texts
from chrg_py.chunks.counts import Counts, require_positive, table_for
from chrg_py.chunks.survey import propose
from chrg_py.formats.wordlists.given import Words
from chrg_py.segmenter.lexicon.main import default_lexicon, load_lexicon
from chrg_py.text import Batch

_MOST_CANDIDATES = 50_000
_LEAST_BOUNDED = 0.5
_MOST_DEPENDENT = 0.75

# The first letters of the default dictionary's tags for prepositions, conjunctions, particles,
# adverbs, pronouns, words of position and modal particles; and the tag of 很 and 较.
_FUNCTION_TAGS = (*"pcudrfy", "zg")


@dataclass(frozen=True, slots=True)
class NewWord:
    """A discovered word.

    Attributes:
        word: The word, as written in its example.
        count: How often it occurs, in either script.
        score: What it is ranked by. Scores compare only within one result.
        example: A piece of the text that holds it.
    """

    word: str
    count: int
    score: float
    example: str

    def __str__(self) -> str:
        """Return the word as a line of a user dictionary."""
        return f"{self.word} {self.count}  # {self.example}"


def discover(
    texts: Texts,
    counts: Counts | None = None,
    *,
    lexicon: Words | None = None,
    limit: int | None = 200,
    min_count: int = 3,
    encoding: str | None = None,
    progress: bool = False,
) -> list[NewWord]:
    """Return up to `limit` words of the texts that the lexicon lacks, best first.

    A `Path` among the texts stands for its file. Without `counts`, the texts are counted.
    `lexicon` is as for `Segmenter`.
    """
    require_positive(limit=1 if limit is None else limit, min_count=min_count)
    known = default_lexicon() if lexicon is None else load_lexicon(lexicon, encoding)
    with Spool(texts, encoding, progress) as blocks:
        table = table_for(counts, blocks)
        proposed = propose(blocks, table, min(min_count, 2)).most_common()
        lacking = (chunk for chunk, _ in proposed if len(chunk) > 1 and chunk not in known)
        candidates = list(islice(lacking, _MOST_CANDIDATES))
        behaviour = Behaviour(candidates, blocks, table, known)

    words = []
    for candidate in candidates:
        entry = behaviour.entries[candidate]
        count = int(behaviour.count[entry])
        if count >= min_count and _is_stable(behaviour, entry):
            score = _weight(behaviour, candidate, table.total) * _phrase_discount(candidate)
            word, example = behaviour.examples[entry]
            words.append(NewWord(word, count, score, example))
    return sorted(words, key=lambda new: (-new.score, -new.count, new.word))[:limit]


def _is_stable(behaviour: Behaviour, entry: int) -> bool:
    """Tell whether a string mostly has boundaries at its edges, and is no part of a longer one."""
    needs_neighbour = behaviour.count[entry] > 1 and behaviour.dependence[entry] > _MOST_DEPENDENT
    return bool(behaviour.bounded[entry] >= _LEAST_BOUNDED and not needs_neighbour)


def _weight(behaviour: Behaviour, word: str, total: float) -> float:
    """Weigh a candidate by the paper's properties: frequency, boundaries, stability, integrity."""
    entry = behaviour.entries[word]
    count = int(behaviour.count[entry])
    halves = max(
        int(behaviour.count[behaviour.entries[word[:cut]]])
        * int(behaviour.count[behaviour.entries[word[cut:]]])
        for cut in range(1, len(word))
    )
    # Cohesion at the weakest joint: beyond chance, and as a share of what the halves do at all.
    beyond_chance = min(math.log1p(count * total / halves), 7)
    exclusiveness = count / math.sqrt(halves)
    boundaries = behaviour.stands_out[entry] * (1 - 0.7 * behaviour.straddled[entry])
    variety = min(behaviour.variety[entry], 1.5)
    return float(math.log1p(count) * boundaries * variety * beyond_chance * exclusiveness**0.3)


def _phrase_discount(candidate: str) -> float:
    """Return a factor below 1 for a string made with common words, such as 据报道 or 李明同志."""
    dictionary = default_lexicon()
    found = dictionary.index.match(Batch((candidate,)))
    parts = sorted(zip(found.starts, (-end for end in found.ends), found.values, strict=True))
    discount, covered = 1.0, 0
    for start, minus_end, entry in parts:
        end = -minus_end
        if end - start == len(candidate):
            break
        if end <= covered:  # inside a longer word
            continue
        covered = end
        tag = dictionary.tag(entry)
        frequency = float(dictionary.frequencies[entry])
        discount *= _part_discount(candidate[start:end], tag, frequency, start == 0)
    return discount


def _part_discount(part: str, tag: str, frequency: float, is_first: bool) -> float:
    # A measure word at the start is what a number left behind, as in 号飞船.
    is_measure = is_first and tag in ("q", "m") and part not in "一二两三四五六七八九十百千万"
    is_function_word = (tag.startswith(_FUNCTION_TAGS) or is_measure) and frequency >= 10_000
    is_light_verb = tag == "v" and frequency >= 100_000
    is_full_name = tag.startswith("nr") and len(part) > 2
    is_common_word = len(part) > 1 and frequency >= 500
    return (0.3 if is_function_word or is_light_verb else 1) * (
        0.55 if is_common_word or is_full_name else 1
    )
