"""Reads all that the default model learns from."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np

from building.default_model.common_standard import CommonStandard, TreebankWord
from building.default_model.tagsets import PkuTagGuesser
from building.default_model.variations import Variations
from building.default_model.word_lists import HERE, WordLists, rows_of
from chrg_py.errors import InputError
from chrg_py.files import read_bytes
from chrg_py.formats.corpus import read_corpus
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.text import fold
from chrg_py.text.kinds import HAN_CHARACTER
from chrg_py.training.model.attributes import character_attributes
from chrg_py.training.model.ngrams import choose_alphabet
from chrg_py.training.model.training_set import Example, TrainingSet

_SENTENCE = re.compile(r"[^。！？\n]+[。！？]*[”」]?")
_HAN = re.compile(HAN_CHARACTER)
# A raw sentence is kept if it has this many Chinese characters, and they are this share of it,
_MIN_HAN_COUNT, _MIN_HAN_SHARE = 4, 0.6
# and if this share of its trigrams is in no sentence that was kept before it.
_MIN_NEW_SHARE = 0.25


class TrainingInputs:
    """The sentences and the word lists, and what follows from them without any training.

    Attributes:
        treebank: The sentences of Universal Dependencies Chinese GSDSimp, with all their labels.
        treebank_ud: The same as examples, with their UPOS tags.
        treebank_common: The same in the common standard, with guessed PKU tags.
        written, all_written: The model-labelled sentences of `sentences/`, by file and together.
        listed: An example for each word of `whole_words.txt` and of `modern_words.txt`.
        raw: The sentences of each unsegmented text, by the name of its file.
        alphabet: The code points of the characters that get ids.
        characters: The attributes of each character id, which include its use in people's names.
    """

    def __init__(self, data: Path) -> None:
        self.treebank, self.raw, self.written = read_treebank(data), read_raw(data), read_written()
        self.lexicon = default_lexicon()
        self.lists = WordLists(data, self.lexicon.as_folded())
        self.standard = CommonStandard(self.lists.dictionary)
        self.all_written = [example for part in self.written for example in part]
        self._guesser = PkuTagGuesser(self.all_written, self.lists.tags)
        self.treebank_ud = [
            Example([w.text for w in words], [w.upos for w in words]) for words in self.treebank
        ]
        self.treebank_common = [
            self.with_pku_tags(self.standard.convert(words)) for words in self.treebank
        ]
        self.listed = [Example([word]) for word in self.standard.whole_words | self.lists.modern]
        self.variations = Variations(self.lists, self.all_written + self.treebank_common)
        self.alphabet = choose_alphabet(
            TrainingSet([self.treebank_ud, self.all_written, self.listed]), self.lexicon
        )
        general = character_attributes(self.alphabet, self.lexicon)
        in_names = np.array(
            [self.variations.names.attributes_of(chr(code)) for code in self.alphabet.tolist()]
        )
        # The first ids are kinds of character, and get zeros.
        in_names = np.pad(in_names, ((len(general) - len(in_names), 0), (0, 0)))
        self.characters = np.hstack([general, in_names], dtype=np.float32)

    def with_pku_tags(self, words: list[TreebankWord]) -> Example:
        """Return a sentence of the treebank with the PKU tags that each word can have."""
        tags = [self._guesser.guess(word.text, word.category) for word in words]
        return Example([word.text for word in words], tags)


def read_written() -> list[list[Example]]:
    """Return the sentences of each file in `sentences/`, which has them as word/TAG."""
    return [
        without_held_out(map(_tagged_example, rows_of(path)))
        for path in sorted(HERE.glob("sentences/*.txt"))
    ]


def _tagged_example(tokens: list[str]) -> Example:
    words, tags = zip(*(token.rsplit("/", 1) for token in tokens), strict=True)
    return Example(words, tags)


def read_treebank(data: Path) -> list[list[TreebankWord]]:
    """Return the training sentences of GSDSimp that have UPOS, XPOS and named-entity labels."""
    layers = [
        {tuple(s.words): s.tags or [] for s in read_corpus(data / f"ud_gsdsimp.train.{layer}.txt")}
        for layer in ("pos", "xpos", "ner")
    ]
    return [
        list(map(TreebankWord, words, *(layer[words] for layer in layers)))
        for words in layers[0]
        if all(words in layer for layer in layers) and not is_held_out("".join(words))
    ]


def read_raw(data: Path) -> dict[str, list[str]]:
    """Return the Chinese sentences of each unsegmented text, without near-duplicates."""
    paths = [*sorted(data.glob("raw/*.txt")), *sorted(data.glob("wikipedia.*.raw.txt"))]
    if not paths:
        raise InputError(f"{data}: There is no raw/*.txt here. See the model card for the files.")
    texts: dict[str, list[str]] = {}
    seen: set[str] = set()
    for path in paths:
        kept = texts[path.stem] = []
        for sentence in map(str.strip, _SENTENCE.findall(read_bytes(path).decode("utf-8-sig"))):
            folded = fold(sentence)
            trigrams = {folded[start : start + 3] for start in range(len(folded) - 2)}
            han_count = len(_HAN.findall(sentence))
            is_chinese = han_count >= max(_MIN_HAN_COUNT, _MIN_HAN_SHARE * len(sentence))
            is_new = len(trigrams - seen) >= _MIN_NEW_SHARE * len(trigrams)
            if is_chinese and is_new and not is_held_out(sentence):
                kept.append(sentence)
                seen |= trigrams
    return texts


def without_held_out(examples: Iterable[Example]) -> list[Example]:
    """Leave out the examples that contain a sentence by which the model is measured."""
    return [example for example in examples if not is_held_out("".join(example.words))]


def is_held_out(text: str) -> bool:
    """Say whether a text contains a sentence of `held_out.txt`."""
    return _held_out().search(fold(text)) is not None


@cache
def _held_out() -> re.Pattern[str]:
    return re.compile("|".join(re.escape(fold(text)) for (text,) in rows_of(HERE / "held_out.txt")))
