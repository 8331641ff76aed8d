# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The first stage: characters are folded and classified, and so are the gaps between them."""

from collections.abc import Callable, Iterable, Sequence

import cython as cy
from cython.cimports.chrg_py.kernel.memory import (
    LONG_TEXT,
    PyUnicode_AsUCS4,
    address_of,
    pin_buffer,
    zeroed_bytes,
)
from cython.cimports.chrg_py.kernel.numerals import glue_numerals
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import (
    ACCENT,
    CUT,
    GLUED,
    INVISIBLE,
    JOINER,
    KIND_COUNT,
    LETTER,
    LONER,
    SPACE,
    UNSEEN,
)
from cython.cimports.chrg_py.kernel.units import glue_units

CODE_POINTS = 0x110000
_LONGEST = 1 << 30


@cy.final
@cy.cclass
class Characters:
    """What is known of each code point.

    Args:
        foldings: Maps each code point that folds to its folded form.
        shapes: The shape of each code point. `classify` fills in those that are still UNSEEN.
        kinds: The kind of each shape.
    """

    def __init__(
        self, foldings: dict, shapes: bytearray, kinds: bytes, classify: Callable[[str], int]
    ) -> None:
        self.fold_count = min(max(foldings, default=0) + 1, CODE_POINTS)
        self.pins, self.classify = [zeroed_bytes(self.fold_count * 4)], classify
        self.folded = cy.cast(cy.p_uint, address_of(self.pins[0], 0))
        code: cy.uint
        for code in range(self.fold_count):
            self.folded[code] = code
        for code, folded in foldings.items():
            self.folded[min(code, self.fold_count - 1)] = folded
        self.shapes = cy.cast(cy.p_uchar, pin_buffer(shapes, CODE_POINTS, self.pins))
        for shape in range(256):
            self.kinds[shape] = min(kinds[shape], KIND_COUNT - 1)


@cy.cclass
class Batch:
    """Texts joined by line feeds. Gap `i` lies before character `i` of the joined text.

    Attributes:
        text: The joined text, as written.
        offsets: Where each text starts, and last of all `len(text) + 1`.
        shapes, kinds: A fine and a coarse class for each character.
        gaps: FREE, CUT or GLUED for each of the `len(text) + 1` gaps.
        has_clusters: Whether there may be grapheme clusters, whose gaps are yet to be glued.
        has_invisibles: Whether there are invisible characters. In a batch they are whitespace.
        has_letters: Whether there are letters of an alphabet.
    """

    def read(self, texts: Sequence[str], characters: Characters) -> None:
        """Fill a new batch."""
        if self.text is not None:
            raise ValueError("a batch is read only once")
        self.offsets: list[int] = [0]
        end: cy.Py_ssize_t = 0
        for text in texts:
            end += len(text) + 1
            self.offsets.append(end)
        self.text: str = "\n".join(texts)
        if len(self.text) >= _LONGEST:
            raise MemoryError("this text is too long for one batch")
        size: cy.Py_ssize_t = len(self.text)
        self._codes = zeroed_bytes(8 * (size + 1))
        self.shapes: bytes = zeroed_bytes(size)
        self.kinds: bytes = zeroed_bytes(size)
        self.gaps: bytes = zeroed_bytes(size + 1)
        self.code = cy.cast(cy.p_uint, address_of(self._codes, 0))
        self.written = self.code + size + 1
        self.shape, self.kind = address_of(self.shapes, 0), address_of(self.kinds, 0)
        self.gap, self.size = address_of(self.gaps, 0), size
        PyUnicode_AsUCS4(self.text, cy.cast(cy.pointer[cy.Py_UCS4], self.written), size, 0)

        if size < LONG_TEXT:
            complete = self._read(characters)
        else:
            with cy.nogil:
                complete = self._read(characters)
        if not complete:
            for code in self.written[:size]:
                if characters.shapes[code] == UNSEEN:
                    characters.shapes[code] = characters.classify(chr(code))
            self._read(characters)

    def _read(self, characters: Characters) -> cy.bint:
        """Fill the arrays, and say whether every character had a shape."""
        written, codes, shapes, kinds, gaps = (
            self.written,
            self.code,
            self.shape,
            self.kind,
            self.gap,
        )
        complete: cy.bint = True
        clusters: cy.bint = False
        invisibles: cy.bint = False
        letters: cy.bint = False
        after_loner: cy.bint = True
        for place in range(self.size):
            code = written[place]
            shape = characters.shapes[code]
            codes[place] = characters.folded[code] if code < characters.fold_count else code
            shapes[place], kinds[place] = shape, characters.kinds[shape]
            alone: cy.bint = (kinds[place] == SPACE) | (shape == LONER) | (shape == JOINER)
            gaps[place] = CUT * (alone | after_loner)
            after_loner = alone
            invisibles |= shape == INVISIBLE
            letters |= kinds[place] == LETTER
            complete &= shape != UNSEEN
            clusters |= (shape == ACCENT) | (shape == JOINER)
        gaps[self.size] = CUT
        self.has_clusters = clusters
        self.has_invisibles, self.has_letters = invisibles, letters
        glue_units(shapes, self.size, gaps)
        glue_numerals(codes, shapes, self.size, gaps)
        return complete

    def __len__(self) -> int:
        return self.size

    @property
    def codes(self) -> memoryview:
        """The folded code points."""
        return memoryview(self._codes).cast("I")[: self.size]

    def glue(self, gaps: Iterable[int]) -> None:
        """Glue more gaps, while the batch is being made."""
        gap: cy.int
        for gap in gaps:
            if 0 < gap < self.size:
                self.gap[gap] = GLUED

    def words_between(self, cuts: bytes) -> Spans:
        """Return the words between the gaps that `cuts` marks, without the whitespace."""
        cut = address_of(cuts, self.size + 1)
        words: Spans = Spans.__new__(Spans)
        words.reserve(self.size + 1)
        start: cy.int = 0
        count: cy.Py_ssize_t = 0
        # Every gap writes a word, and only a cut keeps it: a branch here could not be predicted.
        for end in range(1, self.size + 1):
            word = words.items + count
            word.start, word.end, word.value = start, end, 0
            is_cut: cy.bint = cut[end] != 0
            count += is_cut & (self.kind[start] != SPACE)
            start = end if is_cut else start
        words.count, words.max_end = count, words.items[count - 1].end if count else 0
        return words
