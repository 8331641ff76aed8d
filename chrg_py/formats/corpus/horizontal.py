"""Corpora with a sentence on each line: `我们 出发 了`, or with tags, `我们/r 出发/v 了/u`."""

import re
import sys
from collections.abc import Iterator

from chrg_py.formats.corpus.sentence import BadLine, NumberedLines, SegmentedSentence

_TAG = r"(?:[A-Za-z][A-Za-z0-9_$:+\]-]{0,19}|\w{1,4}[词詞]|[人地]名|[标標][点點](?:符[号號])?)"
_CLOSING = {"(": ")", "（": "）", "[": "]", "<": ">"}
# For each separator, the pattern of a word with its tag: the usual word/TAG, THULAC's and LTP's
# word_TAG, Stanford's word#TAG, CKIP's word(TAG), and rarer ones.
TAGGED_WORD = {
    separator: re.compile(f".+{re.escape(separator)}{_TAG}{re.escape(_CLOSING.get(separator, ''))}")
    for separator in "/_#(（[<／\\|:-"
}
# People's Daily numbers its lines, and brackets compounds: [中央/n 电视台/n]nt.
_LINE_ID = re.compile(r"[0-9]{8}-[0-9]{2}-[0-9]{3}-[0-9]{3}(?:/m)?")
_COMPOUND_END = re.compile(r"(.+/[A-Za-z0-9]+)\]/?[A-Za-z]*")
_TOKENS_SAMPLED = 50  # of each line


def tag_separator(lines: list[str]) -> str | None:
    """Return what stands between most words and their tags, or None if they have no tags."""
    tokens = [
        token for line in lines for token in line.split(None, _TOKENS_SAMPLED)[:_TOKENS_SAMPLED]
    ]
    separators = "/" if all(map(str.isascii, tokens)) else TAGGED_WORD  # snake_case has no tag
    return next((one for one in separators if _mostly_tagged(tokens, one)), None)


def _mostly_tagged(tokens: list[str], separator: str) -> bool:
    # In plain text, km/h and URLs have the shape of a tagged word. So tokens with only ASCII before
    # the separator count only if there are no others.
    judged = [token for token in tokens if not token.rpartition(separator)[0].isascii()]
    judged += [token for token in tokens if separator not in token]
    judged = judged or tokens
    tagged = sum(TAGGED_WORD[separator].fullmatch(token) is not None for token in judged)
    return 2 * tagged > len(judged)


def plain_sentences(lines: NumberedLines) -> Iterator[SegmentedSentence]:
    """Read words that are separated by whitespace."""
    for number, line in lines:
        words = line.split()
        if "/" in line and len(words) > 2 and not line.isascii() and _mostly_tagged(words, "/"):
            raise BadLine(
                number, "This line has tags, and most before it have none. Tag all words or none."
            )
        if words and _LINE_ID.fullmatch(words[0]):
            del words[0]
        if words:
            yield SegmentedSentence(words, None, number)


def tagged_sentences(lines: NumberedLines, separator: str) -> Iterator[SegmentedSentence]:
    """Read words that each have `separator` and a tag after them."""
    for number, line in lines:
        tokens = line.split()
        if tokens and _LINE_ID.fullmatch(tokens[0]):
            del tokens[0]
        if "]" in line and separator == "/":
            _remove_brackets(tokens)
        words, tags = [], []
        for token in tokens:
            word, _, tag = token.removesuffix(_CLOSING.get(separator, "")).rpartition(separator)
            if not tag and word.endswith(separator):  # the Penn tag set has the tag "/"
                word, tag = word[:-1], separator
            if not word or not tag:
                form = f"word{separator}TAG{_CLOSING.get(separator, '')}"
                raise BadLine(number, f"{token!r:.40} is not {form}, as the other words are.")
            words.append(word)
            tags.append(sys.intern(tag))
        if words:
            yield SegmentedSentence(words, tags, number)


def _remove_brackets(tokens: list[str]) -> None:
    """Turn `[中央/n 电视台/n]nt` into `中央/n 电视台/n`. In `[/w` the bracket is a word."""
    opened = []
    for index, token in enumerate(tokens):
        if token.startswith("[") and not token.startswith("[/"):
            opened.append(index)
        if end := _COMPOUND_END.fullmatch(token):
            tokens[index] = end[1]
            if opened:
                start = opened.pop()
                tokens[start] = tokens[start][1:]
