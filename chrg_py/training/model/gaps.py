"""Trains the network that gives each gap its log-odds of being a cut.

chrg_py/kernel/gap_network.py describes the network, and runs it with integer weights. Here it has
floating-point weights, and learns by the logistic loss on each gap that a model has to decide.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.files.arrays import Array
from chrg_py.kernel.feature_matrix import Alphabet, FeatureMatrix
from chrg_py.kernel.gap_network import GapNetwork
from chrg_py.segmenter.model import features as ft
from chrg_py.text import Batch
from chrg_py.training.model.attributes import corpus_attributes, dictionary_attributes
from chrg_py.training.model.key_tables import build_table
from chrg_py.training.model.layers import (
    AttributeEmbedding,
    DenseWeights,
    Dropout,
    Embedding,
    Linear,
)
from chrg_py.training.model.minibatches import Schedule
from chrg_py.training.model.ngrams import CORPUS_ROWS, ID_ROWS, NGRAM_LENGTHS, Ngrams
from chrg_py.training.model.numerics import (
    BYTE_MAX,
    Floats,
    Ids,
    quantisation_steps,
    sigmoid,
    to_bytes,
    windows,
)
from chrg_py.training.model.training_set import TrainingSet
from chrg_py.training.model.words import WordRegularisation

# For each row of the feature matrix, the offsets from the gap at which the network reads it.
_OFFSETS = {
    row: [offset for _, offset in inputs] for row, inputs in groupby(ft.INPUTS, lambda one: one[0])
}
# To score n consecutive gaps takes n columns of the matrix, and this many more.
_EXTRA_COLUMNS = 2 * ft.MARGIN - 1
# A stored n-gram weight is a signed byte that counts steps of this many nats, before calibration.
_NGRAM_STEP = 1 / 16
_SCORING_BLOCK = 4096  # gaps that `odds` scores at once, which bounds its memory

# These are tuned, as the defaults of the hyperparameters are.
_LARGE_CORPUS = 600_000  # characters
_CORPUS_DROPOUT_RUN = 24  # consecutive characters that corpus dropout hides together
_INITIAL_DEVIATION = 0.1  # of the weights of attributes
_INITIAL_HIDDEN_BIAS = 0.1
_OUTPUT_DECAY = 0.01


@dataclass(frozen=True)
class GapHyperparameters:
    """The settings for training one segmentation standard.

    Attributes:
        width: The number of hidden units.
        gold_repeats: How many times more often gold sentences are shown than all others.
        minibatch_size: In gaps.
        dense_rate, decay: Adam's learning rate, and the weight decay of attributes' weights.
        character_rate, ngram_rate: Adagrad's rates, for characters' own vectors and n-gram weights.
        hidden_dropout, character_dropout, ngram_dropout: The share that is dropped of the hidden
            units, of characters' own vectors and of n-gram weights.
        corpus_dropout: The share of the text that is shown without its corpus counts and its
            n-gram weights, as text of another domain would be. A closed model has none.
        held_out_gaps: Cross-validation stops once it has scored this many gaps.
    """

    width: int = 32
    epochs: float = 12
    gold_repeats: float = 1
    minibatch_size: int = 512
    dense_rate: float = 0.005
    decay: float = 0.05
    character_rate: float = 0.15
    ngram_rate: float = 0.3
    hidden_dropout: float = 0.1
    character_dropout: float = 0.4
    ngram_dropout: float = 0.4
    corpus_dropout: float = 0.15
    held_out_gaps: int = 300_000
    word_regularisation: WordRegularisation = field(default_factory=WordRegularisation)

    @classmethod
    def for_corpus(cls, characters: int) -> "GapHyperparameters":
        """Return the settings for a corpus of this size. A large one needs less regularisation."""
        if characters < _LARGE_CORPUS:
            return cls()
        return cls(
            epochs=10, minibatch_size=1024, decay=0.02, character_rate=0.25, character_dropout=0.2
        )

    def schedule(self, data: TrainingSet, held_out_folds: tuple[int, ...] = ()) -> Schedule:
        """Return the schedule for a training set. Pseudo-labelled text is never held out."""
        starts = data.sentence_edges[:-1]
        repeats = np.where(data.gold[starts], self.gold_repeats, 1.0) * self.epochs
        repeats *= ~np.isin(data.folds[starts], held_out_folds) | (starts < data.pseudo_count)
        return Schedule(data.sentence_edges, repeats, self.minibatch_size)


class _InputGroup(NamedTuple):
    """The inputs that read one row of the training matrix, and their embeddings."""

    row: int
    first_column: int  # that which the first input reads for gap 0
    embedding: AttributeEmbedding


class _Dropouts(NamedTuple):
    characters: Dropout
    ngrams: Dropout
    hidden: Dropout


class TrainableGapNetwork:
    """The gap network with floating-point weights.

    The embedding of a dictionary feature or a corpus feature is a linear function of its attributes
    (see attributes.py). So is a character's, to which a vector of the character's own is added.

    Args:
        characters: The attributes of each character id.
    """

    def __init__(
        self,
        ngrams: Ngrams,
        characters: Floats,
        settings: GapHyperparameters,
        random: np.random.Generator,
    ) -> None:
        self._ngrams, self._settings, self._random = ngrams, settings, random
        dictionary, corpus = dictionary_attributes(), corpus_attributes(ngrams.list_count)
        if ngrams.lexicon is None:
            dictionary = dictionary[:, :0]
        ngram_rows = [ft.BIGRAMS, ft.TRIGRAMS, ft.FOURGRAMS]
        self._character_group = self._new_group(ft.CHARACTERS, _OFFSETS[ft.CHARACTERS], characters)
        self._dictionary_groups = [
            self._new_group(row, _OFFSETS[row], dictionary) for row in [*ngram_rows, ft.LONG_WORDS]
        ]
        self._corpus_groups = [
            self._new_group(CORPUS_ROWS + index, _OFFSETS[row], corpus)
            for index, row in enumerate(ngram_rows)
        ]
        self._groups = [self._character_group, *self._dictionary_groups, *self._corpus_groups]
        self._character_vectors = Embedding(
            (len(characters), len(ft.CHARACTER_INPUTS), settings.width), settings.character_rate
        )
        # An n-gram has weights for its n + 1 gaps and for one more on either side, the last first.
        self._ngram_weights = [
            Embedding((len(keys), length + 3, 1), settings.ngram_rate)
            for length, keys in zip(NGRAM_LENGTHS, ngrams.keys, strict=True)
        ]
        self._hidden_biases = DenseWeights(
            np.full(settings.width, _INITIAL_HIDDEN_BIAS), settings.dense_rate
        )
        self._output = Linear((settings.width, 1), settings.dense_rate, _OUTPUT_DECAY, random)

    def learn(self, data: TrainingSet, schedule: Schedule, advance: Callable[[], None]) -> None:
        """Train on the minibatches of a schedule, and call `advance` after each."""
        settings, random = self._settings, self._random
        corpus_dropout = Dropout(settings.corpus_dropout, random)
        dropouts = _Dropouts(
            Dropout(settings.character_dropout, random),
            Dropout(settings.ngram_dropout, random),
            Dropout(settings.hidden_dropout, random),
        )
        for positions, rate_factor in schedule.minibatches(random, _EXTRA_COLUMNS):
            matrix = self._ngrams.matrix.take(positions + ft.MARGIN, axis=0).T.copy()
            if self._ngrams.lexicon is not None:
                count = len(positions)
                kept = corpus_dropout.kept(count).repeat(_CORPUS_DROPOUT_RUN)[:count]
                # A hidden corpus feature keeps only the part that names a word list.
                corpus_features = matrix[CORPUS_ROWS:ID_ROWS]
                corpus_features -= corpus_features % ft.CORPUS_VALUES * ~kept
                matrix[ID_ROWS:] *= kept
            gaps = positions[ft.MARGIN : ft.MARGIN + settings.minibatch_size]
            odds, slopes = self._forward(matrix, dropouts)
            errors = (sigmoid(odds) - data.targets[gaps, None]) * data.free[gaps, None]
            gradients = self._output.backward(errors) * slopes
            self._output.learn(errors, rate_factor)
            self._hidden_biases.learn(gradients.sum(axis=0), rate_factor)
            self._character_vectors.learn(gradients, rate_factor)
            for group in self._groups:
                group.embedding.learn(gradients, rate_factor)
            for weights in self._ngram_weights:
                weights.learn(errors, rate_factor)
            advance()

    def odds(self, first: int = 0) -> Floats:
        """Return the log-odds of each gap of the training set, or 0 for those before `first`."""
        matrix = self._ngrams.matrix
        blocks = [np.zeros((first, 1), np.float32)]
        for start in range(first, len(matrix) - _EXTRA_COLUMNS, _SCORING_BLOCK):
            columns = matrix[start : start + _SCORING_BLOCK + _EXTRA_COLUMNS]
            blocks.append(self._forward(columns.T.copy())[0])
        return np.concatenate(blocks)[:, 0]

    def kernel_scorer(self) -> Callable[[Batch], Floats]:
        """Return a function that scores the gaps of any text, in the kernel, with these weights."""
        alphabet, lexicon = Alphabet(self._ngrams.alphabet), self._ngrams.lexicon
        arrays = {name: Array.of(array).items for name, array in self.arrays(1, 0).items()}
        network = GapNetwork(arrays, ft.INPUTS, len(alphabet), lexicon is None)
        dictionary = None if lexicon is None else ft.dictionary_features(lexicon)
        return lambda batch: np.frombuffer(
            network.score(FeatureMatrix(batch, alphabet, dictionary)), "f4"
        )

    def arrays(self, calibration: float, threshold: float) -> dict[str, NDArray[Any]]:
        """Return the weights as integers, under their names in a model file.

        Args:
            calibration: A factor on all log-odds.
            threshold: The model will count a gap as uncertain if its log-odds are nearer to 0.
        """
        # A file's embeddings are indexed by input, feature value and hidden unit.
        characters = self._character_group.embedding.values + self._character_vectors.values
        characters = characters.swapaxes(0, 1)
        dictionary, corpus = (
            np.concatenate([group.embedding.values.swapaxes(0, 1) for group in groups])
            for groups in (self._dictionary_groups, self._corpus_groups)
        )
        corpus = np.concatenate([corpus, np.zeros_like(corpus[:1])])  # long words have none

        # Each hidden unit has its own step, which its output weight makes up for. The output's step
        # is the finest that fits a byte and goes a whole number of times into the n-grams' step.
        steps = quantisation_steps(characters, dictionary, corpus)
        outputs = self._output.weights.values[:, 0] * steps
        largest = max(np.abs(outputs).max(), 1e-3)
        ngram_scale = np.floor(_NGRAM_STEP * BYTE_MAX / largest).clip(1, None)
        output_step = _NGRAM_STEP / ngram_scale
        bias = self._output.biases.values[0]
        constants = [output_step * calibration, ngram_scale, bias * calibration, threshold]

        records = self._ngram_records()
        kept = records.any(axis=1)
        return {
            "alphabet": self._ngrams.alphabet,
            "constants": np.array(constants, np.float32),
            "letters": to_bytes(characters / steps),
            "listings": to_bytes(dictionary / steps),
            "usages": to_bytes(corpus / steps),
            "thresholds": np.rint(self._hidden_biases.values / steps).astype(np.int16),
            "outputs": to_bytes(outputs / output_step),
            "ngrams": np.vstack([records[:1], records[kept]]),  # id 0 has a record of zeros
            **build_table(np.concatenate(self._ngrams.keys)[kept]),
        }

    def _new_group(self, row: int, offsets: list[int], attributes: Floats) -> _InputGroup:
        settings = self._settings
        shape = attributes.shape[1], len(offsets) * settings.width
        values = self._random.normal(0, _INITIAL_DEVIATION, shape)
        weights = DenseWeights(values, settings.dense_rate, settings.decay)
        embedding = AttributeEmbedding(attributes, len(offsets), weights)
        return _InputGroup(row, ft.MARGIN + offsets[0], embedding)

    def _ngram_records(self) -> NDArray[np.int8]:
        """Return a row for each n-gram: its weights from left to right, and its corpus feature."""
        tables = [table.values[:, ::-1, 0] / _NGRAM_STEP for table in self._ngram_weights]
        padded = [np.pad(one, ((0, 0), (0, ft.NGRAM_WEIGHTS - one.shape[1]))) for one in tables]
        corpus_features = np.concatenate(self._ngrams.corpus_features).view(np.int8)
        return np.column_stack([to_bytes(np.vstack(padded)), corpus_features])

    def _forward(self, matrix: Ids, dropouts: _Dropouts | None = None) -> tuple[Floats, Floats]:
        """Score the gaps inside the margins of some columns of the training matrix.

        Return their log-odds, and the slope of each hidden unit's ReLU and dropout together.
        """
        count = matrix.shape[1] - _EXTRA_COLUMNS
        sums = np.tile(self._hidden_biases.values, (count, 1))
        for row, first_column, embedding in self._groups:
            embedding.add(matrix[row, first_column:], sums)
        characters = matrix[ft.CHARACTERS, self._character_group.first_column :]
        ids = windows(characters, len(ft.CHARACTER_INPUTS), count)
        if dropouts:
            ids = ids * dropouts.characters.kept(*ids.shape)
        self._character_vectors.add(ids, sums)

        odds = np.zeros((count, 1), np.float32)
        for length, weights in zip(NGRAM_LENGTHS, self._ngram_weights, strict=True):
            ids = windows(matrix[ID_ROWS + length - 2, ft.MARGIN - length - 1 :], length + 3, count)
            if dropouts:
                ids = ids * dropouts.ngrams.kept(*ids.shape)
            weights.add(ids, odds)
        if dropouts:
            odds /= 1 - self._settings.ngram_dropout

        factors = dropouts.hidden.factors(*sums.shape) if dropouts else np.float32(1)
        slopes: Floats = (sums > 0) * factors
        return odds + self._output.forward(sums * slopes), slopes
