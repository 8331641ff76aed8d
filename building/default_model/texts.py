"""Reads all that the default model learns from."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np

from building.default_model.common import CommonStandard, Word
from building.default_model.lists import HERE, WordLists, rows_of
from building.default_model.tagsets import Choices
from building.default_model.variations import Variations
from chrg_py.errors import InputError
from chrg_py.files import read_bytes
from chrg_py.formats.corpus import read_corpus
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.text import fold
from chrg_py.training.model.attributes import letter_attributes
from chrg_py.training.model.material import Example, Material
from chrg_py.training.model.ngrams import choose_alphabet

_SENTENCE = re.compile(r"[^。！？\n]+[。！？]*[”」]?")
_HAN = re.compile("[\u3400-\u9fff]")
# A raw sentence must be this much Chinese, and this much of its strings of three must be new.
_LEAST_HAN, _LEAST_NEWS = 0.6, 0.25


class Texts:
    """The sentences and the word lists, and what follows from them without any learning.

    Attributes:
        written, all_written: The sentences that were written for the purpose, by file and together.
        treebank, fine, common: GSDSimp with all its labels, with UPOS, and in the common standard.
        listed: Each of the words that the common standard is told to keep whole.
        raw: The sentences of each unsegmented text.
        alphabet, letters: The characters that get weights, and their attributes.
    """

    def __init__(self, data: Path) -> None:
        self.treebank, self.raw, self.written = read_treebank(data), read_raw(data), read_written()
        self.lexicon = default_lexicon()
        self.lists = WordLists(data, self.lexicon.as_folded())
        self.standard = CommonStandard(self.lists.dictionary)
        self.all_written = [example for part in self.written for example in part]
        self.choices = Choices(self.all_written, self.lists.tags)
        self.fine = [
            Example([w.text for w in words], [w.tag for w in words]) for words in self.treebank
        ]
        self.common = [
            Example([w.text for w in words], [self.choices.of(w.text, w.kind) for w in words])
            for words in map(self.standard.convert, self.treebank)
        ]
        self.listed = [Example([word]) for word in self.standard.whole_words | self.lists.modern]
        self.variations = Variations(self.lists, self.all_written + self.common)
        self.alphabet = choose_alphabet(
            Material([self.fine, self.all_written, self.listed]), self.lexicon
        )
        in_names = np.array(
            [self.variations.names.shares(chr(code)) for code in self.alphabet.tolist()]
        )
        letters = letter_attributes(self.alphabet, self.lexicon)
        in_names = np.pad(in_names, ((len(letters) - len(in_names), 0), (0, 0)))
        self.letters = np.hstack([letters, in_names], dtype=np.float32)


def read_written() -> list[list[Example]]:
    """Return the sentences of each file that was written for the purpose."""
    return [
        allowed(Example(*zip(*(pair.rsplit("/", 1) for pair in row), strict=True)) for row in rows)
        for rows in map(rows_of, sorted(HERE.glob("sentences/*.txt")))
    ]


def read_treebank(data: Path) -> list[list[Word]]:
    """Return the training sentences of GSDSimp that have all three kinds of label."""
    layers = [
        {tuple(s.words): s.tags or [] for s in read_corpus(data / f"ud_gsdsimp.train.{layer}.txt")}
        for layer in ("pos", "xpos", "ner")
    ]
    return [
        list(map(Word, words, *(layer[words] for layer in layers)))
        for words in layers[0]
        if all(words in layer for layer in layers) and not is_held_out("".join(words))
    ]


def read_raw(data: Path) -> dict[str, list[str]]:
    """Return the sentences of each unsegmented text, without those that say nothing new."""
    paths = [*sorted(data.glob("raw/*.txt")), *sorted(data.glob("wikipedia.*.raw.txt"))]
    if not paths:
        raise InputError(f"{data}: There is no raw/*.txt here. See the model card for the files.")
    texts: dict[str, list[str]] = {}
    seen: set[str] = set()
    for path in paths:
        kept = texts[path.stem] = []
        for sentence in map(str.strip, _SENTENCE.findall(read_bytes(path).decode("utf-8-sig"))):
            folded = fold(sentence)
            triples = {folded[start : start + 3] for start in range(len(folded) - 2)}
            is_chinese = len(_HAN.findall(sentence)) >= max(4, _LEAST_HAN * len(sentence))
            is_new = len(triples - seen) >= _LEAST_NEWS * len(triples)
            if is_chinese and is_new and not is_held_out(sentence):
                kept.append(sentence)
                seen |= triples
    return texts


def allowed(examples: Iterable[Example]) -> list[Example]:
    """Leave out the examples that hold a sentence by which the model is measured."""
    return [example for example in examples if not is_held_out("".join(example.words))]


def is_held_out(text: str) -> bool:
    """Say whether a text holds a sentence of `held_out.txt`."""
    return _held_out().search(fold(text)) is not None


@cache
def _held_out() -> re.Pattern[str]:
    return re.compile("|".join(re.escape(fold(text)) for (text,) in rows_of(HERE / "held_out.txt")))
