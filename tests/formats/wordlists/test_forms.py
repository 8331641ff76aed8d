import bz2
import io
import subprocess
import sys

import pandas as pd
import pytest
from openpyxl import Workbook

from chrg_py import ChrgError
from chrg_py.formats.wordlists.from_python import files_and_entries
from chrg_py.formats.wordlists.readers import read_entries

# A warning that a test does not expect fails it.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

BOTH = [("雾凇岭", 1234, "ns"), ("松果糕", 20, "n")]


@pytest.fixture
def read(tmp_path):
    def read(text, name="words.txt"):
        (tmp_path / name).write_text(text, "utf-8")
        return [entry[:3] for entry in read_entries(tmp_path / name)]

    return read


@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("云计算", ("云计算", None, None)),
        ("云计算 0", ("云计算", 0, None)),
        ("云计算 nz", ("云计算", None, "nz")),
        ("云计算 product", ("云计算", None, "product")),
        ("云计算 名词", ("云计算", None, "名词")),
        ("云计算 PRODUCT", ("云计算", None, "PRODUCT")),
        ("云计算/n", ("云计算", None, "n")),
        ("云计算,20,n", ("云计算", 20, "n")),
        ("米/s", ("米/s", None, None)),
        ("云计算 nz 5", ("云计算", 5, "nz")),
        ("云计算 5 名词", ("云计算", 5, "名词")),
        (" 云计算\u3000１２  NOUN \r", ("云计算", 12, "NOUN")),
        ("\ufeff云计算 1,234 n # 例：云计算 很好", ("云计算", 1234, "n")),
        ("云计算 0.5", ("云计算", 0.5, None)),
        ("Blue Harbor基金 50 nz", ("Blue Harbor基金", 50, "nz")),
        ("New York", ("New York", None, None)),
        ("New\xa0York", ("New York", None, None)),
        ("New York ns", ("New York", None, "ns")),
        ("New York 10", ("New York", 10, None)),
        ("machine learning", ("machine learning", None, None)),
        ("维生素 C", ("维生素 C", None, None)),
        ("iPhone 15", ("iPhone 15", None, None)),
        ("iPhone 15 Pro", ("iPhone 15 Pro", None, None)),
        ("iPhone 15 3 nz", ("iPhone 15", 3, "nz")),
        ("iPhone 0", ("iPhone", 0, None)),
        ('"小米 14" nz', ("小米 14", None, "nz")),
        ("小米 14\t7", ("小米 14", 7, None)),
        ("C++ 10", ("C++", 10, None)),
        ("2008", ("2008", None, None)),
        ("雾岭市园林局 nto 2", ("雾岭市园林局", 2, "nto")),
        ("雾岭市人大 nt 3 ns 1", ("雾岭市人大", 3, "nt")),
        ("卡拉OK shop 3", ("卡拉OK", 3, "shop")),
        ("C++ nz 100", ("C++", 100, "nz")),
        ("machine learning 5", ("machine learning", 5, None)),
        ("维生素 C 5", ("维生素 C", 5, None)),
        ("小米 14 pro 5 nz", ("小米 14 pro", 5, "nz")),
        ("雾岭电视台 nt/n", ("雾岭电视台", None, "nt")),
        ("松果糕 n v", ("松果糕", None, "n")),
        ("松果糕/CAKE", ("松果糕", None, "CAKE")),
        ("松果糕/名词", ("松果糕", None, "名词")),
        ("松果糕_nz", ("松果糕", None, "nz")),
        ("松果糕/n 5", ("松果糕", 5, "n")),
        ("松果糕/n/song guo gao/null", ("松果糕", None, "n")),
        ("C++/nz", ("C++", None, "nz")),
        ("松果糕：12", ("松果糕", 12, None)),
        ("松果糕 - 12", ("松果糕", 12, None)),
        ("松果糕@n@12", ("松果糕", 12, "n")),
        ("松果糕／n", ("松果糕", None, "n")),
        ("松果糕 １２ ｎ", ("松果糕", 12, "n")),
        ("松果糕 12 n//旧", ("松果糕", 12, "n")),
        ("松果糕\tuserDefine\t1000", ("松果糕", 1000, "userDefine")),
        ("- 20 w", ("-", 20, "w")),
        ("李娜 Li Na\t5", ("李娜 Li Na", 5, None)),
        ("松果糕\tsong guo gao\t5", ("松果糕", 5, None)),
        ("时间 time", ("时间", None, "time")),
        ("2. New York 5 ns", ("New York", 5, "ns")),
        ("松\u200b果\xad糕\ufeff\u200e 5\u2060", ("松果糕", 5, None)),
        *((f"{item}松果糕", ("松果糕", None, None)) for item in ["1. ", "1、", "(2)", "①", "- "]),
        *(
            (line, ("松果糕", None, None))
            for line in [
                "'song'guo'gao 松果糕",
                "songguogao 松果糕",
                "松果糕 song guo gao",
                "松果糕 sōngguǒgāo pine cake",
                "松果糕  song1 guo3 gao1  ",
                "松果糕（sōng guǒ gāo）",
                "松果糕 0 ㄙㄨㄥ ㄍㄨㄛˇ ㄍㄠ",
                "松果糕 song'guo'gao -3.2",
                "sgg,1=松果糕",
            ]
        ),
        *(
            (word, (word, None, None))
            for word in [
                *["阿莫西林 0.25g", "可乐 330ml", "华为 5G", "酒精 75%", "奥迪 A6", "地铁 3号线"],
                *["3.5寸", "5.12地震", "元/kg", "次/min", "TCP/IP", "and/or", "[微笑]", "12:30"],
                *["👩\u200d🍳", "１／４"],
            ]
        ),
        *((word, (word, None, None)) for word in ["F#", "#话题#", "%", '"', "a\\b", "1,000", ","]),
    ],
)
def test_a_line_reads_the_same_from_python_and_from_a_file(read, line, entry):
    assert files_and_entries([line], "words")[0][:3] == entry
    assert read(line) == [entry]


