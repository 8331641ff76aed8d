"""Fills chrg_py/_bundled with third-party files, each with its licence.

These are, on Linux, janus-swi (the bridge between Python and SWI-Prolog); and on Debian, SWI-Prolog
itself, unless $SWIPL names another. jieba's dictionary goes into chrg_py/jieba instead, because
programs written for jieba look for it beside `jieba.__file__`.
"""

import shutil
import subprocess
import sys
import tarfile
from importlib.metadata import distribution
from os import environ
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import Extension

from building import BUNDLED, ROOT, compiling, prolog

_DICTIONARY = ROOT / "chrg_py" / "jieba" / "dict.txt"
_LICENSES = BUNDLED / "licenses"
_SYSTEM_LIBRARIES_NOTICE = """\
A manylinux wheel of chrg-py also holds two libraries that SWI-Prolog needs, in chrg_py.libs.
They are Debian's builds, with only their names and search paths changed, and are linked
dynamically, so you may replace them. Their licences are in this folder. GMP is used under the
LGPL, version 3. These commands fetch their complete source from Debian's archive:

"""


def bundle(janus: str) -> None:
    """Fill the folder, unless it is up to date. `janus` is the pip requirement for janus-swi."""
    swipl = prolog.chosen_swipl()
    stamp = BUNDLED / "made-from"  # written last, so it also shows that the folder is complete
    recipe = compiling.recipe(janus, str(swipl and prolog.runtime_variables(swipl)))
    if stamp.is_file() and stamp.read_text() == recipe and _DICTIONARY.is_file():
        return
    shutil.rmtree(BUNDLED, ignore_errors=True)
    _LICENSES.mkdir(parents=True)
    _bundle_jieba()
    # On other systems janus-swi is an ordinary dependency.
    if sys.platform == "linux":
        if swipl is None:
            swipl = prolog.bundle_swipl(compiling.compiler())
            _add_system_library_licenses()
        _bundle_janus(janus, swipl)
    stamp.write_text(recipe)


def _bundle_jieba() -> None:
    shutil.copy(str(distribution("jieba").locate_file("jieba/dict.txt")), _DICTIONARY)
    # jieba's distribution names the MIT licence but lacks its text, so that is taken from ours.
    _, first_words, rest = (ROOT / "LICENSE").read_text("utf-8").partition("Permission is")
    notice = f"MIT License\n\nCopyright (c) 2012-2017 Sun Junyi\n\n{first_words}{rest}"
    (_LICENSES / "jieba.txt").write_text(notice, "utf-8")


def _add_system_library_licenses() -> None:
    """Add the licences of the libraries that auditwheel copies into a manylinux wheel."""
    packages = ["libgmp10", "libtinfo6"]
    for package in packages:
        shutil.copy(f"/usr/share/doc/{package}/copyright", _LICENSES / f"{package}.txt")
    for name in "LGPL-3", "GPL-3":
        shutil.copy(f"/usr/share/common-licenses/{name}", _LICENSES / f"{name}.txt")
    line = "    apt-get source ${source:Package}=${source:Version}\n"
    commands = subprocess.check_output(["dpkg-query", "-W", "-f", line, *packages], text=True)
    (_LICENSES / "README.txt").write_text(_SYSTEM_LIBRARIES_NOTICE + commands)


def _bundle_janus(requirement: str, swipl: str) -> None:
    """Compile janus-swi, unchanged, for every Python from 3.11 on."""
    variables = prolog.runtime_variables(swipl)
    library = Path(variables["PLLIBSWIPL"])
    # A bundled libswipl is found relative to the extension, so that the package can be moved.
    run_path = str(library.parent).replace(str(BUNDLED), "$ORIGIN/..")
    with TemporaryDirectory() as folder:
        source = _download(requirement, swipl, Path(folder))
        no_c_sources = shutil.ignore_patterns("*.c")
        shutil.copytree(source / "janus", BUNDLED / "janus_swi", ignore=no_c_sources)
        # janus's LICENSE file lacks the copyright line, so the comment that opens janus.c is used.
        notice, _, _ = (source / "janus" / "janus.c").read_bytes().partition(b"*/")
        (_LICENSES / "janus-swi.txt").write_bytes(notice.removeprefix(b"/*"))
        extension = Extension(
            "chrg_py._bundled.janus_swi._swipl",
            [str(source / "janus" / "janus.c")],
            include_dirs=[f"{variables['PLBASE']}/include"],
            define_macros=[
                ("PYTHON_PACKAGE", "1"),
                ("PYTHON3_COMPAT", "1"),
                # The limited API lacks these two macros, and Python.h then omits the two headers
                # that are included below.
                ("PyTuple_GET_SIZE", "PyTuple_Size"),
                ("PyList_GET_SIZE", "PyList_Size"),
            ],
            extra_compile_args=["-include", "string.h", "-include", "stdlib.h"],
            extra_link_args=[str(library), prolog.RUN_PATH + run_path],
        )
        compiling.compile_in_place([extension], Path(folder))


def _download(requirement: str, swipl: str, folder: Path) -> Path:
    """Fetch and unpack an sdist. It cannot be a build requirement, as its setup runs `swipl`."""
    (folder / "requirements.txt").write_text(requirement)
    options = "--quiet --no-deps --no-binary :all: --no-build-isolation -r requirements.txt"
    command = [sys.executable, "-m", "pip", "download", *options.split()]
    if subprocess.run(command, cwd=folder, env={**environ, "SWIPL": swipl}).returncode:
        raise SystemExit("pip could not fetch janus-swi. Name a mirror with $PIP_INDEX_URL.")
    (archive,) = folder.glob("*.tar.gz")
    with tarfile.open(archive) as files:
        files.extraction_filter = lambda member, _: member  # pip has checked its hash
        files.extractall(folder)
    return folder / archive.name.removesuffix(".tar.gz")
