"""The Chinese word segmenter that you can program, built on CHR Grammars.

Only the names in `__all__`, and those of `chrg_py.chunks`, are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chrg_py.errors import ChrgError

if TYPE_CHECKING:
    from chrg_py.corrections.learning import learn_rules
    from chrg_py.engine import Constraint, Grammar
    from chrg_py.evaluation.api import evaluate
    from chrg_py.segmenter.api import Segmenter, cut
    from chrg_py.segmenter.results import Segmentation, Token

__all__ = [
    "ChrgError",
    "Constraint",
    "Grammar",
    "Segmentation",
    "Segmenter",
    "Token",
    "cut",
    "evaluate",
    "learn_rules",
]

# Each is imported on first use, so that nobody waits for a part that they do not need.
_HOMES = {
    "Constraint": "engine",
    "Grammar": "engine",
    "Segmentation": "segmenter.results",
    "Segmenter": "segmenter.api",
    "Token": "segmenter.results",
    "cut": "segmenter.api",
    "evaluate": "evaluation.api",
    "learn_rules": "corrections.learning",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
