"""Where the Prolog library and the grammars that ship with the package lie."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel holds both folders inside the package, a checkout beside it.
_ROOT = _PACKAGE if (_PACKAGE / "grammars").is_dir() else _PACKAGE.parent

PROLOG = _ROOT / "prolog"
GRAMMARS = _ROOT / "grammars"
