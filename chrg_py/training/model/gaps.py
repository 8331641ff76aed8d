"""Learns the scores of gaps."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chrg_py.segmenter.model import symbols as sy
from chrg_py.training.model.attributes import listing_attributes, usage_attributes
from chrg_py.training.model.network import (
    Dense,
    Floats,
    Head,
    Indices,
    Random,
    Sparse,
    schedule,
    survivors,
    to_bytes,
    unit_steps,
)
from chrg_py.training.model.ngrams import Ngrams
from chrg_py.training.model.tables import build_table

_LETTER_COUNT = len(sy.LETTER_SLOTS)
_ROWS, _COLUMNS = (np.array(sy.SLOTS) + np.array([0, sy.MARGIN])).T[:, :, None]
# An n-gram has weights for its own gaps and for one more on either side.
_OWN_ROWS, _OWN_PLACES = np.array(
    [(length - 2, place) for length in (2, 3, 4) for place in range(length + 3)]
).T[:, :, None]
_OWN_STEP = 1 / 16
_LARGE_CORPUS = 600_000


@dataclass(frozen=True)
class Plan:
    """How hard the network is trained, and how much is hidden from it meanwhile."""

    width: int = 32
    epochs: float = 10
    size: int = 256
    dense_rate: float = 0.004
    decay: float = 0.05
    letter_rate: float = 0.15
    own_rate: float = 0.3
    inertia: float = 0.3
    hidden_dropout: float = 0.1
    letter_dropout: float = 0.4
    own_dropout: float = 0.4
    forgetting: float = 0.15

    @classmethod
    def for_corpus(cls, characters: int) -> "Plan":
        """Return the plan for a corpus of this size. A large one needs less restraint."""
        if characters < _LARGE_CORPUS:
            return cls()
        return cls(epochs=8, size=512, decay=0.02, letter_rate=0.25, letter_dropout=0.2)

    def steps(self, examples: int) -> int:
        """Return how many batches to learn from."""
        return max(200, int(examples * self.epochs / self.size))


class GapNetwork:
    """The kernel's network, in the form in which it learns.

    The weights of a symbol are a linear function of its attributes. A letter has its own besides.
    """

    def __init__(self, ngrams: Ngrams, letters: Floats, plan: Plan, random: Random) -> None:
        self._ngrams, self._plan, self._random = ngrams, plan, random
        self._letters = letters
        self._listings, self._usages = listing_attributes(), usage_attributes()
        if ngrams.lexicon is None:
            self._listings = self._listings[:, :0]
        listed, used = np.divmod(np.arange(sy.SYMBOLS), sy.USAGES)
        self._symbols = np.hstack([self._listings[listed], self._usages[used]])
        self._by_letter, self._by_symbol = (
            Dense(random.normal(0, 0.1, (size, plan.width)), plan.dense_rate, plan.decay)
            for size in (
                _LETTER_COUNT * letters.shape[1],
                len(sy.SYMBOL_SLOTS) * self._symbols.shape[1],
            )
        )
        rows = 1 + _LETTER_COUNT * len(letters)
        self._embeddings = Sparse(rows, plan.width, plan.letter_rate, plan.inertia)
        self._letter_starts = 1 + np.arange(_LETTER_COUNT)[:, None] * len(letters)
        self._own = Sparse(len(ngrams.keys) * sy.REACH, 1, plan.own_rate, plan.inertia)
        self._head = Head(plan.width, 1, plan.dense_rate, random)

    def learn(self, gaps: Indices, cuts: NDArray[Any], advance: Callable[[], None]) -> None:
        """Learn from these gaps, given for every gap of the text whether it is cut."""
        plan, random = self._plan, self._random
        for chosen, pace in schedule(gaps, plan.steps(len(gaps)), plan.size, random):
            seen, embedded, own = self._look(chosen)
            # Some gaps are shown as text of another domain would be: known to the dictionary alone.
            foreign = random.random(len(chosen)) < plan.forgetting
            if self._ngrams.lexicon is not None:
                seen[_LETTER_COUNT:] -= seen[_LETTER_COUNT:] % sy.USAGES * foreign
                own *= ~foreign
            own *= random.random(own.shape, np.float32) >= plan.own_dropout
            embedded *= random.random(embedded.shape, np.float32) >= plan.letter_dropout
            letters, symbols = self._attributes(seen)
            kept = survivors((len(chosen), plan.width), plan.hidden_dropout, random)
            odds = self._head.forward(self._inputs(letters, symbols, embedded), kept)
            odds += self._own.sum(own) / (1 - plan.own_dropout)
            errors = sigmoid(odds) - cuts[chosen, None]
            gradients = self._head.learn(errors, pace)
            self._by_letter.learn(letters.T @ gradients, pace)
            self._by_symbol.learn(symbols.T @ gradients, pace)
            self._embeddings.learn(embedded, gradients, pace)
            self._own.learn(own, errors, pace)
            advance()

    def odds(self, gaps: Indices) -> Floats:
        """Return the log-odds of a cut at each of these gaps."""
        odds = np.empty(len(gaps), np.float32)
        for first in range(0, len(gaps), 2048):
            seen, embedded, own = self._look(gaps[first : first + 2048])
            outputs = self._head.forward(self._inputs(*self._attributes(seen), embedded))
            odds[first : first + 2048] = (outputs + self._own.sum(own))[:, 0]
        return odds

    def arrays(self, scale: float, doubt: float) -> dict[str, NDArray[Any]]:
        """Return the weights as a model file holds them, with all odds multiplied by `scale`."""
        width = self._plan.width
        letters = self._letters @ self._by_letter.values.reshape(_LETTER_COUNT, -1, width)
        letters += self._embeddings.values[1:].reshape(letters.shape)
        by_symbol = self._by_symbol.values.reshape(len(sy.SYMBOL_SLOTS), -1, width)
        listings = self._listings @ by_symbol[:, : self._listings.shape[1]]
        usages = self._usages @ by_symbol[:, self._listings.shape[1] :]
        steps = unit_steps(letters, listings, usages)
        outputs = self._head.weights.values[:, 0] * steps
        own_units = np.floor(_OWN_STEP * 127 / max(np.abs(outputs).max(), 1e-3)).clip(1, None)
        unit = _OWN_STEP / own_units
        own = to_bytes(self._own.values.reshape(-1, sy.REACH) / _OWN_STEP)
        rows = np.column_stack([own, self._ngrams.usages.astype(np.int8)])
        kept = rows.any(axis=1)
        bias = self._head.biases.values[0]
        return {
            "constants": np.array([unit * scale, own_units, bias * scale, doubt], np.float32),
            "letters": to_bytes(letters / steps),
            "listings": to_bytes(listings / steps),
            "usages": to_bytes(usages / steps),
            "thresholds": np.rint(self._head.thresholds.values / steps).astype(np.int16),
            "outputs": to_bytes(outputs / unit),
            "ngrams": np.vstack([rows[:1], rows[kept]]),
            **build_table(self._ngrams.keys[kept]),
        }

    def _look(self, gaps: Indices) -> tuple[Indices, Indices, Indices]:
        """Return what fills each slot, and the rows of the letters' and n-grams' own weights."""
        sheet, numbers = self._ngrams.sheet, self._ngrams.numbers
        seen = sheet.take(_ROWS * sheet.shape[1] + _COLUMNS + gaps)
        near = numbers.take(_OWN_ROWS * numbers.shape[1] + (sy.MARGIN + 1) - _OWN_PLACES + gaps)
        own = (near * sy.REACH + _OWN_PLACES) * (near > 0)
        return seen, seen[:_LETTER_COUNT] + self._letter_starts, own

    def _attributes(self, seen: Indices) -> tuple[Floats, Floats]:
        count = seen.shape[1]
        return (
            self._letters.take(seen[:_LETTER_COUNT].T, axis=0).reshape(count, -1),
            self._symbols.take(seen[_LETTER_COUNT:].T, axis=0).reshape(count, -1),
        )

    def _inputs(self, letters: Floats, symbols: Floats, embedded: Indices) -> Floats:
        inputs: Floats = letters @ self._by_letter.values + symbols @ self._by_symbol.values
        inputs += self._embeddings.sum(embedded)
        return inputs


def sigmoid(odds: Floats) -> Floats:
    """Turn log-odds into probabilities."""
    probabilities: Floats = 1 / (1 + np.exp(-odds.clip(-20, 20)))
    return probabilities
