from random import Random

import numpy as np
import pytest

from chrg_py import Segmenter
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import Model
from chrg_py.support.text import FREE, Batch

TEXTS = [
    "中华人民共和国成立于1949年",
    "他",
    "",
    "老師說 hello 世界，我们看看吧😀",
    "国人",
    "\0\ud800𠀀甲",
    "天气很好" * 400,
    "中",
]


def words_of(batch, gaps):
    return batch.words_between(np.where(batch.gaps == FREE, gaps > 0, batch.gaps == 1))[:2]


def results(texts, standard):
    """Return for each text its free gaps' scores, and its words' weights and tags."""
    model, batch = Model.default(), Batch(texts)
    scores = model.scorer(standard).score(batch)
    starts, ends = words_of(batch, scores.gaps)
    weights = scores.weigh(starts, ends)
    tags = np.array(model.tagger(standard).tag(batch, starts, ends))
    gaps = scores.gaps * (batch.gaps == FREE)
    return [
        (gaps[first:last].tolist(), weights[mine].tolist(), tags[mine].tolist())
        for first, last in zip(batch.offsets, batch.offsets[1:], strict=False)
        for mine in [(first <= starts) & (starts < last)]
    ]


@pytest.mark.parametrize("standard", ["common", "ud"])
def test_a_text_gets_the_same_results_in_any_batch(standard):
    alone = {text: results([text], standard)[0] for text in TEXTS}
    random = Random(0)
    for _ in range(10):
        texts = random.sample(TEXTS, len(TEXTS))
        assert results(texts, standard) == [alone[text] for text in texts]


def test_a_score_depends_on_a_bounded_window():
    scorer, middle = Model.default().scorer(), "他们正在讨论明年的工作安排"
    one, other = (scorer.score(Batch([side + middle + side])).gaps for side in ("山水", "甲乙"))
    assert one[7:-7].tolist() == other[7:-7].tolist()
    assert one[2] != other[2]


def test_a_known_word_weighs_more_than_a_stray_span():
    scores = Model.default().scorer().score(Batch(["我们的图书馆很大"]))
    word, stray = scores.weigh(np.array([3, 1]), np.array([6, 4]))
    assert word > stray


def test_a_given_lexicon_replaces_the_dictionary():
    batch, model = Batch(["他买了茶碗和桌灯"]), Model.default()
    first, second = (
        model.scorer(lexicon=Lexicon.from_folded({word: (1, None)})).score(batch).gaps
        for word in ("茶碗", "桌灯")
    )
    assert first[4] < second[4] and first[7] > second[7]


def test_a_closed_model_takes_the_words_of_a_lexicon_for_known_ones(closed_model):
    batch, model = Batch(["我们喜欢山水画。"]), Model.from_bytes(closed_model.read_bytes(), "m")
    plain = model.scorer().score(batch).gaps
    listed = model.scorer(lexicon=Lexicon.from_folded({"水画": (1, None)})).score(batch).gaps
    assert listed[6] < plain[6]


def test_tags_never_change_the_words():
    text = "".join(TEXTS)
    assert Segmenter(pos=True).cut(text) == Segmenter().cut(text)
