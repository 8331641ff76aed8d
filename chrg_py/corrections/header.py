"""The directive that marks a file of correction rules, and gives the version of its format."""

import re
from typing import TYPE_CHECKING

from chrg_py.errors import InputError

if TYPE_CHECKING:
    from chrg_py.engine import Source

VERSION = 1
DIRECTIVE = f":- chrg_corrections({VERSION})."

_DIRECTIVE = re.compile(r"^[ \t\ufeff]*:-\s*chrg_corrections\b(?:\(\s*([0-9]{1,9})\s*\))?", re.M)


def is_correction_source(source: "Source") -> bool:
    """Say whether a rule file holds correction rules, of whatever version."""
    return _DIRECTIVE.search(source.text) is not None


def check_version(source: "Source") -> None:
    """Refuse a file of correction rules that this release cannot read."""
    for directive in _DIRECTIVE.finditer(source.text):
        line = source.text.count("\n", 0, directive.start()) + 1
        version = int(directive[1] or 0)
        if version > VERSION:
            raise InputError(
                f"{source.name}:{line}: These correction rules have version {version}, and this "
                f"chrg-py reads version {VERSION}. Upgrade chrg-py, or learn the rules again."
            )
        if version < 1:
            raise InputError(f"{source.name}:{line}: This line is damaged. Write {DIRECTIVE}")
