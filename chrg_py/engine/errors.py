"""The errors of loading and running grammars."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from chrg_py.errors import ChrgError

if TYPE_CHECKING:
    from chrg_py.engine.problem import Problem


class SetupError(ChrgError):
    """SWI-Prolog is missing or cannot be used."""


class GrammarError(ChrgError):
    """A grammar was refused. `problems` holds all that is wrong with it."""

    def __init__(self, problems: Iterable["Problem"]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class RunError(ChrgError):
    """A grammar raised an error while it ran."""


class BudgetError(RunError):
    """A grammar was stopped because it used up its steps or its memory."""


if not TYPE_CHECKING:

    def __getattr__(name: str) -> type:
        """The first release's pickles of a `GrammarError` look for `Problem` here."""
        if name != "Problem":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from chrg_py.engine.problem import Problem

        return Problem
