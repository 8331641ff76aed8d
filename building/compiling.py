"""Compiles extension modules (the Cython kernel, and janus-swi) into the source tree.

They use only the limited API of Python 3.11, so one wheel works on that and every later version.
"""

import hashlib
import os
import platform
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

import Cython
from Cython.Build import cythonize
from setuptools import Distribution, Extension

from building import ROOT, SCRATCH, debian

_KERNEL = Path("chrg_py", "kernel")
# Fused multiply-adds are turned off, because they would make results differ between processors.
_FLAGS = "/O2 /fp:precise" if sys.platform == "win32" else "-O3 -ffp-contract=off -fwrapv"


def recipe(*more: str) -> str:
    """Return a digest of the build's code, flags and platform, and of `more`.

    Compiled files can be reused as long as this digest and their own sources are unchanged.
    """
    parts = [
        *(file.read_text("utf-8") for file in sorted(Path(__file__).parent.glob("*.py"))),
        *(os.environ.get(name, "") for name in ("CC", "CFLAGS", "CPPFLAGS", "LDFLAGS")),
        *(sysconfig.get_platform(), platform.libc_ver(), Cython.__version__, more),
    ]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def compiler() -> list[str]:
    """Return the command of the C compiler, on a system other than Windows."""
    command = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))
    if not shutil.which(command[0]):
        raise SystemExit(
            f"chrg-py needs a C compiler, and {command[0]} was not found. Name one with $CC, "
            "or install one. On Debian: apt-get install gcc libc6-dev"
        )
    return command


def compile_kernel() -> None:
    """Compile the kernel. Unchanged modules are copied from the build folder, not recompiled."""
    # Remove every compiled module first, so that none outlives its source file.
    for old in [*_KERNEL.glob("*.so"), *_KERNEL.glob("*.pyd")]:
        old.unlink()
    extensions = [
        Extension(
            f"chrg_py.kernel.{source.stem}",
            [str(source)],
            include_dirs=[str(_KERNEL)],
            depends=list(map(str, _KERNEL.glob("*.h"))),
            extra_compile_args=_FLAGS.split(),
        )
        for source in sorted(_KERNEL.glob("*.py"))
        if source.stem != "__init__"
    ]
    folder = SCRATCH.relative_to(ROOT) / recipe()
    if extensions:
        compile_in_place(cythonize(extensions, build_dir=str(folder), quiet=True), folder)


def compile_in_place(extensions: list[Extension], scratch: Path) -> None:
    """Compile with $CFLAGS and $LDFLAGS. On Linux, symbols are stripped unless $CFLAGS has -g."""
    headers = _python_headers()
    for extension in extensions:
        extension.py_limited_api = True
        extension.define_macros.append(("Py_LIMITED_API", "0x030B0000"))
        extension.include_dirs += headers
        if sys.platform == "linux" and " -g" not in f" {os.environ.get('CFLAGS')}":
            extension.extra_compile_args.append("-g0")
            extension.extra_link_args.append("-s")
    options = {
        "inplace": True,
        "build_temp": str(scratch),
        "build_lib": str(scratch / "lib"),
        "parallel": os.cpu_count(),
    }
    project = Distribution({"ext_modules": extensions, "options": {"build_ext": options}})
    project.run_command("build_ext")


def _python_headers() -> list[str]:
    """Return any extra include folders for Python.h. On Debian it is downloaded if missing."""
    if Path(sysconfig.get_path("include"), "Python.h").is_file():
        return []
    if not (release := debian.release()):
        raise SystemExit("Python's C headers are missing. Install python3-dev or python3-devel.")
    python = f"python{sysconfig.get_python_version()}"
    folder = SCRATCH / "headers"
    if not (folder / "usr" / "include" / python / "Python.h").is_file():
        debian.unpack(release, [f"lib{python}-dev"], folder)
    return [f"{folder}/usr/include/{python}", f"{folder}/usr/include"]
