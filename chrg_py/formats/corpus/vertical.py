"""Corpora with a word or a character on each line: CoNLL-U, and simpler columns."""

import re
import sys
from collections.abc import Iterator
from itertools import chain, groupby, repeat

from chrg_py.formats.corpus.sentence import BadLine, Lines, Sentence, spaced_text
from chrg_py.formats.wordlists.fields import as_number, is_usual_tag

_CONLLU_ROW = re.compile(r"[0-9]+(?:[-.][0-9]+)?(?:\t[^\t]*){3}\t.*")
_TAG = re.compile(r"(?![BMESI]{3,}$)[A-Za-z][\w$:+-]*(?:,.*)?|.{1,3}[词詞]", re.ASCII)
_POSITION = re.compile(r"([BMESIbmesi])[1-3]?(?:[-_](.+))?")
_ENTITY = re.compile(r"O|[BIMES][-_](?:PER|LOC|ORG|GPE|NAME).*")
# Besides blank lines: the marks of MeCab and CoNLL 2003, comments, and a header.
_BETWEEN_SENTENCES = re.compile(
    r"\s*+(?:EOS|-DOCSTART-.*|# \S+ .+"
    r"|(?i:word|token|char|字|词语?)\s+(?i:tag|pos|label|词性|标签))?\s*"
)
_LINES_THAT_SHOW_COLUMNS = 10
_STOPS = ("。", "！", "？")


def is_conllu(lines: list[str]) -> bool:
    """Say whether a file that begins with these lines is CoNLL-U."""
    return any(_CONLLU_ROW.fullmatch(line) and line.count("\t") == 9 for line in lines) or (
        lines[0].startswith(("# sent_id =", "# text =", "# newdoc"))
        and any(line.strip() and not line.startswith("#") for line in lines)
    )


def conllu_sentences(lines: Lines) -> Iterator[Sentence]:
    """Read CoNLL-U. The tags are its UPOS, or its XPOS where it has no UPOS."""
    rows: list[list[str]] = []
    first, text, has_words = 0, "", False
    for number, line in chain(lines, [(0, "")]):
        row = line.strip(" ").split("\t")
        is_row = bool(line.strip()) and not line.startswith("#")
        if is_row and not (len(row) >= 10 and _CONLLU_ROW.match(line.lstrip()) and row[1].strip()):
            raise BadLine(
                number, "A CoNLL-U line has ten columns parted by tabs: a number, a word and more."
            )
        if has_words and (not line.strip() or re.match(r"# ?text ?=|1[\t-]", line.lstrip())):
            yield _conllu_sentence(rows, text, first)
            rows, text, has_words = [], "", False
        if is_row:
            rows.append(row)
            if not has_words and row[0].isdecimal():
                first, has_words = number, True
        elif comment := re.match(r"# ?text ?=(.*)", line):
            text = comment[1].strip()


def _conllu_sentence(rows: list[list[str]], text: str, line: int) -> Sentence:
    real = [row for row in rows if row[0].isdecimal()]  # not ranges of words, or empty nodes
    words = [row[1] for row in real]
    tags = [next((tag for tag in row[3:5] if tag not in ("_", "")), "_") for row in real]
    # Converted corpora leave MISC empty, which by the standard would put a space after every word.
    marks_spaces = any("SpaceAfter=No" in row[9] or "SpacesAfter" in row[9] for row in rows)
    spaced = spaced_text(text or _text_by_misc(rows), words, marks_spaces)
    return Sentence(
        words, list(map(sys.intern, tags)) if set(tags) != {"_"} else None, line, spaced
    )


def _text_by_misc(rows: list[list[str]]) -> str:
    tokens, covered = [], 0
    for row in rows:
        start, _, end = row[0].partition("-")
        if start.isdecimal() and len(row[0]) < 20 and int(start) > covered:
            tokens.append(row[1] + ("" if "SpaceAfter=No" in row[9] else " "))
            covered = int(end if end.isdecimal() else start)
    return "".join(tokens).rstrip()


