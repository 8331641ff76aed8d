"""Finds where sentences end.

A *stop* is a run of final punctuation (。！？…, or a Western dot), with the closing quotation
marks, brackets and emoji after it. A stop ends a sentence, except in three cases:

- It is part of something else: 3.5, Dr. Wang, a URL.
- It lies in an *aside*: a title, a bracket or a quoted phrase inside a sentence, as in
  我读过《谁动了我的伞？》这本书。
- What follows continues the sentence, as in “快走！”他喊道。
"""

import re
from collections.abc import Iterator

from chrg_py.text.kinds import INVISIBLE_PATTERN

_CLOSER_OF = dict(zip('“‘「『"（(［[【〔《〈', '”’」』"）)］]】〕》〉', strict=True))
_OPENING_QUOTES, _CLOSING_QUOTES, _TITLE_OPENERS = '“‘「『"', '”’」』"', "《〈"
_FULL_STOPS, _EXCLAMATIONS, _DOTS = "。｡︒", "！？!?‼⁇⁈⁉﹖﹗", ".．﹒…⋯"
_FINAL = _FULL_STOPS + _EXCLAMATIONS + _DOTS
# An opener with no closer within this many characters is a typing error or begins a long passage,
# and does not open an aside. The value is arbitrary.
_LONGEST_ASIDE = 120
_LOOK_BACK = 80  # how many characters before a stop the patterns see, which keeps the time linear

_LINE = re.compile(r"\S[^\n\r\v\f\x85\u2028\u2029]*")
_FINAL_OR_OPENER = re.compile(f"[{_FINAL}{re.escape(''.join(_CLOSER_OF))}]")
# After the final punctuation, the second line takes closers and more punctuation, and the third
# takes tildes, emoji and footnote numbers such as [1].
_STOP = re.compile(
    rf"""(?P<final> [{_FINAL}]*+ )
    (?: \s*+[{_FULL_STOPS}{_EXCLAMATIONS}”’」』）)］\]】〕》〉] | […⋯] | \.(?![0-9A-Za-z]) | '(?!\w)
      | [~～\u2600-\u27bf\u200d\ufe0f\U0001f300-\U0001faff] | \[[0-9]{{1,3}}\] )*+
    (?P<space> \s*+ )""",
    re.VERBOSE,
)
_WORD = re.compile(r"\w")

_CANNOT_BEGIN = (*"，,、；;：:", "= ")  # the last is for the ! of a != b
_SPEECH_VERB = "[说說道问問喊叫答想曰云讲講嚷吼称稱]"
# What stands before a quotation that is direct speech, and so no aside
_INTRODUCES_SPEECH = re.compile(rf"(?:[：:，,]|{_SPEECH_VERB}[着著]?|\bsaid|\basked)\s*\Z")
# A clause that names the speaker after the speech: the 他笑着说。 of “走吧！”他笑着说。
# With a colon, it would introduce the next speech. The look-behind excludes words such as 知道,
# 小说 and 简称.
_REPORTS_SPEECH = re.compile(
    rf"[\w·• ]{{1,20}}?(?<![知味街小学學频頻理梦夢思名简簡]){_SPEECH_VERB}[着著]?"
    r"(?:[。.]|[，,] ?[“「\"]|$)"
    r"|(?:[A-Z][a-z]+ ){1,3}(?:said|asked)[.,]"
)
# What continues a sentence: 的 (but not 的确), 之类, 等 as "and so on", or a lower-case letter
_CONTINUES = re.compile(r"的(?![确確士])|之[类類]|等(?![到我你他她一了着著待会會])|[a-z]")
# Words that are likely to begin a sentence: pronouns, conjunctions, or an opening quotation mark
_STARTS_SENTENCE = re.compile(r"[我你他她它]|[于於可但]是|然[后後而]|[后後][来來]|[“「]")
# Text before an ellipsis that seems complete: it is long, or ends in a particle or a list. A word
# such as 是 or 把 at its end shows that more is to come.
_FINISHED_CLAUSE = re.compile(
    r"(?:\w{6}|\w[了吧呢啊吗嗎呀啦嘛哦]|、\w+)(?<![是和的说說话話在把])\Z"
)

_IN_ADDRESS = re.compile(r"(?://|www\.)[!-~]*\Z")
_LAST_WORD = re.compile(r"(?:[A-Za-z]+\.)*[A-Za-z]+\Z")
# The number of an item in a list, before its dot: 1, b, IV, 三
_ITEM_NUMBER = re.compile(
    r"(?:^|[：:；;，,])\W*(?:[\d.．]{1,8}|[a-z]|[IVX]+|[一二三四五六七八九十]+)\Z"
)
# Initials, titles and other abbreviations whose dot never ends a sentence
_BEFORE_A_NAME = re.compile(
    r"[A-Z]|(?:[A-Z][a-z]?\.)+[A-Z]|Mrs?|Ms|Dr|Prof|St|Mt|Gen|Sen|Rev|Capt|Lt|Col"
    r"|v|(?i:vs|v\.s|e\.g|i\.e|cf|feat)"
)
# Abbreviations whose dot ends a sentence only if a capital letter follows
_ABBREVIATION = re.compile(
    r"(?i).+\..+|etc|inc|ltd|co|corp|jr|sr|bros|al|dept|univ|ave|rd|spp?|var|nos?|vol|fig|eq|pp?"
    r"|ch|op|ver|tel|ca|approx|jan|feb|mar|apr|aug|sept?|oct|nov|dec"
)


