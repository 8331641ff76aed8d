"""What a parse leaves behind."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, overload

from chrg_py.engine.terms import Constraint


@dataclass(frozen=True)
class Firing:
    """A rule that fired. A plain CHR rule has no `span`. Backtracking may have `undone` it."""

    file: str
    line: int
    span: tuple[int, int] | None
    undone: bool


class Store(Sequence[Constraint]):
    """The final constraints: symbols in the order of their spans, then the others.

    Attributes:
        bindings: The values of the variables in the query.
        output: What the grammar printed.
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
        """Return the constraints of one name."""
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
        """A parse that leaves nothing has still succeeded."""
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Store) and self._constraints == other._constraints

    def __hash__(self) -> int:
        return hash(self._constraints)

    def __repr__(self) -> str:
        return f"<Store {', '.join(map(str, self))}>"


def _order(constraint: Constraint) -> tuple[bool, tuple[int, ...], str]:
    return constraint.span is None, constraint.span or (), str(constraint)
