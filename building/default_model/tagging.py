"""Trains the default model's tagger, which is one network for three sets of labels."""

from collections.abc import Iterator, Sequence

import numpy as np

from building.default_model import word_lists
from building.default_model.inputs import TrainingInputs, without_held_out
from building.default_model.language_model import MIN_VECTOR_COUNT, LanguageModel
from building.default_model.tagsets import OR, is_punctuation, punctuation_upos, upos_tags
from building.default_model.variations import Variations
from chrg_py.segmenter.model import features as ft
from chrg_py.training.model.numerics import Mask
from chrg_py.training.model.random_symbols import with_random_symbols
from chrg_py.training.model.tag_network import TagHyperparameters
from chrg_py.training.model.tags import FeatureAttributes, TagLabels, TagTrainer, edge_attributes
from chrg_py.training.model.trainer import ModelPart, learn_tags
from chrg_py.training.model.training_set import Example, TrainingSet

# The tags of which one is right for a word. It is empty if the word's tag is unknown.
TagChoice = tuple[str, ...]

_SETTINGS = TagHyperparameters(width=96, epochs=11)
_VARIATIONS = 2  # of each written sentence
_ADDRESSES = 1000
# How much the loss on the second and the third set of labels counts beside that on the first.
_PAIR_WEIGHT, _XPOS_WEIGHT = 0.7, 0.5
# The written sentences tag modal verbs as vu, since UPOS tells them apart. PKU's usual tags do not.
_PUBLISHED_TAGS = {"vu": "v"}
# The words of these lists get attributes even if the raw text seldom has them.
_DESCRIBED_LISTS = (
    word_lists.MODERN,
    word_lists.DISTRICT,
    word_lists.PERSON,
    word_lists.NAME,
    word_lists.FOREIGN,
    word_lists.IDIOM,
)


def learn_tagger(
    inputs: TrainingInputs, language_model: LanguageModel, settings: TagHyperparameters = _SETTINGS
) -> tuple[ModelPart, dict[str, list[str | None]]]:
    """Return the tagger's arrays, and the tag of each output in the tag sets gsd, upos and pku.

    The network has three groups of outputs:

    1. The treebank's own UPOS tags, which are the tag set gsd.
    2. Pairs of a PKU tag and a UPOS tag. One output gives both pku and upos, so that these agree.
    3. The treebank's XPOS tags, which only help to learn the others.
    """
    data = _training_set(inputs)
    words = [word for example in data.examples for word in example.words]
    treebank = [word for sentence in inputs.treebank for word in sentence]
    others = words[len(treebank) :]
    gsd = [_treebank_choice(word.text, word.upos) for word in treebank]
    gsd += [(punctuation_upos(word),) if is_punctuation(word) else () for word in others]
    pairs = [choice for example in data.examples for choice in _pair_choices(example)]
    xpos = [(word.category,) for word in treebank] + [()] * len(others)
    tagsets = [TagLabels(gsd), TagLabels(pairs, _PAIR_WEIGHT), TagLabels(xpos, _XPOS_WEIGHT)]

    described = [
        _word_attributes(inputs, language_model),
        *edge_attributes(inputs.alphabet, inputs.characters),
    ]
    trainer = TagTrainer(data, tagsets, inputs.lexicon, described, settings)
    arrays = learn_tags(trainer, standard_count=2)

    no_gsd, no_pairs, no_xpos = ([None] * len(tagset.tags) for tagset in tagsets)
    pair_tags = [pair.split() for pair in tagsets[1].tags]
    return arrays, {
        "gsd": [*tagsets[0].tags, *no_pairs, *no_xpos],
        "upos": [*no_gsd, *(upos for _, upos in pair_tags), *no_xpos],
        "pku": [*no_gsd, *(_PUBLISHED_TAGS.get(pku, pku) for pku, _ in pair_tags), *no_xpos],
    }


def _training_set(inputs: TrainingInputs) -> TrainingSet:
    """Return the tagger's sentences with their PKU tags. Those of the treebank come first."""
    variations = Variations(inputs.lists, inputs.all_written + inputs.treebank_common)
    treebank = list(map(inputs.with_pku_tags, inputs.treebank))
    modern = [Example([word], [tag]) for word, tag in inputs.lists.modern.items()]
    with_symbols = [
        Example(words, ["w" if is_punctuation(word) else None for word in words])
        for words, _ in with_random_symbols(inputs.all_written)
    ]
    made_up = [
        *map(variations.vary, inputs.all_written * _VARIATIONS + inputs.treebank_common[::2]),
        *filter(None, map(_with_compound, inputs.all_written[::2])),
        *(variations.names.address() for _ in range(_ADDRESSES)),
    ]
    return TrainingSet(
        [treebank, inputs.all_written, modern], [without_held_out(made_up), with_symbols]
    )


def _with_compound(example: Example) -> Example | None:
    """Join the first run of two or three nouns, as an entry of a user's dictionary would."""
    words, tags = list(example.words), list(example.tags or ())
    for start in range(len(words) - 1):
        if tags[start] in ("n", "vn", "nz", "b") and tags[start + 1] == "n":
            end = start + 2 + (tags[start + 2 : start + 3] == ["n"])
            words[start:end], tags[start:end] = ["".join(words[start:end])], ["n"]
            return Example(words, tags)
    return None


def _treebank_choice(word: str, upos: str) -> TagChoice:
    """Return the treebank's tag, unless it takes punctuation for a word or a word for it."""
    return (upos,) if is_punctuation(word) == (upos in ("PUNCT", "SYM")) else ()


def _pair_choices(example: Example) -> Iterator[TagChoice]:
    """Yield for each word its PKU tags, each with the UPOS tag that it means there: "ns PROPN"."""
    choices = [tag.split(OR) if tag else [] for tag in example.tags or ()]
    for word, pairs in zip(example.words, upos_tags(example.words, choices), strict=True):
        yield tuple(f"{pku} {upos}" for pku, upos in pairs if (pku == "w") == is_punctuation(word))


def _word_attributes(inputs: TrainingInputs, language_model: LanguageModel) -> FeatureAttributes:
    """Describe words by their word lists, and frequent ones by the language model's vectors."""
    list_numbers, counts = inputs.lists.list_numbers, language_model.counts
    frequent = [word for word in counts if counts[word] >= MIN_VECTOR_COUNT and word.strip()]
    rare = [
        word
        for word, number in list_numbers.items()
        if number in _DESCRIBED_LISTS and counts[word] < MIN_VECTOR_COUNT
    ]
    words = frequent + sorted(rare, key=list_numbers.__getitem__)
    vectors = np.pad(language_model.vectors(frequent), ((0, len(rare)), (0, 0)))
    listed = _one_hot([str(list_numbers.get(word, "")) for word in words])
    tagged = _one_hot([inputs.lists.modern.get(word, "") for word in words])
    return FeatureAttributes(ft.WORD, words, np.hstack([vectors, listed, tagged], dtype=np.float32))


def _one_hot(values: Sequence[str]) -> Mask:
    """Return a row for each item, and a column for each distinct value but the empty one."""
    columns: Mask = np.array(values)[:, None] == np.array(sorted(set(values) - {""}))
    return columns
