"""A mistake in a grammar."""

from dataclasses import dataclass
from textwrap import indent


@dataclass(frozen=True)
class Problem:
    """One mistake in a grammar: its place, the rule as `written`, and the cause with its mend."""

    file: str
    line: int
    written: str
    message: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message}\n{indent(self.written, '    ')}".rstrip()
