"""A lexicon, indexed so that all its words in a text are found at once."""

import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from chrg_py.errors import InputError
from chrg_py.segmenter.lexicon.table import KeyTable
from chrg_py.support.lazy import cached_property
from chrg_py.support.text.batch import Positions
from chrg_py.support.text.folding import Codes, decode, encode, fold, fold_codes

if TYPE_CHECKING:
    from chrg_py.support.wordlists.formats import Entry

# Four 16-bit character numbers fill one key, so words of up to four characters are found exactly
# by one lookup. A longer word is looked for only where its first four characters were found.
SHORT = 4
_LARGEST_ALPHABET = 0xFFFE
_LONG_TEXT, _SMALL_LEXICON, _PAIR_BITS = 2000, 120_000, 18
_PADDING = np.array([[(1 << 64) - (1 << 16 * size)] for size in range(1, SHORT + 1)], np.uint64)


class Matches(NamedTuple):
    """The words of a lexicon in a text, by their entry numbers.

    Attributes:
        short: `short[length - 1, start]` is the entry with that place, or 0.
        long: `(start, end, entry)` for each word of more than `SHORT` characters.
    """

    short: NDArray[np.int32]
    long: list[tuple[int, int, int]]

    def spans(self) -> tuple[Positions, Positions, Positions]:
        """Return the starts, ends and entries of all the matches."""
        places = (self.short > 0).ravel().nonzero()[0]
        rows, starts = np.divmod(places, max(self.short.shape[1], 1))
        found = starts, starts + rows + 1, self.short.take(places).astype(np.int64)
        if self.long:
            starts, ends, entries = np.concatenate([found, np.array(self.long).T], axis=1)
            return starts, ends, entries
        return found

    def entries(self, starts: Positions, ends: Positions) -> NDArray[np.int32]:
        """Return the entry of each span, or 0."""
        lengths = ends - starts
        entries: NDArray[np.int32] = self.short[np.minimum(lengths, SHORT) - 1, starts]
        longer = (lengths > SHORT).nonzero()[0]
        if len(longer):
            long = {(start, end): entry for start, end, entry in self.long}
            spans = zip(starts[longer].tolist(), ends[longer].tolist(), strict=True)
            entries[longer] = [long.get(span, 0) for span in spans]
        return entries


