"""Suggests the rules that make a segmenter give the words that a user wants.

The search is greedy. For the first wanted word that is missing, it lists the splits and joins that
could fix it, and gives each enough context to do no harm elsewhere in the text. It tries each rule,
keeps the one that leaves the fewest words missing, and repeats. For 请|把手 in place of 请|把|手,
it gives `[请] -\\ [把,手] ::> split.`
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chrg_py.engine import write_atom
from chrg_py.errors import InputError
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.segmenter.rules.matches import RuleMatch
from chrg_py.text import Batch, fold
from chrg_py.text.graphemes import gaps_inside_graphemes
from chrg_py.text.kinds import HAN, NUMERAL

Span = tuple[int, int]

# The limit in characters. The whole text is segmented again for every rule that is tried.
LONGEST_TEXT = 2000
# An unknown word of at least this many characters seldom occurs by chance, so a rule that joins it
# needs no context.
_SAFE_LENGTH = 3


class _Rule(NamedTuple):
    """A rule that joins or splits `text[start:end]`, in the context `text[left:right]`."""

    action: str
    left: int
    start: int
    end: int
    right: int

    def matches(self, batch: Batch) -> Iterator[Span]:
        """Yield each span of the text on which the rule acts."""
        pattern = re.escape(batch.folded(self.left, self.right))
        for found in re.finditer(f"(?={pattern})", batch.folded()):
            shift = found.start() - self.left
            yield self.start + shift, self.end + shift

    def source(self, text: str) -> str:
        """Write the rule in the CHRG notation."""
        head = _terminals(text[self.start : self.end])
        if self.left < self.start:
            head = f"{_terminals(text[self.left : self.start])} -\\ {head}"
        if self.end < self.right:
            head = f"{head} /- {_terminals(text[self.end : self.right])}"
        return f"{head} ::> {self.action}."


def suggest_rules(pipeline: Pipeline, decision: Decision, want: str | Iterable[str]) -> list[str]:
    """Return rules that give the wanted words, when they follow the segmenter's own rules."""
    batch = decision.batch
    if len(batch) > LONGEST_TEXT:
        raise InputError(f"To get rules, give a text of at most {LONGEST_TEXT:,} characters.")
    wanted = _locate(batch, want)
    known = set(decision.proposal.known_words())
    rules: list[_Rule] = []
    rule_matches = decision.rule_matches
    result = _result(pipeline, batch, rule_matches)
    # The words that may be in the end result: the wanted ones, and the present ones elsewhere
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
    """Return the spans of the wanted words, wherever their sequence occurs in the text."""
    if isinstance(want, str):
        # A slash or a bar also separates words, unless the text itself has one.
        delimiters = "".join(one for one in "/|" if one not in batch.folded())
        words = re.split(rf"[\s{delimiters}]+", fold(VisibleText(want).text))
    elif isinstance(want, Iterable):
        words = [fold(VisibleText(str(getattr(word, "text", word))).text).strip() for word in want]
    else:
        raise InputError(f"want takes words, as a list or separated by spaces, not {want!r}.")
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
    """List the actions that could produce the missing word `first`, the most natural first.

    These are to split a wrong word that consists of whole wanted words, and then to join a missing
    word, longest first.
    """
    wrong = _overlapping(first, result)
    missing = {span for word in wrong for span in _overlapping(word, wanted - result)} | {first}
    starts, ends = zip(*wanted, strict=True)
    splits = [word for word in wrong if word[0] in starts and word[1] in ends]
    joins = sorted(missing, key=lambda span: (span[0] - span[1], span[0]))
    return [("split", span) for span in splits] + [("join", span) for span in joins]


def _in_context(
    batch: Batch, action: str, span: Span, acceptable: set[Span], is_known: bool
) -> _Rule:
    """Return a rule for an action, with enough context that it does no harm in this text.

    The context starts as one neighbouring word, or as none for the join of a long unknown word. It
    then grows by a character at a time, within the line, while the rule matches where it must not.
    """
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
    """Return the rule matches as they would be with `rule` written last."""
    rank = max((rule_match.rank for rule_match in rule_matches), default=0) + 1
    together = [
        *rule_matches,
        *(RuleMatch(*span, rule.action, "", rank) for span in rule.matches(batch)),
    ]
    # Suggestions agree with the wanted words, and so cannot contradict one another.
    return pipeline.rules.settle(together) if pipeline.rules else together


def _result(pipeline: Pipeline, batch: Batch, rule_matches: Sequence[RuleMatch]) -> set[Span]:
    """Return the words that the pipeline gives under these rule matches."""
    decision = pipeline.choose_path(batch, rule_matches)
    return set(pipeline.correct_and_tag(decision, decision.cuts)[0])


def _overlapping(span: Span, others: Iterable[Span]) -> list[Span]:
    return sorted(other for other in others if other[0] < span[1] and span[0] < other[1])


def _terminals(text: str) -> str:
    """Write text as a list of terminals. Rules see a lone surrogate as U+FFFD."""
    text = re.sub("[\ud800-\udfff]", "\ufffd", text)
    atoms = (write_atom(char, quote_ascii=True) for char in text)
    return f"[{','.join(atoms)}]"
