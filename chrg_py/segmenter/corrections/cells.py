"""Words as character tags: a word's last character has the word's tag, and the others have `-`.

The learner and the run time both see text in this form, which is why they agree.
"""

from collections.abc import Iterable

from chrg_py.kernel import cells
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lattice.proposals import Indexes
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.text import Batch

# The word goes on; no character is there; a word without a tag ends.
INSIDE, SPACE, END = "-", " ", "end"
INSIDE_NUMBER, SPACE_NUMBER, END_NUMBER = range(3)

# A word that the segmenter knows is "known" or "rare". Others go by their first character.
WORD_KINDS = ("known", "rare", "unknown", "number", "latin", "other")
KNOWN = 0

# How many characters to either side a rule can see.
LONGEST_REACH = 12


class TagSet:
    """Numbers character tags as they are met."""

    def __init__(self) -> None:
        self.names = [INSIDE, SPACE, END]
        self._numbers = {name: number for number, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    def number(self, name: str) -> int:
        """Return the number of a character tag."""
        if name not in self._numbers:
            self._numbers[name] = len(self.names)
            self.names.append(name)
        return self._numbers[name]

    def of_words(self, tags: Iterable[str | None]) -> list[int]:
        """Return the number of the character tag that ends each word."""
        return [self.number(character_tag(tag)) for tag in tags]


def character_tag(word_tag: str | None) -> str:
    """Return the tag of a word's last character. A word's own tag `-` is written `'- '`."""
    return INSIDE + SPACE if word_tag == INSIDE else word_tag or END


def word_tag(character_tag: str) -> str:
    """Undo `character_tag`."""
    return INSIDE if character_tag == INSIDE + SPACE else character_tag


def word_kinds(batch: Batch, words: Spans, known: Indexes) -> bytes:
    """Return the number of each word's kind, given the indexes of the words that are known."""
    dictionary = default_lexicon()
    return cells.word_kinds(batch, words, known, dictionary.index, dictionary.frequencies)
