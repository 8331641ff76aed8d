"""Search mode's parts, `terms` and `fold`."""

import json
import pickle
import re
from collections import Counter

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from whoosh import fields, qparser
from whoosh.filedb.filestore import RamStorage

from chrg_py import ChrgError, Segmenter, cut, fold, jieba
from chrg_py.cli import main

terms = Segmenter().terms
FOUND_BY = {
    "熟悉MySQL/Redis/Kafka": ["Redis", "mysql"],
    "COVID-19疫苗": ["covid", "19"],
    "型号XR500-B2": ["XR500", "B2", "500"],
    "见report_final.pdf": ["report", "pdf"],
    "2024年发布": ["2024"],
    "修改config.yaml": ["yaml"],
    "支持USB-C充电": ["USB"],
    "iPhone15很贵": ["iphone"],
    "卖了3.5万": ["3.5"],
    "写信给li.lei@example.org": ["example"],
}
FRAGMENTS = ["电视台", "研究生", "的", "著名", "USB-C", "iPhone15", "3.5", "C++", "，", "/", "T恤"]
RARE = ["看著", "😀", "é", "İ", "ΟΣ", " ", "\n", "\u200b"]
texts = st.lists(st.sampled_from(FRAGMENTS + RARE), max_size=12).map("".join)


@pytest.mark.parametrize(("text", "queries"), FOUND_BY.items())
def test_a_compound_is_found_by_its_parts(text, queries):
    index = RamStorage().create_index(
        fields.Schema(text=fields.TEXT(analyzer=jieba.analyse.ChineseAnalyzer()))
    )
    with index.writer() as writer:
        writer.add_document(text=text)
    for query in queries:
        assert query.lower() in map(str.lower, cut(text, search=True))
        assert set(terms(query)) <= set(terms(text))
        with index.searcher() as searcher:
            assert len(searcher.search(qparser.QueryParser("text", index.schema).parse(query))) == 1


def test_search_mode_does_not_take_a_number_apart():
    assert cut("1,200.5和don't，3.5%", search=True) == ["1,200.5", "和", "don't", "，", "3.5%"]


def test_an_index_that_lacks_the_parts_is_not_asked_for_them():
    tokenizer = jieba.analyse.analyzer.ChineseTokenizer()
    assert "USB" in [token.text for token in pickle.loads(pickle.dumps(tokenizer))("USB-C")]
    vars(tokenizer).clear()
    assert [token.text for token in tokenizer("电视台USB-C")] == ["电视", "电视台", "USB-C"]


@given(st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join))
def test_the_terms_are_those_that_plain_python_gives(text):
    tokens = Segmenter(punctuation=False).segment(fold(text), search=True)
    spans = {(token.start, token.end) for token in tokens}
    expected = Counter()
    for word in Segmenter(punctuation=False).segment(fold(text)):
        expected.update(re.findall("[一-鿿]|[a-z]+|[0-9]+", word.text))
        pairs = re.finditer("(?=[一-鿿]{2})", word.text)
        spans.update((word.start + pair.start(), word.start + pair.start() + 2) for pair in pairs)
    expected.update(fold(text)[start:end] for start, end in spans)
    assert Counter(terms(text)) == expected


@given(texts)
def test_terms_are_folded_and_have_no_whitespace_or_bare_marks(text):
    assert terms(text) == terms(fold(text))
    for term in terms(text):
        assert term.split() == [term] == [fold(term)]
        assert any(map(str.isalnum, term))


def test_script_width_case_and_invisible_characters_make_no_difference():
    plain = terms("台湾的电视台报道了usb-c,café")
    assert terms("臺灣的電視\u200b臺報道了ＵＳＢ－Ｃ，CAFE\u0301") == plain


@given(st.text())
def test_fold_keeps_offsets_and_is_final(text):
    assert len(fold(text)) == len(text)
    assert fold(fold(text)) == fold(text)


def test_a_long_text_has_the_terms_of_its_lines():
    line = "电视台报道了XR500-B2的发布。\n"
    assert terms(line * 5000) == terms(line) * 5000


def test_terms_follow_the_segmenters_settings():
    segmenter = Segmenter(user_dict=["青梅气泡饮", "Blue Harbor"], stop_words=["我们"], pos=True)
    found = segmenter.terms("我们喝青梅氣泡飲和blue harbor")
    assert {"青梅气泡饮", "青梅", "饮", "blue", "harbor"} <= set(found)
    assert not {"我们", "我", "blue harbor"} & set(found)


@pytest.mark.parametrize("function", [fold, terms])
def test_only_text_is_taken(function):
    with pytest.raises(ChrgError, match="must be a str"):
        function(b"x")


def test_the_command(tmp_path):
    def run(*arguments):
        return CliRunner().invoke(main, ["segment", "--terms", *map(str, arguments)])

    lines = ["電視台", "", "。", "USB-C"]
    (tmp_path / "a.txt").write_text("\n".join(lines), "utf-8")
    assert run(tmp_path / "a.txt").output.splitlines() == [" ".join(terms(x)) for x in lines]
    record = json.loads(run("--text", "電視", "--format", "jsonl").output)
    assert record == {"text": "電視", "terms": ["电视", "电", "视"]}
    (tmp_path / "a.csv").write_text("id,名\n1,電視\n", "utf-8")
    assert "1,電視,电视 电 视" in run(tmp_path / "a.csv", "--column", "名").output
    assert "drop --search" in run("--text", "好", "--search").output
