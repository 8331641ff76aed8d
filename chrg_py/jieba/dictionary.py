"""`Dictionary`: the changeable word list behind `Tokenizer.FREQ`, and the segmenters made from it.

A jieba program may call `add_word` between any two cuts, but a `Segmenter` never changes. So a
change is only recorded, and the next cut makes a segmenter with the changes as user dictionaries.

Indexing every changed word each time would take quadratic time in a program that adds and cuts by
turns. So after a change, each cut at first indexes only the changed words that its text contains.
Once those cuts have cost as much as a full index would, the full index is built, and it is kept
until the next change. No order of calls then costs much more than it must.
"""

from collections.abc import Iterable, Iterator, MutableMapping
from functools import cache
from math import prod
from typing import NamedTuple, NoReturn

from chrg_py.jieba.arguments import UnsupportedError
from chrg_py.jieba.tags import Tags
from chrg_py.lazy import cached_property
from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.segmenter.lexicon.user import UserDictionary
from chrg_py.text import fold

# The effects of a change. The word becomes an entry of `user_dict`, one of `force_dict`, or one
# with the frequency 0, which is always cut apart.
ADD, FORCE, REMOVE = "add", "force", "remove"

# Rough costs, where 1 is the time to index one word.
_COST_OF_SEGMENTER = 50  # making a segmenter
_CHARACTERS_PER_COST = 5  # searching this many characters for changed words costs 1

# A segmenter's `user_dict` and `force_dict`.
_UserDictionaries = tuple[UserDictionary | None, UserDictionary | None]


class Change(NamedTuple):
    """The latest change to a word, as it was written: ADD, FORCE or REMOVE, with any frequency."""

    written: str
    effect: str
    frequency: int | None

    @property
    def is_deletion(self) -> bool:
        """Whether `del` took the word out of the mapping. `del_word` leaves it in, with a 0."""
        return self.effect == REMOVE and self.frequency is None

    def entry_frequency(self) -> int | None:
        """Return the frequency for the word's entry in a user dictionary."""
        return 0 if self.effect == REMOVE else self.frequency


class _Indexed:
    """What has been built since the last change.

    Attributes:
        segmenters: Those that have the full index, by whether they use the model and give tags.
        entries: The full index of the changed words, once it is built.
        spent: The cost of the cuts that were made without it.
    """

    def __init__(self) -> None:
        self.segmenters: dict[tuple[bool, bool], Segmenter] = {}
        self.entries: _UserDictionaries | None = None
        self.spent = 0