def test_a_number_after_a_latin_word_is_a_frequency_where_the_file_has_frequencies(read):
    assert read("Python 100\n云计算 5") == [("Python", 100, None), ("云计算", 5, None)]


@pytest.mark.parametrize(
    "text",
    [
        "# 词表\n\n雾凇岭 1234 ns\n## more\n松果糕 20 n\n\x1a",
        "word freq tag\n雾凇岭 1234 ns\n松果糕\t20 n",
        "雾凇岭\t1234\tns\n松果糕 20 n\n",
        "雾凇岭\t1234\tns\n松果糕\t20\tn\n",
        "雾凇岭\t1234\tns\n松果糕\t20\tn\n\t\t\n".replace("\t", ";"),
        '雾凇岭,"1,234",ns,,\n,,,,\n松果糕, 20.0 ,n,,\n',
        "雾凇岭，1234，ns\n松果糕，20，n\n",
        '"Word","Frequency","POS"\n"雾凇岭","1.234E+03","ns"\n"松果糕","20","n"\n',
        "词性;词语;词频\nns;雾凇岭;1.234\nn;松果糕;20,0\n",
        "雾凇岭\t1.234\tns\n松果糕\0\t20,0\tn\n",
        "sep=;\n雾凇岭;1 234;ns\n松果糕;20;n\n",
        '我的词表,,,,\n\n序号,詞彙,备注,次數,詞性\n1,雾凇岭,"两行\n的,备注",1234,ns\n2,松果糕,,20,n',
        "1,ns,雾凇岭,1234\n2,n,松果糕,20\n",
        "产品,freq,tag\n雾凇岭,1234,ns\n松果糕,20,n\n",
        "雾凇岭 1234 ns  # 地名, new\n松果糕 20 n  # 点心, old\n",
        "雾凇岭   1234   ns\n松果糕     20    n\n",
        "雾凇岭\t1234\tns\n松果糕\t\t20\t\tn\n",
        "雾凇岭 1234 ns,,\n松果糕 20 n,,\n",
        "词语,词频,词性\n雾凇岭,1234,ns\n词语,词频,词性\n松果糕,20,n\n",
        "基本信息,统计,\n词语,词频,词性\n雾凇岭,1234,ns\n松果糕,20,n\n",
        "name,词语,词频,词性\nA1,雾凇岭,1234,ns\nA2,松果糕,20,n\n",
        " word | freq | tag\n-----+-----+----\n 雾凇岭 | 1234 | ns\n 松果糕 | 20 | n\n",
        "雾凇岭,ns,1234\n松果糕,n,20,v,1\n",
        "雾凇岭\t1234\tns,n,\n松果糕\t20\tn,\n",
        "雾凇岭\twu song ling\t1234\tns\n松果糕\tsong guo gao\t20\tn\n",
        "雾凇岭: 1234: ns\n松果糕: 20: n\n",
        ",0,1,2\n0,雾凇岭,1234,ns\n1,松果糕,20,n\n",
        ",word,count,flag\n0,雾凇岭,1234,ns\n7,松果糕,20,n\n",
        "A001,雾凇岭,1234,ns\nA002,松果糕,20,n\n",
        "序号 词语 词频 词性\n1 雾凇岭 1234 ns\n2 松果糕 20 n\n",
        "     word  freq tag\n0  雾凇岭  1234  ns\n1  松果糕    20   n\n",
        "| 词语 | 词频 | 词性 |\n|---|---:|---|\n| 雾凇岭 | 1234 | ns |\n| 松果糕 | 20 | n |\n",
        "```csv\n雾凇岭,1234,ns\n松果糕,20,n\n```\n",
        '{"雾凇岭": [1234, "ns"], "松果糕": [20, "n"]}',
        '{"雾凇岭": {"freq": 1234, "pos": "ns"}, "松果糕": {"pos": "n", "freq": 20}}',
        '{"code": 0, "data": [["雾凇岭", 1234, "ns"], ["松果糕", 20, "n"]]}',
        '{"word": ["雾凇岭", "松果糕"], "freq": [1234, 20], "tag": ["ns", "n"]}',
        '{"word": "雾凇岭", "freq": 1234, "tag": "ns"}\n{"tag": "n", "word": "松果糕", "freq": 20}',
        "[('雾凇岭', 1234, 'ns'),\n ('松果糕', 20, 'n')]",
        "('雾凇岭', 1234, 'ns')\n('松果糕', 20, 'n')\n",
    ],
)
@pytest.mark.parametrize("name", ["words.txt", "words.csv"])
def test_layouts(read, text, name):
    assert read(text, name) == BOTH


