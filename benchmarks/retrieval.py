"""How well BM25 finds documents with each way of making terms, and how large the index is.

    python benchmarks/retrieval.py --data DIR

DIR/retrieval holds JSON files with `documents`, and `queries` as pairs of a text and the index of
its right document. A posting is one distinct term in one document. A tie counts against us.
"""

import argparse
import json
import logging
import re
from collections.abc import Callable
from pathlib import Path
from statistics import mean

import bm25s
import jieba

from chrg_py import Segmenter, fold
from chrg_py.segmenter.word_filter import is_punctuation
from chrg_py.text.kinds import HAN_CHARACTER

Recipe = Callable[[str], list[str]]
PIECE = re.compile(rf"{HAN_CHARACTER}|[a-z]+|\d+")
PAIR = re.compile(f"(?=({HAN_CHARACTER}{{2}}))")


def characters_and_pairs(text: str) -> list[str]:
    return PIECE.findall(fold(text)) + PAIR.findall(fold(text))


def terms_from_jieba(text: str) -> list[str]:
    """Apply the recipe of `Segmenter.terms` to jieba's words, to show what our words add."""
    terms = PIECE.findall(fold(text))
    for word in jieba.lcut(fold(text)):
        if not is_punctuation(word):
            terms += {word, *jieba.lcut_for_search(word), *PAIR.findall(word)}
    return terms


def measure(recipe: Recipe, documents: list[str], queries: list[list]) -> tuple[float, int]:
    """Return MRR@10 in percent, and the number of postings."""
    terms = list(map(recipe, documents))
    index = bm25s.BM25(k1=1.5, b=0.75)
    index.index(terms, show_progress=False)
    reciprocal_ranks = []
    for query, right in queries:
        scores = index.get_scores(recipe(query) or [""])
        rank = int((scores >= scores[right]).sum())
        reciprocal_ranks.append(1 / rank if rank <= 10 else 0)
    return 100 * mean(reciprocal_ranks), sum(len(set(one)) for one in terms)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    files = sorted((parser.parse_args().data / "retrieval").glob("*.json"))
    sets = [json.loads(file.read_text("utf-8")) for file in files]
    jieba.setLogLevel(logging.ERROR)
    recipes: dict[str, Recipe] = {
        "`jieba.lcut`": jieba.lcut,
        "`jieba.lcut_for_search`": jieba.lcut_for_search,
        "Characters and pairs, folded": characters_and_pairs,
        "`terms`": Segmenter().terms,
        "The recipe of `terms` on jieba's words": terms_from_jieba,
    }
    print("| Terms |", " | ".join(file.stem for file in files), "| Mean | Postings |")
    print("|---|" + "---:|" * (len(files) + 2))
    baseline = None
    for name, recipe in recipes.items():
        results = [measure(recipe, one["documents"], one["queries"]) for one in sets]
        scores, postings = zip(*results, strict=True)
        baseline = baseline or postings
        size = mean(ours / theirs for ours, theirs in zip(postings, baseline, strict=True))
        print(f"| {name} |", " | ".join(f"{x:.2f}" for x in (*scores, mean(scores), size)), "|")


if __name__ == "__main__":
    main()
