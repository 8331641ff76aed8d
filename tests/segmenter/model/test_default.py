"""How the default model cuts and tags, in each standard and tag set."""

import pytest

from chrg_py import Segmenter
from chrg_py.segmenter.model import Model
from chrg_py.segmenter.model.model_file import DEFAULT_PATH


def tagged(text, **settings):
    return " ".join(f"{t.text}/{t.tag}" for t in Segmenter(pos=True, **settings).segment(text))


def test_the_file_is_small_and_has_both_standards():
    assert DEFAULT_PATH.stat().st_size <= 15_000_000
    assert Model.default().standards == ("common", "ud")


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
    ("settings", "expected"),
    [
        ({"tagset": "pku"}, "沈雨桐/nr 昨天/t 在/p 成都/ns 买/v 了/u 两/m 本/q 书/n 。/w"),
        ({"tagset": "pku"}, "联合国/nt 也/d 会/v 用/v 英语/nz"),
        ({}, "我/PRON 也/ADV 想/AUX 换/VERB 一/NUM 块/NOUN 新/ADJ 的/PART 屏幕/NOUN 。/PUNCT"),
        ({}, "如果/SCONJ 桌子/NOUN 上/ADP 有/VERB 这/DET 本/NOUN 书/NOUN"),
        ({"standard": "ud"}, "他/PRON 也/SCONJ 参观/VERB 了/AUX 电视/NOUN 台/PART 。/PUNCT"),
        ({"standard": "ud", "tagset": "pku"}, "他/r 也/d 参观/v 了/u 北京/ns 。/w"),
    ],
)
def test_each_tag_set(settings, expected):
    assert tagged("".join(pair.split("/")[0] for pair in expected.split()), **settings) == expected


@pytest.mark.parametrize("standard", ["common", "ud"])
@pytest.mark.parametrize(
    ("tagset", "punctuation_tags"), [("upos", {"PUNCT", "SYM"}), ("pku", {"w"})]
)
def test_punctuation_and_nothing_else_gets_a_punctuation_tag(standard, tagset, punctuation_tags):
    segment = Segmenter(standard=standard, tagset=tagset, pos=True).segment
    rare = " ， ".join(map(chr, range(0x3400, 0xA000, 37)))
    punctuation = " 的 ".join("，。、「」〘〙※★→♣⇒§¶€±😀")
    for token in segment(f"{rare} {punctuation}"):
        assert (token.tag in punctuation_tags) == (not token.text.isalnum()), token


def test_an_entry_without_a_tag_gets_a_sensible_one():
    text = tagged("我喜欢青梅气泡饮", user_dict=["青梅气泡饮"], tagset="pku")
    assert text in ("我/r 喜欢/v 青梅气泡饮/n", "我/r 喜欢/v 青梅气泡饮/nz")
