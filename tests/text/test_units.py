import pytest

from chrg_py.text import GLUED, Batch, fold


def units(text):
    batch = Batch([text])
    words = batch.words_between(bytes(gap != GLUED for gap in batch.gaps))
    return [text[start:end] for start, end in words]


@pytest.mark.parametrize(
    "unit",
    [
        "0.618",
        "1,234,567.5",
        "３０８",
        "９９．５％",
        "50%",
        "1/2",
        "192.168.0.1",
        "10:30",
        "2031/04/18",
        "2031-4-8",
        "12/31/2024",
        "110km/h",
        "mmol/L",
        "2.7g/cm³",
        "iPhone15",
        "5G",
        "don't",
        "Node.js",
        "snake_case",
        "café",
        "cafe\u0301",
        "Ｐｙｔｈｏｎ",
        "Москва",
        "안녕하세요",
        "\u1112\u1161\u11ab",
        "https://example.org/doc?id=42&lang=zh#top",
        "http://example.org/wiki/Go_(game)",
        "www.example.org",
        "example.com/a/b",
        "first.last+tag@mail.example.org",
        "👩‍👩‍👧",
        "👍🏽",
        "🇨🇳",
        "1️⃣",
        "葛\U000e0100",
        "……",
        "——",
        "C++11",
        "F#",
        ".NET",
        "AT&T",
        "S&P500",
        "COVID-19",
        "GPT-4.5",
        "USB-C",
        "Wi-Fi",
        "3M-9501",
        "6ES7214-1AG40-0XB0",
        "-3.5%",
        "−0.5",
        "1.5e-3",
        "2E+08",
        "10⁵",
        "Ca²⁺",
        "H₂O",
        "120m²",
        "三点一四",
        "一点七八万亿",
        "一亿三千万",
        "壹仟零伍",
        "貳萬參仟",
    ],
)
def test_a_unit_stays_whole(unit):
    assert units(f"看{unit}，好") == ["看", unit, "，", "好"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2001，300", ["2001", "，", "300"]),
        ("3,4,5", ["3", ",", "4", ",", "5"]),
        ("1.iPhone", ["1", ".", "iPhone"]),
        ("(http://example.org/a).", ["(", "http://example.org/a", ")", "."]),
        ("http://example.org，ok", ["http://example.org", "，", "ok"]),
        ("🇨🇳🇯🇵", ["🇨🇳", "🇯🇵"]),
        ("46 7.2", ["46", "7.2"]),
        ("a \u0301b", ["a", "\u0301", "b"]),
        ("\ud800\0", ["\ud800", "\0"]),
        ("", []),
    ],
)
def test_a_unit_takes_in_nothing_else(text, expected):
    assert units(text) == expected


@pytest.mark.parametrize(
    "marked",
    [
        "i|+|+|+|j",
        "#|维|C|#",
        "Tom|&|Jerry",
        "well|-|known",
        "3|-|5|天",
        "5kg|-|8kg",
        "3%|-|5%",
        "3|月|-|5|月",
        "10|万|元|-|20|万|元",
        "5|℃|-|10|℃",
        "十|点|-|12|点",
        "120|°|C|-|140|°|C",
        "Java|/|Go",
        "M|/|L",
        "s|/|m|/|l",
        "1|/|2|/|3",
        "二点五|千|克",
        "三|点|五|百|人",
        "高|一点五|米",
        "多|一点五|倍",
        "一点五万|元",
        "便|宜|一|点|八|折",
        "少|一|点|一|万|块",
        "歼|-|20",
        "-5|至|-3",
        "余|额|-200|元",
        "x|=|-1",
        "八点五|折",
        "周|三|八点五|折",
        "零点一|个",
        "三|点|五|十|分",
        "八|点|一|刻",
        "十|点|一|起|走",
        "七|点|四|川|台",
        "快|一|点|三|天",
        "一|点|一|滴",
        "三万五千|元",
        "五|百|一|起",
        "千|千|万|万",
        "周|五|一|百|人",
        "伍拾|元",
        "大|陆|万|科",
        "队|伍|万|岁",
        "收|拾|元|宝",
    ],
)
def test_what_stands_around_a_symbol_or_a_numeral_decides(marked):
    assert units(marked.replace("|", "")) == marked.split("|")


def test_other_hyphens_and_invisible_characters():
    assert units("为﹣8，COVID\u201119") == ["为", "﹣8", "，", "COVID\u201119"]
    assert units("，\u200c好\u2063，") == ["，", "好", "，"]


def test_radicals_fold_to_the_characters_that_they_look_like():
    assert fold("⽂件⻓江⻄安⾭年⿓⼾") == "文件长江西安青年龙户"


def test_folding_maps_width_and_script():
    assert fold("臺灣的ＡＩ裡，為什麼") == "台湾的AI里,为什么"


def test_folding_leaves_simplified_text_alone():
    assert fold("什么吃才核梁") == "什么吃才核梁"


def test_folding_twice_changes_nothing_more():
    everything = "".join(map(chr, range(0x32000)))
    folded = fold(everything)
    assert fold(folded) == folded == Batch([everything]).folded()
