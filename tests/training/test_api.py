"""`chrg_py.train`."""

import pytest
from click.testing import CliRunner

from chrg_py import ChrgError, Segmenter, train
from chrg_py.cli import main


@pytest.fixture
def corpus(lines, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "corpus.txt").write_text("\n".join(lines), "utf-8")
    return tmp_path / "corpus.txt"


def test_python_and_the_command_write_the_same_model(corpus, tmp_path):
    path = train(corpus, "python.model", closed=True)
    CliRunner().invoke(main, ["train", "corpus.txt", "--closed", "-o", "command.model"])
    assert path.read_bytes() == (tmp_path / "command.model").read_bytes()
    assert Segmenter(model=path).cut("记者参观了电视台。") == [
        "记者",
        "参观",
        "了",
        "电视",
        "台",
        "。",
    ]


def test_every_corpus_of_a_list_is_learnt_from(corpus, tmp_path):
    (tmp_path / "more.txt").write_text("我们/r 喜欢/v 雾凇岭/ns 。/w\n" * 20, "gbk")
    model = train(["corpus.txt", tmp_path / "more.txt"], "my.model", closed=True)
    segmenter = Segmenter(model=model)
    assert segmenter.knows("雾凇岭") and segmenter.knows("很好")


@pytest.mark.parametrize(
    ("corpora", "output", "message"),
    [
        ([], "my.model", "corpora is empty"),
        ([["我们", "喜欢"]], "my.model", "corpora takes the path of a file, not list"),
        ("missing.txt", "my.model", "missing.txt: There is no such file"),
        ("corpus.txt", None, "output takes the path of a file"),
        ("corpus.txt", "corpus.txt", "would destroy the input"),
    ],
)
def test_bad_arguments_write_nothing(corpus, corpora, output, message):
    before = corpus.read_bytes()
    with pytest.raises(ChrgError, match=message):
        train(corpora, output)
    assert [path.read_bytes() for path in corpus.parent.iterdir()] == [before]
