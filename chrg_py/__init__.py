"""The Chinese word segmenter that you can program, built on CHR Grammars.

Only the names in `__all__`, here and in `chrg_py.chunks` and `chrg_py.jieba`, are public, with the
objects that they return. docs/api.md describes them.
"""

import sys
from typing import TYPE_CHECKING

from chrg_py.errors import ChrgError
from chrg_py.lazy import lazy_imports
from chrg_py.stable_names import add_former_modules

if TYPE_CHECKING:
    from chrg_py.engine import BudgetError, Constraint, Grammar, GrammarError, Store, Term, Variable
    from chrg_py.evaluation.api import evaluate
    from chrg_py.segmenter.api import Segmenter, cut
    from chrg_py.segmenter.lexicon_grammar import compile_lexicon
    from chrg_py.segmenter.phrases.matches import Match
    from chrg_py.segmenter.results import Segmentation, Token
    from chrg_py.segmenter.search import fold
    from chrg_py.segmenter.sentences import sentences
    from chrg_py.training.api import train
    from chrg_py.training.corrections.learning import learn_rules

__all__ = [
    "BudgetError",
    "ChrgError",
    "Constraint",
    "Grammar",
    "GrammarError",
    "Match",
    "Segmentation",
    "Segmenter",
    "Store",
    "Term",
    "Token",
    "Variable",
    "compile_lexicon",
    "cut",
    "evaluate",
    "fold",
    "learn_rules",
    "sentences",
    "train",
]

# The module that defines each name. It is imported when the name is first used.
_MODULES = {
    "BudgetError": "engine",
    "Constraint": "engine",
    "Grammar": "engine",
    "GrammarError": "engine",
    "Match": "segmenter.phrases.matches",
    "Segmentation": "segmenter.results",
    "Segmenter": "segmenter.api",
    "Store": "engine",
    "Term": "engine",
    "Token": "segmenter.results",
    "Variable": "engine",
    "compile_lexicon": "segmenter.lexicon_grammar",
    "cut": "segmenter.api",
    "evaluate": "evaluation.api",
    "fold": "segmenter.search",
    "learn_rules": "training.corrections.learning",
    "sentences": "segmenter.sentences",
    "train": "training.api",
}
# Types that calls return or raise, and that callers never make. Pickles look for them here.
_RESULT_TYPES = {
    "Ambiguity": "segmenter.results",
    "Candidate": "segmenter.explain.candidates",
    "Difference": "evaluation.mistakes",
    "Evaluation": "evaluation.api",
    "Explanation": "segmenter.explain.explanation",
    "InputError": "errors",
    "Problem": "engine.problem",
    "RunError": "engine.errors",
    "SetupError": "engine.errors",
    "Tree": "engine.trees",
    "Trees": "engine.trees",
}

add_former_modules()

if getattr(sys, "frozen", False):
    from chrg_py.resources import check_frozen_program

    check_frozen_program()

if not TYPE_CHECKING:
    __getattr__ = lazy_imports(__name__, _MODULES | _RESULT_TYPES)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
