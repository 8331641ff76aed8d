"""Chooses the characters and n-grams that a model has weights for, and counts the n-grams.

The counts give each n-gram its *corpus feature*: a small number that says how often the corpus had
it, and how often as a word. chrg_py/segmenter/model/features.py lists its values.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.kernel.feature_matrix import Alphabet, FeatureMatrix
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import features as ft
from chrg_py.text import Batch
from chrg_py.text.folding import decode
from chrg_py.text.kinds import DIGIT, HAN, KIND_COUNT, LETTER, SPACE
from chrg_py.training.model.key_tables import Keys, PerfectHashIds
from chrg_py.training.model.numerics import Indices, Mask, windows
from chrg_py.training.model.training_set import FOLDS, TrainingSet, kinds_of

NGRAM_LENGTHS = 2, 3, 4
# The training matrix has the rows of the kernel's feature matrix. Then come three rows with the
# corpus features of the 2-, 3- and 4-grams, and three with their ids. These are the first of each.
CORPUS_ROWS = ft.LONG_WORDS + 1
ID_ROWS = CORPUS_ROWS + len(NGRAM_LENGTHS)
_ROW_COUNT = ID_ROWS + len(NGRAM_LENGTHS)

# A minimum count so high that, in practice, no n-gram reaches it.
NEVER = 1 << 20
# The next three are tuned. A character that the corpus lacks needs this many uses in entries.
_MIN_DICTIONARY_USES = 3
# A trigram of two overlapping dictionary words is kept if it occurs this often.
_MIN_OVERLAP_COUNT = 6
# The shares of its occurrences as a word at which an n-gram's share bands 1, 2 and 3 begin.
_SHARE_BANDS = 0.15, 0.55, 0.9


class NgramOptions(NamedTuple):
    """Which n-grams are kept, and how their counts become corpus features.

    Attributes:
        min_counts: How often a 2-, 3- and 4-gram must occur to be kept, unless it is a word.
        count_bands: The counts at which a word's count bands 1, 2 and 3 begin.
        word_lists: Folded words that are kept in any case, each with the number of its word list.
    """

    min_counts: tuple[int, int, int] = (2, 2, NEVER)
    count_bands: tuple[int, int, int] = (2, 5, 20)
    word_lists: Mapping[str, int] = {}


def choose_alphabet(data: TrainingSet, lexicon: Lexicon | None) -> NDArray[np.uint32]:
    """Return the code points that get ids: the corpus's, and the dictionary's common ones.

    Whitespace, digits and letters are left out, so that each is seen only as its kind.
    """
    codes, counts = np.unique(data.batch.codes, return_counts=True)
    codes = codes[np.argsort(-counts, kind="stable")]
    if lexicon is not None:
        listed, counts = np.unique(lexicon.characters, return_counts=True)
        codes = np.concatenate([codes, np.setdiff1d(listed[counts >= _MIN_DICTIONARY_USES], codes)])
    codes = codes[~np.isin(kinds_of(Batch([decode(codes.data)])), (SPACE, DIGIT, LETTER))]
    return np.sort(codes[: ft.MAX_ALPHABET_SIZE]).astype(np.uint32)


class Ngrams:
    """The n-grams that a model keeps, and the features of its training text.

    In the training text, an n-gram has the corpus feature that the other folds give it. If its own
    fold counted too, every word would be a known one, and the model would never learn to find new
    words.

    Attributes:
        keys, corpus_features: For each length, an array by n-gram id. The id 0 stands for any
            n-gram that is not kept. These corpus features are those of the whole corpus.
        kernel_matrix: The kernel's feature matrix of the training text.
        matrix: The training matrix (see CORPUS_ROWS). It is stored transposed, by column and then
            row, because minibatches take whole columns.
        list_count: How many word lists there are.
    """

    def __init__(
        self,
        data: TrainingSet,
        alphabet: NDArray[np.uint32],
        lexicon: Lexicon | None,
        options: NgramOptions,
    ) -> None:
        self.alphabet, self.lexicon, self._options = alphabet, lexicon, options
        self.list_count = max(options.word_lists.values(), default=0)
        dictionary = None if lexicon is None else ft.dictionary_features(lexicon)
        self.kernel_matrix = FeatureMatrix(data.batch, Alphabet(alphabet), dictionary)
        values = np.asarray(self.kernel_matrix.values)
        self.matrix = np.zeros((values.shape[1], _ROW_COUNT), np.int32)
        self.matrix[:, :CORPUS_ROWS] = values.T
        self.keys: list[Keys] = []
        self.corpus_features: list[NDArray[np.uint8]] = []
        for length in NGRAM_LENGTHS:
            self._add_ngrams(data, length, values[length - 1, ft.MARGIN :] > 0)
        corpus_rows = self.matrix[:, CORPUS_ROWS:ID_ROWS].T
        self.kernel_matrix.set_corpus_features(corpus_rows.astype(np.uint8).tobytes())

    def _add_ngrams(self, data: TrainingSet, length: int, starts_entry: Mask) -> None:
        """Choose and count the n-grams of one length, and fill in their two rows of the matrix.

        Args:
            starts_entry: Whether a dictionary word of this length starts at each position.
        """
        # Describe each occurrence of an n-gram without whitespace.
        spaces = np.concatenate([[0], (kinds_of(data.batch) == SPACE).cumsum()])
        starts = np.flatnonzero(spaces[length:] == spaces[:-length])
        keys = np.asarray(self.kernel_matrix.keys(length - 1))[ft.MARGIN + starts]
        counted, in_dictionary = data.counted[starts], starts_entry[starts]
        cuts_so_far = data.cuts.cumsum()
        between_cuts = data.cuts[starts] & data.cuts[starts + length] & counted
        is_word = between_cuts & (cuts_so_far[starts + length] - cuts_so_far[starts] == 1)

        # Choose the n-grams to keep, and give them ids.
        min_count = self._options.min_counts[length - 2]
        listed, list_numbers = self._word_list_keys(length)
        doubled = self._doubled_keys(length)
        key_ids = PerfectHashIds(
            _frequent(keys[counted], min_count),
            self._overlap_keys(keys, starts) if length == 3 else keys[:0],
            keys[is_word | in_dictionary & counted],
            listed,
            doubled,
        )
        id_count, ids = len(key_ids.keys), key_ids(keys)

        # Describe each id, and count its occurrences in each fold.
        min_counts = np.full(id_count, min_count)
        min_counts[ids[in_dictionary]] = 1
        if_unseen, list_offsets = np.zeros((2, id_count), np.int64)
        if_unseen[key_ids(doubled)] = ft.CORPUS_DOUBLED
        list_offsets[key_ids(listed)] = list_numbers * ft.CORPUS_VALUES
        fold_and_id = data.folds[starts].astype(np.int64) * id_count + ids
        tallies = [
            np.bincount(fold_and_id[mask], minlength=FOLDS * id_count)
            for mask in (counted, between_cuts, is_word)
        ]
        by_fold = np.array(tallies, np.int32).reshape(len(tallies), FOLDS, id_count)
        by_fold[:, :, 0] = 0  # id 0 is no n-gram
        totals = by_fold.sum(axis=1)

        from_other_folds = self._encode(totals[:, None] - by_fold, min_counts, if_unseen)
        from_other_folds += list_offsets
        from_all_folds = self._encode(totals, min_counts, if_unseen) + list_offsets
        columns = ft.MARGIN + starts
        self.matrix[columns, CORPUS_ROWS + length - 2] = from_other_folds.take(fold_and_id)
        self.matrix[columns, ID_ROWS + length - 2] = ids
        self.keys.append(key_ids.keys)
        self.corpus_features.append(from_all_folds.astype(np.uint8))

    def _word_list_keys(self, length: int) -> tuple[Keys, Indices]:
        """Return the keys and the list numbers of the listed words that the alphabet can spell."""
        words = {word: n for word, n in self._options.word_lists.items() if len(word) == length}
        keys, in_alphabet = self._keys_of(list(words), length)
        return keys[in_alphabet], np.array(list(words.values()), np.int64)[in_alphabet]

    def _doubled_keys(self, length: int) -> Keys:
        """Return the keys of all doubled Han characters, such as 看看, if the length is 2.

        All are kept, so that scoring sees reduplication without a test of its own.
        """
        batch = Batch([decode(self.alphabet.data)])
        pairs = [c * 2 for c, kind in zip(batch.text, batch.kinds, strict=True) if kind == HAN]
        return self._keys_of(pairs if length == 2 else [], length)[0]

    def _overlap_keys(self, trigrams: Keys, starts: Indices) -> Keys:
        """Return the frequent trigrams in which two dictionary words overlap, as in 明确实.

        Augmented sentences count here, since they too tell which of the two words usually wins.
        """
        starts_word = self.matrix[ft.MARGIN :, ft.BIGRAMS] > 0
        overlapping = starts_word[starts] & starts_word[starts + 1]
        return _frequent(trigrams[overlapping], _MIN_OVERLAP_COUNT)

    def _keys_of(self, words: list[str], length: int) -> tuple[Keys, Mask]:
        """Return the keys of words of one length, and whether the alphabet can spell each."""
        matrix = FeatureMatrix(Batch(["".join(words)]), Alphabet(self.alphabet), None)
        size = len(words) * length
        ids = windows(np.asarray(matrix.values)[ft.CHARACTERS, ft.MARGIN :], length, size)[::length]
        keys = np.asarray(matrix.keys(length - 1))[ft.MARGIN : ft.MARGIN + size : length]
        return keys, ids.min(axis=1) >= KIND_COUNT

    def _encode(self, counts: Indices, min_counts: Indices, if_unseen: Indices) -> Indices:
        """Return the corpus features of n-grams, given their three counts."""
        seen, between_cuts, as_word = counts
        count_band = np.digitize(as_word, self._options.count_bands)
        share_band = np.digitize(as_word / np.maximum(seen, 1), _SHARE_BANDS)
        word = ft.CORPUS_FIRST_WORD + count_band * ft.SHARE_BANDS + share_band
        is_frequent = seen >= self._options.count_bands[1] - 1
        non_word = ft.CORPUS_FIRST_NON_WORD + (between_cuts * 2 >= seen) * 2 + is_frequent
        return np.where(as_word > 0, word, np.where(seen >= min_counts, non_word, if_unseen))


def _frequent(keys: Keys, min_count: int) -> Keys:
    distinct, counts = np.unique(keys, return_counts=True)
    frequent: Keys = distinct[counts >= min_count]
    return frequent
