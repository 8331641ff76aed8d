"""Corpora with a word or a character on each line: CoNLL-U, and simpler columns.

The simpler ones have a word and its tag (`我们 r`), a word alone, or a character and its position
label (`我 B`). Such a label says that the character begins a word (B), is inside it (M or I), ends
it (E), or is a word by itself (S).
"""

import re
import sys
from collections.abc import Iterator
from itertools import chain, groupby, repeat

from chrg_py.formats.corpus.sentence import BadLine, NumberedLines, SegmentedSentence, spaced_text
from chrg_py.formats.wordlists.fields import as_number, is_usual_tag

NO_TAGS = 0  # as the column of the tags: column 0 holds the words

# CoNLL-U has ten columns, of which these are read.
_CONLLU_WIDTH = 10
_ID, _FORM, _UPOS, _XPOS, _MISC = 0, 1, 3, 4, 9
_CONLLU_ROW = re.compile(r"[0-9]+(?:[-.][0-9]+)?(?:\t[^\t]*){3}\t.*")
_LONGEST_ID = 19  # characters; `int` refuses a number of thousands of digits
_TAG = re.compile(r"(?![BMESI]{3,}$)[A-Za-z][\w$:+-]*(?:,.*)?|.{1,3}[词詞]", re.ASCII)
_POSITION_LABEL = re.compile(r"(?P<position>[BMESIbmesi])[1-3]?(?:[-_](?P<tag>.+))?")  # B2, B-NOUN
_ENTITY_LABEL = re.compile(r"O|[BIMES][-_](?:PER|LOC|ORG|GPE|NAME).*")
# Besides blank lines: MeCab's EOS, CoNLL 2003's -DOCSTART-, comments, and a header.
_BETWEEN_SENTENCES = re.compile(
    r"\s*+(?:EOS|-DOCSTART-.*|# \S+ .+"
    r"|(?i:word|token|char|字|词语?)\s+(?i:tag|pos|label|词性|标签))?\s*"
)
_STOPS = ("。", "！", "？")
# These tell columns from short sentences, one a line. They are heuristic.
_LINES_THAT_SHOW_COLUMNS, _MOST_COLUMNS = 10, 6
_LONGEST_MEAN_WORD, _SHORTEST_MEAN_SENTENCE = 3, 3  # in characters, and in words


def is_conllu(lines: list[str]) -> bool:
    """Say whether a file that begins with these lines is CoNLL-U."""
    if any(_CONLLU_ROW.fullmatch(line) and line.count("\t") + 1 == _CONLLU_WIDTH for line in lines):
        return True
    has_rows = any(line.strip() and not line.startswith("#") for line in lines)
    return has_rows and lines[0].startswith(("# sent_id =", "# text =", "# newdoc"))


def conllu_sentences(lines: NumberedLines) -> Iterator[SegmentedSentence]:
    """Read CoNLL-U. The tags are its UPOS, or its XPOS where it has no UPOS."""
    rows: list[list[str]] = []
    first, text, has_words = 0, "", False
    for number, line in chain(lines, [(0, "")]):
        row = line.strip(" ").split("\t")
        is_row = bool(line.strip()) and not line.startswith("#")
        if is_row and not (
            len(row) >= _CONLLU_WIDTH and _CONLLU_ROW.match(line.lstrip()) and row[_FORM].strip()
        ):
            raise BadLine(
                number,
                "A CoNLL-U line has ten columns separated by tabs: a number, a word and more.",
            )
        # Where the blank line is missing, the next text or the next word 1 ends a sentence.
        if has_words and (not line.strip() or re.match(r"# ?text ?=|1[\t-]", line.lstrip())):
            yield _conllu_sentence(rows, text, first)
            rows, text, has_words = [], "", False
        if is_row:
            rows.append(row)
            if not has_words and row[_ID].isdecimal():
                first, has_words = number, True
        elif comment := re.match(r"# ?text ?=(.*)", line):
            text = comment[1].strip()


def _conllu_sentence(rows: list[list[str]], text: str, line: int) -> SegmentedSentence:
    real = [row for row in rows if row[_ID].isdecimal()]  # no range (1-2) or empty node (2.1)
    words = [row[_FORM] for row in real]
    tags = [(row[_XPOS] if row[_UPOS] in ("_", "") else row[_UPOS]) or "_" for row in real]
    # Converted corpora leave MISC empty, which by the standard would put a space after every word.
    records_spaces = any(
        "SpaceAfter=No" in row[_MISC] or "SpacesAfter" in row[_MISC] for row in rows
    )
    spaced = spaced_text(text or _text_by_misc(rows), words, records_spaces)
    return SegmentedSentence(
        words, list(map(sys.intern, tags)) if set(tags) != {"_"} else None, line, spaced
    )


def _text_by_misc(rows: list[list[str]]) -> str:
    """Rebuild a sentence's text from `SpaceAfter`. A range such as 1-2 stands for its words."""
    tokens, covered = [], 0
    for row in rows:
        start, _, end = row[_ID].partition("-")
        if start.isdecimal() and len(row[_ID]) <= _LONGEST_ID and int(start) > covered:
            tokens.append(row[_FORM] + ("" if "SpaceAfter=No" in row[_MISC] else " "))
            covered = int(end if end.isdecimal() else start)
    return "".join(tokens).rstrip()


