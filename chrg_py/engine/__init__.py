"""CHR Grammars from Python. This package alone talks to SWI-Prolog, which starts on first use."""

from typing import TYPE_CHECKING

from chrg_py.engine.errors import BudgetError, GrammarError, RunError, SetupError
from chrg_py.engine.program import DEFAULT_BUDGET, Program, chr_text
from chrg_py.engine.quoting import quote_atom, write_atom
from chrg_py.engine.source import Source
from chrg_py.lazy import lazy_imports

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

# Cutting a text needs none of these names, so their modules are imported on first use.
_MODULES = {
    "Grammar": "grammar",
    "Problem": "problem",
    "Firing": "store",
    "Store": "store",
    "Constraint": "terms",
    "Term": "terms",
    "Variable": "terms",
}

if not TYPE_CHECKING:
    __getattr__ = lazy_imports(__name__, _MODULES)
