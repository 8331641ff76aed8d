"""Loads users' rule files as one grammar, and runs it on the text in which it could match.

The Prolog side is prolog/segment/run_rules.chrg, which describes the lists that go to and fro.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from chrg_py.engine import BudgetError, Program, RunError, Source
from chrg_py.engine.quoting import replace_surrogates
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lattice.grammars import driver_source, grammar_source
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.rules.lint import warn_of_unquoted_text
from chrg_py.segmenter.rules.matches import RuleMatch
from chrg_py.segmenter.rules.symbols import Symbol, SymbolFinder
from chrg_py.segmenter.rules.windows import Anchor, WindowFinder
from chrg_py.text import GLUED, Batch
from chrg_py.text.graphemes import gaps_inside_graphemes

# How many Prolog inferences one call may take before the rules are stopped as looping. The values
# are arbitrary, and far above what ordinary rules need. docs/rules.md states them.
BUDGET, BUDGET_PER_CHARACTER = 20_000_000, 20_000

# What Prolog gives in place of a rule's number: for the action of a plain CHR rule, which has no
# number, and as the winner over a match that was not overruled.
_PLAIN_CHR_RULE, _NO_RULE = 0, -1


class RuleSet:
    """The `join`, `split` and `prefer` rules of all of a segmenter's files.

    Attributes:
        windows: A function that returns the stretches of a batch in which any rule could match.
    """

    def __init__(self, sources: Sequence[Source]) -> None:
        grammar = [grammar_source("conflicts"), driver_source("run_rules")]
        self._program = Program.load([*grammar, *sources])
        for source in sources:
            warn_of_unquoted_text(source)
        self._names = tuple(source.name for source in sources)
        # prolog/segment/rule_expansion.pl recorded these as the rules were loaded.
        facts: dict[str, list[Any]] = defaultdict(list)
        for name, *arguments in self._program.call("rule_facts"):
            facts[name].append(arguments)
        self._origins = {
            number: f"{self._program.file_names[file]}:{line}"
            for number, file, line in facts["origin"]
        }
        self._origins |= {_PLAIN_CHR_RULE: "a CHR rule", _NO_RULE: ""}
        self._run_edges = {(number, side) for number, side in facts["run_edge"]}
        self.windows = WindowFinder(Anchor(*anchor) for anchor in facts["anchor"]).find
        self._symbols = SymbolFinder(
            {what for (what,) in facts["posts"]}, {word for (word,) in facts["names"]}
        )

    def run(
        self,
        batch: Batch,
        windows: Spans,
        candidates: Callable[[], Spans],
        lexicons: Callable[[], Sequence[Lexicon]],
    ) -> list[RuleMatch]:
        """Run the rules in the `windows`, and return their matches, overruled ones included.

        Args:
            candidates: Returns the candidate words. It is called only if a rule has `word(W)`.
            lexicons: Returns the lexicons that give tags, if a rule has `word(W, Tag)`.
        """
        symbols = self._symbols.find(batch, windows, candidates, lexicons)
        # Short windows recur, so each distinct one is sent once, with all its starts.
        starts: dict[tuple[str, tuple[Symbol, ...]], list[int]] = defaultdict(list)
        for (start, end), found in zip(windows, symbols, strict=True):
            text = replace_surrogates(batch.folded(start, end))
            starts[text, tuple(found)].append(start)
        posted = [[offsets, text, [*map(list, found)]] for (text, found), offsets in starts.items()]
        budget = BUDGET + BUDGET_PER_CHARACTER * (sum(windows.ends) - sum(windows.starts))
        try:
            answers = self._program.call("rule_run", posted, budget=budget)
        except BudgetError:
            raise BudgetError(
                f"{', '.join(self._names)}: These rules were stopped when they had used up their "
                f"budget of {budget:,} steps, or Prolog's memory. Look for a rule that loops."
            ) from None
        except RunError as error:
            if str(error).startswith(self._names):
                raise
            raise RunError(f"{', '.join(self._names)}: {error}") from None
        matches = (self._read_match(*answer) for answer in answers)
        return _trimmed(batch, [match for match in matches if not self._cuts_unit(batch, match)])

    def settle(self, matches: Sequence[RuleMatch]) -> list[RuleMatch]:
        """Decide again which of these matches are overruled, as after a new rule has added some."""
        claims = [
            [start, end, action, bonus if action == "prefer" else tag, rank]
            for start, end, action, _, rank, tag, bonus, _ in matches
        ]
        return [self._read_match(*answer) for answer in self._program.call("rule_settle", claims)]

    def _cuts_unit(self, batch: Batch, match: RuleMatch) -> bool:
        """Say whether a `number` or `latin` at the edge of a pattern matched only part of a unit.

        `number ::> join` is not meant to cut the 1 out of `a1@b.com`.
        """
        return any(
            (match.rank, side) in self._run_edges and batch.gaps[gap] == GLUED
            for side, gap in (("start", match.start), ("end", match.end))
        )

    def _read_match(
        self, start: int, end: int, action: str, argument: Any, rule: int, winner: int
    ) -> RuleMatch:
        tag, bonus = ("", argument) if action == "prefer" else (argument, 0.0)
        origin, overruled_by = (self._origins.get(n, "a new rule") for n in (rule, winner))
        return RuleMatch(start, end, action, origin, rule, tag, bonus, overruled_by)


def _trimmed(batch: Batch, matches: list[RuleMatch]) -> list[RuleMatch]:
    """Trim whitespace off the matches' ends, and drop those that would cut a grapheme cluster."""
    inside = set(gaps_inside_graphemes(batch.text, batch.shapes)) if batch.has_clusters else set()
    kept = []
    for match in matches:
        text = batch.text[match.start : match.end]
        if text != text.strip():
            start = match.end - len(text.lstrip())
            match = match._replace(start=start, end=start + len(text.strip()))
        if match.start < match.end and match.start not in inside and match.end not in inside:
            kept.append(match)
    return kept
