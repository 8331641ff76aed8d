"""`learn_rules` and `learn`, which are behind `chrg learn`.

They check the arguments, let the starting segmenter cut the corpus's text, and hand its words and
the gold words to a `RuleTrainer`.
"""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name, read_text
from chrg_py.files.progress import progress as progress_bar
from chrg_py.formats.corpus import Corpus, SegmentedSentence, load_corpus
from chrg_py.formats.corpus.in_memory import looks_unsegmented
from chrg_py.kernel.spans import Spans
from chrg_py.resources import GRAMMARS
from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.batching import in_groups
from chrg_py.segmenter.corrections.header import LEARNT_FOR
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.segmenter.settings import read_settings
from chrg_py.stable_names import stable_name
from chrg_py.text import Batch, TaggedSpans
from chrg_py.training.corrections.scoreboard import Thresholds
from chrg_py.training.corrections.templates import Templates, read_templates
from chrg_py.training.corrections.trainer import RuleTrainer, TrainingExample

DEFAULT_TEMPLATES = "default"
_SHIPPED_TEMPLATES = {
    "paper": ["corrections.templates"],
    DEFAULT_TEMPLATES: ["corrections.templates", "corrections-more.templates"],
}


class Learnt(NamedTuple):
    """The text of a rule file, and a summary for the user: how many rules, and what they gain."""

    text: str
    summary: list[str]


@stable_name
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
    """Learn rules that bring a segmenter closer to a corpus, and return the rule file's text.

    The method is transformation-based learning. A starting segmenter cuts the corpus's text, and
    the rule that corrects most of its mistakes is taken and applied, until no rule is good enough.
    Pass the result to `Segmenter` as `rules`, with the same settings, or save it as a .chrg file.

    Args:
        corpus: Correctly segmented text: the path of a corpus file, or sentences, each a list of
            words, of `(word, tag)` pairs or of tokens.
        min_score: The least score of a rule, which is the number of character tags that it
            corrects minus the number that it makes wrong. Try 3 for a few hundred sentences.
        min_accuracy: The least share of a rule's matches, from 0 to 1, in which it must be right.
        optional: The share of the corpus, from 0 to 1, that is kept at its end for learning
            optional rules. These leave the result of `cut` alone, and add to `alternatives`.
        optional_accuracy: Like `min_accuracy`, for optional rules. By default it is the same.
        templates: One or more files of templates, which say what a rule may look at. The name
            "default" stands for all the shipped ones, and "paper" for those of Forst and Fang.
        **settings: The arguments of the starting `Segmenter`, except `stop_words` and
            `punctuation`. With `pos=True` the rules also learn the corpus's tags.

    Returns:
        The rules in the order in which they apply, one a line, each with its score and an example.

    Raises:
        ChrgError: A file cannot be read, an argument is out of range, or the corpus is empty, is
            not segmented or lacks the tags that are to be learnt.
    """
    corpora = [load_corpus(corpus, "corpus", settings.get("encoding"))]
    thresholds = Thresholds(min_score, min_accuracy)
    return learn(corpora, settings, thresholds, optional, optional_accuracy, templates).text


def learn(
    corpora: Sequence[Corpus],
    settings: Mapping[str, Any],
    thresholds: Thresholds,
    optional: float = 0.0,
    optional_accuracy: float | None = None,
    templates: FilePath | Iterable[FilePath] = DEFAULT_TEMPLATES,
    show: bool = False,
) -> Learnt:
    """Like `learn_rules`, for corpora that are already read. With `show`, draw progress bars."""
    if optional_accuracy is None:
        optional_accuracy = thresholds.accuracy
    elif not optional:
        raise InputError("An accuracy for optional rules needs a share of the corpus for them.")
    _check_numbers(thresholds, optional, optional_accuracy)
    tagged = bool(settings.get("pos")) or settings.get("tagset", "upos") != "upos"
    sentences = [sentence for corpus in corpora for sentence in _usable_sentences(corpus, tagged)]
    if optional and len(sentences) < 2:
        raise InputError("Optional rules need a second part of the corpus: give more sentences.")
    parsed = load_templates(templates, settings.get("encoding"))
    if not parsed.obligatory and not optional:
        raise InputError(
            "Every template is for optional rules. Keep a share of the corpus for them, "
            "as with --optional 1."
        )

    examples = _training_examples(_starting_pipeline(settings), sentences, show)
    trainer = RuleTrainer(examples, parsed, tagged)
    f1_before, tagged_f1_before = trainer.word_f1(False), trainer.word_f1(True)
    trainer.learn(thresholds, optional, Thresholds(thresholds.score, optional_accuracy), show)

    optional_count = sum(rule.optional for rule in trainer.rules)
    word_count = sum(len(sentence.words) for sentence in sentences)
    gain = f"word F1 goes from {f1_before:.1f} to {trainer.word_f1(False):.1f}"
    if tagged:
        gain += f", and tagged F1 from {tagged_f1_before:.1f} to {trainer.word_f1(True):.1f}"
    summary = [
        f"{len(trainer.rules) - optional_count:,} obligatory and {optional_count:,} optional "
        f"rules, from {len(sentences):,} sentences with {word_count:,} words.",
        f"On that text, {gain}.",
    ]
    names = ", ".join(os.path.basename(corpus.name) for corpus in corpora)
    limits = f"score {thresholds.score}, accuracy {thresholds.accuracy:g}"
    if optional:
        limits += f" ({optional_accuracy:g} if optional)"
    notes = [f"{LEARNT_FOR} {_as_options(settings)}.", f"Learnt from {names}, at {limits}:"]
    return Learnt(trainer.text(notes + summary), summary)


