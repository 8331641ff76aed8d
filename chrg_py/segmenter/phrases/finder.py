"""`Finder`: a loaded phrase grammar, which turns a text and its words into `Match`es.

It skips the sentences that the grammar cannot match (see `grammar_analysis.py`), hands the others
to `prolog/segment/phrase_search.pl`, and converts the symbols that the grammar built to Python.
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from itertools import groupby
from typing import TYPE_CHECKING, Any

from chrg_py.engine import Program, RunError, Source, Term, Variable
from chrg_py.kernel.units import number_or_latin_spans
from chrg_py.segmenter.lattice.grammars import driver_source
from chrg_py.segmenter.phrases.folded_sentences import (
    LONGEST_SENTENCE,
    FoldedSentence,
    folded_sentences,
    without_spaces,
)
from chrg_py.segmenter.phrases.grammar_analysis import (
    LATIN,
    NUMBER,
    PLAIN_WORD,
    TAGGED_WORD,
    TOKEN,
    GrammarAnalysis,
)
from chrg_py.segmenter.phrases.matches import Match
from chrg_py.segmenter.phrases.tag_warnings import warn_of_unquoted
from chrg_py.segmenter.phrases.tagged_words import TaggedSpan, TaggedWords
from chrg_py.text import Batch, fold
from chrg_py.text.kinds import HAN_CHARACTER

if TYPE_CHECKING:
    from chrg_py.segmenter.phrases.times.resolver import Resolver

_DEEPEST_NESTING = 200  # Python could not compare or print much deeper values
_CHINESE = re.compile(HAN_CHARACTER)

# `number` and `latin` go to Prolog among the words, with these codes where a word has its tag.
_CODES = {NUMBER: 0, LATIN: 1}
_InputSpan = tuple[int, int, str | int]


class Finder:
    """A phrase grammar, loaded to find some of its symbols. Threads may share it.

    Args:
        sources: The grammar's files.
        names: The names of the symbols to find, or None for all that are not hidden.
        budget: The most Prolog inferences for one call.

    Attributes:
        name: The grammar's name, for messages.
        tags: The tags that its rules match. Empty if it builds tagged words of its own.
        reads_times: Whether it is or loads the grammar `times`, and so depends on `now`.
    """

    is_traced = False

    def __init__(self, sources: Sequence[Source], names: Sequence[str] | None, budget: int) -> None:
        self.name, self._budget = sources[-1].name, budget
        self._program = Program.load(
            [driver_source("run_phrases"), *sources], budget=budget, tracing=self.is_traced
        )
        self._program.name = f"The grammar {self.name}"
        for source in sources:
            warn_of_unquoted(source)
        facts: dict[str, list[Any]] = defaultdict(list)
        for kind, *arguments in self._program.call("phrase_facts"):
            facts[kind].append(arguments)
        self._constants: dict[str, str] = {fold(atom): atom for (atom,) in facts["constant"]}
        self.tags = [] if [*TAGGED_WORD] in facts["builds"] else [tag for (tag,) in facts["tag"]]
        self.reads_times = ["time_expression", 1] in facts["symbol"]
        # A file that another one loads does not change what that other one sees.
        ignoring = (self._program.file_names.get(file, file) for (file,) in facts["ignores_spaces"])
        self._keeps_spaces = self.name not in ignoring

        analysis = GrammarAnalysis(facts, names, self.name)
        self._anchors = analysis.anchors
        self._ranks = {name: rank for rank, (name, _) in enumerate(analysis.reported)}
        self._reported = [list(symbol) for symbol in analysis.reported]
        self._posted = [analysis.posted(symbol) for symbol in (TOKEN, TAGGED_WORD, PLAIN_WORD)]
        self._reads_words = any(analysis.posted(one) != "none" for one in (TAGGED_WORD, PLAIN_WORD))
        self._coded_symbols = [
            (symbol[0], code)
            for symbol, code in _CODES.items()
            if analysis.posted(symbol) != "none"
        ]

    def find(
        self,
        text: str,
        words_of: Callable[[str], TaggedWords],
        competing_words_of: Callable[[str], Iterable[TaggedSpan]] | None = None,
        now: datetime | None = None,
    ) -> list[Match]:
        """Return the matches in the order of the text, outermost first.

        `words_of` is called on the text, and `competing_words_of` on a sentence, only if the
        grammar reads words and could match there. Times count from `now`, or from the present.
        """
        folded = Batch((text,)).folded()
        if not self._could_match(folded):
            return []
        words = words_of(text) if self._reads_words else TaggedWords()
        matches: list[Match] = []
        resolver = None
        if self.reads_times:
            from chrg_py.segmenter.phrases.times.resolver import Resolver

            resolver = Resolver(now or datetime.now())
        # Short sentences share a call into Prolog, which has a fixed cost. Each call has the whole
        # budget, so it takes only the sentences that start in one block of LONGEST_SENTENCE.
        sentences = folded_sentences(text, folded, self._anchors, self._keeps_spaces)
        for _, grouped in groupby(sentences, lambda one: one.start // LONGEST_SENTENCE):
            group = list(grouped)
            inputs = [self._input(text, one, words, competing_words_of) for one in group]
            for sentence, symbols in zip(group, self._run("phrase_find", inputs), strict=True):
                if symbols:
                    matches += self._matches(text, sentence, symbols, resolver)
        return matches

    def needs_words(self, text: str) -> bool:
        """Say whether `find` would ask for the words of a text."""
        return self._reads_words and self._could_match(Batch((text,)).folded())

    def _could_match(self, folded: str) -> bool:
        if self._anchors is None:
            return True
        return self._anchors.search(without_spaces(folded, self._keeps_spaces)) is not None

    def _input(
        self,
        text: str,
        sentence: FoldedSentence,
        words: TaggedWords,
        competing_words_of: Callable[[str], Iterable[TaggedSpan]] | None,
    ) -> list[Any]:
        """Return a sentence as `phrase_search.pl` takes it."""
        extra_spans = self._extra_spans(text, sentence, competing_words_of)
        return [*_text_and_words(sentence, words, extra_spans), sentence.spaces(text)]

    def _extra_spans(
        self,
        text: str,
        sentence: FoldedSentence,
        competing_words_of: Callable[[str], Iterable[TaggedSpan]] | None,
    ) -> list[_InputSpan]:
        """Return what is posted beside the chosen words: competing words, `number` and `latin`."""
        start, end = sentence.start, sentence.end
        found: list[_InputSpan] = []
        if competing_words_of and self._reads_words:
            found += sorted(competing_words_of(text[start:end]))
        for name, code in self._coded_symbols:
            spans = number_or_latin_spans(name, Batch((text[start:end],)).shapes)
            found += [(first, last, code) for first, last in spans]
        return [(start + first, start + last, tag) for first, last, tag in found]

    def _run(self, predicate: str, sentences: list[Any]) -> Any:
        """Call `phrase_find` or `phrase_trace`. They give `[start, end, name, *attributes]`."""
        inputs = self._reported, self._posted, sentences
        try:
            return self._program.call_for_terms(predicate, *inputs, budget=self._budget)
        except RunError as error:
            sentence = self._program.call("phrase_last")
            raise type(error)(f"{error}\n    in the sentence {sentence!r:.100}") from None

    def _matches(
        self,
        text: str,
        sentence: FoldedSentence,
        symbols: list[list[Any]],
        resolver: "Resolver | None",
    ) -> Iterator[Match]:
        """Convert the symbols of one sentence to matches, in order and without duplicates."""

        def unfold(atom: str) -> str:
            """Spell an atom as the grammar does if it has it, and other Chinese as the text does.

            The text is searched from the start of the current symbol, and then from its beginning.
            """
            if atom in self._constants or not _CHINESE.search(atom):
                return self._constants.get(atom, atom)
            position = sentence.text.find(atom, first)
            if position < 0 and (position := sentence.text.find(atom)) < 0:
                return atom
            return text[slice(*sentence.input_span(position, position + len(atom)))]

        symbols.sort(key=lambda symbol: (symbol[0], -symbol[1], self._ranks[symbol[2]]))
        # The store holds twice what was derived twice. Sorting has put together the symbols of one
        # span and name, so a duplicate can only be among those.
        alike: list[Match] = []
        for first, last, name, *attributes in symbols:
            start, end = sentence.input_span(first, last)
            resolved = resolver.values(attributes, sentence.start) if resolver else attributes
            if resolved is None:
                continue  # a time that does not exist, such as 2月30日
            values = tuple([_python_value(attribute, unfold) for attribute in resolved])
            match = Match(text[start:end], start, end, name, values)
            if alike and (alike[0].start, alike[0].end, alike[0].name) != (start, end, name):
                alike = []
            if match not in alike:
                alike.append(match)
                yield match


def _text_and_words(
    sentence: FoldedSentence, words: TaggedWords, extra_spans: list[_InputSpan]
) -> list[Any]:
    """Return the first items of a sentence for Prolog: `[text, offset, starts, ends, tags]`."""
    start, end, text, _ = sentence
    inside = slice(bisect_left(words.starts, start), bisect_right(words.ends, end))
    starts, ends, tags = ([*values[inside]] for values in words)
    if len(text) == end - start and not extra_spans:
        # The words are in order and no space was removed, so Prolog need only subtract `start`.
        return [text, start, starts, ends, tags]
    distinct = dict.fromkeys([*zip(starts, ends, tags, strict=True), *extra_spans])
    spans = sorted(distinct, key=lambda span: span[1])
    starts = [sentence.position(first) for first, _, _ in spans]
    ends = [sentence.position(last) for _, last, _ in spans]
    return [text, 0, starts, ends, [tag for _, _, tag in spans]]


def _python_value(term: Any, unfold: Callable[[str], str], depth: int = 0) -> Any:
    """Convert an attribute of a symbol to the form that `Match.arguments` describes."""
    if depth > _DEEPEST_NESTING:
        raise RunError(
            f"An attribute is nested over {_DEEPEST_NESTING} deep. Gather its parts in a list."
        )
    match term:
        case str():
            return unfold(term)
        case Variable():
            return None
        case [Term("="), *_] if all(map(_is_key_and_value, term)):
            pairs = (field.arguments for field in term)
            return {unfold(key): _python_value(value, unfold, depth + 1) for key, value in pairs}
        case list():
            return [_python_value(item, unfold, depth + 1) for item in term]
        case Term(name, arguments):
            return Term(name, tuple(_python_value(part, unfold, depth + 1) for part in arguments))
    return term


def _is_key_and_value(term: Any) -> bool:
    match term:
        case Term("=", (str(), _)):
            return True
    return False
