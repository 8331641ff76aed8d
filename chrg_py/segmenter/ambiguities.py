"""Maximal ambiguous segments, and their readings in dictionary words."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.graph import Lattice
from chrg_py.segmenter.lattice.spans import Spans
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.segmenter.results import Ambiguity
from chrg_py.support.text import Batch

# So heavy that readings rank first by how many unknown characters they need.
_UNKNOWN = 10**12
_USER_ENTRY_BONUS = 15.0


def find_ambiguities(pipeline: Pipeline, text: str, count: int) -> list[Ambiguity]:
    """Return all the segments of a text, each with up to `count` readings."""
    lattice = _dictionary_lattice(pipeline, Batch((text,)))
    return list(_with_readings(text, lattice, count))


def _dictionary_lattice(pipeline: Pipeline, batch: Batch) -> Lattice:
    """Rules hold as ever, but user entries are rivals like other words."""
    proposal = pipeline.dictionary.propose(batch)
    _, entries, verdicts = pipeline.consult(batch, proposal)
    if entries:
        words = entries.words.pick(entries.allowed(verdicts))
        verdicts = verdicts._replace(
            prefers=verdicts.prefers.plus(words),
            bonuses=np.append(verdicts.bonuses, np.full(words.size, _USER_ENTRY_BONUS)),
        )
    cuts, words, weights = proposal.whole_lattice(verdicts)
    is_known = proposal.known(words) | words.among(verdicts.prefers)
    return Lattice(cuts, words, weights - _UNKNOWN * ~is_known)


def _with_readings(text: str, lattice: Lattice, count: int) -> Iterator[Ambiguity]:
    segments = grammars.ambiguous_segments(lattice)
    limits = [0, *lattice.words.ends.searchsorted(segments.ends, "right").tolist()]
    for (start, end), (first, last) in zip(segments.pairs(), pairwise(limits), strict=True):
        segment = text[start:end]
        if segment.isspace():
            continue
        if last - first == 1:
            yield Ambiguity(segment, start, end, [[segment]])
            continue
        words = Spans(*(gaps[first:last] - start for gaps in lattice.words))
        part = Lattice(lattice.cuts[start : end + 1], words, lattice.weights[first:last])
        ranked = grammars.rank(part, count + 1)
        readings = [
            [segment[left:right] for left, right in pairwise(cuts.nonzero()[0].tolist())]
            for weight, cuts in ranked
            if ranked[0][0] - weight < _UNKNOWN // 2
        ]
        yield Ambiguity(segment, start, end, readings[:count], len(readings) <= count)
