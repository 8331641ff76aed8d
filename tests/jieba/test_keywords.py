import pytest

from chrg_py import ChrgError, jieba

TEXT = "图书馆 图书馆，北京，石墨，我们，The，the，书，……，岭下雪，经济，北京"
IDF = "北京 2\n图书馆 3.5\n石墨 4\n经济 0.25\n上海 9\n"


@pytest.fixture
def ours():
    return jieba.analyse.TFIDF()


@pytest.mark.parametrize("most", [2, 20, 0, None, -1])
def test_with_one_idf_file_the_weights_are_jiebas(real, write, most):
    path, text = str(write(IDF)), TEXT.replace("岭下雪", "上海")
    ours, theirs = (one.analyse.TFIDF(path).extract_tags for one in (jieba, real))
    assert ours(text, most) == theirs(text, most)
    assert dict(ours(text, most, True)) == pytest.approx(dict(theirs(text, most, withWeight=True)))


def test_the_default_idf_is_on_jiebas_scale(real, ours):
    theirs = real.analyse.default_tfidf
    assert ours.median_idf == pytest.approx(theirs.median_idf, abs=0.5)
    for word in "我们", "经济", "石墨":
        assert ours.idf_freq[word] == pytest.approx(theirs.idf_freq[word], abs=1.5)
    assert "岭下雪" not in ours.idf_freq


def test_added_words_are_keywords_and_punctuation_is_not():
    jieba.add_word("岭下雪")
    found = jieba.analyse.extract_tags(TEXT.encode(), topK=None)
    assert set(found[:2]) == {"岭下雪", "图书馆"}
    assert set(found[2:]) == {"石墨", "北京", "经济", "我们"}
    assert jieba.analyse.tfidf("") == jieba.analyse.extract_tags("，书") == []


def test_stop_words_add_up_and_match_in_either_script(write, ours):
    ours.set_stop_words(write("圖書館\r\n北京\r\n", "utf-16"))
    ours.set_stop_words(write("石墨\n"))
    ours.stop_words.add("我们")
    assert ours.extract_tags("图书馆，北京，石墨，我們，The，经济") == ["经济"]
    assert jieba.analyse.extract_tags("北京") == ["北京"]


@pytest.mark.parametrize(
    "lines", [IDF.replace(" ", "\t"), IDF.replace(" ", ","), f"\ufeff{IDF}\r\n  1.5\n# 备注\n"]
)
def test_idf_files_as_people_save_them(write, ours, lines):
    ours.set_idf_path(write(lines))
    assert ours.extract_tags("圖書館", withWeight=True) == [("圖書館", 3.5)]
    assert ours.extract_tags("经济", withWeight=True) == [("经济", 0.25)]
    assert len(ours.idf_freq) == 5


@pytest.mark.parametrize(("lines", "message"), [("北京 2\n上海\n", "txt:2: "), ("\n", "no lines")])
def test_a_bad_idf_file_is_refused(write, ours, lines, message):
    with pytest.raises(ChrgError, match=message):
        ours.set_idf_path(write(lines))
    with pytest.raises(FileNotFoundError):
        ours.set_idf_path("absent.txt")
