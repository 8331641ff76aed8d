"""Learnt correction rules: what they mend, and what learning and running them costs.

    python benchmarks/corrections.py --data DIR [PART...]

DIR holds pd199801.train.pos.txt, pd199801.test.pos.txt and pku.test.txt. Times are CPU seconds.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from random import Random
from statistics import fmean

from chrg_py import Segmenter, evaluate, learn_rules
from chrg_py.engine import Source
from chrg_py.evaluation import Analyses, Scores, report
from chrg_py.formats.corpus import SegmentedSentence, read_corpus
from chrg_py.segmenter.batching import in_groups
from chrg_py.segmenter.corrections.cascade import Corrections
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.text import Batch, TaggedSpans
from chrg_py.training.corrections.learning import gold_words, load_templates
from chrg_py.training.corrections.scoreboard import Thresholds
from chrg_py.training.corrections.trainer import RuleTrainer, TrainingExample

CHRG = str(Path(sys.executable).with_name("chrg"))
TRAIN, TEST, PKU = "pd199801.train.pos.txt", "pd199801.test.pos.txt", "pku.test.txt"
SCRATCH = tempfile.TemporaryDirectory()

# Forst and Fang (2009), Table 1: their starting tagger, with obligatory and with optional rules.
PAPER = {
    "character_tag_accuracy": (89.98, 94.69, 95.27),
    "tags_per_character": (1.00, 1.00, 1.03),
    "words_per_sentence": (26.26, 25.77, 25.75),
    "precision": (93.00, 96.18, 96.46),
    "recall": (95.39, 96.84, 97.02),
    "f1": (94.18, 96.51, 96.74),
    "tagged_precision": (83.57, 91.27, 92.17),
    "tagged_recall": (85.72, 91.89, 92.71),
    "tagged_f1": (84.63, 91.58, 92.44),
    "sentence_accuracy": (47.15, 63.14, 65.06),
    "words_per_right_sentence": (18.22, 21.69, 21.94),
    "tagged_sentence_accuracy": (14.07, 27.21, 31.47),
    "words_per_right_tagged_sentence": (9.58, 15.11, 16.33),
    "mean_analyses": (1.00, 1.00, 12.84),
    "median_analyses": (1, 1, 2),
}


def run(*arguments: object, cache_folder: str | None = None) -> tuple[float, float]:
    """Run a command of chrg, and return its CPU seconds and its peak memory in GB."""
    environment = os.environ | ({"CHRG_CACHE_DIR": cache_folder} if cache_folder else {})
    command = [CHRG, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20


@cache
def learnt(data: Path, *options: str) -> Path:
    path = Path(SCRATCH.name, f"rules{''.join(options)}.chrg")
    seconds, memory = run("learn", data / TRAIN, "-o", path, *options)
    print(f"chrg learn {' '.join(options)}: {seconds:.0f} s, {memory:.2f} GB", flush=True)
    return path


def sentences_of(path: Path) -> list[SegmentedSentence]:
    """Break paragraphs as the paper does: after 。？！ and any closing bracket or quote."""
    found = []
    for words, tags, line, *_ in read_corpus(path):
        marks = "".join(
            "." if word in "。？！" else ")" if word in "）》」』】”’" else "w" for word in words
        )
        for match in re.finditer(r"[^.]*\.[.)]*|[^.]+", marks):
            part = slice(*match.span())
            found.append(SegmentedSentence(words[part], tags[part] if tags else None, line))
    return found


def error_cut(before: float, after: float) -> float:
    return 100 * (after - before) / (100 - before)


def words(data: Path) -> None:
    for options, settings in {
        (): {},
        ("--templates", "paper"): {},
        ("--method", "forward"): {"method": "forward"},
    }.items():
        rules = learnt(data, *options)
        for name in (PKU, TEST):
            before = evaluate(data / name, Segmenter(**settings))
            after = evaluate(data / name, Segmenter(rules=rules, **settings))
            print(
                f"  {name:24} F1 {before['f1']:.2f} -> {after['f1']:.2f}; "
                f"{error_cut(before['f1'], after['f1']):.1f}% less error by F1, "
                f"{error_cut(before['recall'], after['recall']):.1f}% fewer words missed"
            )


def tags(data: Path) -> None:
    """From the default model's Universal Dependencies tags into those of People's Daily."""
    found = evaluate(data / TEST, Segmenter(rules=learnt(data, "--pos"), pos=True))
    print(f"  {TEST}: F1 {found['f1']:.2f}, tagged F1 {found['tagged_f1']:.2f}")


def most_frequent_tagger(corpus: list[SegmentedSentence]) -> Callable[[str], str]:
    """An unknown word gets the commonest tag of the words that were seen once."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in corpus:
        for word, tag in zip(sentence.words, sentence.tags, strict=True):
            counts[word][tag] += 1
    known = {word: seen.most_common(1)[0][0] for word, seen in counts.items()}
    rare = Counter(known[word] for word, seen in counts.items() if seen.total() == 1)
    unknown = rare.most_common(1)[0][0]
    return lambda word: known.get(word, unknown)


def training_examples(
    corpus: list[SegmentedSentence], tag: Callable[[str], str]
) -> Iterator[TrainingExample]:
    segmenter, done = Segmenter(), 0
    for texts in in_groups(sentence.text for sentence in corpus):
        batch = Batch(texts)
        found = [
            SegmentedSentence(one.words, list(map(tag, one.words)))
            for one in segmenter.segment_many(texts)
        ]
        gold = gold_words(batch, corpus[done : done + len(texts)])
        yield TrainingExample(
            batch, gold_words(batch, found), None, (default_lexicon().index,), gold
        )
        done += len(texts)


