"""Accuracy and speed of `find` and `keywords`.

    python benchmarks/phrases.py --data DIR [keywords] [grammars] [speed]

DIR holds csl_keywords.dev.tsv, pku.test.txt and the folder raw/. The model-labelled answers for
the shipped grammars are in phrases.answers.tsv, beside this file.
"""

import argparse
import json
import time
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from pathlib import Path

import jieba.analyse

from chrg_py import Segmenter

ANSWERS = Path(__file__).with_suffix(".answers.tsv")
SHIPPED = ("dates", "amounts", "noun-phrases", "times")
NOW = datetime(2026, 3, 11, 10, 20, 30)
SAYS = ":- chrg_symbols says/1.\nword(Who, 'PROPN'), word({}, _) ::> says(Who)."
ANCHORED = {
    "a name before 表示": SAYS.format("表示"),
    "a name before 说": SAYS.format("说"),
    "a name before 在": SAYS.format("在"),
    "a name before 的": SAYS.format("的"),
    "中国 and a noun": ":- chrg_symbols its/1.\nword(中国, _), word(What, 'NOUN') ::> its(What).",
}


def row(*cells: object) -> None:
    shown = (f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(shown)} |", flush=True)


def header(*titles: str) -> None:
    print(f"\n| {' | '.join(titles)} |\n{'|---' * len(titles)}|")


def lines_of(path: Path) -> list[str]:
    return path.read_text("utf-8").removesuffix("\n").split("\n")


def as_json(attributes: object) -> str:
    return json.dumps(attributes, sort_keys=True, default=datetime.isoformat)


def keywords(data: Path) -> None:
    """Exact-match F1 of five keywords. The weights were chosen on the odd lines."""
    rows = [line.split("\t") for line in lines_of(data / "csl_keywords.dev.tsv")]
    texts, golds = [text for text, _ in rows], [set(gold.split("_")) for _, gold in rows]
    plain, pku = Segmenter(), Segmenter(tagset="pku")
    systems: dict[str, Callable[[str, int], list[tuple[str, float]]]] = {
        "chrg-py": plain.keywords,
        'chrg-py, `tagset="pku"`': pku.keywords,
        "chrg-py, with the abstracts as its corpus": partial(
            plain.keywords, rarities=plain.rarities(texts)
        ),
        "jieba's TF-IDF": partial(jieba.analyse.extract_tags, withWeight=True),
    }
    header("Five keywords", "F1, tuned half", "F1, other half", "Thousand characters a CPU second")
    for name, extract in systems.items():
        extract(texts[0], 5)
        began = time.process_time()
        found = [{phrase for phrase, _ in extract(text, 5)} for text in texts]
        speed = sum(map(len, texts)) / (time.process_time() - began) / 1000
        halves = [list(zip(found, golds, strict=True))[first::2] for first in (0, 1)]
        scores = [
            200 * sum(len(ours & gold) for ours, gold in half)
            / sum(len(ours) + len(gold) for ours, gold in half)
            for half in halves
        ]  # fmt: skip
        row(name, *scores, round(speed))


def grammars(data: Path) -> None:
    """A match is right if both its ends are, and its attributes too."""
    sentences: dict[str, str] = {}
    gold: dict[str, set[tuple[str, int, int, str]]] = {name: set() for name in SHIPPED}
    files: dict[str, list[str]] = {}
    for line in lines_of(ANSWERS):
        if line.startswith("#"):
            continue
        file, number, start, end, *answers = line.split("\t")
        if file not in files:
            files[file] = lines_of(data / "raw" / file)
        place = f"{file}:{number}:{start}"
        sentences[place] = files[file][int(number) - 1][int(start) : int(end)]
        for name, listed in zip(SHIPPED, answers, strict=True):
            for first, last, *values in json.loads(listed):
                gold[name].add((place, first, last, as_json(values)))

    header("Grammar", "Tags", "Phrases", "Precision", "Recall")
    for name, wanted in gold.items():
        for tagset in ("upos", "pku") if name == "noun-phrases" else ("upos",):
            segmenter = Segmenter(tagset=tagset)
            found = {
                (place, match.start, match.end, as_json(match.arguments))
                for place, text in sentences.items()
                for match in segmenter.find(text, name, now=NOW)
            }
            right = 100 * len(found & wanted)
            row(f"`{name}`", tagset, len(wanted), right / len(found), right / len(wanted))


def speed(data: Path) -> None:
    """Speed as a share of that of tagging: `find` against `segment`, and as the commands run."""
    texts = [line.replace(" ", "") for line in lines_of(data / "pku.test.txt")]
    segmenter = Segmenter(pos=True)

    def seconds(work: Callable[[], Iterable[object]], runs: int = 3) -> float:
        times = []
        for _ in range(runs):
            began = time.process_time()
            for _ in work():
                pass
            times.append(time.process_time() - began)
        return min(times)

    header("Grammar", "Matches", "Thousand characters a CPU second", "Line by line", "In batches")
    for name, grammar in (ANCHORED | {name: name for name in (*SHIPPED, "numbers")}).items():
        find = partial(segmenter.find, grammar=grammar)
        count, runs = sum(map(len, map(find, texts))), 3 if name in ANCHORED else 1
        alone = seconds(partial(map, find, texts), runs)
        tagged_alone = seconds(partial(map, segmenter.segment, texts))
        batched = seconds(partial(segmenter._phrases.find_many, texts, grammar, None, False), runs)
        tagged = seconds(partial(segmenter.segment_many, texts))
        ratios = f"{tagged_alone / alone:.2f}", f"{tagged / batched:.2f}"
        row(name, count, round(sum(map(len, texts)) / batched / 1000), *ratios)


def main() -> None:
    parts = {part.__name__: part for part in (keywords, grammars, speed)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    options = parser.parse_args()
    for name in options.parts or parts:
        parts[name](options.data)


if __name__ == "__main__":
    main()
