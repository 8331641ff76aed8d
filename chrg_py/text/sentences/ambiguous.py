"""Says whether punctuation with other uses ends a sentence: a dot, an ellipsis, or ! and ?.

Reviews and chat often have a Western dot for 。, but a dot is also part of 约翰.史密斯, 2.加水,
报告.docx and Dr. Wang. The patterns that see a dot's surroundings are for folded text.
"""

import re

from chrg_py.text.folding import fold
from chrg_py.text.sentences.foreign_names import is_inside_name
from chrg_py.text.sentences.pairs import OPENING_QUOTES

DOTS = ".．﹒…⋯"

# What continues a sentence: 的 (but not 的确), 之类, 等 as "and so on", or a lower-case letter
CONTINUES = re.compile(
    r"的(?![确確士])|之[类類]|等(?![到我你他她一了着著待会會])|(?!wifi|i[A-Z])[a-z]"
)
# Text before an ellipsis that seems complete: it is long, or ends in a particle or a list. A word
# such as 是 or 把 at its end shows that more is to come.
_FINISHED_CLAUSE = re.compile(
    r"(?:\w{6}|\w[了吧呢啊吗嗎呀啦嘛哦]|、\w+)(?<![是和的说說話话在把])\Z"
)

_IN_ADDRESS = re.compile(r"(?://|www\.)[!-~]*\Z")
# What precedes a ! or ? that is code, if it is followed by a space and the line uses 。: a name in
# lower case (调用 todo! 之后), or a word that takes the sign as its object (用 ? 返回错误)
_BEFORE_A_SIGN = re.compile(r"(?:[^ -~] [a-z_]+|[用到做是个個和与與将將把为為的] )\Z")
# Rust's common macros, whose names end in !
_KNOWN_MACRO = re.compile(r"(?:_[a-z]+|println|panic|assert|vec|dbg|format)\Z")
# A word after a sign that says what it is
_NAMES_A_SIGN = re.compile(r" ?(?:宏(?![观觀大伟偉])|[运運]算[符子]|操作符|符[号號])")

_LAST_WORD = re.compile(r"(?:[A-Za-z]+\.)*[A-Za-z]+\Z")
# Initials, titles and other abbreviations whose dot never ends a sentence
_BEFORE_A_NAME = re.compile(
    r"[A-Z]|(?:[A-Z][a-z]?\.)+[A-Z]|Mrs?|Ms|Dr|Prof|St|Mt|Gen|Sen|Rev|Capt|Lt|Col"
    r"|v|www|(?i:vs|v\.s|e\.g|i\.e|cf|feat|p\.?s)"
)
# Abbreviations whose dot ends a sentence only if a capital letter follows
_ABBREVIATION = re.compile(
    r"(?i)(?:[a-z]{1,2}\.)+[a-z]{1,2}|etc|inc|ltd|co|corp|jr|sr|bros|al|dept|univ|ave|rd|spp?|var"
    r"|nos?|vol|fig|eq|pp?|ch|op|ver|tel|ca|approx|jan|feb|mar|apr|aug|sept?|oct|nov|dec"
)

_NUMERALS = "一二三四五六七八九十"
# The number of an item in a list, at the start of a sentence or a clause: 2.3, 1, b, IV, 第三, Q1
_ITEM_NUMBER = re.compile(
    rf"""(?: ^[\W_]* [\d.]{{1,8}}
    | (?:^|(?<!\d)[:;,]) [\W_]*
      (?: 1?\d | [a-z] | [IVX]+ | 第?[{_NUMERALS}]+ | (?:第|步骤|问题|[图表例题QA])\ ?\d+ )
    ) \Z""",
    re.VERBOSE,
)
# A whole number that is no part of a code, a decimal, a range or a time
_SMALL_NUMBER = re.compile(r"(?<![0-9A-Za-z.:/~-])\d{1,3}\Z")
# A word that announces a value, before that value
_BEFORE_A_VALUE = re.compile(r"[是为了共约均到价分第才要] ?\d+\Z")

# Extensions of files, names of hidden files, and top-level domains
_EXTENSION = re.compile(
    r"(?i)(?:net|com|cn|org|txt|docx?|xlsx?|pptx?|pdf|csv|json|xml|ya?ml|toml|ini|md|html?|css|js"
    r"|py|exe|dll|bat|apk|zip|rar|7z|tar|gz|jpe?g|png|gif|svg|psd|mp[34]|avi|mov|env|git|ds_store)"
    r"(?![a-z])"
)
# Any other such name, known by the word after it; a call of a method; or an initial
_DOTTED_NAME = re.compile(
    r"[0-9A-Za-z_]+ ?(?:文件|档(?!次)|格式|后缀|扩展名|目录|结尾|域名|方法|属性|\([!-~])|[A-Za-z]\."
)
# Words that begin a sentence of Chinese though they are in lower case
_LOWER_CASE_START = re.compile(r"(?:wi-?fi|app|ps|ok|btw|ktv|spa|vip|i[A-Z][a-z]+)(?![a-z])")
# The end of a clause that passes a judgement or has a final particle: 很干净, 不错, 走吧
_PREDICATE = re.compile(r"(?:(?:[很挺太蛮]|比较|非常)(?!喜欢|多)\w{1,2}|不错|[吧呢啊呀啦哦])\Z")
_DATE = re.compile(r"\d+[年月日号]")
# The end of a clause that still lacks its object: 口径为.45
_LACKS_OBJECT = re.compile(r"(?:[是和与或把将在于及图表]|(?<!行)为|使用|一[门支把个])\Z")


