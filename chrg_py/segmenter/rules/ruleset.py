"""Loads users' rule files as one grammar, and runs it over the text that it could match."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from chrg_py.engine import BudgetError, Program, RunError, Source
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lattice.grammars import grammar_source, support_source
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.rules.lint import warn_of_unquoted_text
from chrg_py.segmenter.rules.matches import RuleMatch
from chrg_py.segmenter.rules.symbols import Symbol, SymbolFinder
from chrg_py.segmenter.rules.windows import Anchor, WindowFinder
from chrg_py.text import GLUED, Batch
from chrg_py.text.graphemes import gaps_inside_graphemes

# Inferences that rules may spend on one call before they count as looping.
BUDGET, BUDGET_PER_CHARACTER = 20_000_000, 20_000

_SURROGATE = re.compile("[\ud800-\udfff]")


class RuleSet:
    """Rules in the vocabulary of `prolog/segment/run_rules.chrg`."""

    def __init__(self, sources: Sequence[Source]) -> None:
        self._program = Program.load(
            [
                grammar_source("conflicts"),
                support_source("run_rules"),
                *sources,
            ]
        )
        for source in sources:
            warn_of_unquoted_text(source)
        self._names = tuple(source.name for source in sources)
        facts: dict[str, list[Any]] = defaultdict(list)
        for name, *arguments in self._program.call("rule_facts"):
            facts[name].append(arguments)
        self._origins = {
            number: f"{self._program.file_names[file]}:{line}"
            for number, file, line in facts["origin"]
        }
        self._origins |= {0: "a CHR rule", -1: ""}
        self._run_edges = {(number, side) for number, side in facts["run_edge"]}
        self.windows = WindowFinder(Anchor(*anchor) for anchor in facts["anchor"]).find
        self._symbols = SymbolFinder(
            {what for (what,) in facts["posts"]}, {word for (word,) in facts["names"]}
        )

    def judge(
        self,
        batch: Batch,
        windows: Spans,
        candidates: Callable[[], Spans],
        lexicons: Callable[[], Sequence[Lexicon]],
    ) -> list[RuleMatch]:
        """Return what the rules say about the `windows`. They may ask for words, and for tags."""
        symbols = self._symbols.find(batch, windows, candidates, lexicons)
        # Short windows recur, and each is judged once.
        offsets: dict[tuple[str, tuple[Symbol, ...]], list[int]] = defaultdict(list)
        for (start, end), found in zip(windows, symbols, strict=True):
            offsets[_SURROGATE.sub("\ufffd", batch.folded(start, end)), tuple(found)].append(start)
        posted = [
            [starts, window, [*map(list, found)]] for (window, found), starts in offsets.items()
        ]
        budget = BUDGET + BUDGET_PER_CHARACTER * (sum(windows.ends) - sum(windows.starts))
        try:
            answers = self._program.call("rule_judge", posted, budget=budget)
        except BudgetError:
            raise BudgetError(
                f"{', '.join(self._names)}: These rules were stopped when they had used up their "
                f"budget of {budget:,} steps, or Prolog's memory. Look for a rule that loops."
            ) from None
        except RunError as error:
            if str(error).startswith(self._names):
                raise
            raise RunError(f"{', '.join(self._names)}: {error}") from None
        rule_matches = (self._rule_match(*answer) for answer in answers)
        return _on_whole_characters(
            batch, [r for r in rule_matches if not self._cuts_unit(batch, r)]
        )

    def settle(self, rule_matches: Sequence[RuleMatch]) -> list[RuleMatch]:
        """Settle the contradictions among rule_matches afresh."""
        claims = [
            [start, end, action, bonus if action == "prefer" else tag, rank]
            for start, end, action, _, rank, tag, bonus, _ in rule_matches
        ]
        return [self._rule_match(*answer) for answer in self._program.call("rule_settle", claims)]

    def _cuts_unit(self, batch: Batch, rule_match: RuleMatch) -> bool:
        """A pattern that ends in `number` or `latin` does not mean a part of `a1@b.com`."""
        return any(
            (rule_match.rank, side) in self._run_edges and batch.gaps[gap] == GLUED
            for side, gap in (("start", rule_match.start), ("end", rule_match.end))
        )

    def _rule_match(
        self, start: int, end: int, action: str, argument: Any, rule: int, winner: int
    ) -> RuleMatch:
        tag, bonus = ("", argument) if action == "prefer" else (argument, 0.0)
        origin, overruled_by = (self._origins.get(n, "a new rule") for n in (rule, winner))
        return RuleMatch(start, end, action, origin, rule, tag, bonus, overruled_by)


def _on_whole_characters(batch: Batch, rule_matches: list[RuleMatch]) -> list[RuleMatch]:
    """Trim whitespace off the matches' ends, and drop those that end inside a grapheme cluster."""
    inside = set(gaps_inside_graphemes(batch.text, batch.shapes)) if batch.has_clusters else set()
    kept = []
    for rule_match in rule_matches:
        text = batch.text[rule_match.start : rule_match.end]
        if text != text.strip():
            start = rule_match.end - len(text.lstrip())
            rule_match = rule_match._replace(start=start, end=start + len(text.strip()))
        if rule_match.start < rule_match.end and inside.isdisjoint(rule_match[:2]):
            kept.append(rule_match)
    return kept
