"""Corpora with a sentence on each line in JSON, or as Python prints it. The forms are:

["我们", "出发"]
[["我们", "r"], ["出发", "v"]]
{"words": ["我们", "出发"], "tags": ["r", "v"]}
{"text": "我们出发", "tokens": [{"text": "我们", "tag": "r"}, {"text": "出发", "tag": "v"}]}
"""

import re
import sys
from collections.abc import Iterator
from typing import Any

from chrg_py.formats.corpus.sentence import (
    BadLine,
    NumberedLines,
    SegmentedSentence,
    spaced_text,
    visible,
)
from chrg_py.formats.tables.json_reader import JsonReader

_BEGINNING = re.compile(
    r"""(?m)^\s*(?:(?:\[\s*)?\{\s*["'].*?["']\s*:"""  # an object, or a list of them
    r"""|\[[\[(]*["']\S"""  # a list of words or of pairs
    r"""|\[\s*\n\s*[\["]\S)"""  # an indented list, which will be refused
)
_LINES_SAMPLED, _CHARACTERS_SAMPLED = 3, 200  # enough to show how a value begins
# The keys of a sentence's lists, and those of one token.
_WORDS_KEYS = ("tokens", "words", "tok", "tok/fine", "tok/coarse", "cws", "seg")
_TAGS_KEYS = ("tags", "pos", "upos", "pos_tags", "labels", "label", "ner_tags")
_WORD_KEYS, _TAG_KEYS = ("text", "word", "form", "token"), ("tag", "pos", "upos")
_EXPECTED = (
    'one sentence in JSON, as {"tokens": [{"text": ...}, ...]}, {"words": [...]} or a list of '
    "words."
)


def is_json(lines: list[str]) -> bool:
    """Say whether a file that begins with these lines is JSON."""
    top = "\n".join(line[:_CHARACTERS_SAMPLED] for line in lines[:_LINES_SAMPLED])
    return _BEGINNING.search(top) is not None


def json_sentences(lines: NumberedLines, name: str) -> Iterator[SegmentedSentence]:
    """Read a sentence a line: a list of words, or an object that has one."""
    reader = JsonReader(name, python=True, advice=f"Each line must be {_EXPECTED}")
    for number, line in lines:
        if not line.strip():
            continue
        value = reader.value(line, [number])
        try:
            sentence = _sentence(value, number)
        except (TypeError, ValueError, RecursionError):
            raise BadLine(number, f"This line is not {_EXPECTED}") from None
        if sentence.words:
            yield sentence


def _sentence(value: Any, number: int) -> SegmentedSentence:
    """Return the sentence in a value, or raise `TypeError` if it has none of the forms."""
    record = value if isinstance(value, dict) else {"tokens": value}
    tokens, tag_list = _first_value(record, _WORDS_KEYS), _first_value(record, _TAGS_KEYS)
    if not isinstance(tokens, list):
        raise TypeError
    pairs = list(map(_word_and_tag, tokens))
    if isinstance(tag_list, list) and len(tag_list) == len(pairs):
        labels = ("" if label is None else str(label) for label in tag_list)
        pairs = [(word, tag or label) for (word, tag), label in zip(pairs, labels, strict=True)]
    words = [word for word, _ in pairs if visible(word)]
    tags = [sys.intern(tag or "") for word, tag in pairs if visible(word)]
    text = record.get("text")
    if not isinstance(text, str):
        text = "".join(word for word, _ in pairs)  # with the spaces that jieba gives as words
    has_offsets = all(isinstance(token, dict) and "start" in token for token in tokens)
    return SegmentedSentence(
        words, tags if all(tags) else None, number, spaced_text(text, words, has_offsets)
    )


def _word_and_tag(token: Any) -> tuple[str, str | None]:
    match token:
        case str():
            return token, None
        case [str(word), str(tag)] if tag.isascii() and tag[:1].isalpha():
            return word, tag
        case dict() if isinstance(word := _first_value(token, _WORD_KEYS), str):
            return word, _first_value(token, _TAG_KEYS)
    raise TypeError


def _first_value(record: dict[str, Any], keys: tuple[str, ...]) -> Any:
    return next((record[key] for key in keys if key in record), None)
