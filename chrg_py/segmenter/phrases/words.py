"""The tagged words that a grammar is shown: the chosen ones, and their rivals."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from chrg_py.kernel.results import texts_of
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.batching import in_groups, segment_group, words_of
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.text import Batch

Word = tuple[int, int, str]
"""A word's start, end and tag."""

_NO_TAG = "X"
_MOST_ANALYSES = 20


class Words(NamedTuple):
    """The words of a text, in order."""

    starts: Sequence[int] = ()
    ends: Sequence[int] = ()
    tags: Sequence[str] = ()


class Tagging:
    """A segmenter's pipeline, with tags whether or not it was made with `pos`."""

    def __init__(self, pipeline: Pipeline, is_kept: Callable[[str], bool] | None) -> None:
        self.pipeline = pipeline.with_tags()
        self._is_kept = is_kept

    def chosen(self, text: str) -> Words:
        """Return the words that `segment` gives."""
        return self._kept(text, *words_of(self.pipeline.words, text))

    def chosen_many(self, texts: Iterable[str]) -> Iterator[Words]:
        """Do as `chosen` for each text, faster than one by one."""
        for group in in_groups(texts):
            for one in segment_group(self.pipeline.words, group):
                yield self._kept(one.text, one._spans, one._tags)

    def _kept(self, text: str, spans: Spans, found: Sequence[str | None] | None) -> Words:
        tags = [tag or _NO_TAG for tag in found or ()]
        if self._is_kept:
            kept = bytes(map(self._is_kept, texts_of(text, spans)))
            spans, tags = spans.select(kept, True), list(compress(tags, kept))
        return Words(spans.starts, spans.ends, tags)

    def rivals(self, text: str) -> set[Word]:
        """Return the other words of `lattice`, and the further tags that optional rules offer."""
        from chrg_py.segmenter.explain.rivals import lattice_constraints

        pipeline = self.pipeline
        decision = pipeline.decide(Batch((text,)))
        corrected = pipeline.corrected(decision)
        analyses = corrected.alternatives(_MOST_ANALYSES) if corrected else []
        readings = [pipeline.with_users_tags(decision, words) for words, _ in analyses]
        readings = readings or [pipeline.finish(decision, decision.cuts)]
        tagged = [set(_with_tags(*reading)) for reading in readings]
        found = set.union(*tagged) - tagged[0]

        known = {word[:2] for word in tagged[0] | found}
        spans = [word.span for word in lattice_constraints(pipeline, Visible(text)) if word.span]
        others = [span for span in spans if span not in known and text[slice(*span)].strip()]
        # Each is tagged in its place, in a reading that is otherwise like the chosen one.
        for layer in _layers(others):
            cuts = bytearray(decision.cuts)
            for start, end in layer:
                cuts[start : end + 1] = [True, *[False] * (end - start - 1), True]
            tags = {
                word[:2]: word[2] for word in _with_tags(*pipeline.finish(decision, bytes(cuts)))
            }
            found.update((*span, tags.get(span, _NO_TAG)) for span in layer)
        return {
            word for word in found if not self._is_kept or self._is_kept(text[slice(*word[:2])])
        }


def _with_tags(
    spans: Iterable[tuple[int, int]], tags: Sequence[str | None] | None
) -> Iterator[Word]:
    return ((*span, tag or _NO_TAG) for span, tag in zip(spans, tags or (), strict=True))


def _layers(spans: Iterable[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """Share out spans so that no two in a layer touch."""
    layers: list[list[tuple[int, int]]] = []
    for span in sorted(spans):
        if layer := next((layer for layer in layers if layer[-1][1] < span[0]), None):
            layer.append(span)
        else:
            layers.append([span])
    return layers
