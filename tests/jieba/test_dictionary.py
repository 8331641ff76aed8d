import copy
import io
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import chrg_py
from chrg_py import ChrgError, jieba
from chrg_py.segmenter.lexicon.user import UserDictionary

LINES = "岭下雪 5 nz\r\n\r\n松果糕铺\r\nEdu Trust认证 2000\r\n图书馆 0\r\n"
TEXT = "岭下雪，松果糕铺的Edu Trust认证，图书馆"
SMALL = "研究生 900 n\n命 50 n\n起源 40 zz\n研究 2 v\n生命 2 n\n"


def has_loaded_lines():
    words = jieba.lcut(TEXT)
    return {"岭下雪", "松果糕铺", "Edu Trust认证"} <= set(words) and "图书馆" not in words


@pytest.mark.parametrize("mode", [{}, {"HMM": False}, {"cut_all": True}])
def test_words_can_be_added_and_removed(mode):
    def found():
        return "糕铺老板" in jieba.lcut("松果糕铺老板来了", **mode)

    assert not found()
    jieba.add_word("糕铺老板")
    assert found()
    jieba.del_word("糕铺老板")
    assert not found()
    jieba.add_word("糕铺老板".encode(), freq="3")
    assert found()


def test_a_removed_word_is_in_no_mode():
    jieba.del_word("图书馆")
    text = "他在图书馆看书"
    assert "图书馆" not in jieba.lcut(text) + jieba.lcut(text, True) + jieba.lcut_for_search(text)
    assert jieba.get_FREQ("图书馆") == 0


def test_an_added_word_splits_a_longer_one_only_if_forced():
    jieba.add_word("中华")
    jieba.suggest_freq("中华", True)
    jieba.load_userdict(["共和国 500000"])
    assert jieba.lcut("中华人民共和国") == ["中华人民共和国"]
    jieba.add_word("中华", 20000)
    assert jieba.lcut("中华人民共和国")[0] == "中华"


@pytest.mark.parametrize(
    "force",
    [
        lambda: jieba.add_word("江大桥", 20000),
        lambda: jieba.load_userdict(["江大桥 20000"]),
        lambda: jieba.suggest_freq("江大桥", tune=True),
    ],
)
def test_ways_to_force_a_new_word(force):
    force()
    assert jieba.lcut("南京市长江大桥")[-1] == "江大桥"


def test_a_forced_word_does_not_split_a_longer_entry():
    jieba.add_word("松果糕", 99999)
    jieba.add_word("松果糕铺")
    assert jieba.lcut("松果糕铺卖松果糕") == ["松果糕铺", "卖", "松果糕"]


@pytest.mark.parametrize("hmm", [True, False])
@pytest.mark.parametrize(
    ("segment", "text"),
    [
        (("中", "将"), "如果放到post中将出错。"),
        ("台中", "「台中」正确应该不会被切开"),
        (["今天", "天气"], "今天天气不错"),
        (("中华", "人民共和国"), "中华人民共和国"),
    ],
)
def test_tuning_has_its_effect(segment, text, hmm):
    jieba.suggest_freq(segment, True)
    wanted = segment if isinstance(segment, str) else "/".join(segment)
    assert f"/{wanted}/" in "/".join(["", *jieba.cut(text, HMM=hmm), ""])


@pytest.mark.parametrize(
    "segment", ["台中", "北京", "的了", "石墨烯", ("中", "将"), ("今天", "天气")]
)
def test_suggested_frequencies_are_jiebas(real, segment):
    word = "".join(segment)
    before = jieba.get_FREQ(word), jieba.lcut(word)
    suggested = jieba.suggest_freq(segment)
    assert type(suggested) is int
    assert suggested == pytest.approx(real.suggest_freq(segment), rel=0.01)
    assert (jieba.get_FREQ(word), jieba.lcut(word)) == before
    assert jieba.suggest_freq(segment, True) == suggested == jieba.get_FREQ(word)


def test_frequencies_can_be_read(real):
    assert jieba.get_FREQ("北京") == jieba.dt.FREQ["北京"] == real.get_FREQ("北京")
    assert (jieba.get_FREQ("岭下雪"), jieba.get_FREQ("岭下雪", 7)) == (None, 7)
    assert jieba.dt.total == pytest.approx(real.dt.total, rel=0.01)
    size, total = len(jieba.dt.FREQ), jieba.dt.total
    jieba.add_word("岭下雪", 20)
    jieba.add_word("的了")
    assert (len(jieba.dt.FREQ), jieba.dt.total) == (size + 2, total + 20)
    assert jieba.get_FREQ("的了") == jieba.suggest_freq("的了")
    assert {"北京", "岭下雪"} <= set(jieba.dt.FREQ)
    with jieba.get_dict_file() as ours, real.get_dict_file() as theirs:
        assert ours.readline() == theirs.readline()


