"""Whatever a file holds, a reader gives sound results or a `ChrgError`."""

import math
import random

import pytest

from chrg_py import ChrgError
from chrg_py.formats.corpus import read_corpus
from chrg_py.formats.wordlists.readers import read_entries

SAMPLES = [
    '# 词表\n雾凇岭 20 ns\nBlue Harbor基金 50 nz\n"小米 14" n\n松果糕 1 ns\n',
    'word,freq,tag\n雾凇岭,"1,234",ns\n"松果\n糕",20,n\n',
    "sep=;\n雾凇岭;1,5;ns\n松果糕;2;n\n",
    "雾凇岭\t20\tns\n松果糕\t3\n",
    "#! v=1\n霧凇 雾凇 [wu4 song1] /rime/\n",
    "19980101-01-001-001/m [城南/ns 图书馆/n]nt 开门/v 了/u\n",
    "我们 出发 了 。\n\n天气 很 好\n",
    "# text = 他来\n1\t他\t_\tPRON\t_\t_\t_\t_\t_\t_\n2\t来\t_\tVERB\t_\t_\t_\t_\t_\t_\n\n",
    '{"text": "他", "tokens": [{"text": "他", "tag": "r"}]}\n',
]
INSERTIONS = [
    *'\t\n\r ,;|"#/[]{}_-.0\0\x1a\x1c\x85\u200b\ufeff\u3000²٣\ud800',
    *["1e999", "nan", "9" * 5000, "[" * 3000, "null", 'sep="\n', "sep=\0\n", "word", "//"],
]


def mutated(rng):
    pieces = list(rng.choice(SAMPLES))
    for _ in range(rng.randint(1, 6)):
        start = rng.randint(0, len(pieces))
        pieces[start : start + rng.choice([0, 0, 1, 5, 30])] = [rng.choice(INSERTIONS)]
    encoding = rng.choice(["utf-8"] * 6 + ["utf-16", "utf-16-be", "gb18030", "big5"])
    data = bytearray("".join(pieces).encode(encoding, "replace"))
    if rng.random() < 0.2:
        start = rng.randrange(len(data))
        data[start : start + rng.randint(0, 3)] = rng.randbytes(rng.randint(0, 3))
    return data


def check_entry(entry):
    assert entry.word and entry.word == entry.word.strip() and "\n" not in entry.word
    assert entry.frequency is None or 0 <= entry.frequency < math.inf
    assert entry.tag is None or entry.tag.split() == [entry.tag]


def check_sentence(sentence):
    assert sentence.words and all(word.strip() for word in sentence.words)
    assert sentence.tags is None or (
        len(sentence.tags) == len(sentence.words) and all(sentence.tags)
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("read", "check"), [(read_entries, check_entry), (read_corpus, check_sentence)]
)
def test_damaged_files(tmp_path, read, check, rounds=1000):
    rng, refused = random.Random(8), 0
    for _ in range(rounds):
        path = tmp_path / rng.choice(["in.txt", "in.csv", "in.tsv"])
        path.write_bytes(mutated(rng))
        try:
            for item in read(path, rng.choice([None] * 5 + ["gbk", "big5", "utf-16"])):
                check(item)
        except ChrgError as error:
            assert str(error).startswith(f"{path}:")
            refused += 1
    assert 0.05 * rounds < refused < 0.95 * rounds
