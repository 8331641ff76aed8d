from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from chrg_py import ChrgError
from chrg_py.segmenter.word_filter import WordFilter, default_stop_words, load_stop_words


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def kept(words, stop_words=None, punctuation=True):
    word_filter = WordFilter(load_stop_words(stop_words), punctuation)
    return " ".join(word for word in words.split() if word_filter[word])


def test_script_width_and_case_make_no_difference():
    assert kept("我們 我们 這個 这个 The ， , 书", ["我们", "這個", "ＴＨＥ", ","]) == "书"


def test_invisible_characters_make_no_difference():
    assert kept("我\u200b们 的 书", ["我们", "的\u200e"]) == "书"


def test_the_default_list_keeps_subjects_and_opinions():
    assert (
        kept("我們 覺得 這個 的確 不 是 很 好 的 書 嗎 ？", "default") == "覺得 的確 不 很 好 書 ？"
    )
    assert not any(word.isascii() for word in default_stop_words())


def test_symbols_and_emoji_count_as_punctuation():
    words = "好 3.5% C++ 〇 ① ⼈ 𠮷 \ue000 é"
    assert (
        kept(f"， …… —— “ _ $ ℃ ★ ❤️ 👨‍👩‍👧 \U0001fae9 \u200b {words}", punctuation=False) == words
    )


def test_the_filter_stays_right_when_its_cache_is_cleared(monkeypatch):
    monkeypatch.setattr("chrg_py.segmenter.word_filter._MOST_REMEMBERED", 2)
    word_filter = WordFilter(frozenset("a"), True)
    assert [word_filter[word] for word in "abcda"] == [False, True, True, True, False]
    assert len(word_filter) <= 2


def test_a_list_mixes_words_files_and_the_default():
    Path("mine.txt").write_text("书\n", "utf-8")
    given = ["default", "mine.txt", "\ufeff笔\n", "#", ".", "/", ".txt", ""]
    assert load_stop_words(iter(given)) == default_stop_words() | {
        "书",
        "笔",
        "#",
        ".",
        "/",
        ".txt",
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_punctuation_is_a_word_in_a_list_of_one_a_line(encoding):
    words = [
        "#",
        '"',
        "我们",
        ",",
        "已经",
        "'",
        "##",
        "//",
        "[",
        '""',
        ",,",
        "0",
        "“",
        "#话题#",
        "|",
    ]
    text = "# 我的 停用词\r\n\r\n" + "".join(f"{word} \r\n" for word in words)
    Path("stop.txt").write_bytes(text.encode(encoding))
    assert load_stop_words("stop.txt") == set(words)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.txt", "的,了,the, 是", "的|了|the|是"),
        ("a.txt", "的，了、是；在\n和", "的|了|是|在|和"),
        ("a.txt", "的 了 # , 是 。\n！ ?", "的|了|#|,|是|。|!|?"),
        ("a.txt", "的,了\n是,在\n", "的|了|是|在"),
        ("a.txt", "'的', '了'", "的|了"),
        ("a.txt", "的 # 助词\nNew York\nword\n", "的|new york|word"),
        ("a.txt", "a an the of", "a|an|the|of"),
        ("a.txt", "停用词\n的\n了", "的|了"),
        ("a.txt", "的 900 u\n了 80 ul\n是", "的|了|是"),
        ("a.txt", "1\t的\t助词\n2\t,\t标点\n", "的|,"),
        ("a.txt", '["的", "\\"", ","]', '的|"|,'),
        ("a.txt", '[\n"\n的\n]', '[|"|的|]'),
        ("a.txt", str(["的", "'", ","]), "的|'|,"),
        ("a.py", 'stop_words = {\n    "的",\n    "了",\n}\n', "的|了"),
        ("a.txt", "的/u\n了:20\nand/or", "的|了|and/or"),
        ("a.csv", "id,内容\n1,的\n2,了\n", "的|了"),
        ("a.json", '{"zh": ["的"], "en": ["the"]}', "的|the"),
        ("a.csv", 'word\n的\n","\n""""\n#\n', '的|,|"|#'),
        ("a.csv", '停用词表,,\n序号,词语,备注\n1,的,常见\n,,\n2,",",标点\n', "的|,"),
        ("a.csv", ",0\n0,的\n1,了\n", "的|了"),
        ("a.csv", "的,\n了,\n", "的|了"),
    ],
)
def test_files_as_people_save_them(name, text, words):
    Path(name).write_text(text, "utf-8")
    assert load_stop_words(name) == set(words.split("|"))


def test_a_workbook():
    book = openpyxl.Workbook()
    for row in [["停用词", "备注"], ["的", "常见"], [","], [0]]:
        book.active.append(row)
    book.save("stop.xlsx")
    assert load_stop_words("stop.xlsx") == {"的", ",", "0"}


@pytest.mark.parametrize("text", ["的/了/是", "[的, 了, 是]", "<p>的</p>"])
def test_a_line_that_looks_unparsed_is_named(text):
    Path("stop.txt").write_text(text, "utf-8")
    with pytest.warns(UserWarning, match="looks like more"):
        load_stop_words("stop.txt")


def test_an_empty_file_gets_a_warning():
    Path("stop.txt").write_text("# 以后再写\n", "utf-8")
    with pytest.warns(UserWarning, match="no stop words"):
        assert not load_stop_words("stop.txt")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("的", "a list of words"),
        (["absent.txt"], "no such file"),
        (True, "not bool"),
        (pd.DataFrame({"word": ["的"]}), "one column"),
        (["的", float("nan")], "nan is no word"),
        ("bad.json", "not valid JSON"),
    ],
)
def test_a_mistake_gets_a_message(given, message):
    Path("bad.json").write_text('["的"', "utf-8")
    with pytest.raises(ChrgError, match=message):
        load_stop_words(given)
