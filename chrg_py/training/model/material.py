"""Training sentences, laid out as one batch with the right answers beside it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name
from chrg_py.files.progress import track
from chrg_py.formats.corpus import read_corpus
from chrg_py.formats.corpus.in_memory import looks_unsegmented
from chrg_py.text import FREE, Batch
from chrg_py.training.model.network import Floats, sigmoid

FOLDS = 10


class Example(NamedTuple):
    """The words of a sentence, and their tags if it has any."""

    words: Sequence[str]
    tags: Sequence[str | None] | None = None


def read_examples(path: FilePath, encoding: str | None = None) -> list[Example]:
    """Read a corpus, and refuse one from which nothing can be learnt."""
    name, mend = display_name(path), "Give text with spaces between its words."
    sentences = track(read_corpus(path, encoding), f"Reading {name}")
    examples = [Example(sentence.words, sentence.tags) for sentence in sentences]
    if not examples:
        raise InputError(f"{name}: The corpus has no sentences. {mend}")
    if looks_unsegmented(example.words for example in examples):
        raise InputError(f"{name}: This text is not segmented. {mend}")
    return examples


class Material:
    """Sentences as one batch.

    Attributes:
        starts, ends: The words.
        cuts: Whether each gap lies between words.
        targets: The probability of a cut that each gap is to get.
        free: Marks the gaps that a model has to decide.
        sentences: The gaps before each text and after each full stop, and last of all their count.
        folds: The fold of each gap. A fold is a run of sentences from each source, so that the
            words of one topic are as new to the other folds as they will be to the model.
        trusted: Whether each gap belongs to a source and not to an extra.
        taught: How many of the first gaps a teacher has labelled.
        exact: Whether each gap belongs to a source and was not labelled by a teacher.
    """

    def __init__(
        self,
        sources: Sequence[Sequence[Example]],
        extras: Sequence[Sequence[Example]] = (),
        odds: Floats | None = None,
    ) -> None:
        """Lay out the sources, and the extras, which are learnt from but never counted.

        If a teacher has labelled the first sources, `odds` are the ones that it gave their gaps.
        """
        parts = [*sources, *extras]
        self.examples = [example for part in parts for example in part]
        self.batch = Batch(["".join(example.words) for example in self.examples])
        lengths = np.array([len(word) for example in self.examples for word in example.words])
        counts = [len(example.words) for example in self.examples]
        self.ends = lengths.cumsum() + np.arange(len(counts)).repeat(counts)
        self.starts = self.ends - lengths
        self.cuts = np.zeros(len(self.batch) + 1, bool)
        self.cuts[self.starts] = self.cuts[self.ends] = True
        self.free = np.frombuffer(self.batch.gaps, np.uint8) == FREE
        stops = np.flatnonzero(np.asarray(self.batch.codes) == ord("。")) + 1
        self.sentences = np.union1d(self.batch.offsets, stops[self.free[stops]])
        folds = np.concatenate(
            [np.arange(len(part)) * FOLDS // max(len(part), 1) for part in parts]
        )
        self.folds = folds.astype(np.int8).repeat(np.diff(self.batch.offsets))
        self.trusted = np.arange(len(self.cuts)) < self.batch.offsets[sum(map(len, sources))]
        self.taught = 0 if odds is None else len(odds)
        self.exact = self.trusted & (np.arange(len(self.cuts)) >= self.taught)
        self.targets = self.cuts.astype(np.float32)
        if odds is not None:
            self.targets[: self.taught] = sigmoid(odds)


def kinds_of(batch: Batch) -> NDArray[np.uint8]:
    """Return the kind of each character."""
    return np.frombuffer(batch.kinds, np.uint8)
