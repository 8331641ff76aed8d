"""The errors of loading and running grammars."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from chrg_py.errors import ChrgError
from chrg_py.stable_names import stable_name

if TYPE_CHECKING:
    from chrg_py.engine.problem import Problem


@stable_name
class SetupError(ChrgError):
    """SWI-Prolog is missing or could not be started. The message says how to reinstall it."""


@stable_name
class GrammarError(ChrgError):
    """A grammar or a file of rules has mistakes, and was not loaded. The message lists them.

    Attributes:
        problems: A tuple of the mistakes. Each has a `file`, a `line`, the rule as it was
            `written`, and a `message`.
    """

    def __init__(self, problems: Iterable["Problem"]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


@stable_name
class RunError(ChrgError):
    """A grammar raised an error while it ran. The message names the rule, if that is known."""


@stable_name
class BudgetError(RunError):
    """A grammar was stopped because it seemed not to end.

    It used up its budget of Prolog inferences, or filled Prolog's memory, or one of its rules kept
    firing on its own results. The grammar can still be used afterwards.
    """


if not TYPE_CHECKING:

    def __getattr__(name: str) -> type:
        """The first release's pickles of a `GrammarError` look for `Problem` here."""
        if name != "Problem":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from chrg_py.engine.problem import Problem

        return Problem