class Lexicon:
    """Folded words with their frequencies and tags. Entries count from 1; 0 stands for no word.

    Attributes:
        frequencies, lengths, tag_numbers: One value for each entry, and a 0 before them.
        tag_names: The tag of each tag number. Number 0 is "", for no tag.
    """

    def __init__(self, arrays: Mapping[str, NDArray[Any]], tag_names: list[str]) -> None:
        self.arrays = arrays
        self.tag_names = tag_names
        self.frequencies: NDArray[np.float32] = arrays["frequencies"]
        self.tag_numbers: NDArray[np.int32] = arrays["tag_numbers"]
        self.lengths: NDArray[np.int32] = arrays["lengths"]
        self._table = KeyTable(arrays["keys"], arrays["multipliers"], arrays["slots"])
        self._character_numbers = _number_characters(arrays["alphabet"])
        # Entries go by length. In the table, the beginnings of long words follow the short words.
        self._short_count = int(np.searchsorted(self.lengths, np.int32(SHORT), "right")) - 1
        self._begins_long: NDArray[np.bool_] = arrays["begins_long"]

    @classmethod
    def default(cls) -> "Lexicon":
        """Return the default dictionary."""
        from chrg_py.segmenter.lexicon.loading import default_lexicon

        return default_lexicon()

    @classmethod
    def from_entries(cls, entries: Iterable["Entry"]) -> Self:
        """Index entries. A later entry for a word updates an earlier one; frequency 0 removes it.

        A word without a frequency gets the median one. Of words that fold alike, the commonest
        gives the frequency and the tag.
        """
        return cls.from_folded(_merged(entries))

    @classmethod
    def from_folded(cls, words: Mapping[str, tuple[float, str | None]]) -> Self:
        """Index words that are already folded, each with its frequency and its tag."""
        ordered = sorted(filter(None, words), key=len)
        tags = [words[word][1] or "" for word in ordered]
        tag_numbers = {tag: number for number, tag in enumerate(sorted({"", *tags}))}
        lengths = np.array([0, *map(len, ordered)], np.int32)
        characters = encode("".join(ordered))
        arrays = {
            "characters": characters,
            "lengths": lengths,
            "frequencies": np.array([0, *(min(words[w][0], 1e30) for w in ordered)], np.float32),
            "tag_numbers": np.array([0, *(tag_numbers[tag] for tag in tags)], np.int32),
        }
        return cls(arrays | _index_arrays(characters, lengths), list(tag_numbers))

    def __len__(self) -> int:
        return len(self.lengths) - 1

    def __contains__(self, word: str) -> bool:
        return self.entry(word) > 0

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self.arrays), self.tag_names)

    def entry(self, word: str) -> int:
        """Return the entry of a word in either script, or 0."""
        if len(word) > SHORT:
            return self._long_words.get(fold(word), 0)
        return int(self.match(fold_codes(encode(word))).short[len(word) - 1, 0]) if word else 0

    def words(self, first: int = 1) -> list[str]:
        """Return the folded words of the entries from `first` on."""
        text = decode(self.arrays["characters"][self.lengths[:first].sum() :])
        return _slices(text, self.lengths[first:])

    def as_folded(self) -> dict[str, tuple[float, str | None]]:
        """Return what `from_folded` takes."""
        tags = [self.tag_names[number] or None for number in self.tag_numbers[1:].tolist()]
        pairs = zip(self.frequencies[1:].tolist(), tags, strict=True)
        return dict(zip(self.words(), pairs, strict=True))

    def match(self, codes: Codes) -> Matches:
        """Find every word in the folded code points of a text."""
        numbers = np.zeros(len(codes) + SHORT, "<u2")
        self._character_numbers.take(codes, out=numbers[:-SHORT], mode="clip")
        keys = _windows(numbers, len(codes))
        if len(codes) > _LONG_TEXT and len(self) < _SMALL_LEXICON:
            # Most places begin no word of a small lexicon, as their first two characters show.
            singles, pairs = self._openings
            starts = pairs.take(_pair_hashes(keys)).nonzero()[0]
            short = np.zeros((SHORT, len(codes)), np.int32)
            short[0] = singles.take(numbers[:-SHORT])
            short[1:, starts] = self._table.find(keys[starts] | _PADDING[1:])
        else:
            short = self._table.find(keys | _PADDING)
        longest = short[-1]
        beginnings = self._begins_long.take(longest).nonzero()[0].tolist()
        long = []
        if beginnings:
            text = decode(codes)
            words, lengths = self._long_words, self._long_lengths
            for start in beginnings:
                for length in lengths[text[start : start + SHORT]]:
                    end = start + length
                    if end <= len(text) and (entry := words.get(text[start:end])):
                        long.append((start, end, entry))
            longest *= longest <= self._short_count
        return Matches(short, long)

    def holds(self, codes: Codes, starts: Positions, ends: Positions) -> NDArray[np.bool_]:
        """Mark the spans of a text that are words. For a few spans this is faster than `match`."""
        lengths = ends - starts
        firsts = codes.take(starts[:, None] + np.arange(SHORT), mode="clip")
        keys = self._character_numbers.take(firsts).view("<u8")[:, 0]
        keys |= _PADDING.take(lengths - 1, mode="clip")
        entries = self._table.find(keys)
        held = (entries > 0) & (entries <= self._short_count) & (lengths <= SHORT)
        long = (self._begins_long[entries] & (lengths > SHORT)).nonzero()[0]
        if len(long):
            text, spans = decode(codes), np.array([starts[long], ends[long]]).T.tolist()
            held[long] = [text[start:end] in self._long_words for start, end in spans]
        return held

    @cached_property
    def _openings(self) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
        """The entry of each character number, and which hashes of two characters begin a word."""
        numbers = np.arange(len(self.arrays["alphabet"]) + 1, dtype=np.uint64)
        pairs = np.zeros(1 << _PAIR_BITS, bool)
        pairs[_pair_hashes(self._table.keys)] = True
        return self._table.find(numbers | _PADDING[0]), pairs

    @cached_property
    def _long_words(self) -> dict[str, int]:
        first = self._short_count + 1
        return {word: entry for entry, word in enumerate(self.words(first), first)}

    @cached_property
    def _long_lengths(self) -> dict[str, tuple[int, ...]]:
        lengths: dict[str, tuple[int, ...]] = {}
        for word in self._long_words:
            if len(word) not in (known := lengths.get(word[:SHORT], ())):
                lengths[word[:SHORT]] = (*known, len(word))
        return lengths


