# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Makes the candidate words of a lattice from a model's log-odds of a cut at each gap.

Gap `i` is the position before character `i`. A gap is *uncertain* if its log-odds are nearer to 0
than a threshold. All other gaps are settled here, without a grammar: as a cut if the log-odds are
positive, and otherwise as the inside of a word. The cuts and the uncertain gaps are the *nodes*,
and a candidate word is a span from one node to another that crosses no cut. With a threshold of 2:

    text        学     生     会     写
    log-odds       -6    0.5     7
    gap          inside uncertain cut

The candidates are 学生, 学生会 and 会. 写 is a word in any case, so the grammar never sees it.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.index import is_known
from cython.cimports.chrg_py.kernel.memory import address_of, zeroed_bytes
from cython.cimports.chrg_py.kernel.spans import Spans
from cython.cimports.chrg_py.kernel.text_constants import CUT, FREE, PUNCTUATION
from cython.cimports.chrg_py.kernel.weight_scale import WEIGHT_SCALE, to_weight
from cython.cimports.libc.math import fabsf
from cython.cimports.libc.string import memchr

# A candidate starts at most this many nodes before its end, which keeps a lattice linear in size.
LOOK_BACK = cy.declare(cy.int, 8)
# Where a rule or an entry takes part of a neighbouring word, this many gaps on each side become
# uncertain, so that the rest of that word can regroup. The value was chosen, not derived.
REOPENED_GAPS = cy.declare(cy.int, 3)
# An estimate of the most, in log-odds, that the weights of words can add in favour of a span.
MAX_WORD_EFFECT = cy.declare(cy.double, 6.0)


