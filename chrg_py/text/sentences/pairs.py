"""Pairs the opening and closing marks of a line: brackets, quotation marks and Markdown's.

Marks such as " and ** look the same at both ends. Only pairing tells whether the one after a full
stop closes that sentence or opens the next.
"""

import re
from collections import defaultdict
from typing import NamedTuple

OPENING_QUOTES, CLOSING_QUOTES = "“‘「『﹁﹃｢〝", "”’」』﹂﹄｣〞"
STRAIGHT_QUOTES = "\"'＂＇"
OPENING_BRACKETS, CLOSING_BRACKETS = "(（[［【〔〖《〈", ")）]］】〕〗》〉"

_OPENERS, _CLOSERS = OPENING_QUOTES + OPENING_BRACKETS, CLOSING_QUOTES + CLOSING_BRACKETS
# The two ends of a pair often differ in width, so both widths are of one kind.
_SAME_KIND = {"（": "(", "［": "[", "＂": '"', "＇": "'"}
# The kind of each opener and closer, which is named by the opener
_KINDS = {
    mark: _SAME_KIND.get(opener, opener)
    for opener, closer in zip(_OPENERS, _CLOSERS, strict=True)
    for mark in (opener, closer)
} | _SAME_KIND

_MARK = re.compile(rf"[{re.escape(_OPENERS + _CLOSERS)}{STRAIGHT_QUOTES}]|\*\*?|__?|~~|``*")
# The brackets of :) and :-( and the apostrophe of don't, which pair with nothing
_LONE_MARK = re.compile(r"(?<=:)\)|(?<=:-)[()]|(?<=[A-Za-z])['’][A-Za-z]")
_AFTER_LATIN = re.compile(r"(?<=[0-9A-Za-z\\])")
# A mark that leads into a Latin word, such as 'static, unless that word can begin a sentence
_BEFORE_LATIN = re.compile(r".[a-z]|(?<![。！？!?.…]).[0-9A-Z]")

_CODE = re.compile(r"(?<!`)(?P<ticks>`{1,3})(?!`)(?P<code>.+?)(?<!`)(?P=ticks)(?!`)")
# The target of a link or an image. It may hold one level of brackets, as Wikipedia's addresses do.
_LINK_TARGET = re.compile(r"(?<=\]\()(?:[^()]|\([^()]*+\))++(?=\))")
_IMAGE_MARK = re.compile(r"!(?=\[[^\[\]]*+\]\(x)")


class Pairs(NamedTuple):
    """The paired marks of a line, by position."""

    closer_of: dict[int, int]  # from the start of an opener to the start of its closer
    end_of_closer: dict[int, int]  # from the start of a closer to its end


def mask_markdown(line: str) -> str:
    """Overwrite inline code, the targets of links and the ! of images, keeping the length.

    Their punctuation is no part of the prose. Only a 。！？ that ends the words of a code span is
    kept, because backticks are also put round whole sentences.
    """
    if "`" in line:
        line = _CODE.sub(_masked_code, line)
    if "](" in line:
        line = _LINK_TARGET.sub(lambda target: "x" * len(target[0]), line)
        line = _IMAGE_MARK.sub("#", line)
    return line


def _masked_code(span: re.Match[str]) -> str:
    code = span["code"]
    words = code.rstrip("。！？") or code
    return span["ticks"] + "x" * len(words) + code[len(words) :] + span["ticks"]


def find_pairs(line: str) -> Pairs:
    """Pair each closer with the nearest opener of its kind that is still open."""
    pairs = Pairs({}, {})
    unclosed: defaultdict[str, list[int]] = defaultdict(list)
    for found in _MARK.finditer(line):
        mark, (start, end) = found[0], found.span()
        if _LONE_MARK.match(line, start):
            continue
        kind = _KINDS.get(mark, mark)
        if kind == '"' and not unclosed[kind] and unclosed["“"] and line[start - 1] in "。！？!?":
            kind = "“"  # a quotation that opens with “ and closes with "
        if unclosed[kind] and _can_close(line, mark, start):
            opener = unclosed[kind].pop()
            if not (mark == "~~" and _are_flourishes(line, opener, start)):
                pairs.closer_of[opener] = start
                pairs.end_of_closer[start] = end
        elif _can_open(line, mark, start):
            unclosed[kind].append(start)
    return pairs


def _can_open(line: str, mark: str, start: int) -> bool:
    if mark in _CLOSERS:
        return False
    if mark in _OPENERS or mark[0] == "`":
        return True
    if mark in ('"', "＂"):
        return not line[start - 1 : start].isdigit()  # 27" is a size in inches
    if mark in ("'", "*", "_", "__") and _AFTER_LATIN.match(line, start):
        return False  # the boys' room, 3*4, snake_case
    return not line.startswith(" ", start + len(mark))  # the * of a list, or of 3 * 4


def _can_close(line: str, mark: str, start: int) -> bool:
    if mark in ("'", "*", "_"):
        return line[start - 1] != " " and not _BEFORE_LATIN.match(line, start)
    return mark not in _OPENERS


def _are_flourishes(line: str, first: int, second: int) -> bool:
    """Say whether two ~~ strike nothing out, and only add a tone: 好吃！~~还会来~~"""
    if not line.endswith(("！", "!", "~"), 0, first):
        return False
    return line[second - 1] in "！!~" or (second + 2 == len(line) and line[second - 1] != "。")
