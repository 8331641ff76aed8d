"""The metadata and the arrays that a model file must hold.

A file is checked here once, when it is opened, so that scoring need check nothing. The arrays lie
in three kinds of folder: `standards/NAME`, `tagger` and `vocabulary`. docs/models.md says what each
holds. In their names, which are part of the format, "letters" are character ids, "listings" are
dictionary features, "usages" are corpus features, "thresholds" are the biases of hidden units, and
"sorts" say whether a tag is for words or for punctuation.
"""

from array import array
from collections.abc import Mapping
from typing import Any

from chrg_py.files.arrays import Array
from chrg_py.kernel.memory import max_item
from chrg_py.segmenter.model import features as ft
from chrg_py.text.kinds import KIND_COUNT

Arrays = Mapping[str, Array]

KIND = "model"
VERSION = 2
# The name of the tag set that is given unless another is asked for.
DEFAULT_TAGSET = "upos"

_LAST_CODE_POINT = 0x10FFFF
# The kernel's limits on the size of a network, from chrg_py/kernel/vectors.pxd.
_MAX_WIDTH, _MAX_LAYER_WIDTH, _MAX_TEMPLATES = 128, 96, 64
# An arbitrary bound, far above any real constant, which keeps the log-odds finite.
_MAX_CONSTANT = 1e6
_TEMPLATES_OF_VERSION_1 = [
    *(((ft.WORD, offset), ft.UNPAIRED) for offset in range(-2, 3)),
    *(((ft.DICTIONARY_TAG, offset), ft.UNPAIRED) for offset in range(-2, 3)),
    *(((ft.PATTERN, offset), ft.UNPAIRED) for offset in range(-1, 2)),
    *(((ft.LAST_CHAR, offset), ft.UNPAIRED) for offset in range(-1, 2)),
    *(((one, 0), ft.UNPAIRED) for one in (ft.FIRST_CHAR, ft.SECOND_CHAR, ft.PENULTIMATE_CHAR)),
    *(((one, 0), ft.UNPAIRED) for one in (ft.DICTIONARY_BAND, ft.PREFIX_TAG, ft.SUFFIX_TAG)),
    ((ft.FIRST_CHAR, 1), ft.UNPAIRED),
    ((ft.WORD, 0), (ft.WORD, -1)),
    ((ft.WORD, 0), (ft.WORD, 1)),
]


class LayoutError(Exception):
    """The contents of a model file do not fit together."""


def upgrade(metadata: dict[str, Any], arrays: dict[str, Array]) -> None:
    """Turn the contents of a version 1 file into those of version 2, in place.

    A version 1 tagger has one tag set, fixed feature templates and no layers, and may give any tag
    to any token.
    """
    if "tagsets" in metadata:
        return
    tags = _names(metadata.get("tags"))
    standards = _names(metadata.get("standards")) if tags else []
    metadata["tagsets"] = {standard: {DEFAULT_TAGSET: tags} for standard in standards}
    if tags:
        width, count = _shape(arrays, "tagger/outputs", "|i1", None, None)
        numbers = array(
            "b", [n for pairs in _TEMPLATES_OF_VERSION_1 for pair in pairs for n in pair]
        )
        arrays |= {
            "tagger/features": Array(
                "|i1", (len(_TEMPLATES_OF_VERSION_1), 2, 2), numbers.tobytes()
            ),
            "tagger/layers": Array("|i1", (0, width, ft.WINDOW * width), b""),
            "tagger/layer_constants": Array("<i4", (0, width, 2), b""),
            "tagger/sorts": Array.of(bytes([ft.FOR_WORDS | ft.FOR_PUNCTUATION]) * count),
        }


def check_metadata(metadata: dict[str, Any]) -> None:
    """Check the metadata, except for the contents of the tag sets, which `check_tagger` checks."""
    _require(isinstance(metadata.get("closed"), bool) and isinstance(metadata["tagsets"], dict))
    _require(_names(metadata.get("standards")))


