"""How much of each published dictionary is read, and how fast, beside jieba's `load_userdict`.

    python benchmarks/dictionaries.py --data DIR

DIR/dictionaries holds the files. What each should give is found by a plain split that knows its
layout: word, tag and count separated by spaces in HanLP's, and else the word before the first tab.
"""

import argparse
import time
import warnings
from io import StringIO
from pathlib import Path

import jieba

from chrg_py.formats.wordlists.readers import read_entries


def expected(path: Path) -> set[tuple[str, str | None]]:
    lines = path.read_text("utf-8-sig").splitlines()
    if path.name.startswith("HanLP"):
        return {(line.split()[0], line.split()[1]) for line in lines if line}
    return {(line.split("\t")[0].strip(), None) for line in lines if "\t" in line}


def seconds_of_jieba(path: Path) -> float:
    tokenizer = jieba.Tokenizer()
    tokenizer.initialized, tokenizer.total = True, 1  # without its own dictionary
    began = time.process_time()
    # To jieba a file whose lines end in CR is one word, whose prefixes fill the memory.
    tokenizer.load_userdict(StringIO(path.read_text("utf-8-sig")))
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    print("| File | Words | Read with their tags, % | Warnings | Time, jieba's = 1 |")
    print("|---|---:|---:|---:|---:|")
    for path in sorted((parser.parse_args().data / "dictionaries").iterdir()):
        began = time.process_time()
        with warnings.catch_warnings(record=True, action="always") as given:
            entries = list(read_entries(path))
        seconds, right = time.process_time() - began, expected(path)
        ours = {(entry.word, entry.tag) for entry in entries if entry.frequency != 0}
        share, ratio = 100 * len(right & ours) / len(right), seconds / seconds_of_jieba(path)
        print(f"| {path.name} | {len(right):,} | {share:.2f} | {len(given)} | {ratio:.2f} |")


if __name__ == "__main__":
    main()
