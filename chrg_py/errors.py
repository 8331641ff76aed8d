"""The errors that chrg-py raises."""


class ChrgError(Exception):
    """The root of every error that chrg-py raises. Its message names the cause and the mend."""


class InputError(ChrgError, ValueError):
    """A text, a file or an argument cannot be used as it is."""
