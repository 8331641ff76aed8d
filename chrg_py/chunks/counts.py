"""`Counts` of character n-grams, alone and beside boundary carriers: making, merging, storing.

A carrier is something that marks a boundary in raw text, such as punctuation. ngrams.py says which
n-grams are counted, and symbols.py how an n-gram becomes a 64-bit key.
"""

import os
from collections.abc import Iterable, Iterator
from typing import Any, Self

import numpy as np

from chrg_py.chunks.blocks import Texts, read_blocks
from chrg_py.chunks.candidates import LONGEST_CHUNK
from chrg_py.chunks.ngrams import NgramCounter
from chrg_py.chunks.symbols import CARRIER, LONGEST_NGRAM, Integers, Keys, symbols_of
from chrg_py.chunks.table import NgramTable
from chrg_py.chunks.tally import Tally
from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name
from chrg_py.files.arrays import damaged_file_error, read_arrays, write_arrays
from chrg_py.lazy import cached_property
from chrg_py.stable_names import stable_name
from chrg_py.text import fold

DEFAULT_MEMORY = 512  # MB
LEAST_MEMORY = 160  # MB; leaves room for half a million n-grams
_MEMORY_BESIDE_COUNTS = 128  # MB, for the interpreter and the blocks that are being counted

_KIND, _VERSION = "count", 1
_LARGEST_COUNT = 1 << 53  # strengths are computed in floats, which are exact up to this


@stable_name
class Counts:
    """How often n-grams of Han characters occur, alone and beside boundary carriers.

    A carrier is any character that is not Han, such as punctuation. Traditional and simplified
    characters count as the same. Get counts from `count`, `merge` or `Counts.load`, and give them
    to `Chunker`, `discover` or `mine_carriers`. Their `len` is the number of different n-grams.

    Attributes:
        characters: The number of Han characters counted.
        shortfall: The most by which any count can be too low. It is 0 unless the limit on memory
            was reached, and rare n-grams were dropped.
    """

    def __init__(self, keys: Keys, counts: Integers, characters: int, shortfall: int) -> None:
        self._keys, self._counts = keys, counts
        self.characters, self.shortfall = characters, shortfall

    @classmethod
    def load(cls, path: FilePath) -> Self:
        """Read a count file that `save` or `chrg chunks count` wrote.

        Raises:
            InputError: If the file is missing, damaged, of another kind or of a newer version.
        """
        metadata, arrays, _ = read_arrays(path, _KIND, _VERSION)
        keys, counts = (np.asarray(arrays.get(name, ())) for name in ("keys", "counts"))
        totals = [metadata.get("characters"), metadata.get("shortfall")]
        if not (
            all(type(total) is int and 0 <= total <= _LARGEST_COUNT for total in totals)
            and (keys.dtype.name, keys.ndim) == ("uint64", 1)
            and (counts.dtype.kind, counts.shape) == ("u", keys.shape)
            and keys.all()  # no key is 0
            and np.all(keys[1:] > keys[:-1])
            and counts.all()
            and int(counts.max(initial=0)) <= _LARGEST_COUNT
        ):
            raise damaged_file_error(display_name(path), _KIND)
        return cls(keys, counts.astype(np.int64), metadata["characters"], metadata["shortfall"])

    def save(self, path: FilePath) -> None:
        """Write a count file. If that fails, no partial file is left."""
        narrowest = np.min_scalar_type(int(self._counts.max(initial=0)))
        metadata = {"characters": self.characters, "shortfall": self.shortfall}
        arrays = {"keys": self._keys, "counts": self._counts.astype(narrowest)}
        write_arrays(path, _KIND, _VERSION, metadata, arrays)

    def frequency(self, ngram: str) -> int:
        """Return the count of a string of 1 to 4 characters.

        A character that is not Han stands for any carrier, so `frequency("老师。")` is how often
        老师 ends a clause, whatever follows it.
        """
        if not 1 <= len(ngram) <= LONGEST_NGRAM:
            raise InputError(f"{ngram!r} is not counted: an n-gram has 1 to 4 characters.")
        return int(self._table.count(*symbols_of(ngram)[:, None])[0])

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return f"<Counts of {len(self):,} n-grams in {self.characters:,} characters>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._keys, self._counts, self.characters, self.shortfall)

    @cached_property
    def _table(self) -> NgramTable:
        return NgramTable(self._keys, self._counts)


