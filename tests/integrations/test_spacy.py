import pickle
from pathlib import Path

import pytest

import chrg_py

spacy = pytest.importorskip("spacy")

TEXT = "雾凇岭的第13号线通车了。"


def pipeline(**settings):
    tokenizer = {"@tokenizers": "chrg_py.Tokenizer.v1", **settings}
    return spacy.blank("zh", config={"nlp": {"tokenizer": tokenizer}})


def words(doc):
    return [token.text for token in doc]


def test_whitespace_and_offsets_are_kept():
    texts = ["", " ", "  苹果 apple  苹果\n\t\u3000很好吃 ", "他来了。\r\n\r\n她走了。"]
    nlp = pipeline()
    for text, doc in zip(texts, nlp.pipe(texts), strict=True):
        assert doc.text == text and words(doc) == words(nlp(text))
        found = [(token.text, token.idx) for token in doc if not token.is_space]
        assert found == [token[:2] for token in chrg_py.Segmenter().segment(text)]


def test_tags_and_later_components():
    nlp = pipeline(pos=True, user_dict=["雾凇岭 ns"])
    nlp.add_pipe("sentencizer")
    doc = nlp("雾凇岭很美。\n我们去。")
    assert [(doc[n].tag_, doc[n].pos_) for n in (0, -1)] == [("ns", ""), ("PUNCT", "PUNCT")]
    assert len(list(doc.sents)) == 2


def test_a_saved_pipeline_carries_its_files(tmp_path):
    dictionary, rules = tmp_path / "words.csv", tmp_path / "fix.chrg"
    dictionary.write_text("雾凇岭的,5\n", "gbk")
    rules.write_text("[第], number, [号,线] ::> join.\n", "utf-8")
    nlp = pipeline(user_dict=[str(dictionary), "通车了"], rules=str(rules))
    nlp.to_disk(tmp_path / "saved")
    dictionary.unlink()
    rules.unlink()
    loaded = spacy.load(tmp_path / "saved")
    copies = [loaded, pipeline().from_bytes(loaded.to_bytes()), pickle.loads(pickle.dumps(nlp))]
    for copy in copies:
        assert words(copy(TEXT)) == ["雾凇岭的", "第13号线", "通车了", "。"]


def test_version_1_always_opens():
    nlp = pipeline()
    nlp.tokenizer.from_disk(Path(__file__).with_name("version-1.tokenizer"))
    assert words(nlp("雾凇岭很美")) == ["雾凇岭", "很美"]


def test_a_damaged_file():
    tokenizer = pipeline().tokenizer
    with pytest.raises(chrg_py.ChrgError, match="damaged"):
        tokenizer.from_bytes(tokenizer.to_bytes()[:-1])


def test_spacy_scores_the_tokens():
    nlp = pipeline()
    gold = {"words": ["孩子", "喜欢", "故事"], "spaces": [False] * 3}
    example = spacy.training.Example.from_dict(nlp.make_doc("孩子喜欢故事"), gold)
    assert nlp.evaluate([example])["token_f"] == 1
