# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Segmented text as a sequence of tagged characters, on which correction rules are learnt and run.

A word's last character carries the word's tag, and its other characters carry INSIDE. A rule can
therefore cut a word, join two or change a word's tag by replacing the tag of a single character.

Whitespace is left out. In its place, and at both ends, stands padding: `margin` spaces that are
tagged BLANK. No rule looks further than `margin`, so none sees across whitespace or into the next
text. Here is `电视台/n 播出/v`, with a margin of 2, `-` for INSIDE and `_` for BLANK:

    index      0  1  2   3   4   5   6   7  8
    character        电  视  台  播  出
    tag        _  _  -   -   n   -   v   _  _
    position         0   1   2   3   4

An index counts in this padded sequence, and a position in the batch.
"""

from collections.abc import Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.correction_constants import (
    BLANK,
    INSIDE,
    KNOWN_WORD,
    LATIN_WORD,
    NUMBER_WORD,
    OTHER_WORD,
    RARE_WORD,
    UNKNOWN_WORD,
)
from cython.cimports.chrg_py.kernel.index import Index, is_known
from cython.cimports.chrg_py.kernel.memory import address_of, pin_buffer, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import DIGIT, FREE, HAN, LETTER, NUMERAL, SPACE

# A known word is rare if its frequency in the default dictionary is below this. Other lexicons are
# not asked, because they count on other scales or have no frequencies. Stored rules rely on it.
RARE_BELOW = cy.declare(cy.float, 10)
# Indexes are C ints, and this keeps them well below overflow.
MAX_SIZE = cy.declare(cy.Py_ssize_t, 1 << 30)
ARRAY_COUNT = cy.declare(cy.int, 5)


@cy.final
@cy.cclass
class TaggedCharacters:
    """The words of a batch as five parallel arrays, each of length `size`.

    Args:
        margin: The width of the padding, at least 1.
        tags: The id of each word's tag, or one id for all words.
        locked: A flag for each gap of the batch that no rule may change, although it is FREE.
        kinds: The kind of each word, from `word_kinds`. It is needed only if a rule asks for it.

    Attributes:
        character: The folded code point.
        tag: The id of the character's tag.
        gap_is_free: Whether a rule may make or remove a cut after the character.
        word_kind: The kind of the word that the character is in.
        position: Where the character is in the batch.
    """

    def __init__(
        self,
        batch: Batch,
        margin: cy.int,
        words: Spans,
        tags: Sequence[int] | int,
        locked: bytes | None = None,
        kinds: bytes | None = None,
    ) -> None:
        words.check_within(batch.size)
        size: cy.Py_ssize_t = margin
        for position in range(batch.size):
            if batch.kind[position] != SPACE:
                size += 1 + margin * _precedes_padding(batch, position)
        if margin < 1 or size >= MAX_SIZE:
            raise ValueError("the margin is below 1, or the padded text is too long")
        self.size = size
        self.block = zeroed_bytes(ARRAY_COUNT * size * cy.sizeof(cy.int))
        self.character = cy.cast(cy.p_int, address_of(self.block, 0))
        self.tag = self.character + size
        self.gap_is_free = self.tag + size
        self.word_kind = self.gap_is_free + size
        self.position = self.word_kind + size

        # Fill everything with padding, and then write the characters over it.
        index: cy.Py_ssize_t
        for index in range(size):
            self.character[index], self.tag[index] = ord(" "), BLANK

        is_locked: cy.p_uchar = cy.NULL if locked is None else address_of(locked, batch.size + 1)
        word_kinds: cy.p_uchar = cy.NULL if kinds is None else address_of(kinds, words.count)
        shared_tag: cy.int = tags if isinstance(tags, int) else -1
        word: cy.Py_ssize_t = -1  # the last word that starts at or before `position`
        index = margin
        for position in range(batch.size):
            while word + 1 < words.count and words.items[word + 1].start <= position:
                word += 1
            if batch.kind[position] == SPACE:
                continue
            self.character[index] = batch.code[position]
            self.position[index] = position
            self.gap_is_free[index] = batch.gap[position + 1] == FREE and not (
                is_locked and is_locked[position + 1]
            )
            if word >= 0 and words.items[word].end == position + 1:
                self.tag[index] = shared_tag if shared_tag >= 0 else tags[word]
            else:
                self.tag[index] = INSIDE
            if word >= 0 and word_kinds:
                self.word_kind[index] = word_kinds[word]
            index += 1 + margin * _precedes_padding(batch, position)

    def arrays(self) -> list[memoryview]:
        """Return views of `character`, `tag`, `gap_is_free`, `word_kind` and `position`."""
        numbers = memoryview(self.block).cast("i")
        return [numbers[n * self.size : (n + 1) * self.size] for n in range(ARRAY_COUNT)]

    def words(self, new_tags: dict) -> Spans:
        """Turn the characters back into spans of the batch, each with its tag's id as its value.

        Args:
            new_tags: Maps an index to the tag that is read in place of the one stored there.
        """
        block = zeroed_bytes(cy.cast(cy.Py_ssize_t, self.size) * cy.sizeof(cy.int))
        tags = cy.cast(cy.p_int, address_of(block, 0))
        for index in range(self.size):
            tags[index] = self.tag[index]
        changed: cy.int
        for changed, tag in new_tags.items():
            if 0 <= changed < self.size:
                tags[changed] = tag
        words: Spans = Spans.__new__(Spans)
        start: cy.int = -1  # the position at which the current word began, or -1 between words
        for index in range(self.size):
            if self.tag[index] != BLANK:
                start = self.position[index] if start < 0 else start
                if tags[index] != INSIDE:
                    words.add(start, self.position[index] + 1, tags[index])
                    start = -1
        return words


@cy.cfunc
@cy.exceptval(check=False)
def _precedes_padding(batch: Batch, position: cy.int) -> cy.bint:
    return position + 1 == batch.size or batch.kind[position + 1] == SPACE


def word_kinds(
    batch: Batch, words: Spans, known: tuple, default: Index, frequencies: object
) -> bytes:
    """Return the kind of each word, as a correction rule's `within(Kind)` sees it.

    A word that the segmenter knows is KNOWN_WORD or RARE_WORD. Any other word is classed by its
    first character.

    Args:
        known: An `Index` for each of the segmenter's dictionaries.
        default: The `Index` of the default dictionary.
        frequencies: The frequency of each of its entries, as 32-bit floats.
    """
    words.check_within(batch.size)
    pins = []
    byte_count: cy.Py_ssize_t = cy.cast(cy.Py_ssize_t, default.entry_count) * cy.sizeof(cy.float)
    frequency = cy.cast(cy.p_float, pin_buffer(frequencies, byte_count, pins))
    kinds = zeroed_bytes(words.count)
    kind = address_of(kinds, 0)
    for number in range(words.count):
        word = words.items[number]
        first = batch.kind[word.start]
        if is_known(known, batch, word.start, word.end):
            entry = default.entry_at(batch, word.start, word.end)
            kind[number] = KNOWN_WORD if entry and frequency[entry] >= RARE_BELOW else RARE_WORD
        elif first in (NUMERAL, DIGIT):
            kind[number] = NUMBER_WORD
        elif first == HAN:
            kind[number] = UNKNOWN_WORD
        else:
            kind[number] = LATIN_WORD if first == LETTER else OTHER_WORD
    return kinds
