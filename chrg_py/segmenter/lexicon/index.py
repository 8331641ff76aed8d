"""`Lexicon`: words with their frequencies and tags, indexed so that a text is searched in one pass.

Words are held *folded*, in simplified characters and ASCII, so they match text in either script.
Everything is in flat arrays, which can be mapped from the cache without being parsed.
"""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, Self

from chrg_py.files.arrays import Array
from chrg_py.kernel.dictionary_lattice import EntryWeights
from chrg_py.kernel.index import Index, build_index
from chrg_py.kernel.memory import max_item
from chrg_py.kernel.spans import Spans
from chrg_py.lazy import cached_property
from chrg_py.text import Batch
from chrg_py.text.folding import KEPT_IN_SIMPLIFIED, decode, encode, fold, spelling

if TYPE_CHECKING:
    from chrg_py.formats.wordlists.readers import Entry

_MAX_FREQUENCY = 1e30  # frequencies are stored as C floats, and must not overflow to infinity
# A list counts as simplified if folding changes fewer than one in this many of its words.
_SIMPLIFIED_RATIO = 20


class Lexicon:
    """An indexed list of words. A word's *entry* is its number, from 1. Entry 0 means no word.

    Attributes:
        arrays: All the arrays by name, as they are stored.
        index: Finds the words in a batch of text. See `kernel/index.py`.
        characters: The code points of all the words, end to end. They are folded, but for the few
            characters that `spelling` keeps.
        frequencies, lengths, tag_numbers: A value for each entry, and 0 for entry 0.
        tag_names: The tag of each tag number. Number 0 is "", for no tag.

    Raises:
        ValueError: The arrays do not fit together.
    """

    def __init__(self, arrays: Mapping[str, Array], tag_names: list[str]) -> None:
        self.arrays = arrays
        self.tag_names = tag_names
        self.characters = arrays["characters"].items
        self.frequencies = arrays["frequencies"].items
        self.tag_numbers = arrays["tag_numbers"].items
        self.lengths = arrays["lengths"].items
        count = len(self.lengths)
        if not count == len(self.frequencies) == len(self.tag_numbers) > 0:
            raise ValueError("the arrays differ in length")
        if max_item(self.tag_numbers, item_size=4) >= len(tag_names):
            raise ValueError("a tag has no name")
        cased = None
        if "cased_nodes" in arrays:
            cased = Index(arrays["cased_nodes"].items, arrays["cased_openings"].items, count)
        nodes, openings = arrays["nodes"].items, arrays["openings"].items
        self.index = Index(nodes, openings, count, cased is not None, cased)

    @classmethod
    def from_entries(cls, entries: Iterable["Entry"]) -> Self:
        """Index the entries of a word list.

        A later entry for a word updates an earlier one, and the frequency 0 removes the word. A
        word without a frequency gets the median. Of words that fold to the same form, the most
        frequent gives the frequency and the tag.
        """
        return cls.from_folded(_merged(entries))

    @classmethod
    def from_folded(
        cls, words: Mapping[str, tuple[float, str | None]], any_case: bool = False
    ) -> Self:
        """Index words that are already folded, each with its frequency and its tag.

        With `any_case`, a word also matches where its Latin letters have another case.
        """
        ordered = sorted(filter(None, words), key=len)
        tags = [words[word][1] or "" for word in ordered]
        numbers = {tag: number for number, tag in enumerate(sorted({"", *tags}))}
        with_letters = []
        if any_case:
            with_letters = [n for n, word in enumerate(ordered, 1) if word.lower() != word.upper()]
        return cls.from_columns(
            encode("".join(ordered)),
            array("i", [0, *map(len, ordered)]),
            array("f", [0, *(min(words[word][0], _MAX_FREQUENCY) for word in ordered)]),
            array("i", [0, *map(numbers.__getitem__, tags)]),
            list(numbers),
            with_letters,
        )

    @classmethod
    def from_columns(
        cls,
        characters: Any,
        lengths: Any,
        frequencies: Any,
        tag_numbers: Any,
        tag_names: list[str],
        any_case: Sequence[int] = (),
    ) -> Self:
        """Index words that are given as arrays, laid out like the attributes of the same names.

        `any_case` lists the entries that have letters, if these are to match in any case. They also
        get a second index that heeds case, so that an exact match can be preferred.
        """
        text = decode(characters)
        for character in KEPT_IN_SIMPLIFIED:
            text = text.replace(character, fold(character))
        folded = encode(text)
        nodes, openings = build_index(
            folded, characters, lengths, range(len(lengths)), bool(any_case)
        )
        columns = {
            "characters": characters,
            "lengths": lengths,
            "frequencies": frequencies,
            "tag_numbers": tag_numbers,
            "nodes": nodes,
            "openings": openings,
        }
        if any_case:
            cased = build_index(folded, characters, lengths, any_case, False)
            columns["cased_nodes"], columns["cased_openings"] = cased
        return cls({name: Array.of(column) for name, column in columns.items()}, tag_names)

    def __len__(self) -> int:
        return len(self.lengths) - 1

    def __contains__(self, word: str) -> bool:
        return self.entry(word) > 0

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self.arrays), self.tag_names)

    @cached_property
    def weights(self) -> EntryWeights:
        """The weight of each entry in a lattice, which is its scaled log probability."""
        return EntryWeights(self.frequencies)

    def entry(self, word: str) -> int:
        """Return the entry of a word in either script, or 0."""
        return self.index.entries(Batch((word,)), Spans([(0, len(word))]))[0] if word else 0

    def tag(self, entry: int) -> str:
        """Return the tag of an entry, or ""."""
        return self.tag_names[self.tag_numbers[entry]]

    def words(self) -> list[str]:
        """Return the words as they are stored, from entry 1 on."""
        return _slices(decode(self.characters), self.lengths[1:])

    def as_folded(self) -> dict[str, tuple[float, str | None]]:
        """Return each word with its frequency and its tag, as `from_folded` takes them."""
        tags = [self.tag_names[number] or None for number in self.tag_numbers[1:]]
        pairs = zip(self.frequencies[1:], tags, strict=True)
        return dict(zip(self.words(), pairs, strict=True))


