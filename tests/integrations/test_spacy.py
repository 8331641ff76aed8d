import pickle
from pathlib import Path

import pytest

import chrg_py

spacy = pytest.importorskip("spacy")

TEXT = "雾凇岭的第13号线通车了。"
RULE = "[第], number, [号,线] ::> join.\n"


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
    rules.write_text(RULE, "utf-8")
    nlp = pipeline(user_dict=[str(dictionary), "通车了"], rules=str(rules))
    nlp.to_disk(tmp_path / "saved")
    dictionary.unlink()
    rules.unlink()
    loaded = spacy.load(tmp_path / "saved")
    copies = [loaded, pipeline().from_bytes(loaded.to_bytes()), pickle.loads(pickle.dumps(nlp))]
    for copy in copies:
        assert words(copy(TEXT)) == ["雾凇岭的", "第13号线", "通车了", "。"]


@pytest.mark.parametrize("as_text", [False, True])
def test_included_files_are_carried_and_none_is_taken_from_the_current_folder(
    tmp_path, monkeypatch, as_text
):
    monkeypatch.chdir(tmp_path)
    main = ":- include('lines.chrg').\n"
    Path("main.chrg").write_text(main)
    Path("lines.chrg").write_text(RULE, "utf-8")
    nlp = pipeline(rules=main if as_text else "main.chrg")
    pickled = pickle.dumps(nlp)
    nlp.to_disk("saved")
    Path("main.chrg").unlink()
    Path("lines.chrg").write_text("[通,车] ::> split.\n", "utf-8")
    spacy.load("saved").to_disk("again")
    for copy in spacy.load("again"), pickle.loads(pickled):
        assert {"第13号线", "通车"} <= set(words(copy(TEXT)))


def test_loading_neither_compiles_nor_indexes_again(tmp_path, monkeypatch):
    monkeypatch.setenv("CHRG_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "fix.chrg").write_text(f"% {tmp_path}\n{RULE}", "utf-8")
    (tmp_path / "words.txt").write_text("".join(f"型号{n}\n" for n in range(20_000)), "utf-8")
    nlp = pipeline(rules=str(tmp_path / "fix.chrg"), user_dict=str(tmp_path / "words.txt"))
    nlp.to_disk(tmp_path / "saved")
    compiled = set((tmp_path / "cache").iterdir())
    (tmp_path / "fix.chrg").unlink()
    assert "第13号线" in words(spacy.load(tmp_path / "saved")(TEXT))
    assert compiled and compiled == set((tmp_path / "cache").iterdir())


@pytest.mark.parametrize("language", ["zh", "xx"])
@pytest.mark.parametrize("is_dotted", [False, True])
def test_it_replaces_a_stock_tokenizer(tmp_path, language, is_dotted):
    stock = spacy.blank(language)
    stock.to_disk(tmp_path)
    ours = {"@tokenizers": "chrg_py.Tokenizer.v1", "user_dict": ["雾凇岭"]}
    dotted = {f"nlp.tokenizer.{name}": value for name, value in ours.items()}
    nlp = spacy.load(tmp_path, config=dotted if is_dotted else {"nlp": {"tokenizer": ours}})
    assert words(nlp.from_bytes(stock.to_bytes())("雾凇岭的孩子")) == ["雾凇岭", "的", "孩子"]
    nlp.to_disk(tmp_path)
    assert words(spacy.load(tmp_path)("雾凇岭的孩子")) == ["雾凇岭", "的", "孩子"]


def test_it_can_be_assigned_to_a_pipeline_that_is_then_saved(tmp_path):
    nlp = spacy.blank("zh")
    create = spacy.registry.tokenizers.get("chrg_py.Tokenizer.v1")
    nlp.tokenizer = create(force_dict=["雾凇岭的", "US$"])(nlp)
    nlp.to_disk(tmp_path)
    assert words(spacy.load(tmp_path)("雾凇岭的US$")) == ["雾凇岭的", "US$"]


def test_settings_given_to_load_replace_the_saved_ones(tmp_path):
    (tmp_path / "fix.chrg").write_text(RULE, "utf-8")
    saved = tmp_path / "saved"
    pipeline(rules=str(tmp_path / "fix.chrg"), force_dict=["通车了"], pos=True).to_disk(saved)
    (tmp_path / "fix.chrg").unlink()
    config = {"nlp.tokenizer.force_dict": ["岭的"], "nlp.tokenizer.pos": False}
    doc = spacy.load(saved, config=config)(TEXT)
    assert {"岭的", "第13号线", "通车"} <= set(words(doc)) and not doc.has_annotation("TAG")
    for tokenizer in (
        pipeline().from_disk(saved).tokenizer,
        pipeline().tokenizer.from_disk(saved / "tokenizer"),
    ):
        assert "通车了" in words(tokenizer(TEXT))


def test_a_trained_tagger_sets_the_tags():
    nlp = pipeline(pos=True)
    nlp.add_pipe("tagger").add_label("OWN")
    nlp.initialize()
    assert [(token.tag_, token.pos_) for token in nlp("我们喜欢")] == [
        ("OWN", "PRON"),
        ("OWN", "VERB"),
    ]
    with nlp.select_pipes(disable="tagger"):
        assert nlp("我们")[0].tag_ == "PRON"


def test_a_packaged_pipeline_requires_chrg_py():
    from spacy.cli.package import get_third_party_dependencies

    (requirement,) = get_third_party_dependencies(pipeline().config)
    assert requirement.startswith("chrg-py>=")


def test_settings_that_would_drop_words_are_refused():
    with pytest.raises(ValueError, match="stop_words"):
        pipeline(stop_words="default")


def test_version_1_always_opens():
    nlp = pipeline()
    nlp.tokenizer.from_disk(Path(__file__).with_name("version-1.tokenizer"))
    assert words(nlp("雾凇岭很美")) == ["雾凇岭", "很美"]


def test_version_2_always_opens():
    nlp = pipeline()
    nlp.tokenizer.from_disk(Path(__file__).with_name("version-2.tokenizer"))
    assert words(nlp(TEXT)) == ["雾凇岭的", "第13号线", "通车", "了", "。"]


def test_a_tokenizer_that_the_first_release_pickled_opens():
    nlp = pipeline()
    state = {"_settings": {"rules": "gone.chrg"}, "_files": {"gone.chrg": RULE.encode()}}
    nlp.tokenizer.__setstate__({"vocab": nlp.vocab, **state})
    assert "第13号线" in words(nlp(TEXT))


def test_a_damaged_file():
    tokenizer = pipeline().tokenizer
    with pytest.raises(chrg_py.ChrgError, match="damaged"):
        tokenizer.from_bytes(tokenizer.to_bytes()[:-1])


def test_spacy_scores_the_tokens():
    nlp = pipeline()
    gold = {"words": ["孩子", "喜欢", "故事"], "spaces": [False] * 3}
    example = spacy.training.Example.from_dict(nlp.make_doc("孩子喜欢故事"), gold)
    assert nlp.evaluate([example])["token_f"] == 1