def test_rows_whose_cells_come_in_another_order(read):
    assert read("雾凇岭\tns\t1234\n" + "松果糕\t20\tn\n" * 2)[:2] == BOTH
    assert read("雾凇岭\tplace\n松果糕\t20\tn\n")[0] == ("雾凇岭", None, "place")


def test_absent_cells_and_zero(read):
    assert read("word,freq,tag\n甲,,n\n乙,0\n丙\n") == [
        ("甲", None, "n"),
        ("乙", 0, None),
        ("丙", None, None),
    ]


def test_a_heading_is_a_word_outside_a_table(read):
    assert read("词语\n词频\n") == [("词语", None, None), ("词频", None, None)]
    assert read("词语,n\n频率,n\n") == [("词语", None, "n"), ("频率", None, "n")]
    assert read("词语\n小米\n", "words.csv") == [("小米", None, None)]


def test_commas_in_the_words_of_a_list(read):
    words = ["不入虎穴，焉得虎子", "一不做,二不休"]
    assert read("\n".join([*words, "甲", "乙"]))[:2] == [(word, None, None) for word in words]
    with pytest.warns(UserWarning, match="as one word each"):
        assert read("\n".join(words)) == [(word, None, None) for word in words]


def test_a_quotation_mark_in_tsv_is_a_word(read):
    assert read('"\t5\n甲\t3\n') == [('"', 5, None), ("甲", 3, None)]


