"""The best few segmentations of a text."""

from collections.abc import Callable, Iterator
from itertools import compress

from chrg_py.kernel.lattice import Lattice, are_words
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import WEIGHT_SCALE
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.segmenter.results import Segmentation
from chrg_py.text import Batch, Words

# Corrections can turn several paths into one reading, so more are ranked than were asked for.
_SPARE_PATHS = 4


def best_segmentations(
    pipeline: Pipeline, visible: Visible, count: int, shown: Callable[[Segmentation], Segmentation]
) -> list[Segmentation]:
    """Return the segmenter's own reading, and after it the heaviest that are `shown` otherwise."""
    decision = pipeline.decide(Batch((visible.text,)))
    found: dict[Segmentation, None] = {}
    for (spans, tags), score in _readings(pipeline, decision, count):
        found.setdefault(
            shown(Segmentation._of(visible.written, visible.spans(spans), tags, score))
        )
        if len(found) == count:
            break
    return list(found)


def chosen_weight(decision: Decision, lattice: Lattice) -> int:
    """Return the weight of the chosen path in a whole lattice."""
    return sum(compress(lattice.words.values, are_words(lattice.words, decision.cuts)))


def _readings(pipeline: Pipeline, decision: Decision, count: int) -> Iterator[tuple[Words, float]]:
    corrections = pipeline.corrections
    if corrections and corrections.has_optional and (corrected := pipeline.corrected(decision)):
        for words, score in corrected.alternatives(count, with_tags=pipeline.settings.pos):
            yield pipeline.with_users_tags(decision, words), score
        return
    yield pipeline.finish(decision, decision.cuts), 0.0
    lattice = decision.proposal.whole_lattice(decision.overrides, decision.chosen())
    lead = chosen_weight(decision, lattice)
    for weight, cuts in grammars.rank(lattice, count * (_SPARE_PATHS if corrections else 1)):
        # Maximum matching can choose a path that is not the heaviest. It still comes first.
        yield pipeline.finish(decision, cuts), min(weight - lead, 0) / WEIGHT_SCALE
