from itertools import product

import numpy as np
import pytest
from click.testing import CliRunner
from threadpoolctl import threadpool_limits

from chrg_py import ChrgError, Segmenter
from chrg_py.cli import main
from chrg_py.kernel.sheet import Sheet
from chrg_py.segmenter.lexicon.loading import default_lexicon
from chrg_py.segmenter.model import Model
from chrg_py.segmenter.model import symbols as sy
from chrg_py.segmenter.model.scoring import Scorer
from chrg_py.support.files.arrays import Array
from chrg_py.training.model import Example, train
from chrg_py.training.model.attributes import letter_attributes
from chrg_py.training.model.gaps import GapNetwork, Plan
from chrg_py.training.model.material import Material
from chrg_py.training.model.ngrams import Ngrams, choose_alphabet
from chrg_py.training.model.words import _Lattice, learn_words


def run(*arguments):
    return CliRunner().invoke(main, ["train", *map(str, arguments)])


def test_a_model_cuts_as_its_corpus_does(closed_model):
    cut = Segmenter(model=closed_model).cut
    assert cut("老师觉得很好，记者参观了电视台。") == (
        ["老师", "觉得", "很好", "，", "记者", "参观", "了", "电视", "台", "。"]
    )
    assert cut("學生買了３４５本書") == ["學生", "買", "了", "３４５", "本", "書"]


def test_tags_are_the_corpus_s_own_and_depend_on_context(closed_model):
    tokens = Segmenter(model=closed_model, pos=True).segment("我们计划参观工厂。他们讨论这个计划。")
    assert [token.tag for token in tokens if token.text == "计划"] == ["v", "n"]


def test_training_is_reproducible_and_closed_training_opens_no_dictionary(
    examples, closed_model, monkeypatch
):
    for module in "training.model.trainer", "segmenter.model.loading", "segmenter.pipeline":
        monkeypatch.setattr(
            f"chrg_py.{module}.default_lexicon", lambda: pytest.fail("it was opened")
        )
    with threadpool_limits(3):
        assert train([examples], closed=True) == closed_model.read_bytes()
    assert Segmenter(model=closed_model, pos=True).cut("喜欢音乐") == ["喜欢", "音乐"]


def test_an_open_model_finds_dictionary_words_that_its_corpus_lacks(lines, tmp_path):
    corpus, model = tmp_path / "corpus.txt", tmp_path / "open.model"
    plain = [" ".join(token.split("/")[0] for token in line.split()) for line in lines]
    corpus.write_text("\r\n".join(plain), "gb18030")
    result = run(corpus, "-o", model, "--encoding", "gb18030")
    assert result.exit_code == 0
    assert "60 sentences" in result.stderr and "no tags" in result.stderr
    assert Segmenter(model=model).cut("医生研究历史。") == ["医生", "研究", "历史", "。"]
    with pytest.raises(ChrgError, match="has no tags"):
        Segmenter(model=model, pos=True)


def test_conllu_and_untagged_corpora_can_be_mixed(tmp_path):
    rows = [("1", "猫", "NOUN"), ("2", "睡觉", "VERB")]
    conllu = "".join(f"{n}\t{word}\t_\t{tag}\t_\t_\t_\t_\t_\t_\n" for n, word, tag in rows) + "\n"
    (tmp_path / "a.conllu").write_text(conllu * 3, "utf-8")
    (tmp_path / "b.txt").write_text("小狗 跑步\n", "utf-8")
    model = tmp_path / "m"
    assert run(tmp_path / "a.conllu", tmp_path / "b.txt", "--closed", "-o", model).exit_code == 0
    tokens = Segmenter(model=model, pos=True).segment("猫睡觉")
    assert [(token.text, token.tag) for token in tokens] == [("猫", "NOUN"), ("睡觉", "VERB")]


@pytest.mark.parametrize("words", [["好"], ["abc"], ["你好", "世界"], ["New York", "\ud800", "😀"]])
def test_a_corpus_of_one_sentence_gives_a_usable_model(words, tmp_path):
    (tmp_path / "m").write_bytes(train([[Example(words, ["X"] * len(words))]], closed=True))
    segmenter = Segmenter(model=tmp_path / "m", pos=True)
    assert "".join(segmenter.cut("你好世界abc")) == "你好世界abc"
    assert all(segmenter.knows(word) for word in words)


