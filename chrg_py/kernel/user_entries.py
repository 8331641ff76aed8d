# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Weighs each occurrence of a user's dictionary entry against the words that it would cut into.

The text is first segmented without the entries, which gives the *baseline*. `guessed_words` adds
some cuts to it. Then each occurrence of an entry goes one of three ways.
`segmenter/user_entries.py` runs these steps.

1. It is rejected here, for one of the reasons that are listed below. See
   `eligibility_under_overrides` and `Baseline.eligibility`.
2. It is accepted here, if it costs nothing or is a single character, and no other occurrence
   overlaps it but those inside it, which are dropped. See `Baseline.weigh`.
3. Otherwise it gets a weight, its gain less its cost, in a lattice of such occurrences. The grammar
   `best.chrg` chooses the heaviest path, which may pass over any of them at a weight of 0.

An occurrence gains about one point for each character, and costs `price / evidence` points for each
character. So with no competitor, it wins if its evidence is greater than its price. The *evidence*
grows with its length, since a long match is seldom chance. The *price* is paid for each of its ends
that falls inside a word of the baseline. An entry of `force_dict` pays nothing.

For example, with no model and the lexicon 德国, 农场, the baseline of 德国营农场 is 德国|营|农场.
The entries 国营 and 国营农场 each cut into the known word 德国, at a price of 2.2. 国营 has the
evidence 2 and loses. 国营农场 has the evidence 3 and wins, which leaves 德|国营农场.

Gap `i` is the position before character `i`. An occurrence is a span whose value is its entry.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.index import Index, is_known
from cython.cimports.chrg_py.kernel.memory import address_of, item_count, pin_buffer, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.structs import Span
from cython.cimports.chrg_py.kernel.text_constants import DIGIT, GLUED, HAN, LETTER, NUMERAL
from cython.cimports.libc.math import log1pf
from cython.cimports.libc.string import memchr, memset

# The eligibility of an occurrence: ELIGIBLE, or the reason why it is rejected.
ELIGIBLE = 0
IN_UNIT = 1  # it starts or ends inside a unit (a number, a Latin word) or inside a joined span
OVERRULED = 2  # it is split, or it crosses an end of a joined span
CUTS_NEIGHBOUR = 3  # it would cut a word beside it in a way that is never allowed
IN_ENTRY = 4  # it lies inside a word of the baseline that is itself an entry
IN_KNOWN_WORD = 5  # it lies inside a known word of the baseline, and is not forced

# Evidence and prices share one scale, on which only their ratio matters. These values were
# chosen, not derived. benchmarks/entries.py shows what a change to them does.
# The evidence of an entry is 1 + length / 2, which stops growing at this many characters.
MAX_EVIDENCE_LENGTH = cy.declare(cy.int, 5)
# An entry that is a known word has this much less evidence: the model has already considered it.
KNOWN_ENTRY_DISCOUNT = cy.declare(cy.double, 0.4)
# The price of a cut inside a known word, with a model and without one
KNOWN_WORD_PRICE = cy.declare(cy.double, 1.5)
KNOWN_WORD_PRICE_WITHOUT_MODEL = cy.declare(cy.double, 2.2)
# The further price of any cut, per unit of the model's log-odds against it
LOG_ODDS_PRICE = cy.declare(cy.double, 0.2)

# The terms of a weight in the lattice. They are far apart in size, so that each mostly breaks the
# ties of the one before. A path is better if it covers more characters, then if it has fewer
# entries, then if more of their ends are cuts of the baseline, and last if they are more frequent.
PER_CHARACTER = cy.declare(cy.longlong, 10**9)  # one point
PER_ENTRY = cy.declare(cy.longlong, 10**7)
PER_AGREEING_END = cy.declare(cy.longlong, 10**4)
PER_LOG_FREQUENCY = cy.declare(cy.float, 100)

# The ends of a known word are sought this many characters from a gap, which keeps the work linear.
LONGEST_KNOWN_WORD = cy.declare(cy.int, 64)


