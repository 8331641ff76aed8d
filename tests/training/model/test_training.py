"""Training a model: through `chrg train` and `train`, and its parts one by one."""

from itertools import product

import numpy as np
import pytest
from click.testing import CliRunner
from threadpoolctl import threadpool_limits

from chrg_py import ChrgError, Segmenter
from chrg_py.cli import main
from chrg_py.kernel.sparse_updates import EmbeddingLookup
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.segmenter.model import Model, model_file
from chrg_py.segmenter.model import features as ft
from chrg_py.training.model import Example, train, trainer
from chrg_py.training.model.attributes import character_attributes
from chrg_py.training.model.gaps import GapHyperparameters, TrainableGapNetwork
from chrg_py.training.model.marginals import TrainingLattice
from chrg_py.training.model.minibatches import Schedule
from chrg_py.training.model.ngrams import (
    CORPUS_ROWS,
    ID_ROWS,
    NgramOptions,
    Ngrams,
    choose_alphabet,
)
from chrg_py.training.model.training_set import TrainingSet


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
    for module in model_file, trainer:
        monkeypatch.setattr(module, "default_lexicon", lambda: pytest.fail("it was opened"))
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
    ids = [("1", "猫", "NOUN"), ("2", "睡觉", "VERB")]
    conllu = "".join(f"{n}\t{word}\t_\t{tag}\t_\t_\t_\t_\t_\t_\n" for n, word, tag in ids) + "\n"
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


def test_a_model_of_ones_own_has_one_tag_set(closed_model):
    with pytest.raises(ChrgError, match="only the tags of its corpus"):
        Segmenter(model=closed_model, tagset="pku")


def test_punctuation_and_words_never_get_each_other_s_tags(closed_model):
    tokens = Segmenter(model=closed_model, pos=True).segment("我们喜欢哋 ☀ 老师 ， 买了 、 本书 嘅")
    assert [token.text for token in tokens if token.tag == "w"] == ["☀", "，", "、"]


def test_the_stored_weights_score_as_the_network_did(examples):
    data, lexicon, settings = TrainingSet([examples]), default_lexicon(), GapHyperparameters()
    alphabet = choose_alphabet(data, lexicon)
    ngrams = Ngrams(data, alphabet, lexicon, NgramOptions(word_lists={"电视台": 1, "音乐": 10}))
    characters = character_attributes(alphabet, lexicon)
    network = TrainableGapNetwork(ngrams, characters, settings, np.random.default_rng(0))
    network.learn(data, settings.schedule(data), lambda: None)
    # The stored corpus features count the whole corpus, where training counted the other folds.
    for row, features in enumerate(ngrams.corpus_features):
        ngrams.matrix[:, CORPUS_ROWS + row] = features[ngrams.matrix[:, ID_ROWS + row]]
    stored, learnt = network.kernel_scorer()(data.batch), network.odds()
    assert np.allclose(stored[data.free], learnt[data.free], rtol=0.03, atol=0.4)


def test_a_word_of_one_fold_is_unknown_to_that_fold_unless_a_list_has_it():
    data = TrainingSet([[Example([word]) for word in ("甲乙", "丙丁", "丙丁", "戊己")]])
    ngrams = Ngrams(data, choose_alphabet(data, None), None, NgramOptions(word_lists={"戊己": 3}))
    once, twice, _, listed = ngrams.matrix[ft.MARGIN + data.starts, CORPUS_ROWS]
    assert (once, listed) == (0, 3 * ft.CORPUS_VALUES) and twice >= ft.CORPUS_FIRST_WORD


def test_marginals_agree_with_counting_every_path():
    uncertain = np.array([0, 1, 1, 1, 0, 0, 1, 0, 1, 0], bool)
    lattice, random = TrainingLattice(~uncertain, uncertain, 8), np.random.default_rng(0)
    spans = list(zip(lattice.starts.tolist(), lattice.ends.tolist(), strict=True))
    weights, pairs = random.normal(size=len(spans)), random.normal(size=len(lattice.lefts))
    sums, total = np.zeros(len(spans)), 0
    for choice in product([False, True], repeat=uncertain.sum()):
        cuts = ~uncertain
        cuts[uncertain] = choice
        used = np.array([cuts[s] and cuts[e] and not cuts[s + 1 : e].any() for s, e in spans])
        share = np.exp(weights @ used + pairs @ (used[lattice.lefts] & used[lattice.rights]))
        sums += used * share
        total += share
    assert np.allclose(lattice.marginals(weights, pairs), sums / total)


def test_a_schedule_shows_each_sentence_whole_and_as_often_as_it_should():
    schedule = Schedule(np.array([0, 3, 10, 12, 112]), np.array([300.0, 100, 0, 24]), 16)
    minibatches = schedule.minibatches(np.random.default_rng(0))
    shown = np.concatenate([indices for indices, _ in minibatches])
    assert np.bincount(shown).tolist() == [300] * 3 + [100] * 7 + [0] * 2 + [24] * 100
    assert set(shown[1:][np.diff(shown) != 1]) <= {0, 3, 12}


def test_the_kernel_adds_and_updates_embeddings_as_numpy_does():
    random = np.random.default_rng(0)
    table, gradients = random.random((4, 2, 3), "f4"), random.random((5, 3), "f4")
    table[0] = 0
    ids, sums = random.integers(4, size=(5, 2), dtype="i4"), np.zeros((5, 3), "f4")
    lookup, expected = EmbeddingLookup(ids, table.shape), table.copy()
    lookup.add(table, sums)
    assert np.allclose(sums, table[ids, [0, 1]].sum(axis=1))
    lookup.update(table, gradients, None, 2)
    np.add.at(expected, (ids, [0, 1]), 2 * gradients[:, None] * (ids > 0)[:, :, None])
    assert np.allclose(table, expected)
    with pytest.raises(ValueError, match="do not fit"):
        EmbeddingLookup(ids + 4, table.shape)


def test_symbols_that_the_corpus_lacks_stand_alone(closed_model):
    words = ["老师", "☀", "喜欢", "♣", "⇒", "音乐", "〘", "学生", "〙"]
    assert Segmenter(model=closed_model).cut("".join(words)) == words
