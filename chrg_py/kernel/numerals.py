# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Finds minus signs and numbers in Chinese characters, and glues them so that they are never cut.

Both depend on the characters around them, and only what is certainly a number is glued. 三点五 may
be 3.5 or the start of 三点五十分, so it is left to the model unless what follows settles it, as in
三点五倍.

The functions read two arrays that have an item for each character and then a 0: `text`, the folded
code points, and `shapes`, the classes of `chrg_py/text/kinds.py`. They write to `gaps`, in which
gap `i` is before character `i`. Lists of characters are written as literals where they are used,
because Cython compiles `character in "literal"` into a C switch. A longer word is listed by its
character nearest to the number: 美 stands for 美元, 左 for 左右, and 温 for 气温.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.text_constants import (
    CUT,
    FINANCIAL_NUMERAL,
    GLUED,
    HAN_SHAPE,
    LATIN,
    NUMERAL_SHAPE,
    SUPERSCRIPT,
)
from cython.cimports.libc.string import memset


def glue_numerals(codes: cy.p_uint, shapes: cy.p_uchar, size: cy.int, gaps: cy.p_uchar) -> cy.void:
    """Make the gaps inside these numbers GLUED, and those at their ends CUT where certain."""
    text = cy.cast(cy.pointer[cy.Py_UCS4], codes)
    at: cy.int = 0
    while at < size:
        shape, end = shapes[at], at
        if shape == ord("-") and _is_digit(shapes[at + 1]) and gaps[at + 1] != GLUED:
            if _is_range_dash(text, shapes, at):
                gaps[at + 1] = CUT
            elif _is_minus(text, shapes, at):
                gaps[at], gaps[at + 1] = CUT, GLUED
        # No number starts at the numeral in 周三, 星期三, 礼拜三, 统一 or 唯一.
        elif shape == NUMERAL_SHAPE and not (at and text[at - 1] in "周期拜统唯"):
            end = _glue_number(text, shapes, at, gaps)
        elif shape == FINANCIAL_NUMERAL:
            end = _glue_financial(text, at, gaps)
        at = max(end, at + 1)


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_range_dash(text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int) -> cy.bint:
    """Say whether the dash at `at` makes a range, after a number and its unit of measure.

    It does in 3月-5月, 十点-12点, 10万元-20万元 and 5 -6小时, but not in 3至-5 or the row 5 -6 7.
    """
    end = _end_of_digits(text, shapes, at + 1)
    if at >= 2 and text[at - 1] == " " and _is_digit(shapes[at - 2]):
        return _is_han(shapes[end])
    if (
        at < 2
        or not (_is_han(shapes[at - 1]) or text[at - 1] in "℃℉°")
        or _introduces_number(text[at - 1])
    ):
        return False
    # The unit of measure has up to three characters. Its first character must also follow the
    # second number, but a unit of one character is enough by itself, as in 3月-5, unless the
    # second number is a percentage, as in 3月-5%.
    for measure in range(at - 1, max(at - 4, 0), -1):
        if _is_digit(shapes[measure - 1]):
            return (measure == at - 1 and text[end] != "%") or text[measure] == text[end]
        if shapes[measure - 1] == NUMERAL_SHAPE and text[measure] == text[end]:
            return True
    return False


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_minus(text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int) -> cy.bint:
    """Say whether the dash at `at` is a minus sign, as in 为-3, and not as in 3-5 or 歼-20."""
    before: cy.Py_UCS4 = text[at - 1] if at else " "
    shape: cy.uchar = shapes[at - 1] if at else ord(" ")
    lower_case = shape | 0x20
    is_letter: cy.bint = ord("a") <= lower_case <= ord("z") or shape in (LATIN, SUPERSCRIPT)
    if is_letter or _is_digit(shape) or before in "-%‰)]”》」":
        return False
    if not _is_han(shape) or _introduces_number(before):
        return True
    # After any other Chinese character it takes more evidence. One kind is a decimal point, or a
    # unit of measure after the number: -3度, -3摄氏度, -200美元.
    end = _end_of_digits(text, shapes, at + 1)
    is_measured: cy.bint = text[end] in "%‰℃℉°度摄元万亿分米点个美港"
    for position in range(at + 1, end):
        is_measured |= text[position] == "."
    # The other is a word before it that names a quantity or takes one: 同比, 涨幅, 利率, 气温,
    # 净值, 余额, 利润, 增速, 增长, 海拔, 误差, 系数, 得分, or a verb such as 加, 乘以, 取 and 填.
    return is_measured or before in "比幅率温值额润速长拔差数分加减乘以了有在取填"


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _introduces_number(character: cy.Py_UCS4) -> cy.bint:
    """Say whether a character often ends the word before a number: 为, 达到, 大约, 等于."""
    return character in "为是到至达约于得和或与"


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_digits(text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Return the end of the digits from `at` on, with any dots and commas among them."""
    while _is_digit(shapes[at]) or (text[at] in ".," and _is_digit(shapes[at + 1])):
        at += 1
    return at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _glue_number(
    text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int, gaps: cy.p_uchar
) -> cy.int:
    """Glue a decimal such as 一点七八万亿 or an amount such as 三万五千, if one starts at `at`.

    Return the position from which the search goes on.
    """
    whole_end = _end_of_whole_number(text, at, False)
    end: cy.int = _end_of_fraction(text, shapes, whole_end) if whole_end > at else at
    before: cy.Py_UCS4 = text[at - 1] if at else " "
    is_one: cy.bint = whole_end == at + 1 and text[at] == "一"
    if is_one and _is_a_little(text, at, end):
        _cut(gaps, at + 2)
        return at + 2
    # 第三点 is "the third point", and the 一点 of 有一点五米 is left to the model.
    may_be_a_little: cy.bint = is_one and before in "差好这那有"
    if end > whole_end and before != "第" and not may_be_a_little:
        _glue(gaps, at, end)
        _cut(gaps, end)
        # The word may start earlier: 百分之三点五, 负三点五, 一〇三点五.
        if before not in "之负〇○":
            _cut(gaps, at)
        return end

    # A whole number is glued if it has three characters or more, with 百, 千, 万 or 亿 after the
    # first. A final 一 is left out, since it may begin a word such as 一起 or 一直.
    end = whole_end - 1 if whole_end > at and text[whole_end - 1] == "一" else whole_end
    if end - at < 3:
        return whole_end
    for position in range(at + 1, end):
        if text[position] in "百千万亿":
            _glue(gaps, at, end)
            if text[whole_end] in "元块美港欧":  # a currency follows, so the 一 belongs after all
                _glue(gaps, at, whole_end)
                _cut(gaps, whole_end)
            break
    return whole_end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_a_little(text: cy.pointer[cy.Py_UCS4], at: cy.int, fraction_end: cy.int) -> cy.bint:
    """Say whether a number follows a 一点 at `at` that means "a little", as in 便宜一点一百块.

    `fraction_end` is where the decimal would end if it were one.
    """
    if text[at + 1] != "点" or _power(text[at + 2], False) != 0:
        return False
    if fraction_end == at + 1 and text[at + 3] in "百千":
        return True
    if not at or (text[at + 2] == "一" and text[at + 3] in "点滴"):
        return False
    # After an adjective of size it is a decimal, as in 高一点五米 and 多一点五倍, unless a round
    # price or a discount follows: 少一点一万块, 低一点八折.
    if text[at - 1] in "多少大小高低":
        return text[at + 3] == "折" or (text[at + 3] == "万" and text[at + 4] in "块吧就也行")
    # 便宜, 优惠, 简单, 干净, 轻松, 安静, 认真, 仔细 and other words that take no measure
    return text[at - 1] in "快慢早晚宜惠贵省单净松静真细甜辣淡咸" and text[at + 3] not in "倍秒个"


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_fraction(text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int) -> cy.int:
    """Return the end of the 点 and the digits at `at`, if they are surely a decimal. Else `at`."""
    end = at + 1
    while text[at] == "点" and text[end] in "零〇○一二三四五六七八九":
        end += 1
    if end == at + 1:
        return at
    if text[end] == "千" and text[end + 1] in "克米瓦卡焦伏帕":
        return end
    if text[end] in "万亿" or (text[end] in "百千" and text[end + 1] in "万亿"):
        while text[end] in "百千万亿":
            end += 1
        return end
    # A unit of measure settles it (倍, 公斤, 平方米, 美元), as does anything that is not Chinese.
    if text[end] in "倍级度米元折吨克升秒公厘毫平摄美英港欧寸斤亩岁版" or not _is_han(shapes[end]):
        return end
    # A classifier or a function word settles it too, unless the fraction is a lone 一 that could
    # begin a word: 十点一到 and 三点一个人 start with a time of day. 零点一 is a decimal all the
    # same, and 个百 begins 个百分点.
    could_begin_word: cy.bint = end == at + 2 and text[at + 1] == "一" and text[at - 1] != "零"
    can_follow_number: cy.bint = text[end] in "个年天小里次人左以之到至和或与的了是就多时"
    is_percentage: cy.bint = text[end] == "个" and text[end + 1] == "百"
    return end if is_percentage or (can_follow_number and not could_begin_word) else at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _glue_financial(text: cy.pointer[cy.Py_UCS4], at: cy.int, gaps: cy.p_uchar) -> cy.int:
    """Glue an amount in financial numerals (大写) such as 壹仟零伍. Return its end, or else `at`.

    Some of these numerals are also ordinary characters, as in 大陆万科 and 收拾元宝. So it takes
    two of three signs: a character that is only ever a numeral; money after the amount; and more
    than one character, or money before it.
    """
    end = _end_of_whole_number(text, at, True)
    has_sure_numeral: cy.bint = False
    for position in range(at, end):
        has_sure_numeral |= text[position] in "壹贰叁柒捌玖佰仟"
    precedes_money: cy.bint = text[end] in "元圆角分"
    follows_money: cy.bint = at and text[at - 1] in "元圆角币"
    if end == at or has_sure_numeral + precedes_money + (end - at > 1 or follows_money) < 2:
        return at
    _glue(gaps, at, end)
    _cut(gaps, end)
    if follows_money:
        _cut(gaps, at)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_whole_number(text: cy.pointer[cy.Py_UCS4], at: cy.int, financial: cy.bint) -> cy.int:
    """Return the end of the well-formed whole number at `at`, or else `at`.

    Digits alternate with falling powers of ten, as in 三千五百二十, and the powers start again
    after 万 or 亿. `financial` selects the numerals 壹贰叁 in place of 一二三.
    """
    end = at
    after_digit: cy.bint = False
    last_power: cy.int = 4
    while True:
        power = _power(text[end], financial)
        if power == 0 and not after_digit:
            after_digit = text[end] != "零" or end == at  # a digit may follow the 零 of 一百零五
        elif 0 < power < last_power and (after_digit or (power == 1 and end == at)):
            after_digit, last_power = False, power  # only a leading 十 needs no digit before it
        elif power == 4 and end > at and text[end - 1] != text[end]:  # 万亿, but not 万万
            after_digit, last_power = False, 4
        else:
            break
        end += 1
    while end > at + 1 and text[end - 1] == "零":
        end -= 1
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _power(character: cy.Py_UCS4, financial: cy.bint) -> cy.int:
    """Return a numeral's power of ten: 0 for a digit, 1 for 十, and 4 for both 万 and 亿.

    Return -1 for any other character.
    """
    if character in "万亿":
        return 4
    if financial:
        is_digit: cy.bint = character in "零壹贰叁参肆伍陆柒捌玖"  # 叁 is often written 参
    else:
        is_digit = character in "零一二两三四五六七八九"
    if is_digit:
        return 0
    ten: cy.Py_UCS4 = "拾" if financial else "十"
    hundred: cy.Py_UCS4 = "佰" if financial else "百"
    thousand: cy.Py_UCS4 = "仟" if financial else "千"
    if character == ten:
        return 1
    if character == hundred:
        return 2
    return 3 if character == thousand else -1


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _glue(gaps: cy.p_uchar, start: cy.int, end: cy.int) -> cy.void:
    memset(gaps + start + 1, GLUED, end - start - 1)


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _cut(gaps: cy.p_uchar, gap: cy.int) -> cy.void:
    """Make a gap CUT, unless it lies inside another unit."""
    if gaps[gap] != GLUED:
        gaps[gap] = CUT


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_digit(shape: cy.uchar) -> cy.bint:
    return ord("0") <= shape <= ord("9")


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_han(shape: cy.uchar) -> cy.bint:
    return shape in (HAN_SHAPE, NUMERAL_SHAPE, FINANCIAL_NUMERAL)
