"""An explanation, and how one is put together."""

from collections.abc import Iterable
from dataclasses import dataclass

from chrg_py.segmenter.alternatives import chosen_weight
from chrg_py.segmenter.batching import restored
from chrg_py.segmenter.explain import picture, terminal
from chrg_py.segmenter.explain.rivals import Candidate, find_candidates
from chrg_py.segmenter.explain.suggestion import suggest_rules
from chrg_py.segmenter.explain.summary import summary
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import WEIGHT_SCALE
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.segmenter.results import Segmentation
from chrg_py.text import Batch

_LAST = "To get the wanted words, put this at the end of your rules:"
_APART = "To get the wanted words, put this at the end of your own rules, apart from learnt ones:"


@dataclass(frozen=True, repr=False)
class Explanation:
    """Why a text was cut as it was. Print it, or show it in a notebook.

    Attributes:
        segmentation: The result.
        candidates: The words that competed, by start.
        runner_up: The heaviest other reading, or the path as it was before learnt rules changed it.
        margin: By how much the chosen path outweighs another reading. Only maximum matching can
            choose a path that weighs less.
        rules: If words were wanted, the rules that produce them, to be written after any others.
    """

    segmentation: Segmentation
    candidates: list[Candidate]
    runner_up: Segmentation | None
    margin: float | None
    rules: list[str] | None
    _advice: str

    def __repr__(self) -> str:
        return terminal.render(
            self.segmentation, self.candidates, self._summary(), self._advice, self.rules
        )

    def html(self) -> str:
        """Return the lattice as a picture, in a web page that needs no other file."""
        return picture.page([self._repr_html_()])

    def _repr_html_(self) -> str:
        return picture.render(
            self.segmentation, self.candidates, self._summary(), self._advice, self.rules
        )

    def _summary(self) -> str:
        return summary(self.segmentation, self.runner_up, self.margin)


def explain(pipeline: Pipeline, visible: Visible, want: str | Iterable[str] | None) -> Explanation:
    """Explain how a pipeline cuts a text. See `Segmenter.explain`."""
    text = visible.text
    decision = pipeline.decide(Batch((text,)))
    result = pipeline.finish(decision, decision.cuts)
    segmentation = Segmentation._of(text, *result)
    path = Segmentation._of(text, decision.chosen())
    runner_up, margin = (path, None) if path.words != segmentation.words else _runner_up(decision)
    return Explanation(
        restored(segmentation, visible),
        [_restored(one, visible) for one in find_candidates(pipeline, decision, result[0])],
        runner_up and restored(runner_up, visible),
        margin,
        None if want is None else suggest_rules(pipeline, decision, want),
        _APART if pipeline.corrections else _LAST,
    )


def _restored(candidate: Candidate, visible: Visible) -> Candidate:
    start, end = visible.span(candidate.start, candidate.end)
    return candidate._replace(text=visible.written[start:end], start=start, end=end)


def _runner_up(decision: Decision) -> tuple[Segmentation | None, float | None]:
    lattice = decision.proposal.whole_lattice(decision.overrides, decision.chosen())
    for weight, cuts in grammars.rank(lattice, 2):
        if cuts != decision.cuts:
            margin = (chosen_weight(decision, lattice) - weight) / WEIGHT_SCALE
            words = decision.batch.words_between(cuts)
            return Segmentation._of(decision.batch.text, words, score=min(-margin, 0)), margin
    return None, None
