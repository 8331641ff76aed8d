"""What a model's scores depend on, and what they do not."""

from random import Random

import numpy as np
import pytest

from chrg_py import Segmenter
from chrg_py.kernel.feature_matrix import FeatureMatrix
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import Model
from chrg_py.text import CUT, FREE, Batch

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


def odds_of(scorer, batch):
    return np.frombuffer(
        scorer.network.score(FeatureMatrix(batch, scorer.alphabet, scorer.dictionary_features)),
        "f4",
    )


def word_weights(scorer, batch, words):
    """Return the weights of words without the log-odds of the gaps at their ends."""
    matrix = FeatureMatrix(batch, scorer.alphabet, scorer.dictionary_features)
    scorer.word_weights.weigh(matrix, bytes(len(scorer.network.score(matrix))), words)
    return np.array(words.values)


def results(texts, standard):
    """Return for each text its free gaps' scores, and its words' weights and tags."""
    model, batch = Model.default(), Batch(texts)
    scorer, kinds = model.scorer(standard), np.frombuffer(batch.gaps, np.uint8)
    gaps = odds_of(scorer, batch) * (kinds == FREE)
    words = batch.words_between(((gaps > 0) | (kinds == CUT)).tobytes())
    starts, weights = np.array(words.starts), word_weights(scorer, batch, words)
    tags = np.array(model.tagger(standard).tag(batch, words))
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
    one, other = (odds_of(scorer, Batch([side + middle + side])) for side in ("山水", "甲乙"))
    assert one[7:-7].tolist() == other[7:-7].tolist()
    assert one[2] != other[2]


def test_a_known_word_weighs_more_than_a_span_that_is_no_word():
    scorer, batch = Model.default().scorer(), Batch(["我们的图书馆很大"])
    word, non_word = word_weights(scorer, batch, Spans([(3, 6), (1, 4)]))
    assert word > non_word


def test_a_given_lexicon_replaces_the_dictionary():
    batch, model = Batch(["他买了茶碗和桌灯"]), Model.default()
    first, second = (
        odds_of(model.scorer(lexicon=Lexicon.from_folded({word: (1, None)})), batch)
        for word in ("茶碗", "桌灯")
    )
    assert first[4] < second[4] and first[7] > second[7]


def test_a_closed_model_takes_the_words_of_a_lexicon_for_known_ones(closed_model):
    batch, model = Batch(["我们喜欢山水画。"]), Model(closed_model.read_bytes(), "m")
    plain = odds_of(model.scorer(), batch)
    listed = odds_of(model.scorer(lexicon=Lexicon.from_folded({"水画": (1, None)})), batch)
    assert listed[6] < plain[6]


def test_tags_never_change_the_words():
    text = "".join(TEXTS)
    assert Segmenter(pos=True).cut(text) == Segmenter().cut(text)
