"""Tokens and symbols as they are shown in charts and trees."""

import unicodedata

from chrg_py.engine.terms import Constraint


def as_label(token: object) -> str:
    """Return a token as text that can be seen."""
    text = str(token)
    return text if text.isprintable() and text.strip() else repr(text)


def token_label(symbol: Constraint) -> str | None:
    """Return the label of the token that `symbol` is, if it is one."""
    is_token = symbol.name == "token" and symbol.span and len(symbol.arguments) == 1
    return as_label(symbol.arguments[0]) if is_token else None


def columns_of(text: str) -> int:
    """Return the columns that text takes in a terminal."""
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me")
    )
