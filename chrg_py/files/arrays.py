"""The binary file format of models, count files, cache entries and saved spaCy tokenizers.

An array file holds JSON metadata and named arrays of numbers. Unlike a pickle, loading it runs no
code. Its `kind` says what it is, such as "model", and each kind has its own version number. The
same contents always give the same bytes. A file has three sections:

    prefix: magic bytes, container version, header size, body size, CRC-32 of header and body
    header: JSON with the kind, its version, the metadata, whether the arrays are compressed,
            and [name, type, shape, stored size in bytes] for each array
    body:   the arrays in that order, little-endian, each padded to a multiple of `_ALIGNMENT`

An uncompressed array is used directly in the file's bytes, which may be memory-mapped. A
compressed array is first reordered into byte planes (the first byte of every number, then the
second byte of every number, and so on), because zlib compresses numbers much better that way.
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

# Arrays by name. Each is an `Array` or supports the buffer protocol, as bytes and NumPy arrays do.
Arrays = Mapping[str, Any]

# As in PNG, the last three bytes reveal a file that was copied in text mode. So a file that has
# only the signature right is ours, but damaged.
_SIGNATURE = b"\x89CHRG"
_MAGIC = _SIGNATURE + b"\r\n\x1a"
_CONTAINER_VERSION = 1
_PREFIX = struct.Struct("<8sIQQI")
_ALIGNMENT = 16  # bytes; a multiple of the size of every type of number
_MIN_BYTES_TO_MAP = 1 << 20  # a smaller file is simply read
# The types that can be stored: NumPy's name for each, and its format in `struct` and `memoryview`.
_STRUCT_FORMATS = {
    "|b1": "?",
    "|i1": "b",
    "<i2": "h",
    "<i4": "i",
    "<i8": "q",
    "|u1": "B",
    "<u2": "H",
    "<u4": "I",
    "<u8": "Q",
    "<f4": "f",
    "<f8": "d",
}
# The letter in NumPy's name of a type (boolean, signed, unsigned, float), and its `struct` formats.
_TYPE_LETTERS = {"b": "?", "i": "bhilq", "u": "BHILQ", "f": "fd"}


class Array:
    """An array of numbers that works without NumPy. `numpy.asarray` converts it without a copy.

    Attributes:
        type: NumPy's name for the type of the numbers, such as "<i4".
        items: The numbers as a flat sequence, in row-major order.
    """

    __slots__ = ("items", "shape", "type")

    def __init__(self, type: str, shape: tuple[int, ...], data: bytes | memoryview) -> None:
        self.type, self.shape = type, shape
        self.items: memoryview = memoryview(data).cast(_STRUCT_FORMATS[type])  # type: ignore[call-overload]
        if len(self.items) != math.prod(shape):
            raise ValueError("the shape does not fit the data")

    @classmethod
    def of(cls, numbers: Any) -> Self:
        """Make an `Array` from any object that supports the buffer protocol."""
        if isinstance(numbers, cls):
            return numbers
        view = memoryview(numbers)
        code = view.format.lstrip("<=@")
        letter = next((letter for letter, codes in _TYPE_LETTERS.items() if code in codes), "")
        byte_order = "|" if view.itemsize == 1 else "<"
        type = f"{byte_order}{letter}{view.itemsize}"
        if type not in _STRUCT_FORMATS:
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
    """The contents of an array file. Its arrays are read-only; `version` is that of its kind."""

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
    """Write an array file atomically. `kind` is a noun such as "model", which errors quote."""
    with atomic_output(path, binary=True) as file:
        file.writelines(_serialise(kind, version, metadata, arrays, compress))


def pack_arrays(
    kind: str, version: int, metadata: Mapping[str, Any], arrays: Arrays, compress: bool = False
) -> bytes:
    """Return the bytes that `write_arrays` writes."""
    return b"".join(_serialise(kind, version, metadata, arrays, compress))


def read_arrays(path: FilePath, kind: str, version: int) -> ArrayFile:
    """Read a file of this kind, and of this version or an older one."""
    return unpack_arrays(read_bytes(path), display_name(path), kind, version)


def map_arrays(path: FilePath, kind: str, version: int) -> ArrayFile:
    """Like `read_arrays`, but memory-map a large file. It must not be modified while in use."""
    return unpack_arrays(map_file(path), display_name(path), kind, version)


def map_file(path: FilePath) -> bytes | memoryview:
    """Return the contents of a file, memory-mapped if it is large so that processes share it."""
    with suppress(OSError, ValueError):
        if os.path.getsize(path) >= _MIN_BYTES_TO_MAP:
            with open(path, "rb") as file:
                return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    return read_bytes(path)


def fingerprint(data: bytes | memoryview) -> bytes:
    """Return the prefix of an array file, whose sizes and checksum identify the contents."""
    return bytes(data[: _PREFIX.size])


def is_compressed(data: bytes | memoryview) -> bool:
    """Say whether the arrays of a file are compressed, without parsing or verifying it."""
    with suppress(struct.error):
        _, _, header_size, _, _ = _PREFIX.unpack_from(data)
        header = bytes(data[_PREFIX.size : _PREFIX.size + header_size])
        # The header's keys are sorted, so this one follows the list of arrays.
        return b'],"compressed":true,' in header
    return False


def unpack_arrays(data: bytes | memoryview, name: str, kind: str, version: int) -> ArrayFile:
    """Like `read_arrays`, from the bytes of a file. `name` is the file's name in errors."""
    if data[: len(_SIGNATURE)] != _SIGNATURE:
        raise InputError(f"{name}: This is not a {kind} file of chrg-py.")
    try:
        return _unpack(memoryview(data), name, kind, version)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise damaged_file_error(name, kind) from error
    except (struct.error, zlib.error) as error:
        raise damaged_file_error(name, kind) from error


