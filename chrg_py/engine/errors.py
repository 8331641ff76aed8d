"""The errors of loading and running grammars."""

from collections.abc import Iterable
from dataclasses import dataclass
from textwrap import indent

from chrg_py.errors import ChrgError


class SetupError(ChrgError):
    """SWI-Prolog is missing or cannot be used."""


@dataclass(frozen=True)
class Problem:
    """One mistake in a grammar: its place, the rule as `written`, and the cause with its mend."""

    file: str
    line: int
    written: str
    message: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message}\n{indent(self.written, '    ')}".rstrip()


class GrammarError(ChrgError):
    """A grammar was refused. `problems` holds all that is wrong with it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class RunError(ChrgError):
    """A grammar raised an error while it ran."""


class BudgetError(RunError):
    """A grammar was stopped because it used up its steps or its memory."""
