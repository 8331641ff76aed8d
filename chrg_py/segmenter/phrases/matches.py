"""What `find` returns."""

from typing import Any, NamedTuple


class Match(NamedTuple):
    """A symbol that a grammar built over `text[start:end]` of the input.

    Attributes:
        name: The symbol's name.
        arguments: Its attributes: `str`, numbers, lists and `Term`s, a dict for a list of
            `Key=Value`, and None for what is unbound.
    """

    text: str
    start: int
    end: int
    name: str
    arguments: tuple[Any, ...] = ()


# Users' pickles name this by its public home, which stays.
Match.__module__ = "chrg_py"
