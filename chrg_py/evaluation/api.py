"""`evaluate`, which is behind `chrg evaluate`, and the `Evaluation` that it returns."""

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
from chrg_py.formats.corpus import Corpus, Segmented, SegmentedSentence, load_corpus, visible
from chrg_py.formats.corpus.in_memory import looks_unsegmented
from chrg_py.formats.wordlists.readers import read_entries
from chrg_py.stable_names import stable_name

if TYPE_CHECKING:
    from chrg_py.segmenter.api import Segmenter


@stable_name
@dataclass(frozen=True, repr=False)
class Evaluation:
    """The result of `evaluate`.

    Index it by name for one figure, as in `evaluation["f1"]`, or print it for a table of them all.

    Attributes:
        figures: Counts, means and percentages by name, such as "precision", "recall", "f1",
            "oov_recall" and "sentence_accuracy". docs/evaluation.md defines them all. A figure is
            None if there was nothing to count. Those on tags are present only if tags were scored,
            and those on the vocabulary only if there was one.
        any_alternative: The same figures for the best of each sentence's analyses, which are upper
            bounds. None unless `nbest` or optional rules gave alternatives.
        without_rules: The same figures for the segmenter without its rules. None unless it has
            rules and `errors` was asked for.
        errors: The mistakes, commonest first. None unless `errors` was asked for.
        mended: The mistakes that the rules fixed, commonest first. None when `without_rules` is.
        broken: The mistakes that the rules caused, commonest first. None when `without_rules` is.
    """

    figures: report.Figures
    any_alternative: report.Figures | None = None
    without_rules: report.Figures | None = None
    errors: list[Difference] | None = None
    mended: list[Difference] | None = None
    broken: list[Difference] | None = None

    def __getitem__(self, name: str) -> float | None:
        """Return one of the `figures`."""
        return self.figures[name]

    def __repr__(self) -> str:
        return f"<Evaluation: F1 {self['f1']:.2f} on {self['sentences']:,} sentences>"

    def __str__(self) -> str:
        return self.as_text()

    def as_text(self, top: int = 20) -> str:
        """Return the table of figures, and then the `top` commonest of each list of mistakes."""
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
                parts.append(report.difference_table(title, wrong, differences, top))
        return "\n\n".join(parts)

    def as_dict(self, top: int | None = None) -> dict[str, Any]:
        """Return plain data, as `chrg evaluate --format json` prints it.

        The `figures` are at the top level. Each other attribute that is not None is under its own
        name, and a list of mistakes is cut to the `top` commonest if that is given.
        """
        found: dict[str, Any] = dict(self.figures)
        for name, value in vars(self).items():
            if isinstance(value, list):
                found[name] = [difference._asdict() for difference in value[:top]]
            elif value is not None and name != "figures":
                found[name] = value
        return found


@stable_name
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

    A word is right if both its ends are. Whitespace and invisible characters are not scored. Tags
    are scored if the gold has them, and the segmenter has `pos=True` or the output has them too. A
    segmenter that leaves out stop words or punctuation is scored as if it kept them.

    Args:
        gold: The right words: the path of a corpus file, or sentences. A sentence is a string with
            spaces between its words, or a list of words, of `(word, tag)` pairs or of tokens.
        system: A `Segmenter`, which is run on the gold's text, or any program's output for that
            text, in any form that `gold` may have.
        vocabulary: The path of a lexicon, or words, for the recall of words in and out of
            vocabulary. By default it is the words that the segmenter knows. Finished output has no
            default, and then gets no such figures.
        nbest: If above 1, also score the best of this many alternatives for each sentence. This
            needs a `Segmenter`.
        errors: Also list the mistakes. A segmenter with rules is then run without them too, to
            list what they fixed and what they broke.
        encoding: The encoding of the files. By default it is detected.

    Returns:
        An `Evaluation`, with the figures and any lists of mistakes.

    Raises:
        ChrgError: A file cannot be read, the gold is empty or not segmented, or the two sides do
            not hold the same text, sentence for sentence.
    """
    right = load_corpus(gold, "gold", encoding)
    if not right.sentences:
        raise InputError(f"{right.name}: There are no sentences to score against.")
    _refuse_unsegmented(right)
    knows = None if vocabulary is None else _read_vocabulary(vocabulary, encoding).__contains__
    answers: Iterable[SegmentedSentence | Analyses]
    baseline: Iterable[SegmentedSentence] | None = None  # the segmenter's answers without its rules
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
            baseline = map(as_sentence, plain.segment_many(s.written for s in right.sentences))
    else:
        raise InputError(f"system must be a Segmenter or its output, not {type(system).__name__}.")
    return _compare(right.sentences, answers, baseline, knows, tagged, errors)


def _compare(
    gold: list[SegmentedSentence],
    answers: Iterable[SegmentedSentence | Analyses],
    baseline: Iterable[SegmentedSentence] | None,
    knows: Knows | None,
    tagged: bool,
    errors: bool,
) -> Evaluation:
    scores, baseline_scores, mistakes = Scores(tagged), Scores(tagged), Mistakes()
    for right, answer, before in zip_longest(track(gold, "Scoring"), answers, baseline or ()):
        scores.add(right, answer, knows)
        if before:
            baseline_scores.add(right, before, knows)
        if errors:
            first = answer.first if isinstance(answer, Analyses) else answer
            mistakes.add(
                Analysis.of(right, tagged),
                Analysis.of(first, tagged),
                Analysis.of(before, tagged) if before else None,
                right.line,
            )
    return Evaluation(
        figures=report.figures(scores),
        any_alternative=report.figures(scores.any_alternative) if scores.any_alternative else None,
        without_rules=report.figures(baseline_scores) if baseline else None,
        errors=mistakes.errors.commonest() if errors else None,
        mended=mistakes.mended.commonest() if baseline else None,
        broken=mistakes.broken.commonest() if baseline else None,
    )


def _refuse_unsegmented(gold: Corpus) -> None:
    """Refuse gold that is plainly raw text, and warn if every line is a single word."""
    words = [sentence.words for sentence in gold.sentences]
    # Long words may be a list of names. They are sentences if one has punctuation inside it.
    if looks_unsegmented(words) and any(re.search(r"\w[，。！？]", one[0]) for one in words):
        raise InputError(
            f"{gold.name}: This text is not segmented. Give the right words, with spaces between."
        )
    if len(words) > 2 and all(len(one) == 1 for one in words):
        message = "Each line is read as one word. If they are sentences, put spaces in them."
        warnings.warn(f"{gold.name}: {message}", stacklevel=3)


def _has_tags(corpus: Corpus) -> bool:
    return any(sentence.tags for sentence in corpus.sentences)


def _read_vocabulary(vocabulary: FilePath | Iterable[str], encoding: str | None) -> set[str]:
    if isinstance(vocabulary, str | os.PathLike):
        vocabulary = (entry.word for entry in read_entries(vocabulary, encoding))
    try:
        return {visible(word) for word in vocabulary}
    except (TypeError, AttributeError):
        raise InputError("vocabulary must be the path of a lexicon, or words.") from None
