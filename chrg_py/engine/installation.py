"""Finding the home folder of a SWI-Prolog that was installed separately from chrg-py.

The home holds Prolog's boot file and its library of .pl files. The shared library libswipl ends the
whole process if it is started with the home of another version, so it is asked for its version
first. Versions are numbers as Prolog gives them: 90119 is 9.1.19.
"""

import ctypes
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from chrg_py.engine.errors import SetupError

_OLDEST_VERSION = 90119  # janus-swi calls PL_get_delay_list, which older ones lack
_PL_VERSION_SYSTEM = 1  # asks PL_version_info for the version of SWI-Prolog itself
_PARENTS_SEARCHED = 4  # libswipl often lies inside the home, as in HOME/lib/x86_64-linux/
_SWIPL_TIMEOUT = 20  # seconds; arbitrary


def homes(extension: str) -> Iterator[str]:
    """Yield the folders that may be the home of the libswipl that janus loads.

    First come folders near that library, then $SWI_HOME_DIR, then the home of the `swipl` on PATH.

    Args:
        extension: The path of janus's compiled extension module.
    """
    version, library = _library_of(extension)
    if version < _OLDEST_VERSION:
        dotted = f"{version // 10000}.{version // 100 % 100}.{version % 100}"
        raise SetupError(f"{library} is version {dotted}, which is too old.")
    for parent in library.resolve().parents[:_PARENTS_SEARCHED]:
        for folder in parent, parent / "swi-prolog", parent / "swipl":
            if _version_in_header(folder) in (version, None):
                yield str(folder)
    chosen = os.environ.get("SWI_HOME_DIR")
    if chosen and _version_in_header(Path(chosen)) == version:
        yield chosen
    variables = _runtime_variables()
    if variables.get("PLVERSION") == str(version):
        yield variables["PLBASE"]


def _library_of(extension: str) -> tuple[int, Path]:
    """Return the version of Prolog that `extension` loads, and the file that holds it."""
    if sys.platform == "win32":  # a DLL names no folder for its libraries, so ask `swipl`
        variables = _runtime_variables()
        if "PLLIBSWIPL" not in variables:
            raise SetupError("There is no `swipl` on PATH.")
        os.add_dll_directory(os.path.dirname(variables["PLLIBSWIPL"]))
        return int(variables["PLVERSION"]), Path(variables["PLLIBSWIPL"])
    version_info = ctypes.CDLL(extension, ctypes.RTLD_GLOBAL).PL_version_info
    found = _AddressInfo()
    ctypes.CDLL(None).dladdr(version_info, ctypes.byref(found))
    return version_info(_PL_VERSION_SYSTEM), Path(os.fsdecode(found.file or b"libswipl"))


class _AddressInfo(ctypes.Structure):
    """C's `Dl_info`, in which `dladdr` reports the file that holds a function."""

    _fields_ = (("file", ctypes.c_char_p), ("others", ctypes.c_void_p * 3))


def _version_in_header(home: Path) -> int | None:
    """Return the version that a home's C header states, or None if it has no such header."""
    with suppress(OSError):
        header = (home / "include" / "SWI-Prolog.h").read_bytes()
        if found := re.search(rb"#define\s+PLVERSION\s+(\d+)", header):
            return int(found[1])
    return None


def _runtime_variables() -> dict[str, str]:
    """Ask the `swipl` on PATH about itself. This is the last resort, as it takes time."""
    import subprocess

    try:
        answer = subprocess.run(
            ["swipl", "--dump-runtime-variables"],
            env={name: value for name, value in os.environ.items() if name != "SWI_HOME_DIR"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SWIPL_TIMEOUT,
        )
    except (OSError, subprocess.TimeoutExpired):
        return {}
    return dict(re.findall(r'^(\w+)="(.*)";', os.fsdecode(answer.stdout), re.MULTILINE))
