import inspect
import logging

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chrg_py
from chrg_py import ChrgError, jieba
from chrg_py.jieba import tokenizer

# chrg-py and jieba find the same words in these texts, so their results must be equal.
AGREED = [
    "",
    " ",
    "我们喜欢北京",
    " 他在图书馆  看书\r\n\r\n然后\t回家\u3000吃饭\n\r",
    "\ufeff房租\u200b上涨 3.5% 了，hello world！\xa0",
]
TEXTS = (
    st.text("南京市长江大桥研究生命 \r\n\t\u200b\ufeff\u0301，。aB1.😀\0", max_size=30) | st.text()
)


def parameters(function):
    return [(one.name, one.default) for one in inspect.signature(function).parameters.values()]


@pytest.mark.parametrize("name", [name for name in jieba.__all__ if name[0].islower()])
def test_parameters_have_jiebas_names_and_defaults(real, name):
    if name != "dt":
        assert parameters(getattr(jieba, name)) == parameters(
            getattr(real, name.replace("lc", "c"))
        )


@pytest.mark.parametrize("text", AGREED)
@pytest.mark.parametrize("hmm", [True, False])
def test_results_have_jiebas_form(real, text, hmm):
    text = text if hmm else text.replace("3.5%", "35")
    assert jieba.lcut(text, HMM=hmm) == real.lcut(text, HMM=hmm)
    assert jieba.lcut_for_search(text, hmm) == real.lcut_for_search(text, hmm)
    for mode in "default", "search":
        ours, theirs = (list(one.tokenize(text, mode, hmm)) for one in (jieba, real))
        assert ours == theirs
        assert all(type(token) is tuple for token in ours)


def test_cuts_are_lazy_generators():
    made = jieba.cut("雾凇岭下雪"), jieba.cut_for_search("北京"), jieba.tokenize("北京")
    assert all(map(inspect.isgenerator, made))
    jieba.add_word("岭下雪")
    assert list(made[0])[-1] == "岭下雪"


def test_the_words_are_ours():
    text = "工信处女干事每月经过下属科室，請發郵件到a@example.com"
    assert jieba.lcut(text) == chrg_py.cut(text)


def test_without_hmm_no_new_word_is_found(real):
    text = "王晓岚老师来到了网易杭研大厦"
    assert "王晓岚" in jieba.lcut(text)
    assert jieba.lcut(text, False, False) == real.lcut(text, False, False)


@pytest.mark.parametrize(
    "text",
    ["我来到北京清华大学", "南京市长江大桥，他来到了网易杭研大厦", "用 Python3 写\r\n程序", ""],
)
def test_full_mode_is_jiebas_without_its_empty_strings(real, text):
    assert jieba.lcut(text, cut_all=True) == list(filter(None, real.lcut(text, cut_all=True)))


def test_search_gives_short_inner_words_first(real):
    ours = jieba.lcut_for_search("中华人民共和国")
    assert [word for word in ours if len(word) not in (4, 5)] == real.lcut_for_search(ours[-1])
    assert ours == sorted(ours, key=len)


@settings(deadline=None, max_examples=150)
@given(TEXTS, st.booleans())
def test_nothing_is_lost_and_offsets_are_true(text, hmm):
    words = jieba.lcut(text, HMM=hmm)
    assert "".join(words) == text
    assert all(words)
    assert [word for word, _, _ in jieba.tokenize(text, HMM=hmm)] == words
    found = list(jieba.tokenize(text, "search", hmm))
    assert all(text[start:end] == word for word, start, end in found)
    assert set(jieba.tokenize(text, HMM=hmm)) <= set(found)
    assert set("".join(jieba.cut(text, True))) == set(text)


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_bytes_are_decoded(real, encoding):
    data = "我们喜欢北京".encode(encoding)
    assert jieba.lcut(data) == jieba.lcut(bytearray(data)) == real.lcut(data)
    assert jieba.lcut_for_search(data) == real.lcut_for_search(data)
    with pytest.raises(ValueError, match="Decode"):
        list(jieba.tokenize(data))


def test_damaged_bytes_are_dropped_with_a_warning(real):
    data = "我们喜欢北京".encode("gbk")[:-1]
    with pytest.warns(UserWarning, match="neither UTF-8 nor GBK"):
        assert "".join(jieba.cut(data)) == "".join(real.cut(data))


@pytest.mark.parametrize("cell", [None, float("nan"), 3])
def test_a_value_that_is_not_text_raises_attribute_error_as_in_jieba(real, cell):
    with pytest.raises(AttributeError):
        real.lcut(cell)
    with pytest.raises(AttributeError, match="fillna") as caught:
        jieba.lcut(cell)
    assert isinstance(caught.value, ChrgError)


def test_parallel_mode_gives_the_same_words(monkeypatch):
    text = "雾凇岭 的图书馆\r\n\r\n研究生命起源\n" * 20
    jieba.add_word("凇岭")
    alone = jieba.lcut(text), list(jieba.tokenize(text, "search"))
    monkeypatch.setattr(tokenizer, "SHORTEST_PARALLEL_TEXT", 100)
    jieba.enable_parallel(2)
    assert (jieba.lcut(text), list(jieba.tokenize(text, "search"))) == alone
    jieba.disable_parallel()
    assert jieba.lcut(text) == alone[0]
    with pytest.raises(ValueError, match="number of processes"):
        jieba.enable_parallel(0)


def test_starting_is_silent(capfd):
    jieba.setLogLevel(logging.DEBUG)
    assert jieba.default_logger.level == logging.DEBUG
    assert not jieba.dt.initialized
    jieba.initialize()
    assert jieba.dt.initialized
    assert capfd.readouterr() == ("", "")


def test_unsupported_calls_raise_or_warn():
    with pytest.raises(NotImplementedError, match="no Paddle mode"):
        jieba.enable_paddle()
    with pytest.warns(UserWarning, match="use_paddle"):
        assert jieba.lcut("我们喜欢北京", use_paddle=True) == ["我们", "喜欢", "北京"]
    for owner in jieba, jieba.dt, jieba.posseg, jieba.posseg.dt, jieba.analyse:
        with pytest.raises(AttributeError, match=r"'get_DAG'.*inner workings"):
            owner.get_DAG("北京")
    with pytest.raises(ChrgError, match="add_word"):
        jieba.dt.FREQ["北京"] = 1
