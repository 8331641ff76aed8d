"""Detects the format of a corpus from its first lines, and reads it.

Almost any text would pass for words separated by spaces. So the formats that people bring by
mistake, such as tables and word lists, are recognised too, and refused by name. The shares of lines
that decide these tests are heuristic.
"""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice, pairwise

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name, read_lines
from chrg_py.formats.corpus import horizontal, jsonlines, vertical
from chrg_py.formats.corpus.sentence import BadLine, NumberedLines, SegmentedSentence
from chrg_py.formats.wordlists.fields import has_chinese, is_usual_tag

_LINES_SAMPLED, _CHARACTERS_SAMPLED, _SENTENCES_SAMPLED = 200, 300, 20
_HAN = r"[^\0-\u33ff\uff00-\uffef]"  # roughly a Chinese character, and no punctuation
# The formats that are refused, each with a pattern that most of its lines match.
_REFUSED_FORMATS = {
    # <s>我们 来</s>
    "XML or HTML": r"^\s*<[?!/]?[A-Za-z][^<>]*>(?:\S|$)|</\w+>$",
    # (IP (NP (PN 他)) (VP (VV 来)))
    "bracketed trees": r"^\s*(?:\( ?)?\([A-Z]+[\w=-]* [^()]*[()]",
    # 我们来 BES, or 我们 来 ||| r v
    "text with a column of marks": (
        rf"{_HAN}\t[BMESI](?:[\s\2,]?[BMESI])+$|^\S*{_HAN}\S* [BS][BMESI]{{2,}}$| \|\|\| [A-Za-z]"
    ),
    # 我B 们E 来S, or B 我
    "characters with marks in another layout": r"^(?:[^\0-~][BMESI] ){2}|^[BMESI] [^\0-~]$",
    # 1 我们 我们 PRON PN _ 2 nsubj _ _
    "CoNLL-U whose tabs have become spaces": r"^\d+ \S+(?: \S+){6,8} _$",
    # 我们/r来/v了/u
    "tagged words with no spaces between them": rf"{_HAN}/[A-Za-z]+{_HAN}+/[A-Za-z]",
    # __label__1 我们 来, as fastText has it
    "texts with their classes": r"^__label__",
    # 我们 12 r
    "a word list with frequencies": (rf"^\S*{_HAN}(?:\t *\d+(?:\t\w+)?| \d+ [a-z]+| [a-z]+ \d+)$"),
    # 1,我们 来
    "a table, or text that is not segmented": rf'{_HAN}"?[,;](?![/_#(])\S|^\w*[,;]"?{_HAN}',
    # PRON<tab>我们
    "a table": r'^(?:[A-Z][\w-]*|"[^"]+")\t(?:[^\t]*[^\0-~]|"[^"]+")$',
    # 我们/来/了
    "words separated by / or |": rf"(?:{_HAN}+[/|] ?){{2}}{_HAN}|^{_HAN}+(?: [/|] {_HAN}+){{2}}",
}
_FORMATS = (
    "Give a sentence a line with spaces between its words or word/TAG, a word and its tag a line, "
    "CoNLL-U or JSON lines."
)


def read_corpus(path: FilePath, encoding: str | None = None) -> Iterator[SegmentedSentence]:
    """Yield the sentences of a corpus.

    Raises:
        InputError: The file cannot be read, has no known format, or has a line that breaks it.
    """
    # Concatenated files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    lines = enumerate((line.strip("\ufeff\x1a") for line in read_lines(path, encoding)), 1)
    first = next(((number, line) for number, line in lines if line.strip()), None)
    if first is None:
        return
    head = [first, *islice(lines, _LINES_SAMPLED)]
    try:
        yield from _with_whole_words(_reader(head, display_name(path))(chain(head, lines)))
    except BadLine as error:
        raise InputError(f"{display_name(path)}:{error.args[0]}: {error.args[1]}") from None


