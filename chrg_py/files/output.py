"""Atomic output: a file appears complete or not at all.

Output goes to a temporary file in the target's folder, which is renamed over the target at the
end. If the program fails, is killed or fills the disk, the old file is unchanged.
"""

import errno
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import IO, Any, BinaryIO, Literal, TextIO, overload

from chrg_py.errors import InputError
from chrg_py.files.reading import FilePath, display_name
from chrg_py.files.signatures import compressor_for

# A full disk, an exceeded quota, a file that is too large, and a failing device.
_WRITE_ERRNOS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
_STANDARD_STREAMS = {"/dev/stdout": "/dev/fd/1", "/dev/stderr": "/dev/fd/2"}


def check_output(output: FilePath | None, inputs: Iterable[FilePath | None]) -> None:
    """Raise `InputError` if the output is one of the inputs or cannot be written.

    Commands call this before they start work, so that they fail early.
    """
    if output is None or output == "-":
        output = "/dev/stdout"  # `chrg segment a >> a` would read its own output for ever
    existing = _stat_or_none(output)
    if _descriptor_number(output) is None:
        _check_writable(output, existing)
    if existing is None or not stat.S_ISREG(existing.st_mode):
        return
    for path in inputs:
        if path is None:
            continue
        source = _stat_or_none(0 if path == "-" else path)  # descriptor 0 is standard input
        if source and os.path.samestat(source, existing):
            raise InputError(
                f"{os.fspath(output)}: Writing the output here would destroy the input "
                f"{display_name(path)}. Choose another name for the output."
            )


@overload
def atomic_output(
    path: FilePath | None, binary: Literal[False] = False
) -> AbstractContextManager[TextIO]: ...
@overload
def atomic_output(
    path: FilePath | None, binary: Literal[True]
) -> AbstractContextManager[BinaryIO]: ...
def atomic_output(path: FilePath | None, binary: bool = False) -> AbstractContextManager[IO[Any]]:
    """Open a file that replaces `path` only when the block ends without an error.

    Text is UTF-8. A symbolic link is followed, and the permissions of an old file are kept.
    Standard output (None or "-"), a device or a FIFO cannot be replaced, and is written directly.
    """
    return _output(path, binary)


def write_output(path: FilePath | None, pieces: Iterable[str]) -> None:
    """Write text as `atomic_output` does, compressed if the name ends in .gz, .bz2 or .xz."""
    if module := compressor_for(os.fspath(path or "")):
        with atomic_output(path, binary=True) as file, module.open(file, "wb") as compressed:
            compressed.writelines(piece.encode("utf-8", "surrogatepass") for piece in pieces)
        return
    with atomic_output(path) as stream:
        for piece in pieces:
            stream.write(piece)
            stream.flush()  # a program at the other end of a pipe may be waiting for this piece


@contextmanager
def _output(path: FilePath | None, binary: bool) -> Iterator[IO[Any]]:
    if path is None or path == "-":
        yield sys.stdout.buffer if binary else sys.stdout
        return
    in_callers_block = False
    try:
        with _destination(path) as descriptor, _stream(descriptor, binary) as stream:
            in_callers_block = True
            yield stream
            in_callers_block = False
    except OSError as error:
        # A closed pipe is left for the caller to handle. An error from the caller's `with` block
        # may concern another file, so it is blamed on this one only if it is a write failure.
        if error.errno == errno.EPIPE or (in_callers_block and error.errno not in _WRITE_ERRNOS):
            raise
        raise InputError(f"{os.fspath(path)}: Cannot write it: {error.strerror}.") from None


def _stream(descriptor: int, binary: bool) -> IO[Any]:
    if binary:
        return open(descriptor, "wb", closefd=False)
    return open(
        descriptor, "w", encoding="utf-8", errors="surrogatepass", newline="", closefd=False
    )


@contextmanager
def _destination(path: FilePath) -> Iterator[int]:
    """Yield the descriptor to write to: an inherited one, a temporary file's, or a device's."""
    if (inherited := _descriptor_number(path)) is not None:
        sys.stdout.flush()
        yield inherited
        return
    existing = _stat_or_none(path)
    _check_writable(path, existing)
    if existing is None or stat.S_ISREG(existing.st_mode):
        with _replacement(os.path.realpath(path), existing) as descriptor:
            yield descriptor
    else:
        with open(path, "wb", buffering=0) as device:
            yield device.fileno()


@contextmanager
def _replacement(target: str, existing: os.stat_result | None) -> Iterator[int]:
    """Yield the descriptor of a temporary file, and rename it to `target` if all goes well."""
    folder = os.path.dirname(target)
    temporary = os.path.join(folder, f".chrg-{os.urandom(8).hex()}.part")
    anonymous = _open_anonymous(folder)
    try:
        with open(temporary if anonymous is None else anonymous, "xb", buffering=0) as file:
            descriptor = file.fileno()
            if existing and sys.platform != "win32":
                with suppress(OSError):
                    os.fchown(descriptor, existing.st_uid, existing.st_gid)
                with suppress(OSError):
                    os.fchmod(descriptor, stat.S_IMODE(existing.st_mode))
            yield descriptor
            os.fsync(descriptor)
            if anonymous is not None:
                _link_anonymous(descriptor, temporary)
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _open_anonymous(folder: str) -> int | None:
    """Open a file without a name, which vanishes if the process is killed. None if unsupported."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666)
    return None


def _link_anonymous(descriptor: int, name: str) -> None:
    """Give a name to a file from `_open_anonymous`, by a hard link or else by copying it."""
    try:
        # Passing any dir_fd makes Python call linkat(), which follows the symbolic link under
        # /proc. Plain link() does not.
        os.link(f"/proc/self/fd/{descriptor}", name, src_dir_fd=descriptor)
    except OSError:  # a file system without hard links
        os.lseek(descriptor, 0, os.SEEK_SET)
        with open(name, "xb") as copy:
            os.chmod(name, stat.S_IMODE(os.fstat(descriptor).st_mode))
            copy.writelines(iter(lambda: os.read(descriptor, 1 << 20), b""))


def _check_writable(path: FilePath, existing: os.stat_result | None) -> None:
    name = os.fspath(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not the name of a file.")
    folder = os.path.dirname(os.path.realpath(name))
    if name.endswith(os.sep) or (existing and stat.S_ISDIR(existing.st_mode)):
        raise InputError(f"{name}: This is a folder. Name a file to write.")
    if existing and not os.access(name, os.W_OK):
        raise InputError(f"{name}: This file is read-only. Choose another name for the output.")
    if existing is None or stat.S_ISREG(existing.st_mode):
        if not os.path.isdir(folder):
            raise InputError(f"{name}: There is no folder {folder}. Make it first.")
        if not os.access(folder, os.W_OK):
            raise InputError(f"{name}: The folder {folder} is read-only. Choose another.")


def _descriptor_number(path: FilePath) -> int | None:
    """Return N if the path names this process's descriptor N, as /dev/fd/N and /dev/stdout do."""
    name = os.fspath(path)
    match = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,6})", _STANDARD_STREAMS.get(name, name))
    return int(match[1]) if match else None


def _stat_or_none(path: FilePath | int) -> os.stat_result | None:
    try:
        return os.stat(path)
    except (OSError, ValueError):
        return None
