"""Keeps the system's Prolog files in the cache as compiled code, for precompiled.pl.

No key and no entry depends on where anything is installed, so a wheel can ship the entries.
"""

import hashlib
import os
from contextlib import suppress
from functools import cache

from chrg_py.files.cache import cached_bytes
from chrg_py.resources import PROLOG

ENGINE = os.path.dirname(__file__)
SCRIPT = os.path.join(ENGINE, "precompiled.pl")

_OWN_FOLDERS = (ENGINE, *(os.path.join(PROLOG, name) for name in ("chrg", "segment")))
_LIBRARY_FILES = {
    "janus_swi": ("janus.pl",),
    "chr": ("chr_",),
    "library": ("lists.pl", "option.pl", "error.pl"),
}
_PADDING = "x" * 200


def fingerprint() -> str:
    """Return a digest of chrg-py's own Prolog code, on which compiled grammars depend."""
    return "".join(_own_digests().values())


def is_own(path: str) -> bool:
    """Whether `fingerprint` covers a file."""
    return path.endswith(".pl") and os.path.realpath(os.path.dirname(path)) in _real_folders()


def find(path: str, is_imported: int, version: int) -> list[str]:
    """Return ["load", code], or ["compile", output], or nothing to leave the file to Prolog."""
    # SWI-Prolog 10 comes with its library compiled.
    if not (is_imported or _is_system(path)) or os.path.exists(f"{path.removesuffix('.pl')}.qlf"):
        return []
    with suppress(LookupError):
        # As bytes, janus would pass a list of numbers, 24 times the size.
        return ["load", cached_bytes("prolog", _key(path, version), _missing).decode("latin-1")]
    import tempfile

    try:
        return ["compile", os.path.join(tempfile.mkdtemp(prefix="chrg-"), f"{_PADDING}.qlf")]
    except OSError:
        return []


def relocate(path: str, output: str) -> None:
    """Make `output` say that it was saved beside `path`, where we may have no right to write.

    Prolog then takes its source to lie beside whatever file it is loaded as. The name that is
    changed keeps its length, and so the rest keeps its place.
    """
    with suppress(OSError), open(output, "r+b") as file:
        head = file.read(4096)
        start = head.find(os.fsencode(os.path.dirname(output)))
        length = head.find(_PADDING.encode()) + len(_PADDING) - start
        beside = os.fsencode(os.path.join(os.path.dirname(path), ""))
        if start >= 0 and len(beside) <= length:
            file.seek(start)
            file.write(beside.ljust(length, b"x"))


def keep(path: str, output: str, version: int, source: str) -> None:
    """Cache `output`, if the `source` that Prolog finds in it shows that `relocate` has worked."""
    folder, name = os.path.dirname(output), os.path.basename(path)
    with suppress(OSError):
        with open(output, "rb") as file:
            code = file.read()
        os.remove(output)
        if source == os.path.join(folder, name):
            cached_bytes("prolog", _key(path, version), lambda: code)
    with suppress(OSError):
        os.rmdir(folder)


def _is_system(path: str) -> bool:
    folder, name = os.path.split(path)
    prefixes = _LIBRARY_FILES.get(os.path.basename(folder), ())
    return name.startswith(prefixes) or is_own(path)


def _key(path: str, version: int) -> list[str | int]:
    """A change to one of our files makes a new entry for that file alone, but for the operators."""
    folder, name = os.path.split(path)
    key: list[str | int] = [version, name, os.path.getsize(path)]
    if is_own(path):
        digests = _own_digests()
        key += digests[os.path.basename(folder), name], digests["chrg", "operators.pl"]
    return key


@cache
def _own_digests() -> dict[tuple[str, str], str]:
    digests = {}
    for folder in _OWN_FOLDERS:
        for name in sorted(os.listdir(folder)):
            if name.endswith(".pl"):
                with open(os.path.join(folder, name), "rb", buffering=0) as file:
                    digest = hashlib.sha256(file.read()).hexdigest()
                digests[os.path.basename(folder), name] = digest
    return digests


def _missing() -> bytes:
    raise LookupError


@cache
def _real_folders() -> list[str]:
    return [os.path.realpath(folder) for folder in _OWN_FOLDERS]
