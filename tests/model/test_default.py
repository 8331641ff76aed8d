from pathlib import Path

import pytest

from chrg_py import Segmenter
from chrg_py.segmenter.lexicon.loading import default_lexicon
from chrg_py.segmenter.model import Model
from chrg_py.segmenter.model.loading import DEFAULT_PATH
from chrg_py.support.corpus import read_corpus
from chrg_py.training.default import recipe
from chrg_py.training.default.common import CommonStandard, Word
from chrg_py.training.default.variations import Variations
from chrg_py.training.model import Example

UPOS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"
EVERYDAY = Path(recipe.__file__).with_name("everyday.txt")


@pytest.fixture(scope="module")
def standard():
    return CommonStandard(default_lexicon())


def test_the_file_is_small_and_has_both_standards_and_upos_tags():
    model = Model.default()
    assert DEFAULT_PATH.stat().st_size <= 5_000_000
    assert model.standards == ("common", "ud")
    assert {"NOUN", "VERB", "PUNCT"} <= set(model.tags) <= set(UPOS.split())


@pytest.mark.parametrize(
    "expected",
    [
        "企业界 人士 接受 了 电视台 的 采访 。",
        "企業界 人士 接受 了 電視台 的 採訪 。",
        "我们 没有 一个 人 知道 这个 消息 。",
        "后天 下午 有 两 场 比赛 。",
        "我们 今天 上午 开会 。",
        "参见 第一千二百零六 条 。",
        "日子 过 得 舒舒坦坦 。",
        "天气 ☀ 大家 ♣ ⇒ 欢迎",
        "他 办事 一向 雷厉风行 ， 从不 拖泥带水 。",
        "周明轩 笑 着 对 林晓雯 说 了 几 句 话 。",
        "工程 于 2019年 7月 完工 。",
        "她 轻轻 地 关上 了 窗户 。",
    ],
)
def test_the_common_standard(expected):
    assert " ".join(Segmenter().cut(expected.replace(" ", ""))) == expected


def test_the_ud_standard_is_finer():
    words = Segmenter(standard="ud").cut("这个电视台成立于2019年")
    assert words == ["这", "个", "电视", "台", "成立", "于", "2019", "年"]


@pytest.mark.parametrize(
    ("fine", "common"),
    [
        ("天文/NOUN/NN 学/PART/SFN 家/PART/SFN", "天文学家/NOUN"),
        ("孩子/NOUN/NN 们/PART/SFN", "孩子/NOUN 们/PART"),
        ("青岚/PROPN/NNP 县/PART/SFN", "青岚县/PROPN"),
        ("赵/PROPN/NNP/B-PER 小满/PROPN/NNP/I-PER", "赵小满/PROPN"),
        ("2019/NUM/CD 年/NOUN/NNB 7/NUM/CD 月/NOUN/NNB", "2019年/NOUN 7月/NOUN"),
        ("30/NUM/CD 年/NOUN/NNB", "30/NUM 年/NOUN"),
        ("这/DET/DT 个/NOUN/NNB", "这个/DET"),
        ("三/NUM/CD 个/NOUN/NNB 人/NOUN/NN", "三/NUM 个/NOUN 人/NOUN"),
        ("都是/AUX/VC", "都/ADV 是/AUX"),
        ("明天/NOUN/NN 上午/NOUN/NN", "明天/NOUN 上午/NOUN"),
    ],
)
def test_conversion_to_the_common_standard(standard, fine, common):
    words, tags = standard.convert([Word(*f"{w}/O".split("/")[:4]) for w in fine.split()])
    assert " ".join(map("/".join, zip(words, tags, strict=True))) == common


def test_only_clauses_that_both_standards_cut_alike_are_shared(standard):
    example = Example(["他", "走", "了", "，", "这个", "好", "，", "电视台", "到", "了", "。"])
    assert [clause.words for clause in standard.agreed_clauses(example)] == [
        ["他", "走", "了", "，"]
    ]


def test_variations_keep_the_build_of_a_sentence(standard):
    vary = Variations(default_lexicon(), standard.whole_words).vary
    example = Example(["他", "的", "朋友", "。"], ["PRON", "PART", "NOUN", "PUNCT"])
    varied = [vary(example) for _ in range(50)]
    assert {tuple(words[1::2]) for words, _ in varied} == {("的", "。")}
    assert {tags[0] for words, tags in varied if words[0] != "他"} == {"PROPN"}
    assert len({words[2] for words, _ in varied}) > 5


def test_every_everyday_word_has_a_upos_tag():
    assert {tag for s in read_corpus(EVERYDAY) for tag in s.tags} <= set(UPOS.split())
