"""What rules, user entries and learnt corrections did to the spans that they touched."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

import numpy as np

from chrg_py.segmenter.entries import are_words
from chrg_py.segmenter.lattice.spans import Spans
from chrg_py.segmenter.lattice.verdicts import whole
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.segmenter.rules.rulings import verdicts_of

Span = tuple[int, int]
Notes = Iterator[tuple[Span, str]]


def find_notes(
    pipeline: Pipeline, decision: Decision, result: Spans, weighed: set[Span]
) -> dict[Span, list[str]]:
    """Return the notes on each span. `weighed` are the spans that are in the lattice."""
    notes = defaultdict(list)
    for span, note in chain(
        _on_rulings(decision),
        _on_entries(decision),
        _on_corrections(pipeline, decision, result),
        _on_crossing_words(decision, weighed),
    ):
        notes[span].append(note)
    return notes


def _on_rulings(decision: Decision) -> Notes:
    for ruling in sorted(decision.rulings):
        verdict = f"prefer({ruling.bonus:g})" if ruling.verdict == "prefer" else ruling.verdict
        fate = f", overruled by {ruling.overruled_by}" if ruling.overruled_by else ""
        yield (ruling.start, ruling.end), f"{verdict} at {ruling.origin}{fate}"


def _on_entries(decision: Decision) -> Notes:
    if not (entries := decision.entries):
        return
    origin, words = entries.dictionary.origin, entries.words
    removed = entries.matches.entries(*entries.removals).tolist()
    for span, entry in zip(entries.removals.pairs(), removed, strict=True):
        yield span, f"removed by {origin(entry)}"

    fates = {
        "": are_words(words, decision.cuts),
        ", but it would cut into a number or a Latin word": ~whole(words, decision.batch.gaps),
        ", overruled by a rule": ~entries.allowed(verdicts_of(decision.rulings)),
        ", but it would cut into the words beside it": entries.cutting_in(
            words, decision.cuts_without_entries, decision.proposal
        ),
    }
    found = np.select(list(fates.values()), list(fates), ", lost to another entry").tolist()
    numbers = entries.matches.entries(*words).tolist()
    for span, entry, fate in zip(words.pairs(), numbers, found, strict=True):
        yield span, origin(entry) + fate


def _on_corrections(pipeline: Pipeline, decision: Decision, result: Spans) -> Notes:
    if not (corrected := pipeline.corrected(decision)):
        return
    origins = defaultdict(list)
    for change in corrected.changes():
        if (change.old == "-") != (change.new == "-"):
            origins[change.place + 1].append(change.origin)
    before, after = set(decision.chosen().pairs()), set(result.pairs())
    for start, end in sorted(before ^ after):
        rules = dict.fromkeys(chain.from_iterable(origins[gap] for gap in range(start, end + 1)))
        if rules and not decision.batch.text[start].isspace():
            verb = "made" if (start, end) in after else "undone"
            yield (start, end), f"{verb} by learnt {', '.join(rules)}"


def _on_crossing_words(decision: Decision, weighed: set[Span]) -> Notes:
    edges = {gap for span in decision.verdicts.joins.pairs() for gap in span}
    for start, end in decision.proposal.known_words().pairs():
        if (start, end) not in weighed and not edges.isdisjoint(range(start + 1, end)):
            yield (start, end), "overlaps a forced word"
