"""Search mode: the normal words, and the known words inside them. 电视台 also gives 电视."""

from chrg_py.kernel.results import with_inner_words
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.text import Batch, TaggedSpans


def words_for_search(pipeline: Pipeline, batch: Batch) -> TaggedSpans:
    """Return the words by start and then longest first. The inner words have no tag."""
    decision = pipeline.choose_path(batch)
    chosen, tags = pipeline.correct_and_tag(decision, decision.cuts)
    known = sum((found.words for found in decision.entries), decision.proposal.known_words())
    spans = with_inner_words(batch, chosen, known, decision.overrides.splits)
    return spans, tags and [None if index < 0 else tags[index] for index in spans.values]
