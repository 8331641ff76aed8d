"""Learns the scores of gaps."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.files.arrays import Array
from chrg_py.kernel import gap_network
from chrg_py.kernel.feature_matrix import Alphabet, FeatureMatrix
from chrg_py.segmenter.model import symbols as sy
from chrg_py.text import Batch
from chrg_py.training.model.attributes import listing_attributes, usage_attributes
from chrg_py.training.model.material import Material
from chrg_py.training.model.network import (
    Dense,
    Described,
    Dropout,
    Floats,
    Linear,
    Random,
    Rows,
    Schedule,
    Sparse,
    sigmoid,
    to_bytes,
    unit_steps,
    windows,
)
from chrg_py.training.model.ngrams import NUMBERS, USAGES, Ngrams
from chrg_py.training.model.tables import build_table
from chrg_py.training.model.words import Restraint

# For each row of the feature matrix, how far from the gap its slots are.
_OFFSETS = {row: [at for _, at in slots] for row, slots in groupby(sy.SLOTS, lambda slot: slot[0])}
# The gaps of a batch see this many columns more than there are gaps.
_MARGINS = 2 * sy.MARGIN - 1
_OWN_STEP = 1 / 16
_LARGE_CORPUS = 600_000
_FORGOTTEN_RUN = 24
_BLOCK = 4096
_USUAL_RESTRAINT = Restraint()


@dataclass(frozen=True)
class Plan:
    """How hard the network is trained, and how much is hidden from it meanwhile.

    Attributes:
        emphasis: How many times more often the sources' own labels are shown than all else.
        forgetting: The share of the text that is shown as text of another domain would be: known
            to the dictionary alone.
        held_out: There are trials until this many gaps have been held out.
    """

    width: int = 32
    epochs: float = 12
    emphasis: float = 1
    size: int = 512
    dense_rate: float = 0.005
    decay: float = 0.05
    letter_rate: float = 0.15
    own_rate: float = 0.3
    hidden_dropout: float = 0.1
    letter_dropout: float = 0.4
    own_dropout: float = 0.4
    forgetting: float = 0.15
    held_out: int = 300_000
    restraint: Restraint = _USUAL_RESTRAINT

    @classmethod
    def for_corpus(cls, characters: int) -> "Plan":
        """Return the plan for a corpus of this size. A large one needs less restraint."""
        if characters < _LARGE_CORPUS:
            return cls()
        return cls(epochs=10, size=1024, decay=0.02, letter_rate=0.25, letter_dropout=0.2)

    def schedule(self, material: Material, without: tuple[int, ...] = ()) -> Schedule:
        """Return the schedule for a material, `without` its own labels in some folds."""
        starts = material.sentences[:-1]
        repeats = np.where(material.exact[starts], self.emphasis, 1.0) * self.epochs
        repeats *= ~np.isin(material.folds[starts], without) | (starts < material.taught)
        return Schedule(material.sentences, repeats, self.size)


class GapNetwork:
    """The kernel's network, in the form in which it learns.

    The weights of a symbol are a linear function of its attributes. A letter has its own besides.
    """

    def __init__(self, ngrams: Ngrams, letters: Floats, plan: Plan, random: Random) -> None:
        self._ngrams, self._plan, self._random = ngrams, plan, random
        listings, usages = listing_attributes(), usage_attributes(ngrams.sources)
        if ngrams.lexicon is None:
            listings = listings[:, :0]
        # What is described: a row of the training matrix, the offsets of its slots, and attributes.
        seen = [(sy.LETTERS, _OFFSETS[sy.LETTERS], letters)]
        seen += [(row, _OFFSETS[row], listings) for row in range(sy.PAIRS, sy.LONG + 1)]
        seen += [
            (USAGES + row - sy.PAIRS, _OFFSETS[row], usages) for row in range(sy.PAIRS, sy.LONG)
        ]
        self._described: list[tuple[int, int, Described]] = []
        for row, offsets, attributes in seen:
            values = random.normal(0, 0.1, (attributes.shape[1], len(offsets) * plan.width))
            table = Described(attributes, len(offsets), Dense(values, plan.dense_rate, plan.decay))
            self._described.append((row, sy.MARGIN + offsets[0], table))
        self._letters = Sparse((len(letters), len(sy.LETTER_SLOTS), plan.width), plan.letter_rate)
        # An n-gram has weights for its own gaps and for one more on either side, the last first.
        self._own = [
            Sparse((len(keys), length + 3, 1), plan.own_rate)
            for length, keys in enumerate(ngrams.keys, 2)
        ]
        self._thresholds = Dense(np.full(plan.width, 0.1), plan.dense_rate)
        self._output = Linear((plan.width, 1), plan.dense_rate, 0.01, random)

    def learn(self, material: Material, schedule: Schedule, advance: Callable[[], None]) -> None:
        """Learn from the gaps of a material, in the order of a schedule."""
        plan = self._plan
        remembered, *dropouts = (
            Dropout(share, self._random)
            for share in (
                plan.forgetting,
                plan.letter_dropout,
                plan.own_dropout,
                plan.hidden_dropout,
            )
        )
        for places, pace in schedule.batches(self._random, _MARGINS):
            matrix = self._ngrams.matrix.take(places + sy.MARGIN, axis=0).T.copy()
            if self._ngrams.lexicon is not None:
                kept = remembered.kept(len(places)).repeat(_FORGOTTEN_RUN)[: len(places)]
                matrix[USAGES:NUMBERS] -= matrix[USAGES:NUMBERS] % sy.USAGES * ~kept
                matrix[NUMBERS:] *= kept
            gaps = places[sy.MARGIN : sy.MARGIN + plan.size]
            odds, slopes = self._forward(matrix, dropouts)
            errors = (sigmoid(odds) - material.targets[gaps, None]) * material.free[gaps, None]
            gradients = self._output.back(errors) * slopes
            self._output.learn(errors, pace)
            self._thresholds.learn(gradients.sum(axis=0), pace)
            self._letters.learn(gradients, pace)
            for _, _, table in self._described:
                table.learn(gradients, pace)
            for own in self._own:
                own.learn(errors, pace)
            advance()

    def odds(self, first: int = 0) -> Floats:
        """Return the log-odds of a cut at the material's gaps, or 0 before the `first`."""
        matrix = self._ngrams.matrix
        starts = range(first, len(matrix) - _MARGINS, _BLOCK)
        blocks = (self._forward(matrix[at : at + _BLOCK + _MARGINS].T.copy())[0] for at in starts)
        return np.concatenate([np.zeros((first, 1), np.float32), *blocks])[:, 0]

    def scoring(self) -> Callable[[Batch], Floats]:
        """Return a function with which the kernel gives the odds of any text."""
        alphabet, lexicon = Alphabet(self._ngrams.alphabet), self._ngrams.lexicon
        arrays = {name: Array.of(array).items for name, array in self.arrays(1, 0).items()}
        stored = gap_network.GapNetwork(arrays, sy.SLOTS, len(alphabet), lexicon is None)
        listings = None if lexicon is None else sy.listings_of(lexicon)
        return lambda batch: np.frombuffer(
            stored.score(FeatureMatrix(batch, alphabet, listings)), "f4"
        )

    def arrays(self, scale: float, doubt: float) -> dict[str, NDArray[Any]]:
        """Return the weights as a model file holds them, with all odds multiplied by `scale`."""
        letters, *tables = (table.values.swapaxes(0, 1) for _, _, table in self._described)
        letters = letters + self._letters.values.swapaxes(0, 1)
        listings = np.concatenate(tables[: sy.LONG])
        usages = np.concatenate([*tables[sy.LONG :], 0 * tables[-1][:1]])
        steps = unit_steps(letters, listings, usages)
        outputs = self._output.weights.values[:, 0] * steps
        own_units = np.floor(_OWN_STEP * 127 / max(np.abs(outputs).max(), 1e-3)).clip(1, None)
        unit = _OWN_STEP / own_units
        own = [table.values[:, ::-1, 0] / _OWN_STEP for table in self._own]
        weights = np.vstack([np.pad(part, ((0, 0), (0, sy.REACH - part.shape[1]))) for part in own])
        rows = np.column_stack([to_bytes(weights), np.concatenate(self._ngrams.usages).view("i1")])
        kept = rows.any(axis=1)
        bias = self._output.biases.values[0]
        return {
            "alphabet": self._ngrams.alphabet,
            "constants": np.array([unit * scale, own_units, bias * scale, doubt], np.float32),
            "letters": to_bytes(letters / steps),
            "listings": to_bytes(listings / steps),
            "usages": to_bytes(usages / steps),
            "thresholds": np.rint(self._thresholds.values / steps).astype(np.int16),
            "outputs": to_bytes(outputs / unit),
            "ngrams": np.vstack([rows[:1], rows[kept]]),
            **build_table(np.concatenate(self._ngrams.keys)[kept]),
        }

    def _forward(
        self, matrix: Rows, dropouts: list[Dropout] | None = None
    ) -> tuple[Floats, Floats]:
        """Return the odds of the gaps inside the margins, and their hidden units' slopes."""
        count = matrix.shape[1] - _MARGINS
        sums = np.tile(self._thresholds.values, (count, 1))
        for row, first, table in self._described:
            table.add(matrix[row, first:], sums)
        letters = windows(matrix[sy.LETTERS, self._described[0][1] :], len(sy.LETTER_SLOTS), count)
        self._letters.add(letters * dropouts[0].kept(*letters.shape) if dropouts else letters, sums)
        odds = np.zeros((count, 1), np.float32)
        for length, own in enumerate(self._own, 2):
            rows = windows(
                matrix[NUMBERS + length - 2, sy.MARGIN - length - 1 :], length + 3, count
            )
            own.add(rows * dropouts[1].kept(*rows.shape) if dropouts else rows, odds)
        slopes: Floats = (sums > 0) * (
            dropouts[2].factors(*sums.shape) if dropouts else np.float32(1)
        )
        if dropouts:
            odds /= 1 - self._plan.own_dropout
        return odds + self._output.forward(sums * slopes), slopes