def damaged_file_error(name: str, kind: str) -> InputError:
    """Return the error for a file whose contents make no sense."""
    return InputError(f"{name}: This {kind} file is damaged or cut short. Copy or make it again.")


def _serialise(
    kind: str, version: int, metadata: Mapping[str, Any], arrays: Arrays, compress: bool
) -> list[bytes | memoryview]:
    """Return the bytes of a file as a list of pieces, so that no large array need be copied."""
    body: list[bytes | memoryview] = []
    layout = []
    for name in sorted(arrays):
        array = Array.of(arrays[name])
        stored: bytes | memoryview = array.items.cast("B") if array.items else b""
        if compress:
            raw, width = array.tobytes(), array.items.itemsize
            stored = zlib.compress(b"".join(raw[plane::width] for plane in range(width)))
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
        raise _too_new_error(name, kind)
    data = data[_PREFIX.size :]
    found = magic, container_version, header_size + body_size, checksum
    if found != (_MAGIC, _CONTAINER_VERSION, len(data), zlib.crc32(data)):
        raise damaged_file_error(name, kind)
    _release_pages(data)
    header = json.loads(bytes(data[:header_size]))
    if header["kind"] != kind:
        raise InputError(f"{name}: This is a {header['kind']} file, and a {kind} file is needed.")
    if header["version"] > version:
        raise _too_new_error(name, kind)
    arrays, start = {}, header_size
    for array_name, type_name, shape, size in header["arrays"]:
        if not all(type(number) is int and number >= 0 for number in [size, *shape]):
            raise damaged_file_error(name, kind)
        stored: bytes | memoryview = data[start : start + size]
        if header["compressed"]:
            stored = _decompress(
                stored, math.prod(shape), struct.calcsize(_STRUCT_FORMATS[type_name])
            )
        elif start % _ALIGNMENT:
            raise damaged_file_error(name, kind)
        arrays[array_name] = Array(type_name, tuple(shape), stored)
        start += size + -size % _ALIGNMENT
    return ArrayFile(dict(header["metadata"]), arrays, header["version"])


def _release_pages(data: memoryview) -> None:
    """Free the memory of a mapped file, whose pages the system reads again when they are used.

    Verifying the checksum has touched every page, but a process may need only a few of them.
    """
    if isinstance(data.obj, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        with suppress(OSError):
            data.obj.madvise(mmap.MADV_DONTNEED)


def _decompress(stored: bytes | memoryview, count: int, width: int) -> bytes | memoryview:
    """Restore `count` numbers of `width` bytes each from their compressed byte planes."""
    # The limit bounds memory. One byte extra lets `Array` notice data that is too long.
    planes = zlib.decompressobj().decompress(stored, count * width + 1)
    if width == 1 or len(planes) != count * width:
        return planes
    raw = bytearray(len(planes))
    for plane in range(width):
        raw[plane::width] = planes[plane * count : (plane + 1) * count]
    return memoryview(raw).toreadonly()


def _too_new_error(name: str, kind: str) -> InputError:
    return InputError(
        f"{name}: This {kind} file was written by a newer chrg-py. Upgrade chrg-py to read it."
    )
