import itertools
import random
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chrg_py import chunks
from chrg_py.chunks import blocks
from chrg_py.chunks.counts import LEAST_MEMORY
from chrg_py.errors import ChrgError, InputError
from chrg_py.files.arrays import read_arrays, write_arrays

VERSION_1 = Path(__file__).with_name("version-1.counts")


def saved(counts, folder):
    counts.save(folder / "saved.counts")
    return (folder / "saved.counts").read_bytes()


def plainly_counted(text):
    """The n-grams of a text of 甲, 乙 and carriers, with "," for a carrier."""
    found = Counter()
    for line in text.split("\n"):
        for clause in re.findall("[甲乙]+", line):
            marked = f",{clause},"
            spans = itertools.product(range(len(marked)), range(1, 5))
            found.update(marked[i : i + n] for i, n in spans if i + n <= len(marked))
            found[","] -= 1
        found.update(map(",".join, re.findall("([甲乙])[^甲乙]{1,8}(?=([甲乙]))", line)))
    return found


@settings(deadline=None, max_examples=60)
@given(st.text("甲乙甲乙，a1 \n", max_size=150), st.integers(1, 60))
def test_counts_equal_a_plain_count_wherever_blocks_end(text, block):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "BLOCK_SIZE", block)
        counts = chunks.count(text)
    expected = plainly_counted(text)
    assert {ngram: counts.frequency(ngram) for ngram in expected} == expected
    assert len(counts) == len(expected)
    assert counts.characters == text.count("甲") + text.count("乙")


@pytest.mark.parametrize(
    "carrier", ["，", "。", "\n", "\r\n", " ", "12", "ＡＢ", "abc", "😀", "\0"]
)
def test_every_explicit_carrier_counts_alike(carrier):
    counts = chunks.count(f"山上{carrier}有人")
    assert [counts.frequency(ngram) for ngram in ("山上，", "，有人", "上有")] == [1, 1, 0]
    assert counts.frequency("上，有") == ("\n" not in carrier)


def test_both_scripts_count_together():
    counts = chunks.count(["學習漢語", "学习汉语"])
    assert counts.frequency("学习汉语") == counts.frequency("學習漢語") == 2


def test_rare_han_characters_are_not_carriers():
    assert chunks.count("𠮷野家的〇").frequency("𠮷野家的") == 1


def test_merged_parts_equal_the_whole(lines, counts, tmp_path):
    chunks.count(lines[:400]).save(tmp_path / "first")
    merged = chunks.merge([chunks.count(lines[400:]), tmp_path / "first", chunks.count([])])
    assert saved(merged, tmp_path) == saved(counts, tmp_path)


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("gbk", "\n"), ("utf-16", "\r")]
)
def test_a_file_counts_as_its_text(lines, counts, tmp_path, encoding, end):
    (tmp_path / "raw.txt").write_bytes(end.join(lines).encode(encoding))
    assert saved(chunks.count(tmp_path / "raw.txt"), tmp_path) == saved(counts, tmp_path)


@pytest.fixture(scope="module")
def too_varied():
    """Text with more n-grams than the least memory holds, and one common phrase."""
    codes = np.random.default_rng(0).integers(0x4E00, 0x6000, (6000, 50), dtype="<u4")
    return ["，常见说法，" + row.tobytes().decode("utf-32-le") for row in codes]


def test_the_cap_drops_rare_ngrams_and_says_so(too_varied):
    capped = chunks.count(too_varied, memory=LEAST_MEMORY)
    assert len(capped) < len(chunks.count(too_varied)) and capped.shortfall > 0
    assert capped.frequency("常见说法") == len(too_varied)
    assert chunks.merge([capped, capped]).shortfall == 2 * capped.shortfall


def test_processes_give_the_local_result_when_ngrams_are_dropped(too_varied, tmp_path):
    options = {"memory": LEAST_MEMORY, "carriers": ["说法"]}
    local = saved(chunks.count(too_varied, **options), tmp_path)
    assert saved(chunks.count(too_varied, jobs=2, **options), tmp_path) == local


