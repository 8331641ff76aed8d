"""Find the SWI-Prolog library that janus needs, and the home folder that belongs to it.

libswipl ends the whole process if it is started with the home of another version, so both
are checked before it starts.
"""

import ctypes
import locale
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from chrg_py.engine.errors import SetupError

_OLDEST = 90112
_ASCII = ("ANSI_X3.4-1968", "US-ASCII")
_MEND = (
    "Install SWI-Prolog 9.1.12 or later (bin/install-swipl in chrg-py's repository does that), "
    "and with its `swipl` first on PATH run:\n"
    "    pip install --force-reinstall --no-cache-dir --no-deps janus-swi"
)


def setup_error(cause: str) -> SetupError:
    """Return the error for `cause`, with the mend that serves for all of them."""
    return SetupError(f"{cause}\n{_MEND}")


def prepare(extension: Path) -> Path:
    """Load the libswipl for janus's compiled `extension`, and return its home."""
    if sys.platform == "win32":
        raise SetupError("chrg-py does not run on Windows itself. Use it under WSL.")
    _preload_library(extension)
    try:
        library = ctypes.CDLL(str(extension))
        version: int = library.PL_version_info(1)
    except (OSError, AttributeError) as error:
        raise setup_error(f"No usable SWI-Prolog library was found: {error}.") from None
    path = _file_of(library)
    if version < _OLDEST:
        raise setup_error(f"{path} is SWI-Prolog {_dotted(version)}, which is too old.")
    for home, is_beside_library in _homes(path):
        if _is_home(home, version, is_beside_library):
            return home
    raise setup_error(
        f"The files of SWI-Prolog {_dotted(version)} that belong to {path} are missing or damaged."
    )


@contextmanager
def fit_to_start() -> Iterator[None]:
    """Give Prolog a locale and a current folder that it can start in, and then restore them."""
    with ExitStack() as restore:
        if locale.getencoding() in _ASCII:
            # As Python does, take file names in the C locale to be UTF-8.
            with suppress(locale.Error):
                locale.setlocale(locale.LC_CTYPE, "C.UTF-8")
                restore.callback(_set_variable, "LC_ALL", os.environ.get("LC_ALL"))
                os.environ["LC_ALL"] = "C.UTF-8"
        restore.callback(locale.setlocale, locale.LC_ALL, locale.setlocale(locale.LC_ALL))
        try:
            os.getcwd().encode()
        except (OSError, UnicodeError):  # deleted, or named in another encoding
            here = os.open(".", os.O_RDONLY)
            restore.callback(os.close, here)
            restore.callback(os.fchdir, here)
            os.chdir("/")
        yield


def _set_variable(name: str, value: str | None) -> None:
    if value is None:
        del os.environ[name]
    else:
        os.environ[name] = value


def _preload_library(extension: Path) -> None:
    """Take janus's own library if it is still there, and else one that we can vouch for.

    Left alone, the system's loader would settle for any old library of the same name.
    """
    binary = extension.read_bytes()
    needed = re.search(rb"libswipl\.[\w.]+", binary)
    if needed is None:
        return
    run_paths = map(os.fsdecode, re.findall(rb"[\0:](/[^\0-\x1f:]{3,})", binary[:65536]))
    for folder in _library_folders([Path(path) for path in run_paths]):
        with suppress(OSError):
            ctypes.CDLL(str(folder / needed.group().decode()), ctypes.RTLD_GLOBAL)
            return


def _library_folders(run_paths: list[Path]) -> Iterator[Path]:
    yield from run_paths
    yield from _private_home().glob("lib/*")
    variables = _runtime_variables()
    if int(variables.get("PLVERSION", 0)) >= _OLDEST:
        yield Path(variables.get("PLLIBDIR", ""))
        yield Path(variables.get("PLLIBSWIPL", "")).parent


def _homes(library: Path) -> Iterator[tuple[Path, bool]]:
    for folder in library.resolve().parents[:4]:
        yield folder, True
        yield folder / "swi-prolog", True
        yield folder / "swipl", True
    yield _private_home(), False
    if chosen := os.environ.get("SWI_HOME_DIR"):
        yield Path(chosen), False
    variables = _runtime_variables()
    if "PLBASE" in variables:
        its_library = Path(variables.get("PLLIBSWIPL", ""))
        yield Path(variables["PLBASE"]), its_library.resolve() == library.resolve()


def _is_home(folder: Path, version: int, is_beside_library: bool) -> bool:
    try:
        # The boot file is a zip archive, and a truncated one lacks this closing record.
        is_whole = b"PK\x05\x06" in (folder / "boot.prc").read_bytes()[-1024:]
        if not (is_whole and (folder / "library" / "lists.pl").is_file()):
            return False
        header = folder / "include" / "SWI-Prolog.h"
        if not header.is_file():
            return is_beside_library
        return re.search(rb"#define\s+PLVERSION\s+%d\b" % version, header.read_bytes()) is not None
    except OSError:
        return False


def _private_home() -> Path:
    data = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
    return Path(data, "chrg-py", "swipl", "usr", "lib", "swi-prolog")


@cache
def _runtime_variables() -> dict[str, str]:
    """Ask the `swipl` on PATH about itself. This is the last resort, as it takes time."""
    import subprocess

    try:
        answer = subprocess.run(
            ["swipl", "--dump-runtime-variables"],
            env={name: value for name, value in os.environ.items() if name != "SWI_HOME_DIR"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=20,
        )
    except (OSError, subprocess.TimeoutExpired):
        return {}
    return dict(re.findall(r'^(\w+)="(.*)";$', os.fsdecode(answer.stdout), re.MULTILINE))


class _AddressInfo(ctypes.Structure):
    _fields_ = (("file", ctypes.c_char_p), ("others", ctypes.c_void_p * 3))


def _file_of(library: ctypes.CDLL) -> Path:
    """Return the file that the loader took Prolog's functions from."""
    info = _AddressInfo()
    ctypes.CDLL(None).dladdr(library.PL_version_info, ctypes.byref(info))
    return Path(os.fsdecode(info.file or b"libswipl"))


def _dotted(version: int) -> str:
    return f"{version // 10000}.{version // 100 % 100}.{version % 100}"
