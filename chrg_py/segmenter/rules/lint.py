"""Warns of the slips that still make a valid rule: text that Prolog reads as something else."""

import re
import warnings

from chrg_py.engine import Source

_COMMENT_OR_QUOTED = re.compile(r"""%.*|/\*(?s:.*?)\*/|\b0'.|(['"])(?:\\.|[^\\\n])*?\1""")
_TERM = re.compile(r"(?s).*?(?:(?<![.])\.(?=\s|$)|$)")
_HEAD = re.compile(r"(?s)(.*?)(?:::>|<:>)")
_BARE_TERMINAL = re.compile(r"(?<=[\[,])\s*([A-ZＡ-Ｚ]\w*|[0-9.]+)\s*(?=\]|,[^\[\]()]*\])")


def warn_of_unquoted_text(source: Source) -> None:
    """Warn of terminals such as those in `[A,股]` and `[007,号]`."""
    code = _COMMENT_OR_QUOTED.sub(lambda found: re.sub(".", " ", found[0]), source.text)
    for term in _TERM.finditer(code):
        head = _HEAD.match(term[0])
        for terminal in _BARE_TERMINAL.finditer(head[1]) if head else ():
            if slip := _slip(terminal[1], term[0]):
                line = code.count("\n", 0, term.start() + terminal.start(1)) + 1
                warnings.warn(f"{source.name}:{line}: {slip}", stacklevel=5)


def _slip(name: str, rule: str) -> str:
    if re.fullmatch(r"0[0-9].*|.*\..+0", name):
        return f"{name} is a number, and loses its zeros. Write '{name}' for the text."
    if name[0].isalpha() and len(re.findall(rf"\b{name}\b", rule)) == 1:
        return (
            f"{name} is a variable, and matches any one character. "
            f"Write '{name}' for the text, or _ for any character."
        )
    return ""
