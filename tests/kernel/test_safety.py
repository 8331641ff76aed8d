"""Nothing that a file holds can crash the kernel. docs/architecture.md says how to run these under
AddressSanitizer, which also notices the stray reads that would not crash."""

import subprocess
import sys
from random import Random

import pytest
from oracle import random_lexicon, random_text

from chrg_py import Segmenter
from chrg_py.files.arrays import Array, read_arrays, write_arrays
from chrg_py.kernel.lattice import Lattice, are_words, with_joins
from chrg_py.kernel.spans import Spans
from chrg_py.text import Batch


def damaged(array, random):
    """Return the array filled with noise, cut short, or with some bytes overwritten."""
    octets = bytearray(array.tobytes())
    match random.randrange(4):
        case 0:
            octets = random.randbytes(len(octets))
        case 1:
            octets = octets[: random.randrange(len(array.items) + 1) * array.items.itemsize]
        case _:
            for _ in range(random.choice([1, 30, 3000])):
                octets[random.randrange(len(octets))] = random.choice([0, 1, 127, 128, 255])
    return Array(array.type, (len(octets) // array.items.itemsize,), bytes(octets))


@pytest.mark.parametrize("argument", ["lexicon", "user_dict", "force_dict"])
def test_a_damaged_index_with_a_valid_checksum_loses_no_text(argument, tmp_path, monkeypatch):
    random, path = Random(0), tmp_path / "words.txt"
    lines = [
        f"{word}{end} {count} n\n"
        for word, count in random_lexicon(random).items()
        for end in ("", "A")
    ]
    path.write_text("".join(lines) + "# a file this large is cached\n" * 4000, "utf-8")
    settings = {"model": "default", "pos": True, argument: path}
    Segmenter(pos=True)
    monkeypatch.setenv("CHRG_CACHE_DIR", str(tmp_path))
    Segmenter(**settings)
    (entry,) = [*tmp_path.glob("lexicon-*"), *tmp_path.glob("user-dictionary-*")]
    metadata, arrays, _ = read_arrays(entry, "cache", 1)
    for _ in range(120):
        name = random.choice(sorted(arrays))
        write_arrays(entry, "cache", 1, metadata, arrays | {name: damaged(arrays[name], random)})
        text = random_text(random, 80, "甲乙丙丁戊aA")
        for segmenter in Segmenter(**settings), Segmenter(method="backward", **{argument: path}):
            assert "".join(segmenter.cut(text)) == text
            assert set(segmenter.cut(text)) <= set(segmenter.cut(text, search=True))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: Spans([(3, 3)]),
        lambda: Spans([(-1, 3)]),
        lambda: Spans([(0, 1)]).select(b"", 1),
        lambda: Batch(["甲乙"]).words_between(b"\1"),
        lambda: Lattice(b"\1\1", Spans([(0, 2)])),
        lambda: Lattice(b"\1\1", Spans([(0, 1)])).cuts_with([2]),
        lambda: with_joins(b"\1\1", Spans([(0, 2)])),
        lambda: are_words(Spans([(0, 2)]), b"\1\1"),
    ],
)
def test_arrays_that_do_not_fit_together_are_refused(misuse):
    with pytest.raises(ValueError):
        misuse()


def test_a_cut_imports_nothing_heavy():
    script = "import sys, chrg_py; chrg_py.cut('我买了T恤'); print(*sys.modules)"
    Segmenter()  # indexing the dictionary may import more
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"numpy", "click", "rich", "regex", "jieba"} & set(run.stdout.split())