@cy.final
@cy.cclass
class UncertainGaps:
    """Which gaps of a batch are cuts, and which are uncertain.

    Args:
        gaps: FREE, CUT or GLUED for each gap, after joins and splits. The model has a say only at
            the FREE ones.
        log_odds: The model's log-odds of a cut at each gap, as C floats.
        threshold: A FREE gap is uncertain if its log-odds are nearer to 0 than this.

    Attributes:
        cuts: A flag for each gap: whether it is certainly a cut.
    """

    cuts = cy.declare(bytes, visibility="readonly")
    blocks: tuple  # keeps the arrays below alive
    batch: Batch
    gap: cy.p_uchar
    cut: cy.p_uchar
    uncertain: cy.p_uchar
    log_odds: cy.p_float
    threshold: cy.float

    def __init__(self, batch: Batch, gaps: bytes, log_odds: bytes, threshold: cy.float) -> None:
        count: cy.Py_ssize_t = batch.size + 1
        self.cuts, flags = zeroed_bytes(count), zeroed_bytes(count)
        self.blocks, self.batch, self.threshold = (gaps, log_odds, flags), batch, threshold
        gap, cut = address_of(gaps, count), address_of(self.cuts, 0)
        uncertain = address_of(flags, 0)
        scores = cy.cast(cy.p_float, address_of(log_odds, count * cy.sizeof(cy.float)))
        self.gap, self.cut, self.uncertain, self.log_odds = gap, cut, uncertain, scores
        for index in range(count):
            free: cy.uchar = gap[index] == FREE
            cut[index] = (gap[index] == CUT) | (free & (scores[index] >= threshold))
            uncertain[index] = free & (fabsf(scores[index]) < threshold)

    def reopen(self, joins: Spans, splits: Spans, prefers: Spans) -> None:
        """Make more gaps uncertain, where a join, a split or a preference contradicts the model.

        The model scored each gap without knowing of these. Where one of them moves the end of a
        word, the scores nearby cannot be trusted, and the grammar should choose afresh.
        """
        for spans in joins, splits, prefers:
            cy.cast(Spans, spans).check_within(self.batch.size)
        for join in joins.items[: joins.count]:
            if self._cost_of_cut(join.start):
                self._make_uncertain(join.start - REOPENED_GAPS, join.start + REOPENED_GAPS)
            if self._cost_of_cut(join.end):
                self._make_uncertain(join.end - REOPENED_GAPS, join.end + REOPENED_GAPS)
        for split in splits.items[: splits.count]:
            self._make_uncertain(split.start, split.end)
        for span in prefers.items[: prefers.count]:
            # The model's log-odds against this word: against cuts at its ends, and for cuts inside.
            cost: cy.double = self._cost_of_cut(span.start) + self._cost_of_cut(span.end)
            for gap in range(span.start + 1, span.end):
                cost += max(self.log_odds[gap], 0) * (self.batch.gap[gap] == FREE)
            bonus = cy.cast(cy.double, span.value) / WEIGHT_SCALE
            # Nothing changes if the word cannot win even with its bonus, nor if the bonus is for a
            # word that the model would choose anyway.
            could_win: cy.bint = cost < max(bonus, 0) + self.threshold + MAX_WORD_EFFECT
            if could_win and (cost > 0 or bonus < 0):
                self._make_uncertain(span.start - REOPENED_GAPS, span.end + REOPENED_GAPS)
        # A join that takes one side of 巴登-符腾堡 must not leave the hyphen on the other.
        kind = self.batch.kind
        for join in joins.items[: joins.count]:
            if self._cost_of_cut(join.start) and kind[join.start - 1] == PUNCTUATION:
                self._make_cut(join.start - 1)
            if self._cost_of_cut(join.end) and kind[join.end] == PUNCTUATION:
                self._make_cut(join.end + 1)

    @cy.cfunc
    def _cost_of_cut(self, gap: cy.int) -> cy.double:
        """Return the model's log-odds against a cut, or 0 if it favours one or has no say."""
        return max(-self.log_odds[gap], 0) * (self.batch.gap[gap] == FREE)

    @cy.cfunc
    def _make_uncertain(self, first: cy.int, last: cy.int) -> cy.void:
        for gap in range(max(first, 0), min(last, self.batch.size) + 1):
            if self.gap[gap] == FREE:
                self.uncertain[gap], self.cut[gap] = True, False

    @cy.cfunc
    def _make_cut(self, gap: cy.int) -> cy.void:
        if self.gap[gap] == FREE:
            self.uncertain[gap], self.cut[gap] = False, True

    def candidates(self, everywhere: cy.bint) -> Spans:
        """Return the candidate words, by end and then longest first. They have no weights yet.

        A *region* runs from one cut to the next. Only the regions with an uncertain gap get
        candidates, unless `everywhere` is true.
        """
        words: Spans = Spans.__new__(Spans)
        size = self.batch.size
        nodes = cy.declare(cy.int[8])  # a ring buffer of the latest LOOK_BACK nodes
        start: cy.int = 0
        while start < size:
            if not everywhere:  # skip to the start of the next region with an uncertain gap
                found = cy.cast(cy.p_uchar, memchr(self.uncertain + start + 1, True, size - start))
                if not found:
                    break
                start = found - self.uncertain
                while start and not self.cut[start]:
                    start -= 1
            nodes[0] = start
            count: cy.int = 1
            for end in range(start + 1, size + 1):
                if self.uncertain[end] or self.cut[end]:
                    for node in range(max(count - LOOK_BACK, 0), count):
                        words.add(nodes[node % LOOK_BACK], end, 0)
                    nodes[count % LOOK_BACK] = end
                    count += 1
                start = end
                if self.cut[end]:
                    break
        return words

    def possible_words(self, spans: Spans) -> Spans:
        """Return those spans that run from node to node and cross no cut, with the value 0."""
        spans.check_within(self.batch.size)
        kept: Spans = Spans.__new__(Spans)
        cut, uncertain = self.cut, self.uncertain
        for span in spans.items[: spans.count]:
            on_nodes = (cut[span.start] or uncertain[span.start]) and (
                cut[span.end] or uncertain[span.end]
            )
            if on_nodes and not memchr(cut + span.start + 1, True, span.end - span.start - 1):
                kept.add(span.start, span.end, 0)
        return kept

    def without_splits(self, words: Spans, splits: Spans, indexes: tuple) -> Spans:
        """Return the words without those that are split, and unknown words that contain a split.

        If 马上 is split, an unknown word 从马上 would only hide the same mistake. A word with no
        uncertain gap inside it is always kept, since every path may need it.

        Args:
            words: The candidates, ordered by end.
            indexes: The indexes of the lexicons whose words count as known.
        """
        words.check_within(self.batch.size)
        splits = splits.in_lattice_order()
        kept: Spans = Spans.__new__(Spans)
        passed: cy.Py_ssize_t = 0  # how many splits end no later than the word
        latest_start: cy.int = -1  # among those splits
        for word in words.items[: words.count]:
            while passed < splits.count and splits.items[passed].end <= word.end:
                latest_start = max(latest_start, splits.items[passed].start)
                passed += 1
            contains_split: cy.bint = word.start <= latest_start
            inner_node = memchr(self.uncertain + word.start + 1, True, word.end - word.start - 1)
            if contains_split and inner_node != cy.NULL:
                if splits.index_of(word.start, word.end) >= 0:
                    continue
                if not is_known(indexes, self.batch, word.start, word.end):
                    continue
            kept.add(word.start, word.end, word.value)
        return kept

    def spread_log_odds(self, words: Spans) -> None:
        """Restate the weights of words so that each makes sense by itself, as in an explanation.

        A weight includes the log-odds of the gap at the word's end, and of no other. Afterwards it
        includes a quarter of the log-odds at each end, less half of those at each gap inside. Only
        FREE gaps count. Every path changes by the same amount, so their ranking stays the same.
        """
        words.check_within(self.batch.size)
        # A word gains the potential at its start and loses that at its end. Along a path, all but
        # the first and the last potential cancel out.
        block = zeroed_bytes((self.batch.size + 1) * cy.sizeof(cy.longlong))
        potential = cy.cast(cy.p_longlong, address_of(block, 0))
        total: cy.longlong = 0
        for gap in range(self.batch.size + 1):
            weight: cy.longlong = to_weight(self.log_odds[gap]) * (self.gap[gap] == FREE)
            total += weight
            potential[gap] = (total >> 1) + (weight >> 2)
        for index in range(words.count):
            word = words.items + index
            fixed: cy.longlong = to_weight(self.log_odds[word.end]) * (self.gap[word.end] != FREE)
            word.value += potential[word.start] - potential[word.end] - fixed