def check_standard(arrays: Arrays) -> None:
    """Check the arrays of a `Scorer`."""
    (size,) = _shape(arrays, "alphabet", "<u4", None)
    (width,) = _shape(arrays, "outputs", "|i1", None)
    _require(size <= ft.MAX_ALPHABET_SIZE and 0 < width <= _MAX_WIDTH)
    _require(max_item(arrays["alphabet"].items, 4) <= _LAST_CODE_POINT)
    character_ids, ngram_inputs = KIND_COUNT + size, len(ft.NGRAM_INPUTS)
    _shape(arrays, "constants", "<f4", 4)
    _require(all(abs(value) < _MAX_CONSTANT for value in arrays["constants"].items))
    _shape(arrays, "letters", "|i1", len(ft.CHARACTER_INPUTS), character_ids, width)
    _shape(arrays, "listings", "|i1", ngram_inputs, ft.DICTIONARY_VALUES, width)
    _, corpus_values, _ = _shape(arrays, "usages", "|i1", ngram_inputs, None, width)
    _require(ft.CORPUS_VALUES <= corpus_values <= ft.MAX_CORPUS_VALUES)
    _shape(arrays, "thresholds", "<i2", width)
    _shape(arrays, "ngrams", "|i1", _check_table(arrays), ft.NGRAM_RECORD)
    _require(max_item(arrays["ngrams"].items, 1, ft.NGRAM_WEIGHTS, ft.NGRAM_RECORD) < corpus_values)
    _shape(arrays, "word_listings", "|i1", ft.LENGTH_CLASSES, ft.DICTIONARY_VALUES)
    _shape(arrays, "word_usages", "|i1", ft.LENGTH_CLASSES, corpus_values)
    _shape(arrays, "word_edges", "|i1", 2, ft.EDGE_CLASSES, character_ids)


def check_tagger(arrays: Arrays, standards: list[str], tagsets: dict[str, Any]) -> None:
    """Check the arrays of a `Tagger`, and that each tag set names some of its outputs."""
    _, width = _shape(arrays, "inputs", "|i1", _check_table(arrays), None)
    layers, _, _ = _shape(arrays, "layers", "|i1", None, width, ft.WINDOW * width)
    _require(0 < width <= (_MAX_LAYER_WIDTH if layers else _MAX_WIDTH))
    _shape(arrays, "layer_constants", "<i4", layers, width, 2)
    _shape(arrays, "thresholds", "<i2", len(standards), width)
    _, outputs = _shape(arrays, "outputs", "|i1", width, None)
    _shape(arrays, "biases", "<i4", outputs)
    _shape(arrays, "sorts", "|u1", outputs)
    _require(_shape(arrays, "features", "|i1", None, 2, 2)[0] <= _MAX_TEMPLATES)
    properties, offsets = arrays["features"].items[::2], arrays["features"].items[1::2]
    _require(all(0 <= number <= ft.NO_PROPERTY for number in properties))
    _require(all(abs(offset) <= ft.CONTEXT for offset in offsets))
    _require(tagsets.keys() == set(standards))
    for by_name in tagsets.values():
        _require(isinstance(by_name, dict) and DEFAULT_TAGSET in by_name)
        for tags in by_name.values():
            _require(isinstance(tags, list) and len(tags) == outputs)
            _require(any(_names([tag for tag in tags if tag is not None])))


def check_vocabulary(arrays: Arrays) -> None:
    """Check the words of the corpus, which are stored end to end."""
    (size,) = _shape(arrays, "characters", "<u4", None)
    (count,) = _shape(arrays, "lengths", "<u4", None)
    _shape(arrays, "counts", "<u4", count)
    _require(sum(arrays["lengths"].items) == size)
    _require(max_item(arrays["characters"].items, 4) <= _LAST_CODE_POINT)


def _check_table(arrays: Arrays) -> int:
    """Check the arrays of a `KeyTable`, and return how many ids it has, with the id 0."""
    (count,) = _shape(arrays, "keys", "<u8", None)
    sizes = _shape(arrays, "multipliers", "<u8", None) + _shape(arrays, "slots", "<i4", None)
    _require(all(size > 1 and size.bit_count() == 1 for size in sizes))
    _require(max_item(arrays["slots"].items, 4) < count)
    return count


def _names(names: Any) -> list[str]:
    """Return a list of strings, after checking that it is one."""
    _require(isinstance(names, list) and all(isinstance(name, str) for name in names))
    return list(names)


def _shape(arrays: Arrays, name: str, type: str, *wanted: int | None) -> tuple[int, ...]:
    """Return an array's shape, after checking its type and each size that is not None."""
    _require(name in arrays and arrays[name].type == type)
    shape = arrays[name].shape
    _require(len(shape) == len(wanted))
    _require(all(size in (None, found) for size, found in zip(wanted, shape, strict=True)))
    return shape


def _require(condition: object) -> None:
    if not condition:
        raise LayoutError
