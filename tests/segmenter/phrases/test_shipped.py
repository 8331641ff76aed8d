"""The grammars in grammars/phrases/. `times` and the numerals have files of their own."""

import random
from itertools import pairwise

import pytest

from chrg_py import Segmenter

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
    "一九九０年": {"year": 1990},
    "下下周三": {"weeks": 2, "weekday": 3},
    "12/31/2024": {"year": 2024, "month": 12, "day": 31},
    "明天3:30pm": {"days": 1, "hour": 15, "minute": 30},
    "明年国庆节": {"years": 1, "month": 10, "day": 1},
    "今晚凌晨1点": {"days": 1, "hour": 1},
    "半小时后": {"minutes": 30},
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
    "一千零十二元": (1012, "元"),
    "-3.5亿元": (-350_000_000, "元"),
    "负百分之四": (-4, "%"),
    "美金100萬元": (1_000_000, "美元"),
    "新台币 177.1 亿元": (17_710_000_000, "新台币"),
    "100元（港币）": (100, "港元"),
    "人民币壹万贰仟叁佰元整": (12300, "元"),
    "壹萬參仟元": (13000, "元"),
    "2兆3000億元": (2_300_000_000_000, "元"),
    "5w块": (50000, "块"),
    "三元五角八分": (3.58, "元"),
    "两毛五": (2.5, "角"),
    "一块二": (1.2, "元"),
    "一斤二两": (1.2, "斤"),
    "两吨半": (2.5, "吨"),
    "1小时20分钟": (80, "分钟"),
    "1/2茶匙": (0.5, "茶匙"),
    "四分之三升": (0.75, "升"),
    "三千 五百 元": (3500, "元"),
    "10 000元": (10000, "元"),
    "82，225.00元": (82225, "元"),
    "30万千瓦": (300_000, "千瓦"),
    "一万五千瓦": (15000, "瓦"),
    "1.5千克": (1.5, "千克"),
    "C$100": (100, "加元"),
    "USD 1.5m": (1_500_000, "美元"),
    "半个亿美元": (50_000_000, "美元"),
    "两片半": (2.5, "片"),
    "25个基点": (25, "个基点"),
    "八 八 折": (8.8, "折"),
    "八五折": (8.5, "折"),
    "华氏98度": (98, "华氏度"),
    "30公里每小时": (30, "km/h"),
}
NUMBERS = {
    "负五": -5,
    "两万零十": 20010,
    "三万五": 35000,
    "三千 五百": 3500,
    "三点一四": 3.14,
    "20k": 20000,
    "三四十": [30, 40],
    "3至5万": [30000, 50000],
    "一又二分之一": 1.5,
    "1½": 1.5,
    "二〇二四": 2024,
    "卅三": 33,
    "1.5e-3": 0.0015,
}


def found(segmenter, text, grammar):
    return [(match.text, *match.arguments) for match in segmenter.find(text, grammar)]


def test_dates(any_segmenter):
    for text, fields in DATES.items():
        assert found(any_segmenter, f"定于{text}，不变。", "dates") == [(text, fields)]


def test_amounts(any_segmenter):
    for text, amount in AMOUNTS.items():
        assert found(any_segmenter, f"共计{text}，不变。", "amounts") == [(text, *amount)]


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
        "2月30日",
        "2023年2月29日",
        "2024年13月5日",
        "百分之十三点六",
        "农历七月十五",
        "比去年同期",
        "次日凌晨2点",
        "毕业三年后",
        "国庆节前一天",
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
        "上半场",
        "公元前2800年",
        "1 234 567元",
        "1-2-3个",
        "正负5%",
        "一亿两千元",
        "一百一斤",
        "（单位：万元）",
        "1，500元",
        "30*40cm",
        "半斤八两",
        "零下5到10度",
    ],
)
def test_what_is_not_an_amount(text):
    assert found(Segmenter(), text, "amounts") == []


def test_the_end_of_a_range_is_in_the_same_half_of_the_day():
    assert found(Segmenter(), "下午3点到5点", "dates") == [
        ("下午3点", {"hour": 15}),
        ("5点", {"hour": 17}),
    ]


