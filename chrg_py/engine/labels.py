"""The labels of tokens and symbols in charts and trees."""

from chrg_py.engine.terms import Constraint


def as_label(token: object) -> str:
    """Return a token as text. One that is blank or unprintable is shown as a Python literal.

    A grammar's author must see exactly which token it is, so no character is replaced.
    """
    text = str(token)
    return text if text.isprintable() and text.strip() else repr(text)


def token_label(symbol: Constraint) -> str | None:
    """Return the label of X if `symbol` is the input token `token(X)`, and otherwise None."""
    is_token = symbol.name == "token" and symbol.span and len(symbol.arguments) == 1
    return as_label(symbol.arguments[0]) if is_token else None
