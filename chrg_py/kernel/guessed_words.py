# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Cuts a user's entry free from a longer word that the model only guessed: 宝钗 from 宝钗笑.

The model often joins a name to the word beside it, and may be very sure of that. One cause is the
default dictionary, whose names were gathered automatically: it lists 宝钗笑 and 向宝钗 as people.
So a word counts as *guessed* if the model's training text lacks it, and the dictionary either lacks
it too or has it only as such a name.

An entry at one end of a guessed word is cut free if the rest could be a word by itself. A surname
(薛 in 薛宝钗) or the end of a longer name (镇 in 汶阳镇) could not.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.index import Index
from cython.cimports.chrg_py.kernel.memory import address_of, item_count, pin_buffer, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.structs import Span
from cython.cimports.chrg_py.kernel.text_constants import FREE, HAN, NUMERAL
from cython.cimports.libc.string import memcpy

# A longer word is left alone, which keeps the work linear.
LONGEST_GUESS = cy.declare(cy.int, 8)
UNLISTED = cy.declare(cy.int, -2)  # in place of the tag of a word that the dictionary lacks


@cy.final
@cy.cclass
class GuessedWords:
    """Tells the words that a model guesses from those that it knows.

    Args:
        vocabulary: The words of the model's training text.
        dictionary: The words of its dictionary.
        tag_numbers: The number of each dictionary entry's tag, as C ints.
        tag_names: The tag of each such number, in the PKU tag set.
        name_starts, name_ends: What stands before and after a name as part of a longer name.
        name_sounds: The characters that spell foreign names.
    """

    vocabulary: Index
    dictionary: Index
    name_starts: Index
    name_ends: Index
    name_sounds = cy.declare(Index, visibility="readonly")
    tag_number: cy.p_int
    entry_count: cy.Py_ssize_t
    person_tag: cy.int  # the number of a tag, or -1 if the dictionary lacks it
    noun_tag: cy.int
    idiom_tag: cy.int
    pins: list  # keeps the array alive while `tag_number` points into it

    def __init__(
        self,
        vocabulary: Index,
        dictionary: Index,
        tag_numbers: object,
        tag_names: list,
        name_starts: Index,
        name_ends: Index,
        name_sounds: Index,
    ) -> None:
        self.vocabulary, self.dictionary = vocabulary, dictionary
        self.name_starts, self.name_ends, self.name_sounds = name_starts, name_ends, name_sounds
        numbers = {tag: number for number, tag in enumerate(tag_names)}
        self.person_tag = numbers.get("nr", -1)
        self.noun_tag, self.idiom_tag = numbers.get("n", -1), numbers.get("i", -1)
        self.pins = []
        self.entry_count = item_count(tag_numbers, cy.sizeof(cy.int))
        size = self.entry_count * cy.sizeof(cy.int)
        self.tag_number = cy.cast(cy.p_int, pin_buffer(tag_numbers, size, self.pins))

    def cut_free(self, batch: Batch, cuts: bytes, occurrences: Spans) -> bytes:
        """Return `cuts`, a flag for each gap, with more cuts that free the entries' occurrences."""
        occurrences.check_within(batch.size)
        cut, amended = address_of(cuts, batch.size + 1), zeroed_bytes(batch.size + 1)
        new_cut = address_of(amended, 0)
        memcpy(new_cut, cut, batch.size + 1)
        for entry in occurrences.items[: occurrences.count]:
            if entry.end - entry.start < 2 or (cut[entry.start] and cut[entry.end]):
                continue
            # Find the word in which the entry starts.
            start, end = entry.start, entry.start + 1
            while start and not cut[start] and end - start <= LONGEST_GUESS:
                start -= 1
            while end < batch.size and not cut[end] and end - start <= LONGEST_GUESS:
                end += 1
            if end < entry.end or end - start > LONGEST_GUESS:
                continue
            if start == entry.start:
                gap, is_free = entry.end, self._stands_alone(batch, entry.end, end, self.name_ends)
            elif end == entry.end:
                gap = entry.start
                is_free = self._stands_alone(batch, start, entry.start, self.name_starts)
            else:
                continue
            if is_free and batch.gap[gap] == FREE and self._is_guessed(batch, start, end, entry):
                new_cut[gap] = True
        return amended

    @cy.cfunc
    def _is_guessed(self, batch: Batch, start: cy.int, end: cy.int, entry: Span) -> cy.bint:
        """Say whether the word from `start` to `end` is a guess that may give way to `entry`."""
        if self.vocabulary.entry_at(batch, start, end):
            return False
        word_tag, entry_tag = self._tag(batch, start, end), self._tag(batch, entry.start, entry.end)
        if word_tag == self.idiom_tag:  # a long name and its verb may be listed so: 令狐冲笑
            return entry_tag == self.person_tag and end - start == entry.end - entry.start + 1
        if word_tag != self.person_tag:
            return word_tag == UNLISTED
        # The dictionary also takes many ordinary compounds for people, such as 黄豆粉.
        is_ordinary: cy.bint = entry_tag == self.noun_tag or (
            entry_tag not in (UNLISTED, self.person_tag)
            and self.vocabulary.entry_at(batch, entry.start, entry.end) != 0
        )
        return not is_ordinary

    @cy.cfunc
    def _tag(self, batch: Batch, start: cy.int, end: cy.int) -> cy.int:
        """Return the number of a word's tag in the dictionary, or UNLISTED."""
        entry = self.dictionary.entry_at(batch, start, end)
        return self.tag_number[entry] if 0 < entry < self.entry_count else UNLISTED

    @cy.cfunc
    def _stands_alone(self, batch: Batch, start: cy.int, end: cy.int, name_parts: Index) -> cy.bint:
        """Say whether the rest of a guessed word could be a word by itself."""
        if name_parts.entry_at(batch, start, end) or self.name_sounds.entry_at(batch, start, end):
            return False
        is_chinese: cy.bint = batch.kind[start] in (HAN, NUMERAL)
        return is_chinese and self.vocabulary.entry_at(batch, start, end) != 0
