"""The words that competed for a text: their weights, where they came from, and how they fared."""

from bisect import bisect_left, bisect_right
from itertools import accumulate, compress
from typing import NamedTuple

from chrg_py.engine import Constraint
from chrg_py.kernel.lattice import Lattice, are_words
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.explain.notes import Span, find_notes
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import WEIGHT_SCALE
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.text import Batch

# A model can weigh any span. Those in no dictionary are shown only if they came this close.
_CLOSE = 4 * WEIGHT_SCALE


class Candidate(NamedTuple):
    """A word that competed for `text[start:end]`.

    Attributes:
        weight: Its weight, or None if it was barred from the lattice.
        behind: By how much the best reading that has it loses, or None if it was barred.
        chosen: Whether it is in the result.
        origin: What proposed, changed or barred it.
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
    weighed = _weighed_rivals(decision, result)
    notes = find_notes(pipeline, decision, result, set(weighed))
    chosen, known = set(result), set(decision.proposal.known_words())
    other = "unknown" if decision.proposal.odds is None else "model"
    candidates = []
    for span in sorted({*weighed, *notes, *chosen}, key=lambda span: (span[0], -span[1])):
        word = text[span[0] : span[1]]
        origins = ["dictionary"] * (span in known) + notes.get(span, [])
        weight, lag = (
            (one / WEIGHT_SCALE for one in weighed[span]) if span in weighed else (None, None)
        )
        if not word.isspace():
            origin = "; ".join(origins) or other
            candidates.append(Candidate(word, *span, weight, lag, span in chosen, origin))
    return candidates


def lattice_constraints(pipeline: Pipeline, visible: Visible) -> list[Constraint]:
    """Return the rivals and the whitespace between them, in the order of their ends."""
    decision = pipeline.decide(Batch((visible.text,)))
    corrected, _ = pipeline.finish(decision, decision.cuts)
    if learnt := pipeline.corrected(decision):
        corrected += learnt.spans()
    weights = dict.fromkeys(corrected, (0, 0)) | _weighed_rivals(decision, corrected)
    # The words must meet, so an invisible character between two goes with the first.
    gaps = [0, *(visible.span(gap, gap + 1)[0] for gap in range(1, len(visible.text) + 1))]
    return [
        Constraint(
            "word", (gaps[start], gaps[end]), (visible.slice(start, end), weights[start, end][0])
        )
        for start, end in Spans(weights).in_lattice_order()
    ]


def _weighed_rivals(decision: Decision, result: Spans) -> dict[Span, tuple[int, int]]:
    """Return the words that deserve a look, each with its weight and how far behind it is."""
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
        if is_chosen or is_known or behind < _CLOSE or span in named
    }


def _lags(lattice: Lattice, chosen: bytes) -> list[int]:
    """Return by how much the best reading with each word weighs less than the chosen one.

    Where the chosen reading is not the heaviest, that counts only for the words nearby.
    """
    words, through = lattice.words, grammars.best_through(lattice)
    best, heaviest = max(through, default=0), grammars.heaviest_to(lattice)
    on_heaviest = {end for end, weight in zip(words.ends, through, strict=True) if weight == best}
    ends, weights = compress(words.ends, chosen), accumulate(compress(words.values, chosen))
    # The gaps at which the two readings meet, and how much the chosen one has lost by then.
    lost = {0: 0} | {
        end: heaviest[end] - weight
        for end, weight in zip(ends, weights, strict=True)
        if end in on_heaviest
    }
    meetings, losses = list(lost), list(lost.values())
    return [
        best
        - weight
        - losses[bisect_left(meetings, end)]
        + losses[bisect_right(meetings, start) - 1]
        for (start, end), weight in zip(words, through, strict=True)
    ]
