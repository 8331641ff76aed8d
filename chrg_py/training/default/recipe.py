"""What the default model learns from."""

from pathlib import Path

from chrg_py.segmenter.lexicon.loading import default_lexicon
from chrg_py.support.corpus import read_corpus
from chrg_py.training.default.common import CommonStandard, Word
from chrg_py.training.default.variations import Variations
from chrg_py.training.model.gaps import Plan
from chrg_py.training.model.material import Example, Material, read_examples
from chrg_py.training.model.standard import vocabulary_arrays
from chrg_py.training.model.strays import with_strays
from chrg_py.training.model.tags import TagLearner
from chrg_py.training.model.trainer import learn_standard, on_one_thread, pack_model

_NOTICE = (
    "CC BY-SA 4.0. Learnt from Universal Dependencies Chinese GSDSimp (labelled by Google and the "
    "UD contributors), Universal NER, and model-labelled sentences. See the model card of chrg-py."
)
# The default model meets text of every kind, so it leans on the dictionary more than others do.
_PLANS = {"common": Plan(epochs=6, forgetting=0.3), "ud": Plan()}
_EVERYDAY = Path(__file__).with_name("everyday.txt")
_EVERYDAY_VARIATIONS = 6
# In as many folds as this, so that the others know a listed word when one is held out.
_LISTINGS = 3


@on_one_thread()
def build(data: Path) -> bytes:
    """Return the file of the default model, given the folder of the corpora."""
    lexicon = default_lexicon()
    standard = CommonStandard(lexicon)
    treebank = read_treebank(data)
    fine = [Example([w.text for w in words], [w.tag for w in words]) for words in treebank]
    common = list(map(standard.convert, treebank))
    everyday = read_examples(_EVERYDAY)
    listed = [Example([word], [tag]) for word, tag in standard.whole_words.items()]

    vary = Variations(lexicon, standard.whole_words).vary
    varied = [list(map(vary, part)) for part in [common, *[everyday] * _EVERYDAY_VARIATIONS]]
    strays = [with_strays(part, tagged=True) for part in (common, everyday)]
    agreed = [clause for example in everyday for clause in standard.agreed_clauses(example)]
    materials = {
        "common": Material([common, everyday, listed * _LISTINGS], [*varied, *strays]),
        "ud": Material([fine, agreed], [with_strays(fine)]),
    }
    standards = {
        name: learn_standard(material, lexicon, _PLANS[name], f"Learning the {name} standard")
        for name, material in materials.items()
    }
    # The tagger gets few variations: a word that is swapped in need not have the old one's tag.
    tagged = Material([common, everyday, listed, strays[0]], [everyday, *varied[1:3]])
    tagger = TagLearner([tagged, materials["ud"]], lexicon)
    return pack_model(standards, vocabulary_arrays([*materials.values()]), tagger, False, _NOTICE)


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
