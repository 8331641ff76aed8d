"""`compile_lexicon` and `chrg compile`. test_methods.py compares the segmenting methods."""

from random import Random

import pytest
from click.testing import CliRunner
from oracle import Oracle, random_lexicon, random_text

from chrg_py import ChrgError, Grammar, Segmenter, compile_lexicon
from chrg_py.cli import main


@pytest.mark.parametrize("method", ["best", "forward", "backward", "bidirectional", "ambiguities"])
def test_python_and_the_command_give_the_same_source(method, tmp_path):
    path = tmp_path / "words.txt"
    path.write_text("研究 40\n研究生 10\n生命 30\n", "gbk")
    printed = CliRunner().invoke(main, ["compile", "--lexicon", str(path), "--method", method])
    assert printed.output == compile_lexicon(path, method)
    assert printed.output == compile_lexicon({"研究": 40, "研究生": 10, "生命": 30}, method)


@pytest.mark.parametrize("seed", range(5))
def test_the_generated_grammar_finds_the_oracles_ambiguous_segments(seed):
    random = Random(seed)
    lexicon = random_lexicon(random)
    grammar = Grammar.from_source(compile_lexicon(lexicon, "ambiguities"))
    for text in (random_text(random, 30, "甲乙丙丁戊己己") for _ in range(60)):
        segments = [text[slice(*maxap.span)] for maxap in grammar.parse(text).find("maxap")]
        assert segments == Oracle(lexicon).segments(text)


@pytest.mark.parametrize("method", ["best", "forward", "backward", "bidirectional"])
def test_characters_that_both_scripts_use_stay_as_written(method):
    lexicon = {"著名": 9, "看着": 8, "著书": 7, "乾隆": 6, "干了": 5, "着": 4, "干着": 3}
    grammar = Grammar.from_source(compile_lexicon(lexicon, method))
    segmenter, random = Segmenter(lexicon=lexicon, method=method), Random(0)
    texts = [random_text(random, 12, "著着名看书乾干隆了瞭") for _ in range(200)]
    for text in ["乾隆看着书", "著名", *filter(None, texts)]:
        [segmentation] = grammar.parse(text, then="compose").find("segmentation")
        assert segmentation.arguments[0] == segmenter.cut(text)


def test_a_word_that_is_a_prolog_operator_stays_a_word():
    words = ["is", "table", "where", "dynamic"]
    store = Grammar.from_source(compile_lexicon(words)).parse("".join(words), then="compose")
    assert store.find("segmentation")[0].arguments[0] == words


@pytest.mark.parametrize(
    ("lexicon", "method", "message"),
    [
        (["你好"], "foward", "Did you mean 'forward'"),
        ([], "best", "no words"),
        ("missing.txt", "best", "missing.txt: There is no such file"),
        (None, "best", "not NoneType"),
    ],
)
def test_bad_arguments(lexicon, method, message):
    with pytest.raises(ChrgError, match=message):
        compile_lexicon(lexicon, method)
