"""Speed and memory beside jieba and rjieba, in one run.

    python benchmarks/speed.py --data DIR [PART...]

DIR holds pku.test.txt, pku.words.txt, pd199801.train.pos.txt, wikipedia.simplified.raw.txt and
raw/, a folder with a text of each genre.
No segmenter here remembers a text, and within a round no text repeats. Each figure is the best of
a few rounds in which the contenders take turns, so that a busy machine slows them alike.
"""

import argparse
import logging
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle, pairwise
from pathlib import Path
from random import Random
from typing import Any

import jieba
import jieba.posseg
import rjieba

from chrg_py import Segmenter
from chrg_py.engine import Program, Source
from chrg_py.formats.corpus import read_corpus
from chrg_py.kernel.results import split_by_text
from chrg_py.kernel.results import texts_of as words_of
from chrg_py.segmenter.batching import in_groups
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import NO_OVERRIDES
from chrg_py.text import Batch
from chrg_py.text.kinds import HAN_CHARACTER

CHRG = str(Path(sys.executable).with_name("chrg"))
SENTENCE = "李明确实在考虑将来的事"
GENRE_CHARACTERS = 150_000  # enough for half a second of jieba
Task = Callable[[], object]


def texts_of(path: Path) -> list[str]:
    return list(dict.fromkeys("".join(sentence.words) for sentence in read_corpus(path)))


def race(
    tasks: Mapping[str, Task], clock: Callable[[], float] = time.process_time, rounds: int = 3
) -> dict[str, float]:
    """Return the least time that each task took."""
    best = dict.fromkeys(tasks, float("inf"))
    for _ in range(rounds):
        for name, task in tasks.items():
            start = clock()
            task()
            best[name] = min(best[name], clock() - start)
    return best


def report(title: str, seconds: Mapping[str, float], texts: list[str], peer: str = "jieba") -> None:
    size = sum(map(len, texts))
    print(f"\n{title} ({size:,} characters)")
    for name, time_taken in seconds.items():
        rate, ratio = size / time_taken / 1000, seconds[peer] / time_taken
        print(f"  {name:44} {rate:7,.0f} k/s  {ratio:6.2f} x {peer}")


def each(cut: Callable[[str], object], texts: Iterable[str]) -> Task:
    return lambda: deque(map(cut, texts), maxlen=0)


def in_bulk(segmenter: Segmenter, texts: list[str]) -> Task:
    return lambda: deque((one.words for one in segmenter.segment_many(texts)), maxlen=0)


def peers(texts: list[str]) -> dict[str, Task]:
    return {"jieba": each(jieba.lcut, texts), "rjieba": each(rjieba.cut, texts)}


def pieces_of(text: str, size: int) -> list[str]:
    return list(dict.fromkeys(text[at : at + size] for at in range(0, len(text), size)))


def genres(data: Path) -> None:
    """Race on the start of each raw text, and count how much of it the grammar decides."""
    segmenter = Segmenter()
    calls = {"bulk": None, "line": None, "20 chars": 20, "5 chars": 5}
    print("\nTimes as fast as jieba (rjieba's in brackets), and % of characters that reach CHR")
    print(f"  {'':28}", *(f"{name:>12}" for name in calls), f"{'CHR':>6}")
    for path in [data / "wikipedia.simplified.raw.txt", *sorted(data.glob("raw/*.txt"))]:
        start = path.read_text("utf-8")[:GENRE_CHARACTERS]
        lines = list(dict.fromkeys(start.splitlines()))
        figures = []
        for name, size in calls.items():
            texts = pieces_of("".join(lines), size) if size else lines
            ours = in_bulk(segmenter, texts) if name == "bulk" else each(segmenter.cut, texts)
            seconds = race(peers(texts) | {"chrg": ours})
            jiebas = seconds["jieba"]
            figures.append(f"{jiebas / seconds['chrg']:7.1f} ({jiebas / seconds['rjieba']:2.0f})")
        print(f"  {path.stem:28}", *figures, f"{_share_in_chr(segmenter, lines):6.1f}")


def _share_in_chr(segmenter: Segmenter, texts: list[str]) -> float:
    """Return the percentage of characters that lie in a word that is posted to the grammar."""
    posted = 0
    for group in in_groups(texts):
        lattice = segmenter._pipeline.propose(Batch(group)).lattice(NO_OVERRIDES)
        posted += len({position for start, end in lattice.words for position in range(start, end)})
    return 100 * posted / sum(map(len, texts))


