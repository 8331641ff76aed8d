"""The notes in an explanation, which say what rules, user entries and learnt rules did to a span.

An example is "user entry words.txt:2, but it lies inside a longer known word".
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from chrg_py.kernel import user_entries
from chrg_py.kernel.lattice import are_words
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.pipeline import Decision, Pipeline

Span = tuple[int, int]
Notes = Iterator[tuple[Span, str]]

# Why a user's entry lost, by its eligibility. An eligible one was outweighed or lost to another.
_REASONS = {
    user_entries.IN_UNIT: ", but it would cut into a number or a Latin word",
    user_entries.OVERRULED: ", overruled by a rule or a forced entry",
    user_entries.CUTS_NEIGHBOUR: ", but it would cut into the words beside it",
    user_entries.IN_KNOWN_WORD: ", but it lies inside a longer known word",
    user_entries.IN_ENTRY: ", lost to another entry",
    user_entries.ELIGIBLE: ", lost to another entry",
}
_OUTWEIGHED = ", but the words that it would cut into weigh more"


def find_notes(
    pipeline: Pipeline, decision: Decision, result: Spans, weighed: set[Span]
) -> dict[Span, list[str]]:
    """Return the notes by span. `result` has the final words, and `weighed` those with a weight."""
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
        action = rule_match.action
        if action == "prefer":
            action = f"prefer({rule_match.bonus:g})"
        note = f"{action} at {rule_match.origin}"
        if rule_match.overruled_by:
            note += f", overruled by {rule_match.overruled_by}"
        yield (rule_match.start, rule_match.end), note


def _on_entries(decision: Decision) -> Notes:
    """Name the origin of each entry. If it lost, repeat the kernel's checks to say why."""
    for found in decision.entries:
        origin, words = found.dictionary.origin, found.words
        for span, entry in zip(found.removals, found.removals.values, strict=True):
            yield span, f"removed by {origin(entry)}"
        baseline = found.baseline(found.cuts, decision.proposal, found.forced)
        forced_baseline = found.baseline(found.cuts, decision.proposal, forced=True)
        for span, entry, has_won, by_overrides, by_baseline, is_outweighed, if_forced in zip(
            words,
            words.values,
            are_words(words, decision.cuts),
            found.eligibility(found.overrides),
            baseline.eligibility(words),
            baseline.outweighed(words),
            forced_baseline.eligibility(words),
            strict=True,
        ):
            if has_won:
                yield span, origin(entry)
                continue
            eligibility = by_baseline if by_overrides == user_entries.ELIGIBLE else by_overrides
            can_force = not found.forced and by_overrides == if_forced == user_entries.ELIGIBLE
            yield span, origin(entry) + _why_it_lost(eligibility, is_outweighed, can_force)


def _why_it_lost(eligibility: int, is_outweighed: bool, can_force: bool) -> str:
    """Return the reason why an entry lost, and a remedy unless it was overruled."""
    reason = _REASONS[eligibility]
    if eligibility == user_entries.OVERRULED:
        return reason
    if eligibility == user_entries.ELIGIBLE and is_outweighed:
        reason = _OUTWEIGHED
    remedy = "force_dict" if can_force else "a join rule"
    return f"{reason}; {remedy} would make it win"


def _on_corrections(pipeline: Pipeline, decision: Decision, result: Spans) -> Notes:
    """Name the learnt rules that made a word of the result, or undid one of the chosen path."""
    if not (corrected := pipeline.run_corrections(decision)):
        return
    origins = defaultdict(list)  # by gap, the rules that made or removed a cut there
    for change in corrected.changes():
        # Learnt rules change the tags of characters, and "-" is the tag of one that ends no word.
        if (change.old == "-") != (change.new == "-"):
            origins[change.position + 1].append(change.origin)
    before, after = set(decision.chosen()), set(result)
    for start, end in sorted(before ^ after):
        rules = dict.fromkeys(chain.from_iterable(origins[gap] for gap in range(start, end + 1)))
        if rules and not decision.batch.text[start].isspace():
            verb = "made" if (start, end) in after else "undone"
            yield (start, end), f"{verb} by learnt {', '.join(rules)}"


def _on_crossing_words(decision: Decision, weighed: set[Span]) -> Notes:
    """Note the known words that are not in the lattice because they cross an end of a join."""
    edges = {gap for span in decision.overrides.joins for gap in span}
    for start, end in decision.proposal.known_words():
        if (start, end) not in weighed and not edges.isdisjoint(range(start + 1, end)):
            yield (start, end), "overlaps a forced word"
