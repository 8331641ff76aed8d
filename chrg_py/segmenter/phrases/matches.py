"""`Match`, which `Segmenter.find` returns."""

from typing import Any, NamedTuple

from chrg_py.stable_names import stable_name


@stable_name
class Match(NamedTuple):
    """A phrase that `Segmenter.find` found: a symbol that the grammar built over part of the text.

    If the grammar builds `amount(2000, 元)` over the last three characters of 押金两千元, the
    result is `Match("两千元", 2, 5, "amount", (2000, "元"))`.

    Attributes:
        text: The phrase, as it is written in the input.
        start: The offset of its first character in the input.
        end: The offset just after its last character.
        name: The name of the symbol.
        arguments: The symbol's attributes, as `str`, numbers, lists and `Term`s. A Prolog list of
            `Key=Value` becomes a dict, and an unbound variable becomes None.
    """

    text: str
    start: int
    end: int
    name: str
    arguments: tuple[Any, ...] = ()
