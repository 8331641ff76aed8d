"""Accuracy and speed of `chrg_py.sentences`, beside a plain split after 。！？.

    python benchmarks/sentences.py --data DIR [--corpus ud_gsdsimp.test.txt]

The corpus's sentences are joined into one line. A sentence is right when both its ends are.
"""

import argparse
import re
import time
from collections.abc import Callable
from itertools import accumulate, pairwise
from pathlib import Path

import chrg_py
from chrg_py.formats.corpus import read_corpus

Spans = list[tuple[int, int]]

SPLITTERS: dict[str, Callable[[str], Spans]] = {
    "chrg-py": lambda text: [(one.start, one.end) for one in chrg_py.sentences(text)],
    "after 。！？": lambda text: [one.span() for one in re.finditer("[^。！？]+[。！？]*", text)],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("--corpus", default="ud_gsdsimp.test.txt")
    options = parser.parse_args()
    sentences = [one.text for one in read_corpus(options.data / options.corpus)]
    text, gold = "".join(sentences), set(pairwise(accumulate(map(len, sentences), initial=0)))

    print("| Splitter | Precision | Recall | F1 | Million characters a CPU second |")
    print("|---|---|---|---|---|")
    for name, split in SPLITTERS.items():
        found = split(text)
        right = 100 * len(gold.intersection(found))
        began = time.process_time()
        split(text * 100)
        speed = len(text) * 100 / (time.process_time() - began) / 1e6
        figures = right / len(found), right / len(gold), 2 * right / (len(found) + len(gold)), speed
        print(f"| {name} |", " | ".join(f"{figure:.1f}" for figure in figures), "|")


if __name__ == "__main__":
    main()