def _merged(entries: Iterable["Entry"]) -> dict[str, tuple[float, str | None]]:
    """Merge entries as `Lexicon.from_entries` describes, into what `from_folded` takes."""
    # Equal pairs of a frequency and a tag share one tuple, which saves memory in a large list.
    shared: dict[tuple[Any, str | None], tuple[Any, str | None]] = {}

    # First merge the entries that are written alike.
    written: dict[str, tuple[float | None, str | None]] = {}
    for entry in entries:
        frequency, tag = written.pop(entry.word, (None, None))
        frequency = (frequency or None) if entry.frequency is None else entry.frequency
        pair = frequency, entry.tag or tag
        written[entry.word] = shared.setdefault(pair, pair)
    given = sorted(frequency for frequency, _ in written.values() if frequency)
    median = given[(len(given) - 1) // 2] if given else 1

    # Then merge the words that fold alike.
    merged: dict[str, tuple[float, str | None]] = {}
    spellings: dict[str, str] = {}  # by folded form, how a word that folding changes was written
    for word, (as_written, (frequency, tag)) in zip(
        fold_all(list(written)), written.items(), strict=True
    ):
        if frequency == 0:
            merged.pop(word, None)
        elif word not in merged or merged[word][0] < (frequency or median):
            pair = frequency or median, tag
            merged[word] = shared.setdefault(pair, pair)
            if word != as_written or word in spellings:
                spellings[word] = as_written

    is_simplified = len(spellings) * _SIMPLIFIED_RATIO < len(merged)
    for word, as_written in spellings.items():
        spellings[word] = spelling(as_written, word, is_simplified)
    return {spellings.get(word, word): pair for word, pair in merged.items()}


def fold_all(words: list[str]) -> list[str]:
    """Fold many words, much faster than one by one."""
    return _slices(Batch(("".join(words),)).folded(), map(len, words))


def _slices(text: str, lengths: Iterable[int]) -> list[str]:
    return [text[start:end] for start, end in pairwise(accumulate(lengths, initial=0))]
