"""Chooses the letters and n-grams of a model, and finds how the corpus uses each n-gram."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.feature_matrix import Alphabet, FeatureMatrix
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import symbols as sy
from chrg_py.text import Batch
from chrg_py.text.folding import decode
from chrg_py.text.kinds import DIGIT, HAN, KIND_COUNT, LETTER, SPACE
from chrg_py.training.model.material import FOLDS, Material, kinds_of
from chrg_py.training.model.network import Indices, Mask, windows
from chrg_py.training.model.tables import Keys, Numbering

# In training, the rows of a matrix are followed by the usages and the numbers of its n-grams.
USAGES, NUMBERS, _ROWS = sy.LONG + 1, sy.LONG + 4, sy.LONG + 7

_DOUBLED = 1
_LEAST_DICTIONARY_WORDS, _LEAST_OVERLAPS = 3, 6


class Counting(NamedTuple):
    """Which n-grams are kept, and how their uses are classed.

    Attributes:
        least: How often a 2-, 3- and 4-gram must occur to be kept, unless it is a word.
        bands: The counts at which a word's second, third and fourth bands of frequency begin.
        sources: Folded words that are kept in any case, each with the number of its word list.
    """

    least: tuple[int, int, int] = (2, 2, 1 << 20)
    bands: tuple[int, int, int] = (2, 5, 20)
    sources: Mapping[str, int] = {}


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
    codes = codes[~np.isin(kinds_of(Batch([decode(codes.data)])), (SPACE, DIGIT, LETTER))]
    return np.sort(codes[: sy.LARGEST_ALPHABET]).astype(np.uint32)


class Ngrams:
    """The n-grams that a model keeps, and the feature matrix of its training text.

    In the matrix, an n-gram has the usage that the other folds give it. Its own fold would make
    every word a known one, and the model would never learn to find new words.

    Attributes:
        keys, usages: For each length, those of the n-gram with each number. Number 0 is for all
            that are not kept.
        seen, matrix: The kernel's matrix, and its columns with the usages and the numbers.
        sources: How many word lists there are.
    """

    def __init__(
        self,
        material: Material,
        alphabet: NDArray[np.uint32],
        lexicon: Lexicon | None,
        counting: Counting,
    ) -> None:
        self.alphabet, self.lexicon, self._counting = alphabet, lexicon, counting
        self.sources = max(counting.sources.values(), default=0)
        listings = None if lexicon is None else sy.listings_of(lexicon)
        self.seen = FeatureMatrix(material.batch, Alphabet(alphabet), listings)
        cells = np.asarray(self.seen.cells)
        self.matrix = np.zeros((cells.shape[1], _ROWS), np.int32)
        self.matrix[:, :USAGES] = cells.T
        self.keys: list[Keys] = []
        self.usages: list[NDArray[np.uint8]] = []
        for length in 2, 3, 4:
            self._count(material, length, cells[length - 1, sy.MARGIN :] > 0)
        self.seen.set_usages(self.matrix[:, USAGES:NUMBERS].T.astype(np.uint8).tobytes())

    def _count(self, material: Material, length: int, is_listed: Mask) -> None:
        spaces = np.concatenate([[0], (kinds_of(material.batch) == SPACE).cumsum()])
        starts = np.flatnonzero(spaces[length:] == spaces[:-length])
        keys = np.asarray(self.seen.keys(length - 1))[sy.MARGIN + starts]
        counted, listed, cuts = material.trusted[starts], is_listed[starts], material.cuts.cumsum()
        aligned = material.cuts[starts] & material.cuts[starts + length] & counted
        whole = aligned & (cuts[starts + length] - cuts[starts] == 1)

        words = {word: n for word, n in self._counting.sources.items() if len(word) == length}
        given, is_spelt = self._keys_of(list(words), length)
        # Every doubled ideograph is kept, so that reduplication is seen at no cost when scoring.
        characters = Batch([decode(self.alphabet.data)])
        pairs = [
            c * 2 for c, kind in zip(characters.text, characters.kinds, strict=True) if kind == HAN
        ]
        doubles = self._keys_of(pairs if length == 2 else [], length)[0]
        common = _frequent(keys[counted], self._counting.least[length - 2])
        # Where two words overlap, as in 明确实, even an extra tells which of them usually wins.
        pairs_listed = self.matrix[sy.MARGIN :, sy.PAIRS] > 0
        overlaps = _frequent(
            keys[pairs_listed[starts] & pairs_listed[starts + 1] & (length == 3)], _LEAST_OVERLAPS
        )
        numbering = Numbering(
            common, overlaps, keys[whole | listed & counted], given[is_spelt], doubles
        )
        size, numbers = len(numbering.keys), numbering(keys)

        least = np.full(size, self._counting.least[length - 2])
        least[numbers[listed]] = 1
        otherwise, sources = np.zeros((2, size), np.int64)
        otherwise[numbering(doubles)] = _DOUBLED
        sources[numbering(given[is_spelt])] = np.array(list(words.values()), np.int64)[is_spelt]
        cells = material.folds[starts].astype(np.int64) * size + numbers
        tallies = [
            np.bincount(cells[mark], minlength=FOLDS * size) for mark in (counted, aligned, whole)
        ]
        by_fold = np.array(tallies, np.int32).reshape(3, FOLDS, size) * (np.arange(size) > 0)
        totals = by_fold.sum(axis=1)
        others = self._usages(totals[:, None] - by_fold, least, otherwise) + sources * sy.USAGES
        self.matrix[sy.MARGIN + starts, USAGES + length - 2] = others.take(cells)
        self.matrix[sy.MARGIN + starts, NUMBERS + length - 2] = numbers
        self.keys.append(numbering.keys)
        self.usages.append(
            (self._usages(totals, least, otherwise) + sources * sy.USAGES).astype("u1")
        )

    def _keys_of(self, words: list[str], length: int) -> tuple[Keys, Mask]:
        """Return the keys of words of one length, and mark those whose letters are all known."""
        matrix = FeatureMatrix(Batch(["".join(words)]), Alphabet(self.alphabet), None)
        size = len(words) * length
        letters = windows(np.asarray(matrix.cells)[sy.LETTERS, sy.MARGIN :], length, size)[::length]
        keys = np.asarray(matrix.keys(length - 1))[sy.MARGIN : sy.MARGIN + size : length]
        return keys, letters.min(axis=1) >= KIND_COUNT

    def _usages(self, counts: Indices, least: Indices, otherwise: Indices) -> Indices:
        """Class n-grams by how often they occurred, lay between cuts, and were one word."""
        seen, aligned, whole = counts
        as_word = np.digitize(whole, self._counting.bands) * 4 + sy.FIRST_WORD_USAGE
        as_word += np.digitize(whole / np.maximum(seen, 1), (0.15, 0.55, 0.9))
        as_sequence = (
            _DOUBLED + 1 + (aligned * 2 >= seen) * 2 + (seen >= self._counting.bands[1] - 1)
        )
        return np.where(whole > 0, as_word, np.where(seen >= least, as_sequence, otherwise))


def _frequent(keys: Keys, least: int) -> Keys:
    distinct, counts = np.unique(keys, return_counts=True)
    frequent: Keys = distinct[counts >= least]
    return frequent
