"""Training sentences, laid out as one batch with the right answers beside it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chrg_py.text import FREE, Batch

FOLDS = 10


class Example(NamedTuple):
    """The words of a sentence, and their tags if it has any."""

    words: Sequence[str]
    tags: Sequence[str | None] | None = None


class Material:
    """Sentences as one batch.

    Attributes:
        starts, ends: The words.
        cuts: Whether each gap lies between words.
        free: The gaps that a model has to decide.
        folds: The fold of each gap. A fold is a run of sentences from each source, so that the
            words of one topic are as new to the other folds as they will be to the model.
        trusted: Whether each gap belongs to a source other than `extra`.
    """

    def __init__(self, sources: Sequence[Sequence[Example]], extra: Sequence[Example] = ()) -> None:
        """Lay out the sources. The `extra` sentences are learnt from, but never counted."""
        parts = [*sources, extra]
        self.examples = [example for part in parts for example in part]
        self.batch = Batch(["".join(example.words) for example in self.examples])
        lengths = np.array([len(word) for example in self.examples for word in example.words])
        counts = [len(example.words) for example in self.examples]
        self.ends = lengths.cumsum() + np.arange(len(counts)).repeat(counts)
        self.starts = self.ends - lengths
        self.cuts = np.zeros(len(self.batch) + 1, bool)
        self.cuts[self.starts] = self.cuts[self.ends] = True
        self.free = np.flatnonzero(self.batch.gaps == FREE)
        folds = np.concatenate(
            [np.arange(len(part)) * FOLDS // max(len(part), 1) for part in parts]
        )
        self.folds = folds.astype(np.int8).repeat(np.diff(self.batch.offsets))
        self.trusted = np.arange(len(self.cuts)) < self.batch.offsets[len(counts) - len(extra)]
