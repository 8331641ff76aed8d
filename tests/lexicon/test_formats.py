import pytest

from chrg_py import ChrgError
from chrg_py.support.wordlists.formats import parse_entry, read_entries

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
        *((word, (word, None, None)) for word in ["F#", "#话题#", "%", '"', "a\\b", "1,000", ","]),
    ],
)
def test_a_line_reads_the_same_from_python_and_from_a_file(read, line, entry):
    assert parse_entry(line)[:3] == entry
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
    ],
)
@pytest.mark.parametrize("name", ["words.txt", "words.csv"])
def test_layouts(read, text, name):
    assert read(text, name) == BOTH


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
    assert read("\n".join(words)) == [(word, None, None) for word in words]


def test_a_quotation_mark_in_tsv_is_a_word(read):
    assert read('"\t5\n甲\t3\n') == [('"', 5, None), ("甲", 3, None)]


def test_cedict(read):
    text = "# CC-CEDICT\n#! version=1\n霧凇 雾凇 [wu4 song1] /rime, frost/\n% % [pa1] /percent/\n"
    assert [word for word, _, _ in read(text)] == ["霧凇", "雾凇", "%"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("甲 1\n乙 -5", "'-5' is not a number"),
        ("甲 1\n乙 many n", "frequency"),
        ("甲 1\n乙 12x", "frequency"),
        ("甲 1\n乙 1 n more", "frequency"),
        ("甲 1\n乙 1e999", "frequency"),
        ("甲,1\n乙,lots", "'lots' is not a number"),
        ("甲\t1\n乙\tnan", "'nan' is not a number"),
        ("freq,tag\n1,n", "no column of words"),
        ("甲,1\n,2", "no word"),
        ('甲,1\n"乙,2\n丙,3', "quotation mark"),
        ("word,freq\n乙,1,234", "more cells"),
        ("甲 甲 [jia3] /first/\n乙 乙 yi3", "CC-CEDICT"),
    ],
)
def test_a_bad_line_is_named(read, text, cause):
    with pytest.raises(ChrgError, match=rf"words\.txt:2: .*{cause}"):
        read(text)
