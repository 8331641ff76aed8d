"""One of everything that a public call returns or raises, for test_pickles.py.

Run as a script under a release, it writes that release's pickles of them, compressed:

    python tests/pickle_samples.py tests/pickles/release-N.xz
"""

import lzma
import pickle
import sys
from random import Random

import chrg_py
from chrg_py import Grammar, Segmenter, chunks

TEXT = "研究生命的起源"
WORDS = ["研究 40", "研究生 10", "生命 30", "命 5", "起源 8"]
GRAMMAR = ":- chrg_symbols n/1, s/1.\n[a] ::> n(f(_, [1, x])).\nn(X), n(_) ::> s(X).\n"


def segmenter(**settings):
    return Segmenter(lexicon=WORDS, **settings)


def grammar():
    return Grammar.from_source(GRAMMAR, budget=10**7)


def raw_text():
    random = Random(0)
    words = ["澜芯", "医生", "需要", "数据", "学生", "老师", "的", "电池"]
    return ["".join(random.choices(words, k=random.randint(1, 4))) + "。" for _ in range(600)]


def chunker():
    return chunks.Chunker(chunks.count(raw_text()), strength=2, granularity=0.3)


def jieba(module=""):
    return __import__(f"chrg_py.jieba{module}", fromlist=["__all__"])


def raised(call):
    try:
        call()
    except chrg_py.ChrgError as error:
        return error
    raise AssertionError("nothing was raised")


def public_names(package):
    return {name: getattr(package, name) for name in package.__all__}


SAMPLES = {
    "token": lambda: segmenter().segment(TEXT)[1],
    "alternatives": lambda: segmenter().alternatives(TEXT, 2),
    "ambiguities": lambda: segmenter().ambiguities(TEXT),
    "lattice": lambda: segmenter().lattice("生命"),
    "explanation": lambda: segmenter().explain(TEXT, want="研究生 命"),
    "matches": lambda: segmenter().find(TEXT, ":- chrg_symbols w/1. [生,X] ::> w(f(X))."),
    "sentences": lambda: chrg_py.sentences("你好。再见！"),
    "cut": lambda: segmenter().cut,
    "grammar": grammar,
    "store": lambda: grammar().query("parse([a, a]), accept(s(X))"),
    "trees": lambda: grammar().trees(["a", "a"]),
    "evaluation": lambda: chrg_py.evaluate(
        ["研究生 命 的 起源", "研究 生命"], segmenter(rules="[的,起] ::> join."), errors=True
    ),
    "counts": lambda: chunks.count(raw_text()),
    "chunker": chunker,
    "chunk tree": lambda: chunker().tree("医生需要数据"),
    "new words": lambda: chunks.discover(raw_text(), lexicon=["医生"])[:2],
    "carriers": lambda: chunks.mine_carriers(raw_text())[:2],
    "pairs": lambda: jieba(".posseg").lcut("我们喜欢音乐"),
    "tfidf": lambda: jieba(".analyse").TFIDF(),
    "grammar error": lambda: raised(lambda: Grammar.from_source("[a] ::> b.")),
    "budget error": lambda: raised(lambda: Grammar.from_source("p :- p.", budget=10**5).query("p")),
    "run error": lambda: raised(lambda: grammar().query("atom_length(_, _)")),
    "input error": lambda: raised(lambda: segmenter().cut(1)),
    "binary file error": lambda: raised(lambda: Segmenter(lexicon=_png())),
    "jieba's text error": lambda: raised(lambda: jieba().lcut(1.5)),
    "jieba's paddle error": lambda: raised(jieba().enable_paddle),
    "names": lambda: public_names(chrg_py),
    "chunks' names": lambda: public_names(chunks),
}


def _png():
    """Write a file that is not text into the current folder."""
    with open("picture.txt", "wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n" + bytes(20))
    return "picture.txt"


if __name__ == "__main__":
    pickles = {}
    for name, make in SAMPLES.items():
        try:
            pickles[name] = pickle.dumps(make(), protocol=4)
        except (AssertionError, AttributeError, ModuleNotFoundError):
            print(f"This release has no {name}.")
    with lzma.open(sys.argv[1], "xb") as file:
        pickle.dump(pickles, file, protocol=4)
