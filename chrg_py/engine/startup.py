"""Starting SWI-Prolog inside this process.

That is the SWI-Prolog bundled in the package if there is one, and otherwise the one that janus, its
interface to Python, was built for.
"""

import _locale  # the C module behind `locale`, which is quicker to import
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType
from typing import Any

from chrg_py.engine.errors import SetupError
from chrg_py.resources import BUNDLED

EXTENSION = "janus_swi._swipl"
"""The name of janus's compiled extension module."""

_BUNDLED_HOME = os.path.join(BUNDLED, "swipl")
_ZIP_END_RECORD = b"PK\x05\x06"
_ZIP_TAIL = 1024  # bytes at the end of the boot file, within which that record lies


def start_prolog(script: str = "none") -> ModuleType:
    """Start Prolog, and return the janus module.

    Importing janus starts Prolog, but janus has no way to pass it command-line options. So this
    does the import by hand: it loads the extension module first, wraps its `initialize` to add the
    options, and only then runs janus's own code.

    Args:
        script: A Prolog file to load before any other, in place of the user's init file.

    Raises:
        SetupError: If janus or SWI-Prolog is missing or damaged.
    """
    package = PathFinder.find_spec("janus_swi", [str(BUNDLED)]) or find_spec("janus_swi")
    spec = package and PathFinder.find_spec(EXTENSION, package.submodule_search_locations)
    if not (package and package.loader and spec and spec.origin):
        raise _setup_error("janus-swi, the bridge to SWI-Prolog, is not installed.")
    janus = module_from_spec(package)
    try:
        home = _home(spec.origin)
        extension = _load_globally(spec)
        # Prolog keeps pointers into these strings, so they are stored on the module. The options
        # keep out the user's and the system's init files and packs, the banner, and the terminal.
        extension.options = [f"--home={home}", "-f", script, "-F", "none"]
        extension.options += ["-q", "--no-packs", "--no-tty"]
        "".join(extension.options).encode()  # janus crashes on a path that is not UTF-8
        initialize = extension.initialize
        extension.initialize = lambda name, *rest: initialize(name, *extension.options, *rest)
        vars(janus)["_swipl"] = extension
        sys.modules.update({EXTENSION: extension, "janus_swi": janus})
        with _usable_locale_and_folder():
            package.loader.exec_module(janus)
    except Exception as error:
        sys.modules.pop("janus_swi", None)
        raise _setup_error(f"SWI-Prolog did not start: {error}") from None
    # Prolog's own garbage-collecting thread would not survive a fork.
    janus.cmd("system", "set_prolog_gc_thread", "false")
    return janus


def _setup_error(cause: str) -> SetupError:
    if getattr(sys, "frozen", False):
        return SetupError(
            f"{cause}\nThis frozen program lacks a part of chrg-py. Keep its folder whole, or "
            "build it again as docs/deployment.md describes."
        )
    remedy = "Install chrg-py again, with pip's options --force-reinstall --no-cache-dir."
    if not os.path.isdir(_BUNDLED_HOME):
        remedy += " Before that, put the `swipl` of SWI-Prolog 9.1.19 or later first on PATH."
    return SetupError(f"{cause}\n{remedy}")


def _home(extension: str) -> str:
    """Return Prolog's home folder. It is checked first, since a damaged one ends the process."""
    if not os.path.isdir(_BUNDLED_HOME):
        from chrg_py.engine.installation import homes

        for home in homes(extension):
            if _is_intact(home):
                return home
    elif _is_intact(_BUNDLED_HOME):
        return _BUNDLED_HOME
    raise SetupError("Its files are missing or damaged.")


def _is_intact(home: str) -> bool:
    with suppress(OSError), open(os.path.join(home, "boot.prc"), "rb") as file:
        file.seek(-_ZIP_TAIL, os.SEEK_END)
        # The boot file is a zip archive, and a truncated one lacks its closing record.
        return _ZIP_END_RECORD in file.read() and os.path.isfile(f"{home}/library/lists.pl")
    return False


def _load_globally(spec: ModuleSpec) -> Any:
    """Load the extension with its symbols global, as Prolog's libraries in C need them to be."""
    with ExitStack() as restore:
        if sys.platform != "win32":
            restore.callback(sys.setdlopenflags, sys.getdlopenflags())
            sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)
        return module_from_spec(spec)


@contextmanager
def _usable_locale_and_folder() -> Iterator[None]:
    """Give Prolog a locale and a current folder that it can start in, and then restore them."""
    with ExitStack() as restore:
        if _locale.getencoding() in ("ANSI_X3.4-1968", "US-ASCII"):
            # As Python does, take file names in the C locale to be UTF-8.
            with suppress(_locale.Error):  # type: ignore[attr-defined]
                _locale.setlocale(_locale.LC_CTYPE, "C.UTF-8")
                restore.callback(_set_variable, "LC_ALL", os.environ.get("LC_ALL"))
                os.environ["LC_ALL"] = "C.UTF-8"
        restore.callback(_locale.setlocale, _locale.LC_ALL, _locale.setlocale(_locale.LC_ALL))
        try:
            os.getcwd().encode()
        except (OSError, UnicodeError):  # deleted, or named in another encoding
            if hasattr(os, "fchdir"):
                here = os.open(".", getattr(os, "O_PATH", os.O_RDONLY))
                restore.callback(os.close, here)
                restore.callback(os.fchdir, here)
                os.chdir("/")
        yield


def _set_variable(name: str, value: str | None) -> None:
    """Set an environment variable, or with None remove it."""
    if value is None:
        del os.environ[name]
    else:
        os.environ[name] = value
