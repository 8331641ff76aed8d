"""Prolog terms as Python values.

An atom is a `str`, a number is a number, and a list is a list. The rest have classes here: `Term`
for a compound term, `Variable`, and `Constraint` for a member of the store.

Between Python and Prolog, terms travel in a *flat form*, so that no depth of nesting can overflow a
stack. It is a list of codes in postfix order. An atom or a number stands for itself,
["variable", key] is a variable, and ["list", n] and ["term", name, n] take the last n values as
their parts. So `f(a, [1, 2])` is

    ["a", 1, 2, ["list", 2], ["term", "f", 2]]
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Rational, Real
from typing import Any

from chrg_py.engine.quoting import write_atom
from chrg_py.errors import InputError
from chrg_py.stable_names import stable_name


@stable_name
@dataclass(frozen=True)
class Variable:
    """An unbound Prolog variable. `str()` gives `_`.

    Attributes:
        name: Tells variables apart: within one store, or in the input of one call, equal names
            mean the same variable. Those in a store are named "_1", "_2" and so on.
    """

    name: str

    def __str__(self) -> str:
        return "_"


@stable_name
@dataclass(frozen=True)
class Term:
    """A compound Prolog term: `np(the, dog)` is `Term("np", ("the", "dog"))`.

    `str()` writes it in Prolog's syntax without operators, so `a-b` is `'-'(a,b)`.

    Attributes:
        name: The functor.
        arguments: A tuple of values. Each is a `str` for an atom, a number, a list of values, a
            `Term` or a `Variable`.
    """

    name: str
    arguments: tuple[Any, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "arguments", tuple(self.arguments))

    def __hash__(self) -> int:
        return _hash([self])

    def __str__(self) -> str:
        return write_term(self)


@stable_name
@dataclass(frozen=True)
class Constraint:
    """A constraint in a grammar's store: a grammar symbol, or a plain CHR constraint.

    In Prolog, the first two arguments of a grammar symbol are the boundaries of the tokens that it
    covers. Here those are its `span`: `word(1,3,中国)` is `Constraint("word", (1, 3), ("中国",))`.

    `str()` writes it in Prolog's syntax, with `_` for each variable. One that comes from a store is
    written as writeq/1 does, with the grammar's operators.

    Attributes:
        name: The name of the symbol or constraint.
        span: The start and the end, such that the symbol covers `tokens[start:end]`. It is None for
            a plain constraint, and for a symbol whose boundaries are not integers.
        arguments: A tuple of the other arguments, which are values as in a `Term`.
    """

    name: str
    span: tuple[int, int] | None = None
    arguments: tuple[Any, ...] = ()
    # How Prolog wrote the constraint, if it came from there.
    _text: str | None = field(default=None, repr=False, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "arguments", tuple(self.arguments))
        if self.span is not None:
            object.__setattr__(self, "span", tuple(self.span))

    def as_term(self) -> Term | str:
        """Return it as a `Term`, with the span first, or as a `str` if it has no arguments."""
        arguments = (*(self.span or ()), *self.arguments)
        return Term(self.name, arguments) if arguments else self.name

    def __hash__(self) -> int:
        return _hash([self.as_term()])

    def __str__(self) -> str:
        return self._text or write_term(self.as_term())


def _hash(values: list[Any]) -> int:
    """Hash values by their flat form, since they may hold lists or be too deep for recursion."""
    return hash(tuple(tuple(code) if isinstance(code, list) else code for code in encode(values)))


def write_term(value: Any) -> str:
    """Write a value as Prolog does, but with no operators."""
    written: list[str] = []
    stack: list[tuple[str, Any]] = [("", value)]  # text to write, and a value or None after it
    while stack:
        text, value = stack.pop()
        written.append(text)
        if isinstance(value, Constraint):
            value = value.as_term()
        if isinstance(value, Term):
            written.append(f"{write_atom(value.name)}(")
            stack.extend(_last_first(value.arguments, ")"))
        elif isinstance(value, list | tuple):
            written.append("[")
            stack.extend(_last_first(value, "]"))
        elif value is not None:
            written.append(write_atom(value) if isinstance(value, str) else str(value))
    return "".join(written)


def _last_first(parts: Sequence[Any], closing: str) -> list[tuple[str, Any]]:
    """Return what `write_term` stacks to write some parts, with commas and a closing bracket."""
    separated = [("," if index else "", part) for index, part in enumerate(parts)]
    return [(closing, None), *reversed(separated)]


def encode(values: Iterable[Any]) -> list[Any]:
    """Return the flat form of some values. It is built from the end, and then reversed."""
    codes: list[Any] = []
    stack = list(values)
    while stack:
        value = stack.pop()
        if type(value) is str or type(value) is int:
            codes.append(value)
        elif isinstance(value, Term):
            codes.append(["term", value.name, len(value.arguments)])
            stack.extend(value.arguments)
        elif isinstance(value, tuple) and hasattr(value, "text"):  # a segmenter's Token
            stack.append(value.text)
        elif isinstance(value, list | tuple):
            codes.append(["list", len(value)])
            stack.extend(value)
        elif isinstance(value, Constraint):
            stack.append(value.as_term())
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
    """Return the values that a flat form stands for."""
    values: list[Any] = []
    variables: dict[str, Variable] = {}
    for code in codes:
        if type(code) is not list:
            values.append(code)
        elif code[0] == "list":
            values.append(_pop_last(values, code[1]))
        elif code[0] == "term":
            values.append(Term(code[1], tuple(_pop_last(values, code[2]))))
        else:
            values.append(variables.setdefault(code[1], Variable(f"_{len(variables) + 1}")))
    return values


def described_constraint(text: str, term: Term | str, is_symbol: int) -> Constraint:
    """Return a constraint from the three values by which queries.pl describes it.

    Args:
        text: How Prolog writes it, or "" if it is too deep for Prolog to write.
        is_symbol: 1 if it is declared as a grammar symbol, and 0 if as a plain constraint.
    """
    if isinstance(term, str):
        return Constraint(term, _text=text)
    boundaries = term.arguments[:2]
    if is_symbol and all(type(boundary) is int for boundary in boundaries):
        return Constraint(term.name, (boundaries[0], boundaries[1]), term.arguments[2:], _text=text)
    return Constraint(term.name, None, term.arguments, _text=text)


def _pop_last(stack: list[Any], count: int) -> list[Any]:
    start = len(stack) - count
    taken = stack[start:]
    del stack[start:]
    return taken
