import inspect
import pickle

import pytest

import chrg_py.jieba.posseg as pseg
from chrg_py import jieba

NOUNS = "经济，政治，文化 社会，历史，经济，，，，科学，历史 经济，音乐"


def tagged(module, text, **options):
    return [tuple(one) for one in module.cut(text, **options)]


@pytest.mark.parametrize("hmm", [True, False])
@pytest.mark.parametrize(
    "text",
    [
        "我爱北京。",
        "他买了 35 个 apple，\r\n你的朋友呢？の😀",
        "她慢慢地走，你在上海学习 Python3",
        "",
    ],
)
def test_tags_are_written_as_jiebas(real, text, hmm):
    ours, theirs = tagged(pseg, text, HMM=hmm), tagged(real.posseg, text, HMM=hmm)
    # Without its model, jieba calls digits English.
    assert ours == [(word, "m" if word.isdigit() else tag) for word, tag in theirs]


def test_the_words_are_those_of_cut():
    text = " 王小明在2024年去了台北的圖書館，見 https://example.com/a 。"
    found = pseg.lcut(text.encode())
    assert [one.word for one in found] == jieba.lcut(text)
    assert inspect.isgenerator(pseg.cut(text))
    assert {("台北", "ns"), ("https://example.com/a", "eng")} <= set(map(tuple, found))


def test_a_pair_behaves_as_jiebas(real):
    def observed(pair):
        one, other = pair("北京", "ns"), pair(word="上海", flag="ns")
        shown = str(one), repr(one), list(one), one.encode("gbk"), vars(one), hash(one)
        equal = one == pair("北京", "ns"), one == pair("北京", "n"), one == ("北京", "ns")
        return shown, equal, one < other, one > other, pickle.loads(pickle.dumps(one)) == one

    assert observed(pseg.pair) == observed(real.posseg.pair)


def test_a_programs_own_tags_are_given_as_they_are(write):
    jieba.add_word("岭下雪", tag="w")
    jieba.add_word("岭下雪", 7)
    jieba.load_userdict(write("Python nz\n松果糕 3 food\n"))
    expected = [("岭下雪", "w"), ("Python", "nz"), ("松果糕", "food")]
    assert tagged(pseg, "岭下雪Python松果糕") == expected
    assert tagged(pickle.loads(pickle.dumps(pseg.dt)), "岭下雪Python松果糕") == expected


def test_a_tagger_follows_its_tokenizer(write):
    tagger = pseg.POSTokenizer(jieba.Tokenizer(write("起源 40 zz\n")))
    tagger.add_word("岭下雪", tag="nz")
    assert tagged(tagger, "我们起源岭下雪") == [("我们", "r"), ("起源", "zz"), ("岭下雪", "nz")]
    assert "岭下雪" not in dict(pseg.cut("雾凇岭下雪"))


@pytest.mark.parametrize("flags", [False, True])
def test_keywords_of_some_tags_are_jiebas(real, write, flags):
    path, text = str(write("北京 2\n上海 3\n朋友 4\n")), "我的朋友喜欢北京，也喜欢上海和北京。"
    ours, theirs = (
        one.analyse.TFIDF(path).extract_tags(text, 5, True, ("ns", "n"), flags)
        for one in (jieba, real)
    )
    assert [str(word) for word, _ in ours] == [str(word) for word, _ in theirs]
    assert [weight for _, weight in ours] == pytest.approx([weight for _, weight in theirs])


def test_a_lone_tag_needs_no_comma():
    assert jieba.analyse.extract_tags("我的朋友喜欢北京", allowPOS="ns") == ["北京"]


@pytest.mark.parametrize("flags", [False, True])
def test_textrank_is_near_jiebas(real, flags):
    ours, theirs = (
        {
            str(word): weight
            for word, weight in one.analyse.textrank(NOUNS, None, True, ["n"], flags)
        }
        for one in (jieba, real)
    )
    assert ours == pytest.approx(theirs, abs=0.06)
    assert list(ours.values()) == sorted(ours.values(), reverse=True)
    assert max(ours.values()) == 1


@pytest.mark.parametrize("text", ["", "经济", "经济，，经济", "经济， ，政治", "经济， ， 政治"])
def test_textrank_links_the_words_that_jieba_links(real, text):
    assert set(jieba.analyse.textrank(text)) == set(real.analyse.textrank(text))


def test_stop_words_serve_both_methods(write, monkeypatch):
    for extractor in jieba.analyse.default_tfidf, jieba.analyse.default_textrank:
        monkeypatch.setattr(extractor, "stop_words", set())
    jieba.analyse.set_stop_words(write("经济\n"))
    for method in jieba.analyse.extract_tags, jieba.analyse.textrank:
        assert {"经济", "历史"} & set(method(NOUNS)) == {"历史"}
    assert "经济" in jieba.analyse.TextRank().extract_tags(NOUNS)
