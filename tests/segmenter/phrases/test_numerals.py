"""Numerals are generated in many spellings and read back, and compared with cn2an."""

import random
from decimal import Decimal
from fractions import Fraction

import cn2an
import pytest

from chrg_py import Segmenter

FINANCIAL = str.maketrans("一二三四五六七八九十百千", "壹贰叁肆伍陆柒捌玖拾佰仟")
TRADITIONAL = str.maketrans("贰叁陆万亿两", "貳參陸萬億兩")
FULL_WIDTH = str.maketrans("0123456789.", "０１２３４５６７８９．")


@pytest.fixture(scope="module")
def segmenter():
    return Segmenter()


def numbers(count, most_digits=12):
    """Yield positive integers in which zeros are common, since those are the hard part."""
    chance = random.Random(0)
    for _ in range(count):
        digits = chance.choices("0000123456789", k=chance.randrange(most_digits))
        yield int(chance.choice("123456789") + "".join(digits))


def spelt(number):
    for power, name in (10**8, "亿"), (10**4, "万"), (1000, "千"), (100, "百"), (10, "十"):
        if number >= power:
            times, rest = divmod(number, power)
            zero = "零" if 0 < rest < power // 10 else ""
            return spelt(times) + name + zero + (spelt(rest) if rest else "")
    return "零一二三四五六七八九"[number]


def mixed(number):
    """Spell a number as newspapers do: 3亿2000万."""
    groups = [(number // 10**8, "亿"), (number // 10**4 % 10**4, "万"), (number % 10**4, "")]
    text = ""
    for count, name in groups:
        if count:
            is_gap = text and (count < 1000 or (text[-1] == "亿" and not name))
            text += f"{'零' if is_gap else ''}{count}{name}"
    return text


SPELLINGS = {
    "plain": spelt,
    "spoken": lambda number: spelt(number).replace("二千", "两千").replace("零一十", "零十"),
    "financial": lambda number: spelt(number).translate(FINANCIAL),
    "traditional": lambda number: spelt(number).translate(FINANCIAL).translate(TRADITIONAL),
    "commas": lambda number: f"{number:,}",
    "full width": lambda number: str(number).translate(FULL_WIDTH),
    "mixed": mixed,
    "cn2an": cn2an.an2cn,
    "cn2an financial": lambda number: cn2an.an2cn(number, "up"),
}


def amounts(segmenter, text):
    return [(match.text, *match.arguments) for match in segmenter.find(f"花了{text}。", "amounts")]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_whole_number_is_read_back(segmenter, spelling):
    for number in numbers(200):
        text = f"{SPELLINGS[spelling](number)}美元"
        assert amounts(segmenter, text) == [(text, number, "美元")]


def test_signs_and_decimals_are_read_as_cn2an_writes_them(segmenter):
    chance = random.Random(0)
    for number in numbers(200, most_digits=8):
        value = chance.choice([1, -1]) * Decimal(number).scaleb(-chance.randint(1, 3))
        text = cn2an.an2cn(str(value))
        [match] = segmenter.find(f"结果是{text}。", "numbers")
        assert (match.text, *match.arguments) == (text, float(value))


def test_a_cheque_is_read_as_cn2an_writes_it(segmenter):
    for cents in numbers(200, most_digits=10):
        text = cn2an.an2cn(str(Decimal(cents + 100).scaleb(-2)), "rmb")
        assert amounts(segmenter, text) == [(text, (cents + 100) / 100, "元")]


def test_a_decimal_before_a_power_is_exact(segmenter):
    for number in numbers(100, most_digits=5):
        text = f"{Decimal(number).scaleb(-2)}亿元"
        assert amounts(segmenter, text) == [(text, number * 10**6, "元")]


def test_fractions(segmenter):
    for above, below in zip(numbers(60, 2), range(2, 62), strict=True):
        text = f"{spelt(below)}分之{spelt(above)}"
        [match] = segmenter.find(text, "numbers")
        assert (match.text, *match.arguments) == (text, float(Fraction(above, below)))


def test_a_random_run_of_figures_is_read_whole_and_as_cn2an_reads_it(segmenter):
    chance, compared = random.Random(0), 0
    for _ in range(2000):
        text = "".join(chance.choices("零一三五八十百千万亿", k=chance.randint(2, 6)))
        for found, value, _ in amounts(segmenter, f"{text}美元"):
            assert found == f"{text}美元"
            try:
                theirs = cn2an.cn2an(text.replace("亿十", "亿一十"), "strict")  # it misreads 亿十
            except ValueError:
                continue
            assert value == theirs, text
            compared += 1
    assert compared > 100
