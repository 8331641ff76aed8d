"""Discovering new words: the frequent, stable chunks of a text that a lexicon lacks.

`discover` proposes the strings that stand out as chunks (candidates.py), measures how each behaves
in the whole text (candidate_statistics.py), drops those that look like fragments, and ranks the
rest. The thresholds and factors here are heuristic: they are not from the paper, nor fitted.
"""

import math
from dataclasses import dataclass
from itertools import islice

from chrg_py.chunks.blocks import SpooledTexts, Texts
from chrg_py.chunks.candidate_statistics import CandidateStatistics
from chrg_py.chunks.candidates import propose_candidates
from chrg_py.chunks.counts import Counts, require_positive, table_for_texts
from chrg_py.formats.wordlists.from_python import WordList
from chrg_py.segmenter.lexicon.main import default_lexicon, load_lexicon
from chrg_py.stable_names import stable_name
from chrg_py.text import Batch

# Which candidates are kept.
_LEAST_TIMES_STANDING_OUT = 2  # unless `min_count` is lower
_MOST_CANDIDATES = 50_000  # the commonest are measured, which bounds time and memory
_LEAST_BOUNDED_SHARE = 0.5  # of its occurrences must have a likely boundary at both edges
_MOST_NEIGHBOUR_SHARE = 0.75  # of its occurrences may have the same neighbour on one side

# How they are scored. Beyond its cap, a measure adds nothing more.
_MUTUAL_INFORMATION_CAP = 7  # nats
_ENTROPY_CAP = 1.5  # nats
_STRADDLING_PENALTY = 0.7  # the share of the score lost if a known word always crosses an edge
_EXCLUSIVENESS_EXPONENT = 0.3

# A candidate that contains dictionary words is often a phrase. Each such word multiplies its score
# by these factors. Frequencies are those of the default dictionary.
_FUNCTION_WORD_FACTOR = 0.3  # also for a light verb, such as 是 or 有
_COMMON_WORD_FACTOR = 0.55  # also for a person's full name
_FUNCTION_WORD_FREQUENCY = 10_000
_LIGHT_VERB_FREQUENCY = 100_000
_COMMON_WORD_FREQUENCY = 500
# The first letters of the default dictionary's tags for prepositions, conjunctions, particles,
# adverbs, pronouns, words of position and modal particles; and the tag of 很 and 较.
_FUNCTION_TAGS = (*"pcudrfy", "zg")


@stable_name
@dataclass(frozen=True, slots=True)
class NewWord:
    """A word that `discover` found. `str()` gives it as a line of a user dictionary.

    Attributes:
        word: The word, as it is written in its example.
        count: How often it occurs, in simplified or traditional characters.
        score: What it is ranked by; higher is better. Scores compare only within one result.
        example: A short piece of the text that contains it.
    """

    word: str
    count: int
    score: float
    example: str

    def __str__(self) -> str:
        return f"{self.word} {self.count}  # {self.example}"


@stable_name
def discover(
    texts: Texts,
    counts: Counts | None = None,
    *,
    lexicon: WordList | None = None,
    limit: int | None = 200,
    min_count: int = 3,
    encoding: str | None = None,
    progress: bool = False,
) -> list[NewWord]:
    """Find words of 2 to 8 Han characters that raw text has and a lexicon lacks, best first.

    Candidates are ranked by their frequency, their boundaries, their cohesion and the variety of
    their neighbours. The texts are read once, and kept in a temporary file meanwhile.

    Args:
        texts: A text or an iterable of texts. A `str` is the text itself, and a `Path` is a file.
        counts: The counts to judge boundaries by, perhaps of a larger text. By default the texts
            themselves are counted.
        lexicon: The words that are not new, given as for `Segmenter`. By default they are those of
            the default dictionary.
        limit: The most words to return, or None for all.
        min_count: How often a word must occur.
        encoding: The encoding of the files. By default it is detected.
        progress: Whether to show a progress bar, if standard error is a terminal.

    Raises:
        InputError: If a file cannot be read, an argument is out of range, or the counted text has
            no Han characters.
    """
    require_positive(limit=1 if limit is None else limit, min_count=min_count)
    known = default_lexicon() if lexicon is None else load_lexicon(lexicon, encoding)
    with SpooledTexts(texts, encoding, progress) as blocks:
        table = table_for_texts(counts, blocks)
        least_times = min(min_count, _LEAST_TIMES_STANDING_OUT)
        proposed = propose_candidates(blocks, table, least_times).most_common()
        unknown = (chunk for chunk, _ in proposed if len(chunk) > 1 and chunk not in known)
        candidates = list(islice(unknown, _MOST_CANDIDATES))
        statistics = CandidateStatistics(candidates, blocks, table, known)

    words = []
    for candidate in candidates:
        entry = statistics.entries[candidate]
        count = int(statistics.count[entry])
        if count >= min_count and _is_stable(statistics, entry):
            score = _score(statistics, candidate, table.total) * _phrase_discount(candidate)
            word, example = statistics.examples[entry]
            words.append(NewWord(word, count, score, example))
    return sorted(words, key=lambda new: (-new.score, -new.count, new.word))[:limit]


