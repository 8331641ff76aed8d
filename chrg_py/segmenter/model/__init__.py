"""Trained models: their files, the scores that they give a text, and their taggers.

    scorer = Model.default().scorer("common")
    scores = scorer.score(batch)
    scores.gaps                    # the log-odds of a cut at each gap
    scores.weigh(starts, ends)     # what each span weighs as a word, beyond `gaps[end]`
    Model.default().tagger("common").tag(batch, starts, ends)

A model only scores. The grammar picks the path through the gaps that the model doubts.
"""

from chrg_py.segmenter.model.loading import Model
from chrg_py.segmenter.model.scoring import Scorer, Scores
from chrg_py.segmenter.model.tagging import Tagger

__all__ = ["Model", "Scorer", "Scores", "Tagger"]