def as_sentence(text: str, words: TaggedSpans) -> SegmentedSentence:
    spans, tags = words
    return SegmentedSentence([text[start:end] for start, end in spans], tags)


def table(data: Path) -> None:
    """The paper's experiment, from the default model's words and their most frequent tags."""
    train, test = sentences_of(data / TRAIN), sentences_of(data / TEST)
    tag = most_frequent_tagger(train)
    training = list(training_examples(train, tag))
    starts = [next(training_examples([sentence], tag)) for sentence in test]
    columns = {"Start": Scores(tagged=True)}
    for sentence, start in zip(test, starts, strict=True):
        columns["Start"].add(sentence, as_sentence(sentence.text, start.words))
    for accuracy in (0.75, 0.5):
        trainer = RuleTrainer(training, load_templates("default"), tagged=True)
        trainer.learn(Thresholds(), 0.5, Thresholds(accuracy=accuracy))
        optional = sum(rule.optional for rule in trainer.rules)
        print(f"{len(trainer.rules) - optional:,} obligatory, {optional:,} optional at {accuracy}")
        corrections = Corrections([Source("learnt", trainer.text())])
        columns["Obligatory"] = scores = Scores(tagged=True)
        for sentence, start in zip(test, starts, strict=True):
            result = corrections.correct(start.batch, start.words, known=start.known)
            options = [option[:2] for option in result.optional_tags]
            scores.add(sentence, Analyses(as_sentence(sentence.text, result.words), options))
        columns[f"Opt. {accuracy}*"] = scores.any_alternative
    figures = [report.figures(scores) for scores in columns.values()]
    titles = [*columns, "Paper: start", "obligatory", "optional*"]
    print(f"{f'{len(test):,} sentences':32}" + "".join(f"{title:>13}" for title in titles))
    for name, theirs in PAPER.items():
        row = [column[name] for column in figures] + list(theirs)
        print(f"{name:32}" + "".join(f"{value:13.2f}" for value in row))
    print("* An answer counts as right if any of the analyses has it.")


def small(data: Path) -> None:
    """Means over five random samples of 200 sentences."""
    train = sentences_of(data / TRAIN)
    samples = [
        [list(zip(one.words, one.tags, strict=True)) for one in Random(seed).sample(train, 200)]
        for seed in range(5)
    ]
    for least, settings, name, figure in [
        (5, {}, PKU, "f1"),
        (3, {}, PKU, "f1"),
        (3, {"method": "forward"}, PKU, "f1"),
        (3, {"pos": True}, TEST, "tagged_f1"),
    ]:
        before = evaluate(data / name, Segmenter(**settings))[figure]
        files = [learn_rules(sample, min_score=least, **settings) for sample in samples]
        after = [evaluate(data / name, Segmenter(rules=text, **settings))[figure] for text in files]
        print(
            f"200 sentences, --min-score {least} {settings}: {fmean(map(rule_count, files)):.0f} "
            f"rules; {name} {figure} {before:.2f} -> {fmean(after):.2f} "
            f"({min(after):.2f} to {max(after):.2f})"
        )


def rule_count(text: str) -> int:
    return text.count("::>")


def first_rules(path: Path, count: int) -> Path:
    lines = path.read_text("utf-8").splitlines(keepends=True)
    rules = [number for number, line in enumerate(lines) if "::>" in line]
    shorter = path.with_suffix(".first.chrg")
    shorter.write_text("".join(lines[: rules[count - 1] + 1]), "utf-8")
    return shorter


def speed(data: Path) -> None:
    """The first 3,000 rules of a file. Without tags, only a low threshold gives so many."""
    texts = [sentence.text for sentence in read_corpus(data / PKU)]
    for pos, options in ((False, ("--min-score", "2")), (True, ("--pos",))):
        rules = first_rules(learnt(data, *options), 3000)
        command = ["segment", "--text", "你好", *["--pos"] * pos]
        with tempfile.TemporaryDirectory() as folder:
            run(*command, cache_folder=folder)
            plain, first, later = (
                run(*command, *more, cache_folder=folder)[0]
                for more in ([], ["--rules", rules], ["--rules", rules])
            )
        print(
            f"  A command takes {plain:.2f} s; with 3,000 rules {first:.2f} s, then {later:.2f} s"
        )
        segmenters = Segmenter(pos=pos), Segmenter(pos=pos, rules=rules)
        for title, work in {
            "in bulk": lambda segmenter: (one.words for one in segmenter.segment_many(texts)),
            "line by line": lambda segmenter: map(segmenter.cut, texts),
        }.items():
            best = [float("inf")] * 2
            for turn in [0, 1] * 3:
                start = time.process_time()
                deque(work(segmenters[turn]), maxlen=0)
                best[turn] = min(best[turn], time.process_time() - start)
            rates = [sum(map(len, texts)) / seconds / 1000 for seconds in best]
            print(f"  {title}: {rates[0]:,.0f} -> {rates[1]:,.0f} k/s, {rates[1] / rates[0]:.2f} x")


PARTS = {part.__name__: part for part in (words, tags, table, small, speed)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--data", type=Path, required=True, metavar="DIR")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"there is no part {min(unknown)}")
    for name in arguments.parts or PARTS:
        print(f"\n== {name}", flush=True)
        PARTS[name](arguments.data)


if __name__ == "__main__":
    main()
