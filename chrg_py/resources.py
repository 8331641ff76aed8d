"""The paths of chrg-py's Prolog library and grammars, and of its dependencies' data files."""

from pathlib import Path

from chrg_py.errors import ChrgError

_PACKAGE = Path(__file__).parent
# prolog/ and grammars/ are inside the package in a wheel, and beside it in a checkout.
_ROOT = _PACKAGE if (_PACKAGE / "grammars").is_dir() else _PACKAGE.parent

PROLOG = _ROOT / "prolog"
GRAMMARS = _ROOT / "grammars"
BUNDLED = _PACKAGE / "_bundled"
"""What the build adds: SWI-Prolog, janus and ready-made cache entries."""


def check_frozen_program() -> None:
    """Refuse a program that was frozen without our data files, which it would miss only later."""
    if not GRAMMARS.is_dir():
        raise ChrgError(
            "This program was frozen without chrg-py's data files. Install chrg-py and PyInstaller "
            "with pip into one environment, where PyInstaller finds chrg-py's hook, and build the "
            "program again with `pyinstaller --clean`. For other tools, see docs/deployment.md."
        )


def jieba_file(name: str) -> Path:
    """Find a data file of jieba: the bundled copy, or in an unbuilt checkout the installed one."""
    bundled = _PACKAGE / "jieba" / name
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
