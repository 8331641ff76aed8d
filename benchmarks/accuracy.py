"""Word F1, crossing words and tagged F1 of the default model and of new ones, beside jieba.

    python benchmarks/accuracy.py --data DIR [default] [closed] [open] [split]

DIR holds pku.test.txt, cityu.test.txt, ud_gsd.test.txt, ud_gsdsimp.test.pos.txt and
pd199801.{train,test}.pos.txt. Models are trained by `chrg train`, and all text is cut by
`Segmenter`. Jieba's tags are of another set, so it has no tagged F1.
"""

import argparse
import logging
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import jieba

from chrg_py import Segmenter
from chrg_py.evaluation import score
from chrg_py.formats.corpus import read_corpus

CHRG = str(Path(sys.executable).with_name("chrg"))
PD_TRAIN, PD_TEST = "pd199801.train.pos.txt", "pd199801.test.pos.txt"
# For each part: its title, its corpora, the options of `chrg train`, and its test.
TRAINED = {
    "closed": ("all of pd199801, `--closed`", [PD_TRAIN, PD_TEST], ["--closed"], "pku.test.txt"),
    "open": ("all of pd199801", [PD_TRAIN, PD_TEST], [], "pku.test.txt"),
    "split": ("pd199801.train", [PD_TRAIN], [], PD_TEST),
}
DEFAULT = [
    ("common", "pku.test.txt"),
    ("common", "cityu.test.txt"),
    ("ud", "ud_gsdsimp.test.pos.txt"),
    ("ud", "ud_gsd.test.txt"),
]


def report(title: str, test: Path, training: str = "", **settings: str | Path) -> None:
    gold = list(read_corpus(test))
    texts = [sentence.text for sentence in gold]
    tagged = gold[0].tags is not None
    ours = score(gold, Segmenter(pos=tagged, **settings).segment_many(texts), tagged=tagged)
    theirs = score(gold, map(jieba.lcut, texts))
    tagged_f1 = f"{ours.tagged_words.f1:.2f}" if tagged else ""
    name = test.name.removesuffix(".txt").removesuffix(".pos")
    ours_and_theirs = [
        (f"{one.words.f1:.2f}", f"{1000 * one.crossing / one.words.gold:.2f}")
        for one in (ours, theirs)
    ]
    cells = title, name, *ours_and_theirs[0], tagged_f1, *ours_and_theirs[1], training
    print("|", " | ".join(cells), "|", flush=True)


def train(arguments: list[str | Path]) -> str:
    """Run `chrg train`, and say what it cost."""
    process = subprocess.Popen([CHRG, "train", *arguments])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("Training failed.")
    gigabytes = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return f"{usage.ru_utime + usage.ru_stime:.0f} CPU s, {gigabytes:.1f} GB"


def main() -> None:
    parts = ["default", *TRAINED]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    jieba.setLogLevel(logging.ERROR)

    print(
        "| Model | Test | Word F1 | Crossing | Tagged F1 | jieba's F1 | Its crossing | Training |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for part in options.parts or parts:
        if part == "default":
            for standard, test in DEFAULT:
                title = "default" if standard == "common" else f"default, `--standard {standard}`"
                report(title, options.data / test, standard=standard)
            continue
        title, corpora, flags, test = TRAINED[part]
        with tempfile.TemporaryDirectory() as folder:
            model = Path(folder, "trained.model")
            cost = train([*(options.data / name for name in corpora), *flags, "-o", model])
            report(title, options.data / test, cost, model=model)


if __name__ == "__main__":
    main()
