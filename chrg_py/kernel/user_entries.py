# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The case for and against each place of a user's entry, as a lattice for the grammar to settle."""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.index import is_known
from cython.cimports.chrg_py.kernel.memory import address_of, item_count, pin_buffer, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.structs import Span
from cython.cimports.chrg_py.kernel.text_constants import DIGIT, GLUED, NUMERAL
from cython.cimports.libc.math import log1pf
from cython.cimports.libc.string import memchr, memset

# Why an entry cannot win at a place.
ELIGIBLE, IN_UNIT, OVERRULED, CUTS_IN, IN_ENTRY, IN_KNOWN_WORD = range(6)

# Among overlapping entries, a reading is better if it covers more characters, then if it has
# fewer entries, then if it agrees more with the segmenter, and last if its entries are commoner.
PER_CHARACTER = cy.declare(cy.longlong, 10**9)
PER_ENTRY = cy.declare(cy.longlong, 10**7)
PER_AGREEING_END = cy.declare(cy.longlong, 10**4)
PER_LOG_FREQUENCY = cy.declare(cy.float, 100)
# An entry is evidence worth 2 if it has two characters, and half more for each up to this length.
STRONGEST_LENGTH = cy.declare(cy.int, 5)
# Looking no further for the ends of a word keeps the work linear.
LONGEST_KNOWN = cy.declare(cy.int, 64)


@cy.final
@cy.cclass
class Frequencies:
    """The frequency of each entry of a user dictionary."""

    frequency: cy.p_float
    count: cy.Py_ssize_t
    pins: list

    def __init__(self, frequencies: object) -> None:
        self.pins = []
        count = item_count(frequencies, 4)
        self.frequency = cy.cast(cy.p_float, pin_buffer(frequencies, count * 4, self.pins))
        self.count = count

    def are_removals(self, matches: Spans) -> bytes:
        """Mark the matches whose frequency is 0."""
        marks = zeroed_bytes(matches.count)
        mark = address_of(marks, 0)
        for place in range(matches.count):
            mark[place] = self.of(matches.items[place].value) == 0
        return marks

    @cy.cfunc
    def of(self, entry: cy.longlong) -> cy.float:
        return self.frequency[entry] if 0 <= entry < self.count else 0


def barred(words: Spans, gaps: bytes, joins: Spans, splits: Spans) -> bytes:
    """Return for each entry whether it is ELIGIBLE, or cuts into a unit or contradicts a rule."""
    size: cy.int = len(gaps) - 1
    joins.check_within(size)
    gap, edges, fates = (
        address_of(gaps, words.max_end + 1),
        zeroed_bytes(size + 1),
        zeroed_bytes(words.count),
    )
    edge, fate = address_of(edges, 0), address_of(fates, 0)
    for join in joins.items[: joins.count]:
        edge[join.start] = edge[join.end] = True
    if splits.count:
        splits = splits.in_lattice_order()
    in_unit: cy.uchar = IN_UNIT
    overruled: cy.uchar = OVERRULED
    for place in range(words.count):
        word = words.items[place]
        if gap[word.start] == GLUED or gap[word.end] == GLUED:
            fate[place] = in_unit
        elif _passes(edge, word) or splits.index_of(word.start, word.end) >= 0:
            fate[place] = overruled
    return fates