def test_a_cluster_gives_the_local_result_when_ngrams_are_dropped(too_varied, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"memory": LEAST_MEMORY, "carriers": ["说法"]}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        remote = chunks.count(too_varied, scheduler=cluster.scheduler_address, **options)
    assert saved(remote, tmp_path) == saved(chunks.count(too_varied, **options), tmp_path)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"texts": [b"bytes"]}, "must be a str"),
        ({"texts": None}, "must be a str"),
        ({"texts": "山", "memory": 10}, "from 160 on"),
        ({"texts": "山", "carriers": ["the"]}, "Han characters"),
        ({"texts": "山", "carriers": "的"}, "list of strings"),
        ({"texts": Path("absent.txt")}, "absent.txt"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        chunks.count(**arguments)


def test_the_first_version_still_opens():
    counts = chunks.Counts.load(VERSION_1)
    assert (counts.characters, counts.frequency("学生"), counts.frequency("老师，")) == (14, 2, 1)


def test_a_newer_or_foreign_file_is_refused(tmp_path):
    metadata, arrays, _ = read_arrays(VERSION_1, "count", 1)
    write_arrays(tmp_path / "newer", "count", 2, metadata, arrays)
    (tmp_path / "text").write_text("学生 2\n", "utf-8")
    with pytest.raises(InputError, match="newer chrg-py"):
        chunks.Counts.load(tmp_path / "newer")
    with pytest.raises(InputError, match="not a count file"):
        chunks.Counts.load(tmp_path / "text")


def test_damaged_bytes_are_always_refused(tmp_path):
    sound = VERSION_1.read_bytes()
    choice = random.Random(0)
    for _ in range(300):
        position = choice.randrange(len(sound))
        flipped = bytes([sound[position] ^ choice.randrange(1, 256)])
        middle = choice.choice([flipped, b"", sound[position : position + 1] + choice.randbytes(3)])
        rest = sound[position + 1 :] if middle or choice.random() < 0.5 else b""
        (tmp_path / "fuzzed").write_bytes(sound[:position] + middle + rest)
        with pytest.raises(ChrgError, match="fuzzed"):
            chunks.Counts.load(tmp_path / "fuzzed")


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_invalid_contents_with_a_correct_checksum_are_refused_or_harmless(tmp_path):
    sound = read_arrays(VERSION_1, "count", 1)
    choice, numbers = random.Random(0), np.random.default_rng(0)
    sound = sound._replace(arrays={name: np.array(one) for name, one in sound.arrays.items()})
    size = len(sound.arrays["keys"])
    changes = [
        lambda array: array[::-1],
        lambda array: array[1:],
        lambda array: array[None],
        lambda array: array[0],
        lambda array: array * 0,
        lambda array: array.astype(choice.choice(["f8", "i8", "u1", "u8", "?", "f4"])),
        lambda array: np.sort(numbers.integers(1, 1 << choice.randint(4, 64), size, np.uint64)),
    ]
    outcomes = Counter()
    for _ in range(300):
        kept = numbers.random(size) < choice.choice([0, 0.5, 1, 1])
        arrays = {name: array[kept] for name, array in sound.arrays.items()}
        metadata, name = dict(sound.metadata), choice.choice(list(arrays))
        match choice.randrange(5):
            case 0:
                metadata[choice.choice(list(metadata))] = choice.choice([-1, 0, "1", None, 10**30])
            case 1:
                del arrays[name]
            case 2 | 3:
                arrays[name] = np.asarray(choice.choice(changes)(sound.arrays[name]))
        write_arrays(tmp_path / "fuzzed", "count", 1, metadata, arrays)
        try:
            counts = chunks.merge([tmp_path / "fuzzed"])
            strength = choice.choice(["default", "1", "2", "entropy"])
            chunker = chunks.Chunker(counts, strength=strength, granularity=choice.random())
        except ChrgError:
            outcomes["refused"] += 1
        else:
            assert "".join(chunker.cut("学生喜欢老师，老师")) == "学生喜欢老师，老师"
            outcomes["used"] += 1
    assert min(outcomes["refused"], outcomes["used"]) > 30
