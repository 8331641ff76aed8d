import pytest

from chrg_py.support.text import GLUED, Batch, fold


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
        "192.168.0.1",
        "10:30",
        "2031/04/18",
        "2031-4-8",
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


def test_folding_maps_width_and_script():
    assert fold("臺灣的ＡＩ裡，為什麼") == "台湾的AI里,为什么"


def test_folding_leaves_simplified_text_alone():
    assert fold("什么吃才核梁") == "什么吃才核梁"


def test_folding_twice_changes_nothing_more():
    everything = "".join(map(chr, range(0x32000)))
    folded = fold(everything)
    assert fold(folded) == folded == Batch([everything]).folded()
