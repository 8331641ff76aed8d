"""The root of chrg-py's errors, and the error for bad input."""

from collections.abc import Sequence


class ChrgError(Exception):
    """The root of every error that chrg-py raises. Its message names the cause and the remedy."""


class InputError(ChrgError, ValueError):
    """A text, a file or an argument cannot be used as it is."""


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    """Refuse an argument that is not one of `choices`, and suggest the one that it resembles."""
    if value not in choices:
        from difflib import get_close_matches

        near = get_close_matches(str(value), choices, n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"The {name} {value!r} is none of {', '.join(choices)}.{hint}")
