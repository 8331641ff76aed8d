"""A user dictionary: a lexicon of its own, so that the large one is never rebuilt."""

from array import array
from collections.abc import Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Self

from chrg_py.files.arrays import Array
from chrg_py.kernel.user_entries import Frequencies
from chrg_py.resources import GRAMMARS
from chrg_py.segmenter.lexicon.caching import Stored, indexed
from chrg_py.segmenter.lexicon.index import Lexicon, fold_all
from chrg_py.text.folding import spelling

if TYPE_CHECKING:
    from chrg_py.formats.wordlists.given import Words

_ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

# The name of its file or "", the word, its frequency, its tag, and its line.
Row = tuple[str, str, float | None, str | None, int]


class UserDictionary:
    """Entries that ask to be words, and entries of frequency 0, which remove a word.

    Of several entries for one word the last counts. An entry matches whatever the case of its
    Latin letters, unless another entry has the very case of the text.
    """

    def __init__(self, stored: Stored) -> None:
        metadata, arrays = stored
        self.lexicon = Lexicon(arrays, metadata["tags"])
        self.frequencies = Frequencies(self.lexicon.frequencies)
        self.has_removals: bool = metadata["has_removals"]
        self.has_tags = len(self.lexicon.tag_names) > 1
        self._file_names: list[str] = metadata["files"]
        self._files, self._lines = arrays["files"].items, arrays["lines"].items

    @classmethod
    def of(cls, rows: Iterable[Row]) -> Self | None:
        """Index entries, if there are any."""
        dictionary = cls(_index(rows))
        return dictionary if len(dictionary.lexicon) else None

    @classmethod
    def load(cls, words: "Words | None", argument: str, encoding: str | None) -> Self | None:
        """Read the files and entries that a caller gave, if there are any."""
        if words is None:
            return None
        from chrg_py.formats.wordlists.given import entries_of, parts_of

        parts = parts_of(words, argument)

        def index() -> Stored:
            entries = entries_of(parts, encoding)
            return _index((file, e.word, e.frequency, e.tag, e.line) for file, e in entries)

        dictionary = indexed("user-dictionary", parts, encoding, index, cls)
        return dictionary if len(dictionary.lexicon) else None

    def rows(self) -> Iterator[Row]:
        """Yield what `of` takes."""
        for entry, (word, (frequency, tag)) in enumerate(self.lexicon.as_folded().items(), 1):
            yield self._file_names[self._files[entry]], word, frequency, tag, self._lines[entry]

    def origin(self, entry: int) -> str:
        """Say where an entry of `lexicon` was written."""
        file = self._file_names[self._files[entry]]
        return f"user entry {file}:{self._lines[entry]}" if file else "user entry"


@cache
def lettered_words() -> UserDictionary:
    """Return the shipped words of letters with characters, such as T恤."""
    path = GRAMMARS / "knowledge" / "lettered-words.txt"
    lines = (line for line in path.read_text("utf-8").splitlines() if not line.startswith("#"))
    patterns = " ".join(lines).split()
    words = (p.replace("?", a) for p in patterns for a in (_ALPHABET if "?" in p else "?"))
    return _Shipped(_index(("", word, None, None, 0) for word in words))


class _Shipped(UserDictionary):
    def origin(self, entry: int) -> str:
        return "listed word with letters"


def _index(rows: Iterable[Row]) -> Stored:
    listed = list(rows)
    last = dict(zip(fold_all([row[1] for row in listed]), listed, strict=True))
    last = {
        word if word == row[1] else spelling(row[1], word, False): row for word, row in last.items()
    }
    lexicon = Lexicon.from_folded(
        {word: (1 if row[2] is None else row[2], row[3]) for word, row in last.items()},
        any_case=True,
    )
    kept = [last[word] for word in lexicon.words()]
    files = {name: number for number, name in enumerate(dict.fromkeys(row[0] for row in kept))}
    metadata = {
        "tags": lexicon.tag_names,
        "files": list(files),
        "has_removals": 0 in lexicon.frequencies[1:],
    }
    origins = {
        "files": Array.of(array("i", [0, *(files[row[0]] for row in kept)])),
        "lines": Array.of(array("i", [0, *(row[4] for row in kept)])),
    }
    return metadata, {**lexicon.arrays, **origins}
