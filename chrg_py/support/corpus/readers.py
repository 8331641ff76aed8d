"""Reads segmented text: words parted by spaces, `word/TAG`, or CoNLL-U, told by content."""

import json
import re
import sys
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from chrg_py.errors import InputError
from chrg_py.support.files import FilePath, display_name, read_lines

_LINES_SAMPLED = 200
TAGGED_WORD = re.compile(r".+/[A-Za-z][A-Za-z0-9_$:+\]-]{0,19}")
_CONLLU_ROW = re.compile(r"[0-9]+(?:[-.][0-9]+)?(?:\t[^\t]*){3}\t.*")
_JSON_LINE = re.compile(r'\{\s*"(?:text|tokens)"\s*:')
# People's Daily numbers its lines, and brackets compounds: [中央/n 电视台/n]nt.
_LINE_ID = re.compile(r"[0-9]{8}-[0-9]{2}-[0-9]{3}-[0-9]{3}(?:/m)?")
_COMPOUND_END = re.compile(r"(.+/[A-Za-z0-9]+)\]/?[A-Za-z]*")

_Lines = Iterator[tuple[int, str]]


class Sentence(NamedTuple):
    """One or more words, their tags if the corpus has any, and the line where they begin."""

    words: list[str]
    tags: list[str] | None = None
    line: int = 0

    @property
    def text(self) -> str:
        """What a segmenter is given: the words with nothing between them."""
        return "".join(self.words)


class _BadLine(Exception):
    """Holds the number of a line, and what is wrong with it."""


def read_corpus(path: FilePath, encoding: str | None = None) -> Iterator[Sentence]:
    """Yield the sentences of a corpus, which may also be the JSON lines of `chrg segment`.

    Blank lines are skipped. The tags of CoNLL-U are its UPOS, or its XPOS where it has no UPOS.

    Raises:
        InputError: The file cannot be read, or a line does not fit its format.
    """
    # Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    lines = enumerate((line.strip("\ufeff\x1a") for line in read_lines(path, encoding)), 1)
    head: list[tuple[int, str]] = []
    for number, line in lines:
        if line.strip():
            head = [(number, line), *islice(lines, _LINES_SAMPLED)]
            break
    sample = [line for _, line in head if line.strip() and not line.startswith("#")]
    if any(_CONLLU_ROW.fullmatch(line) and line.count("\t") == 9 for line in sample) or (
        sample and head[0][1].startswith(("# sent_id =", "# text =", "# newdoc"))
    ):
        read = _conllu_sentences
    elif sample and _JSON_LINE.match(sample[0]):
        read = _json_sentences
    elif _mostly_tagged([token for _, line in head for token in line.split(None, 50)[:50]]):
        read = _tagged_sentences
    else:
        read = _plain_sentences
    try:
        yield from read(chain(head, lines))
    except _BadLine as error:
        raise InputError(f"{display_name(path)}:{error.args[0]}: {error.args[1]}") from None


def _mostly_tagged(tokens: list[str]) -> bool:
    # In plain text, km/h and URLs have the shape of a tagged word.
    telling = [token for token in tokens if not token.rpartition("/")[0].isascii()]
    telling += [token for token in tokens if "/" not in token]
    telling = telling or tokens
    return 2 * sum(TAGGED_WORD.fullmatch(token) is not None for token in telling) > len(telling)


def _plain_sentences(lines: _Lines) -> Iterator[Sentence]:
    for number, line in lines:
        words = line.split()
        if "/" in line and len(words) > 2 and not line.isascii() and _mostly_tagged(words):
            raise _BadLine(
                number, "This line has tags, and most before it have none. Tag all words or none."
            )
        if words and _LINE_ID.fullmatch(words[0]):
            del words[0]
        if words:
            yield Sentence(words, None, number)


def _tagged_sentences(lines: _Lines) -> Iterator[Sentence]:
    for number, line in lines:
        tokens = line.split()
        if tokens and _LINE_ID.fullmatch(tokens[0]):
            del tokens[0]
        if "]" in line:
            _remove_brackets(tokens)
        words, tags = [], []
        for token in tokens:
            word, _, tag = token.rpartition("/")
            if not tag and word.endswith("/"):  # the Penn tag set has the tag "/"
                word, tag = word[:-1], "/"
            if not word or not tag:
                raise _BadLine(
                    number, f"{token!r:.40} is not word/TAG, as the file's other words are."
                )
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


def _conllu_sentences(lines: _Lines) -> Iterator[Sentence]:
    rows: list[list[str]] = []
    first = 0
    for number, line in chain(lines, [(0, "")]):
        if line.startswith("#"):
            continue
        row = line.strip(" ").split("\t")
        blank = not line.strip()
        if not blank and not (
            len(row) >= 10 and _CONLLU_ROW.match(line.lstrip()) and row[1].strip()
        ):
            raise _BadLine(
                number, "A CoNLL-U line has ten columns parted by tabs: a number, a word and more."
            )
        if rows and (blank or row[0] == "1"):
            yield Sentence([row[1] for row in rows], _conllu_tags(rows), first)
            rows = []
        if row[0].isdecimal():  # not a range of words, or an empty node
            first = first if rows else number
            rows.append(row)


def _conllu_tags(rows: list[list[str]]) -> list[str] | None:
    tags = [next((tag for tag in row[3:5] if tag not in ("_", "")), "_") for row in rows]
    return list(map(sys.intern, tags)) if set(tags) != {"_"} else None


def _json_sentences(lines: _Lines) -> Iterator[Sentence]:
    for number, line in lines:
        if not line.strip():
            continue
        try:
            tokens = json.loads(line)["tokens"]
            words = [token["text"] for token in tokens]
            tags = [sys.intern(token.get("tag") or "") for token in tokens]
            valid = all(word.strip() for word in words)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            valid = False
        if not valid:
            raise _BadLine(number, 'This line is not {"tokens": [{"text": ...}, ...]} in JSON.')
        if words:
            yield Sentence(words, tags if all(tags) else None, number)
