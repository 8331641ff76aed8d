"""CHR Grammars from Python. This package alone talks to SWI-Prolog, which starts on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chrg_py.engine.errors import BudgetError, GrammarError, RunError, SetupError
from chrg_py.engine.program import DEFAULT_BUDGET, Program, chr_text
from chrg_py.engine.quoting import quote_atom, write_atom
from chrg_py.engine.source import Source

if TYPE_CHECKING:
    from chrg_py.engine.grammar import Grammar
    from chrg_py.engine.problem import Problem
    from chrg_py.engine.store import Firing, Store
    from chrg_py.engine.terms import Constraint, Term, Variable

__all__ = [
    "DEFAULT_BUDGET",
    "BudgetError",
    "Constraint",
    "Firing",
    "Grammar",
    "GrammarError",
    "Problem",
    "Program",
    "RunError",
    "SetupError",
    "Source",
    "Store",
    "Term",
    "Variable",
    "chr_text",
    "quote_atom",
    "write_atom",
]

# A cut needs none of these, and does not wait for them.
_HOMES = {
    "Grammar": "grammar",
    "Problem": "problem",
    "Firing": "store",
    "Store": "store",
    "Constraint": "terms",
    "Term": "terms",
    "Variable": "terms",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
