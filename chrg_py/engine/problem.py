"""A mistake in a grammar, as a `GrammarError` lists it."""

from dataclasses import dataclass
from textwrap import indent

from chrg_py.stable_names import stable_name


@stable_name
@dataclass(frozen=True)
class Problem:
    """One mistake in a grammar. `str()` gives `file:line: message`, with the rule under it.

    Attributes:
        file: The name of the file or source that has the mistake.
        line: The number of its line, from 1.
        written: The rule or directive, as it is written there.
        message: What is wrong, and how to correct it.
    """

    file: str
    line: int
    written: str
    message: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message}\n{indent(self.written, '    ')}".rstrip()
