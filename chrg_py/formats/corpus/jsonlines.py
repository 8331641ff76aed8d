"""Corpora in JSON lines, and lists of words as Python prints them."""

import json
import re
import sys
import warnings
from ast import literal_eval
from collections.abc import Iterator
from typing import Any

from chrg_py.formats.corpus.sentence import BadLine, Lines, Sentence, spaced_text, visible

_BEGINNING = re.compile(
    r"""(?m)^\s*(?:(?:\[\s*)?\{\s*["'].*?["']\s*:|\[[\[(]*["']\S|\[\s*\n\s*[\["]\S)"""
)
_WORDS_KEYS = ("tokens", "words", "tok", "tok/fine", "tok/coarse", "cws", "seg")
_TAGS_KEYS = ("tags", "pos", "upos", "pos_tags", "labels", "label", "ner_tags")
_WORD_KEYS, _TAG_KEYS = ("text", "word", "form", "token"), ("tag", "pos", "upos")


def is_json(lines: list[str]) -> bool:
    """Say whether a file that begins with these lines is JSON."""
    return _BEGINNING.search("\n".join(line[:200] for line in lines[:3])) is not None


def json_sentences(lines: Lines) -> Iterator[Sentence]:
    """Read a sentence a line: a list of words, or an object that has one."""
    for number, line in lines:
        if not line.strip():
            continue
        try:
            sentence = _sentence(_value(line), number)
        except (ValueError, TypeError, AttributeError, SyntaxError, RecursionError, MemoryError):
            raise BadLine(
                number,
                'This line is not one sentence in JSON, as {"tokens": [{"text": ...}, ...]}, '
                '{"words": [...]} or a list of words.',
            ) from None
        if sentence.words:
            yield sentence


def _value(line: str) -> Any:
    try:
        return json.loads(line)
    except ValueError:
        with warnings.catch_warnings(action="ignore"):  # of odd escapes
            return literal_eval(line.strip())


def _sentence(value: Any, number: int) -> Sentence:
    record = value if isinstance(value, dict) else {"tokens": value}
    tokens, listed = _first(record, _WORDS_KEYS), _first(record, _TAGS_KEYS)
    if not isinstance(tokens, list):
        raise TypeError
    pairs = list(map(_word_and_tag, tokens))
    if isinstance(listed, list) and len(listed) == len(pairs):
        owns = ("" if own is None else str(own) for own in listed)
        pairs = [(word, tag or own) for (word, tag), own in zip(pairs, owns, strict=True)]
    words = [word for word, _ in pairs if visible(word)]
    tags = [sys.intern(tag or "") for word, tag in pairs if visible(word)]
    text = record.get("text")
    if not isinstance(text, str):
        text = "".join(word for word, _ in pairs)  # jieba gives spaces as words
    has_offsets = all(isinstance(token, dict) and "start" in token for token in tokens)
    return Sentence(
        words, tags if all(tags) else None, number, spaced_text(text, words, has_offsets)
    )


def _word_and_tag(token: Any) -> tuple[str, str | None]:
    match token:
        case str():
            return token, None
        case [str(word), str(tag)] if tag.isascii() and tag[:1].isalpha():
            return word, tag
        case dict() if isinstance(word := _first(token, _WORD_KEYS), str):
            return word, _first(token, _TAG_KEYS)
    raise TypeError


def _first(record: dict[str, Any], keys: tuple[str, ...]) -> Any:
    return next((record[key] for key in keys if key in record), None)
