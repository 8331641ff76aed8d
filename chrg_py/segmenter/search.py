"""Search mode: the normal words, and the dictionary words inside the long ones."""

import numpy as np

from chrg_py.segmenter.lattice.graph import distinct
from chrg_py.segmenter.lattice.spans import Spans
from chrg_py.segmenter.lattice.verdicts import whole
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.support.text import Batch, Words


def words_for_search(pipeline: Pipeline, batch: Batch) -> Words:
    """Return the words by start, and longest first. The added ones have no tag."""
    decision = pipeline.decide(batch)
    words = pipeline.finish(decision, decision.cuts)
    chosen = Spans(words.starts, words.ends)
    known = decision.proposal.known_words()
    if decision.entries:
        known = known.plus(decision.entries.words)
        known = known.pick(distinct(known))

    inside = np.zeros(len(batch) + 1, bool)
    inside[chosen.inner_gaps()] = True
    wanted = (known.ends - known.starts > 1) & (known.sum_inside(~inside) == 0)
    wanted &= whole(known, batch.gaps)
    added = known.pick(wanted & ~known.among(chosen.plus(decision.verdicts.splits)))

    starts, ends = chosen.plus(added)
    order = np.lexsort((-ends, starts))
    if words.tags is None:
        return Words(starts[order], ends[order])
    tags = [*words.tags, *[None] * added.size]
    return Words(starts[order], ends[order], [tags[place] for place in order.tolist()])