def test_cedict(read):
    text = "# CC-CEDICT\n#! version=1\n霧凇 雾凇 [wu4 song1] /rime, frost/\n% % [pa1] /percent/\n"
    assert [word for word, _, _ in read(text)] == ["霧凇", "雾凇", "%"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("freq,tag\n1,n", "no column of words"),
        ('["甲",\n"乙"}', "not valid JSON"),
        ('{"word": "甲"}\n{"word": 乙}', "not valid JSON"),
        ('甲,1\n"乙,2\n丙,3', "quotation mark"),
        ("word,freq\n乙,1,234", "more cells"),
        ("甲 甲 [jia3] /first/\n乙 乙 yi3", "CC-CEDICT"),
    ],
)
def test_a_bad_line_is_named(read, text, cause):
    with pytest.raises(ChrgError, match=rf"words\.txt:2: .*{cause}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "松果糕\tsong'guo'gao\t12\n米糕\tmi'gao\t0\n",
        "松果糕(song|guo|gao) 12\n米糕(mi|gao) 0\n",
        "song'guo'gao 松果糕 12\nmi'gao 米糕 0\n",
        "松果糕 songguogao 12\n米糕 migao 0\n",
        "松果糕,12,ㄙㄨㄥ ㄍㄨㄛˇ ㄍㄠ\n米糕,0,ㄇㄧˇ ㄍㄠ\n",
        "# Rime\n---\nname: a\n...\n#点心\n松果糕\tsgg\t12\n米糕\tmg\t0\n",
        "---\ncolumns:\n  - weight\n  - text # 词\nname: a\n...\n12\t松果糕\n\t米糕\n",
    ],
)
def test_an_input_methods_weight_of_zero_removes_nothing(read, text):
    assert read(text) == [("松果糕", 12, None), ("米糕", None, None)]


@pytest.mark.parametrize(
    "text",
    [
        '["松果糕", "米糕", "豆花"]',
        "words = ['松果糕' '米糕'\n '豆花']",
        '{"name": "bakery", "words": ["松果糕", "米糕", "豆花"]}',
        '{"松果糕": 0, "米糕": 1, "豆花": 2}',
        ",0\n0,松果糕\n1,米糕\n2,豆花\n",
        ",品名\n0,松果糕\n5,米糕\n2,豆花\n",
        "0,松果糕\n1,米糕\n2,豆花\n",
        '"","x"\n"1","松果糕"\n"2","米糕"\n"3","豆花"\n',
        "一、松果糕\n二、米糕\n（三）豆花\n",
        "a. 松果糕\nb. 米糕\nc) 豆花\n",
        "1: 松果糕\n2: 米糕\n3：豆花\n",
        "'松果糕',\n'米糕',\n'豆花'\n",
        "word,tag\n松果糕,NULL\n米糕,-\n豆花,\\N\n",
        "0 松果糕\n1 米糕\n2 豆花\nName: word, dtype: object\n",
        "sōngguǒgāo,松果糕\nmǐgāo,米糕\ndòuhuā,豆花\n",
        "songguogao\t松果糕\tzh-CN\nmigao\t米糕\tzh-CN\ndouhua\t豆花\tzh-CN\n",
        "sgg,1=松果糕\nmg,1=米糕\ndh,2=豆花\n",
        "松果糕,0,0,-1234,*\n米糕,0,0,500,*\n豆花,0,0,0,*\n",
        "类别,词语,库存\n点心,松果糕,0\n点心,米糕,1\n小吃,豆花,3\n",
    ],
)
def test_what_only_looks_like_a_frequency_or_a_tag(read, text):
    assert read(text) == [(word, None, None) for word in ["松果糕", "米糕", "豆花"]]