@cy.final
@cy.cclass
class EntryFrequencies:
    """The frequency of each entry of a user dictionary, from an array of C floats."""

    frequency: cy.p_float
    count: cy.Py_ssize_t
    pins: list  # keeps the array alive while `frequency` points into it

    def __init__(self, frequencies: object) -> None:
        self.pins = []
        count = item_count(frequencies, cy.sizeof(cy.float))
        size = count * cy.sizeof(cy.float)
        self.frequency = cy.cast(cy.p_float, pin_buffer(frequencies, size, self.pins))
        self.count = count

    def are_removals(self, occurrences: Spans) -> bytes:
        """Flag the occurrences of entries with the frequency 0, which remove a word."""
        flags = zeroed_bytes(occurrences.count)
        flag = address_of(flags, 0)
        for index in range(occurrences.count):
            flag[index] = self.of(occurrences.items[index].value) == 0
        return flags

    @cy.cfunc
    def of(self, entry: cy.longlong) -> cy.float:
        return self.frequency[entry] if 0 <= entry < self.count else 0


def eligibility_under_overrides(
    batch: Batch, occurrences: Spans, gaps: bytes, joins: Spans, splits: Spans
) -> bytes:
    """Return ELIGIBLE, IN_UNIT or OVERRULED for each occurrence.

    Args:
        gaps: FREE, CUT or GLUED for each gap, after the joins and splits.
        joins, splits: The spans that must be words and that must not. They come from rules, from
            removals, and from the winners of `force_dict`, which is settled first.
    """
    size = batch.size
    joins.check_within(size)
    occurrences.check_within(size)
    gap = address_of(gaps, size + 1)
    flags, results = zeroed_bytes(size + 1), zeroed_bytes(occurrences.count)
    is_join_end, result = address_of(flags, 0), address_of(results, 0)
    for join in joins.items[: joins.count]:
        is_join_end[join.start] = is_join_end[join.end] = True
    if splits.count:
        splits = splits.in_lattice_order()
    in_unit: cy.uchar = IN_UNIT
    overruled: cy.uchar = OVERRULED
    for index in range(occurrences.count):
        span = occurrences.items[index]
        ends_in_unit: cy.bint = gap[span.end] == GLUED and not _precedes_quantity(batch, gap, span)
        if gap[span.start] == GLUED or ends_in_unit:
            result[index] = in_unit
        elif _crosses(span, is_join_end) or splits.index_of(span.start, span.end) >= 0:
            result[index] = overruled
    return results


