"""Runs a grammar over the sentences of a text that it could match."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from chrg_py.engine import Program, RunError, Source, Term, Variable
from chrg_py.kernel.units import runs
from chrg_py.segmenter.lattice.grammars import support_source
from chrg_py.segmenter.phrases.lint import warn_of_unquoted
from chrg_py.segmenter.phrases.matches import Match
from chrg_py.segmenter.phrases.plan import LATIN, NUMBER, PLAIN, TAGGED, TOKEN, Plan
from chrg_py.segmenter.phrases.sentences import LONGEST_SENTENCE, Sentence, as_seen, sentences_of
from chrg_py.segmenter.phrases.words import Word, Words
from chrg_py.text import Batch, fold
from chrg_py.text.kinds import HAN_CHARACTER

_DEEPEST = 200  # Python could not compare or print much deeper values
_CHINESE = re.compile(HAN_CHARACTER)


class Finder:
    """A grammar in the vocabulary of `prolog/segment/run_phrases.chrg`. Threads may share it.

    Attributes:
        tags: The tags that its heads ask for, unless it builds tagged words of its own.
    """

    def __init__(self, sources: Sequence[Source], names: Sequence[str] | None, budget: int) -> None:
        self.name, self._budget = sources[-1].name, budget
        self._program = Program.load([support_source("run_phrases"), *sources], budget=budget)
        self._program.name = f"The grammar {self.name}"
        for source in sources:
            warn_of_unquoted(source)
        facts: dict[str, list[Any]] = defaultdict(list)
        for name, *arguments in self._program.call("phrase_facts"):
            facts[name].append(arguments)
        self._spellings: dict[str, str] = {fold(atom): atom for (atom,) in facts["spelt"]}
        plan = Plan(facts, names, self.name)
        self.tags = [] if [*TAGGED] in facts["builds"] else [tag for (tag,) in facts["tag"]]
        self._anchors = plan.anchors
        self._ranks = {name: rank for rank, (name, _) in enumerate(plan.reported)}
        self._reported = [list(symbol) for symbol in plan.reported]
        self._posted = [plan.posted(symbol) for symbol in (TOKEN, TAGGED, PLAIN)]
        self._sees_words = self._posted[1:] != ["none", "none"]
        self._runs = [
            (tag, run[0]) for tag, run in enumerate((NUMBER, LATIN)) if plan.posted(run) != "none"
        ]

    def find(
        self,
        text: str,
        words_of: Callable[[str], Words],
        rivals_of: Callable[[str], Iterable[Word]] | None = None,
    ) -> list[Match]:
        """Return the matches in order, outermost first. Words are asked for only if needed."""
        folded = Batch((text,)).folded()
        if not self._could_match(folded):
            return []
        words = words_of(text) if self._sees_words else Words()
        matches: list[Match] = []
        # The budget is for each call, which takes the sentences that start in one stretch.
        sentences = sentences_of(text, folded, self._anchors)
        for _, grouped in groupby(sentences, lambda one: one.start // LONGEST_SENTENCE):
            group = list(grouped)
            postings = [_posting(one, words, self._further(text, one, rivals_of)) for one in group]
            for sentence, found in zip(group, self._run(postings), strict=True):
                if found:
                    matches += self._matches(text, sentence, found)
        return matches

    def needs_words(self, text: str) -> bool:
        """Say whether `find` would ask for the words of a text."""
        return self._sees_words and self._could_match(Batch((text,)).folded())

    def _could_match(self, folded: str) -> bool:
        return self._anchors is None or self._anchors.search(as_seen(folded)) is not None

    def _further(
        self, text: str, sentence: Sentence, rivals_of: Callable[[str], Iterable[Word]] | None
    ) -> list[tuple[int, int, Any]]:
        """Return the rivals in a sentence, and its runs of digits and letters."""
        start, end = sentence[:2]
        found: list[tuple[int, int, Any]] = []
        if rivals_of and self._sees_words:
            found += sorted(rivals_of(text[start:end]))
        for tag, name in self._runs:
            spans = runs(name, Batch((text[start:end],)).shapes)
            found += [(first, last, tag) for first, last in spans]
        return [(start + first, start + last, tag) for first, last, tag in found]

    def _run(self, sentences: list[list[Any]]) -> Any:
        inputs = self._reported, self._posted, sentences
        try:
            return self._program.call_for_terms("phrase_find", *inputs, budget=self._budget)
        except RunError as error:
            sentence = self._program.call("phrase_last")
            raise type(error)(f"{error}\n    in the sentence {sentence!r:.100}") from None

    def _matches(self, text: str, sentence: Sentence, found: list[list[Any]]) -> Iterator[Match]:
        def spelt(atom: str) -> str:
            """Undo the folding: a constant is as the grammar has it, other Chinese as the text."""
            if atom in self._spellings or not _CHINESE.search(atom):
                return self._spellings.get(atom, atom)
            place = sentence.seen.find(atom, first)
            if place < 0 and (place := sentence.seen.find(atom)) < 0:
                return atom
            return text[slice(*sentence.span(place, place + len(atom)))]

        found.sort(key=lambda symbol: (symbol[0], -symbol[1], self._ranks[symbol[2]]))
        alike: list[Match] = []
        for first, last, name, *attributes in found:
            start, end = sentence.span(first, last)
            values = tuple([_value(attribute, spelt) for attribute in attributes])
            match = Match(text[start:end], start, end, name, values)
            if alike and alike[0][1:4] != match[1:4]:
                alike = []
            if match not in alike:  # the store holds twice what was derived twice
                alike.append(match)
                yield match


def _posting(sentence: Sentence, words: Words, further: list[tuple[int, int, Any]]) -> list[Any]:
    """Return a sentence as `prolog/segment/phrase_search.pl` takes it."""
    start, end, seen, _ = sentence
    own = slice(bisect_left(words.starts, start), bisect_right(words.ends, end))
    starts, ends, tags = ([*column[own]] for column in words)
    if len(seen) == end - start and not further:
        return [seen, start, starts, ends, tags]
    given = dict.fromkeys([*zip(starts, ends, tags, strict=True), *further])
    spans = sorted(given, key=lambda span: span[1])
    starts, ends = ([sentence.position(span[side]) for span in spans] for side in (0, 1))
    return [seen, 0, starts, ends, [tag for _, _, tag in spans]]


def _value(term: Any, spelt: Callable[[str], str], depth: int = 0) -> Any:
    if depth > _DEEPEST:
        raise RunError(f"An attribute is nested over {_DEEPEST} deep. Gather its parts in a list.")
    match term:
        case str():
            return spelt(term)
        case Variable():
            return None
        case [Term("="), *_] if all(map(_is_field, term)):
            pairs = (field.arguments for field in term)
            return {spelt(key): _value(value, spelt, depth + 1) for key, value in pairs}
        case list():
            return [_value(item, spelt, depth + 1) for item in term]
        case Term(name, arguments):
            return Term(name, tuple(_value(part, spelt, depth + 1) for part in arguments))
    return term


def _is_field(term: Any) -> bool:
    match term:
        case Term("=", (str(), _)):
            return True
    return False
