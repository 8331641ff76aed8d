import json
import random
import zlib
from pathlib import Path

import numpy as np
import pytest

from chrg_py import ChrgError
from chrg_py.files.arrays import (
    _PREFIX,
    pack_arrays,
    read_arrays,
    unpack_arrays,
    write_arrays,
)

ARRAYS = {
    "table": np.arange(12, dtype="<i4").reshape(3, 4).T,
    "empty": np.zeros((0, 2)),
    "flags": np.array([True, False, True]),
    "scalar": np.array(1.5, np.float32),
}
METADATA = {"name": "名\ud800", "sizes": [1, 2]}
compressed_or_not = pytest.mark.parametrize("compress", [False, True])


def check(found):
    assert (found.metadata, found.version) == (METADATA, 1)
    assert found.arrays.keys() == ARRAYS.keys()
    for name, array in found.arrays.items():
        assert np.array_equal(array, ARRAYS[name]) and np.asarray(array).flags.aligned


@compressed_or_not
def test_round_trip_and_equal_bytes(tmp_path, compress):
    write_arrays(tmp_path / "a", "model", 1, METADATA, ARRAYS, compress)
    check(read_arrays(tmp_path / "a", "model", 2))
    backwards = dict(reversed(ARRAYS.items()))
    assert (tmp_path / "a").read_bytes() == pack_arrays("model", 1, METADATA, backwards, compress)


@pytest.mark.parametrize("name", ["plain", "compressed"])
def test_version_1_always_opens(name):
    check(read_arrays(Path(__file__).with_name(f"version-1-{name}.arrays"), "model", 1))


def test_wrong_kind_newer_version_and_other_files():
    data = pack_arrays("model", 2, {}, {})
    for given, kind, version, cause in [
        (data, "count", 2, "a model file, and a count file"),
        (data, "model", 1, "newer"),
        (data[:8] + b"\2" + data[9:], "model", 2, "newer"),
        (b"some text", "model", 2, "not a model file"),
        (b"", "model", 2, "not a model file"),
    ]:
        with pytest.raises(ChrgError, match=f"^name: .*{cause}"):
            unpack_arrays(given, "name", kind, version)


def test_objects_are_never_stored():
    with pytest.raises(TypeError):
        pack_arrays("model", 1, {}, {"code": np.array([print])})


@compressed_or_not
def test_every_changed_byte_and_every_truncation_is_noticed(compress):
    data = pack_arrays("model", 1, METADATA, ARRAYS, compress)
    for index in range(len(data)):
        for bad in data[:index], data[:index] + bytes([data[index] ^ 4]) + data[index + 1 :]:
            with pytest.raises(ChrgError):
                unpack_arrays(bad, "name", "model", 1)


@compressed_or_not
def test_an_invalid_header_with_a_correct_checksum(compress):
    data, rng, refused = pack_arrays("model", 1, METADATA, ARRAYS, compress), random.Random(1), 0
    magic, version, size, body_size, _ = _PREFIX.unpack_from(data)
    body = data[_PREFIX.size + size :]
    for _ in range(500):
        header = json.loads(data[_PREFIX.size :][:size])
        holder = rng.choice([header, *header["arrays"]])
        key = rng.choice(list(header) if holder is header else range(4))
        holder[key] = rng.choice([None, -1, 10**30, "|O8", "<U0", [10**12], [[]], {}, 1.5])
        text = json.dumps(header).encode()
        prefix = _PREFIX.pack(magic, version, len(text), body_size, zlib.crc32(text + body))
        try:
            unpack_arrays(prefix + text + body, "name", "model", 1)
        except ChrgError:
            refused += 1
    assert refused > 300
