"""The default model's tags of Peking University beside jieba's, and the hard everyday sentences.

    python benchmarks/everyday.py --data DIR

DIR holds pd199801.test.pos.txt. Its surnames are joined to their given names. Tags are compared by
their first letter, with nr and ns apart, and with x as w, j as n, s as f, b and z as a, and y as u.
"""

import argparse
import json
import logging
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from pathlib import Path

import jieba.posseg

from chrg_py import Segmenter, cut
from chrg_py.formats.corpus import read_corpus

Tagged = list[tuple[str, str]]

CASES = Path(__file__).parents[1] / "tests" / "segmenter" / "text-cases.jsonl"
ALIKE = {"x": "w", "j": "n", "s": "f", "b": "a", "z": "a", "y": "u"}
LONG_SURNAMES = ("欧阳", "司马", "诸葛", "上官", "司徒", "皇甫", "夏侯", "端木")


def coarse(tag: str) -> str:
    tag = tag.lower()
    return tag[:2] if tag[:2] in ("nr", "ns") else ALIKE.get(tag[0], tag[0])


def with_whole_names(pairs: Iterable[tuple[str, str]]) -> Tagged:
    joined: Tagged = []
    for word, tag in pairs:
        before, its_tag = joined[-1] if joined else ("", "")
        if (
            tag == its_tag == "nr"
            and (len(before) == 1 or before in LONG_SURNAMES)
            and len(word) < 3
        ):
            word = joined.pop()[0] + word
        joined.append((word, tag))
    return joined


def spans(sentence: Tagged) -> set[tuple[int, str, str]]:
    ends = accumulate(len(word) for word, _ in sentence)
    return {(end, word, coarse(tag)) for end, (word, tag) in zip(ends, sentence, strict=True)}


def report(name: str, gold: list[Tagged], found: Iterable[Tagged]) -> None:
    given, right = Counter(), Counter()
    for wanted, ours in zip(map(spans, gold), map(spans, found), strict=True):
        given.update(tag for _, _, tag in [*wanted, *ours])
        right.update(tag for _, _, tag in wanted & ours)
    shares = [right.total() / given.total(), *(right[tag] / given[tag] for tag in ("nr", "ns"))]
    print("|", name, "|", " | ".join(f"{200 * share:.1f}" for share in shares), "|")


def passes(case: dict) -> bool:
    words = set(cut(case["text"]))
    return set(case["must_be_words"]) <= words and words.isdisjoint(case["must_not_be_words"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    corpus = list(read_corpus(parser.parse_args().data / "pd199801.test.pos.txt"))
    gold = [with_whole_names(zip(one.words, one.tags, strict=True)) for one in corpus]
    texts = [one.text for one in corpus]
    jieba.setLogLevel(logging.ERROR)

    print("| Tagger | Tagged F1 | nr | ns |\n|---|---:|---:|---:|")
    ours = Segmenter(tagset="pku").segment_many(texts)
    report("`--tagset pku`", gold, ([(token.text, token.tag) for token in one] for one in ours))
    report("`jieba.posseg`", gold, (list(map(tuple, jieba.posseg.cut(text))) for text in texts))

    cases = map(json.loads, CASES.read_text("utf-8").splitlines())
    hard = [case for case in cases if case.get("measures_model")]
    missed = [" ".join(cut(case["text"])) for case in hard if not passes(case)]
    print(
        f"\n{len(hard) - len(missed)} of {len(hard)} hard sentences are right. Missed:",
        *missed,
        sep="\n",
    )


if __name__ == "__main__":
    main()