class Dictionary(MutableMapping[str, int]):
    """A mapping from words to frequencies: a lexicon, with a program's changes to it.

    Attributes:
        own: The lexicon that the program gave in place of the default one, if any.
        changes: The latest change to each word. Words are folded (normalised in script and width).
        tags: The tags that the program gave.
    """

    def __init__(self, own: Lexicon | None = None) -> None:
        self.own = own
        self.changes: dict[str, Change] = {}
        self.tags = Tags()
        # For finding the changed words in a text, whatever their case: the lengths of the words
        # with each first character, and the keys of `changes` for each case-folded word.
        self._lengths: dict[str, set[int]] = {}
        self._spellings: dict[str, set[str]] = {}
        self._indexed = _Indexed()

    @property
    def lexicon(self) -> Lexicon:
        """The words before any change."""
        return self.own or default_lexicon()

    def change(self, word: str, effect: str, frequency: int | None, tag: str | None) -> None:
        """Record a change, in constant time. A word keeps its tag unless it is given another."""
        if tag:
            self.tags[word] = tag
        folded = fold(word)
        self.changes[folded] = Change(word, effect, frequency)
        caseless = folded.casefold()
        self._spellings.setdefault(caseless, set()).add(folded)
        self._lengths.setdefault(caseless[0], set()).add(len(caseless))
        self._indexed = _Indexed()

    def segmenter(self, text: str, model: bool, tagged: bool = False) -> Segmenter:
        """Return a segmenter that has at least the changes that matter to `text`.

        With `model` it uses the default model, and otherwise the lexicon's frequencies. With
        `tagged` it gives PKU tags.
        """
        indexed = self._indexed
        if ready := indexed.segmenters.get((model, tagged)):
            return ready
        if indexed.entries is None:
            indexed.spent += _COST_OF_SEGMENTER + len(text) // _CHARACTERS_PER_COST
            if indexed.spent < len(self.changes):
                in_text = self._changed_in(fold(VisibleText(text).text))
                return self._segmenter_with(self._index(in_text), model, tagged)
            indexed.entries = self._index(list(self.changes))
        ready = self._segmenter_with(indexed.entries, model, tagged)
        indexed.segmenters[model, tagged] = ready
        return ready

    def tag(self, word: str) -> str | None:
        """Return the tag that the program, or its own lexicon, gives a word."""
        if tag := self.tags.get(word):
            return tag
        if self.own:
            return self.own.tag(self.own.entry(word)) or None
        return None

    def joining_frequency(self, word: str) -> int:
        """Return a frequency that makes `word` likelier than the lexicon's own cut of it."""
        parts = self._segmenter_with((None, None), False, False).cut(word)
        return self.chance_frequency(map(self._lexicon_frequency, parts)) + 1

    def chance_frequency(self, frequencies: Iterable[int]) -> int:
        """Return how often words of these frequencies would occur in a row by chance."""
        total = self._listed_total
        return int(total * prod(max(frequency, 1) / total for frequency in frequencies))

    @property
    def total(self) -> int:
        """The sum of the lexicon's frequencies, and of those that the program gave."""
        return self._listed_total + sum(one.frequency or 0 for one in list(self.changes.values()))

    def __getitem__(self, word: str) -> int:
        if isinstance(word, str):
            if change := self.changes.get(fold(word)):
                if change.is_deletion:
                    raise KeyError(word)
                given = change.frequency
                return self.joining_frequency(word) if given is None else given
            if word in self.lexicon:
                return self._lexicon_frequency(word)
        raise KeyError(word)

    def __setitem__(self, word: str, frequency: int) -> NoReturn:
        raise UnsupportedError("FREQ cannot be assigned to. Call add_word(word, frequency).")

    def __delitem__(self, word: str) -> None:
        """Have a word of the lexicon cut apart. Any other word is forgotten, as if never added."""
        if word not in self:
            raise KeyError(word)
        if word in self.lexicon:
            self.change(word, REMOVE, None, None)
        else:
            folded = fold(word)
            self._spellings[folded.casefold()].discard(folded)
            del self.changes[folded]
            self._indexed = _Indexed()

    def clear(self) -> NoReturn:
        raise UnsupportedError("FREQ cannot be emptied. Call set_dictionary(path) to replace it.")

    def copy(self) -> dict[str, int]:
        """Return the words and their frequencies as a plain dict."""
        unchanged = dict(zip(self.lexicon.words(), self.lexicon.frequencies[1:], strict=True))
        for folded in list(self.changes):
            unchanged.pop(folded, None)
        return {word: int(unchanged.get(word) or self[word]) for word in self}

    def __reduce__(self) -> tuple[object, ...]:
        """Make `copy.copy`, `copy.deepcopy` and `pickle` give a plain dict too."""
        return dict, (self.copy(),)

    def __iter__(self) -> Iterator[str]:
        words = dict.fromkeys(self.lexicon.words())
        for folded, change in list(self.changes.items()):
            if change.is_deletion:
                words.pop(folded, None)
            elif folded not in self.lexicon:
                words[change.written] = None
        return iter(words)

    def __len__(self) -> int:
        added = sum(word not in self.lexicon for word in list(self.changes))
        deleted = sum(change.is_deletion for change in list(self.changes.values()))
        return len(self.lexicon) + added - deleted

    def __bool__(self) -> bool:
        return True

    def _lexicon_frequency(self, word: str) -> int:
        return int(self.lexicon.frequencies[self.lexicon.entry(word)])

    @cached_property
    def _listed_total(self) -> int:
        return max(int(sum(self.lexicon.frequencies)), 1)

    def _changed_in(self, folded: str) -> set[str]:
        """Return the changed words that occur in a folded text."""
        # The sets are copied, since another thread may be adding a word.
        text, lengths, spellings = folded.casefold(), self._lengths, self._spellings
        return {
            word
            for start, first in enumerate(text)
            if first in lengths
            for length in tuple(lengths[first])
            for word in tuple(spellings.get(text[start : start + length], ()))
        }

    def _index(self, words: Iterable[str]) -> _UserDictionaries:
        """Build the user dictionary and the forced dictionary for some of the changed words."""
        # Another thread may have deleted one of the words.
        changes = {word: change for word in words if (change := self.changes.get(word))}
        forced = {word for word, change in changes.items() if change.effect == FORCE}
        if forced:
            # A forced word would split a longer added word that contains it, so force that one too.
            added = (word for word, change in changes.items() if change.effect == ADD)
            forced |= {word for word in added if not forced.isdisjoint(self._changed_in(word))}

        def indexed(chosen: Iterable[str]) -> UserDictionary | None:
            rows = [("", word, changes[word].entry_frequency(), None, 0) for word in chosen]
            return UserDictionary.of(rows) if rows else None

        return indexed(word for word in changes if word not in forced), indexed(forced)

    def _segmenter_with(self, entries: _UserDictionaries, model: bool, tagged: bool) -> Segmenter:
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
