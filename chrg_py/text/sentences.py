"""Finds where sentences end.

A *stop* is a run of final marks, with the quotation marks, brackets and emoji that close it. It
ends a sentence unless it is part of something else (3.5, Dr., an address), lies in an *aside* (a
title, a bracket or a quoted phrase inside a sentence), or what follows goes on with the sentence.
"""

import re
from collections.abc import Iterator

from chrg_py.text.kinds import INVISIBLE_PATTERN

_PAIRS = dict(zip('“‘「『"（(［[【〔《〈', '”’」』"）)］]】〕》〉', strict=True))
_QUOTES, _UNQUOTES, _TITLES = '“‘「『"', '”’」』"', "《〈"
_FULL_STOPS, _EXCLAMATIONS, _DOTS = "。｡︒", "！？!?‼⁇⁈⁉﹖﹗", ".．﹒…⋯"
_MARKS = _FULL_STOPS + _EXCLAMATIONS + _DOTS
# An opener with no closer this near is a slip, or begins a passage and not an aside.
_LONGEST_ASIDE = 120
_SIGHT = 80  # how far back a pattern looks, which keeps the time linear

_LINE = re.compile(r"\S[^\n\r\v\f\x85\u2028\u2029]*")
_EVENT = re.compile(f"[{_MARKS}{re.escape(''.join(_PAIRS))}]")
_STOP = re.compile(
    rf"""(?P<marks> [{_MARKS}]*+ )
    (?: \s*+[{_FULL_STOPS}{_EXCLAMATIONS}”’」』）)］\]】〕》〉] | […⋯] | \.(?![0-9A-Za-z]) | '(?!\w)
      | [~～\u2600-\u27bf\u200d\ufe0f\U0001f300-\U0001faff] | \[[0-9]{{1,3}}\] )*+
    (?P<space> \s*+ )""",
    re.VERBOSE,
)
_WORD = re.compile(r"\w")

_NO_BEGINNINGS = (*"，,、；;：:", "= ")  # the last is that of a != b
_SPEAKS = "[说說道问問喊叫答想曰云讲講嚷吼称稱]"
_INTRODUCES_SPEECH = re.compile(rf"(?:[：:，,]|{_SPEAKS}[着著]?|\bsaid|\basked)\s*\Z")
# The 他笑着说。 of “走吧！”他笑着说。 With a colon, it would introduce the next speech.
_REPORTS_SPEECH = re.compile(
    rf"[\w·• ]{{1,20}}?(?<![知味街小学學频頻理梦夢思名简簡]){_SPEAKS}[着著]?"
    r"(?:[。.]|[，,] ?[“「\"]|$)"
    r"|(?:[A-Z][a-z]+ ){1,3}(?:said|asked)[.,]"
)
_GOES_ON = re.compile(r"的(?![确確士])|之[类類]|等(?![到我你他她一了着著待会會])|[a-z]")
_STARTS_ANEW = re.compile(r"[我你他她它]|[于於可但]是|然[后後而]|[后後][来來]|[“「]")
_FINISHED_CLAUSE = re.compile(
    r"(?:\w{6}|\w[了吧呢啊吗嗎呀啦嘛哦]|、\w+)(?<![是和的说說话話在把])\Z"
)

_IN_ADDRESS = re.compile(r"(?://|www\.)[!-~]*\Z")
_LAST_WORD = re.compile(r"(?:[A-Za-z]+\.)*[A-Za-z]+\Z")
_ITEM_NUMBER = re.compile(
    r"(?:^|[：:；;，,])\W*(?:[\d.．]{1,8}|[a-z]|[IVX]+|[一二三四五六七八九十]+)\Z"
)
_BEFORE_A_NAME = re.compile(
    r"[A-Z]|(?:[A-Z][a-z]?\.)+[A-Z]|Mrs?|Ms|Dr|Prof|St|Mt|Gen|Sen|Rev|Capt|Lt|Col"
    r"|v|(?i:vs|v\.s|e\.g|i\.e|cf|feat)"
)
# These end a sentence only if a capital follows.
_ABBREVIATION = re.compile(
    r"(?i).+\..+|etc|inc|ltd|co|corp|jr|sr|bros|al|dept|univ|ave|rd|spp?|var|nos?|vol|fig|eq|pp?"
    r"|ch|op|ver|tel|ca|approx|jan|feb|mar|apr|aug|sept?|oct|nov|dec"
)


