"""What users' dictionaries do to the words that were right, and how often they are honoured.

    python benchmarks/entries.py --data DIR [CORPUS...]

DIR holds dictionaries/ with THUOCL's lists and HanLP's, and the corpora: by default pku.test.txt
and cityu.test.txt. A right word is *torn* if a dictionary makes a cut inside it. The *unknown*
words are those of the corpus, of two characters or more, that the segmenter does not know.
A space stays between two Latin words or numbers, as it does in the bakeoff's own input.
"""

import argparse
import logging
import re
import warnings
from collections.abc import Iterable
from itertools import accumulate, pairwise
from pathlib import Path

import jieba

from chrg_py import Segmenter
from chrg_py.formats.corpus import read_corpus
from chrg_py.formats.wordlists.readers import read_entries

LISTS = {
    "THUOCL": ["THUOCL_caijing.txt", "THUOCL_law.txt", "THUOCL_IT.txt"],
    "HanLP": ["HanLP_CustomDictionary.txt"],
}
Spans = set[tuple[int, int]]


def spans_of(words: Iterable[str]) -> Spans:
    return set(pairwise(accumulate((len(word) for word in words if word.strip()), initial=0)))


def text_of(words: list[str]) -> str:
    return re.sub(r"(?<![0-9A-Za-z]) | (?![0-9A-Za-z])", "", " ".join(words))


def cut(texts: list[str], **settings: object) -> list[Spans]:
    return [spans_of(one.words) for one in Segmenter(**settings).segment_many(texts)]


def cut_by_jieba(texts: list[str], words: Iterable[str]) -> list[Spans]:
    tokenizer = jieba.Tokenizer()
    for word in words:
        tokenizer.add_word(word)
    return [spans_of(tokenizer.cut(text)) for text in texts]


def torn(gold: list[Spans], before: list[Spans], after: list[Spans]) -> float:
    """Return how many right words are torn, in 10,000 gold words."""
    count = 0
    for right, old, new in zip(gold, before, after, strict=True):
        cuts = {end for _, end in new}
        count += sum(not cuts.isdisjoint(range(start + 1, end)) for start, end in right & old)
    return 10_000 * count / sum(map(len, gold))


def f1(gold: list[Spans], found: list[Spans]) -> float:
    right = sum(len(one & other) for one, other in zip(gold, found, strict=True))
    return 200 * right / sum(map(len, gold + found))


def honoured(gold: list[Spans], texts: list[str], words: set[str], found: list[Spans]) -> float:
    places = [
        span in spans
        for right, text, spans in zip(gold, texts, found, strict=True)
        for span in right
        if text.replace(" ", "")[slice(*span)] in words
    ]
    return 100 * sum(places) / len(places)


def report(corpus: Path, dictionaries: Path) -> None:
    sentences = [[word.strip() for word in sentence.words] for sentence in read_corpus(corpus)]
    texts, gold = list(map(text_of, sentences)), list(map(spans_of, sentences))
    plain = cut(texts)
    print(f"{corpus.name}: F1 {f1(gold, plain):.2f} without a list")
    for title, names in LISTS.items():
        files = [dictionaries / name for name in names]
        for argument in "user_dict", "force_dict":
            found = cut(texts, **{argument: files})
            tears, score = torn(gold, plain, found), f1(gold, found)
            print(f"  {title}, {argument}: {tears:.1f} torn, F1 {score:.2f}")
    listed = [entry.word for name in LISTS["THUOCL"] for entry in read_entries(dictionaries / name)]
    by_jieba = torn(gold, cut_by_jieba(texts, []), cut_by_jieba(texts, listed))
    print(f"  THUOCL, jieba: {by_jieba:.1f} torn")

    segmenter = Segmenter()
    unknown = {w for w in set().union(*sentences) if len(w) > 1 and not segmenter.knows(w)}
    for argument in "user_dict", "force_dict":
        found = cut(texts, **{argument: dict.fromkeys(unknown)})
        share = honoured(gold, texts, unknown, found)
        print(f"  unknown words, {argument}: {share:.2f}% honoured, F1 {f1(gold, found):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("corpora", nargs="*", default=["pku.test.txt", "cityu.test.txt"])
    arguments = parser.parse_args()
    jieba.setLogLevel(logging.ERROR)
    warnings.simplefilter("ignore")
    for name in arguments.corpora:
        report(arguments.data / name, arguments.data / "dictionaries")


if __name__ == "__main__":
    main()
