"""Preparing text for Prolog: writing it as an atom, and dealing with what Prolog cannot hold."""

import re

from chrg_py.errors import InputError

# Control characters, line separators, the byte order mark and two noncharacters are written in hex.
_INVISIBLE = [*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029, 0xFEFF, 0xFFFE, 0xFFFF]
_ESCAPES = {ord("'"): "\\'", ord("\\"): "\\\\"} | {code: f"\\x{code:x}\\" for code in _INVISIBLE}
# The ideographs of Unicode 1.1, which every version of SWI-Prolog reads as lower-case letters.
_BASIC_IDEOGRAPHS = "\u4e00-\u9fa5"
# It is compiled on first use, because compiling so wide a range would slow every start.
_UNQUOTED_ATOM = f"[a-z{_BASIC_IDEOGRAPHS}][a-zA-Z0-9_{_BASIC_IDEOGRAPHS}]*"


def write_atom(text: str, *, quote_ascii: bool = False) -> str:
    """Write any text as one Prolog atom, with quotes only where Prolog needs them.

    Args:
        quote_ascii: Whether to quote every atom that has an ASCII character. Generated rules do
            so with users' text, in which a word such as `is` or `table` is also an operator.
    """
    if re.fullmatch(_UNQUOTED_ATOM, text) and not (quote_ascii and any(map(str.isascii, text))):
        return text
    return quote_atom(text)


def quote_atom(text: str) -> str:
    """Write any text as one Prolog atom, in quotes so that it is never read as an operator."""
    return f"'{text.translate(_ESCAPES)}'"


def replace_surrogates(text: str) -> str:
    """Replace each lone surrogate, which Prolog cannot hold, by U+FFFD. The length is kept."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def check_text(text: str, what: str) -> None:
    """Refuse text with a lone surrogate, which Prolog cannot hold. The message calls it `what`."""
    try:
        text.encode()
    except UnicodeEncodeError as error:
        line = text.count("\n", 0, error.start) + 1
        where = f", on line {line}," if "\n" in text else ""
        raise InputError(
            f"{what} holds{where} the lone surrogate U+{ord(text[error.start]):04X}, which is no "
            "character. Decode the text with the right encoding."
        ) from None
