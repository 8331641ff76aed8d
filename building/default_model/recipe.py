"""What the default model learns from, and in which order."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from building.default_model.language import Language
from building.default_model.tagging import learn_tagger
from building.default_model.teacher import Scoring, cuts_of, examples_of, mean_of, reconsidered
from building.default_model.texts import Texts, allowed
from chrg_py.segmenter.model.layout import USUAL_TAGSET
from chrg_py.text import Batch
from chrg_py.training.model.gaps import GapNetwork, Plan
from chrg_py.training.model.material import Example, Material
from chrg_py.training.model.network import Floats
from chrg_py.training.model.ngrams import Counting, Ngrams
from chrg_py.training.model.standard import vocabulary_arrays
from chrg_py.training.model.strays import with_strays
from chrg_py.training.model.trainer import Part, learn_standard, on_one_thread, pack_model
from chrg_py.training.model.words import Restraint

Corpora = list[list[Example]]

_NOTICE = (
    "CC BY-SA 4.0. Learnt from Universal Dependencies Chinese GSDSimp (labelled by Google and the "
    "UD contributors), Universal NER, CC-CEDICT, Wikipedia and other open texts and word lists, "
    "and model-labelled sentences. The model card of chrg-py has the credits."
)
# The default model meets text of every kind, so it leans on the dictionary more than others do.
_FIRST = Plan(epochs=2, emphasis=3, size=1024, letter_dropout=0.3, forgetting=0.3)
_LAST = Plan(
    epochs=2.5,
    emphasis=5,
    size=2048,
    decay=0.02,
    letter_dropout=0.2,
    forgetting=0.3,
    held_out=50_000,
    # The network has learnt most of what words can tell from its teacher.
    restraint=Restraint(shared=200, own=60, margin=4),
)
_UD = Plan(epochs=2.5, emphasis=6, size=1024, decay=0.02, letter_dropout=0.3, held_out=100_000)
_WRITTEN_VARIATIONS, _TREEBANK_VARIATIONS, _ADDRESSES = 13, 2, 9000
# In as many folds as this, so that the others know a listed word when one is held out.
_LISTINGS = 3


@on_one_thread()
def build(data: Path) -> bytes:
    """Return the file of the default model, given the folder of the corpora."""
    texts = Texts(data)
    common, language = learn_common(texts)
    parts = {"standards/common": common, "standards/ud": learn_ud(texts)}
    parts["tagger"], tags = learn_tagger(texts, language)
    parts["vocabulary"] = vocabulary_arrays(
        [*texts.common, *texts.all_written, *texts.listed], texts.fine
    )
    tagsets = {
        "common": {USUAL_TAGSET: tags["upos"], "pku": tags["pku"]},
        "ud": {USUAL_TAGSET: tags["gsd"], "pku": tags["pku"]},
    }
    metadata = {"standards": list(tagsets), "closed": False, "tagsets": tagsets, "notice": _NOTICE}
    return pack_model(parts, metadata)


def learn_common(texts: Texts) -> tuple[Part, Language]:
    """Learn from the labelled sentences, label the raw ones with a teacher, and learn from all."""
    sources = [texts.common, *texts.written, texts.listed * _LISTINGS]
    first = _first_networks(texts, Material(sources, _variations(texts)), _FIRST, 2)
    whole = Batch([sentence for sentences in texts.raw.values() for sentence in sentences])
    names = texts.variations.names
    language = Language(whole, cuts_of(whole, first(whole)), texts.alphabet, texts.lists, names)
    raw, odds = _labelled(list(texts.raw.values()), lambda b: reconsidered(b, first(b), language))
    named = [one for part in raw for words, _ in part for one in texts.variations.with_names(words)]
    material = Material([*raw, *sources], [*_variations(texts), allowed(named)], odds)
    return _last_network(texts, material, _LAST, (5, 14), "common"), language


def learn_ud(texts: Texts) -> Part:
    """Learn from the treebank, and then also from the encyclopedia as those networks cut it."""
    extras = [with_strays(texts.fine)]
    first = _first_networks(texts, Material([texts.fine], extras), Plan(epochs=10), 3)
    extras.append([c for one in texts.all_written for c in texts.standard.agreed_clauses(one)])
    encyclopedia = [part for name, part in texts.raw.items() if name.startswith("wikipedia")]
    raw, odds = _labelled(encyclopedia, first)
    return _last_network(texts, Material([*raw, texts.fine], extras, odds), _UD, (4, 10), "ud")


def _variations(texts: Texts) -> Corpora:
    """Vary each source in its order, so that a variation lies in the fold of its original."""
    parts = [texts.common] * _TREEBANK_VARIATIONS + texts.written * _WRITTEN_VARIATIONS
    varied = [list(map(texts.variations.vary, part)) for part in parts]
    addresses = [texts.variations.names.address() for _ in range(_ADDRESSES)]
    strays = map(with_strays, (texts.common, texts.all_written))
    nameless = [one for one in texts.all_written[::3] if "nr" not in (one.tags or ())]
    dotted = list(map(texts.variations.with_dots, nameless))
    return list(map(allowed, [*varied, addresses, dotted, *strays]))


def _first_networks(texts: Texts, material: Material, plan: Plan, count: int) -> Scoring:
    ngrams = Ngrams(material, texts.alphabet, texts.lexicon, Counting(sources=texts.lists.sources))
    scorings = []
    for seed in range(count):
        network = GapNetwork(ngrams, texts.letters, plan, np.random.default_rng(seed))
        network.learn(material, plan.schedule(material), lambda: None)
        scorings.append(network.scoring())
    return mean_of(scorings)


def _labelled(raw: Sequence[list[str]], scoring: Scoring) -> tuple[Corpora, Floats]:
    """Return each text as a scoring cuts it, and the odds of all their gaps."""
    scored = [(batch, scoring(batch)) for batch in map(Batch, raw)]
    return [examples_of(*pair) for pair in scored], np.concatenate([odds for _, odds in scored])


def _last_network(
    texts: Texts, material: Material, plan: Plan, least: tuple[int, int], name: str
) -> Part:
    counting = Counting((*least, 1 << 20), (3, 12, 80), texts.lists.sources)
    ngrams = Ngrams(material, texts.alphabet, texts.lexicon, counting)
    return learn_standard(material, ngrams, texts.letters, plan, f"Learning the {name} standard")
