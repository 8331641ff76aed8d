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
from chrg_py.training.model.attributes import letter_attributes
from chrg_py.training.model.gaps import Plan
from chrg_py.training.model.material import Example, Material
from chrg_py.training.model.network import Floats
from chrg_py.training.model.ngrams import Counting, Ngrams, choose_alphabet
from chrg_py.training.model.standard import StandardLearner, vocabulary_arrays
from chrg_py.training.model.strays import with_strays
from chrg_py.training.model.tag_network import TagPlan
from chrg_py.training.model.tags import Labelling, TagLearner, letter_hints

Part = dict[str, NDArray[Any]]

_MOST_TAGS = 1000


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
    choices = [
        (tag,) if tag else ()
        for words, tags in material.examples
        for tag in tags or [None] * len(words)
    ]
    if (count := len(set(choices) - {()})) > _MOST_TAGS:
        raise InputError(
            f"The corpus has {count:,} different tags, and a model can have "
            f"{_MOST_TAGS:,}. Check that each word is written as word/TAG."
        )
    lexicon = None if closed else default_lexicon()
    alphabet = choose_alphabet(material, lexicon)
    letters = letter_attributes(alphabet, lexicon)
    ngrams = Ngrams(material, alphabet, lexicon, Counting())
    plan = Plan.for_corpus(len(material.batch))
    parts = {
        f"standards/{COMMON}": learn_standard(material, ngrams, letters, plan, "Learning to cut"),
        "vocabulary": vocabulary_arrays(example for corpus in corpora for example in corpus),
    }
    del ngrams
    tagsets = {}
    if count:
        labelling, hints = Labelling(choices), [] if closed else letter_hints(alphabet, letters)
        tag_plan = TagPlan.for_corpus(sum(map(len, choices)))
        parts["tagger"] = learn_tags(TagLearner(material, [labelling], lexicon, hints, tag_plan), 1)
        tagsets[COMMON] = {layout.USUAL_TAGSET: labelling.tags}
    return pack_model(parts, {"standards": [COMMON], "closed": closed, "tagsets": tagsets})


def learn_standard(
    material: Material, ngrams: Ngrams, letters: Floats, plan: Plan, title: str
) -> Part:
    """Learn one standard, and show the progress under a title."""
    learner = StandardLearner(material, plan)
    with progress(title, learner.steps) as advance:
        return learner.learn(ngrams, letters, lambda: advance(1))


def learn_tags(learner: TagLearner, standards: int) -> Part:
    """Learn the tagger of a model with this many standards, and show the progress."""
    with progress("Learning to tag", learner.steps) as advance:
        arrays = learner.learn(lambda: advance(1))
    return arrays | {"thresholds": arrays["thresholds"].repeat(standards, axis=0)}


def pack_model(parts: Mapping[str, Part], metadata: Mapping[str, Any]) -> bytes:
    """Return the file that has the arrays of each part in its folder."""
    arrays = {f"{folder}/{name}": a for folder, part in parts.items() for name, a in part.items()}
    return pack_arrays(layout.KIND, layout.VERSION, metadata, arrays, compress=True)
