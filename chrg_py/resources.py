"""Where the Prolog library, the shipped grammars and the data of dependencies lie."""

from pathlib import Path

from chrg_py.errors import ChrgError

_PACKAGE = Path(__file__).parent
# A wheel holds both folders inside the package, a checkout beside it.
_ROOT = _PACKAGE if (_PACKAGE / "grammars").is_dir() else _PACKAGE.parent

PROLOG = _ROOT / "prolog"
GRAMMARS = _ROOT / "grammars"
BUNDLED = _PACKAGE / "_bundled"
"""What the build adds: third parties' files, and a cache that is filled already."""


def jieba_file(name: str) -> Path:
    """Find a data file of jieba's. A checkout that was never built takes the installed one."""
    bundled = BUNDLED / "jieba" / name
    return bundled if bundled.is_file() else package_file("jieba", name)


def package_file(package: str, name: str) -> Path:
    """Find a data file of an installed package, without importing the package."""
    from importlib.util import find_spec

    spec = find_spec(package)
    if spec is None or spec.origin is None or not (Path(spec.origin).parent / name).is_file():
        raise ChrgError(
            f"The file {name} of the package {package} is missing. "
            "Install chrg-py again, with its dependencies."
        )
    return Path(spec.origin).parent / name
