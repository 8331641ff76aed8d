"""Model files of each version open, and damaged ones are refused."""

from pathlib import Path
from random import Random

import numpy as np
import pytest

from chrg_py import ChrgError, Segmenter
from chrg_py.files.arrays import pack_arrays, unpack_arrays
from chrg_py.kernel.feature_matrix import FeatureMatrix
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.model import Model
from chrg_py.text import Batch

FIXTURES = {version: Path(__file__).with_name(f"version-{version}.model") for version in (1, 2)}
DATA = FIXTURES[2].read_bytes()


def use(data):
    """Open a model and use each of its parts."""
    model = Model(data, "x.model")
    batch = Batch(["我们参观了电视台。", "12本书"])
    words = Spans([(0, 2), (2, 9), (10, 14)])
    for standard in model.standards:
        scorer = model.scorer(standard)
        matrix = FeatureMatrix(batch, scorer.alphabet, scorer.dictionary_features)
        odds = scorer.network.score(matrix)
        scorer.word_weights.weigh(matrix, odds, words)
        assert np.isfinite(np.frombuffer(odds, np.float32)).all()
        assert len(model.tagger(standard).tag(batch, words)) == 3
    assert "甲乙丙" not in model.vocabulary


@pytest.mark.parametrize("version", FIXTURES)
def test_a_file_of_each_version_still_works(version):
    assert unpack_arrays(FIXTURES[version].read_bytes(), "x", "model", 2).version == version
    segmenter = Segmenter(model=FIXTURES[version], pos=True)
    tagged = [f"{token.text}/{token.tag}" for token in segmenter.segment("记者参观了电视台。")]
    assert tagged == ["记者/n", "参观/v", "了/u", "电视/n", "台/k", "。/w"]


def test_a_newer_file_asks_for_an_upgrade():
    metadata, arrays, _ = unpack_arrays(DATA, "x", "model", 2)
    with pytest.raises(ChrgError, match=r"x\.model: .*newer chrg-py"):
        use(pack_arrays("model", 3, metadata, arrays))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not a model file"),
        (b"\x80\x04cos\nsystem\n", "not a model file"),
        (DATA[:-1], "damaged or cut short"),
        (pack_arrays("model", 1, {}, {}), "damaged"),
        (pack_arrays("count", 1, {}, {}), "a model file is needed"),
    ],
    ids=["empty", "pickle", "short", "no arrays", "counts"],
)
def test_other_files_are_refused(data, message):
    with pytest.raises(ChrgError, match=rf"x\.model: .*{message}"):
        use(data)


def test_any_changed_byte_is_noticed():
    random = Random(0)
    for _ in range(300):
        data = bytearray(DATA)
        data[random.randrange(random.choice([40, len(data)]))] ^= random.randrange(1, 256)
        with pytest.raises(ChrgError):
            use(bytes(data))


def corrupt(array, random):
    """Return an array with some bytes changed, or with another shape or type."""
    array = np.array(array)
    choice = random.randrange(7)
    if choice < 3:
        octets = array.reshape(-1).view(np.uint8)
        for _ in range(random.choice([1, 4, 200])):
            octets[random.randrange(len(octets))] = random.choice([0, 1, 127, 128, 255])
        return array
    other_type = random.choice(["<f8", "<i8", "|u1", "|b1", "<u2"])
    return [array[:0], array[1:], array[None], np.zeros(array.shape, other_type)][choice - 3]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("version", FIXTURES)
def test_a_well_packed_file_with_wrong_contents_works_or_is_refused(version):
    random, refused = Random(0), 0
    for _ in range(500):
        metadata, arrays, _ = unpack_arrays(FIXTURES[version].read_bytes(), "x", "model", 2)
        name = random.choice(sorted(arrays))
        if random.random() < 0.8:
            arrays[name] = corrupt(arrays[name], random)
        elif random.random() < 0.3:
            del arrays[name]
        else:
            wrong = [None, 1, "x", [], [1], ["x"], [[]], {}, ["common", "common"]]
            wrong += [{"common": tagsets} for tagsets in ({}, {"upos": []}, {"upos": [None] * 6})]
            metadata[random.choice(sorted(metadata))] = random.choice(wrong)
        try:
            use(pack_arrays("model", version, metadata, arrays))
        except ChrgError:
            refused += 1
    assert 250 < refused < 500
