"""`from chrg_py import jieba` beside jieba itself: the CPU time of the same calls, and keywords.

    python benchmarks/compatibility.py --data DIR

DIR holds pku.test.txt, csl_keywords.dev.tsv and dictionaries/HanLP_CustomDictionary.txt.
"""

import argparse
import logging
import re
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import ModuleType

import jieba.analyse

import chrg_py
from chrg_py import jieba as ours
from chrg_py.formats.corpus import read_corpus

ADDED = 10_000
ROUNDS = 7


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def on_each(call: Callable[[str], object], texts: list[str]) -> float:
    return seconds(lambda: [call(text) for text in texts])


def adding(module: ModuleType, clauses: list[str], listed: list[str]) -> float:
    """Load a list, and then add words one at a time, cutting a clause with each."""
    tokenizer = module.Tokenizer()
    tokenizer.initialize()

    def work() -> None:
        if listed:
            tokenizer.load_userdict(listed)
        for clause in clauses:
            tokenizer.add_word(clause[2:6])
            tokenizer.lcut(clause)

    return seconds(work)


def keyword_f1(extract: Callable[..., list[str]], papers: list[tuple[str, set[str]]]) -> float:
    found = [set(extract(text, 5)) for text, _ in papers]
    right = sum(len(one & gold) for one, (_, gold) in zip(found, papers, strict=True))
    return 200 * right / (sum(map(len, found)) + sum(len(gold) for _, gold in papers))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    data = parser.parse_args().data
    jieba.setLogLevel(logging.ERROR)
    warnings.simplefilter("ignore")
    lines = [sentence.text for sentence in read_corpus(data / "pku.test.txt")]
    clauses = re.findall(r"\w{6,20}[，。]", "".join(lines))
    clauses = (clauses * (ADDED // len(clauses) + 1))[:ADDED]
    short, long = clauses[:2000], lines[:150]
    listed = (data / "dictionaries/HanLP_CustomDictionary.txt").read_text("utf-8").splitlines()
    listed = [line.split()[0] for line in listed if line.strip()]

    calls: dict[str, Callable[[ModuleType], float]] = {
        "`chrg_py.cut`, clauses": lambda m: on_each(chrg_py.cut if m is ours else m.lcut, short),
        "`lcut`, clauses": lambda m: on_each(m.lcut, short),
        "`lcut`, clauses with a space": lambda m: on_each(m.lcut, [f"{c} " for c in short]),
        "`lcut`, paragraphs": lambda m: on_each(m.lcut, long),
        "`lcut(HMM=False)`": lambda m: on_each(partial(m.lcut, HMM=False), short),
        "`lcut(cut_all=True)`": lambda m: on_each(partial(m.lcut, cut_all=True), short),
        "`lcut_for_search`": lambda m: on_each(m.lcut_for_search, short),
        "`tokenize`": lambda m: on_each(lambda text: list(m.tokenize(text)), short),
        "`posseg.lcut`": lambda m: on_each(m.posseg.lcut, short[:300]),
        "`extract_tags`, paragraphs": lambda m: on_each(m.analyse.extract_tags, long),
        "`textrank`, paragraphs": lambda m: on_each(m.analyse.textrank, long[:40]),
        f"`add_word` and `lcut` in turn, {ADDED:,} times": lambda m: adding(m, clauses, []),
        f"The same, with {len(listed):,} words loaded first": lambda m: adding(m, clauses, listed),
    }
    print("| Call | CPU seconds | jieba's | Times as fast |\n|---|---:|---:|---:|")
    for name, measure in calls.items():
        # The two take turns, so that a busy machine slows both.
        times = [(measure(ours), measure(jieba))]
        while len(times) < ROUNDS and sum(map(sum, times)) < 8:
            times.append((measure(ours), measure(jieba)))
        our_time, their_time = map(min, zip(*times, strict=True))
        print(f"| {name} | {our_time:.3f} | {their_time:.3f} | {their_time / our_time:.1f} |")

    rows = (data / "csl_keywords.dev.tsv").read_text("utf-8").splitlines()
    papers = [(row.split("\t")[-2], set(row.split("\t")[-1].split("_"))) for row in rows]
    for name in "extract_tags", "textrank":
        scores = [keyword_f1(getattr(m.analyse, name), papers) for m in (ours, jieba)]
        print(f"F1 of five keywords by {name}: {scores[0]:.1f}, and jieba's {scores[1]:.1f}")


if __name__ == "__main__":
    main()
