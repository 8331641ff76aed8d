"""What each knowledge grammar does to word F1 on development data.

    python benchmarks/knowledge.py --data DIR

DIR holds ud_gsdsimp.dev.txt and pd199801.train.pos.txt, whose last 1,000 lines are used.
"""

import argparse
from pathlib import Path

from chrg_py import Segmenter
from chrg_py.evaluation import score
from chrg_py.formats.corpus import SegmentedSentence, read_corpus
from chrg_py.segmenter.settings import shipped_rules


def f1(segmenter: Segmenter, gold: list[SegmentedSentence]) -> float:
    return score(gold, segmenter.segment_many(sentence.text for sentence in gold)).words.f1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    data = parser.parse_args().data
    ud = list(read_corpus(data / "ud_gsdsimp.dev.txt"))
    news = list(read_corpus(data / "pd199801.train.pos.txt"))[-1000:]
    columns = {
        "default, news": ({}, news),
        "default, UD": ({}, ud),
        "ud, UD": ({"standard": "ud"}, ud),
        "no model, news": ({"lexicon": "default"}, news),
    }
    print(f"{'':18}" + "".join(f"{title:>16}" for title in columns))
    before = [f1(Segmenter(**settings), gold) for settings, gold in columns.values()]
    print(f"{'without':18}" + "".join(f"{figure:16.2f}" for figure in before))
    for name in shipped_rules():
        after = [f1(Segmenter(rules=name, **settings), gold) for settings, gold in columns.values()]
        changes = (new - old for new, old in zip(after, before, strict=True))
        print(f"{name:18}" + "".join(f"{change:+16.2f}" for change in changes), flush=True)


if __name__ == "__main__":
    main()
