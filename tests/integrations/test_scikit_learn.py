import pickle
import subprocess
import sys

from sklearn.base import clone
from sklearn.feature_extraction.text import CountVectorizer

from chrg_py import Segmenter

TEXTS = ["青梅气泡饮很好喝", "孩子喜欢青梅气泡饮", "孩子喜欢故事"]


def test_a_vectoriser_is_cloned_and_pickled_with_its_segmenter(tmp_path):
    (tmp_path / "words.txt").write_text("青梅气泡饮\n", "utf-8")
    segmenter = Segmenter(user_dict=tmp_path / "words.txt")
    (tmp_path / "words.txt").unlink()
    vectoriser = clone(CountVectorizer(tokenizer=segmenter.cut, token_pattern=None))
    counts = vectoriser.fit_transform(TEXTS).toarray()
    assert counts[:, vectoriser.vocabulary_["青梅气泡饮"]].tolist() == [1, 1, 0]

    script = (
        "import pickle, sys; vectoriser, texts = pickle.load(sys.stdin.buffer); "
        "print(vectoriser.transform(texts).toarray().tolist())"
    )
    saved = pickle.dumps((vectoriser, TEXTS))
    printed = subprocess.check_output([sys.executable, "-c", script], input=saved)
    assert printed.decode().strip() == str(counts.tolist())