def methods(data: Path) -> None:
    texts = texts_of(data / "pku.test.txt")
    tasks = {"jieba": each(jieba.lcut, texts)}
    for method in grammars.METHODS:
        segmenter = Segmenter(method=method, lexicon="default")
        tasks[f"chrg --method {method} --lexicon default"] = in_bulk(segmenter, texts)
    report("Bulk, other settings", race(tasks), texts)


def tagging(data: Path) -> None:
    texts = texts_of(data / "pku.test.txt")[:600]
    tasks = {"jieba.posseg": each(jieba.posseg.lcut, texts)}
    for tagset in "upos", "pku":
        segmenter = Segmenter(pos=True, tagset=tagset)
        tasks[f"chrg, {tagset}, a call for each line"] = each(
            lambda t, s=segmenter: list(s.segment(t)), texts
        )
    report("Tokens with tags", race(tasks), texts, "jieba.posseg")


def calls(data: Path) -> None:
    whole = "".join(texts_of(data / "pku.test.txt"))
    # A thousand of the corpus's own words, and a rule about a common one.
    entries = Random(0).sample((data / "pku.words.txt").read_text("utf-8").split(), 1000)
    amended = Segmenter(user_dict=[(word,) for word in entries], rules="[在] -\\ [中,国] ::> join.")
    for size in 5, 20:
        texts = pieces_of(whole, size)
        tasks = peers(texts) | {"chrg": each(Segmenter().cut, texts)}
        tasks["chrg, a user dictionary and a rule"] = each(amended.cut, texts)
        report(f"One call for each {size} characters", race(tasks, rounds=5), texts)


def threads(data: Path) -> None:
    texts, segmenter = texts_of(data / "pd199801.train.pos.txt"), Segmenter()
    with ThreadPoolExecutor(2) as pool:

        def shared(count: int) -> None:
            parts = [in_bulk(segmenter, texts[first::count]) for first in range(count)]
            list(pool.map(lambda task: task(), parts))

        tasks = {"one thread": partial(shared, 1), "two threads": partial(shared, 2)}
        report("Bulk, by the clock", race(tasks, time.perf_counter, 5), texts, "one thread")


def amended(data: Path) -> None:
    texts = texts_of(data / "pku.test.txt")
    common = (data / "pku.words.txt").read_text("utf-8").split()
    random = Random(0)
    # A real user dictionary is mostly rare terms. The corpus's own words match nearly everywhere.
    rare = [first + second for first, second in zip(common, random.sample(common, len(common)))]  # noqa: B905
    rules = _hundred_rules(data)
    segmenters = {
        "default": Segmenter(),
        "100 rules": Segmenter(rules=rules),
        "100 rules, 50,000 rare terms": Segmenter(rules=rules, user_dict=rare[:50_000]),
        "100 rules, 50,000 of the corpus's own words": Segmenter(
            rules=rules, user_dict=random.sample(common, 50_000)
        ),
    }
    tasks = {name: in_bulk(segmenter, texts) for name, segmenter in segmenters.items()}
    report("Bulk, with rules and a user dictionary", race(tasks, rounds=5), texts, "default")


def _hundred_rules(data: Path) -> str:
    """Write rules of every kind about pairs of words that are common in news."""
    pairs: Counter[tuple[str, str]] = Counter()
    for sentence in read_corpus(data / "pd199801.train.pos.txt"):
        pairs.update(pairwise(sentence.words))
    common = [
        pair
        for pair, _ in pairs.most_common(3000)
        if len(pair[1]) > 1 and re.fullmatch(f"{HAN_CHARACTER}+", "".join(pair))
    ]
    forms = [
        "[{0}] -\\ [{1}] ::> split.",
        "[{0}], [{1}] ::> join.",
        "word({0}) /- [{1}] ::> prefer(2).",
    ]
    rules = ["[第], number, [号,线] ::> join.", "latin, ['-'], number ::> join(product)."]
    rules += [form.format(*pair) for form, pair in zip(cycle(forms), common[:980:10])]
    return "\n".join(rules)


