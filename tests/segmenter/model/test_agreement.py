"""The kernel's scores and tags equal those that plain Python computes from the model file."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from model_oracle import ModelOracle

from chrg_py import Segmenter
from chrg_py.kernel.feature_matrix import FeatureMatrix
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.segmenter.model import Model
from chrg_py.segmenter.model.model_file import DEFAULT_PATH
from chrg_py.text import Batch

TEXTS = [
    "记者参观了电视台，觉得很好。",
    "中华人民共和国成立于1949年",
    "老師說要看看𠀀甲的iPhone★",
    "欧阳小雨在郫都区用支付宝买了12本书",
    "他",
]
MODELS = [
    (Path(__file__).with_name("version-1.model"), "common"),
    (Path(__file__).with_name("version-2.model"), "common"),
    (DEFAULT_PATH, "common"),
    (DEFAULT_PATH, "ud"),
]


@pytest.mark.parametrize(("path", "standard"), MODELS, ids=["1", "2", "common", "ud"])
def test_odds_weights_and_tags(path, standard):
    model = Model.default() if path == DEFAULT_PATH else Model(path.read_bytes(), "x")
    oracle = ModelOracle(path.read_bytes(), standard, None if model.closed else default_lexicon())
    scorer = model.scorer(standard)
    for text in TEXTS:
        batch = Batch([text])
        matrix = FeatureMatrix(batch, scorer.alphabet, scorer.dictionary_features)
        odds = np.frombuffer(scorer.network.score(matrix), np.float32)
        expected = [oracle.odds(text, gap) for gap in range(1, len(text))]
        assert odds[1:-1].tolist() == pytest.approx(expected, abs=1e-3)

        spans = Spans(combinations(range(len(text) + 1), 2))
        scorer.word_weights.weigh(matrix, bytes(odds.nbytes), spans)
        expected = [1000 * oracle.weight(text, start, end) for start, end in spans]
        assert spans.values == pytest.approx(expected, abs=1)

        tokens = Segmenter(standard=standard).segment(text)
        words = Spans((token.start, token.end) for token in tokens)
        for tagset in oracle.tagsets:
            assert model.tagger(standard, tagset).tag(batch, words) == oracle.tags(
                tokens.words, tagset
            )
