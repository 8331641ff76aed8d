"""What the default model learns from, and in which order.

Each of its two segmentation standards is trained in the same three steps. An ensemble of networks
learns from the labelled sentences. It labels a large raw text (see pseudo_labels.py). The final
network then learns from that text and from the labelled sentences together.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from building.default_model.inputs import TrainingInputs, without_held_out
from building.default_model.language_model import LanguageModel
from building.default_model.pseudo_labels import (
    GapScorer,
    cuts_of,
    ensemble,
    examples_of,
    rescored,
)
from building.default_model.tagging import learn_tagger
from chrg_py.segmenter.model.layout import DEFAULT_TAGSET
from chrg_py.text import Batch
from chrg_py.training.model.gaps import GapHyperparameters, TrainableGapNetwork
from chrg_py.training.model.ngrams import NEVER, NgramOptions, Ngrams
from chrg_py.training.model.numerics import Floats
from chrg_py.training.model.random_symbols import with_random_symbols
from chrg_py.training.model.standard import vocabulary_arrays
from chrg_py.training.model.trainer import ModelPart, learn_standard, on_one_thread, pack_model
from chrg_py.training.model.training_set import Example, TrainingSet
from chrg_py.training.model.words import WordRegularisation

Corpora = list[list[Example]]

_NOTICE = (
    "CC BY-SA 4.0. Learnt from Universal Dependencies Chinese GSDSimp (labelled by Google and the "
    "UD contributors), Universal NER, CC-CEDICT, Wikipedia and other open texts and word lists, "
    "and model-labelled sentences. The model card of chrg-py has the credits."
)
# The common standard meets text of every kind. Its high corpus dropout makes it rely on the
# dictionary more than other models do.
_COMMON_ENSEMBLE = GapHyperparameters(
    epochs=2, gold_repeats=3, minibatch_size=1024, character_dropout=0.3, corpus_dropout=0.3
)
_COMMON_FINAL = GapHyperparameters(
    epochs=2.5,
    gold_repeats=5,
    minibatch_size=2048,
    decay=0.02,
    character_dropout=0.2,
    corpus_dropout=0.3,
    held_out_gaps=50_000,
    # The pseudo-labels have taught the network most of what word weights could add.
    word_regularisation=WordRegularisation(shared=200, own=60, margin=4),
)
_UD_ENSEMBLE = GapHyperparameters(epochs=10)
_UD_FINAL = GapHyperparameters(
    epochs=2.5,
    gold_repeats=6,
    minibatch_size=1024,
    decay=0.02,
    character_dropout=0.3,
    held_out_gaps=100_000,
)
# The final networks see far more text than a usual corpus has, so their counts are higher.
_COMMON_MIN_COUNTS, _UD_MIN_COUNTS = (5, 14, NEVER), (4, 10, NEVER)
_COUNT_BANDS = 3, 12, 80
# How many variations are made of each written sentence and of each sentence of the treebank.
_WRITTEN_VARIATIONS, _TREEBANK_VARIATIONS = 13, 2
_ADDRESSES = 9000
# Each listed word is put in this many folds, so that the other folds know it when one is held out.
_LISTED_COPIES = 3


@on_one_thread()
def build(data: Path) -> bytes:
    """Return the file of the default model, given the folder of the corpora."""
    inputs = TrainingInputs(data)
    common, language_model = learn_common(inputs)
    parts = {"standards/common": common, "standards/ud": learn_ud(inputs)}
    parts["tagger"], tags = learn_tagger(inputs, language_model)
    parts["vocabulary"] = vocabulary_arrays(
        [*inputs.treebank_common, *inputs.all_written, *inputs.listed], inputs.treebank_ud
    )
    tagsets = {
        "common": {DEFAULT_TAGSET: tags["upos"], "pku": tags["pku"]},
        "ud": {DEFAULT_TAGSET: tags["gsd"], "pku": tags["pku"]},
    }
    metadata = {"standards": list(tagsets), "closed": False, "tagsets": tagsets, "notice": _NOTICE}
    return pack_model(parts, metadata)


def learn_common(inputs: TrainingInputs) -> tuple[ModelPart, LanguageModel]:
    """Train the common standard. Return it with the language model that helped to label for it."""
    gold = [inputs.treebank_common, *inputs.written, inputs.listed * _LISTED_COPIES]
    networks = _train_ensemble(
        inputs, TrainingSet(gold, _augmented(inputs)), _COMMON_ENSEMBLE, size=2
    )

    all_raw = Batch([sentence for sentences in inputs.raw.values() for sentence in sentences])
    cuts, names = cuts_of(all_raw, networks(all_raw)), inputs.variations.names
    language_model = LanguageModel(all_raw, cuts, inputs.alphabet, inputs.lists, names)
    labelled, odds = _pseudo_labelled(
        list(inputs.raw.values()), lambda batch: rescored(batch, networks(batch), language_model)
    )

    with_names = [
        example
        for corpus in labelled
        for words, _ in corpus
        for example in inputs.variations.with_names(words)
    ]
    augmented = [*_augmented(inputs), without_held_out(with_names)]
    data = TrainingSet([*labelled, *gold], augmented, odds)
    return _train_final(inputs, data, _COMMON_FINAL, _COMMON_MIN_COUNTS, "common"), language_model


def learn_ud(inputs: TrainingInputs) -> ModelPart:
    """Train the ud standard, on the treebank and on Wikipedia as the ensemble cuts it."""
    augmented = [with_random_symbols(inputs.treebank_ud)]
    networks = _train_ensemble(
        inputs, TrainingSet([inputs.treebank_ud], augmented), _UD_ENSEMBLE, size=3
    )
    shared_clauses = inputs.standard.shared_clauses
    augmented.append([clause for one in inputs.all_written for clause in shared_clauses(one)])
    wikipedia = [text for name, text in inputs.raw.items() if name.startswith("wikipedia")]
    labelled, odds = _pseudo_labelled(wikipedia, networks)
    data = TrainingSet([*labelled, inputs.treebank_ud], augmented, odds)
    return _train_final(inputs, data, _UD_FINAL, _UD_MIN_COUNTS, "ud")


def _augmented(inputs: TrainingInputs) -> Corpora:
    """Return made-up sentences in the common standard. Each call draws new ones.

    Each corpus is varied in its own order, so that a variation lies in the fold of its original.
    """
    variations, treebank = inputs.variations, inputs.treebank_common
    corpora = [treebank] * _TREEBANK_VARIATIONS + inputs.written * _WRITTEN_VARIATIONS
    varied = [list(map(variations.vary, corpus)) for corpus in corpora]
    addresses = [variations.names.address() for _ in range(_ADDRESSES)]
    with_symbols = map(with_random_symbols, (treebank, inputs.all_written))
    nameless = [one for one in inputs.all_written[::3] if "nr" not in (one.tags or ())]
    with_dots = list(map(variations.with_dot, nameless))
    return list(map(without_held_out, [*varied, addresses, with_dots, *with_symbols]))


def _train_ensemble(
    inputs: TrainingInputs, data: TrainingSet, settings: GapHyperparameters, size: int
) -> GapScorer:
    """Train some networks that differ only in their random seeds."""
    options = NgramOptions(word_lists=inputs.lists.list_numbers)
    ngrams = Ngrams(data, inputs.alphabet, inputs.lexicon, options)
    scorers = []
    for seed in range(size):
        random = np.random.default_rng(seed)
        network = TrainableGapNetwork(ngrams, inputs.characters, settings, random)
        network.learn(data, settings.schedule(data), lambda: None)
        scorers.append(network.kernel_scorer())
    return ensemble(scorers)


def _pseudo_labelled(texts: Sequence[list[str]], scorer: GapScorer) -> tuple[Corpora, Floats]:
    """Return each text as a scorer cuts it, and the log-odds of all their gaps."""
    scored = [(batch, scorer(batch)) for batch in map(Batch, texts)]
    return [examples_of(*pair) for pair in scored], np.concatenate([odds for _, odds in scored])


def _train_final(
    inputs: TrainingInputs,
    data: TrainingSet,
    settings: GapHyperparameters,
    min_counts: tuple[int, int, int],
    name: str,
) -> ModelPart:
    options = NgramOptions(min_counts, _COUNT_BANDS, inputs.lists.list_numbers)
    ngrams = Ngrams(data, inputs.alphabet, inputs.lexicon, options)
    title = f"Learning the {name} standard"
    return learn_standard(data, ngrams, inputs.characters, settings, title)
