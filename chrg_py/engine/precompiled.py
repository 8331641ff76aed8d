"""A cache of compiled Prolog files, which makes Prolog start faster.

Prolog would read janus, CHR and chrg-py's own .pl files from source in every process. A .qlf file,
SWI-Prolog's compiled form, loads much faster. But Prolog keeps it beside the source, where we may
have no right to write, so these go into chrg-py's cache instead. (Compiled *grammars* are cached
by grammar_modules.py.)

precompiled.pl intercepts the loading of each file, and calls the functions here:

1. `find` returns the compiled code if the cache has it, and Prolog loads that.
2. Otherwise `find` names a temporary .qlf file, which Prolog writes as it loads the source.
3. `relocate` edits the header of that file, so that it holds wherever the source is installed.
4. `keep` moves it into the cache.

Neither a key nor an entry depends on where anything is installed, so a wheel can ship the entries.
"""

import hashlib
import os
from contextlib import suppress
from functools import cache

from chrg_py.files.cache import cached_bytes
from chrg_py.resources import PROLOG

ENGINE_FOLDER = os.path.dirname(__file__)
INIT_FILE = os.path.join(ENGINE_FOLDER, "precompiled.pl")
"""The file that Prolog must load first, for all the others to come from the cache."""

# chrg-py's own Prolog files are those in these folders.
_OWN_FOLDERS = (ENGINE_FOLDER, os.path.join(PROLOG, "chrg"), os.path.join(PROLOG, "segment"))
# Other projects' files that are cached too: how their names begin, by the name of their folder.
_LIBRARY_FILES = {
    "janus_swi": ("janus.pl",),
    "chr": ("chr_",),
    "library": ("lists.pl", "option.pl", "error.pl"),
}
# The temporary .qlf file has this long name, to make room in its header for `relocate`. Most file
# systems allow 255 bytes, and Prolog adds some of its own while it writes.
_LONG_NAME = "x" * 200
_HEADER_SIZE = 4096  # bytes; far more than the header takes with any usual temporary folder


def fingerprint() -> str:
    """Return a digest of chrg-py's own Prolog code, on which compiled grammars depend."""
    return "".join(_own_digests().values())


def is_own_file(path: str) -> bool:
    """Tell whether a file is part of chrg-py's own Prolog code, which `fingerprint` covers."""
    return path.endswith(".pl") and os.path.realpath(os.path.dirname(path)) in _real_own_folders()


def find(path: str, is_imported: int, version: int) -> list[str]:
    """Tell Prolog how to load the source file at `path`.

    Args:
        is_imported: 1 if a file that is itself cached imports this one, which is then cached too.
        version: The version of SWI-Prolog.

    Returns:
        ["load", code] if it is in the cache, ["compile", qlf_path] if it should be compiled into
        that file, or [] if Prolog should load it in its usual way.
    """
    if not (is_imported or _is_listed_library(path) or is_own_file(path)):
        return []
    if os.path.exists(f"{path.removesuffix('.pl')}.qlf"):
        return []  # SWI-Prolog 10 comes with its library compiled
    code = _cached_code(path, version)
    if code is not None:
        # janus would pass bytes as a list of numbers, 24 times the size of this text.
        return ["load", code.decode("latin-1")]

    import tempfile

    try:
        folder = tempfile.mkdtemp(prefix="chrg-")
    except OSError:
        return []
    return ["compile", os.path.join(folder, f"{_LONG_NAME}.qlf")]


def relocate(path: str, qlf_path: str) -> None:
    """Edit the .qlf file at `qlf_path`, to say that it was saved beside its source at `path`.

    A .qlf file records the path of its source, and in its header the path at which it was saved.
    If the two share a folder, Prolog takes the source to have moved along with the .qlf file, to
    wherever that is loaded from. This is what lets an entry serve any installation.

        before:  /tmp/chrg-1234/xxxxxxxxxxxxxxxxxxxx.qlf
        after:   /opt/chrg_py/engine/xxxxxxxxxxxxxxx.qlf

    The new path is padded to the length of the old, so that no offset in the file changes. If it
    does not fit, the file is left as it is, and `keep` then discards it.
    """
    with suppress(OSError), open(qlf_path, "r+b") as file:
        header = file.read(_HEADER_SIZE)
        start = header.find(os.fsencode(os.path.dirname(qlf_path)))
        end = header.find(_LONG_NAME.encode()) + len(_LONG_NAME)
        source_folder = os.fsencode(os.path.join(os.path.dirname(path), ""))
        if start >= 0 and len(source_folder) <= end - start:
            file.seek(start)
            file.write(source_folder.ljust(end - start, b"x"))


def keep(path: str, qlf_path: str, version: int, reported_source: str) -> None:
    """Cache the .qlf file of the source at `path` if it is sound, and delete the temporary copy.

    Args:
        reported_source: Where Prolog says that the source of the .qlf file is, or "" if there
            were errors. If `relocate` has worked, that is beside the .qlf file.
    """
    folder = os.path.dirname(qlf_path)
    with suppress(OSError):
        with open(qlf_path, "rb") as file:
            code = file.read()
        os.remove(qlf_path)
        if reported_source == os.path.join(folder, os.path.basename(path)):
            cached_bytes("prolog", _cache_key(path, version), lambda: code)
    with suppress(OSError):
        os.rmdir(folder)


def _is_listed_library(path: str) -> bool:
    folder, name = os.path.split(path)
    return name.startswith(_LIBRARY_FILES.get(os.path.basename(folder), ()))


def _cached_code(path: str, version: int) -> bytes | None:
    """Return the compiled code of a source file, or None if the cache lacks it."""

    def give_up() -> bytes:
        raise LookupError  # the cache asks for a missing entry to be made, which only Prolog can do

    try:
        return cached_bytes("prolog", _cache_key(path, version), give_up)
    except LookupError:
        return None


def _cache_key(path: str, version: int) -> list[str | int]:
    """Return the key of a source file's entry.

    A library file is identified by Prolog's version, its name and its size. Our own files get
    edited, so the key of each also has a digest of its contents, and one of operators.pl, whose
    operators affect how the others are read. Any other edit thus recompiles only one file.
    """
    folder, name = os.path.split(path)
    key: list[str | int] = [version, name, os.path.getsize(path)]
    if is_own_file(path):
        digests = _own_digests()
        key += [digests[os.path.basename(folder), name], digests["chrg", "operators.pl"]]
    return key


@cache
def _own_digests() -> dict[tuple[str, str], str]:
    """Return the digest of each of our own Prolog files, by the names of its folder and itself."""
    digests = {}
    for folder in _OWN_FOLDERS:
        for name in sorted(os.listdir(folder)):
            if name.endswith(".pl"):
                with open(os.path.join(folder, name), "rb", buffering=0) as file:
                    digest = hashlib.sha256(file.read()).hexdigest()
                digests[os.path.basename(folder), name] = digest
    return digests


@cache
def _real_own_folders() -> list[str]:
    return [os.path.realpath(folder) for folder in _OWN_FOLDERS]