def shares(data: Path) -> None:
    texts, segmenter = texts_of(data / "pd199801.train.pos.txt"), Segmenter()
    groups, propose = list(in_groups(texts)), segmenter._pipeline.propose
    lattices = [propose(Batch(group)).lattice(NO_OVERRIDES) for group in groups]
    answers = [grammars.choose("best", lattice) for lattice in lattices]
    inputs = [[*lattice.edges(), len(lattice.gaps) - 1] for lattice in lattices]
    # The same lists sent to a predicate that only hands one back cost what the bridge costs.
    echo = Program.load([Source("echo", "choose(Starts, _, _, _, Starts).")])

    def send(program: Program) -> list[Any]:
        return [program.call("choose", *lists, budget=10**12) for lists in inputs]

    def kernel() -> None:
        for group, cuts in zip(groups, answers, strict=True):
            batch = Batch(group)
            propose(batch).lattice(NO_OVERRIDES).edges()
            deque(map(words_of, group, split_by_text(batch, batch.words_between(cuts), None)[0]), 0)

    tasks = {"prolog": partial(send, grammars.program("best")), "bridge": partial(send, echo)}
    seconds = race(tasks | {"kernel": kernel, "all": in_bulk(segmenter, texts)}, rounds=5)
    size, whole = sum(map(len, texts)), seconds["all"]
    parts = {
        "kernel": seconds["kernel"],
        "Python": whole - seconds["kernel"] - seconds["prolog"],
        "bridge": seconds["bridge"],
        "CHR": seconds["prolog"] - seconds["bridge"],
    }
    print("\nShares, bulk news")
    for name, taken in parts.items():
        print(f"  {name:8} {taken / whole:4.0%} {taken / size * 1e9:5.0f} ns a character")
    posted = sum(len(lattice.words) for lattice in lattices)
    print(f"  words posted for 100 characters: {100 * posted / size:.1f}")


def run(*command: str) -> float:
    """Run a command, and return its peak memory in MB."""
    # A child starts with its parent's peak, so a small process stands between.
    measure = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(subprocess.check_output([sys.executable, "-Sc", measure, *command])) / 1024


def start(data: Path) -> None:
    commands = {
        "jieba": [sys.executable, "-c", f"import jieba; jieba.lcut('{SENTENCE}')"],
        "rjieba": [sys.executable, "-c", f"import rjieba; rjieba.cut('{SENTENCE}')"],
        "chrg_py.cut": [sys.executable, "-c", f"import chrg_py; chrg_py.cut('{SENTENCE}')"],
        "chrg segment": [CHRG, "segment", "--text", SENTENCE],
    }
    quietly = partial(subprocess.run, capture_output=True, check=True)
    tasks = {name: partial(quietly, command) for name, command in commands.items()}
    seconds = race(tasks, lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), rounds=7)
    print("\nNew process to first result, in CPU time, cache warm")
    for name, taken in seconds.items():
        print(f"  {name:44} {taken:5.2f} s  {taken / seconds['jieba']:6.2f} x jieba's time")


def files(data: Path) -> None:
    texts, random = texts_of(data / "pd199801.train.pos.txt"), Random(0)
    print("\nFiles (the news text, shuffled and repeated to size)")
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "input.txt")
        for megabytes in (10, 100):
            with open(path, "w", encoding="utf-8") as file:
                while file.tell() < megabytes * 10**6:
                    file.write("\n".join(random.sample(texts, 1000)) + "\n")
            print(f"  peak memory on {megabytes} MB: {run(CHRG, 'segment', path):.0f} MB")
        tasks = {jobs: partial(run, CHRG, "segment", "--jobs", jobs, path) for jobs in "12"}
        seconds = race(tasks, time.perf_counter, rounds=2)
        print(f"  --jobs 2 on 100 MB: {seconds['1'] / seconds['2']:.2f} x one job")


def long_lines(data: Path) -> None:
    news = "".join(texts_of(data / "pd199801.train.pos.txt"))
    han = "".join(re.findall(HAN_CHARACTER, news))
    segmenter = Segmenter()
    print("\nOne long line: CPU seconds of `cut`, and peak MB of `chrg segment`")
    for title, text in {"no punctuation": han, "one repeated character": "哈" * 10**6}.items():
        figures = []
        for length in (250_000, 500_000, 1_000_000):
            seconds = race({"cut": partial(segmenter.cut, text[:length])})["cut"]
            with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
                print(text[:length], file=file, flush=True)
                figures.append(
                    f"{length:,}: {seconds:.2f} s, {run(CHRG, 'segment', file.name):.0f} MB"
                )
        print(f"  {title:24} {'; '.join(figures)}")


_PARTS = genres, calls, threads, tagging, methods, amended, shares, start, files, long_lines
PARTS = {part.__name__: part for part in _PARTS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    jieba.setLogLevel(logging.ERROR)
    jieba.initialize()
    for name in arguments.parts or PARTS:
        PARTS[name](arguments.data)


if __name__ == "__main__":
    main()
