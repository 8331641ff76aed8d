"""Search mode: the normal words, and the dictionary words inside the long ones."""

from chrg_py.kernel.results import with_inner_words
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.text import Batch, Words


def words_for_search(pipeline: Pipeline, batch: Batch) -> Words:
    """Return the words by start, and longest first. The added ones have no tag."""
    decision = pipeline.decide(batch)
    chosen, tags = pipeline.finish(decision, decision.cuts)
    known = sum((found.words for found in decision.entries), decision.proposal.known_words())
    spans = with_inner_words(batch, chosen, known, decision.overrides.splits)
    return spans, tags and [None if place < 0 else tags[place] for place in spans.values]