def tag_column(lines: list[str]) -> int | None:
    """Return the column of the tags if each line has one word, 0 for no tags, or else None."""
    rows = [_cells(line) for line in lines if not _BETWEEN_SENTENCES.fullmatch(line)]
    if rows and all(len(row) == 1 for row in rows):
        blocks = sum(is_filled for is_filled, _ in groupby(bool(line.strip()) for line in lines))
        sentences = max(blocks, sum(row[0] in _STOPS for row in rows))
        is_short = sum(len(row[0]) for row in rows) <= 3 * len(rows)
        return 0 if is_short and 1 < sentences <= len(rows) / 3 else None
    if all(row[-1].isdecimal() for row in rows):  # a word list
        return None
    for column in (-1, 1):  # tools for labelling keep their features before the label
        tags = [row[column] for row in rows if len(row) > 1 and _TAG.fullmatch(row[column])]
        if 3 * len(tags) < 2 * len(rows) or not tags or (column == -1 and not are_positions(tags)):
            continue
        has_tabs = all("\t" in line for line in lines if not _BETWEEN_SENTENCES.fullmatch(line))
        is_usual = len(rows) > 1 and (
            column == -1 or all(map(is_usual_tag, tags)) or are_entities(tags)
        )
        is_even = len({len(row) for row in rows}) <= 2 and len(rows[0]) <= 6
        is_chinese = not all(row[0].isascii() for row in rows)
        if (
            is_even
            and is_chinese
            and (has_tabs or is_usual or len(rows) >= _LINES_THAT_SHOW_COLUMNS)
        ):
            return column
    return None


def column_sentences(lines: Lines, column: int, has_blanks: bool) -> Iterator[Sentence]:
    """Read a word a line. A blank line ends a sentence or, in a file that has none, a full stop."""
    words: list[str] = []
    tags: list[str] = []
    first = 0
    for number, line in chain(lines, [(0, "")]):
        is_blank = _BETWEEN_SENTENCES.fullmatch(line) is not None
        if words and (is_blank or (not has_blanks and words[-1] in _STOPS)):
            yield Sentence(words, tags if column else None, first)
            words, tags = [], []
        cells = _cells(line)
        if is_blank or (column and len(cells) == 1 and line[0].isspace()):  # a space with its tag
            continue
        if (len(cells) > 1) != bool(column) or (column and as_number(cells[column]) is not None):
            shape = "a word and its tag" if column else "one word"
            raise BadLine(number, f"This line is not {shape}, as the file's other lines are.")
        first = first if words else number
        words.append(cells[0])
        tags.append(sys.intern(cells[column].partition(",")[0] or ","))  # MeCab lists features


def _cells(line: str) -> list[str]:
    return list(filter(None, map(str.strip, line.split("\t" if "\t" in line.strip() else None))))


def are_positions(tags: list[str]) -> bool:
    """Say whether tags give the place of a character in its word, as B, M, E and S do."""
    marks = [found[1] if (found := _POSITION.fullmatch(tag)) else "" for tag in tags]
    # In lower case each of these letters is also a part of speech.
    is_sure = bool({"B", "S"} & set(marks)) or ("b" in marks and bool({"e", "i"} & set(marks)))
    return is_sure and 4 * marks.count("") <= len(marks)


def are_entities(tags: list[str]) -> bool:
    """Say whether tags mark names, and all else as outside them."""
    return "O" in tags and 2 * sum(_ENTITY.fullmatch(tag) is not None for tag in tags) > len(tags)


def joined_characters(sentence: Sentence) -> Sentence:
    """Join characters into words by their marks, which may carry a tag, as in B-NOUN."""
    words: list[str] = []
    tags = []
    is_open = False
    for character, mark in zip(sentence.words, sentence.tags or repeat(""), strict=False):
        found = _POSITION.fullmatch(mark)
        place = found[1].upper() if found else ""
        begins = place in ("B", "S") and not mark[1:2].isdigit()  # B2 is a second character
        if not found or not (begins or is_open):
            raise BadLine(
                sentence.line,
                f"In the sentence that begins here, {character!r} after {''.join(words)[-8:]!r} "
                f"has the mark {mark!r:.20}. A word is S, or B and then M, I or E.",
            )
        if begins:
            words.append(character)
            tags.append(sys.intern(found[2] or ""))
        else:
            words[-1] += character
        is_open = place not in ("E", "S")
    has_tags = all(tags) and not {tag.lower() for tag in tags} <= {"seg", "cws", "word", "w"}
    return Sentence(words, tags if has_tags else None, sentence.line)
