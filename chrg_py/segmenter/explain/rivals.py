"""The words that competed for a text: their weights, where they came from, and how they fared."""

from typing import NamedTuple

from chrg_py.engine import Constraint
from chrg_py.segmenter.alternatives import chosen_weight
from chrg_py.segmenter.entries import are_words
from chrg_py.segmenter.explain.notes import find_notes
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.graph import UNIT, Lattice, Weights, distinct
from chrg_py.segmenter.lattice.learnt import ModelProposal
from chrg_py.segmenter.lattice.spans import Mask, Spans
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.support.text import Batch

# A model can weigh any span. Those in no dictionary are shown only if they came this close.
_CLOSE = 4 * UNIT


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
    lattice, behind, shown = _weighed_rivals(decision, result)
    figures = zip((lattice.weights[shown] / UNIT).tolist(), behind[shown].tolist(), strict=True)
    weighed = dict(zip(lattice.words.pick(shown).pairs(), figures, strict=True))
    notes = find_notes(pipeline, decision, result, set(weighed))
    chosen, known = set(result.pairs()), set(decision.proposal.known_words().pairs())
    other = "model" if isinstance(decision.proposal, ModelProposal) else "unknown"
    candidates = []
    for span in sorted({*weighed, *notes, *chosen}, key=lambda span: (span[0], -span[1])):
        word = text[span[0] : span[1]]
        origins = ["dictionary"] * (span in known) + notes.get(span, [])
        weight, lag = weighed.get(span, (None, None))
        if not word.isspace():
            origin = "; ".join(origins) or other
            lag = None if lag is None else lag / UNIT
            candidates.append(Candidate(word, *span, weight, lag, span in chosen, origin))
    return candidates


def lattice_constraints(pipeline: Pipeline, text: str) -> list[Constraint]:
    """Return the rivals and the whitespace between them, in the order of their ends."""
    batch = Batch((text,))
    decision = pipeline.decide(batch)
    corrected = Spans(*pipeline.finish(decision, decision.cuts)[:2])
    if learnt := pipeline.corrected(decision):
        corrected = corrected.plus(Spans(*learnt.spans()))
    lattice, _, shown = _weighed_rivals(decision, corrected)
    words = lattice.words.pick(shown).plus(corrected)
    weights = [*lattice.weights[shown].tolist(), *[0] * corrected.size]
    order = distinct(words)
    return [
        Constraint("word", (start, end), (text[start:end], weights[place]))
        for (start, end), place in zip(words.pick(order).pairs(), order.tolist(), strict=True)
    ]


def _weighed_rivals(decision: Decision, result: Spans) -> tuple[Lattice, Weights, Mask]:
    """Return the whole lattice, how far behind each word is, and which words deserve a look."""
    lattice = decision.proposal.whole_lattice(decision.verdicts, decision.chosen())
    words = lattice.words
    behind = chosen_weight(decision, lattice) - grammars.best_through(lattice)
    named = result.plus(decision.verdicts.prefers)
    if decision.entries:
        named = named.plus(decision.entries.words)
    shown = are_words(words, decision.cuts) | decision.proposal.known(words) | words.among(named)
    return lattice, behind, shown | (behind < _CLOSE)