def sentence_spans(text: str) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each sentence, without whitespace. A line break also ends one."""
    for found in _LINE.finditer(INVISIBLE_PATTERN.sub(" ", text)):
        line, offset, start = found[0].rstrip(), found.start(), 0
        for end, following in _breaks(line):
            yield offset + start, offset + end
            start = following
        yield offset + start, offset + len(line)


def _breaks(line: str) -> Iterator[tuple[int, int]]:
    """Yield for each break in a line the end of one sentence and the start of the next."""
    start = 0  # of the current sentence
    position = 0  # from which the search goes on
    first_word = _first_word(line, 0)  # a stop before it ends nothing: ……我不知道
    aside_end = -1  # where the closer of the current aside is
    straight_closer = -1  # where the " is that closes the current one, since both look the same
    in_bare_speech = False  # whether a quotation began the sentence, with no speaker named yet
    has_full_stops = "。" in line
    while found := _FINAL_OR_OPENER.search(line, position):
        at, position = found.span()
        if closer := _CLOSER_OF.get(found[0]):
            if at == straight_closer:
                continue
            if closer == '"':
                straight_closer = line.find('"', position)
            if _opens_aside(line, at, at > first_word):
                aside_end = max(aside_end, line.find(closer, position, position + _LONGEST_ASIDE))
            elif found[0] in _OPENING_QUOTES:
                in_bare_speech = at < first_word
            continue

        stop = _stop_at(line, at)
        final = stop["final"]
        if stop.end() == straight_closer:
            stop = _stop_at(line, straight_closer + 1)
        end, position = stop.span("space")
        if position == len(line):
            return
        if at < first_word or end <= aside_end or line.startswith(_CANNOT_BEGIN, position):
            continue
        closers = line[at + len(final) : end]
        is_quoted = bool(closers) and any(quote in closers for quote in _CLOSING_QUOTES)
        if at < aside_end:
            ends = _ends_after_aside(line, position, final + closers, is_quoted)
        elif is_quoted:
            is_reported = in_bare_speech and _REPORTS_SPEECH.match(line, position)
            ends, in_bare_speech = not (is_reported or _CONTINUES.match(line, position)), False
        elif final[0] in _FULL_STOPS:
            ends = True
        else:
            before, after = line[max(start, at - _LOOK_BACK) : at], line[end : position + 2]
            ends = _ambiguous_stop_ends(before, final, after, has_full_stops)
        if ends:
            yield end, position
            start, first_word = position, _first_word(line, position)


def _stop_at(line: str, position: int) -> re.Match[str]:
    stop = _STOP.match(line, position)
    assert stop
    return stop


def _first_word(line: str, start: int) -> int:
    word = _WORD.search(line, start)
    return word.start() if word else len(line)


def _opens_aside(line: str, position: int, in_sentence: bool) -> bool:
    """Say whether an opener begins an aside. `in_sentence` is whether a word came before it."""
    if line[position] in _OPENING_QUOTES:
        nearby = max(position - 9, 0)  # enough for "asked" and a few spaces
        return in_sentence and not _INTRODUCES_SPEECH.search(line, nearby, position)
    return in_sentence or line[position] in _TITLE_OPENERS


def _ends_after_aside(line: str, following: int, stop: str, is_quoted: bool) -> bool:
    """Say whether a stop that closes an aside also ends the sentence around it."""
    if _CONTINUES.match(line, following):
        return False
    if stop[-1] in _FINAL or (stop[0] in _FULL_STOPS and stop[-1] not in "》〉"):
        return True
    return is_quoted and _STARTS_SENTENCE.match(line, following) is not None


def _ambiguous_stop_ends(before: str, final: str, after: str, has_full_stops: bool) -> bool:
    """Say whether punctuation other than 。 ends a sentence, since it has other uses too.

    Args:
        before: The text before the punctuation.
        final: The punctuation.
        after: Any whitespace after the stop, and up to two more characters.
        has_full_stops: Whether the line has a 。 anywhere.
    """
    if final.isascii() and "!" <= after[0] <= "~" and "!" <= before[-1:] <= "~":
        # Inside ASCII text it belongs to an address, a number, a file name or code, unless a
        # space was left out between sentences, as in "Why?No".
        lacks_space = final[0] != "." and after.istitle() and before[-1].islower()
        return lacks_space and not _IN_ADDRESS.search(before)
    if final.strip(_DOTS):
        return not before.endswith("Yahoo")
    if len(final) > 1 or final in "…⋯":
        return _ellipsis_ends(before, after)
    return _dot_ends(before, after, has_full_stops)


def _ellipsis_ends(before: str, after: str) -> bool:
    """Say whether an ellipsis ends a sentence, and is not just a pause inside one."""
    following = after.lstrip()
    stammers = following[0] in before[-4:]  # 我……我不知道
    if _CONTINUES.match(following) or (stammers and not following.isascii()):
        return False
    return (
        after[0].isspace() or after[0] in _OPENING_QUOTES or bool(_FINISHED_CLAUSE.search(before))
    )


def _dot_ends(before: str, after: str, has_full_stops: bool) -> bool:
    """Say whether a single dot ends a sentence."""
    following, is_spaced = after.lstrip()[0], after[0].isspace()
    if _ITEM_NUMBER.search(before) or (following.isascii() and following.islower()):
        return False
    if word := _LAST_WORD.search(before):
        if _BEFORE_A_NAME.fullmatch(word[0]):
            return False
        if _ABBREVIATION.fullmatch(word[0]) and not following.isupper():
            return False
    if not is_spaced and (following.isdigit() or following.isupper()):
        return False  # ３．５, and 使用.NET
    if before[-1].isdigit() and not following.isupper():
        return False  # more likely the 2. of a list than the end of a sentence
    # Where 。 is in use, a dot among Chinese characters is the one in 约翰.史密斯.
    return not has_full_stops or before[-1].isascii() or (is_spaced and following.isupper())
