import pytest

from chrg_py import ChrgError
from chrg_py.support.corpus import read_corpus


def row(number, word, upos="_", xpos="_"):
    return f"{number}\t{word}\t_\t{upos}\t{xpos}\t_\t_\t_\t_\t_\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "gold").write_text(text, "utf-8")
        return list(read_corpus(tmp_path / "gold"))

    return read


def test_any_whitespace_parts_words(read):
    assert read("\n 我们  出发\u3000了\t。 \n\n\ufeff# 好\n") == [
        (["我们", "出发", "了", "。"], None, 2),
        (["#", "好"], None, 4),
    ]


def test_slashes_alone_make_no_tags(read):
    (sentence,) = read("时速 km/h m/s http://a.cn/b 1/2 A/B")
    assert sentence.tags is None and len(sentence.words) == 6


def test_tags_follow_the_last_slash(read):
    (sentence,) = read("占/v 到/v 了/u 1/2/m //w ，/, ·//")
    assert sentence.words == ["占", "到", "了", "1/2", "/", "，", "·"]
    assert sentence.tags == ["v", "v", "u", "m", "w", ",", "/"]


def test_line_numbers_and_brackets_of_peoples_daily(read):
    (sentence,) = read("19980101-01-001-001/m  [城南/ns  图书馆/n]nt  [/w  新/a  ]/w  ")
    assert sentence[:2] == (["城南", "图书馆", "[", "新", "]"], ["ns", "n", "w", "a", "w"])


def test_conllu(read):
    first = row("1-2", "他来") + row(1, "他", "PRON", "PN") + row(2, "来", "VERB") + row("2.1", "_")
    text = f"# text = 他来\n{first}\n\n{row(1, 'New York', xpos='NR')}{row(1, '_')}"
    assert read(text) == [
        (["他", "来"], ["PRON", "VERB"], 3),
        (["New York"], ["NR"], 8),
        (["_"], None, 9),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("他/r 来/v 了/u\n她/r 走", "'走' is not word/TAG"),
        ("他/r 来/v 了/u\n她/r 走/", "word/TAG"),
        ("他 来 了 又 走 了\n她/r 走/v 了/u", "has tags"),
        (row(1, "他") + "2\t来\n", "ten columns"),
        ("# text = 他\n1 他 _ _ _ _ _ _ _ _\n", "tabs"),
        ('{"tokens": []}\n{"tokens": [1]}', "JSON"),
    ],
)
def test_a_bad_line_is_named(read, text, cause):
    with pytest.raises(ChrgError, match=f"gold:2: .*{cause}"):
        read(text)
