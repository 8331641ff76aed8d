"""A user dictionary: a small lexicon of its own, so that the large one is never rebuilt."""

from collections.abc import Iterable

from chrg_py.segmenter.lexicon.index import Lexicon, fold_all
from chrg_py.support.wordlists.formats import Entry


class UserDictionary:
    """Entries that win where they can, and entries of frequency 0, which remove a word.

    Of several entries for one word the last counts.
    """

    def __init__(self, entries: Iterable[tuple[str, Entry]]) -> None:
        """Index entries, each given with the name of its file, or with "" if it has none."""
        listed = list(entries)
        last = dict(zip(fold_all([entry.word for _, entry in listed]), listed, strict=True))
        self.lexicon = Lexicon.from_folded(
            {
                word: (1 if entry.frequency is None else entry.frequency, entry.tag)
                for word, (_, entry) in last.items()
            }
        )
        self.entries = [last[word] for word in self.lexicon.words()]

    def origin(self, number: int) -> str:
        """Say where the entry with this number in `lexicon` was written."""
        file, entry = self.entries[number - 1]
        return f"user entry {file}:{entry.line}" if file else "user entry"
