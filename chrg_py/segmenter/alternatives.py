"""`Segmenter.alternatives`: the n best segmentations of a text."""

from collections.abc import Callable, Iterator
from itertools import compress

from chrg_py.kernel.lattice import Lattice, are_words
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import WEIGHT_SCALE
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.segmenter.results import Segmentation
from chrg_py.text import Batch, TaggedSpans

# Learnt rules can turn several paths into one segmentation, so with them this many times more
# paths are ranked than were asked for. The value is arbitrary.
_SPARE_PATHS = 4


def best_segmentations(
    pipeline: Pipeline,
    visible: VisibleText,
    count: int,
    filtered: Callable[[Segmentation], Segmentation],
) -> list[Segmentation]:
    """Return up to `count` different segmentations: the segmenter's own, and then the heaviest.

    `filtered` leaves out stop words. Two segmentations count as different only after that.
    """
    decision = pipeline.choose_path(Batch((visible.text,)))
    found: dict[Segmentation, None] = {}  # an ordered set
    for (spans, tags), score in _ranked(pipeline, decision, count):
        segmentation = Segmentation._of(visible.written, visible.spans(spans), tags, score)
        found.setdefault(filtered(segmentation))
        if len(found) == count:
            break
    return list(found)


def chosen_weight(decision: Decision, lattice: Lattice) -> int:
    """Return the weight of the chosen path in a lattice from `Proposal.whole_lattice`."""
    return sum(compress(lattice.words.values, are_words(lattice.words, decision.cuts)))


def _ranked(
    pipeline: Pipeline, decision: Decision, count: int
) -> Iterator[tuple[TaggedSpans, float]]:
    """Yield segmentations with their scores, best first. Some may be yielded twice.

    If there are optional learnt rules, the alternatives are theirs and not those of the lattice.
    """
    corrections = pipeline.corrections
    if (
        corrections
        and corrections.has_optional
        and (corrected := pipeline.run_corrections(decision))
    ):
        for words, score in corrected.alternatives(count, with_tags=pipeline.settings.pos):
            yield pipeline.with_users_tags(decision, words), score
        return
    yield pipeline.correct_and_tag(decision, decision.cuts), 0.0
    lattice = decision.proposal.whole_lattice(decision.overrides, decision.chosen())
    chosen = chosen_weight(decision, lattice)
    for weight, cuts in grammars.rank(lattice, count * (_SPARE_PATHS if corrections else 1)):
        # Maximum matching can choose a path that is not the heaviest. It still comes first.
        yield pipeline.correct_and_tag(decision, cuts), min(weight - chosen, 0) / WEIGHT_SCALE
