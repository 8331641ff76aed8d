"""Reads segmented text of any format, which it tells by content, and refuses what has none."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice, pairwise

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name, read_lines
from chrg_py.formats.corpus import horizontal, jsonlines, vertical
from chrg_py.formats.corpus.sentence import BadLine, Lines, Sentence
from chrg_py.formats.wordlists.fields import has_chinese, is_usual_tag

_LINES_SAMPLED, _SENTENCES_SAMPLED = 200, 20
_HAN = r"[^\0-\u33ff\uff00-\uffef]"
# What most lines of a file look like if it has none of the formats, and what it then is.
_OTHER_FORMATS = {
    r"^\s*<[?!/]?[A-Za-z][^<>]*>(?:\S|$)|</\w+>$": "XML or HTML",
    r"^\s*(?:\( ?)?\([A-Z]+[\w=-]* [^()]*[()]": "bracketed trees",
    rf"{_HAN}\t[BMESI](?:[\s\2,]?[BMESI])+$|^\S*{_HAN}\S* [BS][BMESI]{{2,}}$| \|\|\| [A-Za-z]": (
        "text with a column of marks"
    ),
    r"^(?:[^\0-~][BMESI] ){2}|^[BMESI] [^\0-~]$": "characters with marks in another layout",
    r"^\d+ \S+(?: \S+){6,8} _$": "CoNLL-U whose tabs have become spaces",
    rf"{_HAN}/[A-Za-z]+{_HAN}+/[A-Za-z]": "tagged words with no spaces between them",
    r"^__label__": "texts with their classes",
    rf"^\S*{_HAN}(?:\t *\d+(?:\t\w+)?| \d+ [a-z]+| [a-z]+ \d+)$": "a word list with frequencies",
    rf'{_HAN}"?[,;](?![/_#(])\S|^\w*[,;]"?{_HAN}': "a table, or text that is not segmented",
    r'^(?:[A-Z][\w-]*|"[^"]+")\t(?:[^\t]*[^\0-~]|"[^"]+")$': "a table",
    rf"(?:{_HAN}+[/|] ?){{2}}{_HAN}|^{_HAN}+(?: [/|] {_HAN}+){{2}}": "words parted by / or |",
}
_FORMATS = (
    "Give a sentence a line with spaces between its words or word/TAG, a word and its tag a line, "
    "CoNLL-U or JSON lines."
)


def read_corpus(path: FilePath, encoding: str | None = None) -> Iterator[Sentence]:
    """Yield the sentences of a corpus.

    Raises:
        InputError: The file cannot be read, has no known format, or has a line that breaks it.
    """
    # Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    lines = enumerate((line.strip("\ufeff\x1a") for line in read_lines(path, encoding)), 1)
    first = next(((number, line) for number, line in lines if line.strip()), None)
    if first is None:
        return
    head = [first, *islice(lines, _LINES_SAMPLED)]
    try:
        yield from _with_whole_words(_reader(head)(chain(head, lines)))
    except BadLine as error:
        raise InputError(f"{display_name(path)}:{error.args[0]}: {error.args[1]}") from None


def _reader(head: list[tuple[int, str]]) -> Callable[[Lines], Iterator[Sentence]]:
    sample = [line for _, line in head]
    if vertical.is_conllu(sample):
        return vertical.conllu_sentences
    if jsonlines.is_json(sample):
        return jsonlines.json_sentences
    filled = [line.strip()[:300] for line in sample if line.strip()]
    has_blanks = any(line.strip() in ("", "EOS") for line in sample[:-1])
    other = _loose_tags([line.split() for line in filled])
    column, mark = vertical.tag_column(sample), horizontal.tag_mark(sample)
    if not other and column is not None and (column or not mark):
        return lambda lines: vertical.column_sentences(lines, column, has_blanks)
    if other := other or _other_format(filled):
        raise BadLine(head[0][0], f"This file seems to be {other}. {_FORMATS}")
    if not mark:
        return horizontal.plain_sentences
    if vertical.tag_column([line.rpartition(mark)[0] for line in sample]) == 0:
        return lambda lines: vertical.column_sentences(_in_columns(lines, mark), 1, has_blanks)
    return lambda lines: horizontal.tagged_sentences(lines, mark)


def _in_columns(lines: Lines, mark: str) -> Lines:
    """Put a tab in place of the mark, where each line has one tagged word."""
    for number, line in lines:
        sentence = next(horizontal.tagged_sentences(iter([(number, line)]), mark), None)
        if sentence and len(sentence.words) > 1:
            raise BadLine(number, "This line is not one word, as the file's other lines are.")
        yield number, "\t".join([*sentence.words, *(sentence.tags or ())]) if sentence else ""


def _loose_tags(rows: list[list[str]]) -> str | None:
    """Say how the tags stand, if they are fields of their own and would pass for words."""

    def are_tags(fields: list[str]) -> bool:
        return all(is_usual_tag(f.removeprefix("/")) or not f.strip("BMESI") for f in fields)

    def is_chinese(fields: list[str]) -> bool:
        return any(map(has_chinese, fields)) and not any(map(is_usual_tag, fields))

    between = sum(len(row) > 3 and are_tags(row[1::2]) and is_chinese(row[2::2]) for row in rows)
    if 2 * between > len(rows):
        return "words with a space before each tag"
    below = sum(
        is_chinese(words) and are_tags(tags) and len(words) == len(tags) and len("".join(tags)) > 1
        for words, tags in pairwise(rows)
    )
    if 3 * below > len(rows):
        return "lines of text and lines of tags by turns"
    numbered = sum(len(row) == 3 and row[0].isdecimal() and are_tags(row[2:]) for row in rows)
    return "a table" if 2 * numbered > len(rows) > 1 else None


def _other_format(lines: list[str]) -> str | None:
    for pattern, what in _OTHER_FORMATS.items():
        if 2 * sum(re.search(pattern, line) is not None for line in lines) > len(lines):
            return what
    if lines[0].startswith(("<?xml", "<!DOCTYPE")):
        return "XML or HTML"
    if len(lines) < 2:
        return None
    # A tab may part words, but not in the same number on every line, beside spaces or a number.
    tabs = {line.count("\t") for line in lines}
    cells = sum(" " in line or re.match(r"\d+\t", line) is not None for line in lines)
    if len(tabs) == 1 and 0 not in tabs and 2 * cells > len(lines):
        return "a table"
    counted = sum(re.fullmatch(rf"\S*{_HAN} \d+", line) is not None for line in lines)
    return "a word list with frequencies" if counted > 0.8 * len(lines) else None


def _with_whole_words(sentences: Iterator[Sentence]) -> Iterator[Sentence]:
    """Join the characters of a corpus whose tags are places in a word."""
    head = list(islice(sentences, _SENTENCES_SAMPLED))
    chinese = [word for sentence in head for word in sentence.words if not word.isascii()]
    tags = [tag for sentence in head for tag in sentence.tags or ()]
    if 10 * sum(len(word) == 1 for word in chinese) >= 9 * len(chinese):
        are_numbers = bool(tags) and all(map(str.isdecimal, tags))
        if chinese and (are_numbers or vertical.are_entities(tags)):
            raise BadLine(
                head[0].line,
                f"These characters are marked {'with numbers' if are_numbers else 'for names'}, "
                "which does not tell the words. Mark each B, M, E or S.",
            )
        if vertical.are_positions(tags):
            return map(vertical.joined_characters, chain(head, sentences))
    return chain(head, sentences)
