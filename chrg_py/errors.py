"""The root of chrg-py's errors, the error for bad input, and two common checks."""

from collections.abc import Sequence

from chrg_py.stable_names import stable_name


@stable_name
class ChrgError(Exception):
    """The root of every error that chrg-py raises. Its message names the cause and the remedy."""


@stable_name
class InputError(ChrgError, ValueError):
    """A text, a file or an argument cannot be used as it is."""


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    """Refuse an argument that is not one of `choices`, and suggest the one that it resembles."""
    if value not in choices:
        from difflib import get_close_matches

        near = get_close_matches(str(value), choices, n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"The {name} {value!r} is none of {', '.join(choices)}.{hint}")


def check_pickle_version(kind: str, version: int, newest: int) -> None:
    """Refuse a pickled object of a version that is too new for this release."""
    if version > newest:
        raise InputError(f"This {kind} was pickled by a newer chrg-py. Upgrade chrg-py.")
