"""Warns of the one slip that makes a valid rule: a capital letter that was meant as text."""

import re
import warnings

from chrg_py.engine import Source

_COMMENT_OR_QUOTED = re.compile(r"""%.*|/\*(?s:.*?)\*/|\b0'.|(['"])(?:\\.|[^\\\n])*?\1""")
_TERM = re.compile(r"(?s).*?(?:(?<![.])\.(?=\s|$)|$)")
_HEAD = re.compile(r"(?s)(.*?)(?:::>|<:>)")
_CAPITALISED_TERMINAL = re.compile(r"(?<=[\[,])\s*([A-ZＡ-Ｚ]\w*)\s*(?=\]|,[^\[\]()]*\])")


def warn_of_lone_variables(source: Source) -> None:
    """Warn of each terminal that is a variable used only once, as in `[A,股]`."""
    code = _COMMENT_OR_QUOTED.sub(lambda found: re.sub(".", " ", found[0]), source.text)
    for term in _TERM.finditer(code):
        head = _HEAD.match(term[0])
        for terminal in _CAPITALISED_TERMINAL.finditer(head[1]) if head else ():
            name = terminal[1]
            if len(re.findall(rf"\b{name}\b", term[0])) == 1:
                line = code.count("\n", 0, term.start() + terminal.start(1)) + 1
                warnings.warn(
                    f"{source.name}:{line}: {name} is a variable, and matches any one character. "
                    f"Write '{name}' for the text, or _ for any character.",
                    stacklevel=5,
                )
