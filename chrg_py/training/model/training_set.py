"""Training sentences, joined into one batch, with the right answer for each gap."""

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
from chrg_py.training.model.numerics import Floats, sigmoid

# The number of parts into which the sentences are divided for cross-validation.
FOLDS = 10


class Example(NamedTuple):
    """The words of a training sentence, and their tags if it has any."""

    words: Sequence[str]
    tags: Sequence[str | None] | None = None


def read_examples(path: FilePath, encoding: str | None = None) -> list[Example]:
    """Read a corpus, and refuse one from which nothing can be learnt."""
    name, remedy = display_name(path), "Give text with spaces between its words."
    sentences = track(read_corpus(path, encoding), f"Reading {name}")
    examples = [Example(sentence.words, sentence.tags) for sentence in sentences]
    if not examples:
        raise InputError(f"{name}: The corpus has no sentences. {remedy}")
    if looks_unsegmented(example.words for example in examples):
        raise InputError(f"{name}: This text is not segmented. {remedy}")
    return examples


class TrainingSet:
    """Sentences joined into one batch, with arrays that describe its words and its gaps.

    A *gold* corpus is one whose cuts are taken as right. The sentences lie in this order, and all
    but the gold corpora are optional:

        pseudo-labelled corpora | gold corpora | augmented sentences

    Args:
        corpora: The sentences of each corpus.
        augmented: Lists of made-up sentences. They are learnt from, but their n-grams and words
            are not counted, since they would distort the counts.
        pseudo_odds: If the first corpora were cut by another model, the log-odds that it gave
            their gaps. These gaps get its probabilities as soft targets.

    Attributes:
        starts, ends: The spans of the words.
        cuts: Whether each gap lies between words.
        targets: The probability of a cut that the network is to give each gap.
        free: Whether a model has to decide each gap: it is not next to whitespace, for example,
            or inside a number.
        sentence_edges: The gaps before each example and after each full stop, and last the number
            of gaps.
        folds: The fold of each gap. A fold has consecutive sentences from each corpus, so that the
            words of one topic are as new to the other folds as a new text's will be to the model.
        counted: Whether each gap belongs to a corpus, and not to an augmented sentence.
        pseudo_count: How many of the first gaps are pseudo-labelled.
        gold: Whether each gap belongs to a gold corpus.
    """

    def __init__(
        self,
        corpora: Sequence[Sequence[Example]],
        augmented: Sequence[Sequence[Example]] = (),
        pseudo_odds: Floats | None = None,
    ) -> None:
        parts = [*corpora, *augmented]
        self.examples = [example for part in parts for example in part]
        self.batch = Batch(["".join(example.words) for example in self.examples])
        lengths = np.array([len(word) for example in self.examples for word in example.words])
        word_counts = [len(example.words) for example in self.examples]
        # A batch has one separator between each text and the next.
        self.ends = lengths.cumsum() + np.arange(len(word_counts)).repeat(word_counts)
        self.starts = self.ends - lengths
        self.cuts = np.zeros(len(self.batch) + 1, bool)
        self.cuts[self.starts] = self.cuts[self.ends] = True
        self.free = np.frombuffer(self.batch.gaps, np.uint8) == FREE
        after_stops = np.flatnonzero(np.asarray(self.batch.codes) == ord("。")) + 1
        self.sentence_edges = np.union1d(self.batch.offsets, after_stops[self.free[after_stops]])
        folds = np.concatenate(
            [np.arange(len(part)) * FOLDS // max(len(part), 1) for part in parts]
        )
        self.folds = folds.astype(np.int8).repeat(np.diff(self.batch.offsets))
        self.counted = np.arange(len(self.cuts)) < self.batch.offsets[sum(map(len, corpora))]
        self.pseudo_count = 0 if pseudo_odds is None else len(pseudo_odds)
        self.gold = self.counted & (np.arange(len(self.cuts)) >= self.pseudo_count)
        self.targets = self.cuts.astype(np.float32)
        if pseudo_odds is not None:
            self.targets[: self.pseudo_count] = sigmoid(pseudo_odds)


def kinds_of(batch: Batch) -> NDArray[np.uint8]:
    """Return the kind of each character: Han, digit, punctuation and so on."""
    return np.frombuffer(batch.kinds, np.uint8)