def _reader(
    head: list[tuple[int, str]], name: str
) -> Callable[[NumberedLines], Iterator[SegmentedSentence]]:
    """Return the function that reads a file that begins with these lines."""
    sample = [line for _, line in head]
    if vertical.is_conllu(sample):
        return vertical.conllu_sentences
    if jsonlines.is_json(sample):
        return lambda lines: jsonlines.json_sentences(lines, name)
    filled = [line.strip()[:_CHARACTERS_SAMPLED] for line in sample if line.strip()]
    has_blanks = any(line.strip() in ("", "EOS") for line in sample[:-1])
    refused = _format_with_loose_tags([line.split() for line in filled])
    column, separator = vertical.tag_column(sample), horizontal.tag_separator(sample)
    is_one_column = column == vertical.NO_TAGS
    if not refused and column is not None and not (is_one_column and separator):
        return lambda lines: vertical.column_sentences(lines, column, has_blanks)
    if refused := refused or _refused_format(filled):
        raise BadLine(head[0][0], f"This file seems to be {refused}. {_FORMATS}")
    if not separator:
        return horizontal.plain_sentences
    untagged = [line.rpartition(separator)[0] for line in sample]
    if vertical.tag_column(untagged) == vertical.NO_TAGS:  # one word/TAG a line
        return lambda lines: vertical.column_sentences(_in_columns(lines, separator), 1, has_blanks)
    return lambda lines: horizontal.tagged_sentences(lines, separator)


def _in_columns(lines: NumberedLines, separator: str) -> NumberedLines:
    """Rewrite lines of one tagged word each, such as `我们/r`, as two columns with a tab."""
    for number, line in lines:
        sentence = next(horizontal.tagged_sentences(iter([(number, line)]), separator), None)
        if sentence and len(sentence.words) > 1:
            raise BadLine(number, "This line is not one word, as the file's other lines are.")
        yield number, "\t".join([*sentence.words, *(sentence.tags or ())]) if sentence else ""


def _format_with_loose_tags(rows: list[list[str]]) -> str | None:
    """Name the format if its tags are fields of their own, which would pass for words."""

    def are_tags(fields: list[str]) -> bool:
        return all(is_usual_tag(f.removeprefix("/")) or not f.strip("BMESI") for f in fields)

    def is_chinese(fields: list[str]) -> bool:
        return any(map(has_chinese, fields)) and not any(map(is_usual_tag, fields))

    # 我们 r 来 v
    between = sum(len(row) > 3 and are_tags(row[1::2]) and is_chinese(row[2::2]) for row in rows)
    if 2 * between > len(rows):
        return "words with a space before each tag"
    # 我们 来, and on the next line r v
    below = sum(
        is_chinese(words) and are_tags(tags) and len(words) == len(tags) and len("".join(tags)) > 1
        for words, tags in pairwise(rows)
    )
    if 3 * below > len(rows):
        return "lines of text and lines of tags by turns"
    # 1 我们 r
    numbered = sum(len(row) == 3 and row[0].isdecimal() and are_tags(row[2:]) for row in rows)
    return "a table" if 2 * numbered > len(rows) > 1 else None


def _refused_format(lines: list[str]) -> str | None:
    """Name the format if it is one that is not read."""
    for what, pattern in _REFUSED_FORMATS.items():
        if 2 * sum(re.search(pattern, line) is not None for line in lines) > len(lines):
            return what
    if lines[0].startswith(("<?xml", "<!DOCTYPE")):
        return "XML or HTML"
    if len(lines) < 2:
        return None
    # Tabs may separate words. But if every line has equally many, and most lines also have spaces
    # or begin with a number, they separate cells.
    tabs = {line.count("\t") for line in lines}
    cells = sum(" " in line or re.match(r"\d+\t", line) is not None for line in lines)
    if len(tabs) == 1 and 0 not in tabs and 2 * cells > len(lines):
        return "a table"
    counted = sum(re.fullmatch(rf"\S*{_HAN} \d+", line) is not None for line in lines)
    return "a word list with frequencies" if counted > 0.8 * len(lines) else None


def _with_whole_words(sentences: Iterator[SegmentedSentence]) -> Iterator[SegmentedSentence]:
    """If a corpus is single characters with labels such as B, M, E and S, join them into words."""
    head = list(islice(sentences, _SENTENCES_SAMPLED))
    chinese = [word for sentence in head for word in sentence.words if not word.isascii()]
    tags = [tag for sentence in head for tag in sentence.tags or ()]
    single = sum(len(word) == 1 for word in chinese)
    if 10 * single >= 9 * len(chinese):  # at least 90%
        are_numbers = bool(tags) and all(map(str.isdecimal, tags))
        if chinese and (are_numbers or vertical.are_entity_labels(tags)):
            raise BadLine(
                head[0].line,
                f"These characters are marked {'with numbers' if are_numbers else 'for names'}, "
                "which does not tell the words. Mark each B, M, E or S.",
            )
        if vertical.are_position_labels(tags):
            return map(vertical.joined_characters, chain(head, sentences))
    return chain(head, sentences)
