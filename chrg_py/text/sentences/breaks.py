"""Finds the breaks between sentences.

A *stop* is a run of final punctuation (。！？…, or a Western dot), with the closing marks, emoji
and citations after it (`trailers.py`). A stop ends a sentence, except in three cases:

- It is part of something else: 3.5, Dr. Wang, a URL (`ambiguous.py`).
- It lies in an *aside*: a title, a bracket or a quoted phrase inside a sentence, as in
  我读过《谁动了我的伞？》这本书。 `pairs.py` finds where these close.
- What follows continues the sentence, as in “快走！”他喊道。
"""

import re
from collections.abc import Iterator

from chrg_py.text.kinds import INVISIBLE_PATTERN
from chrg_py.text.sentences.ambiguous import CONTINUES, DOTS, ambiguous_stop_ends
from chrg_py.text.sentences.pairs import (
    CLOSING_QUOTES,
    OPENING_BRACKETS,
    OPENING_QUOTES,
    STRAIGHT_QUOTES,
    mask_markdown,
)
from chrg_py.text.sentences.trailers import EXCLAMATIONS, FULL_STOPS, Trailers

_FINAL = FULL_STOPS + EXCLAMATIONS + DOTS
_QUOTE_OPENERS, _TITLE_OPENERS = OPENING_QUOTES + STRAIGHT_QUOTES, "《〈"
# An opener with no closer within this many characters is a typing error or begins a long passage,
# and does not open an aside. The value is arbitrary.
_LONGEST_ASIDE = 120
_CONTEXT = 80  # how many characters beside a stop the patterns see, which keeps the time linear
_CONTEXT_OF_OPENER = 9  # enough for "asked" and a few spaces

_LINE = re.compile(r"\S[^\n\r\v\f\x85\u2028\u2029]*")
_FINAL_OR_OPENER = re.compile(f"[{_FINAL}{_QUOTE_OPENERS}{re.escape(OPENING_BRACKETS)}`]")
_FINAL_RUN = re.compile(f"[{_FINAL}]+")
_NOT_SPACE = re.compile(r"\S")
_WORD = re.compile(r"[^\W_]")
_CLOSING_QUOTE = re.compile(f"[{CLOSING_QUOTES}{STRAIGHT_QUOTES}]")

_CANNOT_BEGIN = (*"，,、；;：:", "= ")  # the last is for the ! of a != b
_SPEECH_VERB = "[说說道问問喊叫答想曰云讲講嚷吼称稱]"
# What stands before a quotation that is direct speech, and so no aside
_PAUSE_BEFORE = re.compile(r"[：:，,]\s*\Z")
_SPEECH_VERB_BEFORE = re.compile(rf"(?:{_SPEECH_VERB}[着著]?|\bsaid|\basked)\s*\Z")
# A clause that names the speaker after the speech: the 他笑着说。 of “走吧！”他笑着说。
# With a colon, it would introduce the next speech. The look-behind excludes words such as 知道,
# 小说 and 简称.
_REPORTS_SPEECH = re.compile(
    rf"[\w·• ]{{1,20}}?(?<![知味街小学學频頻理梦夢思名简簡]){_SPEECH_VERB}[着著]?"
    r"(?:[。.]|[，,] ?[“「\"']|$)"
    r"|(?:[A-Z][a-z]+ ){1,3}(?:said|asked)[.,]"
)
# Words before an aside that show that its sentence goes on after it: 把“你好。”译成英文
_AWAITS_MORE = re.compile(r"(?:[把将將用以对對从從被当當]|[这這那]句[话話]?)\s*\Z")
# Words after a quotation that make it the subject of their sentence: “为什么？”是他的口头禅。
_AFTER_SUBJECT = re.compile(
    r"是(?![的啊呀吗嗎谁誰不我你，。！？])|[这這那]?[两兩三四五几幾][个個]字|一[文节節章词詞]|[声聲]中"
)
# Words after an aside that go on with its sentence, since they have no subject of their own
_GOES_ON = re.compile(
    r"""
    (?: 然[后後] | 接[着著] | [随隨][后後即] | 就(?![这這在算连連]) | 便(?![宜利]) | [才又并並] )
    (?![，,我你他她它]|大家)
    | [却卻] | 但[没沒又不还還] | [让讓令][我他她人] | [转轉扭][身头頭] | 即可 | 了(?![解不])
    | [之以]?[后後](?![来來面者]) | [时時](?![间間候代]) | [这這那](?:句|[样樣]的|[种種类類])
    | 和(?![平谐諧]) | [与與](?![此其]) | 或(?![许許]) | 以及 | 作?[为為](?![了什何此])
    """,
    re.VERBOSE,
)
# Words that are likely to begin a sentence: pronouns and conjunctions
_STARTS_SENTENCE = re.compile(r"[我你他她它]|大家|[于於可但]是|然[后後而]|[后後][来來]")