def test_words_are_trimmed_and_bad_ones_refused():
    for word in "", " \n", "\ufeff岭下雪\r\n":
        jieba.add_word(word)
    assert jieba.lcut("岭下雪\r\n") == ["岭下雪", "\r\n"]
    for arguments in ("岭", "ns"), ("岭", -1), ("岭", float("nan")), (None,), ("岭\n雪",):
        with pytest.raises(ChrgError):
            jieba.add_word(*arguments)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
@pytest.mark.parametrize("form", [str, Path, bytes, "binary", "text", "lines"])
def test_user_dictionaries_load_in_every_form(write, encoding, form):
    path = write(LINES, encoding)
    assert not has_loaded_lines()
    if callable(form):
        jieba.load_userdict(form(path))
    else:
        with path.open("rb") if form == "binary" else path.open(encoding=encoding) as file:
            jieba.load_userdict(file.readlines() if form == "lines" else file)
    assert has_loaded_lines()
    assert jieba.get_FREQ("Edu Trust认证") == 2000


def test_a_byte_order_mark_in_an_open_file_is_no_part_of_a_word():
    jieba.load_userdict(f=io.StringIO("\ufeff" + LINES))
    assert has_loaded_lines()


@pytest.mark.parametrize("call", [jieba.load_userdict, jieba.set_dictionary, jieba.initialize])
def test_a_missing_file_raises_file_not_found_error(call):
    with pytest.raises(FileNotFoundError, match="absent"):
        call("absent.txt")
    assert jieba.lcut("北京") == ["北京"]


def test_tokenizers_share_nothing():
    other = jieba.Tokenizer()
    other.add_word("岭下雪")
    jieba.del_word("图书馆")
    assert other.lcut("岭下雪，图书馆") == ["岭下雪", "，", "图书馆"]
    assert "岭下雪" not in jieba.lcut("雾凇岭下雪")
    assert chrg_py.cut("图书馆") == ["图书馆"]


def test_a_dictionary_of_ones_own_decides_as_in_jieba(real, write, tmp_path):
    path = str(write(SMALL))
    ours, theirs = jieba.Tokenizer(path), real.Tokenizer(path)
    theirs.tmp_dir = ours.tmp_dir = str(tmp_path)
    assert repr(ours) == repr(theirs)
    for one in ours, theirs:
        one.add_word("岭下雪")
    text = "我们研究生命起源，岭下雪"
    for mode in {}, {"HMM": False}, {"cut_all": True}:
        assert ours.lcut(text, **mode) == theirs.lcut(text, **mode)
    assert list(ours.tokenize(text, "search")) == list(theirs.tokenize(text, "search"))
    assert ours.lcut(text)[:2] == ["我们", "研究生"]
    for one in ours, theirs:
        one.set_dictionary(path)
    assert ours.lcut(text, HMM=False) == theirs.lcut(text, HMM=False)
    assert ours.FREQ.get("岭下雪") is ours.FREQ.get("北京") is None


def test_an_edited_copy_of_the_default_dictionary_keeps_the_model(write):
    text = "今天天气不错，他从马上下来，说这个门把手坏了，请把手拿开"
    with jieba.get_dict_file() as file:
        jieba.set_dictionary(write(file.read().decode() + "岭下雪 3 nz\n圖書館 9 n\n"))
    assert jieba.lcut(text) == chrg_py.cut(text)
    assert "今天天气" in set(jieba.lcut(text, HMM=False)) - set(jieba.lcut(text))
    assert jieba.lcut("岭下雪") == ["岭下雪"]


def test_cuts_between_changes_are_those_of_the_full_index():
    chance = random.Random(1)
    text = "南京市长江\u200b大桥上研究生命起源的iPhone用戶說台中很好"
    for number in range(500):
        jieba.add_word(f"别的词{number}")
    for _ in range(60):
        start = chance.randrange(len(text) - 1)
        word = chance.choice([str, str.upper])(text[start : start + chance.randint(1, 5)])
        jieba.add_word(word, chance.choice([None, 0, 5, 20000]))
        between = jieba.lcut(text), jieba.lcut(text, True), jieba.lcut_for_search(text, False)
        if chance.random() < 0.3:
            jieba.lcut(text * 100)
            assert jieba.dt.FREQ._indexed.entries
            whole = jieba.lcut(text), jieba.lcut(text, True), jieba.lcut_for_search(text, False)
            assert between == whole


def test_adding_words_between_cuts_takes_linear_work(monkeypatch):
    sizes, index = [], UserDictionary.of
    monkeypatch.setattr(UserDictionary, "of", lambda rows: sizes.append(len(rows)) or index(rows))
    jieba.load_userdict(f"旧词{number}号" for number in range(5000))
    for number in range(1000):
        jieba.add_word(word := f"新词{number}号")
        assert word in jieba.lcut(f"这是{word}吗")
    assert sum(sizes) == 1000
    for _ in range(1000):
        jieba.lcut("这是新词7号吗")
    assert sizes[-1] == 6000
    assert len(sizes) < 1200


