"""The Chinese word segmenter that you can program, built on CHR Grammars.

Only the names in `__all__`, here and in `chrg_py.chunks` and `chrg_py.jieba`, are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chrg_py.errors import ChrgError

if TYPE_CHECKING:
    from chrg_py.engine import BudgetError, Constraint, Grammar, GrammarError, Store, Term, Variable
    from chrg_py.evaluation.api import evaluate
    from chrg_py.segmenter.api import Segmenter, cut
    from chrg_py.segmenter.phrases.matches import Match
    from chrg_py.segmenter.results import Segmentation, Token
    from chrg_py.segmenter.sentences import sentences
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
    "cut",
    "evaluate",
    "learn_rules",
    "sentences",
]

# Each name is imported on first use, so that nobody waits for a part that they do not need.
_HOMES = {
    "Match": "segmenter.phrases.matches",
    "Segmentation": "segmenter.results",
    "Token": "segmenter.results",
    "Segmenter": "segmenter.api",
    "cut": "segmenter.api",
    "evaluate": "evaluation.api",
    "learn_rules": "training.corrections.learning",
    "sentences": "segmenter.sentences",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES.get(name, 'engine')}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