def sentence_spans(text: str) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each sentence, without whitespace. A line break also ends one."""
    for found in _LINE.finditer(INVISIBLE_PATTERN.sub(" ", text)):
        line, offset, start = found[0].rstrip(), found.start(), 0
        for end, following in _breaks(mask_markdown(line)):
            yield offset + start, offset + end
            start = following
        yield offset + start, offset + len(line)


def _breaks(line: str) -> Iterator[tuple[int, int]]:
    """Yield for each break in a line the end of one sentence and the start of the next."""
    trailers = Trailers(line)
    start = 0  # of the current sentence
    position = 0  # from which the search goes on
    first_word = _first_word(line, 0)  # a stop before it ends nothing: ……我不知道
    aside_start = aside_end = -1  # where the opener and the closer of the current aside are
    in_bare_speech = False  # whether a quotation began the sentence, with no speaker named yet
    has_full_stops = "。" in line
    while found := _FINAL_OR_OPENER.search(line, position):
        at, position = found.span()
        if not (run := _FINAL_RUN.match(line, at)):
            closer = trailers.pairs.closer_of.get(at)
            if closer and closer > aside_end and _is_aside(line, at, closer, at > first_word):
                aside_start, aside_end = at, closer
            elif at > aside_end and found[0] in (_QUOTE_OPENERS if closer else OPENING_QUOTES):
                in_bare_speech = at < first_word
            continue

        final, end = run[0], trailers.skip(run.end())
        if not (following := _NOT_SPACE.search(line, end)):
            return
        position = following.start()
        if at < first_word or end <= aside_end or line.startswith(_CANNOT_BEGIN, position):
            continue
        closers = line[run.end() : end]
        if at < aside_end:
            ends = _ends_after_aside(line, aside_start, line[at:end], position)
        elif _CLOSING_QUOTE.search(closers):
            ends, in_bare_speech = _ends_after_speech(line, position, in_bare_speech), False
        elif closers.endswith((")", "*", "`")) and _AFTER_SUBJECT.match(line, position):
            ends = False
        elif final[0] in FULL_STOPS or final in ("！", "？"):
            ends = True
        else:
            before, after = line[max(start, at - _CONTEXT) : at], line[end : position + _CONTEXT]
            if closers.startswith(("*", "_", "~~", "]", "[", "`")):
                after = " " + after  # Markdown or a citation parts the stop from what follows
            ends = ambiguous_stop_ends(before, final, after, has_full_stops)
        if ends:
            start, first_word = position, _first_word(line, position)
            if first_word == len(line) and line[position] not in OPENING_QUOTES:
                return  # only symbols are left, such as a face drawn with them
            yield end, position


def _first_word(line: str, start: int) -> int:
    word = _WORD.search(line, start)
    return word.start() if word else len(line)


def _stands_before(pattern: re.Pattern[str], line: str, opener: int) -> bool:
    return pattern.search(line, max(opener - _CONTEXT_OF_OPENER, 0), opener) is not None


def _is_aside(line: str, opener: int, closer: int, in_sentence: bool) -> bool:
    """Say whether a pair of marks holds an aside. `in_sentence` is whether a word is before it."""
    if closer - opener > _LONGEST_ASIDE:
        return False
    if not in_sentence or line[opener] not in _QUOTE_OPENERS:
        return in_sentence or line[opener] in _TITLE_OPENERS
    if _stands_before(_PAUSE_BEFORE, line, opener):
        return False
    if _stands_before(_SPEECH_VERB_BEFORE, line, opener):
        return _GOES_ON.match(line, closer + 1) is not None  # 他说“好。走吧。”就走了。
    return True


def _ends_after_aside(line: str, opener: int, stop: str, following: int) -> bool:
    """Say whether a stop that closes an aside also ends the sentence around it."""
    if CONTINUES.match(line, following):
        return False
    if stop[-1] in _FINAL:
        return True  # it stands after the closer too: （真的吗？）。
    if line[opener] in _TITLE_OPENERS + "`" or line[opener + 1] in _FINAL:
        return False  # a title, code, or a mark that is itself quoted: 句号“。”
    if _stands_before(_AWAITS_MORE, line, opener) or _AFTER_SUBJECT.match(line, following):
        return False
    is_quoted = line[opener] in _QUOTE_OPENERS
    if is_quoted and _GOES_ON.match(line, following):
        return False
    return stop[0] in FULL_STOPS or (is_quoted and bool(_STARTS_SENTENCE.match(line, following)))


def _ends_after_speech(line: str, following: int, is_bare: bool) -> bool:
    """Say whether a sentence ends with direct speech. It `is_bare` if no speaker came before it."""
    if CONTINUES.match(line, following):
        return False
    if not is_bare:
        return True
    return not (_REPORTS_SPEECH.match(line, following) or _AFTER_SUBJECT.match(line, following))
