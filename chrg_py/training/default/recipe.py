"""What the default model learns from."""

from pathlib import Path

from chrg_py.corpus import read_corpus
from chrg_py.lexicon import Lexicon
from chrg_py.training.default.common import CommonStandard, Word
from chrg_py.training.gaps import Plan
from chrg_py.training.material import Example, Material
from chrg_py.training.standard import vocabulary_arrays
from chrg_py.training.tags import TagLearner
from chrg_py.training.trainer import learn_standard, pack_model

_NOTICE = (
    "CC BY-SA 4.0. Learnt from Universal Dependencies Chinese GSDSimp (labelled by Google and the "
    "UD contributors), Universal NER and Wikipedia. See the model card of chrg-py."
)


def build(data: Path) -> bytes:
    """Return the file of the default model, given the folder of the corpora."""
    lexicon = Lexicon.default()
    treebank = read_treebank(data)
    fine = [Example([w.text for w in words], [w.tag for w in words]) for words in treebank]
    common = list(map(CommonStandard(lexicon).convert, treebank))
    materials = {"common": Material([common]), "ud": Material([fine])}
    standards = {
        name: learn_standard(material, lexicon, Plan(), f"Learning the {name} standard")
        for name, material in materials.items()
    }
    tagger = TagLearner(Material([fine, list(map(_only_new_tags, common, fine))]), lexicon)
    vocabulary = vocabulary_arrays(list(materials.values()))
    return pack_model(standards, vocabulary, tagger, closed=False, notice=_NOTICE)


def read_treebank(data: Path) -> list[list[Word]]:
    """Return the training sentences of GSDSimp that have all three kinds of label."""
    layers = [
        {tuple(s.words): s.tags or [] for s in read_corpus(data / f"ud_gsdsimp.train.{layer}.txt")}
        for layer in ("pos", "xpos", "ner")
    ]
    return [
        list(map(Word, words, *(layer[words] for layer in layers)))
        for words in layers[0]
        if all(words in layer for layer in layers)
    ]


def _only_new_tags(converted: Example, original: Example) -> Example:
    """Drop the tags that the original sentence teaches already."""
    pairs = zip(converted.words, converted.tags or [], strict=True)
    return Example(converted.words, [None if w in original.words else tag for w, tag in pairs])
