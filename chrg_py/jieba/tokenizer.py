"""`Tokenizer`, which has the methods of jieba's class of that name, and `dt`, the default one.

Its `Dictionary` (`dictionary.py`) records added and removed words, and provides a `Segmenter` that
has them. `modes.py` converts that segmenter's results to jieba's forms.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from typing import TYPE_CHECKING, Any, BinaryIO

from chrg_py.errors import InputError, check_pickle_version
from chrg_py.jieba import modes
from chrg_py.jieba.arguments import (
    FileName,
    Text,
    UnsupportedError,
    existing_path,
    no_such_attribute,
    strdecode,
    user_entries,
    warn_of_paddle,
    whole_number,
)
from chrg_py.jieba.dictionary import ADD, FORCE, REMOVE, Dictionary
from chrg_py.jieba.tags import Tags
from chrg_py.lazy import cached_property
from chrg_py.resources import jieba_file
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.main import default_lexicon, load_lexicon
from chrg_py.segmenter.results import Token
from chrg_py.stable_names import stable_name

PICKLE_VERSION = 1
# jieba's users give a word a very high frequency to insist on it. From this one up, it is forced.
FORCING_FREQUENCY = 10_000
# In characters. A shorter text is cut in less time than other processes need to start.
SHORTEST_PARALLEL_TEXT = 2_000_000
# A main dictionary with this share of the default one's words is taken for an edited copy of it.
_SHARE_IN_EDITED_COPY = 0.9


@stable_name
class Tokenizer:
    """A segmenter with a dictionary of its own, to which words can be added at any time.

    A pickle of it holds its added words and its dictionary, so it needs no file.

    Args:
        dictionary: A file to use in place of the default dictionary, as in `set_dictionary`. It is
            read on first use.

    Attributes:
        dictionary: The absolute path of that file, or None.
        tmp_dir, cache_file: Ignored, because chrg-py has its own cache.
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
            cut_all: Whether to give every dictionary word in the text, even those that overlap.
            HMM: Whether to use the model, which also finds words that the dictionary lacks. If
                false, the dictionary's frequencies alone decide.
            use_paddle: Ignored, with a warning.
        """
        yield from self.lcut(sentence, cut_all, HMM, use_paddle)

    def lcut(
        self, sentence: Text, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> list[str]:
        """Return the words of `cut` as a list."""
        text, dictionary = strdecode(sentence), self.FREQ
        if use_paddle:
            warn_of_paddle()
        if cut_all:
            tokens = modes.all_words(dictionary.segmenter(text, model=False), text)
            return [token.text for token in modes.tokens_with_spaces(text, tokens)]
        if dictionary.own is not None or len(text) >= SHORTEST_PARALLEL_TEXT:
            return [token.text for token in self._tokens(text, HMM)]
        return modes.words_with_spaces(text, dictionary.segmenter(text, bool(HMM)).cut(text))

    def cut_for_search(self, sentence: Text, HMM: bool = True) -> Iterator[str]:
        """Yield the words of `cut`, each after the shorter dictionary words inside it.

        This is search mode, for building an index: 电视台 also gives 电视.
        """
        yield from self.lcut_for_search(sentence, HMM)

    def lcut_for_search(self, sentence: Text, HMM: bool = True) -> list[str]:
        """Return the words of `cut_for_search` as a list."""
        return [token.text for token in self._tokens(strdecode(sentence), HMM, search=True)]

    def tokenize(
        self, unicode_sentence: str, mode: str = "default", HMM: bool = True
    ) -> Iterator[tuple[str, int, int]]:
        """Yield each word with its offsets in the text, as `(word, start, end)`.

        Args:
            unicode_sentence: The text, which must be a str.
            mode: "default" for the words of `cut`, or "search" for those of `cut_for_search`.
            HMM: As in `cut`.
        """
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
        """Add a word to the dictionary. It is kept whole unless that would split a better word.

        Args:
            word: The word. It matches in either script and in any case.
            freq: Its frequency. With 0 the word is removed, as by `del_word`. With 10,000 or more
                it is forced: it is kept whole wherever it fits.
            tag: The tag that `posseg` gives it.
        """
        frequency = None if freq is None else whole_number("A frequency", freq)
        if frequency == 0:
            effect = REMOVE
        elif frequency is not None and frequency >= FORCING_FREQUENCY:
            effect = FORCE
        else:
            effect = ADD
        self._change(word, effect, frequency, strdecode(tag) if tag else None)

    def del_word(self, word: Text) -> None:
        """Remove a word, so that it is always cut apart."""
        self.add_word(word, 0)

    def load_userdict(self, f: FileName | Iterable[Text]) -> None:
        """Add the words of a user dictionary, whose lines are `word [frequency] [tag]`.

        Each line acts as `add_word` does, except that a high frequency forces only a word that the
        main dictionary lacks. Loading the default dictionary's own file on top of that dictionary,
        as Sphinx does, changes nothing.

        Args:
            f: A path, an open file, or any other iterable of lines.
        """
        if self.FREQ.own is None and _is_default_dictionary(f):
            return
        for entry in list(user_entries(f)):
            _add_entry(self.FREQ, entry.word, entry.frequency, entry.tag)

    def suggest_freq(self, segment: Text | Iterable[Text], tune: bool = False) -> int:
        """Return the frequency at which a word would be kept whole, or cut into given words.

        Args:
            segment: A word to keep whole, such as "台中", or the words to keep apart, such as
                `("中", "将")`.
            tune: Whether also to change the dictionary, so that the text is cut that way.
        """
        dictionary = self.FREQ
        if isinstance(segment, Text) or not isinstance(segment, Iterable):
            word = strdecode(segment)
            frequency = max(dictionary.joining_frequency(word), dictionary.get(word, 0))
            if tune:
                self._change(word, ADD if word in dictionary.lexicon else FORCE, frequency)
            return frequency
        parts = list(map(strdecode, segment))
        word = "".join(parts)
        by_chance = dictionary.chance_frequency(dictionary.get(part, 0) for part in parts)
        frequency = min(by_chance, dictionary.get(word, 0))
        if tune:
            self._change(word, REMOVE, frequency)
            self._cut_into(parts)
        return frequency

    def set_dictionary(self, dictionary_path: FileName) -> None:
        """Replace the main dictionary with a file, and forget the words added or removed so far.

        The file's frequencies then decide, and the model only joins characters that they leave
        single. But if the file has nine tenths of the default dictionary's words, the model still
        decides, and the file's other words are added as by `load_userdict`.
        """
        self.dictionary = existing_path(dictionary_path)
        self.initialized = False

    def initialize(self, dictionary: FileName | None = None) -> None:
        """Load the dictionary and the model now, and not at the first cut.

        Args:
            dictionary: A file to use as the main dictionary, as in `set_dictionary`.
        """
        if dictionary and existing_path(dictionary) != self.dictionary:
            self.set_dictionary(dictionary)
        self.lcut("")

    def check_initialized(self) -> None:
        """Call `initialize`."""
        self.initialize()

    def get_dict_file(self) -> BinaryIO:
        """Open the main dictionary's file, to read its bytes."""
        return open(self.dictionary or jieba_file("dict.txt"), "rb")

    @cached_property
    def FREQ(self) -> Dictionary:
        """A mapping from each word to its frequency, with the changes made so far.

        Words can be deleted from it, but only `add_word` adds them. A copy of it is a plain dict.
        """
        if self.dictionary is None:
            return Dictionary()
        return _read_main_dictionary(existing_path(self.dictionary))

    @property
    def total(self) -> int:
        """The sum of the frequencies. It follows `FREQ` by itself, so assignments are ignored."""
        return self.FREQ.total

    @total.setter
    def total(self, value: int) -> None:
        """Let a program subtract the frequency of a word that it deleted, as it must in jieba."""

    @property
    def user_word_tag_tab(self) -> Tags:
        """The tags that were given with added words. Changing them changes `posseg`'s tags."""
        return self.FREQ.tags

    @user_word_tag_tab.setter
    def user_word_tag_tab(self, tags: Mapping[str, str]) -> None:
        replacement = Tags()
        replacement.update(tags)
        self.FREQ.tags = replacement

    @property
    def initialized(self) -> bool:
        """Whether the dictionary is loaded. Setting it to False forgets all changes."""
        return "FREQ" in vars(self)

    @initialized.setter
    def initialized(self, value: bool) -> None:
        if not value:
            vars(self).pop("FREQ", None)

    def __getstate__(self) -> dict[str, Any]:
        dictionary = self.FREQ
        tags = dictionary.tags.copy()
        changes = [(*one, tags.pop(one.written, None)) for one in list(dictionary.changes.values())]
        return {
            "version": PICKLE_VERSION,
            "dictionary": self.dictionary,
            "lexicon": dictionary.own and dictionary.own.as_folded(),
            "changes": changes,
            "other_tags": tags,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle_version("Tokenizer", state["version"], PICKLE_VERSION)
        Tokenizer.__init__(self, state["dictionary"])
        self.FREQ = Dictionary(state["lexicon"] and Lexicon.from_folded(state["lexicon"]))
        for change in state["changes"]:
            self.FREQ.change(*change)
        self.FREQ.tags.update(state.get("other_tags", {}))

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
        """Change the dictionary so that a word that has just been removed is cut into `parts`.

        Its pieces that cross a wanted cut are removed, and the parts that are still missing added.
        """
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
        # If the program gave its own lexicon, that decides, and the model only adds new words.
        has_own_lexicon = self.FREQ.own is not None
        tokens = self._segment(text, bool(HMM) and not has_own_lexicon, search, tagged)
        if HMM and has_own_lexicon:
            tokens = modes.with_new_words(tokens, self._segment(text, True, False, tagged))
        tokens = modes.tokens_with_spaces(text, tokens)
        return modes.inner_words_first(tokens) if search else tokens

    def _segment(self, text: str, model: bool, search: bool, tagged: bool) -> Iterable[Token]:
        segmenter = self.FREQ.segmenter(text, model, tagged)
        if self._jobs == 1 or len(text) < SHORTEST_PARALLEL_TEXT:
            return segmenter.segment(text, search=search)
        return modes.in_processes(segmenter, text, self._jobs, search)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            raise no_such_attribute("chrg_py.jieba.Tokenizer", name)

        def __setattr__(self, name: str, value: Any) -> None:
            if name == "FREQ" and not isinstance(value, Dictionary):
                raise UnsupportedError(
                    "FREQ cannot be replaced. Call add_word, del_word or set_dictionary. To forget "
                    "all changes, set the tokenizer's `initialized` to False."
                )
            super().__setattr__(name, value)


def _is_default_dictionary(source: FileName | Iterable[Text]) -> bool:
    if not isinstance(source, str | bytes | os.PathLike):
        return False
    return os.path.samefile(source, jieba_file("dict.txt"))


def _add_entry(dictionary: Dictionary, word: str, frequency: float | None, tag: str | None) -> None:
    """Add an entry that was read from a file.

    The file may be a list of counts, in which a known word has a high frequency only because it is
    common. So only a word that the lexicon lacks is forced.
    """
    if frequency is None:
        dictionary.change(word, ADD, None, tag)
    elif frequency == 0:
        dictionary.change(word, REMOVE, 0, tag)
    else:
        is_forced = frequency >= FORCING_FREQUENCY and word not in dictionary.lexicon
        dictionary.change(word, FORCE if is_forced else ADD, max(int(frequency), 1), tag)


def _read_main_dictionary(path: str) -> Dictionary:
    """Read a dictionary file. An edited copy of the default one becomes additions to that one."""
    lexicon, default = load_lexicon(path), default_lexicon()
    least = _SHARE_IN_EDITED_COPY * len(default)
    if len(lexicon) < least:
        return Dictionary(lexicon)
    known = set(default.words())
    extra = [(entry, word) for entry, word in enumerate(lexicon.words(), 1) if word not in known]
    if len(lexicon) - len(extra) < least:
        return Dictionary(lexicon)
    dictionary = Dictionary()
    for entry, word in extra:
        _add_entry(dictionary, word, lexicon.frequencies[entry], lexicon.tag(entry) or None)
    return dictionary


dt = Tokenizer()
