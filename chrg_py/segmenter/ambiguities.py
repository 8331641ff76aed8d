"""`Segmenter.ambiguities`: the maximal ambiguous segments of Christiansen and Li.

Such a segment is a stretch of text that no dictionary word crosses into or out of. Its *readings*
are the ways to cut it into words: 研究生命 has 研究|生命 and 研究生|命. The model plays no part.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import compress, pairwise

from chrg_py.kernel.lattice import Lattice
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.user_entries import ELIGIBLE
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import WEIGHT_SCALE
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.segmenter.results import Ambiguity
from chrg_py.text import Batch

# The penalty for an unknown character. It exceeds any sum of real weights, so that readings rank
# first by how many unknown characters they need.
_UNKNOWN_PENALTY = 10**12
# A user's entry that the lexicon lacks has the weight of an unknown word. Every entry gets this
# bonus, which is enough to make such an entry likelier than any word of the default dictionary.
_USER_ENTRY_BONUS = 15 * WEIGHT_SCALE


def find_ambiguities(pipeline: Pipeline, visible: VisibleText, count: int) -> list[Ambiguity]:
    """Return all the segments of a text, each with up to `count` readings."""
    lattice = _dictionary_lattice(pipeline, Batch((visible.text,)))
    return list(_with_readings(visible, lattice, count))


def _dictionary_lattice(pipeline: Pipeline, batch: Batch) -> Lattice:
    """Return a lattice of dictionary words, in which user entries compete as other words do."""
    proposal = pipeline.propose_from_lexicon(batch)
    _, entries, overrides = pipeline.find_overrides(batch, proposal)
    allowed: set[tuple[int, int]] = set()
    for found in entries:
        allowed.update(found.words.select(found.eligibility(overrides), ELIGIBLE))
    prefers = overrides.prefers + Spans((*span, _USER_ENTRY_BONUS) for span in allowed)
    lattice = proposal.whole_lattice(overrides._replace(prefers=prefers))
    words, preferred = lattice.words, set(prefers)
    weighed = zip(words, words.values, proposal.known(words), strict=True)
    return Lattice(
        lattice.cuts,
        Spans(
            (*span, weight if known or span in preferred else weight - _UNKNOWN_PENALTY)
            for span, weight, known in weighed
        ),
    )


def _with_readings(visible: VisibleText, lattice: Lattice, count: int) -> Iterator[Ambiguity]:
    starts, ends, weights = lattice.words.starts, lattice.words.ends, lattice.words.values
    for start, end in grammars.ambiguous_segments(lattice):
        segment, span = visible.slice(start, end), visible.span(start, end)
        if segment.isspace():
            continue
        indexes = range(bisect_right(ends, start), bisect_right(ends, end))
        if len(indexes) == 1:
            yield Ambiguity(segment, *span, [[segment]])
            continue
        words = Spans((starts[n] - start, ends[n] - start, weights[n]) for n in indexes)
        # One reading more than `count` shows whether the list is complete. Only the readings with
        # the fewest unknown characters are kept.
        ranked = list(grammars.rank(Lattice(lattice.cuts[start : end + 1], words), count + 1))
        readings = [
            [visible.slice(*word) for word in pairwise(compress(range(start, end + 1), cuts))]
            for weight, cuts in ranked
            if ranked[0][0] - weight < _UNKNOWN_PENALTY // 2
        ]
        yield Ambiguity(segment, *span, readings[:count], len(readings) <= count)