@pytest.mark.parametrize(
    ("text", "how"),
    [
        ("松果糕，米糕，豆花", "several words"),
        ("松果糕 米糕 豆花", "several words"),
        ("松果糕、米糕 => 豆花", "several words"),
        ("松果糕/n 米糕/n 豆花/n", "several words"),
        ("松果糕 点心\n米糕 点心\n豆花 小吃", "as its tag"),
        ("松果糕 CAKE 3\n米糕 CAKE 2\n豆花 SNACK 1", "as its tag"),
        ("  12 松果糕\n   3 米糕\n   0 豆花", "before the words are read as frequencies"),
        ("松果糕 12 0.5\n米糕 3 0.2\n豆花 1 0.1", "2 numbers"),
        ("松果糕 CAKE 3\n米糕 2\n豆花", "'CAKE' is read as the tag"),
        ("58 松果糕\n360 米糕\n720 豆花", "before the words are left out"),
        ("sjou 松果糕\noyou 米糕\ngkaw 豆花", "as codes"),
        ("新品词表,\n松果糕,3\n米糕,2\n豆花,1", "title"),
        ("松果糕,3\n米糕,2\n豆花,1\n合计,6", "total"),
        ("行标签,计数项:词语\n松果糕,3\n米糕,2\n豆花,1\n总计,6", "total"),
        ("text,keyword\n买松果糕,松果糕\n吃米糕,米糕\n喝豆花,豆花", "Only column 2"),
        ("松果糕 0\n米糕 1\n豆花 2", "numbers from 0"),
        ("点心,松果糕\n点心,米糕\n点心,豆花", "from column 2"),
        ("编号,商品名称,库存\nA01,松果糕,0\nA02,米糕,1\nA03,豆花,5", "header .* from '商品名称'"),
        ("Counter({'松果糕': 12, ' ': 9, '米糕': 3, '豆花': 1})", "no word in column 1"),
        ("---\nimport_tables: [base]\n...\n松果糕\n米糕\n豆花", "imports are not read: 'base'"),
    ],
)
def test_a_guess_about_a_file_gets_a_warning(read, text, how):
    with pytest.warns(UserWarning, match=how):
        entries = read(text)
    assert [word for word, count, _ in entries if count != 0] == ["松果糕", "米糕", "豆花"]


def test_a_word_may_be_like_a_title_or_a_total(read):
    text = "手表\n新华词典,5\n合计,9\n"
    assert [word for word, _, _ in read(text, "words.csv")] == ["手表", "新华词典", "合计"]


def test_the_numbers_of_a_list_are_told_from_those_of_its_words(read):
    def words(text):
        return " ".join(word for word, _, _ in read(text.replace(" ", "\n")))

    assert words("1.T恤 2.米糕 3.5G手机") == "T恤 米糕 5G手机"
    for text in ["1号线 2号线 3号线 4号线", "1.5寸 2.5寸 3.5寸", "1号店 3D打印 4S店 5G手机"]:
        assert words(text) == text
    with pytest.warns(UserWarning, match="before the words are left out"):
        assert words("1米糕 2豆花 3青团 4汤圆") == "米糕 豆花 青团 汤圆"
    with pytest.warns(UserWarning, match="as one word each"):
        assert words("米糕20 豆花35 青团7") == "米糕20 豆花35 青团7"
    with pytest.warns(UserWarning, match="as one word each"):
        words("米糕mǐgāo 豆花dòuhuā 青团qīngtuán")


@pytest.mark.parametrize("count", ["860s", "3?", "-5", "1e999", "1O0", "100次"])
@pytest.mark.parametrize("separator", " \t,")
def test_a_mistyped_count_gets_one_warning(read, count, separator):
    text = f"甲 1\n乙 {count}\n丙 2\n丁 {count}\n".replace(" ", separator)
    with pytest.warns(UserWarning, match=r"words.txt:2: The frequency .*1 more like it") as given:
        assert read(text) == [
            ("甲", 1, None),
            ("乙", None, None),
            ("丙", 2, None),
            ("丁", None, None),
        ]
    assert len(given) == 1


def test_a_first_row_without_a_count_is_no_header(read):
    with pytest.warns(UserWarning, match="words.txt:1: The frequency 'NaN'"):
        assert read("甲\tNaN\n乙\t2") == [("甲", None, None), ("乙", 2, None)]


@pytest.mark.parametrize(
    "line",
    [
        *[
            "米糕,豆花,酥饼",
            "米糕 rice cake",
            "米糕：一种点心",
            "'米糕'",
            "米糕（点心）",
            "米糕 豆花",
        ],
        *["#点心", "米糕#n", "米糕: 20次", "word: 米糕", "米糕。", "\x1b[32m米糕", r"\u7c73\u7cd5"],
    ],
)
def test_a_line_that_looks_unparsed_is_named(read, line):
    with pytest.warns(UserWarning, match="words.txt:2: .* is read as one word"):
        assert read(f"甲\n{line}\n乙\n丙")[1] == (line, None, None)
    assert read(f'甲\n"{line}"\n乙\n丙')[1] == (line, None, None)


