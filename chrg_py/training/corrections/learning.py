"""`learn_rules`: all that `chrg learn` does."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name, read_text
from chrg_py.files.progress import progress as progress_bar
from chrg_py.formats.corpus import Corpus, Sentence, load_corpus
from chrg_py.formats.corpus.in_memory import looks_unsegmented
from chrg_py.kernel.spans import Spans
from chrg_py.resources import GRAMMARS
from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.batching import in_groups
from chrg_py.segmenter.corrections.header import LEARNT_FOR
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.segmenter.settings import read_settings
from chrg_py.text import Batch, Words
from chrg_py.training.corrections.lessons import Course, Lesson
from chrg_py.training.corrections.scoreboard import Thresholds
from chrg_py.training.corrections.templates import Templates, read_templates

DEFAULT_TEMPLATES = "default"
_SHIPPED_TEMPLATES = {
    "paper": ["corrections.templates"],
    DEFAULT_TEMPLATES: ["corrections.templates", "corrections-more.templates"],
}


class Learnt(NamedTuple):
    """A rule file, and the lines of it that say what was learnt."""

    text: str
    summary: list[str]


def learn_rules(
    corpus: FilePath | Iterable[Iterable[Any]],
    *,
    min_score: int = 5,
    min_accuracy: float = 0.75,
    optional: float = 0.0,
    optional_accuracy: float | None = None,
    templates: FilePath | Iterable[FilePath] = DEFAULT_TEMPLATES,
    **settings: Any,
) -> str:
    """Learn rules that bring a segmenter closer to corrected text, and return them as text.

    Give the text to `Segmenter` as `rules`, beside the same settings, or save it as a .chrg file.

    Args:
        corpus: A corpus file, or sentences as lists of words, of `(word, tag)` or of tokens.
        min_score: How many more mistakes a rule must mend than it makes.
        min_accuracy: In what share of the places where it applies a rule must be right.
        optional: The share of the corpus, at its end, that is kept for learning optional rules.
        optional_accuracy: As `min_accuracy`, for optional rules. By default the same.
        templates: Files of templates. The default ones are called "default", and those of them
            that Forst and Fang use "paper".
        **settings: The starting segmenter, as for `Segmenter`. With `pos=True` the rules also
            give the corpus's tags.

    Raises:
        ChrgError: An argument or a file cannot be used.
    """
    corpora = [load_corpus(corpus, "corpus", settings.get("encoding"))]
    least = Thresholds(min_score, min_accuracy)
    return learn(corpora, settings, least, optional, optional_accuracy, templates).text


def learn(
    corpora: Sequence[Corpus],
    settings: Mapping[str, Any],
    least: Thresholds,
    optional: float = 0.0,
    optional_accuracy: float | None = None,
    templates: FilePath | Iterable[FilePath] = DEFAULT_TEMPLATES,
    show: bool = False,
) -> Learnt:
    """Do as `learn_rules`, for corpora that have been read. With `show`, draw progress bars."""
    if optional_accuracy is None:
        optional_accuracy = least.accuracy
    elif not optional:
        raise InputError("An accuracy for optional rules needs a share of the corpus for them.")
    _check_numbers(least, optional, optional_accuracy)
    tagged = bool(settings.get("pos")) or settings.get("tagset", "upos") != "upos"
    sentences = [sentence for corpus in corpora for sentence in _checked(corpus, tagged)]
    if optional and len(sentences) < 2:
        raise InputError("Optional rules need a second part of the corpus: give more sentences.")
    parsed = load_templates(templates, settings.get("encoding"))
    if not parsed.obligatory and not optional:
        raise InputError(
            "Every template is for optional rules. Keep a share of the corpus for them, "
            "as with --optional 1."
        )

    course = Course(_lessons(_starting_pipeline(settings), sentences, show), parsed, tagged)
    before = [course.word_f1(with_tags) for with_tags in (False, True)]
    course.learn(least, optional, Thresholds(least.score, optional_accuracy), show)

    optionals = sum(rule.optional for rule in course.rules)
    words = sum(len(sentence.words) for sentence in sentences)
    summary = [
        f"{len(course.rules) - optionals:,} obligatory and {optionals:,} optional rules, "
        f"from {len(sentences):,} sentences with {words:,} words.",
        f"On that text, word F1 goes from {before[0]:.1f} to {course.word_f1(False):.1f}"
        + (
            f", and tagged F1 from {before[1]:.1f} to {course.word_f1(True):.1f}."
            if tagged
            else "."
        ),
    ]
    thresholds = f"score {least.score}, accuracy {least.accuracy:g}"
    notes = [
        f"{LEARNT_FOR} {_described(settings)}.",
        f"Learnt from {', '.join(os.path.basename(corpus.name) for corpus in corpora)}, at "
        + (f"{thresholds} ({optional_accuracy:g} if optional):" if optional else f"{thresholds}:"),
    ]
    return Learnt(course.text(notes + summary), summary)


def load_templates(files: FilePath | Iterable[FilePath], encoding: str | None = None) -> Templates:
    """Read files of templates, of which "default" and "paper" are shipped."""
    paths = list(files) if isinstance(files, Iterable) and not isinstance(files, str) else [files]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"templates takes paths of files, or {DEFAULT_TEMPLATES!r}.")
    return read_templates(file for path in paths for file in _template_files(path, encoding))


def _template_files(path: FilePath, encoding: str | None) -> list[tuple[str, str]]:
    if isinstance(path, str) and path in _SHIPPED_TEMPLATES:
        return [(name, (GRAMMARS / name).read_text("utf-8")) for name in _SHIPPED_TEMPLATES[path]]
    return [(display_name(path), read_text(path, encoding))]


def gold_words(batch: Batch, sentences: Sequence[Sentence]) -> Words:
    """Return the words of sentences, in the batch of their texts."""
    spans = []
    for start, sentence in zip(batch.offsets, sentences, strict=False):
        for word in sentence.words:
            spans.append((start, start + max(len(word.rstrip()), 1)))
            start += len(word)
    tags = [tag for sentence in sentences for tag in sentence.tags or ()]
    return Spans(spans), tags if len(tags) == len(spans) else None


def _lessons(pipeline: Pipeline, sentences: list[Sentence], show: bool) -> Iterator[Lesson]:
    done = 0
    with progress_bar("Segmenting the corpus", len(sentences), show) as advance:
        for texts in in_groups(sentence.text for sentence in sentences):
            batch = Batch(texts)
            decision = pipeline.decide(batch)
            # The tags of written rules and of user entries come after all corrections.
            words = pipeline.finish(decision._replace(rule_matches=(), entries=()), decision.cuts)
            gold = gold_words(batch, sentences[done : done + len(texts)])
            yield Lesson(
                batch, words, decision.overrides.locked(batch), decision.proposal.indexes(), gold
            )
            done += len(texts)
            advance(len(texts))


def _starting_pipeline(given: Mapping[str, Any]) -> Pipeline:
    defaults = Segmenter.__init__.__kwdefaults__ or {}
    if unknown := given.keys() - defaults.keys():
        raise InputError(f"{min(unknown)} is an argument of neither learn_rules nor Segmenter.")
    settings = read_settings(**{**defaults, **given})
    if settings.stop_words or not settings.punctuation:
        raise InputError("Rules are learnt from all the words: drop stop_words and punctuation.")
    if settings.pos and (model := settings.load_model()) and not model.has_tags:
        # Unless earlier rules give tags, every word starts with the corpus's commonest one.
        untagged = Pipeline(settings._replace(pos=False))
        if not (untagged.corrections and untagged.corrections.gives_tags):
            return untagged
    return Pipeline(settings)


def _checked(corpus: Corpus, tagged: bool) -> list[Sentence]:
    if not any(sentence.text.strip() for sentence in corpus.sentences):
        raise InputError(
            f"{corpus.name}: The corpus has no sentences. Give text with spaces between its words."
        )
    for sentence in corpus.sentences:
        if tagged and not (sentence.tags and all(tag.strip() for tag in sentence.tags)):
            raise InputError(
                f"{corpus.name}:{sentence.line}: This sentence has no tags to learn. "
                "Give word/TAG or CoNLL-U text, or learn without --pos."
            )
    if looks_unsegmented(sentence.words for sentence in corpus.sentences):
        raise InputError(
            f"{corpus.name}: This text is not segmented. Put spaces between its words."
        )
    if all(len(sentence.words) == 1 for sentence in corpus.sentences):
        raise InputError(
            f"{corpus.name}: Every line is one word, so this is no segmented text. Put spaces "
            "between the words. A list of words belongs in a user dictionary."
        )
    return corpus.sentences


def _check_numbers(least: Thresholds, optional: float, optional_accuracy: float) -> None:
    if not isinstance(least.score, Integral) or least.score < 1:
        raise InputError(f"min_score must be a whole number from 1 up, not {least.score!r}.")
    for name, value in (("min_accuracy", least.accuracy), ("optional_accuracy", optional_accuracy)):
        if not (isinstance(value, Real) and 0 <= value <= 1):
            raise InputError(f"{name} must be a number from 0 to 1, not {value!r}.")
    if isinstance(optional, bool) or not (isinstance(optional, Real) and 0 <= optional <= 1):
        raise InputError(f"optional is a share of the corpus, such as 0.5, not {optional!r}.")


def _described(settings: Mapping[str, Any]) -> str:
    """Return the settings as command-line options. A file is named without its folder."""
    options = []
    for name, value in {"method": "best", "standard": "common", **settings}.items():
        option = "--" + name.replace("_", "-")
        if name == "pos":
            options += [option] * bool(value)
        elif value is not None and name != "encoding" and (name, value) != ("tagset", "upos"):
            items = value if isinstance(value, list | tuple) else [value]
            options += dict.fromkeys(f"{option} {_named(item)}" for item in items)
    return " ".join(options)


def _named(item: object) -> str:
    if isinstance(item, str | os.PathLike) and os.path.exists(item):
        return os.path.basename(item)
    is_keyword = isinstance(item, str) and item.isascii() and item.isalpha()
    return str(item) if is_keyword else "(given from Python)"