def _merged(entries: Iterable["Entry"]) -> dict[str, tuple[float, str | None]]:
    # Equal pairs share one tuple, since a full dictionary has few different ones.
    shared: dict[tuple[Any, str | None], tuple[Any, str | None]] = {}
    written: dict[str, tuple[float | None, str | None]] = {}
    for entry in entries:
        frequency, tag = written.pop(entry.word, (None, None))
        frequency = (frequency or None) if entry.frequency is None else entry.frequency
        pair = frequency, entry.tag or tag
        written[entry.word] = shared.setdefault(pair, pair)
    words, pairs = list(written), list(written.values())
    del written
    words = fold_all(words)

    given = sorted(frequency for frequency, _ in pairs if frequency)
    usual = given[(len(given) - 1) // 2] if given else 1
    folded: dict[str, tuple[float, str | None]] = {}
    for word, (frequency, tag) in zip(words, pairs, strict=True):
        if frequency == 0:
            folded.pop(word, None)
        elif word not in folded or folded[word][0] < (frequency or usual):
            pair = frequency or usual, tag
            folded[word] = shared.setdefault(pair, pair)
    return folded


def _index_arrays(
    characters: NDArray[np.uint32], lengths: NDArray[np.int32]
) -> dict[str, NDArray[Any]]:
    alphabet = np.unique(characters)
    if len(alphabet) > _LARGEST_ALPHABET:
        raise InputError(
            f"A lexicon may use {_LARGEST_ALPHABET:,} different characters, and this one uses "
            f"{len(alphabet):,}. Leave out the single characters: they are words anyway."
        )
    numbers = np.append(_number_characters(alphabet).take(characters), np.zeros(SHORT, "<u2"))
    starts, sizes = np.cumsum(lengths)[:-1], lengths[1:]
    keys = _windows(numbers, len(characters))[starts] | _PADDING[np.minimum(sizes, SHORT) - 1, 0]
    short, beginnings = keys[sizes <= SHORT], keys[sizes > SHORT]
    table = KeyTable.build(np.concatenate([short, np.setdiff1d(beginnings, short)]))
    begins_long = np.zeros(len(table.keys), bool)
    begins_long[table.find(beginnings)] = True
    return {
        "alphabet": alphabet,
        "begins_long": begins_long,
        "keys": table.keys,
        "multipliers": table.multipliers,
        "slots": table.slots,
    }


def _number_characters(alphabet: NDArray[np.uint32]) -> NDArray[np.uint16]:
    numbers = np.zeros(sys.maxunicode + 1, "<u2")
    numbers[alphabet] = np.arange(1, len(alphabet) + 1)
    return numbers


def _windows(numbers: NDArray[np.uint16], count: int) -> NDArray[np.uint64]:
    """View the four character numbers from each place on as one key."""
    return np.ndarray(count, "<u8", numbers, strides=(2,))


def _pair_hashes(keys: NDArray[np.uint64]) -> NDArray[np.uint32]:
    return keys.astype(np.uint32) * np.uint32(0x9E3779B1) >> np.uint32(32 - _PAIR_BITS)


def fold_all(words: list[str]) -> list[str]:
    """Fold many words, much faster than one by one."""
    text = decode(fold_codes(encode("".join(words))))
    return _slices(text, np.array([len(word) for word in words], np.int32))


def _slices(text: str, lengths: NDArray[np.int32]) -> list[str]:
    ends = np.cumsum(lengths).tolist()
    return [text[start:end] for start, end in zip([0, *ends], ends, strict=False)]
