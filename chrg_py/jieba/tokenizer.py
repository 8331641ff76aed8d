"""`Tokenizer`: jieba's calls, answered by a `Segmenter`."""

import os
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import TYPE_CHECKING, Any, BinaryIO

from chrg_py.errors import InputError
from chrg_py.jieba import modes
from chrg_py.jieba.arguments import (
    FileName,
    Text,
    existing,
    missing,
    strdecode,
    user_entries,
    warn_of_paddle,
    whole_number,
)
from chrg_py.jieba.dictionary import ADD, FORCE, REMOVE, Dictionary
from chrg_py.lazy import cached_property
from chrg_py.resources import jieba_file
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.main import default_lexicon, load_lexicon
from chrg_py.segmenter.results import Token

PICKLE_VERSION = 1
# People write a frequency this high to insist on a word.
INSISTENT = 10_000
# A shorter text is cut before other processes could start.
WORTH_SHARING = 2_000_000
# A dictionary that has this share of the default one's words is an edition of it.
_SHARE_IN_EDITION = 0.9


class Tokenizer:
    """A segmenter with a dictionary of its own, which can be changed. It pickles with its words.

    Args:
        dictionary: A file in place of the default dictionary. It is read on first use.

    Attributes:
        tmp_dir, cache_file: Not used. The cache is that of chrg-py.
    """

    def __init__(self, dictionary: FileName | None = None) -> None:
        self.dictionary = os.path.abspath(os.fsdecode(dictionary)) if dictionary else None
        self.tmp_dir = self.cache_file = None
        self.initialized = False
        self._jobs = 1

    def __repr__(self) -> str:
        return f"<Tokenizer dictionary={self.dictionary!r}>"

    def cut(
        self, sentence: Text, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> Iterator[str]:
        """Yield the words of `sentence`, and each whitespace character.

        Args:
            sentence: A text, or its bytes in UTF-8 or GBK.
            cut_all: Whether to give every dictionary word, though they overlap.
            HMM: Whether to use the model, which finds new words. Else the dictionary decides.
            use_paddle: Has no effect.
        """
        yield from self.lcut(sentence, cut_all, HMM, use_paddle)

    def lcut(
        self, sentence: Text, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> list[str]:
        """Return the words of `cut` as a list."""
        text, words = strdecode(sentence), self.FREQ
        if use_paddle:
            warn_of_paddle()
        if cut_all:
            tokens = modes.all_words(words.segmenter(text, model=False), text)
            return [token.text for token in modes.tokens_with_spaces(text, tokens)]
        if words.own is not None or len(text) >= WORTH_SHARING:
            return [token.text for token in self._tokens(text, HMM)]
        return modes.words_with_spaces(text, words.segmenter(text, bool(HMM)).cut(text))

    def cut_for_search(self, sentence: Text, HMM: bool = True) -> Iterator[str]:
        """Yield the words of `cut`, each after the dictionary words inside it."""
        yield from self.lcut_for_search(sentence, HMM)

    def lcut_for_search(self, sentence: Text, HMM: bool = True) -> list[str]:
        """Return the words of `cut_for_search` as a list."""
        return [token.text for token in self._tokens(strdecode(sentence), HMM, search=True)]

    def tokenize(
        self, unicode_sentence: str, mode: str = "default", HMM: bool = True
    ) -> Iterator[tuple[str, int, int]]:
        """Yield `(word, start, end)` for the words of `cut`, or in mode "search" of a search."""
        if not isinstance(unicode_sentence, str):
            raise InputError(
                f"tokenize takes a str, not {type(unicode_sentence).__name__}, since its offsets "
                "count characters. Decode bytes first."
            )
        if mode == "default":
            words = self.lcut(unicode_sentence, HMM=HMM)
            offsets = list(accumulate(map(len, words), initial=0))
            yield from zip(words, offsets, offsets[1:], strict=False)
        else:
            yield from (token[:3] for token in self._tokens(unicode_sentence, HMM, search=True))

    def add_word(self, word: Text, freq: int | str | None = None, tag: str | None = None) -> None:
        """Add a word. With the frequency 0 remove it, and with 10,000 or more force it."""
        frequency = None if freq is None else whole_number("A frequency", freq)
        effect = REMOVE if frequency == 0 else FORCE if (frequency or 0) >= INSISTENT else ADD
        self._change(word, effect, frequency, strdecode(tag) if tag else None)

    def del_word(self, word: Text) -> None:
        """Remove a word, so that it is cut apart."""
        self.add_word(word, 0)

    def load_userdict(self, f: FileName | Iterable[Text]) -> None:
        """Add the lines `word [frequency] [tag]` of a path, an open file or a list."""
        for entry in list(user_entries(f)):
            _add_listed(self.FREQ, entry.word, entry.frequency, entry.tag)

    def suggest_freq(self, segment: Text | Iterable[Text], tune: bool = False) -> int:
        """Return the frequency that would join a word, or keep a tuple's words apart.

        With `tune`, join or part them.
        """
        words = self.FREQ
        if isinstance(segment, Text) or not isinstance(segment, Iterable):
            word = strdecode(segment)
            frequency = max(words.joining_frequency(word), words.get(word, 0))
            if tune:
                self._change(word, ADD if word in words.lexicon else FORCE, frequency)
            return frequency
        parts = list(map(strdecode, segment))
        word = "".join(parts)
        by_chance = words.frequency_in_a_row(words.get(part, 0) for part in parts)
        frequency = min(by_chance, words.get(word, 0))
        if tune:
            self._change(word, REMOVE, frequency)
            self._cut_into(parts)
        return frequency

    def set_dictionary(self, dictionary_path: FileName) -> None:
        """Replace the dictionary, and forget the words that were added or removed."""
        self.dictionary = existing(dictionary_path)
        self.initialized = False

    def initialize(self, dictionary: FileName | None = None) -> None:
        """Load now what the first cut would load."""
        if dictionary and existing(dictionary) != self.dictionary:
            self.set_dictionary(dictionary)
        self.lcut("")

    def check_initialized(self) -> None:
        """As `initialize`."""
        self.initialize()

    def get_dict_file(self) -> BinaryIO:
        """Open the dictionary's file."""
        return open(self.dictionary or jieba_file("dict.txt"), "rb")

    @cached_property
    def FREQ(self) -> Dictionary:
        """The frequency of each word."""
        return Dictionary() if self.dictionary is None else _read(existing(self.dictionary))

    @property
    def total(self) -> int:
        """The sum of the frequencies."""
        return self.FREQ.total

    @property
    def initialized(self) -> bool:
        """Whether the dictionary is loaded. Setting it to False forgets all changes."""
        return "FREQ" in vars(self)

    @initialized.setter
    def initialized(self, value: bool) -> None:
        if not value:
            vars(self).pop("FREQ", None)

    def __getstate__(self) -> dict[str, Any]:
        words = self.FREQ
        return {
            "version": PICKLE_VERSION,
            "dictionary": self.dictionary,
            "lexicon": words.own and words.own.as_folded(),
            "changes": [(word, *change) for word, change in list(words.changes.items())],
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > PICKLE_VERSION:
            raise InputError("This Tokenizer was pickled by a newer chrg-py. Upgrade chrg-py.")
        Tokenizer.__init__(self, state["dictionary"])
        self.FREQ = Dictionary(state["lexicon"] and Lexicon.from_folded(state["lexicon"]))
        for change in state["changes"]:
            self.FREQ.change(*change)

    def _change(
        self, word: Text, effect: str, frequency: int | None, tag: str | None = None
    ) -> None:
        from chrg_py.formats.wordlists.entry import trim

        trimmed = trim(strdecode(word))
        if "\n" in trimmed:
            raise InputError(f"The word {trimmed!r:.80} holds a line feed. Add each by itself.")
        if trimmed:
            self.FREQ.change(trimmed, effect, frequency, tag)

    def _cut_into(self, parts: list[str]) -> None:
        """Where a removed word comes apart in another way, remove those pieces and add `parts`."""
        word, ends = "".join(parts), set(accumulate(map(len, parts)))
        for piece, start, end in list(self.tokenize(word)):
            if piece != word and not ends.isdisjoint(range(start + 1, end)):
                self.del_word(piece)
        pieces = self.lcut(word)
        for part in parts:
            if len(part) > 1 and part not in pieces:
                self.add_word(part)

    def _tokens(
        self, text: str, HMM: bool, search: bool = False, tagged: bool = False
    ) -> Iterable[Token]:
        """Return the tokens in jieba's order, with whitespace."""
        is_own = self.FREQ.own is not None
        tokens = self._segment(text, bool(HMM) and not is_own, search, tagged)
        if HMM and is_own:
            tokens = modes.with_new_words(tokens, self._segment(text, True, False, tagged))
        tokens = modes.tokens_with_spaces(text, tokens)
        return modes.inner_words_first(tokens) if search else tokens

    def _segment(self, text: str, model: bool, search: bool, tagged: bool) -> Iterable[Token]:
        segmenter = self.FREQ.segmenter(text, model, tagged)
        if self._jobs == 1 or len(text) < WORTH_SHARING:
            return segmenter.segment(text, search=search)
        return modes.in_processes(segmenter, text, self._jobs, search)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            raise missing("chrg_py.jieba.Tokenizer", name)


def _add_listed(words: Dictionary, word: str, frequency: float | None, tag: str | None) -> None:
    """Add a line of a file. In a list of counts, a common word's high frequency is no demand."""
    if frequency is None:
        words.change(word, ADD, None, tag)
    elif frequency == 0:
        words.change(word, REMOVE, 0, tag)
    else:
        insists = frequency >= INSISTENT and word not in words.lexicon
        words.change(word, FORCE if insists else ADD, max(int(frequency), 1), tag)


def _read(path: str) -> Dictionary:
    """Read a main dictionary. An edition of the default one only adds its further words to that."""
    lexicon, default = load_lexicon(path), default_lexicon()
    least = _SHARE_IN_EDITION * len(default)
    if len(lexicon) < least:
        return Dictionary(lexicon)
    usual = set(default.words())
    further = [(entry, word) for entry, word in enumerate(lexicon.words(), 1) if word not in usual]
    if len(lexicon) - len(further) < least:
        return Dictionary(lexicon)
    words = Dictionary()
    for entry, word in further:
        _add_listed(words, word, lexicon.frequencies[entry], lexicon.tag(entry) or None)
    return words


dt = Tokenizer()