def tag_column(lines: list[str]) -> int | None:
    """If each line has one word, return the index of the tags or `NO_TAGS`. Otherwise None."""
    rows = [_cells(line) for line in lines if not _BETWEEN_SENTENCES.fullmatch(line)]
    if rows and all(len(row) == 1 for row in rows):
        blocks = sum(is_filled for is_filled, _ in groupby(bool(line.strip()) for line in lines))
        sentences = max(blocks, sum(row[0] in _STOPS for row in rows))
        is_short = sum(len(row[0]) for row in rows) <= _LONGEST_MEAN_WORD * len(rows)
        has_sentences = 1 < sentences <= len(rows) / _SHORTEST_MEAN_SENTENCE
        return NO_TAGS if is_short and has_sentences else None
    if all(row[-1].isdecimal() for row in rows):  # a word list
        return None
    # Position labels come last, after the features that a labelling tool keeps. Tags come second.
    for column in (-1, 1):
        tags = [row[column] for row in rows if len(row) > 1 and _TAG.fullmatch(row[column])]
        has_enough = bool(tags) and 3 * len(tags) >= 2 * len(rows)  # two lines in three
        if not has_enough or (column == -1 and not are_position_labels(tags)):
            continue
        has_tabs = all("\t" in line for line in lines if not _BETWEEN_SENTENCES.fullmatch(line))
        is_usual = len(rows) > 1 and (
            column == -1 or all(map(is_usual_tag, tags)) or are_entity_labels(tags)
        )
        is_even = len({len(row) for row in rows}) <= 2 and len(rows[0]) <= _MOST_COLUMNS
        is_chinese = not all(row[0].isascii() for row in rows)
        is_clear = has_tabs or is_usual or len(rows) >= _LINES_THAT_SHOW_COLUMNS
        if is_even and is_chinese and is_clear:
            return column
    return None


def column_sentences(
    lines: NumberedLines, column: int, has_blanks: bool
) -> Iterator[SegmentedSentence]:
    """Read a word a line. A blank line ends a sentence or, in a file that has none, a full stop."""
    words: list[str] = []
    tags: list[str] = []
    first, has_tags = 0, column != NO_TAGS
    for number, line in chain(lines, [(0, "")]):
        is_blank = _BETWEEN_SENTENCES.fullmatch(line) is not None
        if words and (is_blank or (not has_blanks and words[-1] in _STOPS)):
            yield SegmentedSentence(words, tags if has_tags else None, first)
            words, tags = [], []
        cells = _cells(line)
        if is_blank or (has_tags and len(cells) == 1 and line[0].isspace()):  # a tagged space
            continue
        if (len(cells) > 1) != has_tags or (has_tags and as_number(cells[column]) is not None):
            shape = "a word and its tag" if has_tags else "one word"
            raise BadLine(number, f"This line is not {shape}, as the file's other lines are.")
        first = first if words else number
        words.append(cells[0])
        tags.append(sys.intern(cells[column].partition(",")[0] or ","))  # MeCab: r,*,wo_men


def _cells(line: str) -> list[str]:
    return list(filter(None, map(str.strip, line.split("\t" if "\t" in line.strip() else None))))


def are_position_labels(tags: list[str]) -> bool:
    """Say whether at least three tags in four are position labels."""
    letters = [
        found["position"] if (found := _POSITION_LABEL.fullmatch(tag)) else "" for tag in tags
    ]
    seen = set(letters)
    # In lower case each of these letters is also a part of speech.
    is_sure = bool({"B", "S"} & seen) or ("b" in seen and bool({"e", "i"} & seen))
    return is_sure and 4 * letters.count("") <= len(letters)


def are_entity_labels(tags: list[str]) -> bool:
    """Say whether most tags are labels of named entities, such as B-PER, or O for none."""
    labels = sum(_ENTITY_LABEL.fullmatch(tag) is not None for tag in tags)
    return "O" in tags and 2 * labels > len(tags)


def joined_characters(sentence: SegmentedSentence) -> SegmentedSentence:
    """Join characters into words by their position labels, which may carry a tag: B-NOUN."""
    words: list[str] = []
    tags = []
    is_in_word = False
    for character, label in zip(sentence.words, sentence.tags or repeat(""), strict=False):
        found = _POSITION_LABEL.fullmatch(label)
        position = found["position"].upper() if found else ""
        begins = position in ("B", "S") and not label[1:2].isdigit()  # B2 is a second character
        if not found or not (begins or is_in_word):
            raise BadLine(
                sentence.line,
                f"In the sentence that begins here, {character!r} after {''.join(words)[-8:]!r} "
                f"has the mark {label!r:.20}. A word is S, or B and then M, I or E.",
            )
        if begins:
            words.append(character)
            tags.append(sys.intern(found["tag"] or ""))
        else:
            words[-1] += character
        is_in_word = position not in ("E", "S")
    # In B-SEG and its like, what follows the label is no part of speech.
    has_tags = all(tags) and not {tag.lower() for tag in tags} <= {"seg", "cws", "word", "w"}
    return SegmentedSentence(words, tags if has_tags else None, sentence.line)
