"""Warns of unquoted text in a rule, which is valid Prolog but does not mean what was intended.

In `[A,股]` the letter is a variable, and in `[007,号]` the digits are the number 7. Prolog's reader
has lost the zeros by the time it returns a term, so this looks at the source text.
"""

import re
import warnings

from chrg_py.engine import Source

_COMMENT_OR_QUOTED = re.compile(r"""%.*|/\*(?s:.*?)\*/|\b0'.|(['"])(?:\\.|[^\\\n])*?\1""")
# Everything up to the next full stop, which the last dot of a gap `...` is not.
_TERM = re.compile(r"(?s).*?(?:(?<![.])\.(?=\s|$)|$)")
_HEAD = re.compile(r"(?s)(.*?)(?:::>|<:>)")
# An item of a list that begins with a capital letter, or is made of digits.
_BARE_TERMINAL = re.compile(r"(?<=[\[,])\s*([A-ZＡ-Ｚ]\w*|[0-9.]+)\s*(?=\]|,[^\[\]()]*\])")


def warn_of_unquoted_text(source: Source) -> None:
    """Warn of terminals such as those in `[A,股]` and `[007,号]`."""
    # Comments and quoted text are blanked out, which keeps the line numbers.
    code = _COMMENT_OR_QUOTED.sub(lambda found: re.sub(".", " ", found[0]), source.text)
    for term in _TERM.finditer(code):
        head = _HEAD.match(term[0])
        for terminal in _BARE_TERMINAL.finditer(head[1]) if head else ():
            if message := _warning(terminal[1], term[0]):
                line = code.count("\n", 0, term.start() + terminal.start(1)) + 1
                warnings.warn(f"{source.name}:{line}: {message}", stacklevel=5)


def _warning(name: str, rule: str) -> str:
    """Return the warning for an unquoted terminal of a rule, or "" if it looks intended."""
    if re.fullmatch(r"0[0-9].*|.*\..+0", name):
        return f"{name} is a number, and loses its zeros. Write '{name}' for the text."
    if name[0].isalpha() and len(re.findall(rf"\b{name}\b", rule)) == 1:
        return (
            f"{name} is a variable, and matches any one character. "
            f"Write '{name}' for the text, or _ for any character."
        )
    return ""
