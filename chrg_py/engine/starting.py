"""Starts SWI-Prolog: the one inside the package, or else the one that janus was built for."""

import _locale  # `locale` would import `re`, which is slow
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

_BUNDLED_HOME = os.path.join(BUNDLED, "swipl")


def start_prolog(script: str = "none") -> ModuleType:
    """Import janus, which starts Prolog, with arguments that janus has no way to pass.

    Args:
        script: A Prolog file to load before any other, in place of the user's init file.
    """
    package = PathFinder.find_spec("janus_swi", [str(BUNDLED)]) or find_spec("janus_swi")
    spec = package and PathFinder.find_spec(EXTENSION, package.submodule_search_locations)
    if not (package and package.loader and spec and spec.origin):
        raise _setup_error("janus-swi, the bridge to SWI-Prolog, is not installed.")
    janus = module_from_spec(package)
    try:
        home = _home(spec.origin)
        extension = _load_globally(spec)
        # Prolog keeps pointers into these strings, so they stay with the module.
        extension.options = [f"--home={home}", "-f", script, "-F", "none"]
        extension.options += ["-q", "--no-packs", "--no-tty"]
        "".join(extension.options).encode()  # janus crashes on a path that is not UTF-8
        initialize = extension.initialize
        extension.initialize = lambda name, *rest: initialize(name, *extension.options, *rest)
        vars(janus)["_swipl"] = extension
        sys.modules.update({EXTENSION: extension, "janus_swi": janus})
        with _fit_to_start():
            package.loader.exec_module(janus)
    except Exception as error:
        sys.modules.pop("janus_swi", None)
        raise _setup_error(f"SWI-Prolog did not start: {error}") from None
    # Prolog's own garbage-collecting thread would not survive a fork.
    janus.cmd("system", "set_prolog_gc_thread", "false")
    return janus


def _setup_error(cause: str) -> SetupError:
    mend = "Install chrg-py again, with pip's options --force-reinstall --no-cache-dir."
    if not os.path.isdir(_BUNDLED_HOME):
        mend += " Before that, put the `swipl` of SWI-Prolog 9.1.19 or later first on PATH."
    return SetupError(f"{cause}\n{mend}")


def _home(extension: str) -> str:
    """Return a home that is whole, because with any other libswipl ends the process."""
    if not os.path.isdir(_BUNDLED_HOME):
        from chrg_py.engine.installation import homes

        for home in homes(extension):
            if _is_whole(home):
                return home
    elif _is_whole(_BUNDLED_HOME):
        return _BUNDLED_HOME
    raise SetupError("Its files are missing or damaged.")


def _is_whole(home: str) -> bool:
    with suppress(OSError), open(os.path.join(home, "boot.prc"), "rb") as file:
        file.seek(-1024, os.SEEK_END)
        # The boot file is a zip archive, and a truncated one lacks this closing record.
        return b"PK\x05\x06" in file.read() and os.path.isfile(f"{home}/library/lists.pl")
    return False


def _load_globally(spec: ModuleSpec) -> Any:
    """Prolog's plugins expect to find its functions among the process's global symbols."""
    with ExitStack() as restore:
        if sys.platform != "win32":
            restore.callback(sys.setdlopenflags, sys.getdlopenflags())
            sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)
        return module_from_spec(spec)


@contextmanager
def _fit_to_start() -> Iterator[None]:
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
    if value is None:
        del os.environ[name]
    else:
        os.environ[name] = value
