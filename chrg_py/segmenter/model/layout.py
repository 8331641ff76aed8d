"""What a model file must hold. A file is checked here once, so that scoring need check nothing."""

from array import array
from collections.abc import Mapping
from typing import Any

from chrg_py.files.arrays import Array
from chrg_py.kernel.memory import max_item
from chrg_py.segmenter.model import symbols as sy
from chrg_py.text.kinds import KIND_COUNT

Arrays = Mapping[str, Array]

KIND = "model"
VERSION = 2
# The name of the tag set that is given unless another is asked for.
USUAL_TAGSET = "upos"

_LAST_CODE_POINT = 0x10FFFF
_WIDEST, _WIDEST_LAYER, _MOST_FEATURES = 128, 96, 64
_LARGEST_CONSTANT = 1e6
_FEATURES_OF_VERSION_1 = [
    *(((sy.WORD, offset), sy.ALONE) for offset in range(-2, 3)),
    *(((sy.LISTED, offset), sy.ALONE) for offset in range(-2, 3)),
    *(((sy.SHAPE, offset), sy.ALONE) for offset in range(-1, 2)),
    *(((sy.LAST, offset), sy.ALONE) for offset in range(-1, 2)),
    *(((t, 0), sy.ALONE) for t in (sy.FIRST, sy.SECOND, sy.PENULTIMATE, sy.BAND, sy.HEAD, sy.TAIL)),
    ((sy.FIRST, 1), sy.ALONE),
    ((sy.WORD, 0), (sy.WORD, -1)),
    ((sy.WORD, 0), (sy.WORD, 1)),
]


class LayoutError(Exception):
    """The contents of a model file do not fit together."""


def upgrade(metadata: dict[str, Any], arrays: dict[str, Array]) -> None:
    """Fill in what version 1 left unsaid: one tag set, fixed features, and no layers."""
    if "tagsets" in metadata:
        return
    tags = _names(metadata.get("tags"))
    standards = _names(metadata.get("standards")) if tags else []
    metadata["tagsets"] = {standard: {USUAL_TAGSET: tags} for standard in standards}
    if tags:
        width, count = _shape(arrays, "tagger/outputs", "|i1", None, None)
        numbers = array("b", [n for pair in _FEATURES_OF_VERSION_1 for part in pair for n in part])
        arrays |= {
            "tagger/features": Array("|i1", (len(numbers) // 4, 2, 2), numbers.tobytes()),
            "tagger/layers": Array("|i1", (0, width, sy.WINDOW * width), b""),
            "tagger/layer_constants": Array("<i4", (0, width, 2), b""),
            "tagger/sorts": Array.of(bytes([sy.FOR_WORDS | sy.FOR_MARKS]) * count),
        }


def check_metadata(metadata: dict[str, Any]) -> None:
    """Check the description that precedes the arrays, but for the tag sets."""
    _require(isinstance(metadata.get("closed"), bool) and isinstance(metadata["tagsets"], dict))
    _require(_names(metadata.get("standards")))


def check_standard(arrays: Arrays) -> None:
    """Check the arrays of a `Scorer`."""
    (size,) = _shape(arrays, "alphabet", "<u4", None)
    (width,) = _shape(arrays, "outputs", "|i1", None)
    _require(size <= sy.LARGEST_ALPHABET and 0 < width <= _WIDEST)
    _require(max_item(arrays["alphabet"].items, 4) <= _LAST_CODE_POINT)
    letters, symbol_slots = KIND_COUNT + size, len(sy.SYMBOL_SLOTS)
    _shape(arrays, "constants", "<f4", 4)
    _require(all(abs(value) < _LARGEST_CONSTANT for value in arrays["constants"].items))
    _shape(arrays, "letters", "|i1", len(sy.LETTER_SLOTS), letters, width)
    _shape(arrays, "listings", "|i1", symbol_slots, sy.LISTINGS, width)
    _, usages, _ = _shape(arrays, "usages", "|i1", symbol_slots, None, width)
    _require(sy.USAGES <= usages <= sy.MOST_USAGES)
    _shape(arrays, "thresholds", "<i2", width)
    _shape(arrays, "ngrams", "|i1", _check_table(arrays), sy.REACH + 1)
    _require(max_item(arrays["ngrams"].items, 1, sy.REACH, sy.REACH + 1) < usages)
    _shape(arrays, "word_listings", "|i1", sy.LENGTHS, sy.LISTINGS)
    _shape(arrays, "word_usages", "|i1", sy.LENGTHS, usages)
    _shape(arrays, "word_edges", "|i1", 2, sy.EDGE_CLASSES, letters)


def check_tagger(arrays: Arrays, standards: list[str], tagsets: dict[str, Any]) -> None:
    """Check the arrays of a `Tagger`, and that each tag set names some of its outputs."""
    _, width = _shape(arrays, "inputs", "|i1", _check_table(arrays), None)
    layers, _, _ = _shape(arrays, "layers", "|i1", None, width, sy.WINDOW * width)
    _require(0 < width <= (_WIDEST_LAYER if layers else _WIDEST))
    _shape(arrays, "layer_constants", "<i4", layers, width, 2)
    _shape(arrays, "thresholds", "<i2", len(standards), width)
    _, outputs = _shape(arrays, "outputs", "|i1", width, None)
    _shape(arrays, "biases", "<i4", outputs)
    _shape(arrays, "sorts", "|u1", outputs)
    _require(_shape(arrays, "features", "|i1", None, 2, 2)[0] <= _MOST_FEATURES)
    numbers = arrays["features"].items
    _require(all(0 <= trait <= sy.NOTHING for trait in numbers[::2]))
    _require(all(abs(offset) <= sy.CONTEXT for offset in numbers[1::2]))
    _require(tagsets.keys() == set(standards))
    for named in tagsets.values():
        _require(isinstance(named, dict) and USUAL_TAGSET in named)
        for tags in named.values():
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
    """Check a `KeyTable`, and return how many numbers it can give."""
    (count,) = _shape(arrays, "keys", "<u8", None)
    sizes = _shape(arrays, "multipliers", "<u8", None) + _shape(arrays, "slots", "<i4", None)
    _require(all(size > 1 and size.bit_count() == 1 for size in sizes))
    _require(max_item(arrays["slots"].items, 4) < count)
    return count


def _names(names: Any) -> list[str]:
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
