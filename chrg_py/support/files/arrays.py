"""The container of models, counts and cached indexes: JSON metadata and NumPy arrays, no code.

    magic, container version, header size, body size, CRC-32 of header and body   (`_PREFIX`)
    header: JSON with the kind, its version, the metadata, and each array's type, shape and size
    body:   the arrays, little-endian, each padded so that it can be used where it lies

A compressed array is stored by byte planes (all first bytes, then all second bytes), which packs
numbers much better. Equal contents give equal bytes.
"""

import json
import math
import re
import struct
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chrg_py.errors import InputError
from chrg_py.support.files.output import atomic_output
from chrg_py.support.files.reading import FilePath, display_name, read_bytes

Arrays = Mapping[str, NDArray[Any]]

_MAGIC = b"\x89CHRG\r\n\x1a"
_CONTAINER_VERSION = 1
_PREFIX = struct.Struct("<8sIQQI")
_ALIGNMENT = 16
_PLAIN_TYPE = re.compile(r"[<|][biufSU][0-9]+")


class ArrayFile(NamedTuple):
    """What a file holds. The arrays are read-only; `version` is that of the file's kind."""

    metadata: dict[str, Any]
    arrays: dict[str, NDArray[Any]]
    version: int


def write_arrays(
    path: FilePath,
    kind: str,
    version: int,
    metadata: Mapping[str, Any],
    arrays: Arrays,
    compress: bool = False,
) -> None:
    """Write a file, whole or not at all. `kind` is a noun for messages, such as "model"."""
    with atomic_output(path, binary=True) as file:
        file.writelines(_parts(kind, version, metadata, arrays, compress))


def pack_arrays(
    kind: str, version: int, metadata: Mapping[str, Any], arrays: Arrays, compress: bool = False
) -> bytes:
    """Return the bytes that `write_arrays` writes."""
    return b"".join(_parts(kind, version, metadata, arrays, compress))


def read_arrays(path: FilePath, kind: str, version: int) -> ArrayFile:
    """Read a file of this kind, and of this version or an older one."""
    return unpack_arrays(read_bytes(path), display_name(path), kind, version)


def unpack_arrays(data: bytes, name: str, kind: str, version: int) -> ArrayFile:
    """Read the bytes of a file, which messages call `name`."""
    if not data.startswith(_MAGIC[:5]):
        raise InputError(f"{name}: This is not a {kind} file of chrg-py.")
    try:
        return _unpack(memoryview(data), name, kind, version)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise damaged(name, kind) from error
    except (struct.error, zlib.error) as error:
        raise damaged(name, kind) from error


def damaged(name: str, kind: str) -> InputError:
    """Return the error for a file whose contents make no sense."""
    return InputError(f"{name}: This {kind} file is damaged or cut short. Copy or make it again.")


def _parts(
    kind: str, version: int, metadata: Mapping[str, Any], arrays: Arrays, compress: bool
) -> list[bytes | memoryview]:
    body: list[bytes | memoryview] = []
    layout = []
    for name in sorted(arrays):
        array = np.asarray(arrays[name], arrays[name].dtype.newbyteorder("<"), order="C")
        if not _PLAIN_TYPE.fullmatch(array.dtype.str):
            raise TypeError(f"The array {name} has the type {array.dtype}, which is not plain.")
        octets = array.reshape(-1).view(np.uint8)
        stored: bytes | memoryview = octets.data
        if compress:
            stored = zlib.compress(octets.reshape(-1, array.itemsize).T.tobytes())
        layout.append([name, array.dtype.str, array.shape, len(stored)])
        body += stored, bytes(-len(stored) % _ALIGNMENT)
    description = {
        "kind": kind,
        "version": version,
        "compressed": compress,
        "arrays": layout,
        "metadata": dict(metadata),
    }
    header = json.dumps(description, sort_keys=True, separators=(",", ":")).encode()
    header += b" " * (-len(header) % _ALIGNMENT)
    checksum = 0
    for part in header, *body:
        checksum = zlib.crc32(part, checksum)
    prefix = _PREFIX.pack(_MAGIC, _CONTAINER_VERSION, len(header), sum(map(len, body)), checksum)
    return [prefix, header, *body]


def _unpack(data: memoryview, name: str, kind: str, version: int) -> ArrayFile:
    magic, container_version, header_size, body_size, checksum = _PREFIX.unpack_from(data)
    if magic == _MAGIC and container_version > _CONTAINER_VERSION:
        raise _newer(name, kind)
    data = data[_PREFIX.size :]
    found = magic, container_version, header_size + body_size, checksum
    if found != (_MAGIC, _CONTAINER_VERSION, len(data), zlib.crc32(data)):
        raise damaged(name, kind)
    header = json.loads(bytes(data[:header_size]))
    if header["kind"] != kind:
        raise InputError(f"{name}: This is a {header['kind']} file, and a {kind} file is needed.")
    if header["version"] > version:
        raise _newer(name, kind)
    arrays, start = {}, header_size
    for array_name, type_name, shape, size in header["arrays"]:
        if not _PLAIN_TYPE.fullmatch(type_name) or not all(
            type(number) is int and number >= 0 for number in [size, *shape]
        ):
            raise damaged(name, kind)
        dtype = np.dtype(type_name)
        stored: bytes | memoryview = data[start : start + size]
        if header["compressed"]:
            planes = zlib.decompressobj().decompress(stored, math.prod(shape) * dtype.itemsize + 1)
            stored = np.frombuffer(planes, np.uint8).reshape(dtype.itemsize, -1).T.tobytes()
        arrays[array_name] = np.frombuffer(stored, dtype).reshape(shape)
        start += size + -size % _ALIGNMENT
    return ArrayFile(dict(header["metadata"]), arrays, header["version"])


def _newer(name: str, kind: str) -> InputError:
    return InputError(
        f"{name}: This {kind} file was written by a newer chrg-py. Upgrade chrg-py to read it."
    )
