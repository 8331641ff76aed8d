"""Finds the home folder of a SWI-Prolog that was installed apart from chrg-py.

libswipl ends the whole process if it is started with the home of another version, so the
library is asked for its version before it starts.
"""

import ctypes
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from chrg_py.engine.errors import SetupError

_OLDEST = 90119  # janus-swi calls PL_get_delay_list


def homes(extension: str) -> Iterator[str]:
    """Yield the folders that may be the home of the libswipl that janus's `extension` loads."""
    version, library = _library_of(extension)
    if version < _OLDEST:
        dotted = f"{version // 10000}.{version // 100 % 100}.{version % 100}"
        raise SetupError(f"{library} is version {dotted}, which is too old.")
    for parent in library.resolve().parents[:4]:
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
    if sys.platform == "win32":  # there are no run paths, so the library is that of `swipl`
        variables = _runtime_variables()
        if "PLLIBSWIPL" not in variables:
            raise SetupError("There is no `swipl` on PATH.")
        os.add_dll_directory(os.path.dirname(variables["PLLIBSWIPL"]))
        return int(variables["PLVERSION"]), Path(variables["PLLIBSWIPL"])
    version_info = ctypes.CDLL(extension, ctypes.RTLD_GLOBAL).PL_version_info
    found = _AddressInfo()
    ctypes.CDLL(None).dladdr(version_info, ctypes.byref(found))
    return version_info(1), Path(os.fsdecode(found.file or b"libswipl"))


class _AddressInfo(ctypes.Structure):
    _fields_ = (("file", ctypes.c_char_p), ("others", ctypes.c_void_p * 3))


def _version_in_header(home: Path) -> int | None:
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
            timeout=20,
        )
    except (OSError, subprocess.TimeoutExpired):
        return {}
    return dict(re.findall(r'^(\w+)="(.*)";', os.fsdecode(answer.stdout), re.MULTILINE))