def ambiguous_stop_ends(before: str, final: str, after: str, has_full_stops: bool) -> bool:
    """Say whether punctuation other than 。 ends a sentence.

    Args:
        before: The last characters of the sentence before the punctuation.
        final: The punctuation.
        after: The first characters after it and its trailers, with any whitespace.
        has_full_stops: Whether the line has a 。 anywhere.
    """
    if final.isascii() and "!" <= after[0] <= "~" and "!" <= before[-1:] <= "~":
        return _ends_inside_ascii(before, final, after)
    if final.strip(DOTS):
        return not final.isascii() or not _is_part_of_code(before, after, has_full_stops)
    if len(final) > 1 or final in "…⋯":
        return _ellipsis_ends(before, after)
    if final != "." and has_full_stops and before[-1].isalpha() and not before[-1].isascii():
        return False  # beside 。, a full-width dot is for names and titles, or is a misread comma
    return _dot_ends(fold(before), fold(after))


def _ends_inside_ascii(before: str, final: str, after: str) -> bool:
    """Tell a missing space, as in "Why?No", from an address, a number, a file name or code."""
    if _IN_ADDRESS.search(before):
        return False
    if final == ".":
        is_word = re.match("[A-Z][a-z]", after) and not _EXTENSION.match(after)
        return bool(is_word and _BEFORE_A_VALUE.search(fold(before)))  # 人均80.WiFi很快
    return final[0] != "." and after[:2].istitle() and before[-1].islower()


def _is_part_of_code(before: str, after: str, has_full_stops: bool) -> bool:
    """Say whether an ASCII ! or ? belongs to a name, or is an operator that the text speaks of."""
    if before.endswith("Yahoo") or _NAMES_A_SIGN.match(after):
        return True
    if _KNOWN_MACRO.search(before):
        return not before.isascii() or not after.isascii()  # in English these are plain words
    if not (has_full_stops and after[0] == " "):
        return False
    return _BEFORE_A_SIGN.search(before) is not None


def _ellipsis_ends(before: str, after: str) -> bool:
    """Say whether an ellipsis ends a sentence, and is not just a pause inside one."""
    following = after.lstrip()
    stammers = following[0] in before[-4:]  # 我……我不知道
    if CONTINUES.match(following) or (stammers and not following[:2].isascii()):
        return False
    if after[0].isspace() or after[0] in OPENING_QUOTES + '"':
        return True
    return _FINISHED_CLAUSE.search(before) is not None


def _dot_ends(before: str, after: str) -> bool:
    """Say whether a single dot ends a sentence."""
    following = after.lstrip()
    if _ITEM_NUMBER.search(before) or before[-1] in ",;:、":
        return False
    if before[-1].isdigit():
        if after[0].isdigit() or following[0].islower():
            return False
        return following[0].isupper() or not _is_item_inside_clause(before, after)
    if word := _LAST_WORD.search(before):
        is_unit = re.search(r"[\d°][A-Z]\Z", before)  # 25°C, 4K
        if following[0].islower() or (_BEFORE_A_NAME.fullmatch(word[0]) and not is_unit):
            return False
        return following[0].isupper() or not _ABBREVIATION.fullmatch(word[0])
    if "!" <= after[0] <= "~":
        return _ends_before_ascii(before, after)
    if before[-1] in _NUMERALS and after[0] in _NUMERALS and before[-2:-1] != "第":
        return False  # a date that names an event: 五.四运动
    if before[-1].isascii() and following[0].islower():
        return False
    return not is_inside_name(before, following)


def _is_item_inside_clause(before: str, after: str) -> bool:
    """Say whether the number before a dot is that of an item, as in 步骤有1.洗米2.加水."""
    found = _SMALL_NUMBER.search(before)
    if not found:
        return False
    number = int(found[0])
    numbers_nearby = re.findall(r"(?<![\d.])(\d{1,3})\.(?!\d)", f"{before} {after}")
    if any(abs(int(other) - number) == 1 for other in numbers_nearby):
        return True
    is_set_apart = before[found.start() - 1] in " )、"
    return (number == 1 or is_set_apart) and not _BEFORE_A_VALUE.search(before)


def _ends_before_ascii(before: str, after: str) -> bool:
    """Tell the dot of 房间很干净.3楼有健身房 from those of 使用.NET and 报告.docx."""
    if after.startswith(("**", "__", "~~", "`", '"', "'", "(", "[", "#")):
        return True
    if before[-1] == " " or not after[0].isalnum():
        return False
    if _EXTENSION.match(after) or _DOTTED_NAME.match(after):
        return False
    if _PREDICATE.search(before) or _DATE.match(after):
        return True
    if after[0].islower() and not _LOWER_CASE_START.match(after):
        return False
    return not _LACKS_OBJECT.search(before)
