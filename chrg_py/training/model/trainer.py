"""Trains the parts of a model and packs them into one file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from chrg_py.errors import InputError
from chrg_py.files.arrays import pack_arrays
from chrg_py.files.progress import progress
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.segmenter.model import layout
from chrg_py.segmenter.model.model_file import COMMON
from chrg_py.training.model.attributes import character_attributes
from chrg_py.training.model.gaps import GapHyperparameters
from chrg_py.training.model.ngrams import NgramOptions, Ngrams, choose_alphabet
from chrg_py.training.model.numerics import Floats
from chrg_py.training.model.random_symbols import with_random_symbols
from chrg_py.training.model.standard import StandardTrainer, vocabulary_arrays
from chrg_py.training.model.tag_network import TagHyperparameters
from chrg_py.training.model.tags import TagLabels, TagTrainer, edge_attributes
from chrg_py.training.model.training_set import Example, TrainingSet

# The arrays of one folder of a model file, by name.
ModelPart = dict[str, NDArray[Any]]

# An arbitrary limit, above any real tag set. More tags suggest a corpus that was misread.
_MAX_TAGS = 1000


@contextmanager
def on_one_thread() -> Iterator[None]:
    """Hold BLAS to one thread. More would round differently, and stall on a busy machine."""
    with threadpool_limits(1, "blas"):
        yield


@on_one_thread()
def train(corpora: Sequence[Sequence[Example]], closed: bool = False) -> bytes:
    """Return the file of a model that cuts as the corpora are cut, and tags as they are tagged.

    Args:
        corpora: The sentences of each corpus.
        closed: Use nothing but the corpora: not the default dictionary.
    """
    if not any(corpora):
        raise InputError("The corpus has no sentences. Give text with spaces between its words.")
    data = TrainingSet(corpora, [with_random_symbols(corpus) for corpus in corpora])
    tag_choices = [
        (tag,) if tag else ()
        for words, tags in data.examples
        for tag in tags or [None] * len(words)
    ]
    if (tag_count := len(set(tag_choices) - {()})) > _MAX_TAGS:
        raise InputError(
            f"The corpus has {tag_count:,} different tags, and a model can have "
            f"{_MAX_TAGS:,}. Check that each word is written as word/TAG."
        )

    lexicon = None if closed else default_lexicon()
    alphabet = choose_alphabet(data, lexicon)
    characters = character_attributes(alphabet, lexicon)
    ngrams = Ngrams(data, alphabet, lexicon, NgramOptions())
    settings = GapHyperparameters.for_corpus(len(data.batch))
    standard = learn_standard(data, ngrams, characters, settings, "Learning to cut")
    parts = {
        f"standards/{COMMON}": standard,
        "vocabulary": vocabulary_arrays(example for corpus in corpora for example in corpus),
    }
    del ngrams  # frees its memory for the tagger

    tagsets = {}
    if tag_count:
        labels = TagLabels(tag_choices)
        described = [] if closed else edge_attributes(alphabet, characters)
        tag_settings = TagHyperparameters.for_corpus(sum(map(len, tag_choices)))
        trainer = TagTrainer(data, [labels], lexicon, described, tag_settings)
        parts["tagger"] = learn_tags(trainer, standard_count=1)
        tagsets[COMMON] = {layout.DEFAULT_TAGSET: labels.tags}
    return pack_model(parts, {"standards": [COMMON], "closed": closed, "tagsets": tagsets})


def learn_standard(
    data: TrainingSet, ngrams: Ngrams, characters: Floats, settings: GapHyperparameters, title: str
) -> ModelPart:
    """Train one segmentation standard, and show the progress under a title."""
    trainer = StandardTrainer(data, settings)
    with progress(title, trainer.steps) as advance:
        return trainer.learn(ngrams, characters, lambda: advance(1))


def learn_tags(trainer: TagTrainer, standard_count: int) -> ModelPart:
    """Train a tagger, and show the progress. Every standard gets the same hidden biases."""
    with progress("Learning to tag", trainer.steps) as advance:
        arrays = trainer.learn(lambda: advance(1))
    return arrays | {"thresholds": arrays["thresholds"].repeat(standard_count, axis=0)}


def pack_model(parts: Mapping[str, ModelPart], metadata: Mapping[str, Any]) -> bytes:
    """Return a model file, given its parts by the names of their folders."""
    arrays = {f"{folder}/{name}": a for folder, part in parts.items() for name, a in part.items()}
    return pack_arrays(layout.KIND, layout.VERSION, metadata, arrays, compress=True)
