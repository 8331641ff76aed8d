"""Trains the parts of a model and packs them into one file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from chrg_py.errors import InputError
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.loading import default_lexicon
from chrg_py.segmenter.model import layout
from chrg_py.segmenter.model.loading import COMMON
from chrg_py.support.files.arrays import Arrays, pack_arrays
from chrg_py.support.files.progress import progress
from chrg_py.training.model.gaps import Plan
from chrg_py.training.model.material import Example, Material
from chrg_py.training.model.standard import StandardLearner, vocabulary_arrays
from chrg_py.training.model.strays import with_strays
from chrg_py.training.model.tags import TagLearner


@contextmanager
def on_one_thread() -> Iterator[None]:
    """Hold BLAS to one thread. More would round differently, and stall on a busy machine."""
    with threadpool_limits(1, "blas"):
        yield


@on_one_thread()
def train(corpora: Sequence[Sequence[Example]], closed: bool = False) -> bytes:
    """Return the file of a model that cuts as the corpora are cut, and tags as they are tagged.

    Args:
        corpora: The sentences of each source.
        closed: Use nothing but the corpora: not the default dictionary.
    """
    if not any(corpora):
        raise InputError("The corpus has no sentences. Give text with spaces between its words.")
    material = Material(corpora, [with_strays(corpus) for corpus in corpora])
    lexicon = None if closed else default_lexicon()
    tagger = TagLearner([material], lexicon)
    plan = Plan.for_corpus(len(material.batch))
    standard = learn_standard(material, lexicon, plan, "Learning to cut")
    return pack_model({COMMON: standard}, vocabulary_arrays([material]), tagger, closed)


def learn_standard(material: Material, lexicon: Lexicon | None, plan: Plan, title: str) -> Arrays:
    """Learn one standard, and show the progress under a title."""
    learner = StandardLearner(material, lexicon, plan)
    with progress(title, learner.steps) as advance:
        return learner.learn(lambda: advance(1))


def pack_model(
    standards: Mapping[str, Arrays],
    vocabulary: Arrays,
    tagger: TagLearner,
    closed: bool,
    notice: str | None = None,
) -> bytes:
    """Learn the tags, if there are any, and return the whole file."""
    parts = {f"standards/{name}": arrays for name, arrays in standards.items()}
    parts["vocabulary"] = vocabulary
    if tagger.tags:
        with progress("Learning to tag", tagger.steps) as advance:
            parts["tagger"] = tagger.learn(lambda: advance(1))
    arrays: dict[str, NDArray[Any]] = {
        f"{folder}/{name}": array for folder, part in parts.items() for name, array in part.items()
    }
    metadata = {"standards": list(standards), "closed": closed, "tags": tagger.tags}
    if notice:
        metadata["notice"] = notice
    return pack_arrays(layout.KIND, layout.VERSION, metadata, arrays, compress=True)
