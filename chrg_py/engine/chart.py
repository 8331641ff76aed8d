"""A store drawn as a chart for a terminal: each symbol is a bar under the tokens that it spans.

The first line numbers the boundaries between tokens, and the second has the tokens:

    0    1    2    3
     the  dog  ran
    ├─────────┤       np(0,2)
    ├──────────────┤  sentence(0,3)
"""

import shutil
from collections.abc import Iterator, Sequence
from itertools import accumulate

from chrg_py.engine.labels import as_label
from chrg_py.engine.store import Store
from chrg_py.engine.terms import Constraint
from chrg_py.text.display import text_width

# Widths in terminal columns, chosen for the look.
_DEFAULT_TERMINAL_WIDTH = 100  # when the output is not a terminal
_SYMBOL_WIDTH = 20  # left free for the symbols to the right of the bars
_LEAST_CHART_WIDTH = 40  # the bars may take this much even in a narrow terminal

_SpannedSymbol = tuple[tuple[int, int], Constraint]


def draw_chart(store: Store, tokens: Sequence[object] | None = None) -> str:
    """Return the chart of `store`, or a plain list if the input is too wide for one.

    Without `tokens`, they are taken from the store, and those that rules removed are blank.
    Constraints without a span are listed under the chart.
    """
    symbols = [(symbol.span, symbol) for symbol in store if symbol.span is not None]
    length = max([len(tokens or ()), *(max(span) for span, _ in symbols)])
    terminal_width = shutil.get_terminal_size((_DEFAULT_TERMINAL_WIDTH, 0)).columns
    room = max(_LEAST_CHART_WIDTH, terminal_width - _SYMBOL_WIDTH)
    if length > room or any(not 0 <= start <= end for (start, end), _ in symbols):
        return "\n".join(map(str, store))
    labels, in_header = _header(symbols, tokens, length)
    widths = [max(text_width(label), len(str(index))) + 2 for index, label in enumerate(labels)]
    columns = list(accumulate(widths, initial=0))  # the column of each boundary
    if columns[-1] > room:
        return "\n".join(map(str, store))
    bars = [(span, symbol) for span, symbol in symbols if id(symbol) not in in_header]
    lines = [
        "".join(str(boundary).ljust(width) for boundary, width in enumerate([*widths, 0])),
        "".join(_padded(f" {label}", width) for label, width in zip(labels, widths, strict=True)),
        *_bars(bars, columns),
    ]
    others = [str(constraint) for constraint in store if constraint.span is None]
    return "\n".join(line.rstrip() for line in (lines if symbols or tokens else []) + others)


def _header(
    symbols: list[_SpannedSymbol], tokens: Sequence[object] | None, length: int
) -> tuple[list[str], set[int]]:
    """Return a label for each position, and the `id` of each token symbol that a label shows.

    Those symbols need no bar. A token that is no longer in the store is put in parentheses.
    """
    given = [as_label(token) for token in tokens or ()]
    labels = [f"({label})" for label in given] + [""] * (length - len(given))
    shown: dict[int, int] = {}
    for (start, end), symbol in symbols:
        if symbol.name == "token" and len(symbol.arguments) == 1 and end == start + 1:
            label = as_label(symbol.arguments[0])
            if start not in shown and (start >= len(given) or given[start] == label):
                labels[start], shown[start] = label, id(symbol)
    return labels, set(shown.values())


def _bars(symbols: list[_SpannedSymbol], columns: list[int]) -> Iterator[str]:
    """Yield a line for each symbol: by end, shorter before longer, and the symbol `all` last."""

    def order(pair: _SpannedSymbol) -> tuple[bool, int, int]:
        (start, end), symbol = pair
        return symbol.name == "all", end, -start

    for (start, end), symbol in sorted(symbols, key=order):
        inside = columns[end] - columns[start] - 1
        bar = f"├{'─' * inside}┤" if start < end else "│"
        yield f"{' ' * columns[start] + bar:{columns[-1] + 1}}  {symbol}"


def _padded(text: str, width: int) -> str:
    return text + " " * (width - text_width(text))
