"""What the default model's tagger learns from."""

from collections.abc import Iterator, Sequence

import numpy as np

from building.default_model import lists
from building.default_model.language import COMMON_ENOUGH, Language
from building.default_model.tagsets import OR, is_mark, mark_tag, upos_tags
from building.default_model.texts import Texts, allowed
from building.default_model.variations import Variations
from chrg_py.segmenter.model import symbols as sy
from chrg_py.training.model.material import Example, Material
from chrg_py.training.model.network import Mask
from chrg_py.training.model.strays import with_strays
from chrg_py.training.model.tag_network import TagPlan
from chrg_py.training.model.tags import Hints, Labelling, TagLearner, letter_hints
from chrg_py.training.model.trainer import Part, learn_tags

Choice = tuple[str, ...]

_PLAN = TagPlan(width=96, epochs=11)
_VARIATIONS, _ADDRESSES = 2, 1000
# The written sentences mark modal verbs, for the sake of UPOS. PKU's usual tags do not.
_SHOWN = {"vu": "v"}
_NAME_LISTS = (lists.MODERN, lists.DISTRICT, lists.PERSON, lists.NAME, lists.FOREIGN, lists.IDIOM)


def learn_tagger(
    texts: Texts, language: Language, plan: TagPlan = _PLAN
) -> tuple[Part, dict[str, list[str | None]]]:
    """Return the tagger's arrays, and the name of each output in the tag sets gsd, upos and pku.

    There are outputs for the treebank's UPOS, for each pair of a PKU tag and UPOS, and for the
    treebank's XPOS, which only helps to learn the others.
    """
    variations = Variations(texts.lists, texts.all_written + texts.common)
    fine = [
        Example([word.text for word in words], [texts.choices.of(w.text, w.kind) for w in words])
        for words in texts.treebank
    ]
    modern = [Example([word], [tag]) for word, tag in texts.lists.modern.items()]
    strays = [
        Example(words, ["w" if is_mark(word) else None for word in words])
        for words, _ in with_strays(texts.all_written)
    ]
    extras = [
        *map(variations.vary, texts.all_written * _VARIATIONS + texts.common[::2]),
        *filter(None, map(_with_compound, texts.all_written[::2])),
        *(variations.names.address() for _ in range(_ADDRESSES)),
    ]
    material = Material([fine, texts.all_written, modern], [allowed(extras), strays])
    words = [word for example in material.examples for word in example.words]
    treebank = [word for sentence in texts.treebank for word in sentence]
    others = words[len(treebank) :]
    gsd = [_fitting(word.text, word.tag) for word in treebank]
    gsd += [(mark_tag(word),) if is_mark(word) else () for word in others]
    labellings = [
        Labelling(gsd),
        Labelling([choice for example in material.examples for choice in _pairs(example)], 0.7),
        Labelling([(word.kind,) for word in treebank] + [()] * len(others), 0.5),
    ]
    hints = [_word_hints(texts, language), *letter_hints(texts.alphabet, texts.letters)]
    arrays = learn_tags(TagLearner(material, labellings, texts.lexicon, hints, plan), 2)
    before, within, after = ([None] * len(labelling.tags) for labelling in labellings)
    pairs = [pair.split() for pair in labellings[1].tags]
    return arrays, {
        "gsd": [*labellings[0].tags, *within, *after],
        "upos": [*before, *(upos for _, upos in pairs), *after],
        "pku": [*before, *(_SHOWN.get(pku, pku) for pku, _ in pairs), *after],
    }


def _with_compound(example: Example) -> Example | None:
    """Make one word of a run of nouns, as an entry of a user's dictionary would."""
    words, tags = list(example.words), list(example.tags or ())
    for start in range(len(words) - 1):
        if tags[start] in ("n", "vn", "nz", "b") and tags[start + 1] == "n":
            end = start + 2 + (tags[start + 2 : start + 3] == ["n"])
            words[start:end], tags[start:end] = ["".join(words[start:end])], ["n"]
            return Example(words, tags)
    return None


def _fitting(word: str, upos: str) -> Choice:
    """Leave out the treebank's few slips that tag a mark as a word, or a word as a mark."""
    return (upos,) if is_mark(word) == (upos in ("PUNCT", "SYM")) else ()


def _pairs(example: Example) -> Iterator[Choice]:
    """Yield for each word its PKU tags, each with the UPOS tag that it would mean there."""
    choices = [tag.split(OR) if tag else [] for tag in example.tags or ()]
    for word, pairs in zip(example.words, upos_tags(example.words, choices), strict=True):
        yield tuple(f"{pku} {upos}" for pku, upos in pairs if (pku == "w") == is_mark(word))


def _word_hints(texts: Texts, language: Language) -> Hints:
    """Describe words by their lists, and the common ones by their neighbours in the raw text."""
    sources = texts.lists.sources
    common = [w for w, count in language.counts.items() if count >= COMMON_ENOUGH and w.strip()]
    rare = [w for w in sources if sources[w] in _NAME_LISTS and language.counts[w] < COMMON_ENOUGH]
    words = common + sorted(rare, key=sources.__getitem__)
    vectors = np.pad(language.vectors(common), ((0, len(rare)), (0, 0)))
    listed = _indicators([str(sources.get(word, "")) for word in words])
    tagged = _indicators([texts.lists.modern.get(word, "") for word in words])
    return Hints(sy.WORD, words, np.hstack([vectors, listed, tagged], dtype=np.float32))


def _indicators(values: Sequence[str]) -> Mask:
    """Return a column for each value but the empty one."""
    columns: Mask = np.array(values)[:, None] == np.array(sorted(set(values) - {""}))
    return columns
