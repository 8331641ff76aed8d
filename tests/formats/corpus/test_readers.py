import pytest

from chrg_py import ChrgError
from chrg_py.formats.corpus import read_corpus


def row(number, word, upos="_", xpos="_"):
    return f"{number}\t{word}\t_\t{upos}\t{xpos}\t_\t_\t_\t_\t_\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "gold").write_text(text, "utf-8")
        return [sentence[:3] for sentence in read_corpus(tmp_path / "gold")]

    return read


def test_any_whitespace_separates_words(read):
    assert read("\n 我们  出发\u3000了\t。 \n\n\ufeff# 好\n") == [
        (["我们", "出发", "了", "。"], None, 2),
        (["#", "好"], None, 4),
    ]


def test_slashes_alone_make_no_tags(read):
    ((words, tags, _),) = read("时速 km/h m/s http://a.cn/b 1/2 A/B")
    assert tags is None and len(words) == 6


def test_tags_follow_the_last_slash(read):
    ((words, tags, _),) = read("占/v 到/v 了/u 1/2/m //w ，/, ·//")
    assert words == ["占", "到", "了", "1/2", "/", "，", "·"]
    assert tags == ["v", "v", "u", "m", "w", ",", "/"]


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
        ("他\tr\n来\n了\tu\n。\tw", "not a word and its tag"),
        ("\n我\tB\n们\tE\n来\tE", "'来' after '我们' has the mark 'E'"),
        ('{"tokens": []}\n{"tokens": [1]}', "JSON"),
    ],
)
def test_a_bad_line_is_named(read, text, cause):
    with pytest.raises(ChrgError, match=f"gold:2: .*{cause}"):
        read(text)


WORDS, TAGS = [["我们", "来", "。"], ["图书馆"]], [["r", "v", "w"], ["n"]]


@pytest.mark.parametrize(
    "text",
    [
        "我\tB\n们\tE\n来\tS\n。\tS\n\n图\tB\n书\tM\n馆\tE\n",
        "我 B\n们 I\n来 B\n。 B\n\n\n图 B\n书 I\n馆 I",
        "我 b\n们 e\n来 s\n。 s\n图 b\n书 m\n馆 e\n",
        "我 CN B\n们 CN E\n来 CN S\n。 PUNC S\n\n图 CN B\n书 CN B2\n馆 CN E\n",
        "我 B-SEG\n们 E-SEG\n来 S-SEG\n。 S-SEG\n\n图 B-SEG\n书 M-SEG\n馆 E-SEG\n",
        "我/B 们/E 来/S 。/S\n图/B 书/M 馆/E\n",
        '{"id": 1, "tokens": [{"text": "我们"}, {"text": "来"}, {"text": "。"}]}\n'
        '{"words": ["图书馆"]}',
        '{"labels": ["B", "E", "S", "S"], "tokens": ["我", "们", "来", "。"]}\n'
        '{"tokens": ["图", "书", "馆"], "labels": ["B", "M", "E"]}',
        "我/B\n们/E\n来/S\n。/S\n\n图/B\n书/M\n馆/E\n",
        '["我们", "来", "。"]\n["图书馆"]',
        "['我们', ' ', '来', '。']\n['图书馆']",
    ],
)
def test_formats_without_tags(read, text):
    assert [sentence[:2] for sentence in read(text)] == [(words, None) for words in WORDS]


@pytest.mark.parametrize(
    "text",
    [
        "我们\tr\n来\tv\n。\tw\n\n图书馆\tn\n",
        "# part one\nword\ttag\n我们\tr\n来\tv\n。\tw\n\n图书馆\tn\n",
        "我们 r\n来 v\n。 w\n图书馆 n\n",
        "我们 r O\n来 v O\n。 w O\n\n图书馆 n B-LOC\n",
        "我们\tr,*,wo_men\n来\tv,*,lai\n。\tw,*,*\nEOS\n图书馆\tn,*,*\nEOS\n",
        "我 B-r\n们 E-r\n来 S-v\n。 S-w\n\n图 B-n\n书 M-n\n馆 E-n\n",
        "我们_r 来_v 。_w\n图书馆_n\n",
        "我们|r 来|v 。|w\n图书馆|n\n",
        "我们／r 来／v 。／w\n图书馆／n\n",
        "我们[r] 来[v] 。[w]\n图书馆[n]\n",
        "我们#r 来#v 。#w\n图书馆#n\n",
        "我们(r)\u3000来(v)\u3000。(w)\n图书馆(n)\n",
        '{"pos": ["r", "v", "w"], "words": ["我们", "来", "。"]}\n[["图书馆", "n"]]',
    ],
)
def test_formats_with_tags(read, text):
    assert [sentence[:2] for sentence in read(text)] == list(zip(WORDS, TAGS, strict=True))


