"""A lexicon, indexed so that all its words in a text are found at once."""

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
from chrg_py.text.folding import TWO_FACED, decode, encode, fold, spelling

if TYPE_CHECKING:
    from chrg_py.formats.wordlists.formats import Entry


class Lexicon:
    """Folded words with their frequencies and tags. Entries count from 1; 0 stands for no word.

    Attributes:
        characters: The code points of the words, end to end, each word as `spelling` gives it.
        frequencies, lengths, tag_numbers: One value for each entry, and a 0 before them.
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
        if max_item(self.tag_numbers, 4) >= len(tag_names):
            raise ValueError("a tag has no name")
        cased = None
        if "cased_nodes" in arrays:
            cased = Index(arrays["cased_nodes"].items, arrays["cased_openings"].items, count)
        nodes, openings = arrays["nodes"].items, arrays["openings"].items
        self.index = Index(nodes, openings, count, cased is not None, cased)

    @classmethod
    def from_entries(cls, entries: Iterable["Entry"]) -> Self:
        """Index entries. A later entry for a word updates an earlier one; frequency 0 removes it.

        A word without a frequency gets the median one. Of words that fold alike, the commonest
        gives the frequency and the tag.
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
        return cls.from_columns(
            encode("".join(ordered)),
            array("i", [0, *map(len, ordered)]),
            array("f", [0, *(min(words[word][0], 1e30) for word in ordered)]),
            array("i", [0, *map(numbers.__getitem__, tags)]),
            list(numbers),
            [n for n, word in enumerate(ordered, 1) if word.lower() != word.upper()] * any_case,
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
        """Index words that are given as the attributes of these names have them.

        If `any_case` lists the entries that have letters, those match in any case.
        """
        text = decode(characters)
        for character in TWO_FACED:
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
        """The log probability of each entry."""
        return EntryWeights(self.frequencies)

    def entry(self, word: str) -> int:
        """Return the entry of a word in either script, or 0."""
        return self.index.entries(Batch((word,)), Spans([(0, len(word))]))[0] if word else 0

    def tag(self, entry: int) -> str:
        """Return the tag of an entry, or ""."""
        return self.tag_names[self.tag_numbers[entry]]

    def words(self) -> list[str]:
        """Return the folded words of the entries."""
        return _slices(decode(self.characters), self.lengths[1:])

    def as_folded(self) -> dict[str, tuple[float, str | None]]:
        """Return what `from_folded` takes."""
        tags = [self.tag_names[number] or None for number in self.tag_numbers[1:]]
        pairs = zip(self.frequencies[1:], tags, strict=True)
        return dict(zip(self.words(), pairs, strict=True))


def _merged(entries: Iterable["Entry"]) -> dict[str, tuple[float, str | None]]:
    # Equal pairs share one tuple, since a full dictionary has few different ones.
    shared: dict[tuple[Any, str | None], tuple[Any, str | None]] = {}
    written: dict[str, tuple[float | None, str | None]] = {}
    for entry in entries:
        frequency, tag = written.pop(entry.word, (None, None))
        frequency = (frequency or None) if entry.frequency is None else entry.frequency
        pair = frequency, entry.tag or tag
        written[entry.word] = shared.setdefault(pair, pair)
    given = sorted(frequency for frequency, _ in written.values() if frequency)
    usual = given[(len(given) - 1) // 2] if given else 1
    merged: dict[str, tuple[float, str | None]] = {}
    spellings: dict[str, str] = {}
    for word, (as_written, (frequency, tag)) in zip(
        fold_all(list(written)), written.items(), strict=True
    ):
        if frequency == 0:
            merged.pop(word, None)
        elif word not in merged or merged[word][0] < (frequency or usual):
            pair = frequency or usual, tag
            merged[word] = shared.setdefault(pair, pair)
            if word != as_written or word in spellings:
                spellings[word] = as_written
    # A list is taken to be simplified unless many of its words fold.
    is_simplified = len(spellings) * 20 < len(merged)
    for word, as_written in spellings.items():
        spellings[word] = spelling(as_written, word, is_simplified)
    return {spellings.get(word, word): pair for word, pair in merged.items()}


def fold_all(words: list[str]) -> list[str]:
    """Fold many words, much faster than one by one."""
    return _slices(Batch(("".join(words),)).folded(), map(len, words))


def _slices(text: str, lengths: Iterable[int]) -> list[str]:
    return [text[start:end] for start, end in pairwise(accumulate(lengths, initial=0))]
