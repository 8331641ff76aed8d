"""Corpora with a sentence on each line: words parted by spaces, with or without tags."""

import re
import sys
from collections.abc import Iterator

from chrg_py.formats.corpus.sentence import BadLine, Lines, Sentence

_TAG = r"(?:[A-Za-z][A-Za-z0-9_$:+\]-]{0,19}|\w{1,4}[词詞]|[人地]名|[标標][点點](?:符[号號])?)"
_CLOSING = {"(": ")", "（": "）", "[": "]", "<": ">"}
# The usual word/TAG, THULAC's and LTP's word_TAG, Stanford's word#TAG, CKIP's word(TAG), and rarer.
TAGGED_WORD = {
    mark: re.compile(f".+{re.escape(mark)}{_TAG}{re.escape(_CLOSING.get(mark, ''))}")
    for mark in "/_#(（[<／\\|:-"
}
# People's Daily numbers its lines, and brackets compounds: [中央/n 电视台/n]nt.
_LINE_ID = re.compile(r"[0-9]{8}-[0-9]{2}-[0-9]{3}-[0-9]{3}(?:/m)?")
_COMPOUND_END = re.compile(r"(.+/[A-Za-z0-9]+)\]/?[A-Za-z]*")


def tag_mark(lines: list[str]) -> str | None:
    """Return what stands between most words and their tags, if they have any."""
    tokens = [token for line in lines for token in line.split(None, 50)[:50]]
    marks = "/" if all(map(str.isascii, tokens)) else TAGGED_WORD  # snake_case has no tag
    return next((mark for mark in marks if _mostly_tagged(tokens, mark)), None)


def _mostly_tagged(tokens: list[str], mark: str) -> bool:
    # In plain text, km/h and URLs have the shape of a tagged word.
    telling = [token for token in tokens if not token.rpartition(mark)[0].isascii()]
    telling += [token for token in tokens if mark not in token]
    telling = telling or tokens
    return 2 * sum(TAGGED_WORD[mark].fullmatch(one) is not None for one in telling) > len(telling)


def plain_sentences(lines: Lines) -> Iterator[Sentence]:
    """Read words that are parted by whitespace."""
    for number, line in lines:
        words = line.split()
        if "/" in line and len(words) > 2 and not line.isascii() and _mostly_tagged(words, "/"):
            raise BadLine(
                number, "This line has tags, and most before it have none. Tag all words or none."
            )
        if words and _LINE_ID.fullmatch(words[0]):
            del words[0]
        if words:
            yield Sentence(words, None, number)


def tagged_sentences(lines: Lines, mark: str) -> Iterator[Sentence]:
    """Read words that each have `mark` and a tag after them."""
    for number, line in lines:
        tokens = line.split()
        if tokens and _LINE_ID.fullmatch(tokens[0]):
            del tokens[0]
        if "]" in line and mark == "/":
            _remove_brackets(tokens)
        words, tags = [], []
        for token in tokens:
            word, _, tag = token.removesuffix(_CLOSING.get(mark, "")).rpartition(mark)
            if not tag and word.endswith(mark):  # the Penn tag set has the tag "/"
                word, tag = word[:-1], mark
            if not word or not tag:
                form = f"word{mark}TAG{_CLOSING.get(mark, '')}"
                raise BadLine(number, f"{token!r:.40} is not {form}, as the other words are.")
            words.append(word)
            tags.append(sys.intern(tag))
        if words:
            yield Sentence(words, tags, number)


def _remove_brackets(tokens: list[str]) -> None:
    opened = []
    for place, token in enumerate(tokens):
        if token.startswith("[") and not token.startswith("[/"):
            opened.append(place)
        if end := _COMPOUND_END.fullmatch(token):
            tokens[place] = end[1]
            if opened:
                start = opened.pop()
                tokens[start] = tokens[start][1:]
