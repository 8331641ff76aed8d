"""What rules, user entries and learnt corrections did to the spans that they touched."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from chrg_py.kernel import user_entries as fates
from chrg_py.kernel.lattice import are_words
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.pipeline import Decision, Pipeline

Span = tuple[int, int]
Notes = Iterator[tuple[Span, str]]

_FORCE = "; force_dict would make it win"
_JOIN = "; a join rule would make it win"
_FATES = {
    fates.IN_UNIT: ", but it would cut into a number or a Latin word",
    fates.OVERRULED: ", overruled by a rule or a forced entry",
    fates.CUTS_IN: ", but it would cut into the words beside it",
    fates.IN_KNOWN_WORD: ", but it lies inside a longer known word",
    fates.IN_ENTRY: ", lost to another entry",
    fates.ELIGIBLE: ", lost to another entry",
}
_OUTWEIGHED = ", but the words that it would cut into weigh more"


def find_notes(
    pipeline: Pipeline, decision: Decision, result: Spans, weighed: set[Span]
) -> dict[Span, list[str]]:
    """Return the notes on each span. `weighed` are the spans that are in the lattice."""
    notes = defaultdict(list)
    for span, note in chain(
        _on_rule_matches(decision),
        _on_entries(decision),
        _on_corrections(pipeline, decision, result),
        _on_crossing_words(decision, weighed),
    ):
        notes[span].append(note)
    return notes


def _on_rule_matches(decision: Decision) -> Notes:
    for rule_match in sorted(decision.rule_matches):
        action = (
            f"prefer({rule_match.bonus:g})" if rule_match.action == "prefer" else rule_match.action
        )
        fate = f", overruled by {rule_match.overruled_by}" if rule_match.overruled_by else ""
        yield (rule_match.start, rule_match.end), f"{action} at {rule_match.origin}{fate}"


def _on_entries(decision: Decision) -> Notes:
    for found in decision.entries:
        origin, words = found.dictionary.origin, found.words
        for span, entry in zip(found.removals, found.removals.values, strict=True):
            yield span, f"removed by {origin(entry)}"
        if_forced = found.reading_of(found.cuts, decision.proposal, forced=True).barred(words)
        reading = found.reading_of(found.cuts, decision.proposal, found.forced)
        for span, entry, has_won, by_rules, by_words, is_outweighed, by_force in zip(
            words,
            words.values,
            are_words(words, decision.cuts),
            found.barred(found.overrides),
            reading.barred(words),
            reading.outweighed(words),
            if_forced,
            strict=True,
        ):
            cause = by_words if by_rules == fates.ELIGIBLE else by_rules
            fate = _OUTWEIGHED if cause == fates.ELIGIBLE and is_outweighed else _FATES[cause]
            can_force = not found.forced and by_rules == by_force == fates.ELIGIBLE
            mend = "" if cause == fates.OVERRULED else _FORCE if can_force else _JOIN
            yield span, origin(entry) + ("" if has_won else fate + mend)


def _on_corrections(pipeline: Pipeline, decision: Decision, result: Spans) -> Notes:
    if not (corrected := pipeline.corrected(decision)):
        return
    origins = defaultdict(list)
    for change in corrected.changes():
        if (change.old == "-") != (change.new == "-"):
            origins[change.place + 1].append(change.origin)
    before, after = set(decision.chosen()), set(result)
    for start, end in sorted(before ^ after):
        rules = dict.fromkeys(chain.from_iterable(origins[gap] for gap in range(start, end + 1)))
        if rules and not decision.batch.text[start].isspace():
            verb = "made" if (start, end) in after else "undone"
            yield (start, end), f"{verb} by learnt {', '.join(rules)}"


def _on_crossing_words(decision: Decision, weighed: set[Span]) -> Notes:
    edges = {gap for span in decision.overrides.joins for gap in span}
    for start, end in decision.proposal.known_words():
        if (start, end) not in weighed and not edges.isdisjoint(range(start + 1, end)):
            yield (start, end), "overlaps a forced word"
