"""Natural chunks: accuracy of the boundaries, discovered words, and the cost of counting.

python benchmarks/chunks.py --data DIR [accuracy] [discovery] [counting] [fit]

`fit` prints the weights of the default strength, and runs only when named.
"""

import argparse
import random
import re
import subprocess
import sys
import tempfile
import time
from itertools import accumulate
from pathlib import Path

import numpy as np

from chrg_py import chunks
from chrg_py.chunks import strengths
from chrg_py.chunks.counts import DEFAULT_MEMORY, LEAST_MEMORY, table_of
from chrg_py.chunks.gaps import inner_gaps, windows_across
from chrg_py.chunks.symbols import symbols_of
from chrg_py.evaluation import score
from chrg_py.files import read_lines
from chrg_py.formats.corpus import SegmentedSentence, read_corpus
from chrg_py.text.kinds import HAN_CHARACTER

# A child starts with its parent's peak memory, so a small process has to be the parent.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def corpus(data: Path, *names: str) -> list[SegmentedSentence]:
    return [sentence for name in names for sentence in read_corpus(data / name)]


def newspaper(data: Path) -> list[SegmentedSentence]:
    return corpus(data, "pd199801.train.pos.txt", "pd199801.test.pos.txt")


def raw(sentences: list[SegmentedSentence]) -> list[str]:
    return ["".join(sentence.words) for sentence in sentences]


def accuracy(data: Path) -> None:
    text, gold = raw(newspaper(data)), corpus(data, "pku.test.txt")
    plain = chunks.count(text)
    carriers = [carrier.text for carrier in chunks.mine_carriers(text, plain)]
    marked = chunks.count(text, carriers=carriers)
    capped = chunks.count(text, memory=LEAST_MEMORY)
    rows = {name: chunks.Chunker(plain, strength=name) for name in strengths.STRENGTHS}
    rows |= {f"{n}, implicit carriers": chunks.Chunker(marked, strength=n) for n in (1, 2)}
    rows |= {f"default, granularity {g}": chunks.Chunker(plain, granularity=g) for g in (0.5, 1)}
    rows[f"default, {LEAST_MEMORY} MB"] = chunks.Chunker(capped)

    print("Gaps between Han characters in pku.test, with the counts of pd199801")
    print(f"{'strength':28}     P     R    F1  F0.5  Han chunk  characters/s")
    test = raw(gold)
    for name, chunker in rows.items():
        chunker.cut(test[0])
        start = time.process_time()
        cut = list(chunker.cut_many(test))
        speed = sum(map(len, test)) / (time.process_time() - start)
        found = score(gold, cut).han_boundaries
        figures = "".join(f"{x:6.1f}" for x in (found.precision, found.recall, found.f1, found.f05))
        length = np.mean([len(c) for line in cut for c in line if re.match(HAN_CHARACTER, c)])
        print(f"{name:28}{figures}{length:11.2f}{speed:14,.0f}")


def discovery(data: Path) -> None:
    sentences = newspaper(data)
    text, gold = raw(sentences), {word for sentence in sentences for word in sentence.words}
    counts = chunks.count(text)
    words = [new.word for new in chunks.discover(text, counts)]
    names = {
        "".join(sentence.words[i : i + 2])
        for sentence in sentences
        for i in range(len(sentence.words))
        if list(sentence.tags or ())[i : i + 2] == ["nr", "nr"]
    }
    print(f"Of the first {len(words)} words discovered in pd199801:")
    print(f"  {sum(word in gold for word in words)} are words in its gold")
    print(f"  {sum(word in names - gold for word in words)} more are names that the gold splits")

    # The default dictionary has nearly all of this corpus's common words. A small one has not.
    small = {word for s in corpus(data, "ud_gsdsimp.train.txt") for word in s.words}
    words = [new.word for new in chunks.discover(text, counts, lexicon=dict.fromkeys(small, 1))]
    print(f"  {sum(word in gold for word in words)} are, against the words of ud_gsdsimp.train")


def counting(data: Path) -> None:
    text = "".join(line + "\n" for line in raw(newspaper(data)))
    han = sorted(set(re.findall(HAN_CHARACTER, text)))

    def disguised(seed: int) -> str:
        """Swap the characters about, so that the copy brings new n-grams as new text would."""
        swaps = zip(han, random.Random(seed).sample(han, len(han)), strict=True)
        return text.translate(str.maketrans(dict(swaps)))

    varied = "".join(map(disguised, range(10)))
    cases = [
        ("pd199801", text, DEFAULT_MEMORY),
        ("ten copies", text * 10, DEFAULT_MEMORY),
        ("ten disguised copies", varied, DEFAULT_MEMORY),
        ("the same on one line", varied.replace("\n", "。"), DEFAULT_MEMORY),
        ("ten disguised copies", varied, LEAST_MEMORY),
    ]
    print(f"{'chrg chunks count':22}  characters  per CPU second  cap MB  peak MB")
    with tempfile.TemporaryDirectory() as folder:
        for name, content, memory in cases:
            Path(folder, "raw.txt").write_text(content, "utf-8")
            command = f"-m chrg_py chunks count raw.txt -o raw.counts --memory {memory}".split()
            output = subprocess.check_output(
                [sys.executable, "-c", MEASURE, sys.executable, *command], cwd=folder
            )
            seconds, peak = map(float, output.split())
            speed = len(content) / seconds
            print(f"{name:22}{len(content):12,}{speed:16,.0f}{memory:8}{peak / 1e6:9.0f}")


def fit(data: Path) -> None:
    """Fit under counts large and small, which have seen the labelled text or have not."""
    from sklearn.linear_model import LogisticRegression

    labelled = corpus(data, "ud_gsdsimp.train.txt")
    wikipedia = list(read_lines(data / "wikipedia.simplified.raw.txt"))
    cases = [
        (wikipedia, labelled),
        (wikipedia + raw(labelled), labelled),
        (raw(labelled), labelled),
        (raw(labelled[:600]), labelled[:600]),
    ]
    rows, labels = [], []
    for counted, sentences in cases:
        symbols = symbols_of("\n".join(raw(sentences)))
        gaps = inner_gaps(symbols)
        windows = windows_across(symbols, gaps, gaps)
        measures = strengths.evidence(table_of(chunks.count(counted)), windows)
        rows.append(np.stack(list(measures.values()), axis=1))
        ends = accumulate(len(word) for s in sentences for word in [*s.words, "\n"])
        labels.append(np.isin(gaps, list(ends)))
    regression = LogisticRegression(solver="newton-cholesky", fit_intercept=False)
    regression.fit(np.vstack(rows), np.concatenate(labels))
    for name, weight in zip(measures, regression.coef_[0], strict=True):
        print(f'    "{name}": {weight:.2f},')


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, discovery, counting, fit)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    arguments = parser.parse_args()
    for name in arguments.parts or ["accuracy", "discovery", "counting"]:
        if name not in parts:
            parser.error(f"there is no part {name!r}")
        parts[name](arguments.data)


if __name__ == "__main__":
    main()
