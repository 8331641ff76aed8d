"""CHR Grammars from Python. This package alone talks to SWI-Prolog, which starts on first use."""

from chrg_py.engine.errors import BudgetError, GrammarError, Problem, RunError, SetupError
from chrg_py.engine.grammar import Grammar
from chrg_py.engine.program import DEFAULT_BUDGET, Program, chr_text
from chrg_py.engine.source import Source
from chrg_py.engine.store import Firing, Store
from chrg_py.engine.terms import Constraint, Term, Variable, quote_atom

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
]