def load_templates(files: FilePath | Iterable[FilePath], encoding: str | None = None) -> Templates:
    """Read files of templates. The names "default" and "paper" stand for shipped ones."""
    paths = list(files) if isinstance(files, Iterable) and not isinstance(files, str) else [files]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"templates takes paths of files, or {DEFAULT_TEMPLATES!r}.")
    return read_templates(file for path in paths for file in _template_files(path, encoding))


def _template_files(path: FilePath, encoding: str | None) -> list[tuple[str, str]]:
    """Return the name and the text of each file that `path` stands for."""
    if isinstance(path, str) and path in _SHIPPED_TEMPLATES:
        return [(name, (GRAMMARS / name).read_text("utf-8")) for name in _SHIPPED_TEMPLATES[path]]
    return [(display_name(path), read_text(path, encoding))]


def gold_words(batch: Batch, sentences: Sequence[SegmentedSentence]) -> TaggedSpans:
    """Return the sentences' words as spans of `batch`, which was made from their texts.

    The tags are None unless every word has one.
    """
    spans = []
    for start, sentence in zip(batch.offsets, sentences, strict=False):
        for word in sentence.words:
            spans.append((start, start + max(len(word.rstrip()), 1)))
            start += len(word)
    tags = [tag for sentence in sentences for tag in sentence.tags or ()]
    return Spans(spans), tags if len(tags) == len(spans) else None


def _training_examples(
    pipeline: Pipeline, sentences: list[SegmentedSentence], show: bool
) -> Iterator[TrainingExample]:
    """Segment the sentences in batches, and pair the words of each with the gold words."""
    done = 0
    with progress_bar("Segmenting the corpus", len(sentences), show) as advance:
        for texts in in_groups(sentence.text for sentence in sentences):
            batch = Batch(texts)
            decision = pipeline.choose_path(batch)
            # Written rules and user entries give their tags only after all corrections have run, so
            # the rules that are learnt here must not see those tags.
            words = pipeline.correct_and_tag(
                decision._replace(rule_matches=(), entries=()), decision.cuts
            )
            gold = gold_words(batch, sentences[done : done + len(texts)])
            locked, known = decision.overrides.locked_gaps(batch), decision.proposal.indexes()
            yield TrainingExample(batch, words, locked, known, gold)
            done += len(texts)
            advance(len(texts))


def _starting_pipeline(given: Mapping[str, Any]) -> Pipeline:
    """Load the segmenter whose mistakes the rules will correct, from `Segmenter`'s arguments."""
    defaults = Segmenter.__init__.__kwdefaults__ or {}
    if unknown := given.keys() - defaults.keys():
        raise InputError(f"{min(unknown)} is an argument of neither learn_rules nor Segmenter.")
    settings = read_settings(**{**defaults, **given})
    if settings.stop_words or not settings.punctuation:
        raise InputError("Rules are learnt from all the words: drop stop_words and punctuation.")
    if settings.pos and (model := settings.load_model()) and not model.has_tags:
        # This model cannot tag. Unless earlier correction rules do, the words stay untagged here,
        # and the trainer starts them all with the corpus's commonest tag.
        untagged = Pipeline(settings._replace(pos=False))
        if not (untagged.corrections and untagged.corrections.gives_tags):
            return untagged
    return Pipeline(settings)


def _usable_sentences(corpus: Corpus, tagged: bool) -> list[SegmentedSentence]:
    """Return the sentences of a corpus, or refuse one that rules cannot be learnt from."""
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


def _check_numbers(thresholds: Thresholds, optional: float, optional_accuracy: float) -> None:
    if not isinstance(thresholds.score, Integral) or thresholds.score < 1:
        raise InputError(f"min_score must be a whole number from 1 up, not {thresholds.score!r}.")
    accuracies = {"min_accuracy": thresholds.accuracy, "optional_accuracy": optional_accuracy}
    for name, value in accuracies.items():
        if not (isinstance(value, Real) and 0 <= value <= 1):
            raise InputError(f"{name} must be a number from 0 to 1, not {value!r}.")
    if isinstance(optional, bool) or not (isinstance(optional, Real) and 0 <= optional <= 1):
        raise InputError(f"optional is a share of the corpus, such as 0.5, not {optional!r}.")


def _as_options(settings: Mapping[str, Any]) -> str:
    """Write the settings as command-line options, for the header of the rule file."""
    options = []
    for name, value in {"method": "best", "standard": "common", **settings}.items():
        option = "--" + name.replace("_", "-")
        if name == "pos":
            if value:
                options.append(option)
        elif value is not None and name != "encoding" and (name, value) != ("tagset", "upos"):
            items = value if isinstance(value, list | tuple) else [value]
            options += dict.fromkeys(f"{option} {_option_value(item)}" for item in items)
    return " ".join(options)


def _option_value(item: object) -> str:
    """Return a file's name without its folder, a keyword as it is, or else a placeholder."""
    if isinstance(item, str | os.PathLike) and os.path.exists(item):
        return os.path.basename(item)
    is_keyword = isinstance(item, str) and item.isascii() and item.isalpha()
    return str(item) if is_keyword else "(given from Python)"
