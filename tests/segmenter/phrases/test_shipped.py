"""The grammars in grammars/phrases/."""

import random
import shutil

import pytest

from chrg_py import Segmenter
from chrg_py.resources import GRAMMARS

DATES = {
    "二〇二四年十二月三十一日": {"year": 2024, "month": 12, "day": 31},
    "２０２４年１２月３１號": {"year": 2024, "month": 12, "day": 31},
    "2019 年 7 月 3 日": {"year": 2019, "month": 7, "day": 3},
    "2024-12-31 10:30": {"year": 2024, "month": 12, "day": 31, "hour": 10, "minute": 30},
    "23:59:15": {"hour": 23, "minute": 59, "second": 15},
    "2024/1/5": {"year": 2024, "month": 1, "day": 5},
    "2024.12.31": {"year": 2024, "month": 12, "day": 31},
    "明天下午三点": {"days": 1, "hour": 15},
    "昨晚十一點半": {"days": -1, "hour": 23, "minute": 30},
    "今晚十二点": {"days": 0, "hour": 24},
    "凌晨12点零五分": {"hour": 0, "minute": 5},
    "中午一点": {"hour": 13},
    "三点十五": {"hour": 3, "minute": 15},
    "下周三晚上八点一刻": {"weeks": 1, "weekday": 3, "hour": 20, "minute": 15},
    "周五十点": {"weekday": 5, "hour": 10},
    "星期天上午": {"weekday": 7, "period": "上午"},
    "去年三月": {"years": -1, "month": 3},
    "下个月5号": {"months": 1, "day": 5},
    "两年以前": {"years": -2},
    "上世纪八十年代": {"centuries": -1, "decade": 80},
    "公元前221年": {"year": -221},
    "民國108年3月": {"year": 2019, "month": 3},
}
AMOUNTS = {
    "三万五千元": (35000, "元"),
    "1.2亿美元": (120_000_000, "美元"),
    "1.2億美元": (120_000_000, "美元"),
    "一点二亿人": (120_000_000, "人"),
    "百分之四点五": (4.5, "%"),
    "４．５％": (4.5, "%"),
    "四分之一": (25.0, "%"),
    "1,234,567.89元": (1_234_567.89, "元"),
    "3万5千元": (35000, "元"),
    "三万五块钱": (35000, "元"),
    "一万零五百元": (10500, "元"),
    "壹万贰仟元": (12000, "元"),
    "3万亿元": (3 * 10**12, "元"),
    "20多萬噸": (200_000, "吨"),
    "十几个": (10, "个"),
    "两三百公里": ([200, 300], "公里"),
    "3至5万元": ([30000, 50000], "元"),
    "3%-5%": ([3, 5], "%"),
    "$1.5万": (15000, "美元"),
    "零下5度": (-5, "度"),
    "5千克": (5, "千克"),
    "三千米": (3000, "米"),
    "400 ml": (400, "ml"),
    "一个半小时": (1.5, "小时"),
    "三个多月": (3, "个月"),
    "两个小时": (2, "小时"),
    "三块五": (3.5, "元"),
    "一米七五": (1.75, "米"),
    "1,000年": (1000, "年"),
}


@pytest.fixture(scope="module", params=["default", "ud", "pku", "characters"])
def segmenter(request):
    """These cut numbers in different ways, and the last gives each Chinese character by itself."""
    options = {
        "ud": {"standard": "ud"},
        "pku": {"tagset": "pku"},
        "characters": {"lexicon": ["的"]},
    }
    return Segmenter(**options.get(request.param, {}))


def found(segmenter, text, grammar):
    return [(match.text, *match.arguments) for match in segmenter.find(text, grammar)]


def test_dates(segmenter):
    for text, fields in DATES.items():
        assert found(segmenter, f"定于{text}，不变。", "dates") == [(text, fields)]


def test_amounts(segmenter):
    for text, amount in AMOUNTS.items():
        assert found(segmenter, f"共计{text}，不变。", "amounts") == [(text, *amount)]


@pytest.mark.parametrize(
    "text",
    [
        "如今年轻人",
        "有一点累",
        "第三点",
        "三点建议",
        "30日内",
        "比分1:2000",
        "5号线",
        "13月",
        "每周三次",
        "3分39秒",
        "三十年",
    ],
)
def test_what_is_not_a_date(text):
    assert found(Segmenter(), text, "dates") == []


@pytest.mark.parametrize(
    "text",
    [
        "十分高兴",
        "用百度搜",
        "一个人",
        "第三名",
        "数百人",
        "2019年3月5日",
        "2018，2019年",
        "三点十分",
        "统一年度",
    ],
)
def test_what_is_not_an_amount(text):
    assert found(Segmenter(), text, "amounts") == []


def test_a_day_must_be_in_its_month():
    assert [text for text, _ in found(Segmenter(), "2月30日", "dates")] == ["2月", "30日"]


def test_the_additions_that_dates_chrg_describes_work(tmp_path):
    folder = shutil.copytree(GRAMMARS / "phrases", tmp_path / "phrases")
    header = (folder / "dates.chrg").read_text("utf-8").split("\n\n")[0]
    for file, start, before in [
        ("parts/calendar.chrg", "spellings(", "spellings(part([days=0])"),
        ("dates.chrg", "[第]", "% 21世纪"),
        ("parts/calendar.chrg", "followed_by(", "followed_by([hour]"),
    ]:
        addition = start + header.partition(start)[2].splitlines()[0]
        text = (folder / file).read_text("utf-8")
        (folder / file).write_text(text.replace(before, f"{addition}\n{before}"), "utf-8")
    assert found(Segmenter(), "今年第三季度，明年国庆节", folder / "dates.chrg") == [
        ("今年第三季度", {"years": 0, "quarter": 3}),
        ("明年国庆节", {"years": 1, "month": 10, "day": 1}),
    ]


def test_a_long_run_of_figures_is_no_amount():
    assert found(Segmenter(), "1" * 400 + ".5元，" + "一万" * 100 + "元，3元", "amounts") == [
        ("3元", 3, "元")
    ]


def spelt(number):
    for power, name in (10**8, "亿"), (10**4, "万"), (1000, "千"), (100, "百"), (10, "十"):
        if number >= power:
            times, rest = divmod(number, power)
            zero = "零" if 0 < rest < power // 10 else ""
            return spelt(times) + name + zero + (spelt(rest) if rest else "")
    return "零一二三四五六七八九"[number]


def test_any_whole_number_in_words():
    chance, segmenter = random.Random(0), Segmenter()
    for _ in range(300):
        digits = chance.choices("0000123456789", k=chance.randint(0, 11))
        number = int(chance.choice("123456789") + "".join(digits))
        text = f"{spelt(number)}美元"
        assert found(segmenter, f"花了{text}", "amounts") == [(text, number, "美元")]


@pytest.mark.parametrize("tagset", ["upos", "pku"])
def test_noun_phrases(tagset):
    segmenter = Segmenter(tagset=tagset, user_dict={"雾凇饮": "product"})
    for text, phrases in {
        "昨天三家大型航空公司的机票价格都很高。": ["大型航空公司", "机票价格"],
        "他在2019年買了兩本歷史小說。": ["歷史小說"],
        "桌子上有雾凇饮和500ml的牛奶。": ["桌子", "雾凇饮", "牛奶"],
        "约翰·史密斯在 New York 研究 COVID-19。": ["约翰·史密斯", "New York", "COVID-19"],
    }.items():
        assert [match.text for match in segmenter.find(text, "noun-phrases")] == phrases
