"""Maximal ambiguous segments, and their readings in dictionary words."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import compress, pairwise

from chrg_py.kernel.lattice import Lattice
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.user_entries import ELIGIBLE
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import WEIGHT_SCALE
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.segmenter.results import Ambiguity
from chrg_py.text import Batch

# So heavy that readings rank first by how many unknown characters they need.
_UNKNOWN = 10**12
_USER_ENTRY_BONUS = 15 * WEIGHT_SCALE


def find_ambiguities(pipeline: Pipeline, visible: Visible, count: int) -> list[Ambiguity]:
    """Return all the segments of a text, each with up to `count` readings."""
    lattice = _dictionary_lattice(pipeline, Batch((visible.text,)))
    return list(_with_readings(visible, lattice, count))


def _dictionary_lattice(pipeline: Pipeline, batch: Batch) -> Lattice:
    """Rules hold as ever, but user entries are rivals like other words."""
    proposal = pipeline.propose_listed(batch)
    _, entries, overrides = pipeline.consult(batch, proposal)
    allowed = {
        span for found in entries for span in found.words.select(found.barred(overrides), ELIGIBLE)
    }
    prefers = overrides.prefers + Spans((*span, _USER_ENTRY_BONUS) for span in allowed)
    lattice = proposal.whole_lattice(overrides._replace(prefers=prefers))
    words, preferred = lattice.words, set(prefers)
    weighed = zip(words, words.values, proposal.known(words), strict=True)
    return Lattice(
        lattice.cuts,
        Spans(
            (*span, weight if known or span in preferred else weight - _UNKNOWN)
            for span, weight, known in weighed
        ),
    )


def _with_readings(visible: Visible, lattice: Lattice, count: int) -> Iterator[Ambiguity]:
    starts, ends, weights = lattice.words.starts, lattice.words.ends, lattice.words.values
    for start, end in grammars.ambiguous_segments(lattice):
        segment, span = visible.slice(start, end), visible.span(start, end)
        if segment.isspace():
            continue
        places = range(bisect_right(ends, start), bisect_right(ends, end))
        if len(places) == 1:
            yield Ambiguity(segment, *span, [[segment]])
            continue
        words = Spans((starts[n] - start, ends[n] - start, weights[n]) for n in places)
        ranked = list(grammars.rank(Lattice(lattice.cuts[start : end + 1], words), count + 1))
        readings = [
            [visible.slice(*word) for word in pairwise(compress(range(start, end + 1), cuts))]
            for weight, cuts in ranked
            if ranked[0][0] - weight < _UNKNOWN // 2
        ]
        yield Ambiguity(segment, *span, readings[:count], len(readings) <= count)
