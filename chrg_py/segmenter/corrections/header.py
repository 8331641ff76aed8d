"""The header of a file of correction rules, which is read without loading the file into Prolog.

    :- chrg_corrections(1).

    % Correction rules for the segmenter with --method best --standard common.

The directive tells such a file from one of `join`, `split` and `prefer` rules, and gives the
version of its format. The comment, which `chrg learn` writes, records the options of the segmenter
whose mistakes the rules correct.
"""

import re
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from chrg_py.errors import InputError

if TYPE_CHECKING:
    from chrg_py.engine import Source

VERSION = 1
DIRECTIVE = f":- chrg_corrections({VERSION})."
LEARNT_FOR = "Correction rules for the segmenter with"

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


def warn_of_other_segmenter(sources: Iterable["Source"], actual: Mapping[str, object]) -> None:
    """Warn of each file whose header records other options than the segmenter has.

    Args:
        actual: The segmenter's options. For "model" and "lexicon" it says only whether the
            segmenter has one of its own, since the same file may go by another name.
    """
    for source in sources:
        if not (line := re.search(rf"^% {LEARNT_FOR} (--method .*)\.\s*$", source.text, re.M)):
            continue
        options = re.findall(r"--([a-z]+) (\S+)", line[1])
        recorded: dict[str, object] = {"tagset": "upos", **dict(options)}
        for name in ("model", "lexicon"):
            recorded[name] = any(key == name and value != "default" for key, value in options)
        if "--pos" not in line[1] and "--tagset" not in line[1]:  # any tag set will do
            recorded["tagset"] = actual["tagset"]
        if differing := [name for name in actual if recorded.get(name) != actual[name]]:
            warnings.warn(
                f"{source.name} was learnt with {line[1]}, and this segmenter has another "
                f"{differing[0]}. The rules may do harm here: use those options, or learn again.",
                stacklevel=2,
            )
