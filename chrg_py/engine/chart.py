"""A store drawn as a chart: each symbol is a bar under the tokens that it spans."""

import shutil
from collections.abc import Iterator, Sequence
from itertools import accumulate

from chrg_py.engine.labels import as_label, columns_of
from chrg_py.engine.store import Store
from chrg_py.engine.terms import Constraint

_NARROWEST = 40


def draw_chart(store: Store, tokens: Sequence[object] | None = None) -> str:
    """Return the chart of `store`, or a plain list if the input is too wide for one.

    Without `tokens`, they are taken from the store, and those that rules removed are blank.
    """
    spans = [(symbol.span, symbol) for symbol in store if symbol.span is not None]
    length = max([len(tokens or ()), *(max(span) for span, _ in spans)])
    room = max(_NARROWEST, shutil.get_terminal_size((100, 24)).columns - 20)
    if length > room or any(not 0 <= start <= end for (start, end), _ in spans):
        return "\n".join(map(str, store))
    labels, shown = _header(spans, tokens, length)
    widths = [max(columns_of(label), len(str(place))) + 2 for place, label in enumerate(labels)]
    columns = list(accumulate(widths, initial=0))
    if columns[-1] > room:
        return "\n".join(map(str, store))
    bars = [(span, symbol) for span, symbol in spans if id(symbol) not in shown]
    lines = [
        "".join(str(place).ljust(width) for place, width in enumerate([*widths, 0])),
        "".join(_padded(f" {label}", width) for label, width in zip(labels, widths, strict=True)),
        *_bars(bars, columns),
    ]
    others = [str(constraint) for constraint in store if constraint.span is None]
    return "\n".join(line.rstrip() for line in (lines if spans or tokens else []) + others)


_Spans = list[tuple[tuple[int, int], Constraint]]


def _header(
    spans: _Spans, tokens: Sequence[object] | None, length: int
) -> tuple[list[str], set[int]]:
    """Return the label of each position, and the identities of the tokens that those stand for.

    A token that is no longer in the store is put in parentheses.
    """
    given = [as_label(token) for token in tokens or ()]
    labels = [f"({label})" for label in given] + [""] * (length - len(given))
    shown: dict[int, int] = {}
    for (start, end), symbol in spans:
        if symbol.name == "token" and len(symbol.arguments) == 1 and end == start + 1:
            label = as_label(symbol.arguments[0])
            if start not in shown and (start >= len(given) or given[start] == label):
                labels[start], shown[start] = label, id(symbol)
    return labels, set(shown.values())


def _bars(spans: _Spans, columns: list[int]) -> Iterator[str]:
    def order(pair: tuple[tuple[int, int], Constraint]) -> tuple[bool, int, int]:
        (start, end), symbol = pair
        return symbol.name == "all", end, -start

    for (start, end), symbol in sorted(spans, key=order):
        inside = columns[end] - columns[start] - 1
        bar = f"├{'─' * inside}┤" if start < end else "│"
        yield f"{' ' * columns[start] + bar:{columns[-1] + 1}}  {symbol}"


def _padded(text: str, width: int) -> str:
    return text + " " * (width - columns_of(text))