@cy.final
@cy.cclass
class Baseline:
    """The segmentation that was chosen without the entries, and the cost of cutting into its words.

    Args:
        cuts: A flag for each gap: whether that segmentation cuts there.
        indexes: The indexes of the lexicons whose words count as known.
        log_odds: The model's log-odds of a cut at each gap as C floats, or None without a model.
        forced: Whether the entries are those of `force_dict`.
        name_sounds: The characters that spell foreign names, if a model made the segmentation.
    """

    batch: Batch
    cut: cy.p_uchar
    log_odds: cy.p_float
    blocks: tuple  # keeps the two arrays above alive
    indexes: tuple
    name_sounds: Index
    forced: cy.bint
    known_word_price: cy.double
    known_entry_discount: cy.double

    def __init__(
        self,
        batch: Batch,
        cuts: bytes,
        indexes: tuple,
        log_odds: bytes | None,
        forced: cy.bint,
        name_sounds: Index | None,
    ) -> None:
        self.batch, self.indexes, self.forced = batch, indexes, forced
        self.blocks, self.name_sounds = (cuts, log_odds), name_sounds
        self.cut = address_of(cuts, batch.size + 1)
        if log_odds is None:
            self.known_word_price, self.known_entry_discount = KNOWN_WORD_PRICE_WITHOUT_MODEL, 0
        else:
            self.known_word_price, self.known_entry_discount = (
                KNOWN_WORD_PRICE,
                KNOWN_ENTRY_DISCOUNT,
            )
            size = (batch.size + 1) * cy.sizeof(cy.float)
            self.log_odds = cy.cast(cy.p_float, address_of(log_odds, size))

    def eligibility(self, occurrences: Spans) -> bytes:
        """Return ELIGIBLE, IN_ENTRY, IN_KNOWN_WORD or CUTS_NEIGHBOUR for each occurrence."""
        occurrences.check_within(self.batch.size)
        results, flags = zeroed_bytes(occurrences.count), zeroed_bytes(self.batch.size + 1)
        result, in_entry, cut = address_of(results, 0), address_of(flags, 0), self.cut
        # Flag the characters of each baseline word that is an entry.
        for span in occurrences.items[: occurrences.count]:
            if cut[span.start] and cut[span.end] and not _crosses(span, cut):
                memset(in_entry + span.start, True, span.end - span.start)
        for index in range(occurrences.count):
            span = occurrences.items[index]
            if cut[span.start] and cut[span.end]:
                continue
            known_ends: cy.int = self._in_known_word(span.start) + self._in_known_word(span.end)
            if in_entry[span.start] and not _crosses(span, cut):
                result[index] = IN_ENTRY
            elif known_ends and not self.forced and not _crosses(span, cut):
                result[index] = IN_KNOWN_WORD  # 消费 in 消费者
            elif self._in_number(span.start) or self._in_number(span.end):
                result[index] = CUTS_NEIGHBOUR  # 二十 in 一百二十
            elif not self.forced and (
                self._in_foreign_name(span.start) or self._in_foreign_name(span.end)
            ):
                result[index] = CUTS_NEIGHBOUR  # 特朗普 in 唐纳德·特朗普, or 比拉 in 希比拉
            elif span.end - span.start == 1:
                # One character may only split off from an unknown word, and only if that is cheap.
                if known_ends or self._cost(span) >= PER_CHARACTER:
                    result[index] = CUTS_NEIGHBOUR
            elif self.forced and known_ends == 2:
                result[index] = CUTS_NEIGHBOUR  # 国营 in 德国|营造
        return results

    def outweighed(self, occurrences: Spans) -> list[bool]:
        """Say of each occurrence whether it costs at least what it gains. This is for `explain`."""
        occurrences.check_within(self.batch.size)
        return [self._cost(span) >= _gain(span) for span in occurrences.items[: occurrences.count]]

    def weigh(
        self, occurrences: Spans, frequencies: EntryFrequencies
    ) -> tuple[Spans, Spans, bytes, Spans]:
        """Accept the eligible occurrences that need no choice, and weigh the others.

        Returns:
            accepted: The occurrences that win without a grammar.
            contested: The occurrences among which the grammar must choose.
            cuts, edges: The two arguments of the `Lattice` in which it does so.
        """
        size = self.batch.size
        occurrences.check_within(size)
        # The certain cuts of the lattice are the gaps that no contested occurrence crosses.
        cuts, flags = zeroed_bytes(size + 1), zeroed_bytes(size + 1)
        uncrossed, is_node = address_of(cuts, 0), address_of(flags, 0)
        memset(uncrossed, True, size + 1)
        for span in occurrences.items[: occurrences.count]:
            memset(uncrossed + span.start + 1, False, span.end - span.start - 1)

        accepted: Spans = Spans.__new__(Spans)
        for span in occurrences.items[: occurrences.count]:
            costs_nothing: cy.bint = span.end - span.start == 1 or not self._cost(span)
            if uncrossed[span.start] and uncrossed[span.end] and costs_nothing:
                accepted.add(span.start, span.end, span.value)
        # Take the accepted occurrences out of the lattice, together with those inside them.
        for span in accepted.items[: accepted.count]:
            memset(uncrossed + span.start, True, span.end - span.start)

        contested: Spans = Spans.__new__(Spans)
        edges: Spans = Spans.__new__(Spans)
        for span in occurrences.items[: occurrences.count]:
            if _in_lattice(span.start, uncrossed):
                cost, frequency = self._cost(span), frequencies.of(span.value)
                weight = _gain(span) - cost
                weight += (self.cut[span.start] + self.cut[span.end]) * PER_AGREEING_END
                weight += cy.cast(cy.longlong, log1pf(frequency) * PER_LOG_FREQUENCY)
                contested.add(span.start, span.end, span.value)
                edges.add(span.start, span.end, weight)
                is_node[span.start] = is_node[span.end] = True
                # An occurrence with a cost may lose with no competitor. A path comes back only
                # as its nodes, so without a node inside the occurrence, a path that passes over it
                # would look like one that takes it.
                is_node[span.start + 1] |= cost > 0
        if not contested.count:
            return accepted, contested, cuts, edges

        # Edges of weight 0 from each node to the next let a path pass over any occurrence.
        start: cy.int = 0
        for end in range(1, size + 1):
            if is_node[end]:
                if _in_lattice(start, uncrossed):
                    edges.add(start, end, 0)
                start = end
        return accepted, contested, cuts, edges.in_lattice_order()

    @cy.cfunc
    def _cost(self, span: Span) -> cy.longlong:
        """Return what an occurrence costs: `price / evidence` points for each character."""
        if self.forced or (self.cut[span.start] and self.cut[span.end]):
            return 0
        length = span.end - span.start
        evidence: cy.double = 1 + min(length, MAX_EVIDENCE_LENGTH) / 2.0
        if is_known(self.indexes, self.batch, span.start, span.end):
            evidence -= self.known_entry_discount
        price = self._price(span.start) + self._price(span.end)
        return cy.cast(cy.longlong, price / evidence * length * PER_CHARACTER)

    @cy.cfunc
    def _price(self, gap: cy.int) -> cy.double:
        """Return the price of a cut at a gap, which is 0 where the baseline cuts too."""
        if self.cut[gap] or self.batch.gap[gap] == GLUED:  # see `_precedes_quantity`
            return 0
        against: cy.double = 0
        # The lower bound keeps the log-odds of a damaged model from overflowing a weight.
        if self.log_odds and -1e6 < self.log_odds[gap] < 0:
            against = -self.log_odds[gap]
        return self._in_known_word(gap) * self.known_word_price + against * LOG_ODDS_PRICE

    @cy.cfunc
    def _in_number(self, gap: cy.int) -> cy.bint:
        """Say whether a gap lies inside a baseline word, between two digits or numerals."""
        if self.cut[gap] or not 0 < gap < self.batch.size:
            return False
        kinds = self.batch.kind + gap
        return kinds[-1] in (DIGIT, NUMERAL) and kinds[0] in (DIGIT, NUMERAL)

    @cy.cfunc
    def _in_foreign_name(self, gap: cy.int) -> cy.bint:
        """Say whether a gap lies inside a foreign name that a model made.

        It does if the word has the dot of such a name, or the gap has its sounds on both sides.
        """
        word, sounds = self._word_across(gap), self.name_sounds
        if sounds is None or word.start == word.end:
            return False
        for position in range(word.start, word.end):
            if cy.cast(cy.Py_UCS4, self.batch.code[position]) in "·•‧・":
                return True
        return (
            sounds.entry_at(self.batch, gap - 1, gap) != 0
            and sounds.entry_at(self.batch, gap, gap + 1) != 0
            and not is_known(self.indexes, self.batch, word.start, word.end)
        )

    @cy.cfunc
    def _in_known_word(self, gap: cy.int) -> cy.bint:
        """Say whether a gap lies strictly inside a baseline word that is known."""
        word = self._word_across(gap)
        return word.start < word.end and is_known(self.indexes, self.batch, word.start, word.end)

    @cy.cfunc
    def _word_across(self, gap: cy.int) -> Span:
        """Return the baseline word that has a gap strictly inside it, or else an empty span."""
        start, end = gap, gap
        while start and not self.cut[start] and gap - start < LONGEST_KNOWN_WORD:
            start -= 1
        while end < self.batch.size and not self.cut[end] and end - gap < LONGEST_KNOWN_WORD:
            end += 1
        return Span(start, end, 0) if self.cut[start] and self.cut[end] else Span(gap, gap, 0)


