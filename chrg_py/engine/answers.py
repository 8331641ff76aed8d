"""Turning the answers of bridge.pl into values and errors.

An answer is a list that starts with its kind, such as ["ok", value], ["failed"] or
["error", text, file, line]. A *budget* is the number of Prolog inferences that a call may take,
which messages call steps.
"""

from typing import Any

from chrg_py.engine.errors import BudgetError, RunError
from chrg_py.errors import InputError

# Prolog adds a budget to its count of inferences, and the sum must fit in 64 bits.
_LARGEST_BUDGET = 1 << 60


def checked_budget(budget: int) -> int:
    """Refuse a budget that is no positive integer, and cap one that is too large for Prolog."""
    if isinstance(budget, bool) or not isinstance(budget, int) or budget < 1:
        raise InputError(f"The budget is a number of steps, 1 or more, not {budget!r}.")
    return min(budget, _LARGEST_BUDGET)


def value_of(answer: list[Any], name: str, budget: int, file_names: dict[str, str]) -> Any:
    """Return the value in an answer, or raise the error that it reports.

    Args:
        name: What a message calls the grammar, such as "The grammar dogs.chrg".
        budget: The budget that the call had.
        file_names: What a message calls each file, by the short name that Prolog knows it by.
    """
    match answer:
        case ["ok", value]:
            return value
        case ["budget"]:
            raise BudgetError(
                f"{name} was stopped after its budget of {budget:,} steps. Look for a rule that "
                "matches its own result, or raise the budget if the input is just long."
            )
        case ["budget", file, line]:
            raise BudgetError(
                f"{file_names.get(file, file)}:{line}: This rule was at work when the grammar was "
                f"stopped, after its budget of {budget:,} steps. See whether it loops or matches "
                "its own result, or raise the budget if the input is just long."
            )
        case ["runaway", file, line, start, end]:
            raise BudgetError(
                f"{file_names.get(file, file)}:{line}: This rule was stopped, because it keeps "
                f"firing on its own results from {start} to {end}. Give it a guard that ends "
                f"that, or if it does end, raise the budget of {budget:,} steps."
            )
        case ["memory"]:
            raise BudgetError(
                f"{name} was stopped when it had filled Prolog's memory (1 GB). Look for a rule "
                "that matches its own result, or parse the input in shorter pieces."
            )
        case ["python", _, BaseException() as exception]:  # from a signal handler
            raise exception
        case ["python", "KeyboardInterrupt", _]:
            raise KeyboardInterrupt
        case ["python", kind, value]:
            raise RunError(f"{name} was stopped by Python's {kind}: {value}")
        case ["input", text]:
            raise InputError(text)
        case ["error", text, file, line]:
            raise RunError(
                f"{file_names.get(file, file)}:{line}: This rule raised an error: {text}"
            )
        case ["error", text]:
            raise RunError(f"{name} raised an error: {text}")
    raise RunError(f"{name} failed: a rule or a goal rejects this input.")