def test_words_from_python_are_warned_of_too():
    with pytest.warns(UserWarning, match="user_dict: The frequency '3.'"):
        assert files_and_entries(["米糕 3?"], "user_dict")[0].word == "米糕"
    with pytest.warns(UserWarning, match="no file 'wrods.xlsx'"):
        files_and_entries(["wrods.xlsx"], "user_dict")
    assert files_and_entries({"\u200b米\xad糕": 3}, "user_dict")[0].word == "米糕"


def test_entries_that_run_on_in_a_line_are_named(read):
    with pytest.warns(UserWarning, match="is read as one word"):
        read("米糕 20 n豆花 5 n")


def test_words_from_pandas_an_open_file_and_split_lines():
    def entries(words):
        return [entry[:3] for entry in files_and_entries(words, "user_dict")]

    frame = pd.DataFrame(BOTH, columns=["词语", "词频", "词性"])
    for words in [
        frame,
        frame.set_index("词语"),
        pd.DataFrame(BOTH),
        io.StringIO("# 词表\n雾凇岭 1234 ns\n松果糕 20 n\n"),
        [line.split() for line in ["雾凇岭 1234 ns", "松果糕 20 n"]],
    ]:
        assert entries(words) == BOTH
    assert entries(pd.Series(["米糕", "米糕"]).value_counts()) == [("米糕", 2, None)]
    assert entries(pd.DataFrame({"word": ["米糕"], "freq": [None]})) == [("米糕", None, None)]


def test_zero_removes_except_in_a_list_of_counts(read):
    def counts(numbers):
        lines = (f"{chr(0x4E00 + n)}糕 {number}" for n, number in enumerate(numbers))
        return [count for _, count, _ in read("\n".join(lines))]

    assert counts([0] * 200) == [0] * 200
    assert counts([9, 7, 5, 3, 2, 1, 0]) == [9, 7, 5, 3, 2, 1, 0]
    with pytest.warns(UserWarning, match="list of counts"):
        assert counts([9, 7, 5, 3, 1, *[0] * 20]) == [9, 7, 5, 3, 1, *[None] * 20]
    with pytest.warns(UserWarning, match="which removes them"):
        assert counts([*[0] * 20, 9, 7, 5, 3, 1]).count(0) == 20
    with pytest.warns(UserWarning, match="which removes them"):
        assert counts([0, 1] * 20) == [0, 1] * 20


def test_every_sheet_of_a_workbook(tmp_path):
    workbook = Workbook()
    for row in [
        ["我的词表"],
        [],
        ["词性", "词语", "词频"],
        ["ns", "雾凇岭", 1234.0],
        ["n", "松果糕", 20],
    ]:
        workbook.active.append(row)
    workbook.create_sheet().append([None, "米糕 3"])
    workbook.create_sheet()
    workbook.save(tmp_path / "words.xlsx")
    entries = [entry[:3] for entry in read_entries(tmp_path / "words.xlsx")]
    assert entries == [*BOTH, ("米糕", 3, None)]


def test_a_compressed_table(tmp_path):
    (tmp_path / "words.csv.bz2").write_bytes(bz2.compress("词语\n米糕\n".encode("gbk")))
    assert [entry.word for entry in read_entries(tmp_path / "words.csv.bz2")] == ["米糕"]


def test_a_word_list_in_csv_does_not_import_the_code_for_workbooks_or_json(tmp_path):
    (tmp_path / "words.csv").write_text('"松果糕",20\n', "utf-8")
    script = f"""import sys
from {read_entries.__module__} import read_entries
assert [entry.word for entry in read_entries("words.csv")] == ["松果糕"]
print(*sys.modules)"""
    modules = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    unwanted = {"dataclasses", "openpyxl", "chrg_py.formats.tables.json_reader"}
    assert not unwanted.intersection(modules.split())


def test_what_is_no_word_list(read):
    with pytest.raises(ChrgError, match="web page"):
        read("<!DOCTYPE html>\n<html>")
    with pytest.warns(UserWarning, match="holds no words"):
        assert read("# 词表\n") == []
