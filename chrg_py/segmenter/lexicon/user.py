"""`UserDictionary`: the entries of `user_dict` or `force_dict`, and where each was written.

It has a `Lexicon` of its own, so the large main lexicon is never rebuilt for it. Whether an entry
wins in a text is decided in `segmenter/user_entries.py`.
"""

from array import array
from collections.abc import Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Self

from chrg_py.files.arrays import Array
from chrg_py.kernel.user_entries import EntryFrequencies
from chrg_py.resources import GRAMMARS
from chrg_py.segmenter.lexicon.caching import Stored, load_index
from chrg_py.segmenter.lexicon.index import Lexicon, fold_all
from chrg_py.text.folding import spelling

if TYPE_CHECKING:
    from chrg_py.formats.wordlists.from_python import WordList

_ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

# One entry: the name of its file or "", the word, its frequency, its tag, and its line number.
# It is a plain tuple because a pickled `Segmenter` stores it.
UserEntry = tuple[str, str, float | None, str | None, int]


class UserDictionary:
    """The words that a user adds, and those that a user removes by giving them the frequency 0.

    Of several entries for one word, the last counts. Latin letters match in any case, but an entry
    with exactly the case of the text is preferred.
    """

    def __init__(self, stored: Stored) -> None:
        metadata, arrays = stored
        self.lexicon = Lexicon(arrays, metadata["tags"])
        self.frequencies = EntryFrequencies(self.lexicon.frequencies)
        self.has_removals: bool = metadata["has_removals"]
        self.has_tags = len(self.lexicon.tag_names) > 1
        self._file_names: list[str] = metadata["files"]
        self._files, self._lines = arrays["files"].items, arrays["lines"].items

    @classmethod
    def of(cls, entries: Iterable[UserEntry]) -> Self | None:
        """Index entries. Return None if there are none."""
        dictionary = cls(_index(entries))
        return dictionary if len(dictionary.lexicon) else None

    @classmethod
    def load(cls, words: "WordList | None", argument: str, encoding: str | None) -> Self | None:
        """Read and index the files and entries in `words`. Return None if there are no entries.

        `argument` is the name under which the caller gave them, for error messages.
        """
        if words is None:
            return None
        from chrg_py.formats.wordlists.from_python import entries_of, files_and_entries

        parts = files_and_entries(words, argument)

        def build() -> Stored:
            entries = entries_of(parts, encoding)
            return _index((file, e.word, e.frequency, e.tag, e.line) for file, e in entries)

        dictionary = load_index("user-dictionary", parts, encoding, build, cls)
        return dictionary if len(dictionary.lexicon) else None

    def entries(self) -> Iterator[UserEntry]:
        """Yield the entries, in the form that `of` takes."""
        for entry, (word, (frequency, tag)) in enumerate(self.lexicon.as_folded().items(), 1):
            yield self._file_names[self._files[entry]], word, frequency, tag, self._lines[entry]

    def origin(self, entry: int) -> str:
        """Say where an entry of `lexicon` was written, for an explanation."""
        file = self._file_names[self._files[entry]]
        return f"user entry {file}:{self._lines[entry]}" if file else "user entry"


def shipped_words(name: str) -> list[str]:
    """Read a list in grammars/knowledge. Whitespace separates words, and # begins a comment."""
    lines = (GRAMMARS / "knowledge" / name).read_text("utf-8").splitlines()
    return [word for line in lines if not line.startswith("#") for word in line.split()]


@cache
def lettered_words() -> UserDictionary:
    """Return the shipped list of words that mix letters and Chinese characters, such as T恤."""
    words = []
    for pattern in shipped_words("lettered-words.txt"):
        if "?" in pattern:  # it stands for each letter
            words += [pattern.replace("?", letter) for letter in _ALPHABET]
        else:
            words.append(pattern)
    return _LetteredWords(_index(("", word, None, None, 0) for word in words))


class _LetteredWords(UserDictionary):
    def origin(self, entry: int) -> str:
        return "listed word with letters"


def _index(entries: Iterable[UserEntry]) -> Stored:
    """Return the arrays of a lexicon of the entries, and two more that hold their origins."""
    listed = list(entries)
    words = [word for _, word, _, _, _ in listed]
    # The last entry for each folded word, under the form in which the lexicon stores that word
    last: dict[str, UserEntry] = {}
    for folded, entry in dict(zip(fold_all(words), listed, strict=True)).items():
        written = entry[1]
        last[folded if folded == written else spelling(written, folded, False)] = entry
    lexicon = Lexicon.from_folded(
        {
            word: (1 if frequency is None else frequency, tag)
            for word, (_, _, frequency, tag, _) in last.items()
        },
        any_case=True,
    )
    kept = [last[word] for word in lexicon.words()]
    files = [file for file, _, _, _, _ in kept]
    lines = [line for _, _, _, _, line in kept]
    file_numbers = {name: number for number, name in enumerate(dict.fromkeys(files))}
    metadata = {
        "tags": lexicon.tag_names,
        "files": list(file_numbers),
        "has_removals": 0 in lexicon.frequencies[1:],
    }
    origins = {
        "files": Array.of(array("i", [0, *(file_numbers[file] for file in files)])),
        "lines": Array.of(array("i", [0, *lines])),
    }
    return metadata, {**lexicon.arrays, **origins}