def _is_stable(statistics: CandidateStatistics, entry: int) -> bool:
    """Tell whether a string mostly has boundaries at its edges, and is no part of a longer one."""
    is_fragment = (
        statistics.count[entry] > 1
        and statistics.top_neighbour_share[entry] > _MOST_NEIGHBOUR_SHARE
    )
    return bool(statistics.bounded[entry] >= _LEAST_BOUNDED_SHARE and not is_fragment)


def _score(statistics: CandidateStatistics, word: str, text_size: float) -> float:
    """Score a candidate by the properties that Huang et al. (2013) give a natural chunk.

    It is frequent, it has clear boundaries, it occurs in varied contexts, and it is cohesive.
    """

    def count_of(string: str) -> int:
        return int(statistics.count[statistics.entries[string]])

    entry, count = statistics.entries[word], count_of(word)
    # Cohesion is measured at the weakest gap, the one whose two halves are commonest: by how far
    # the word's count exceeds chance, and by the share of the halves' occurrences that it makes up.
    halves = max(count_of(word[:gap]) * count_of(word[gap:]) for gap in range(1, len(word)))
    mutual_information = min(math.log1p(count * text_size / halves), _MUTUAL_INFORMATION_CAP)
    exclusiveness = (count / math.sqrt(halves)) ** _EXCLUSIVENESS_EXPONENT
    straddling = _STRADDLING_PENALTY * statistics.straddled[entry]
    boundaries = statistics.stands_out[entry] * (1 - straddling)
    variety = min(statistics.neighbour_entropy[entry], _ENTROPY_CAP)
    return float(math.log1p(count) * boundaries * variety * mutual_information * exclusiveness)


def _phrase_discount(candidate: str) -> float:
    """Return a factor below 1 for a string made with common words, such as 据报道 or 李明同志."""
    dictionary = default_lexicon()
    found = dictionary.index.match(Batch((candidate,)))
    parts = zip(found.starts, found.ends, found.values, strict=True)
    discount, covered = 1.0, 0
    for start, end, entry in sorted(parts, key=lambda part: (part[0], -part[1])):  # longest first
        if end - start == len(candidate):  # it is a word there, though not in the user's lexicon
            break
        if end <= covered:  # inside a longer word
            continue
        covered = end
        tag = dictionary.tag(entry)
        frequency = float(dictionary.frequencies[entry])
        discount *= _part_discount(candidate[start:end], tag, frequency, start == 0)
    return discount


def _part_discount(part: str, tag: str, frequency: float, is_first: bool) -> float:
    """Return the factor for one dictionary word inside a candidate."""
    # A measure word at the start belongs to a number before the candidate, as in 号飞船.
    is_measure = is_first and tag in ("q", "m") and part not in "一二两三四五六七八九十百千万"
    has_function_tag = tag.startswith(_FUNCTION_TAGS) or is_measure
    is_function_word = has_function_tag and frequency >= _FUNCTION_WORD_FREQUENCY
    is_light_verb = tag == "v" and frequency >= _LIGHT_VERB_FREQUENCY
    is_full_name = tag.startswith("nr") and len(part) > 2
    is_common_word = len(part) > 1 and frequency >= _COMMON_WORD_FREQUENCY
    discount = 1.0
    if is_function_word or is_light_verb:
        discount *= _FUNCTION_WORD_FACTOR
    if is_common_word or is_full_name:
        discount *= _COMMON_WORD_FACTOR
    return discount
