"""The candidate words that `explain` shows and that `Segmenter.lattice` returns.

They come from the unpruned lattice. A candidate's *lag* is how much less the best path through it
weighs than the chosen path, so it says how near the candidate came to winning.
"""

from bisect import bisect_left, bisect_right
from itertools import accumulate, compress
from typing import NamedTuple

from chrg_py.engine import Constraint
from chrg_py.kernel.lattice import Lattice, are_words
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.explain.notes import Span, find_notes
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import WEIGHT_SCALE
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.stable_names import stable_name
from chrg_py.text import Batch

# A model can weigh any span, so an unknown word is shown only if its lag is less than this. The
# value is arbitrary.
_MAX_LAG = 4 * WEIGHT_SCALE


@stable_name
class Candidate(NamedTuple):
    """A word that competed for a part of the text, in an `Explanation`.

    Attributes:
        text: The word as it was written, which is the slice `[start:end]` of the input.
        start: The offset of its first character.
        end: The offset just after its last character.
        weight: Its weight as a natural logarithm. The weight of a segmentation is the sum over its
            words. It is None if the word is not in the lattice, as when a rule has split it.
        behind: How much less the best segmentation with this word weighs than the chosen one. It is
            None if `weight` is.
        chosen: Whether the word is in the result.
        origin: Where it came from, such as "dictionary" or "model", and what rules and user entries
            did to it.
    """

    text: str
    start: int
    end: int
    weight: float | None
    behind: float | None
    chosen: bool
    origin: str


def find_candidates(pipeline: Pipeline, decision: Decision, result: Spans) -> list[Candidate]:
    """Return the words worth showing, by start and longest first. `result` has the final words."""
    text = decision.batch.text
    weighed = _weighed_candidates(decision, result)
    notes = find_notes(pipeline, decision, result, set(weighed))
    chosen, known = set(result), set(decision.proposal.known_words())
    default_origin = "unknown" if decision.proposal.log_odds is None else "model"
    candidates = []
    for span in sorted({*weighed, *notes, *chosen}, key=lambda span: (span[0], -span[1])):
        word = text[span[0] : span[1]]
        origins = ["dictionary"] if span in known else []
        origins += notes.get(span, [])
        weight = lag = None
        if span in weighed:
            weight, lag = (scaled / WEIGHT_SCALE for scaled in weighed[span])
        if not word.isspace():
            origin = "; ".join(origins) or default_origin
            candidates.append(Candidate(word, *span, weight, lag, span in chosen, origin))
    return candidates


def lattice_constraints(pipeline: Pipeline, visible: VisibleText) -> list[Constraint]:
    """Return the candidates and the whitespace between them, in the order of their ends."""
    decision = pipeline.choose_path(Batch((visible.text,)))
    corrected, _ = pipeline.correct_and_tag(decision, decision.cuts)
    if learnt := pipeline.run_corrections(decision):
        corrected += learnt.spans()
    # A word that only learnt rules made is not in the lattice, and gets the weight 0.
    weights = dict.fromkeys(corrected, (0, 0)) | _weighed_candidates(decision, corrected)
    # Each word must start where another ends, so an invisible character between two words goes
    # with the first.
    gaps = [0, *(visible.span(gap, gap + 1)[0] for gap in range(1, len(visible.text) + 1))]
    return [
        Constraint(
            "word", (gaps[start], gaps[end]), (visible.slice(start, end), weights[start, end][0])
        )
        for start, end in Spans(weights).in_lattice_order()
    ]


def _weighed_candidates(decision: Decision, result: Spans) -> dict[Span, tuple[int, int]]:
    """Return the weight and the lag of each word of the lattice that is worth showing.

    Those are the words that are chosen, known, preferred, a user's entry, or near to winning.
    """
    lattice = decision.proposal.whole_lattice(decision.overrides, decision.chosen())
    words = lattice.words
    named = {*result, *decision.overrides.prefers}.union(
        *(found.words for found in decision.entries)
    )
    chosen, known = are_words(words, decision.cuts), decision.proposal.known(words)
    return {
        span: (weight, behind)
        for span, weight, behind, is_chosen, is_known in zip(
            words, words.values, _lags(lattice, chosen), chosen, known, strict=True
        )
        if is_chosen or is_known or behind < _MAX_LAG or span in named
    }


def _lags(lattice: Lattice, chosen: bytes) -> list[int]:
    """Return the lag of each word. `chosen` flags the words of the chosen path.

    Maximum matching can choose a path that is not the heaviest. A word's lag must not depend on
    what that path loses far away. So the two paths are compared only between the nearest gaps
    around the word at which the chosen path meets a heaviest one.
    """
    words, through = lattice.words, grammars.best_through(lattice)
    best, heaviest = max(through, default=0), grammars.heaviest_to(lattice)
    on_heaviest = {end for end, weight in zip(words.ends, through, strict=True) if weight == best}
    ends, weights = compress(words.ends, chosen), accumulate(compress(words.values, chosen))
    # The gaps at which the paths meet, and how much the chosen one has lost up to each
    lost = {0: 0} | {
        end: heaviest[end] - weight
        for end, weight in zip(ends, weights, strict=True)
        if end in on_heaviest
    }
    meetings, losses = list(lost), list(lost.values())
    lags = []
    for (start, end), weight in zip(words, through, strict=True):
        before, after = bisect_right(meetings, start) - 1, bisect_left(meetings, end)
        lost_nearby = losses[after] - losses[before]
        lags.append(best - weight - lost_nearby)
    return lags
