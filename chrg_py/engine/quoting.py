"""Text on its way into Prolog."""

from chrg_py.errors import InputError

_INVISIBLE = [*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029, 0xFEFF, 0xFFFE, 0xFFFF]
_ESCAPES = {ord("'"): "\\'", ord("\\"): "\\\\"} | {code: f"\\x{code:x}\\" for code in _INVISIBLE}


def quote_atom(text: str) -> str:
    """Write any text as one Prolog atom, in quotes so that it is never read as an operator."""
    return f"'{text.translate(_ESCAPES)}'"


def check_text(text: str, what: str) -> None:
    """Refuse text that Prolog cannot hold."""
    try:
        text.encode()
    except UnicodeEncodeError as error:
        line = text.count("\n", 0, error.start) + 1
        place = f", on line {line}," if "\n" in text else ""
        raise InputError(
            f"{what} holds{place} the lone surrogate U+{ord(text[error.start]):04X}, which is no "
            "character. Decode the text with the right encoding."
        ) from None


def printable(path: str) -> str:
    """Return a file's name without the lone surrogates that stand for bytes outside UTF-8."""
    return path.encode("utf-8", "backslashreplace").decode()
