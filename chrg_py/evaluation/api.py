"""`evaluate`: all that `chrg evaluate` does."""

import os
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from chrg_py.errors import InputError
from chrg_py.evaluation import report, systems
from chrg_py.evaluation.analyses import Analyses, Analysis
from chrg_py.evaluation.mistakes import Difference, Mistakes
from chrg_py.evaluation.scores import Knows, Scores, as_sentence
from chrg_py.files import FilePath
from chrg_py.files.progress import track
from chrg_py.formats.corpus import Corpus, Segmented, Sentence, load_corpus, visible
from chrg_py.formats.corpus.in_memory import looks_unsegmented
from chrg_py.formats.wordlists.formats import read_entries

if TYPE_CHECKING:
    from chrg_py.segmenter.api import Segmenter


@dataclass(frozen=True, repr=False)
class Evaluation:
    """What `evaluate` found. `evaluation["f1"]` is a figure, and printing it gives the table.

    Attributes:
        figures: Counts, means and percentages by name.
        any_alternative: The figures if any of the system's analyses counts, where it has several.
        without_rules: The figures of the segmenter without its rules, where errors were asked for.
        errors, mended, broken: Differences, commonest first, where they were asked for.
    """

    figures: report.Figures
    any_alternative: report.Figures | None = None
    without_rules: report.Figures | None = None
    errors: list[Difference] | None = None
    mended: list[Difference] | None = None
    broken: list[Difference] | None = None

    def __getitem__(self, name: str) -> float | None:
        return self.figures[name]

    def __repr__(self) -> str:
        return f"<Evaluation: F1 {self['f1']:.2f} on {self['sentences']:,} sentences>"

    def __str__(self) -> str:
        return self.as_text()

    def as_text(self, top: int = 20) -> str:
        """Return the table, and the first `top` of each list of differences."""
        columns = {
            "Without rules": self.without_rules,
            "System": self.figures,
            report.ANY_ALTERNATIVE: self.any_alternative,
        }
        parts = [report.table({name: found for name, found in columns.items() if found})]
        for title, wrong, differences in [
            ("Mistakes", "System", self.errors),
            ("Mended by the rules", "Without rules", self.mended),
            ("Broken by the rules", "With rules", self.broken),
        ]:
            if differences is not None:
                parts.append(report.listing(title, wrong, differences, top))
        return "\n\n".join(parts)

    def as_dict(self, top: int | None = None) -> dict[str, Any]:
        """Return the figures, and under their names the other attributes that are not None."""
        found: dict[str, Any] = dict(self.figures)
        for name, value in vars(self).items():
            if isinstance(value, list):
                found[name] = [difference._asdict() for difference in value[:top]]
            elif value is not None and name != "figures":
                found[name] = value
        return found


def evaluate(
    gold: Segmented,
    system: "Segmenter | Segmented",
    *,
    vocabulary: FilePath | Iterable[str] | None = None,
    nbest: int = 1,
    errors: bool = False,
    encoding: str | None = None,
) -> Evaluation:
    """Score a segmenter, or finished output, against correctly segmented text.

    Tags are scored if the segmenter has `pos=True`, or if both sides have them. A segmenter
    that leaves out stop words or punctuation is scored on its whole cut.

    Args:
        gold: A corpus file, or sentences as lists of words, of `(word, tag)` or of tokens.
        system: A `Segmenter`, or its output in any form that `gold` may have.
        vocabulary: A lexicon file, or words, for recall in and out of vocabulary. By default the
            words that the segmenter knows.
        nbest: Also give the figures that count any of this many alternatives.
        errors: Also list the mistakes, and what the segmenter's rules mended and broke.
        encoding: The encoding of the files, where it cannot be detected.

    Raises:
        ChrgError: A file cannot be read, or the two sides do not hold the same text.
    """
    right = load_corpus(gold, "gold", encoding)
    if not right.sentences:
        raise InputError(f"{right.name}: There are no sentences to score against.")
    _refuse_unsegmented(right)
    knows = None if vocabulary is None else _words(vocabulary, encoding).__contains__
    answers: Iterable[Sentence | Analyses]
    unruled: Iterable[Sentence] | None = None
    if isinstance(system, str | os.PathLike | Iterable):
        if nbest != 1:
            raise InputError("Finished output has no alternatives: nbest needs a segmenter.")
        found = load_corpus(system, "system", encoding)
        systems.check_same_text(right, found)
        answers, tagged = found.sentences, _has_tags(right) and _has_tags(found)
    elif hasattr(system, "segment_many") and not isinstance(system, type):
        system = systems.unfiltered(system)
        tagged = systems.gives_tags(system) and _has_tags(right)
        answers = systems.segmenter_answers(system, right.sentences, nbest)
        knows = knows or cache(system.knows)
        if errors and (plain := systems.without_rules(system)):
            unruled = map(as_sentence, plain.segment_many(s.written for s in right.sentences))
    else:
        raise InputError(f"system must be a Segmenter or its output, not {type(system).__name__}.")
    return _compare(right.sentences, answers, unruled, knows, tagged, errors)


def _compare(
    gold: list[Sentence],
    answers: Iterable[Sentence | Analyses],
    unruled: Iterable[Sentence] | None,
    knows: Knows | None,
    tagged: bool,
    errors: bool,
) -> Evaluation:
    scores, earlier_scores, mistakes = Scores(tagged), Scores(tagged), Mistakes()
    for right, answer, earlier in zip_longest(track(gold, "Scoring"), answers, unruled or ()):
        scores.add(right, answer, knows)
        if earlier:
            earlier_scores.add(right, earlier, knows)
        if errors:
            first = answer.first if isinstance(answer, Analyses) else answer
            before = Analysis.of(earlier, tagged) if earlier else None
            mistakes.add(Analysis.of(right, tagged), Analysis.of(first, tagged), before, right.line)
    return Evaluation(
        figures=report.figures(scores),
        any_alternative=report.figures(scores.any_alternative) if scores.any_alternative else None,
        without_rules=report.figures(earlier_scores) if unruled else None,
        errors=mistakes.errors.commonest() if errors else None,
        mended=mistakes.mended.commonest() if unruled else None,
        broken=mistakes.broken.commonest() if unruled else None,
    )


def _refuse_unsegmented(gold: Corpus) -> None:
    words = [sentence.words for sentence in gold.sentences]
    # A list of long names is no mistake, but a word that holds a full stop or a comma is.
    if looks_unsegmented(words) and any(re.search(r"\w[，。！？]", one[0]) for one in words):
        raise InputError(
            f"{gold.name}: This text is not segmented. Give the right words, with spaces between."
        )
    if len(words) > 2 and all(len(one) == 1 for one in words):
        message = "Each line is read as one word. If they are sentences, put spaces in them."
        warnings.warn(f"{gold.name}: {message}", stacklevel=3)


def _has_tags(corpus: Corpus) -> bool:
    return any(sentence.tags for sentence in corpus.sentences)


def _words(vocabulary: FilePath | Iterable[str], encoding: str | None) -> set[str]:
    if isinstance(vocabulary, str | os.PathLike):
        vocabulary = (entry.word for entry in read_entries(vocabulary, encoding))
    try:
        return {visible(word) for word in vocabulary}
    except (TypeError, AttributeError):
        raise InputError("vocabulary must be the path of a lexicon, or words.") from None
