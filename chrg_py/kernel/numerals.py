# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Units that the characters around them decide: minus signs, and numbers written in characters.

Only what is a number beyond doubt is glued. 三点五 may be a time of day, and is left to the model
unless what follows it settles the matter. The codes and the shapes both end with a 0.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.text_constants import (
    CAPITAL_NUMERAL,
    CUT,
    GLUED,
    HAN_SHAPE,
    LATIN,
    NUMERAL_SHAPE,
    RAISED,
)
from cython.cimports.libc.string import memset


def glue_numerals(codes: cy.p_uint, shapes: cy.p_uchar, size: cy.int, gaps: cy.p_uchar) -> cy.void:
    text = cy.cast(cy.pointer[cy.Py_UCS4], codes)
    at: cy.int = 0
    while at < size:
        shape, end = shapes[at], at
        if shape == ord("-") and _is_digit(shapes[at + 1]) and gaps[at + 1] != GLUED:
            if _parts_range(text, shapes, at):
                gaps[at + 1] = CUT
            elif _is_minus(text, shapes, at):
                gaps[at], gaps[at + 1] = CUT, GLUED
        elif shape == NUMERAL_SHAPE and not (at and text[at - 1] in "周期拜统唯"):
            end = _glue_number(text, shapes, at, gaps)
        elif shape == CAPITAL_NUMERAL:
            end = _glue_capitals(text, at, gaps)
        at = max(end, at + 1)


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _parts_range(text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int) -> cy.bint:
    """Say whether a dash follows a number's unit: 3月-5月, 10万元-20万元, but not 3至-5."""
    if at < 2 or not (_is_han(shapes[at - 1]) or text[at - 1] in "℃℉°") or _leads_in(text[at - 1]):
        return False
    end = _end_of_digits(text, shapes, at + 1)
    for unit in range(at - 1, max(at - 4, 0), -1):
        if _is_digit(shapes[unit - 1]):
            return (unit == at - 1 and text[end] != "%") or text[unit] == text[end]
    return False


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _is_minus(text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int) -> cy.bint:
    """Tell the sign in 为-3 from the dashes in 3-5 and 歼-20."""
    before: cy.Py_UCS4 = text[at - 1] if at else " "
    shape: cy.uchar = shapes[at - 1] if at else ord(" ")
    is_letter: cy.bint = ord("a") <= shape | 0x20 <= ord("z") or shape in (LATIN, RAISED)
    if is_letter or _is_digit(shape) or before in "-%‰)]”》」":
        return False
    if not _is_han(shape) or _leads_in(before):
        return True
    end = _end_of_digits(text, shapes, at + 1)
    is_measured: cy.bint = text[end] in "%‰℃℉°度摄元万亿分米点个美港"
    for place in range(at + 1, end):
        is_measured |= text[place] == "."
    return is_measured or before in "比幅率温值额润速长拔差数分加减乘以了有在取填"


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _leads_in(character: cy.Py_UCS4) -> cy.bint:
    return character in "为是到至达约于得和或与"


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _end_of_digits(text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int) -> cy.int:
    while _is_digit(shapes[at]) or (text[at] in ".," and _is_digit(shapes[at + 1])):
        at += 1
    return at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _glue_number(
    text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int, gaps: cy.p_uchar
) -> cy.int:
    """Glue a decimal such as 一点七八万亿 or an amount such as 三万五千, and return its end."""
    whole = _whole_number(text, at, False)
    end: cy.int = _fraction(text, shapes, whole) if whole > at else at
    before: cy.Py_UCS4 = text[at - 1] if at else " "
    is_a_little: cy.bint = whole == at + 1 and text[at] == "一" and before in "快慢早晚差好这那有"
    if end > whole and before != "第" and not is_a_little:
        _glue(gaps, at, end)
        _cut(gaps, end)
        if before not in "之负〇○":
            _cut(gaps, at)
        return end
    end = whole - 1 if whole > at and text[whole - 1] == "一" else whole  # as in 一起 or 一直
    for place in range(at + 1, end if end - at > 2 else at):
        if text[place] in "百千万亿":
            _glue(gaps, at, end)
            if text[whole] in "元块美港欧":
                _glue(gaps, at, whole)
                _cut(gaps, whole)
            break
    return whole


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _fraction(text: cy.pointer[cy.Py_UCS4], shapes: cy.p_uchar, at: cy.int) -> cy.int:
    end = at + 1
    while text[at] == "点" and text[end] in "零〇○一二三四五六七八九":
        end += 1
    if end == at + 1:
        return at
    if text[end] in "百千万亿":
        while text[end] in "百千万亿":
            end += 1
        return end
    if text[end] in "倍级度米元折吨克升秒公厘毫平摄美英港欧寸斤亩岁版" or not _is_han(shapes[end]):
        return end
    # 十点一到 and 三点一个人 begin with a time.
    could_begin_word: cy.bint = end == at + 2 and text[at + 1] == "一" and text[at - 1] != "零"
    follows: cy.bint = text[end] in "个年天小里次人左以之到至和或与的了是就多时"
    is_share: cy.bint = text[end] == "个" and text[end + 1] == "百"
    return end if is_share or (follows and not could_begin_word) else at


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _glue_capitals(text: cy.pointer[cy.Py_UCS4], at: cy.int, gaps: cy.p_uchar) -> cy.int:
    """Glue an amount as cheques have it, and return its end. 陆万 alone is none: 大陆万科."""
    end = _whole_number(text, at, True)
    is_plain: cy.bint = False
    for place in range(at, end):
        is_plain |= text[place] in "壹贰叁柒捌玖佰仟"
    has_unit: cy.bint = text[end] in "元圆角分"
    follows_unit: cy.bint = at and text[at - 1] in "元圆角币"
    if end == at or is_plain + has_unit + (end - at > 1 or follows_unit) < 2:
        return at
    _glue(gaps, at, end)
    _cut(gaps, end)
    if follows_unit:
        _cut(gaps, at)
    return end


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _whole_number(text: cy.pointer[cy.Py_UCS4], at: cy.int, capitals: cy.bint) -> cy.int:
    """Return the end of a well-formed number: digits and falling powers of ten, by turns."""
    end = at
    after_digit: cy.bint = False
    last_power: cy.int = 4
    while True:
        power = _power(text[end], capitals)
        if power == 0 and not after_digit:
            after_digit = text[end] != "零" or end == at
        elif 0 < power < last_power and (after_digit or (power == 1 and end == at)):
            after_digit, last_power = False, power
        elif power == 4 and end > at and (text[end - 1] != text[end]):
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
def _power(character: cy.Py_UCS4, capitals: cy.bint) -> cy.int:
    """Return 0 for a digit, 1 to 3 for ten to a thousand, 4 for more, and otherwise -1."""
    if character in "万亿":
        return 4
    if character in "零壹贰叁参肆伍陆柒捌玖" if capitals else character in "零一二两三四五六七八九":
        return 0
    if capitals:
        return (
            1 if character == "拾" else 2 if character == "佰" else 3 if character == "仟" else -1
        )
    return 1 if character == "十" else 2 if character == "百" else 3 if character == "千" else -1


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _glue(gaps: cy.p_uchar, start: cy.int, end: cy.int) -> cy.void:
    memset(gaps + start + 1, GLUED, end - start - 1)


@cy.cfunc
@cy.nogil
@cy.exceptval(check=False)
def _cut(gaps: cy.p_uchar, gap: cy.int) -> cy.void:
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
    return shape in (HAN_SHAPE, NUMERAL_SHAPE, CAPITAL_NUMERAL)
