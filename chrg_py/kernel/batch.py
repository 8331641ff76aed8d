# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The first stage of a cut: it folds and classifies the characters, and classifies the gaps.

A *batch* is one or more texts, joined so that each stage handles them in one pass. *Folding* maps
traditional and full-width characters to the simplified and ASCII forms in which words are matched.
Each character also gets a fine class, its *shape*, and a coarse one, its *kind*.

Gap `i` is the position before character `i`. It is CUT where a word must end, as beside whitespace,
GLUED inside a *unit* that is never cut, such as a number, and otherwise FREE:

    text   买     1     2     个
    gaps  CUT  FREE  GLUED  FREE  CUT

`chrg_py/text/` holds the tables of characters, and the subclass of `Batch` that callers use.
"""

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
    CLUSTER_PART,
    CUT,
    GLUED,
    INVISIBLE,
    KIND_COUNT,
    LETTER,
    SPACE,
    STANDALONE,
    UNSEEN,
)
from cython.cimports.chrg_py.kernel.units import glue_units

CODE_POINTS = 0x110000
_MAX_CHARACTERS = 1 << 30  # positions are C ints, and the sum of two must not overflow


@cy.final
@cy.cclass
class CharacterTables:
    """The folded form, the shape and the kind of each code point, as C arrays.

    Args:
        foldings: Maps each code point that folds to its folded form.
        shapes: The shape of each code point, or UNSEEN. It is filled in as characters are met.
        kinds: The kind of each of the 256 shapes.
        classify: Returns the shape of a character that is still UNSEEN.
    """

    def __init__(
        self, foldings: dict, shapes: bytearray, kinds: bytes, classify: Callable[[str], int]
    ) -> None:
        self.fold_count = min(max(foldings, default=0) + 1, CODE_POINTS)
        self.classify = classify
        self.pins = [zeroed_bytes(self.fold_count * cy.sizeof(cy.uint))]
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
    """Texts joined by line feeds, with the classes of their characters and gaps.

    Attributes:
        text: The joined text, as written.
        offsets: Where each text starts in the joined text, followed by `len(text) + 1`.
        shapes, kinds: The shape and the kind of each character.
        gaps: FREE, CUT or GLUED for each of the `len(text) + 1` gaps.
        has_clusters: Whether there may be grapheme clusters. The caller must `glue` those.
        has_invisibles: Whether there are invisible characters. A batch treats them as whitespace.
        has_letters: Whether there are letters of a script other than Chinese.
    """

    def read(self, texts: Sequence[str], characters: CharacterTables) -> None:
        """Fill a new batch with `texts`. This can be done only once."""
        if self.text is not None:
            raise ValueError("a batch is read only once")
        self.offsets: list[int] = [0]
        end: cy.Py_ssize_t = 0
        for text in texts:
            end += len(text) + 1
            self.offsets.append(end)
        self.text: str = "\n".join(texts)
        if len(self.text) >= _MAX_CHARACTERS:
            raise MemoryError("this text is too long for one batch")
        size: cy.Py_ssize_t = len(self.text)
        # One block holds the folded code points and then the written ones, each ending with a 0.
        self._codes = zeroed_bytes(2 * (size + 1) * cy.sizeof(cy.uint))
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
        if not complete:  # classifying a new character calls Python, which needs the GIL
            for code in self.written[:size]:
                if characters.shapes[code] == UNSEEN:
                    characters.shapes[code] = characters.classify(chr(code))
            self._read(characters)

    def _read(self, characters: CharacterTables) -> cy.bint:
        """Fill the arrays. Return False if the shape of some character is still UNSEEN."""
        written, codes = self.written, self.code
        shapes, kinds, gaps = self.shape, self.kind, self.gap
        complete: cy.bint = True
        clusters: cy.bint = False
        invisibles: cy.bint = False
        letters: cy.bint = False
        after_alone: cy.bint = True
        for at in range(self.size):
            code = written[at]
            shape = characters.shapes[code]
            codes[at] = characters.folded[code] if code < characters.fold_count else code
            shapes[at], kinds[at] = shape, characters.kinds[shape]
            # Whitespace, emoji and the like have a cut on both sides.
            alone: cy.bint = (kinds[at] == SPACE) | (shape == STANDALONE) | (shape == CLUSTER_PART)
            gaps[at] = CUT * (alone | after_alone)  # FREE is 0
            after_alone = alone
            invisibles |= shape == INVISIBLE
            letters |= kinds[at] == LETTER
            complete &= shape != UNSEEN
            clusters |= (shape == ACCENT) | (shape == CLUSTER_PART)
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
        """Make these gaps GLUED. Call it only before the batch is used."""
        gap: cy.int
        for gap in gaps:
            if 0 < gap < self.size:
                self.gap[gap] = GLUED

    def words_between(self, cuts: bytes) -> Spans:
        """Return the words between cuts, without whitespace. `cuts` has a flag for each gap."""
        cut = address_of(cuts, self.size + 1)
        words: Spans = Spans.__new__(Spans)
        words.reserve(self.size + 1)
        start: cy.int = 0
        count: cy.Py_ssize_t = 0
        # The loop has no branch, since the processor could not predict one. It writes a word at
        # every gap, and the next gap overwrites that word unless a cut has advanced `count`.
        for end in range(1, self.size + 1):
            word = words.items + count
            word.start, word.end, word.value = start, end, 0
            is_cut: cy.bint = cut[end] != 0
            count += is_cut & (self.kind[start] != SPACE)
            start = end if is_cut else start
        words.count, words.max_end = count, words.items[count - 1].end if count else 0
        return words
