"""Runs learnt correction rules, last, on the words that a segmenter has chosen."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chrg_py.segmenter.corrections.header import is_correction_source, warn_of_other_segmenter

if TYPE_CHECKING:
    from chrg_py.segmenter.corrections.cascade import Corrected, Corrections
else:

    def __getattr__(name: str) -> Any:
        # Every segmenter imports this package, and most have no correction rules.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.cascade"), name)


__all__ = ["Corrected", "Corrections", "is_correction_source", "warn_of_other_segmenter"]
