"""The tagged words that a phrase grammar reads: those the segmenter chose, and competing ones."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from chrg_py.kernel.results import texts_of
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.batching import in_groups, segment_group, segment_text
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.text import Batch

TaggedSpan = tuple[int, int, str]
"""A word's start, end and tag."""

_NO_TAG = "X"  # the universal tag for "other"
# Competing words are taken from this many of the analyses that optional rules offer (arbitrary).
_MOST_ANALYSES = 20


class TaggedWords(NamedTuple):
    """The words of a text in order, as three parallel sequences."""

    starts: Sequence[int] = ()
    ends: Sequence[int] = ()
    tags: Sequence[str] = ()


class WordSource:
    """Segments and tags texts with a segmenter's pipeline, whether or not that has `pos`.

    A word for which `is_kept` is false, such as a stop word, is left out of every result.
    """

    def __init__(self, pipeline: Pipeline, is_kept: Callable[[str], bool] | None) -> None:
        self.pipeline = pipeline.with_tags()
        self._is_kept = is_kept

    def chosen(self, text: str) -> TaggedWords:
        """Return the words that `Segmenter.segment` gives."""
        return self._kept(text, *segment_text(self.pipeline.words, text))

    def chosen_many(self, texts: Iterable[str]) -> Iterator[TaggedWords]:
        """Do as `chosen` for each text, faster than one by one."""
        for group in in_groups(texts):
            for one in segment_group(self.pipeline.words, group):
                yield self._kept(one.text, one._spans, one._tags)

    def _kept(self, text: str, spans: Spans, found: Sequence[str | None] | None) -> TaggedWords:
        tags = [tag or _NO_TAG for tag in found or ()]
        if self._is_kept:
            kept = bytes(map(self._is_kept, texts_of(text, spans)))
            spans, tags = spans.select(kept, True), list(compress(tags, kept))
        return TaggedWords(spans.starts, spans.ends, tags)

    def competing(self, text: str) -> set[TaggedSpan]:
        """Return the words that were not chosen, which `rivals=True` adds.

        They are the other words and tags that optional learnt rules offer, and the other words of
        `Segmenter.lattice`.
        """
        from chrg_py.segmenter.explain.candidates import lattice_constraints

        pipeline = self.pipeline
        decision = pipeline.choose_path(Batch((text,)))
        corrected = pipeline.run_corrections(decision)
        analyses = corrected.alternatives(_MOST_ANALYSES) if corrected else []
        readings = [pipeline.with_users_tags(decision, words) for words, _ in analyses]
        readings = readings or [pipeline.correct_and_tag(decision, decision.cuts)]
        chosen, *others = (set(_tagged_spans(*reading)) for reading in readings)
        found = chosen.union(*others) - chosen

        tagged = {word[:2] for word in chosen | found}
        spans = [
            word.span for word in lattice_constraints(pipeline, VisibleText(text)) if word.span
        ]
        untagged = [span for span in spans if span not in tagged and text[slice(*span)].strip()]
        # A tag depends on the context, so each word is forced into the chosen segmentation, which
        # is then tagged again. Words that do not touch can share one such pass.
        for group in _groups_that_do_not_touch(untagged):
            cuts = bytearray(decision.cuts)
            for start, end in group:
                cuts[start : end + 1] = [True, *[False] * (end - start - 1), True]
            retagged = _tagged_spans(*pipeline.correct_and_tag(decision, bytes(cuts)))
            tags = {(start, end): tag for start, end, tag in retagged}
            found.update((*span, tags.get(span, _NO_TAG)) for span in group)
        return {
            (start, end, tag)
            for start, end, tag in found
            if not self._is_kept or self._is_kept(text[start:end])
        }


def _tagged_spans(
    spans: Iterable[tuple[int, int]], tags: Sequence[str | None] | None
) -> Iterator[TaggedSpan]:
    return ((*span, tag or _NO_TAG) for span, tag in zip(spans, tags or (), strict=True))


def _groups_that_do_not_touch(spans: Iterable[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """Divide spans into groups, so that no two spans of a group overlap or meet."""
    groups: list[list[tuple[int, int]]] = []
    for start, end in sorted(spans):
        for group in groups:
            _, last_end = group[-1]
            if last_end < start:
                group.append((start, end))
                break
        else:
            groups.append([(start, end)])
    return groups
