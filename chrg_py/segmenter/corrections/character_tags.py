"""Character tags: a word's last character has the word's tag, and its other characters have `-`.

So `电视台/n 播出/v` has the tags `- - n - v`, or `- - end - end` if the words are untagged. Rules
are learnt and run on text in this one form, so that they do at run time what the learner counted.
"""

from collections.abc import Iterable

from chrg_py.kernel import tagged_characters
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lattice.proposals import Indexes
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.text import Batch

INSIDE = "-"  # the word goes on after this character
BLANK = " "  # padding, which stands for whitespace and for the edges of a text
END = "end"  # the last character of a word that has no tag
# Their ids in every `TagSet`. All ids from END_ID up are those of tags that end a word.
INSIDE_ID, BLANK_ID, END_ID = range(3)

# What a rule can ask for with within(Kind), in the order of the kernel's ids for them. A word that
# the segmenter knows is "known" or "rare". Any other is classed by its first character.
WORD_KINDS = ("known", "rare", "unknown", "number", "latin", "other")
KNOWN_WORD = WORD_KINDS.index("known")

# How many characters to either side a rule may look. prolog/segment/correction_rules.pl has the
# same limit. It is arbitrary: the shipped templates need 4.
MAX_REACH = 12

# Some corpora have a word tag `-`. As a character tag it gets a space, to tell it from INSIDE.
_ESCAPED_HYPHEN = "- "


class TagSet:
    """Gives each character tag an id, in the order in which the tags are first seen.

    Attributes:
        names: The tag of each id.
    """

    def __init__(self) -> None:
        self.names = [INSIDE, BLANK, END]
        self._ids = {name: tag_id for tag_id, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    def id_of(self, name: str) -> int:
        """Return the id of a character tag, which is added if it is new."""
        if name not in self._ids:
            self._ids[name] = len(self.names)
            self.names.append(name)
        return self._ids[name]

    def ids_of_words(self, word_tags: Iterable[str | None]) -> list[int]:
        """Return, for each word's tag, the id of the tag of the word's last character."""
        return [self.id_of(character_tag(tag)) for tag in word_tags]


def character_tag(word_tag: str | None) -> str:
    """Return the tag of a word's last character, given the word's tag or None."""
    return _ESCAPED_HYPHEN if word_tag == INSIDE else word_tag or END


def word_tag(character_tag: str) -> str:
    """Return the tag of a word, given that of its last character."""
    return INSIDE if character_tag == _ESCAPED_HYPHEN else character_tag


def word_kinds(batch: Batch, words: Spans, known: Indexes) -> bytes:
    """Return each word's index in `WORD_KINDS`. `known` are the segmenter's dictionaries."""
    dictionary = default_lexicon()
    return tagged_characters.word_kinds(
        batch, words, known, dictionary.index, dictionary.frequencies
    )
