"""The container of models, counts and cached indexes: JSON metadata and plain arrays, no code.

    magic, container version, header size, body size, CRC-32 of header and body   (`_PREFIX`)
    header: JSON with the kind, its version, the metadata, and each array's type, shape and size
    body:   the arrays, little-endian, each padded so that it can be used where it lies

A compressed array is stored by byte planes (all first bytes, then all second bytes), which packs
numbers much better. Equal contents give equal bytes.
"""

import json
import math
import mmap
import os
import struct
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple, Self

from chrg_py.errors import InputError
from chrg_py.files.output import atomic_output
from chrg_py.files.reading import FilePath, display_name, read_bytes

# Each is an `Array`, or anything with the buffer protocol, as NumPy's arrays are.
Arrays = Mapping[str, Any]

_MAGIC = b"\x89CHRG\r\n\x1a"
_CONTAINER_VERSION = 1
_PREFIX = struct.Struct("<8sIQQI")
_ALIGNMENT = 16
_WORTH_MAPPING = 1 << 20
_FORMATS = {
    "|b1": "?",
    **{"|i1": "b", "<i2": "h", "<i4": "i", "<i8": "q"},
    **{"|u1": "B", "<u2": "H", "<u4": "I", "<u8": "Q"},
    **{"<f4": "f", "<f8": "d"},
}
_KINDS = {"b": "?", "i": "bhilq", "u": "BHILQ", "f": "fd"}


class Array:
    """A stored array. NumPy can use it as it is, and nothing else needs NumPy to.

    Attributes:
        type: As NumPy spells it, such as "<i4".
        items: The numbers, row after row.
    """

    __slots__ = ("items", "shape", "type")

    def __init__(self, type: str, shape: tuple[int, ...], data: bytes | memoryview) -> None:
        self.type, self.shape = type, shape
        self.items: memoryview = memoryview(data).cast(_FORMATS[type])  # type: ignore[call-overload]
        if len(self.items) != math.prod(shape):
            raise ValueError("the shape does not fit the data")

    @classmethod
    def of(cls, numbers: Any) -> Self:
        """Take anything that has the buffer protocol."""
        if isinstance(numbers, cls):
            return numbers
        view = memoryview(numbers)
        kind = next(
            (k for k, formats in _KINDS.items() if view.format.lstrip("<=@") in formats), ""
        )
        type = f"{'|' if view.itemsize == 1 else '<'}{kind}{view.itemsize}"
        if type not in _FORMATS:
            raise TypeError(f"An array of the format {view.format} cannot be stored.")
        is_flat = view.c_contiguous and view.nbytes and view.ndim == 1 and len(view.format) == 1
        return cls(type, view.shape or (), view.cast("B") if is_flat else view.tobytes())

    def tobytes(self) -> bytes:
        """Return a copy of the data."""
        return self.items.tobytes()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy as np

        array = np.frombuffer(self.items, self.type).reshape(self.shape)
        return array.astype(dtype or self.type, copy=bool(copy))

    def __reduce__(self) -> tuple[Any, ...]:
        return Array, (self.type, self.shape, self.tobytes())


class ArrayFile(NamedTuple):
    """What a file holds. The arrays are read-only; `version` is that of the file's kind."""

    metadata: dict[str, Any]
    arrays: dict[str, Array]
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


def map_arrays(path: FilePath, kind: str, version: int) -> ArrayFile:
    """Do as `read_arrays`, but share a large file, which nothing may rewrite in place."""
    return unpack_arrays(mapped(path), display_name(path), kind, version)


def mapped(path: FilePath) -> bytes | memoryview:
    """Return the contents of a file, which a large one keeps on the disk."""
    with suppress(OSError, ValueError):
        if os.path.getsize(path) >= _WORTH_MAPPING:
            with open(path, "rb") as file:
                return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    return read_bytes(path)


def fingerprint(data: bytes | memoryview) -> bytes:
    """Return the sizes and the checksum with which a file begins."""
    return bytes(data[: _PREFIX.size])


def is_compressed(data: bytes | memoryview) -> bool:
    """Say, without checking the file, whether its arrays have to be unpacked."""
    with suppress(struct.error):
        return b'],"compressed":true,' in bytes(
            data[_PREFIX.size :][: _PREFIX.unpack_from(data)[2]]
        )
    return False


def unpack_arrays(data: bytes | memoryview, name: str, kind: str, version: int) -> ArrayFile:
    """Read the bytes of a file, which messages call `name`."""
    if data[:5] != _MAGIC[:5]:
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
        array = Array.of(arrays[name])
        stored: bytes | memoryview = array.items.cast("B") if array.items else b""
        if compress:
            octets, width = array.tobytes(), array.items.itemsize
            stored = zlib.compress(b"".join(octets[plane::width] for plane in range(width)))
        layout.append([name, array.type, array.shape, len(stored)])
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
    _release_pages(data)
    header = json.loads(bytes(data[:header_size]))
    if header["kind"] != kind:
        raise InputError(f"{name}: This is a {header['kind']} file, and a {kind} file is needed.")
    if header["version"] > version:
        raise _newer(name, kind)
    arrays, start = {}, header_size
    for array_name, type_name, shape, size in header["arrays"]:
        if not all(type(number) is int and number >= 0 for number in [size, *shape]):
            raise damaged(name, kind)
        stored: bytes | memoryview = data[start : start + size]
        if header["compressed"]:
            stored = _inflated(stored, math.prod(shape), struct.calcsize(_FORMATS[type_name]))
        elif start % _ALIGNMENT:
            raise damaged(name, kind)
        arrays[array_name] = Array(type_name, tuple(shape), stored)
        start += size + -size % _ALIGNMENT
    return ArrayFile(dict(header["metadata"]), arrays, header["version"])


def _release_pages(data: memoryview) -> None:
    """The checksum has read all of a mapped file, of which a process may use only a part."""
    if isinstance(data.obj, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        with suppress(OSError):
            data.obj.madvise(mmap.MADV_DONTNEED)


def _inflated(stored: bytes | memoryview, count: int, width: int) -> bytes | memoryview:
    planes = zlib.decompressobj().decompress(stored, count * width + 1)
    if width == 1 or len(planes) != count * width:
        return planes
    octets = bytearray(len(planes))
    for plane in range(width):
        octets[plane::width] = planes[plane * count : (plane + 1) * count]
    return memoryview(octets).toreadonly()


def _newer(name: str, kind: str) -> InputError:
    return InputError(
        f"{name}: This {kind} file was written by a newer chrg-py. Upgrade chrg-py to read it."
    )