@pytest.mark.parametrize("end", ["\n", "\n\n"])
@pytest.mark.parametrize("tag", ["", "/x"])
def test_a_word_a_line(read, end, tag):
    sentences = [["他", "来", "。"], ["我们", "走", "！"]]
    text = end.join("\n".join(word + tag for word in words) for words in sentences)
    assert [words for words, _, _ in read(text)] == sentences


def test_tags_in_chinese(read):
    assert read("我们/代词 来/动词")[0][:2] == (["我们", "来"], ["代词", "动词"])


@pytest.mark.parametrize(
    "text",
    [
        "维生素 C",
        "打开 App\n学习 Python",
        "好\n\n对\n\n走",
        "他\t来\t了\n她\t走\t了",
        "snake_case 和 user_id",
        "[ 注 ] 见 下 , 共 1,200 字",
        "< b > 是 标签",
        "( A ) 对 / 错",
    ],
)
def test_plain_text_that_is_like_another_format(read, text):
    assert [words for words, _, _ in read(text)] == list(
        filter(None, map(str.split, text.split("\n")))
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,text\n1,我们 来\n2,他 走", "a table"),
        ("1\t我们 来\n2\t他 走", "a table"),
        ("我们来\t我们 来\n他走\t他 走", "a table"),
        ("PRON\t我们\nVERB\t来", "a table"),
        ("我们来\tBES", "column of marks"),
        ("我们来 BES", "column of marks"),
        ("我们 来 ||| r v", "column of marks"),
        ("我们 r 来 v\n他 r 走 v", "a space before each tag"),
        ("我 们 来\nB E S\n他 走\nS S", "by turns"),
        ("我B 们E 来S", "another layout"),
        ("B 我\nE 们", "another layout"),
        ("1 我们 r\n2 来 v", "a table"),
        ("1 我们 我们 PRON PN _ 2 nsubj _ _", "tabs have become spaces"),
        ("我们/r来/v了/u", "no spaces"),
        ("__label__1 我们 来", "classes"),
        ('{"tokens": ["我", "们", "来"], "labels": [0, 2, 3]}', "marked with numbers"),
        ("我们/来/了\n他/ 走/ 了", "separated by /"),
        ("我们 12 r\n来 3 v", "word list"),
        ("我们\t12\n来\t3", "word list"),
        ("( (IP (NP (PN 他)) (VP (VV 来))))", "trees"),
        ('<?xml version="1.0"?>\n<s>他 来</s>', "XML"),
        ("他 O\n去 O\n北 B-LOC\n京 I-LOC", "marked for names"),
        ('[\n  {"tokens": ["他"]}\n]', "one sentence in JSON"),
        ('{\n  "tokens": ["他"]\n}', "one sentence in JSON"),
        ('{"id": 1, "text": "他来了"}', "one sentence in JSON"),
    ],
)
def test_other_formats_are_refused(read, text, cause):
    with pytest.raises(ChrgError, match=f"gold:1: .*{cause}"):
        read(text)


@pytest.mark.parametrize(
    ("comment", "misc", "written"),
    [
        ("# text = 他说 good\n", "SpaceAfter=No", "他说 good"),
        ("# text = 他说 good\n", "_", "他说 good"),
        ("", "SpaceAfter=No", "他说 good"),
        ("", "_", "他说good"),
        ("# text = 他 说 good\n", "_", "他说good"),
    ],
)
def test_conllu_keeps_its_spaces_unless_they_are_the_answer(tmp_path, comment, misc, written):
    text = comment + row(1, "他").replace("_\n", f"{misc}\n") + row(2, "说") + row(3, "good")
    (tmp_path / "gold").write_text(text * 2, "utf-8")
    assert [sentence.written for sentence in read_corpus(tmp_path / "gold")] == [written] * 2
