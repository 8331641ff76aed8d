"""Prolog terms as Python values.

Atoms are `str`, numbers are numbers and lists are lists. Across the bridge, terms travel as
flat lists in postfix order, so that no depth of nesting can overflow a stack. An atom or a
number stands for itself; ["list", n] and ["term", name, n] gather the last n values, and
["variable", key] is a variable.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Rational, Real
from typing import Any

from chrg_py.engine.quoting import write_atom
from chrg_py.errors import InputError


@dataclass(frozen=True)
class Variable:
    """An unbound variable. Within one store, equal names mean the same variable."""

    name: str

    def __str__(self) -> str:
        return "_"


@dataclass(frozen=True)
class Term:
    """A compound term, such as `np(the, dog)`."""

    name: str
    arguments: tuple[Any, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "arguments", tuple(self.arguments))

    def __hash__(self) -> int:
        return _hash([self])

    def __str__(self) -> str:
        return write_term(self)


@dataclass(frozen=True)
class Constraint:
    """A constraint. A grammar symbol has a `span`, and its `arguments` leave the span out.

    `str()` gives it as Prolog's writeq/1 does, with `_` for each variable.
    """

    name: str
    span: tuple[int, int] | None = None
    arguments: tuple[Any, ...] = ()
    _text: str | None = field(default=None, repr=False, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "arguments", tuple(self.arguments))
        if self.span is not None:
            object.__setattr__(self, "span", tuple(self.span))

    def as_term(self) -> Term | str:
        """Return the constraint as Prolog has it, with its boundaries as arguments."""
        arguments = (*(self.span or ()), *self.arguments)
        return Term(self.name, arguments) if arguments else self.name

    def __hash__(self) -> int:
        return _hash([self.as_term()])

    def __str__(self) -> str:
        return self._text or write_term(self.as_term())


def _hash(values: list[Any]) -> int:
    return hash(tuple(tuple(code) if isinstance(code, list) else code for code in encode(values)))


def write_term(value: Any) -> str:
    """Write a value as Prolog does, but with no operators."""
    written: list[str] = []
    waiting: list[tuple[str, Any]] = [("", value)]  # text, and the value to write after it
    while waiting:
        text, value = waiting.pop()
        written.append(text)
        if isinstance(value, Constraint):
            value = value.as_term()
        if isinstance(value, Term):
            written.append(f"{write_atom(value.name)}(")
            waiting.extend(_last_first(value.arguments, ")"))
        elif isinstance(value, list | tuple):
            written.append("[")
            waiting.extend(_last_first(value, "]"))
        elif value is not None:
            written.append(write_atom(value) if isinstance(value, str) else str(value))
    return "".join(written)


def _last_first(parts: Sequence[Any], closing: str) -> list[tuple[str, Any]]:
    separated = [("," if place else "", part) for place, part in enumerate(parts)]
    return [(closing, None), *reversed(separated)]


def encode(values: Iterable[Any]) -> list[Any]:
    """Flatten values for the bridge."""
    codes: list[Any] = []
    waiting = list(values)
    while waiting:
        value = waiting.pop()
        if type(value) is str or type(value) is int:
            codes.append(value)
        elif isinstance(value, Term):
            codes.append(["term", value.name, len(value.arguments)])
            waiting.extend(value.arguments)
        elif isinstance(value, tuple) and hasattr(value, "text"):  # a segmenter's Token
            waiting.append(value.text)
        elif isinstance(value, list | tuple):
            codes.append(["list", len(value)])
            waiting.extend(value)
        elif isinstance(value, Constraint):
            waiting.append(value.as_term())
        else:
            codes.append(_encode_simple(value))
    codes.reverse()
    return codes


def _encode_simple(value: object) -> Any:
    if isinstance(value, Variable):
        return ["variable", value.name]
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return "".join(value)  # a plain str, from a subclass such as NumPy's
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Rational):
        return value
    if isinstance(value, Real):
        return float(value)
    raise InputError(
        f"A grammar cannot take {value!r:.60}, of type {type(value).__name__}. "
        "Give it text, numbers, lists or Terms."
    )


def decode(codes: list[Any]) -> list[Any]:
    """Rebuild the values that the bridge has flattened."""
    values: list[Any] = []
    variables: dict[str, Variable] = {}
    for code in codes:
        if type(code) is not list:
            values.append(code)
        elif code[0] == "list":
            values.append(_take(values, code[1]))
        elif code[0] == "term":
            values.append(Term(code[1], tuple(_take(values, code[2]))))
        else:
            values.append(variables.setdefault(code[1], Variable(f"_{len(variables) + 1}")))
    return values


def described_constraint(text: str, term: Term | str, is_symbol: int) -> Constraint:
    """Return the constraint that queries.pl describes."""
    if isinstance(term, str):
        return Constraint(term, _text=text)
    boundaries = term.arguments[:2]
    if is_symbol and all(type(boundary) is int for boundary in boundaries):
        return Constraint(term.name, (boundaries[0], boundaries[1]), term.arguments[2:], _text=text)
    return Constraint(term.name, None, term.arguments, _text=text)


def _take(stack: list[Any], count: int) -> list[Any]:
    start = len(stack) - count
    taken = stack[start:]
    del stack[start:]
    return taken
