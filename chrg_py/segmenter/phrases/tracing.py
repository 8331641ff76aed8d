"""Shows a grammar's author what it did with each sentence: `chrg find --trace` and its trees."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from chrg_py.engine.derivations import trees_of
from chrg_py.engine.terms import Constraint, described_constraint
from chrg_py.engine.trees import Trees
from chrg_py.segmenter.phrases.finder import Finder
from chrg_py.segmenter.phrases.folded_sentences import folded_sentences
from chrg_py.segmenter.phrases.tagged_words import TaggedSpan, TaggedWords
from chrg_py.text import Batch


class Step(NamedTuple):
    """One firing of a rule: its `file:line`, and the symbols that it removed and added."""

    rule: str
    removed: list[Constraint]
    added: list[Constraint]


class SentenceTrace(NamedTuple):
    """What a grammar did with one sentence.

    Attributes:
        text: The sentence as the grammar read it. The spans of symbols count in this.
        words: Its words as `word/TAG`, if the grammar reads words.
        steps: The firings that added or removed a symbol, or None if the grammar failed.
        trees: The tree of each match that is not part of another's tree.
    """

    text: str
    words: list[str]
    steps: list[Step] | None
    trees: Trees

    def step_lines(self) -> Iterator[str]:
        """Yield the words, and then for each step its rule, its text and its changes."""
        if self.words:
            yield f"words: {' '.join(self.words)}"
        if not self.steps:
            yield "The grammar fails." if self.steps is None else "No rule fired."
        for rule, removed, added in self.steps or ():
            changes = [*(f"-{one}" for one in removed), *(f"+{one}" for one in added)]
            start, end = (added or removed)[0].span or (0, 0)
            yield f"{rule}  {self.text[start:end]}  {' '.join(changes)}"


class Tracer(Finder):
    """A `Finder` whose rules record their firings, which makes it several times slower."""

    is_traced = True

    def trace(
        self,
        text: str,
        words_of: Callable[[str], TaggedWords],
        competing_words_of: Callable[[str], Iterable[TaggedSpan]] | None = None,
    ) -> Iterator[SentenceTrace]:
        """Run the grammar on every sentence, also on those that `find` would skip."""
        words = words_of(text) if self._reads_words else TaggedWords()
        names = self._program.file_names
        for sentence in folded_sentences(text, Batch((text,)).folded(), None, self._keeps_spaces):
            posted = self._input(text, sentence, words, competing_words_of)
            read, offset, starts, ends, tags, _ = posted
            shown = [
                f"{read[start - offset : end - offset]}/{tag}"
                for start, end, tag in zip(starts, ends, tags, strict=True)
                if isinstance(tag, str)
            ]
            outcome = self._run("phrase_trace", posted)
            if not outcome:
                yield SentenceTrace(read, shown, None, Trees())
                continue
            symbols, events = outcome
            symbols.sort(key=lambda symbol: (symbol[0], -symbol[1]))
            matches = [Constraint(name, (start, end), rest) for start, end, name, *rest in symbols]
            yield SentenceTrace(
                read, shown, _steps(events, names), trees_of(events, matches, names)
            )


def _steps(events: list[Any], file_names: dict[str, str]) -> list[Step]:
    """Group the events that `engine/derivations.py` describes by their firings."""
    steps: dict[int, Step] = {}
    for kind, number, *details in events:
        if kind == "fired":
            (file, line, _), _, removed, _ = details
            rule = f"{os.path.basename(file_names.get(file, file))}:{line}"
            constraints = (described_constraint(*one) for one in removed)
            steps[number] = Step(rule, [one for one in constraints if one.span], [])
        else:
            steps[number].added.append(described_constraint(*details[0]))
    return [step for step in steps.values() if step.removed or step.added]
