"""Chooses the letters and n-grams of a model, and finds how the corpus uses each n-gram."""

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.sheet import Alphabet, Sheet
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import symbols as sy
from chrg_py.support.text import Batch
from chrg_py.support.text.folding import decode
from chrg_py.support.text.kinds import DIGIT, HAN, KIND_COUNT, LETTER, SPACE
from chrg_py.training.model.material import FOLDS, Material
from chrg_py.training.model.network import Indices

_DOUBLED = 1
# How often a 2-, 3- and 4-gram must occur to be kept, unless it is a word.
_LEAST = (2, 2, 1 << 30)
_LEAST_DICTIONARY_WORDS = 3


def choose_alphabet(material: Material, lexicon: Lexicon | None) -> NDArray[np.uint32]:
    """Take the characters of the corpus and the usual ones of the dictionary.

    Digits and letters stay out: one is as good as another.
    """
    codes, counts = np.unique(material.batch.codes, return_counts=True)
    codes = codes[np.argsort(-counts, kind="stable")]
    if lexicon is not None:
        listed, counts = np.unique(lexicon.characters, return_counts=True)
        codes = np.concatenate(
            [codes, np.setdiff1d(listed[counts >= _LEAST_DICTIONARY_WORDS], codes)]
        )
    codes = codes[~np.isin(_kinds(Batch([decode(codes.data)])), (SPACE, DIGIT, LETTER))]
    return np.sort(codes[: sy.LARGEST_ALPHABET]).astype(np.uint32)


class Ngrams:
    """The n-grams that a model keeps, and the sheet of its training text.

    In the sheet, an n-gram has the usage that the other folds give it. Its own fold would make
    every word a known one, and the model would never learn to find new words.

    Attributes:
        seen, sheet: The kernel's sheet, and its cells.
        keys, usages: Those of the n-gram with each number. Number 0 is for all that are not kept.
        numbers: The number of the 2-, 3- and 4-gram in each column of the sheet.
    """

    def __init__(
        self, material: Material, alphabet: NDArray[np.uint32], lexicon: Lexicon | None
    ) -> None:
        self.lexicon = lexicon
        listings = None if lexicon is None else sy.listings_of(lexicon)
        self.seen = Sheet(material.batch, Alphabet(alphabet), listings)
        self.sheet = np.array(self.seen.cells, np.int64)
        self.numbers = np.zeros((3, self.sheet.shape[1]), np.int32)
        self.keys = np.zeros(1, np.uint64)
        self.usages = np.zeros(1, np.int64)
        for row in range(sy.PAIRS, sy.LONG):
            self._count(material, row + 1, np.asarray(self.seen.keys(row))[sy.MARGIN :])
        self.seen.add_usages(
            (self.sheet[sy.PAIRS : sy.LONG] % sy.USAGES).astype(np.uint8).tobytes()
        )
        self._add_doubles(alphabet)

    def _count(self, material: Material, length: int, all_keys: NDArray[np.uint64]) -> None:
        spaces = np.concatenate([[0], (_kinds(material.batch) == SPACE).cumsum()])
        starts = np.flatnonzero(spaces[length:] == spaces[:-length])
        keys, which = np.unique(all_keys[starts], return_inverse=True)
        counted = material.trusted[starts]
        aligned = material.cuts[starts] & material.cuts[starts + length] & counted
        cuts = material.cuts.cumsum()
        whole = aligned & (cuts[starts + length] - cuts[starts] == 1)
        symbols = self.sheet[length - 1, sy.MARGIN :]
        least = np.full(len(keys), _LEAST[length - 2])
        least[which[symbols[starts] > 0]] = 1
        first, second = keys & np.uint64(0xFFFF), keys >> np.uint64(16) & np.uint64(0xFFFF)
        doubled = (first == second) & (first >= KIND_COUNT) & (length == 2)

        def tally(chosen: NDArray[np.bool_]) -> Indices:
            marks = chosen & counted, chosen & aligned, chosen & whole
            return np.array([np.bincount(which[mark], minlength=len(keys)) for mark in marks])

        totals = tally(counted)
        for fold in range(FOLDS):
            inside = material.folds[starts] == fold
            mine = which[inside]
            others = totals[:, mine] - tally(inside)[:, mine]
            symbols[starts[inside]] += _usages(others, least[mine], doubled[mine])
        usages = _usages(totals, least, doubled)
        kept = usages > 0
        numbers = (kept.cumsum() + len(self.keys) - 1) * kept
        self.numbers[length - 2, starts + sy.MARGIN] = numbers[which]
        self.keys = np.concatenate([self.keys, keys[kept]])
        self.usages = np.concatenate([self.usages, usages[kept]])

    def _add_doubles(self, alphabet: NDArray[np.uint32]) -> None:
        """Keep every doubled ideograph, so that reduplication is seen at no cost when scoring."""
        ideographs = alphabet[_kinds(Batch([decode(alphabet.data)])) == HAN]
        sheet = Sheet(Batch([decode(ideographs.repeat(2).data)]), Alphabet(alphabet), None)
        doubles = np.asarray(sheet.keys(sy.PAIRS))[sy.MARGIN :: 2][: len(ideographs)]
        keys = np.setdiff1d(doubles, self.keys)
        self.keys = np.concatenate([self.keys, keys])
        self.usages = np.concatenate([self.usages, np.full(len(keys), _DOUBLED)])


def _kinds(batch: Batch) -> NDArray[np.uint8]:
    return np.frombuffer(batch.kinds, np.uint8)


def _usages(counts: Indices, least: Indices, doubled: NDArray[np.bool_]) -> Indices:
    """Class n-grams by how often they occurred, lay between cuts, and were one word."""
    seen, aligned, whole = counts
    as_word = np.digitize(whole, (2, 5, 20)) * 4
    as_word += np.digitize(whole / np.maximum(seen, 1), (0.15, 0.55, 0.9)) + sy.FIRST_WORD_USAGE
    as_sequence = _DOUBLED + 1 + (aligned * 2 >= seen) * 2 + (seen >= 4)
    return np.select([whole > 0, seen >= least, doubled], [as_word, as_sequence, _DOUBLED], 0)