def test_threads_may_add_and_cut_at_once():
    def add_and_cut(number):
        jieba.add_word(word := f"新词{number}号")
        return word in jieba.lcut(f"这是{word}吗")

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(add_and_cut, range(400)))


def test_a_pickle_holds_the_words_and_needs_no_file(write):
    path = write(SMALL)
    jieba.set_dictionary(path)
    jieba.load_userdict(io.StringIO(LINES))
    saved = pickle.dumps(jieba.lcut)
    path.unlink()
    text = TEXT + "研究生命起源"
    assert pickle.loads(saved)(text) == jieba.lcut(text)


def test_a_pickle_of_version_1_opens():
    opened = pickle.loads(Path(__file__).with_name("version-1.pickle").read_bytes())
    assert opened.lcut("研究生命，岭下雪，起源") == [
        "研究生",
        "命",
        "，",
        "岭下雪",
        "，",
        "起",
        "源",
    ]
    assert (opened.FREQ["岭下雪"], opened.FREQ.tag("岭下雪")) == (5, "nz")
    with pytest.raises(ChrgError, match="newer"):
        opened.__setstate__({"version": 99})


def test_the_default_dictionary_lies_where_programs_look_for_it():
    path = Path(jieba.__file__).with_name(jieba.DEFAULT_DICT_NAME)
    with jieba.get_dict_file() as file:
        assert path.read_bytes() == file.read()


def test_a_word_that_is_deleted_from_the_frequencies_is_forgotten():
    before = jieba.lcut("岭下雪了"), len(jieba.dt.FREQ), jieba.dt.total
    jieba.add_word("岭下雪", 10000, "nz")
    assert jieba.lcut("岭下雪了") != before[0]
    del jieba.dt.FREQ["岭下雪"]
    del jieba.dt.user_word_tag_tab["岭下雪"]
    jieba.dt.total -= 10000
    assert (jieba.lcut("岭下雪了"), len(jieba.dt.FREQ), jieba.dt.total) == before
    assert jieba.dt.FREQ.pop("岭下雪", None) is None
    with pytest.raises(KeyError):
        del jieba.dt.FREQ["岭下雪"]


def test_a_word_of_the_lexicon_that_is_deleted_is_cut_apart(real):
    size = len(jieba.dt.FREQ)
    assert jieba.dt.FREQ.pop("图书馆") == real.get_FREQ("图书馆")
    for tokenizer in jieba.dt, pickle.loads(pickle.dumps(jieba.dt)):
        assert "图书馆" not in tokenizer.lcut("我在图书馆")
        assert "图书馆" not in tokenizer.FREQ and "图书馆" not in set(tokenizer.FREQ)
        assert len(tokenizer.FREQ) == size - 1
    jieba.add_word("图书馆")
    assert "图书馆" in jieba.lcut("我在图书馆") and len(jieba.dt.FREQ) == size


@pytest.mark.parametrize("copier", [lambda mapping: mapping.copy(), copy.copy, copy.deepcopy])
def test_copies_are_plain_dicts(copier):
    jieba.add_word("嶺下雪", 7, "nz")
    frequencies, tags = copier(jieba.dt.FREQ), copier(jieba.user_word_tag_tab)
    jieba.add_word("糕铺老板", tag="n")
    assert type(frequencies) is type(tags) is dict
    assert tags == {"嶺下雪": "nz"}
    assert (frequencies["嶺下雪"], frequencies["北京"]) == (7, jieba.get_FREQ("北京"))
    assert len(frequencies) == len(jieba.dt.FREQ) - 1


def test_other_changes_to_the_frequencies_say_what_to_call():
    with pytest.raises(ChrgError, match="set_dictionary"):
        jieba.dt.FREQ.clear()
    with pytest.raises(ChrgError, match="add_word"):
        jieba.dt.FREQ.update({"北京": 1})
    with pytest.raises(ChrgError, match="set_dictionary"):
        jieba.dt.FREQ = {"北京": 1}


def test_the_table_of_tags_decides_the_tags():
    jieba.load_userdict(["岭下雪 5 nz", "糕铺老板"])
    assert jieba.dt.user_word_tag_tab == {"岭下雪": "nz"}
    jieba.user_word_tag_tab["北京"] = "city"
    opened = pickle.loads(pickle.dumps(jieba.dt))
    assert opened.user_word_tag_tab == {"岭下雪": "nz", "北京": "city"}
    assert jieba.posseg.lcut("北京")[0].flag == "city"
    jieba.dt.user_word_tag_tab = {}
    assert jieba.posseg.lcut("北京")[0].flag == "ns"


def test_finalseg_cuts_without_the_added_words(run):
    printed = run("""
        from chrg_py import jieba
        from jieba import finalseg
        jieba.add_word("欢北", 20000)
        print(*finalseg.cut("喜欢北京"))
        finalseg.add_force_split("北京")
        print(*finalseg.cut("北京"), *jieba.cut("北京"))
    """)
    assert printed == ["喜欢", "北京", "北", "京", "北", "京"]
