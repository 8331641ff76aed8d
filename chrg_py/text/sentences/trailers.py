"""Finds the *trailers* of a sentence: what still belongs to it after its final punctuation.

These are closing marks, more punctuation, emoji, emoticons such as [呲牙], and citations such as
[2-3]. A bracket or a number that begins the next sentence is none: [注意]请勿断电。
"""

import re
from functools import cached_property

from chrg_py.text.folding import fold
from chrg_py.text.sentences.pairs import CLOSING_BRACKETS, CLOSING_QUOTES, find_pairs

FULL_STOPS, EXCLAMATIONS = "。｡︒", "！？!?‼⁇⁈⁉﹖﹗"

_PLAIN_TRAILER = re.compile(
    rf"""\s*+ [{FULL_STOPS}{EXCLAMATIONS}{CLOSING_QUOTES}{re.escape(CLOSING_BRACKETS)}]
    | […⋯] | \ \.{{3}} | \.(?![0-9A-Za-z/])
    | [~～\u2600-\u27bf\u2b50\u200d\ufe0f\U0001f1e6-\U0001faff]   # tildes and emoji
    | \s*+ (?: [:;]-?[()] | :[a-z_]++: | \^_*+\^ )                 # :) :smile: ^_^
    | [（(] (?:笑|大笑|笑[声聲]|掌[声聲]|鼓掌) [）)]               # as transcripts note them
    | (?<=\]) \(x++\)                                              # a link's masked target
    | </[a-z]++> | <br\ ?/?> | <sup>[^<]*+</sup>
    | ["'*_]++ (?!\S)                                              # a closer with no opener
    | [¹²³⁰⁴-⁹] | \[\^[\w-]++\]                                    # marks of footnotes
    """,
    re.VERBOSE,
)

_NUMBERS = r"[注註]?\ ?\d{1,3}(?:\ ?[-–—~～,，、;]\ ?\d{1,3})*+"
# Marks that either cite a source or number the items of a list
_IN_BRACKETS = rf"[\[［〔]{_NUMBERS}[\]］〕]"
_CIRCLED = r"[①-⒇❶-❿]|【\d{1,3}】"
_NUMBER_MARK = re.compile(rf"\ ?(?:(?P<in_brackets>{_IN_BRACKETS})|{_CIRCLED})")
# What follows the mark of a note, and hardly the number of an item
_BEGINS_NO_ITEM = "$|[，。；！？]|[也还還]有|但|然而|[后後][来來]|此[后後]|因此"
# What follows a citation that is the subject of its own sentence: [3]中的方法更快。
_AFTER_SUBJECT = re.compile(r" ?(?:中?的(?![确確])|中[，提给給]|[提指给給]出|[认認][为為]|是一)")

_BRACKETED_WORD = re.compile(r" ?[\[［](?P<word>[\w ]{1,16})[\]］](?!\(x)")
# The emoticons of WeChat, QQ, Weibo, Douyin, Bilibili and Xiaohongshu, as their names are copied
# with a message. Most have a character for a face or a feeling, and the rest are listed whole.
# The last line has the notes that Wikipedia puts after a sentence.
_EMOTICON = re.compile(
    r"""(?!笑话|[中核]心|[新助二]手|[特颜角]色) \w{0,4}
    (?: [笑哭泪怒汗吻抱赞羞怜惊吓呆傻晕困睡馋哼哈嘿嘻呵哇喵汪] \w{0,3}
      | [脸眼嘴牙鼻亲爱心狗拳手掌色] )
    | \w+R | (?i: ok|no|doge|emm+|666|good|awsl|facepalm|smile|grin|sob|joyful|thumbsup )
    | [耶强弱酷衰吐囧嘘赢花抖跪酸可饭刀茶猪福发喜乖蹲药污看]
    | 得意|尴尬|调皮|难过|抓狂|愉快|傲慢|饥饿|悠闲|奋斗|咒骂|疑问|折磨|骷髅|敲打|再见|鄙视|委屈
    | 阴险|胜利|勾引|差劲|合十|作揖|加油|机智|皱眉|奸诈|吃瓜|社会社会|旺柴|好的|天啊|叹气|苦涩
    | 裂开|无语|失望|恐惧|生病|感冒|允悲|二哈|佩服|思考|悲伤|憧憬|并不简单|跪了|酸了|打call|求饶
    | 给力|威武|围观|互粉|送花花|鲜花|玫瑰|凋谢|太阳|月亮|闪电|炸弹|便便|猪头|西瓜|啤酒|咖啡|蛋糕
    | 菜刀|礼物|红包|庆祝|烟花|爆竹|蜡烛|干杯|跳跳|发抖|转圈|怄火|磕头|撒花|感谢|感动|我想静静
    | 灵光一闪|暗中观察|滑稽|妙啊|疑惑|嫌弃|无奈|无聊|生气|害怕|调侃|卖萌|吃土|吃货|呕吐|祈祷|保佑
    | 拜托|支持|早安|晚安|爱你|爱情|爱慕|心碎|心动|色色|狗头|拳头|眼红|脸红|鼓励|嘴唇|红唇|偷看
    | 来源请求|需要引证|citation\ needed
    """,
    re.VERBOSE,
)


class Trailers:
    """Finds trailers in one line, whose Markdown is masked.

    Attributes:
        pairs: The line's paired marks.
    """

    def __init__(self, line: str) -> None:
        self._line = line
        self.pairs = find_pairs(line)

    def skip(self, position: int) -> int:
        """Return the end of the trailers that begin at `position`."""
        while end := self._end_of_trailer(position):
            position = end
        return position

    def _end_of_trailer(self, position: int) -> int | None:
        line = self._line
        if position in self.pairs.end_of_closer:
            return self.pairs.end_of_closer[position]
        if mark := _NUMBER_MARK.match(line, position):
            is_item = self._lists_brackets if mark["in_brackets"] else self._lists_circles
            begins_sentence = is_item or _AFTER_SUBJECT.match(line, mark.end())
            return None if begins_sentence else mark.end()
        if found := _BRACKETED_WORD.match(line, position):
            is_last = found.end() == len(line)
            return found.end() if is_last or _EMOTICON.fullmatch(fold(found["word"])) else None
        if line.startswith("~~", position) and position in self.pairs.closer_of:
            return None
        plain = _PLAIN_TRAILER.match(line, position)
        return plain.end() if plain else None

    @cached_property
    def _lists_brackets(self) -> bool:
        """Whether the line's [1] and [2] number the items of a list, such as one of references."""
        return self._begins_list(_IN_BRACKETS)

    @cached_property
    def _lists_circles(self) -> bool:
        """Whether the line's ① and ② number the items of a list, and are not marks of notes."""
        if self._begins_list(_CIRCLED):
            return True
        if re.search(rf"(?:{_CIRCLED})(?:{_BEGINS_NO_ITEM})", self._line):
            return False
        return bool(re.search("[①⑴❶]|【1】", self._line) and re.search("[②⑵❷]|【2】", self._line))

    def _begins_list(self, mark: str) -> bool:
        """Say whether a mark stands where only an item can: first, or after a colon."""
        return re.search(rf"(?:^|[：:]|如下。|以下\w{{1,4}}。) ?(?:{mark})", self._line) is not None
