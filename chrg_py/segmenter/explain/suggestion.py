"""From a mistake to the rules that mend it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chrg_py.engine import write_atom
from chrg_py.errors import InputError
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.segmenter.rules.matches import RuleMatch
from chrg_py.text import Batch, fold
from chrg_py.text.graphemes import gaps_inside_graphemes
from chrg_py.text.kinds import HAN, NUMERAL

Span = tuple[int, int]

# Every rule is tried on the whole text before it is offered.
LONGEST_TEXT = 2000
# A new word of this length is seldom something else in another place, so it needs no context.
_SAFE_LENGTH = 3


class _Rule(NamedTuple):
    """A rule that matches `text[left:right]`, and gives its action on `text[start:end]`."""

    action: str
    left: int
    start: int
    end: int
    right: int

    def matches(self, batch: Batch) -> Iterator[Span]:
        pattern = re.escape(batch.folded(self.left, self.right))
        for found in re.finditer(f"(?={pattern})", batch.folded()):
            shift = found.start() - self.left
            yield self.start + shift, self.end + shift

    def source(self, text: str) -> str:
        head = _terminals(text[self.start : self.end])
        if self.left < self.start:
            head = f"{_terminals(text[self.left : self.start])} -\\ {head}"
        if self.end < self.right:
            head = f"{head} /- {_terminals(text[self.end : self.right])}"
        return f"{head} ::> {self.action}."


def suggest_rules(pipeline: Pipeline, decision: Decision, want: str | Iterable[str]) -> list[str]:
    """Return rules that, after the segmenter's own, make it give the wanted words."""
    batch = decision.batch
    if len(batch) > LONGEST_TEXT:
        raise InputError(f"To get rules, give a text of at most {LONGEST_TEXT:,} characters.")
    wanted = _locate(batch, want)
    known = set(decision.proposal.known_words())
    rules: list[_Rule] = []
    rule_matches = decision.rule_matches
    result = _result(pipeline, batch, rule_matches)
    acceptable = wanted | {span for span in result if not _overlapping(span, wanted)}
    while missing := wanted - result:
        trials = []
        for action, span in _options(min(missing), wanted, result):
            rule = _in_context(batch, action, span, acceptable, span in known)
            if rule not in rules:
                amended = _amended(pipeline, rule_matches, rule, batch)
                trials.append((rule, amended, _result(pipeline, batch, amended)))
        rule, rule_matches, result = min(trials, key=lambda trial: len(wanted - trial[2]))
        rules.append(rule)
    return [rule.source(batch.text) for rule in rules]


def _locate(batch: Batch, want: str | Iterable[str]) -> set[Span]:
    """Find the wanted words, which may cover only a part of the text."""
    if isinstance(want, str):
        marks = "".join(mark for mark in "/|" if mark not in batch.folded())
        words = re.split(rf"[\s{marks}]+", fold(Visible(want).text))
    elif isinstance(want, Iterable):
        words = [fold(Visible(str(getattr(word, "text", word))).text).strip() for word in want]
    else:
        raise InputError(f"want takes words, as a list or parted by spaces, not {want!r}.")
    pattern = r"\s*".join(f"({re.escape(word)})" for word in words if word)
    found = list(re.finditer(pattern, batch.folded())) if pattern else []
    if not found:
        raise InputError(
            f"The wanted words {want!r} do not spell the text or a part of it. "
            "Give its characters in order, with a space between words."
        )
    spans = {match.span(group + 1) for match in found for group in range(match.re.groups)}
    inside = set(gaps_inside_graphemes(batch.text, batch.shapes))
    for start, end in spans:
        if (
            start in inside
            or end in inside
            or re.search("[\n\ud800-\udfff]", batch.text[start:end])
        ):
            raise InputError(
                f"No rule can make {batch.text[start:end]!r} a word: "
                "it holds a line feed, or a part of a character."
            )
    return spans


def _options(first: Span, wanted: set[Span], result: set[Span]) -> list[tuple[str, Span]]:
    """List the overrides that could mend the first mistake, the most natural first."""
    wrong = _overlapping(first, result)
    missing = {span for word in wrong for span in _overlapping(word, wanted - result)} | {first}
    starts, ends = zip(*wanted, strict=True)
    splits = [word for word in wrong if word[0] in starts and word[1] in ends]
    joins = sorted(missing, key=lambda span: (span[0] - span[1], span[0]))
    return [("split", span) for span in splits] + [("join", span) for span in joins]


def _in_context(
    batch: Batch, action: str, span: Span, acceptable: set[Span], is_known: bool
) -> _Rule:
    """Give an action a neighbour as context, and more until it does no harm in this text."""
    start, end = left, right = span
    first = batch.text.rfind("\n", 0, start) + 1
    last = (batch.text + "\n").find("\n", end)
    if action == "split" or is_known or end - start < _SAFE_LENGTH:
        before = [word for word in acceptable if word[1] == start]
        after = [word for word in acceptable if word[0] == end]
        if before and batch.kinds[start - 1] in (HAN, NUMERAL):
            left = before[0][0]
        elif after and batch.kinds[end] in (HAN, NUMERAL):
            right = after[0][1]
    while True:
        rule = _Rule(action, left, start, end, right)
        if all((match in acceptable) == (action == "join") for match in rule.matches(batch)):
            return rule
        if (left, right) == (first, last):
            raise InputError(
                f"No rule can tell {batch.text[start:end]!r} here from the same characters on "
                "another line. Explain one line at a time."
            )
        if left > first and (start - left <= right - end or right == last):
            left -= 1
        else:
            right += 1


def _amended(
    pipeline: Pipeline, rule_matches: Sequence[RuleMatch], rule: _Rule, batch: Batch
) -> list[RuleMatch]:
    """Return the rule_matches as they would be with `rule` written last."""
    rank = max((rule_match.rank for rule_match in rule_matches), default=0) + 1
    claims = [
        *rule_matches,
        *(RuleMatch(*span, rule.action, "", rank) for span in rule.matches(batch)),
    ]
    # Suggestions agree with the wanted words, and so cannot contradict one another.
    return pipeline.rules.settle(claims) if pipeline.rules else claims


def _result(pipeline: Pipeline, batch: Batch, rule_matches: Sequence[RuleMatch]) -> set[Span]:
    decision = pipeline.decide(batch, rule_matches)
    return set(pipeline.finish(decision, decision.cuts)[0])


def _overlapping(span: Span, others: Iterable[Span]) -> list[Span]:
    return sorted(other for other in others if other[0] < span[1] and span[0] < other[1])


def _terminals(text: str) -> str:
    text = re.sub("[\ud800-\udfff]", "\ufffd", text)
    atoms = (write_atom(char, quote_ascii=True) for char in text)
    return f"[{','.join(atoms)}]"