def sentence_spans(text: str) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each sentence. A line break ends one; whitespace parts them."""
    for found in _LINE.finditer(INVISIBLE_PATTERN.sub(" ", text)):
        line, offset, start = found[0].rstrip(), found.start(), 0
        for end, following in _breaks(line):
            yield offset + start, offset + end
            start = following
        yield offset + start, offset + len(line)


def _breaks(line: str) -> Iterator[tuple[int, int]]:
    """Yield the end of each sentence but the last, and the start of the next."""
    start = place = 0
    first_word = _first_word(line, 0)
    aside_end = straight_closer = -1
    in_bare_speech = False  # in a quotation that nothing has introduced
    has_full_stops = "。" in line
    while event := _EVENT.search(line, place):
        at, place = event.span()
        if closer := _PAIRS.get(event[0]):
            if at == straight_closer:
                continue
            if closer == '"':
                straight_closer = line.find('"', place)
            if _opens_aside(line, at, at > first_word):
                aside_end = max(aside_end, line.find(closer, place, place + _LONGEST_ASIDE))
            elif event[0] in _QUOTES:
                in_bare_speech = at < first_word
            continue

        stop = _stop_at(line, at)
        marks = stop["marks"]
        if stop.end() == straight_closer:
            stop = _stop_at(line, straight_closer + 1)
        end, place = stop.span("space")
        if place == len(line):
            return
        if at < first_word or end <= aside_end or line.startswith(_NO_BEGINNINGS, place):
            continue
        closers = line[at + len(marks) : end]
        is_quoted = bool(closers) and any(mark in closers for mark in _UNQUOTES)
        if at < aside_end:
            ends = _ends_with_aside(line, place, marks + closers, is_quoted)
        elif is_quoted:
            is_reported = in_bare_speech and _REPORTS_SPEECH.match(line, place)
            ends, in_bare_speech = not (is_reported or _GOES_ON.match(line, place)), False
        elif marks[0] in _FULL_STOPS:
            ends = True
        else:
            before, after = line[max(start, at - _SIGHT) : at], line[end : place + 2]
            ends = _ends(before, marks, after, has_full_stops)
        if ends:
            yield end, place
            start, first_word = place, _first_word(line, place)


def _stop_at(line: str, place: int) -> re.Match[str]:
    stop = _STOP.match(line, place)
    assert stop
    return stop


def _first_word(line: str, start: int) -> int:
    word = _WORD.search(line, start)
    return word.start() if word else len(line)


def _opens_aside(line: str, place: int, in_sentence: bool) -> bool:
    if line[place] in _QUOTES:
        return in_sentence and not _INTRODUCES_SPEECH.search(line, max(place - 9, 0), place)
    return in_sentence or line[place] in _TITLES


def _ends_with_aside(line: str, following: int, stop: str, is_quoted: bool) -> bool:
    """Say whether a stop that closes an aside also ends the sentence around it."""
    if _GOES_ON.match(line, following):
        return False
    if stop[-1] in _MARKS or (stop[0] in _FULL_STOPS and stop[-1] not in "》〉"):
        return True
    return is_quoted and _STARTS_ANEW.match(line, following) is not None


def _ends(before: str, marks: str, after: str, has_full_stops: bool) -> bool:
    """Say whether marks that have other uses too end a sentence."""
    if marks.isascii() and "!" <= after[0] <= "~" and "!" <= before[-1:] <= "~":
        # Only a hasty "Why?No" is no address, number, name of a file or code.
        is_hasty = marks[0] != "." and after.istitle() and before[-1].islower()
        return is_hasty and not _IN_ADDRESS.search(before)
    if marks.strip(_DOTS):
        return not before.endswith("Yahoo")
    if len(marks) > 1 or marks in "…⋯":
        return _ellipsis_ends(before, after)
    return _dot_ends(before, after, has_full_stops)


def _ellipsis_ends(before: str, after: str) -> bool:
    following = after.lstrip()
    stammers = following[0] in before[-4:]
    if _GOES_ON.match(following) or (stammers and not following.isascii()):
        return False
    return after[0].isspace() or after[0] in _QUOTES or bool(_FINISHED_CLAUSE.search(before))


def _dot_ends(before: str, after: str, has_full_stops: bool) -> bool:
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