@cy.final
@cy.cclass
class Reading:
    """The words that were chosen without the entries, and what it would cost to tear them.

    Args:
        indexes: The lexicons that know words.
        odds: The model's odds of a cut at each gap, if there is a model.
        prices: How much evidence a cut inside a known word takes, how much each unit of the
            model's odds against a cut, and how much a known entry lacks. Forced entries have none.
    """

    batch: Batch
    cut: cy.p_uchar
    odds: cy.p_float
    indexes: tuple
    blocks: tuple
    forced: cy.bint
    known_price: cy.double
    odds_price: cy.double
    known_discount: cy.double

    def __init__(
        self, batch: Batch, cuts: bytes, indexes: tuple, odds: bytes | None, prices: tuple | None
    ) -> None:
        self.batch, self.indexes, self.blocks = batch, indexes, (cuts, odds)
        self.cut, self.forced = address_of(cuts, batch.size + 1), prices is None
        if odds is not None:
            self.odds = cy.cast(
                cy.p_float, address_of(odds, (batch.size + 1) * cy.sizeof(cy.float))
            )
        if prices is not None:
            self.known_price, self.odds_price, self.known_discount = prices

    def barred(self, words: Spans) -> bytes:
        """Return for each entry whether it is ELIGIBLE, or cuts into words that it may not."""
        words.check_within(self.batch.size)
        fates, marks = zeroed_bytes(words.count), zeroed_bytes(self.batch.size + 1)
        fate, in_entry, cut = address_of(fates, 0), address_of(marks, 0), self.cut
        for word in words.items[: words.count]:
            if cut[word.start] and cut[word.end] and not _passes(cut, word):
                memset(in_entry + word.start, True, word.end - word.start)
        for place in range(words.count):
            word = words.items[place]
            if cut[word.start] and cut[word.end]:
                continue
            known: cy.int = self._in_known_word(word.start) + self._in_known_word(word.end)
            if in_entry[word.start] and not _passes(cut, word):
                fate[place] = IN_ENTRY
            elif known and not self.forced and not _passes(cut, word):
                fate[place] = IN_KNOWN_WORD
            elif self._in_number(word.start) or self._in_number(word.end):
                fate[place] = CUTS_IN
            elif word.end - word.start == 1:
                fate[place] = CUTS_IN if known or self._cost(word) >= PER_CHARACTER else ELIGIBLE
            elif self.forced and known == 2:
                fate[place] = CUTS_IN
        return fates

    def outweighed(self, words: Spans) -> list[bool]:
        """Say of each entry whether it would cost more than it gains."""
        words.check_within(self.batch.size)
        return [self._cost(word) >= _gain(word) for word in words.items[: words.count]]

    @cy.cfunc
    def _cost(self, word: Span) -> cy.longlong:
        if self.forced or (self.cut[word.start] and self.cut[word.end]):
            return 0
        length = word.end - word.start
        evidence: cy.double = 1 + min(length, STRONGEST_LENGTH) / 2.0
        if is_known(self.indexes, self.batch, word.start, word.end):
            evidence -= self.known_discount
        price = self._price(word.start) + self._price(word.end)
        return cy.cast(cy.longlong, price / evidence * length * PER_CHARACTER)

    @cy.cfunc
    def _price(self, gap: cy.int) -> cy.double:
        if self.cut[gap]:
            return 0
        against: cy.double = -self.odds[gap] if self.odds and -1e6 < self.odds[gap] < 0 else 0
        return self._in_known_word(gap) * self.known_price + against * self.odds_price

    @cy.cfunc
    def _in_number(self, gap: cy.int) -> cy.bint:
        if self.cut[gap] or not 0 < gap < self.batch.size:
            return False
        kinds = self.batch.kind + gap
        return kinds[-1] in (DIGIT, NUMERAL) and kinds[0] in (DIGIT, NUMERAL)

    @cy.cfunc
    def _in_known_word(self, gap: cy.int) -> cy.bint:
        start, end = gap, gap
        while start and not self.cut[start] and gap - start < LONGEST_KNOWN:
            start -= 1
        while end < self.batch.size and not self.cut[end] and end - gap < LONGEST_KNOWN:
            end += 1
        is_word: cy.bint = start < end and self.cut[start] and self.cut[end]
        return is_word and is_known(self.indexes, self.batch, start, end)

    def contest(self, words: Spans, frequencies: Frequencies) -> tuple[Spans, Spans, bytes, Spans]:
        """Return the entries that need no choice, the others, and their lattice's two parts."""
        size = self.batch.size
        words.check_within(size)
        cuts, marks = zeroed_bytes(size + 1), zeroed_bytes(size + 1)
        apart, is_node = address_of(cuts, 0), address_of(marks, 0)
        memset(apart, True, size + 1)
        for word in words.items[: words.count]:
            memset(apart + word.start + 1, False, word.end - word.start - 1)
        # An entry that tears nothing, and has no rival but those inside it, needs no choice.
        unrivalled: Spans = Spans.__new__(Spans)
        for word in words.items[: words.count]:
            is_free: cy.bint = word.end - word.start == 1 or not self._cost(word)
            if apart[word.start] and apart[word.end] and is_free:
                unrivalled.add(word.start, word.end, word.value)
        for word in unrivalled.items[: unrivalled.count]:
            memset(apart + word.start, True, word.end - word.start)

        rivals: Spans = Spans.__new__(Spans)
        edges: Spans = Spans.__new__(Spans)
        for word in words.items[: words.count]:
            if not (apart[word.start] and apart[word.start + 1]):
                cost, frequency = self._cost(word), frequencies.of(word.value)
                weight = (
                    _gain(word) - cost + cy.cast(cy.longlong, log1pf(frequency) * PER_LOG_FREQUENCY)
                )
                weight += (self.cut[word.start] + self.cut[word.end]) * PER_AGREEING_END
                rivals.add(word.start, word.end, word.value)
                edges.add(word.start, word.end, weight)
                is_node[word.start] = is_node[word.end] = True
                is_node[word.start + 1] |= cost > 0
        if not rivals.count:
            return unrivalled, rivals, cuts, edges
        # Steps of no weight lead past the entries that lose.
        start: cy.int = 0
        for end in range(1, size + 1):
            if is_node[end]:
                if not (apart[start] and apart[start + 1]):
                    edges.add(start, end, 0)
                start = end
        return unrivalled, rivals, cuts, edges.in_lattice_order()


@cy.cfunc
@cy.exceptval(check=False)
def _gain(word: Span) -> cy.longlong:
    return (word.end - word.start) * PER_CHARACTER - PER_ENTRY


@cy.cfunc
@cy.exceptval(check=False)
def _passes(marks: cy.p_uchar, span: Span) -> cy.bint:
    return memchr(marks + span.start + 1, True, span.end - span.start - 1) != cy.NULL