@cy.cfunc
@cy.exceptval(check=False)
def _precedes_quantity(batch: Batch, gap: cy.p_uchar, span: Span) -> cy.bint:
    """Say whether an occurrence is like 卡拉OK in 卡拉OK12点, where OK12 only seems to be a code.

    It has a Chinese character and then letters, and a number with its unit of measure follows.
    """
    kind = batch.kind
    letters, end = span.end, span.end
    while letters > span.start and kind[letters - 1] == LETTER:
        letters -= 1
    if not span.start < letters < span.end or kind[letters - 1] not in (HAN, NUMERAL):
        return False
    while gap[end] == GLUED and (kind[end] == DIGIT or batch.shape[end] == ord(".")):
        end += 1
    measure = cy.cast(cy.Py_UCS4, batch.code[end])
    is_measure: cy.bint = measure in "点小分秒天周月年岁个次人位首片粒颗瓶盒克毫微元块折万千"
    return is_measure and kind[span.end] == DIGIT and gap[end] != GLUED


@cy.cfunc
@cy.exceptval(check=False)
def _gain(span: Span) -> cy.longlong:
    """Return what an occurrence gains: a point for each character, less a little for the entry."""
    return (span.end - span.start) * PER_CHARACTER - PER_ENTRY


@cy.cfunc
@cy.exceptval(check=False)
def _crosses(span: Span, flags: cy.p_uchar) -> cy.bint:
    """Say whether a flagged gap lies strictly inside a span."""
    return memchr(flags + span.start + 1, True, span.end - span.start - 1) != cy.NULL


@cy.cfunc
@cy.exceptval(check=False)
def _in_lattice(position: cy.int, uncrossed: cy.p_uchar) -> cy.bint:
    """Say whether a contested occurrence crosses the gap before a character or the one after it."""
    return not (uncrossed[position] and uncrossed[position + 1])
