"""`Explanation`, and the function that puts one together."""

from collections.abc import Iterable
from dataclasses import dataclass

from chrg_py.segmenter.alternatives import chosen_weight
from chrg_py.segmenter.batching import on_written_text
from chrg_py.segmenter.explain import lattice_picture, terminal
from chrg_py.segmenter.explain.candidates import Candidate, find_candidates
from chrg_py.segmenter.explain.presentation import summary
from chrg_py.segmenter.explain.suggestion import suggest_rules
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.lattice import grammars
from chrg_py.segmenter.lattice.overrides import WEIGHT_SCALE
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.segmenter.results import Segmentation
from chrg_py.stable_names import stable_name
from chrg_py.text import Batch

# The line above the suggested rules
_ADVICE = "To get the wanted words, put this at the end of your rules:"
_ADVICE_WITH_LEARNT_RULES = (
    "To get the wanted words, put this at the end of your own rules, apart from learnt ones:"
)


@stable_name
@dataclass(frozen=True, repr=False)
class Explanation:
    """Why a text was cut as it was. Print it, or show it in a notebook.

    Attributes:
        segmentation: The result, with any stop words and punctuation still in it.
        candidates: The words that competed, by start and then longest first.
        runner_up: The best other segmentation, or None if there is no other. If learnt rules
            changed the words, it is the segmentation before they did.
        margin: How much more the chosen segmentation weighs than `runner_up`, in natural log-odds.
            It is negative if maximum matching chose a lighter one. It is None if there is no
            runner-up, or if learnt rules changed the words.
        rules: If `want` was given, the rules that produce the wanted words when they are written
            after all other rules. Otherwise None.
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
        """Return a self-contained web page that shows the candidate words as a picture."""
        return lattice_picture.page([self._repr_html_()])

    def _repr_html_(self) -> str:
        return lattice_picture.render(
            self.segmentation, self.candidates, self._summary(), self._advice, self.rules
        )

    def _summary(self) -> str:
        return summary(self.segmentation, self.runner_up, self.margin)


def explain(
    pipeline: Pipeline, visible: VisibleText, want: str | Iterable[str] | None
) -> Explanation:
    """Explain how a pipeline cuts a text. See `Segmenter.explain`."""
    text = visible.text
    decision = pipeline.choose_path(Batch((text,)))
    result = pipeline.correct_and_tag(decision, decision.cuts)
    segmentation = Segmentation._of(text, *result)
    path = Segmentation._of(text, decision.chosen())
    runner_up, margin = (path, None) if path.words != segmentation.words else _runner_up(decision)
    return Explanation(
        on_written_text(segmentation, visible),
        [_as_written(one, visible) for one in find_candidates(pipeline, decision, result[0])],
        runner_up and on_written_text(runner_up, visible),
        margin,
        None if want is None else suggest_rules(pipeline, decision, want),
        _ADVICE_WITH_LEARNT_RULES if pipeline.corrections else _ADVICE,
    )


def _as_written(candidate: Candidate, visible: VisibleText) -> Candidate:
    start, end = visible.span(candidate.start, candidate.end)
    return candidate._replace(text=visible.written[start:end], start=start, end=end)


def _runner_up(decision: Decision) -> tuple[Segmentation | None, float | None]:
    """Return the heaviest path other than the chosen one, and how much less it weighs."""
    lattice = decision.proposal.whole_lattice(decision.overrides, decision.chosen())
    for weight, cuts in grammars.rank(lattice, 2):
        if cuts != decision.cuts:
            margin = (chosen_weight(decision, lattice) - weight) / WEIGHT_SCALE
            words = decision.batch.words_between(cuts)
            return Segmentation._of(decision.batch.text, words, score=min(-margin, 0)), margin
    return None, None