@pytest.mark.parametrize(
    ("text", "part", "fields"),
    [
        ("2020年3月中旬", "2020年3月", {"year": 2020, "month": 3}),
        ("今年第三季度", "今年", {"years": 0}),
        ("1994年底", "1994年", {"year": 1994}),
        ("同年6月27日", "6月27日", {"month": 6, "day": 27}),
    ],
)
def test_dates_gives_the_part_that_its_keys_can_say(text, part, fields):
    assert found(Segmenter(), text, "dates") == [(part, fields)]


def test_numbers(any_segmenter):
    for text, value in NUMBERS.items():
        assert found(any_segmenter, f"答案是{text}，不变。", "numbers") == [(text, value)]


@pytest.mark.parametrize(
    "text",
    [
        "一起去四川",
        "第三名",
        "万一下雨",
        "座机010-12345678",
        "示例 8-16",
        "4K屏",
        "几十",
        "一亿两千",
    ],
)
def test_what_is_not_a_number(text):
    assert found(Segmenter(), text, "numbers") == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("六块一根", [("六块", 6, "块")]),
        ("一斤3块", [("一斤", 1, "斤"), ("3块", 3, "块")]),
        ("三块五一斤", [("三块五", 3.5, "元")]),
        ("一元一大盘", [("一元", 1, "元")]),
        ("一天8小时", [("一天", 1, "天"), ("8小时", 8, "小时")]),
        ("10元三串", [("10元", 10, "元"), ("三串", 3, "串")]),
        ("票价$20，300人到场", [("$20", 20, "美元"), ("300人", 300, "人")]),
        ("月薪20k，粉丝5w", [("20k", 20000, "元")]),
        ("15k-20k", [("15k-20k", [15000, 20000], "元")]),
        ("百分之三十二支持她", [("百分之三十二", 32, "%")]),
        ("100美元700元", [("100美元", 100, "美元"), ("700元", 700, "元")]),
    ],
)
def test_neighbours_decide_where_an_amount_ends(text, expected):
    assert found(Segmenter(), text, "amounts") == expected


def test_the_grammars_can_be_loaded_together():
    grammar = "".join(
        f":- ensure_loaded(phrases({name})).\n" for name in ("times", "amounts", "numbers")
    )
    matches = Segmenter().find("两个小时，5元，2031年4月", grammar, symbols=["duration", "amount"])
    assert sorted((match.start, match.name, *match.arguments) for match in matches) == [
        (0, "amount", 2, "小时"),
        (0, "duration", "PT2H"),
        (5, "amount", 5, "元"),
    ]


@pytest.mark.parametrize("grammar", ["times", "dates", "amounts", "numbers"])
def test_any_mixture_of_the_grammars_words_is_read_without_an_error(grammar):
    words = """
        0 1 2 5 12 30 2024 〇 一 两 三 十 百 万 亿 半 点 . , - / : 、 至 第 负 分之 多 k e ^ $
        年 月 日 号 周 天 时 分 秒 个 小时 前 后 每 上 下 初 底 农历 闰 今年 下午 季度 世纪 年代
        春节 当天 以来 pm 元 角 块 斤 % 折 的
    """
    chance, segmenter = random.Random(0), Segmenter()
    for _ in range(400):
        text = "".join(chance.choices([*words.split(), " "], k=chance.randint(2, 9)))
        matches = segmenter.find(text, grammar)
        assert all(left.end <= right.start for left, right in pairwise(matches)), text


@pytest.mark.parametrize("grammar", ["times", "dates", "amounts", "numbers"])
@pytest.mark.parametrize("piece", ["1-", "一天", "3点至", "1元", "每周一、", "1,000,", "初", "1/"])
def test_a_repeated_piece_stays_within_the_budget(grammar, piece):
    text = piece * 300
    assert all(match.text in text for match in Segmenter().find(text, grammar))


def test_a_long_run_of_figures_is_no_amount():
    assert found(Segmenter(), "1" * 400 + ".5元，" + "一万" * 100 + "元，3元", "amounts") == [
        ("3元", 3, "元")
    ]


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