@stable_name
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
    """Count the n-grams of raw text. It is read as a stream, so it may be of any size.

    Args:
        texts: A text or an iterable of texts. A `str` is the text itself, and a `Path` is a file.
        carriers: Implicit carriers: strings of 1 to 8 Han characters whose edges count as
            boundaries, such as the `text` of those from `mine_carriers`. They affect only the
            strengths "1" and "2" of a `Chunker`.
        memory: The limit in MB, at least 160. When it is reached, the rarest n-grams are dropped.
        encoding: The encoding of the files. By default it is detected.
        jobs: The number of processes to count in. The result is the same with any number.
        scheduler: The address of a Dask scheduler, to count on its cluster.
        progress: Whether to show a progress bar, if standard error is a terminal.

    Raises:
        InputError: If a file cannot be read, or an argument cannot be used.
    """
    from chrg_py.parallel import map_in_order

    counter = NgramCounter(_folded_carriers(carriers))
    blocks = read_blocks(texts, encoding, progress)
    return _sum(map_in_order(counter, blocks, jobs=jobs, scheduler=scheduler), memory)


@stable_name
def merge(parts: Iterable[Counts | FilePath], *, memory: int = DEFAULT_MEMORY) -> Counts:
    """Add up the counts of several texts.

    Parts of a text that was split at line ends merge into exactly the counts of the whole, unless
    n-grams were dropped.

    Args:
        parts: `Counts`, or the paths of count files, which are read one after another.
        memory: The limit in MB for the sum, as for `count`. The parts take memory on top of that.
    """
    shortfall = 0

    def contents() -> Iterator[tuple[Keys, Integers, int]]:
        nonlocal shortfall
        for given in [parts] if isinstance(parts, str | os.PathLike | Counts) else parts:
            part = given if isinstance(given, Counts) else Counts.load(given)
            shortfall += part.shortfall
            yield part._keys, part._counts, part.characters

    merged = _sum(contents(), memory)
    merged.shortfall += shortfall
    return merged


def table_of(counts: Counts) -> NgramTable:
    """Return the lookup table of some counts, and refuse counts that are empty."""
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


def table_for_texts(counts: Counts | None, blocks: Iterable[str]) -> NgramTable:
    """Return the lookup table of `counts`. If those are None, count the blocks for it."""
    if counts is None:
        counts = _sum(map(NgramCounter(), blocks), DEFAULT_MEMORY)
    return table_of(counts)


def require_positive(**numbers: int) -> None:
    """Refuse an argument that is not a whole number from 1 on."""
    for name, number in numbers.items():
        if not isinstance(number, int) or number < 1:
            raise InputError(f"{name} must be a whole number from 1 on, not {number!r}.")


def _sum(parts: Iterable[tuple[Keys, Integers, int]], memory: int) -> Counts:
    """Add up parts, each given as its keys, their counts and its number of Han characters."""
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


def check_carrier(carrier: str, prefix: str = "") -> None:
    """Refuse a string that cannot be an implicit carrier. `prefix` begins the message."""
    fits = isinstance(carrier, str) and 1 <= len(carrier) <= LONGEST_CHUNK
    if not fits or CARRIER in symbols_of(carrier):
        raise InputError(
            f"{prefix}An implicit carrier is a string of 1 to {LONGEST_CHUNK} Han characters, "
            f"and {carrier!r} is not. Leave it out."
        )