def test_mistakes_are_explained_and_destroy_nothing(tmp_path):
    corpus, model = tmp_path / "corpus.txt", tmp_path / "m"
    assert "corpus.txt" in run(corpus, "-o", model).stderr
    corpus.write_text("\n\n")
    assert "corpus.txt: The corpus has no sentences" in run(corpus, "-o", model).stderr
    corpus.write_text("今天的天气很好。\n我们一起去公园散步。\n", "utf-8")
    assert "corpus.txt: This text is not segmented" in run(corpus, "-o", model).stderr
    assert "destroy the input" in run(corpus, "-o", corpus).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["corpus.txt"]


def test_too_many_tags_are_refused():
    with pytest.raises(ChrgError, match="1,001 different tags"):
        train([[Example(["词"], [str(tag)]) for tag in range(1001)]], closed=True)


def test_a_model_of_ones_own_has_one_standard(closed_model):
    with pytest.raises(ChrgError, match="no standard 'ud'"):
        Model(closed_model.read_bytes(), "mine").scorer("ud")


def test_the_stored_weights_score_as_the_network_did(examples):
    material, lexicon = Material([examples]), default_lexicon()
    alphabet = choose_alphabet(material, lexicon)
    letters, ngrams = letter_attributes(alphabet, lexicon), Ngrams(material, alphabet, lexicon)
    network = GapNetwork(ngrams, letters, Plan(), np.random.default_rng(0))
    network.learn(material.free, material.cuts, lambda: None)
    nothing = np.zeros_like(material.cuts)
    words = learn_words(ngrams, letters, nothing.astype(np.float32), nothing, material.cuts)
    arrays = {"alphabet": alphabet, **network.arrays(1, 2), **words}
    listings = lexicon and sy.listings_of(lexicon)
    scorer = Scorer({name: Array.of(one).items for name, one in arrays.items()}, listings, False)
    # Scoring knows the usages of the whole corpus, where training knew those of the other folds.
    rows = ngrams.sheet[sy.PAIRS : sy.LONG]
    rows += ngrams.usages[ngrams.numbers] - rows % sy.USAGES
    odds = scorer.network.score(Sheet(material.batch, scorer.alphabet, listings))
    scores = np.frombuffer(odds, np.float32)[material.free]
    assert np.allclose(scores, network.odds(material.free), rtol=0.03, atol=0.4)


def test_a_word_of_one_fold_is_unknown_to_that_fold():
    material = Material([[Example(["甲乙"]), Example(["丙丁"]), Example(["丙丁"])]])
    ngrams = Ngrams(material, choose_alphabet(material, None), None)
    once, twice = ngrams.sheet[sy.PAIRS, sy.MARGIN + material.starts[:2]]
    assert once == 0 and twice >= sy.FIRST_WORD_USAGE


def test_marginals_agree_with_counting_every_path():
    doubtful = np.array([0, 1, 1, 1, 0, 0, 1, 0], bool)
    lattice = _Lattice(~doubtful, doubtful)
    spans = list(zip(lattice.starts.tolist(), lattice.ends.tolist(), strict=True))
    weights = np.random.default_rng(0).normal(size=len(spans))
    sums, total = np.zeros(len(spans)), 0
    for choice in product([False, True], repeat=doubtful.sum()):
        cuts = ~doubtful
        cuts[doubtful] = choice
        used = np.array([cuts[s] and cuts[e] and not cuts[s + 1 : e].any() for s, e in spans])
        sums += used * np.exp(weights @ used)
        total += np.exp(weights @ used)
    assert np.allclose(lattice.marginals(weights), sums / total)


def test_marks_that_the_corpus_lacks_stand_alone(closed_model):
    words = ["老师", "☀", "喜欢", "♣", "⇒", "音乐", "〘", "学生", "〙"]
    assert Segmenter(model=closed_model).cut("".join(words)) == words
