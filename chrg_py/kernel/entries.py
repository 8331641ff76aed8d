# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The case for and against each place of a user's entry, as a lattice for the grammar to settle."""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.classes import DIGIT, GLUED, NUMERAL
from cython.cimports.chrg_py.kernel.index import is_known
from cython.cimports.chrg_py.kernel.memory import blank, contents, count_of, pinned
from cython.cimports.chrg_py.kernel.records import Span
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.libc.math import log1pf
from cython.cimports.libc.string import memchr, memset

# Why an entry cannot win at a place.
ELIGIBLE, IN_UNIT, OVERRULED, CUTS_IN, IN_ENTRY = range(5)

# Among overlapping entries, a reading is better if it covers more characters, then if it has
# fewer entries, then if it agrees more with the segmenter, and last if its entries are commoner.
PER_CHARACTER = cy.declare(cy.longlong, 10**9)
PER_ENTRY = cy.declare(cy.longlong, 10**7)
PER_AGREEING_END = cy.declare(cy.longlong, 10**4)
PER_LOG_FREQUENCY = cy.declare(cy.float, 100)


@cy.final
@cy.cclass
class Frequencies:
    """The frequency of each entry of a user dictionary."""

    frequency: cy.p_float
    count: cy.Py_ssize_t
    pins: list

    def __init__(self, frequencies: object) -> None:
        self.pins = []
        count = count_of(frequencies, 4)
        self.frequency = cy.cast(cy.p_float, pinned(frequencies, count * 4, self.pins))
        self.count = count

    def are_removals(self, matches: Spans) -> bytes:
        """Mark the matches whose frequency is 0."""
        marks = blank(matches.count)
        mark = contents(marks, 0)
        for place in range(matches.count):
            mark[place] = self.of(matches.items[place].value) == 0
        return marks

    @cy.cfunc
    def of(self, entry: cy.longlong) -> cy.float:
        return self.frequency[entry] if 0 <= entry < self.count else 0


def barred(words: Spans, gaps: bytes, joins: Spans, splits: Spans) -> bytes:
    """Return for each entry whether it is ELIGIBLE, or cuts into a unit or contradicts a rule."""
    size: cy.int = len(gaps) - 1
    joins.must_fit(size)
    gap, edges, fates = contents(gaps, words.reach + 1), blank(size + 1), blank(words.count)
    edge, fate = contents(edges, 0), contents(fates, 0)
    for join in joins.items[: joins.count]:
        edge[join.start] = edge[join.end] = True
    if splits.count:
        splits = splits.ordered()
    in_unit: cy.uchar = IN_UNIT
    overruled: cy.uchar = OVERRULED
    for place in range(words.count):
        word = words.items[place]
        if gap[word.start] == GLUED or gap[word.end] == GLUED:
            fate[place] = in_unit
        elif _passes(edge, word) or splits.place_of(word.start, word.end) >= 0:
            fate[place] = overruled
    return fates


@cy.final
@cy.cclass
class Reading:
    """The words that were chosen without the entries, and the lexicons that know words."""

    batch: Batch
    cuts: bytes
    cut: cy.p_uchar
    indexes: tuple

    def __init__(self, batch: Batch, cuts: bytes, indexes: tuple) -> None:
        self.cut = contents(cuts, batch.size + 1)
        self.batch, self.cuts, self.indexes = batch, cuts, indexes

    def barred(self, words: Spans) -> bytes:
        """Return for each entry whether it is ELIGIBLE, or cuts into words that it may not."""
        words.must_fit(self.batch.size)
        fates, marks = blank(words.count), blank(self.batch.size + 1)
        fate, in_entry, cut = contents(fates, 0), contents(marks, 0), self.cut
        for word in words.items[: words.count]:
            if cut[word.start] and cut[word.end] and not _passes(cut, word):
                memset(in_entry + word.start, True, word.end - word.start)
        for place in range(words.count):
            word = words.items[place]
            if cut[word.start] and cut[word.end]:
                continue
            if in_entry[word.start] and not _passes(cut, word):
                fate[place] = IN_ENTRY
            elif self._cuts_in(word):
                fate[place] = CUTS_IN
        return fates

    @cy.cfunc
    def _cuts_in(self, word: Span) -> cy.bint:
        """Into a number, into known words on both sides, or with one character into any."""
        if self._in_number(word.start) or self._in_number(word.end):
            return True
        known: cy.int = self._in_known_word(word.start) + self._in_known_word(word.end)
        return known >= min(word.end - word.start, 2)

    @cy.cfunc
    def _in_number(self, gap: cy.int) -> cy.bint:
        if self.cut[gap] or not 0 < gap < self.batch.size:
            return False
        kinds = self.batch.kind + gap
        return kinds[-1] in (DIGIT, NUMERAL) and kinds[0] in (DIGIT, NUMERAL)

    @cy.cfunc
    def _in_known_word(self, gap: cy.int) -> cy.bint:
        start, end = gap, gap
        while start and not self.cut[start]:
            start -= 1
        while end < self.batch.size and not self.cut[end]:
            end += 1
        return start < end and is_known(self.indexes, self.batch, start, end)

    def contest(self, words: Spans, frequencies: Frequencies) -> tuple[Spans, Spans, bytes, Spans]:
        """Return the entries that need no choice, the others, and their lattice's two parts."""
        size = self.batch.size
        words.must_fit(size)
        cuts, marks = blank(size + 1), blank(size + 1)
        apart, is_node = contents(cuts, 0), contents(marks, 0)
        memset(apart, True, size + 1)
        for word in words.items[: words.count]:
            memset(apart + word.start + 1, False, word.end - word.start - 1)
        # An entry with no rival but those inside it needs no choice.
        unrivalled: Spans = Spans.__new__(Spans)
        for word in words.items[: words.count]:
            if apart[word.start] and apart[word.end]:
                unrivalled.add(word.start, word.end, word.value)
        for word in unrivalled.items[: unrivalled.count]:
            memset(apart + word.start, True, word.end - word.start)

        rivals: Spans = Spans.__new__(Spans)
        edges: Spans = Spans.__new__(Spans)
        for word in words.items[: words.count]:
            if not (apart[word.start] and apart[word.end]):
                weight = (word.end - word.start) * PER_CHARACTER - PER_ENTRY
                weight += (self.cut[word.start] + self.cut[word.end]) * PER_AGREEING_END
                weight += cy.cast(
                    cy.longlong, log1pf(frequencies.of(word.value)) * PER_LOG_FREQUENCY
                )
                rivals.add(word.start, word.end, word.value)
                edges.add(word.start, word.end, weight)
                is_node[word.start] = is_node[word.end] = True
        if not rivals.count:
            return unrivalled, rivals, cuts, edges
        # Steps of no weight lead past the entries that lose.
        start: cy.int = 0
        for end in range(1, size + 1):
            if is_node[end]:
                if not (apart[start] and apart[end]):
                    edges.add(start, end, 0)
                start = end
        return unrivalled, rivals, cuts, edges.ordered()


@cy.cfunc
@cy.exceptval(check=False)
def _passes(marks: cy.p_uchar, span: Span) -> cy.bint:
    return memchr(marks + span.start + 1, True, span.end - span.start - 1) != cy.NULL
