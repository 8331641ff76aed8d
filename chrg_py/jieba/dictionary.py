"""A dictionary that changes, over segmenters that never do."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from math import prod
from typing import NamedTuple, NoReturn

from chrg_py.jieba.arguments import UnsupportedError
from chrg_py.lazy import cached_property
from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.segmenter.lexicon.user import UserDictionary
from chrg_py.text import fold

# What a change does to its word: as an entry of `user_dict`, of `force_dict`, or of frequency 0.
ADD, FORCE, REMOVE = "add", "force", "remove"

# Making a segmenter costs about as much as indexing this many words, and so does looking for
# words in five times as many characters.
_COST_OF_SEGMENTER = 50
_CHARACTERS_PER_WORD = 5

# A segmenter's `user_dict` and `force_dict`.
_Entries = tuple[UserDictionary | None, UserDictionary | None]


class Change(NamedTuple):
    """The last that a program has said of a word."""

    effect: str
    frequency: int | None
    tag: str | None

    def as_entry(self) -> int | None:
        """Return the frequency that a user dictionary is to have."""
        return 0 if self.effect == REMOVE else self.frequency


class _Indexed:
    """What has been built since the last change, and the work that was spent on doing without."""

    def __init__(self) -> None:
        self.segmenters: dict[tuple[bool, bool], Segmenter] = {}
        self.entries: _Entries | None = None
        self.spent = 0


class Dictionary(Mapping[str, int]):
    """The frequencies of a lexicon's words, with a program's changes to them.

    Attributes:
        own: The lexicon that replaces the default one, if any.
        changes: By folded word.
    """

    def __init__(self, own: Lexicon | None = None) -> None:
        self.own = own
        self.changes: dict[str, Change] = {}
        # These find the changed words in a text, whatever their case.
        self._lengths: dict[str, set[int]] = {}
        self._spellings: dict[str, set[str]] = {}
        self._indexed = _Indexed()

    @property
    def lexicon(self) -> Lexicon:
        """The words before any change."""
        return self.own or default_lexicon()

    def change(self, word: str, effect: str, frequency: int | None, tag: str | None) -> None:
        """Note a change, in constant time. A word keeps its tag unless it is given another."""
        word = fold(word)
        if not tag and word in self.changes:
            tag = self.changes[word].tag
        self.changes[word] = Change(effect, frequency, tag)
        caseless = word.casefold()
        self._spellings.setdefault(caseless, set()).add(word)
        self._lengths.setdefault(caseless[0], set()).add(len(caseless))
        self._indexed = _Indexed()

    def segmenter(self, text: str, model: bool, tagged: bool = False) -> Segmenter:
        """Return a segmenter that knows of all the changes that bear on `text`.

        After a change, only the words of the text at hand are indexed. All are indexed once that
        has cost as much as indexing all, so no order of calls costs much more than it must.
        """
        indexed = self._indexed
        if ready := indexed.segmenters.get((model, tagged)):
            return ready
        if indexed.entries is None:
            indexed.spent += _COST_OF_SEGMENTER + len(text) // _CHARACTERS_PER_WORD
            if indexed.spent < len(self.changes):
                at_hand = self._changed_in(fold(Visible(text).text))
                return self._with(self._index(at_hand), model, tagged)
            indexed.entries = self._index(list(self.changes))
        ready = indexed.segmenters[model, tagged] = self._with(indexed.entries, model, tagged)
        return ready

    def tag(self, word: str) -> str | None:
        """Return the tag that the program, or its own lexicon, gives a word."""
        if self.changes and (change := self.changes.get(fold(word))) and change.tag:
            return change.tag
        return self.own.tag(self.own.entry(word)) or None if self.own else None

    def joining_frequency(self, word: str) -> int:
        """Return a frequency that makes `word` likelier than the lexicon's own cut of it."""
        parts = self._with((None, None), False, False).cut(word)
        return self.frequency_in_a_row(map(self._listed, parts)) + 1

    def frequency_in_a_row(self, frequencies: Iterable[int]) -> int:
        """Return how often words of these frequencies would meet by chance."""
        total = self._listed_total
        return int(total * prod(max(frequency, 1) / total for frequency in frequencies))

    @property
    def total(self) -> int:
        """The sum of the lexicon's frequencies, and of those that the program gave."""
        return self._listed_total + sum(one.frequency or 0 for one in list(self.changes.values()))

    def __getitem__(self, word: str) -> int:
        if isinstance(word, str):
            if change := self.changes.get(fold(word)):
                given = change.frequency
                return self.joining_frequency(word) if given is None else given
            if word in self.lexicon:
                return self._listed(word)
        raise KeyError(word)

    def __setitem__(self, word: str, frequency: int) -> NoReturn:
        raise UnsupportedError("FREQ can only be read. Call add_word(word, frequency).")

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys([*self.lexicon.words(), *self.changes]))

    def __len__(self) -> int:
        return len(self.lexicon) + sum(word not in self.lexicon for word in list(self.changes))

    def __bool__(self) -> bool:
        return True

    def _listed(self, word: str) -> int:
        return int(self.lexicon.frequencies[self.lexicon.entry(word)])

    @cached_property
    def _listed_total(self) -> int:
        return max(int(sum(self.lexicon.frequencies)), 1)

    def _changed_in(self, folded: str) -> set[str]:
        # The sets are copied, since another thread may be adding a word.
        text, lengths, spellings = folded.casefold(), self._lengths, self._spellings
        return {
            word
            for start, first in enumerate(text)
            if first in lengths
            for length in tuple(lengths[first])
            for word in tuple(spellings.get(text[start : start + length], ()))
        }

    def _index(self, words: Iterable[str]) -> _Entries:
        changes = {word: self.changes[word] for word in words}
        forced = {word for word, change in changes.items() if change.effect == FORCE}
        if forced:  # a forced word would tear a longer entry, unless that is forced too
            added = (word for word, change in changes.items() if change.effect == ADD)
            forced |= {word for word in added if not forced.isdisjoint(self._changed_in(word))}

        def indexed(chosen: Iterable[str]) -> UserDictionary | None:
            rows = [("", word, changes[word].as_entry(), None, 0) for word in chosen]
            return UserDictionary.of(rows) if rows else None

        return indexed(word for word in changes if word not in forced), indexed(forced)

    def _with(
        self,
        entries: _Entries,
        model: bool,
        tagged: bool,
    ) -> Segmenter:
        plain = _plain_segmenter(model, tagged)
        if entries == (None, None) and (model or not self.own):
            return plain
        settings = plain._pipeline.settings
        return Segmenter._of(
            settings._replace(
                user_dictionary=entries[0],
                force_dictionary=entries[1],
                lexicon=None if model else self.own or "default",
            )
        )


@cache
def _plain_segmenter(model: bool, tagged: bool) -> Segmenter:
    return Segmenter(lexicon=None if model else "default", tagset="pku" if tagged else "upos")
