"""Counts of character n-grams beside boundary carriers: making, merging and storing them."""

import os
from collections.abc import Iterable, Iterator
from typing import Self

import numpy as np

from chrg_py.chunks.blocks import Texts, read_blocks
from chrg_py.chunks.ngrams import NgramCounter
from chrg_py.chunks.survey import LONGEST_CHUNK
from chrg_py.chunks.symbols import CARRIER, LONGEST_NGRAM, Integers, Keys, symbols_of
from chrg_py.chunks.table import NgramTable
from chrg_py.chunks.tally import Tally
from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name
from chrg_py.files.arrays import damaged, read_arrays, write_arrays
from chrg_py.lazy import cached_property
from chrg_py.text import fold

DEFAULT_MEMORY = 512  # MB
LEAST_MEMORY = 160
_MEMORY_BESIDE_COUNTS = 128  # for the interpreter, and the blocks on their way

_KIND, _VERSION = "count", 1
_LARGEST_COUNT = 1 << 53


class Counts:
    """How often n-grams of Han characters occur, alone and beside boundary carriers.

    Get them from `count`, `merge` or `Counts.load`. Their `len` is the number of n-grams.

    Attributes:
        characters: The number of Han characters counted.
        shortfall: The most that a count can be too low by. It is 0 unless memory ran short.
    """

    def __init__(self, keys: Keys, counts: Integers, characters: int, shortfall: int) -> None:
        self._keys, self._counts = keys, counts
        self.characters, self.shortfall = characters, shortfall

    @classmethod
    def load(cls, path: FilePath) -> Self:
        """Read a count file."""
        metadata, arrays, _ = read_arrays(path, _KIND, _VERSION)
        keys, counts = (np.asarray(arrays.get(name, ())) for name in ("keys", "counts"))
        figures = [metadata.get("characters"), metadata.get("shortfall")]
        if not (
            all(type(figure) is int and 0 <= figure <= _LARGEST_COUNT for figure in figures)
            and (keys.dtype.name, keys.ndim) == ("uint64", 1)
            and (counts.dtype.kind, counts.shape) == ("u", keys.shape)
            and keys.all()
            and np.all(keys[1:] > keys[:-1])
            and counts.all()
            and int(counts.max(initial=0)) <= _LARGEST_COUNT
        ):
            raise damaged(display_name(path), _KIND)
        return cls(keys, counts.astype(np.int64), metadata["characters"], metadata["shortfall"])

    def save(self, path: FilePath) -> None:
        """Write a count file, whole or not at all."""
        narrowest = np.min_scalar_type(int(self._counts.max(initial=0)))
        metadata = {"characters": self.characters, "shortfall": self.shortfall}
        arrays = {"keys": self._keys, "counts": self._counts.astype(narrowest)}
        write_arrays(path, _KIND, _VERSION, metadata, arrays)

    def frequency(self, ngram: str) -> int:
        """Return the count of 1 to 4 characters. Any that is not Han stands for every carrier."""
        if not 1 <= len(ngram) <= LONGEST_NGRAM:
            raise InputError(f"{ngram!r} is not counted: an n-gram has 1 to 4 characters.")
        return int(self._table.count(*symbols_of(ngram)[:, None])[0])

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return f"<Counts of {len(self):,} n-grams in {self.characters:,} characters>"

    @cached_property
    def _table(self) -> NgramTable:
        return NgramTable(self._keys, self._counts)


def count(
    texts: Texts,
    *,
    carriers: Iterable[str] = (),
    memory: int = DEFAULT_MEMORY,
    encoding: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = False,
) -> Counts:
    """Count raw text, as a stream. A `Path` among the texts stands for its file.

    Args:
        carriers: Implicit carriers, such as the `text` of those from `mine_carriers`.
        memory: The cap in MB. When it is reached, the rarest n-grams are dropped.
        jobs, scheduler: A number of processes, or a Dask scheduler. The result is the same.
        progress: Whether to show a bar, if standard error is a terminal.
    """
    from chrg_py.parallel import map_in_order

    counter = NgramCounter(_folded_carriers(carriers))
    blocks = read_blocks(texts, encoding, progress)
    return _sum(map_in_order(counter, blocks, jobs=jobs, scheduler=scheduler), memory)


def merge(parts: Iterable[Counts | FilePath], *, memory: int = DEFAULT_MEMORY) -> Counts:
    """Add up counts or count files. One part at a time is held, beside `memory` MB."""
    shortfall = 0

    def contents() -> Iterator[tuple[Keys, Integers, int]]:
        nonlocal shortfall
        for given in [parts] if isinstance(parts, str | os.PathLike) else parts:
            part = given if isinstance(given, Counts) else Counts.load(given)
            shortfall += part.shortfall
            yield part._keys, part._counts, part.characters

    merged = _sum(contents(), memory)
    merged.shortfall += shortfall
    return merged


def table_of(counts: Counts) -> NgramTable:
    """Return the table to measure strengths with."""
    if not isinstance(counts, Counts):
        raise InputError(
            f"Counts are needed, not {type(counts).__name__}. Get them from count or Counts.load."
        )
    if not counts.characters:
        raise InputError(
            "The counted text has no Han characters. Count a text that has; in Python, name a "
            "file by a Path, since a str is the text itself."
        )
    return counts._table


def table_for(counts: Counts | None, blocks: Iterable[str]) -> NgramTable:
    """Return the table of `counts`, or else that of the blocks themselves."""
    return table_of(_sum(map(NgramCounter(), blocks), DEFAULT_MEMORY) if counts is None else counts)


def require_positive(**numbers: int) -> None:
    """Refuse an argument that is not a whole number from 1 on."""
    for name, number in numbers.items():
        if not isinstance(number, int) or number < 1:
            raise InputError(f"{name} must be a whole number from 1 on, not {number!r}.")


def _sum(parts: Iterable[tuple[Keys, Integers, int]], memory: int) -> Counts:
    if not isinstance(memory, int) or memory < LEAST_MEMORY:
        raise InputError(f"memory must be a number of MB from {LEAST_MEMORY} on, not {memory!r}.")
    tally = Tally((memory - _MEMORY_BESIDE_COUNTS) * 10**6 // Tally.BYTES_PER_KEY)
    characters = 0
    for keys, counts, size in parts:
        tally.add(keys, counts)
        characters += size
    return Counts(*tally.result(), characters, tally.shortfall)


def _folded_carriers(carriers: Iterable[str]) -> tuple[str, ...]:
    if isinstance(carriers, str):
        raise InputError(f"carriers must be a list of strings, such as [{carriers!r}].")
    listed = list(carriers)
    for carrier in listed:
        check_carrier(carrier)
    return tuple(sorted(set(map(fold, listed))))


def check_carrier(carrier: str, place: str = "") -> None:
    """Refuse a string that cannot be an implicit carrier. `place` begins the message."""
    fits = isinstance(carrier, str) and 1 <= len(carrier) <= LONGEST_CHUNK
    if not fits or CARRIER in symbols_of(carrier):
        raise InputError(
            f"{place}An implicit carrier is a string of 1 to {LONGEST_CHUNK} Han characters, "
            f"and {carrier!r} is not. Leave it out."
        )
