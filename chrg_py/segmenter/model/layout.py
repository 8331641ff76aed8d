"""What a model file must hold. A file is checked here once, so that scoring need check nothing."""

from collections.abc import Mapping
from typing import Any

from chrg_py.kernel.memory import largest
from chrg_py.segmenter.model import symbols as sy
from chrg_py.support.files.arrays import Array
from chrg_py.support.text.kinds import KIND_COUNT

Arrays = Mapping[str, Array]

KIND = "model"
VERSION = 1

_LAST_CODE_POINT = 0x10FFFF
_WIDEST = 128
_LARGEST_CONSTANT = 1e6


class LayoutError(Exception):
    """The contents of a model file do not fit together."""


def check_metadata(metadata: dict[str, Any]) -> None:
    """Check the description that precedes the arrays."""
    _require(isinstance(metadata.get("closed"), bool))
    for field in "standards", "tags":
        names = metadata.get(field)
        _require(isinstance(names, list) and all(isinstance(name, str) for name in names))
    _require(metadata["standards"])


def check_standard(arrays: Arrays) -> None:
    """Check the arrays of a `Scorer`."""
    (size,) = _shape(arrays, "alphabet", "<u4", None)
    (width,) = _shape(arrays, "outputs", "|i1", None)
    _require(size <= sy.LARGEST_ALPHABET and 0 < width <= _WIDEST)
    _require(largest(arrays["alphabet"].items, 4) <= _LAST_CODE_POINT)
    letters, symbol_slots = KIND_COUNT + size, len(sy.SYMBOL_SLOTS)
    _shape(arrays, "constants", "<f4", 4)
    _require(all(abs(value) < _LARGEST_CONSTANT for value in arrays["constants"].items))
    _shape(arrays, "letters", "|i1", len(sy.LETTER_SLOTS), letters, width)
    _shape(arrays, "listings", "|i1", symbol_slots, sy.LISTINGS, width)
    _shape(arrays, "usages", "|i1", symbol_slots, sy.USAGES, width)
    _shape(arrays, "thresholds", "<i2", width)
    _shape(arrays, "ngrams", "|i1", _check_table(arrays), sy.REACH + 1)
    _require(largest(arrays["ngrams"].items, 1, sy.REACH, sy.REACH + 1) < sy.USAGES)
    _shape(arrays, "word_listings", "|i1", sy.LENGTHS, sy.LISTINGS)
    _shape(arrays, "word_usages", "|i1", sy.LENGTHS, sy.USAGES)
    _shape(arrays, "word_edges", "|i1", 2, sy.EDGE_CLASSES, letters)


def check_tagger(arrays: Arrays, standard_count: int, tag_count: int) -> None:
    """Check the arrays of a `Tagger`."""
    _, width = _shape(arrays, "inputs", "|i1", _check_table(arrays), None)
    _require(0 < width <= _WIDEST)
    _shape(arrays, "thresholds", "<i2", standard_count, width)
    _shape(arrays, "outputs", "|i1", width, tag_count)
    _shape(arrays, "biases", "<i4", tag_count)


def check_vocabulary(arrays: Arrays) -> None:
    """Check the words of the corpus, which are stored end to end."""
    (size,) = _shape(arrays, "characters", "<u4", None)
    (count,) = _shape(arrays, "lengths", "<u4", None)
    _shape(arrays, "counts", "<u4", count)
    _require(sum(arrays["lengths"].items) == size)
    _require(largest(arrays["characters"].items, 4) <= _LAST_CODE_POINT)


def _check_table(arrays: Arrays) -> int:
    """Check a `KeyTable`, and return how many numbers it can give."""
    (count,) = _shape(arrays, "keys", "<u8", None)
    sizes = _shape(arrays, "multipliers", "<u8", None) + _shape(arrays, "slots", "<i4", None)
    _require(all(size > 1 and size.bit_count() == 1 for size in sizes))
    _require(largest(arrays["slots"].items, 4) < count)
    return count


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
