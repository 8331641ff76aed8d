"""The results of a parse: the final `Store` of constraints, and each `Firing` of a rule."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, overload

from chrg_py.engine.terms import Constraint
from chrg_py.stable_names import stable_name


@dataclass(frozen=True)
class Firing:
    """One application of a rule, as `chrg parse --trace` lists it.

    Attributes:
        file, line: Where the rule is written.
        span: The boundaries of what it matched, or None for a plain CHR rule.
        undone: Whether backtracking took it back.
    """

    file: str
    line: int
    span: tuple[int, int] | None
    undone: bool


@stable_name
class Store(Sequence[Constraint]):
    """The constraints that a parse or a query leaves, as a read-only sequence of `Constraint`.

    Grammar symbols come first, by start and then by end. Constraints without a span follow. Ties
    are in the order of their text.

    A store is true even when it is empty, so `if grammar.parse(tokens):` tests whether the parse
    succeeded. Two stores are equal if their constraints are.

    Attributes:
        bindings: A dict of the values of the goal's variables, by name. Variables whose names
            start with an underscore are left out.
        output: What the grammar printed during the call.
    """

    def __init__(
        self,
        constraints: Iterable[Constraint],
        bindings: Mapping[str, Any] | None = None,
        output: str = "",
    ) -> None:
        self._constraints = tuple(sorted(constraints, key=_order))
        self.bindings = dict(bindings or {})
        self.output = output

    def find(self, name: str) -> list[Constraint]:
        """Return the constraints that have this name, such as "word", in the store's order."""
        return [constraint for constraint in self if constraint.name == name]

    @overload
    def __getitem__(self, index: int) -> Constraint: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Constraint]: ...
    def __getitem__(self, index: int | slice) -> Constraint | Sequence[Constraint]:
        return self._constraints[index]

    def __iter__(self) -> Iterator[Constraint]:
        return iter(self._constraints)

    def __len__(self) -> int:
        return len(self._constraints)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Store) and self._constraints == other._constraints

    def __hash__(self) -> int:
        return hash(self._constraints)

    def __repr__(self) -> str:
        return f"<Store {', '.join(map(str, self))}>"


def _order(constraint: Constraint) -> tuple[bool, tuple[int, ...], str]:
    return constraint.span is None, constraint.span or (), str(constraint)
