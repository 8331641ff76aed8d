"""What a model file must hold. A file is checked here once, so that scoring need check nothing."""

from typing import Any

import numpy as np

from chrg_py.segmenter.model import symbols as sy
from chrg_py.segmenter.model.scoring import EDGE_CLASSES, Arrays
from chrg_py.support.text.kinds import KIND_COUNT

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
    (size,) = _shape(arrays, "alphabet", np.uint32, None)
    (width,) = _shape(arrays, "outputs", np.int8, None)
    _require(size <= sy.LARGEST_ALPHABET and 0 < width <= _WIDEST)
    _require(arrays["alphabet"].max(initial=0) <= _LAST_CODE_POINT)
    letters, symbol_slots = KIND_COUNT + size, len(sy.SYMBOL_SLOTS)
    _shape(arrays, "constants", np.float32, 4)
    _require(all(abs(value) < _LARGEST_CONSTANT for value in arrays["constants"].tolist()))
    _shape(arrays, "letters", np.int8, len(sy.LETTER_SLOTS), letters, width)
    _shape(arrays, "listings", np.int8, symbol_slots, sy.LISTINGS, width)
    _shape(arrays, "usages", np.int8, symbol_slots, sy.USAGES, width)
    _shape(arrays, "thresholds", np.int16, width)
    _shape(arrays, "ngrams", np.int8, _check_table(arrays), sy.REACH + 1)
    _require(arrays["ngrams"][:, sy.REACH].view(np.uint8).max() < sy.USAGES)
    _shape(arrays, "word_listings", np.int8, sy.LENGTHS, sy.LISTINGS)
    _shape(arrays, "word_usages", np.int8, sy.LENGTHS, sy.USAGES)
    _shape(arrays, "word_edges", np.int8, 2, EDGE_CLASSES, letters)


def check_tagger(arrays: Arrays, standard_count: int, tag_count: int) -> None:
    """Check the arrays of a `Tagger`."""
    _, width = _shape(arrays, "inputs", np.int8, _check_table(arrays), None)
    _require(0 < width <= _WIDEST)
    _shape(arrays, "thresholds", np.int16, standard_count, width)
    _shape(arrays, "outputs", np.int8, width, tag_count)
    _shape(arrays, "biases", np.int32, tag_count)


def check_vocabulary(arrays: Arrays) -> None:
    """Check the words of the corpus, which are stored end to end."""
    (size,) = _shape(arrays, "characters", np.uint32, None)
    (count,) = _shape(arrays, "lengths", np.uint32, None)
    _shape(arrays, "counts", np.uint32, count)
    _require(arrays["lengths"].sum(dtype=np.uint64) == size)
    _require(arrays["characters"].max(initial=0) <= _LAST_CODE_POINT)


def _check_table(arrays: Arrays) -> int:
    """Check a `KeyTable`, and return how many numbers it can give."""
    (count,) = _shape(arrays, "keys", np.uint64, None)
    sizes = _shape(arrays, "multipliers", np.uint64, None) + _shape(arrays, "slots", np.int32, None)
    _require(all(size > 1 and size.bit_count() == 1 for size in sizes))
    _require(arrays["slots"].view(np.uint32).max() < count)
    return count


def _shape(arrays: Arrays, name: str, dtype: type, *wanted: int | None) -> tuple[int, ...]:
    """Return an array's shape, after checking its type and each size that is not None."""
    _require(name in arrays and arrays[name].dtype == dtype and arrays[name].ndim == len(wanted))
    shape: tuple[int, ...] = arrays[name].shape
    _require(all(size in (None, found) for size, found in zip(wanted, shape, strict=True)))
    return shape


def _require(condition: object) -> None:
    if not condition:
        raise LayoutError
