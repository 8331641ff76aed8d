"""Finds which columns of a table hold the words, the frequencies and the tags.

`find_layout` knows four forms of table. The examples show the first two rows of each:

    with a header       词性,词语,词频     n,松果糕,20      (a title may stand above it)
    numbered by pandas  ,0,1               0,松果糕,20
    with only a title   新品词表,          松果糕,20
    bare                1,松果糕,20        2,米糕,3

Where no heading names a column, it is known by the `_ColumnKind` of most of its cells.
"""

import re
from collections.abc import Callable
from itertools import pairwise, takewhile
from typing import Literal, NamedTuple

from chrg_py.formats.wordlists.fields import (
    CHARACTERS_SEARCHED,
    as_number,
    as_tag,
    has_chinese,
    is_reading,
    is_usual_tag,
)

HeadingRole = Literal["word", "frequency", "tag", "other"]
_ColumnKind = Literal["chinese", "text", "tag", "code", "number", "reading", "empty"]
_Cells = list[str]  # of a row or of a column

# The layout is judged by this many rows and columns, and a header must be among the first ten rows.
ROWS_SAMPLED, _COLUMNS_SAMPLED, _ROWS_SEARCHED_FOR_HEADER = 300, 30, 10
_LONGEST_HEADING = 40  # characters; the rest of a cell is ignored

_HEADINGS: dict[HeadingRole, str] = {
    "word": """word words term terms token tokens entry phrase form lemma keyword keywords text name
        simplified chinese surface pattern hanzi vocab vocabulary entity
        词 词语 词条 词汇 词组 词目 单词 分词 新词 热词 生词 术语 成语 短语 名称 中文 简体
        关键词 关键字 高频词 高频字 特征词 特征字 自定义词 自定义字""",
    "frequency": """freq frequency frequencies count counts cnt weight occurrences tf
        词频 频 频率 频次 频数 频度 次数 出现次数 出现频率 出现频次 权重 计数""",
    "tag": """tag tags pos upos xpos postag partofspeech nature flag label
        词性 词类 词性标注 词性标记 词类标注 词类标记 标签 标记""",
    "other": """id no index rank pinyin note notes category type
        序号 编号 排名 排序 拼音 备注 释义 占比 百分比 类 类别 类型 分类 分类别 分类型""",
}
_ROLE_OF_HEADING = {name: role for role, names in _HEADINGS.items() for name in names.split()}
_SIMPLIFIED = str.maketrans(
    "詞語條彙組單熱關鍵頻徵義術稱簡體數現權計類標註記籤編號備釋別",
    "词语条汇组单热关键频征义术称简体数现权计类标注记签编号备释别",
)
# Headings that match only as they are spelt here, among them those that Excel's pivot tables and
# pandas make up. An empty heading is "other".
_HEADING_PATTERNS: dict[HeadingRole, str] = {
    "word": "行标签",
    "frequency": "[计求][数和]项.*",
    "tag": "[标標]注",
    "other": r"|unnamed\d+|注音",
}
_LIKE_WORD_HEADING = re.compile(r"(?i).*(?:[名称稱词詞语語]|name|word|term|title)")  # 商品名称
_WEAK_WORD_HEADING = re.compile("(?i)text|name|名[称稱]")  # any other heading of words beats these
_TITLE = re.compile(
    r"(?i).*(?:[词詞汇彙语語列览覽计計总總细細照]表|[词詞][库庫]"  # 词表, 一览表, but not 手表
    r"|(?:[义義户戶业業]|术语)[词詞]典"  # 用户词典, but not 新华词典
    r"|[^\W\d]{2}(?:[清名][单單]|[统統][计計])"  # 新品清单
    r"|\s(?:list|dictionary|glossary|report|export|table))(?:\W.*)?"
    r"|.*\d{4}[-/年]\d\d?[-/月].*"  # anything with a date
)
_LIKE_NUMBER = re.compile(r"[-+]?\d[\d\s.,'’eE+-]*%?")
_CODE = re.compile(r"[A-Z]*[-_]?\d{2,}[\w:./ -]*|\*|[a-z]=.*|zh-\w+", re.ASCII)  # A001, *, zh-CN
# The kinds of column, from the likeliest to hold the words to the least likely.
_BY_LIKELIHOOD = ["chinese", "text", "tag", "code", "number", "empty"]
_HOW_TO_CHOOSE = "To choose, head the columns with 'word', 'frequency' and 'tag'."


class Layout(NamedTuple):
    """Where a table keeps what. `word`, `frequency` and `tag` are the indexes of columns.

    Attributes:
        skipped: How many rows stand before the entries.
        width: The number of headings, or 0 without a header.
        zero_removes: Whether the frequency 0 removes a word. An input method's weight does not.
        guesses: What the user is warned of: for each guess, a message and the values for its `{}`.
    """

    word: int
    frequency: int | None = None
    tag: int | None = None
    skipped: int = 0
    width: int = 0
    zero_removes: bool = True
    has_readings: bool = False
    guesses: tuple[tuple[str, tuple[object, ...]], ...] = ()


def find_layout(table: list[_Cells], has_header: bool = False) -> Layout:
    """Return the layout of a table that begins with these rows, of which none is empty.

    Args:
        has_header: Whether the first row is known to be a header, as a data frame's is.
    """
    for index, cells in enumerate(table[:_ROWS_SEARCHED_FOR_HEADER]):
        below = table[index + 1 :]
        if _is_pandas_header(cells):
            return _from_contents(below)._replace(skipped=index + 1, zero_removes=False)
        if has_header:
            return _with_header(table, index)
        if any(map(_LIKE_NUMBER.fullmatch, cells)):  # the entries have begun
            break
        if _is_header(cells, below, is_first=not any(map(_has_several_cells, table[:index]))):
            # A row such as 基本信息,统计 only groups the columns, and the header is below it.
            only_groups = bool(below) and len(_roles(below[0])) > max(len(_roles(cells)), 1)
            return _with_header(table, index + 1 if only_groups else index)
    titles = len(list(takewhile(_is_title, table[:_ROWS_SEARCHED_FOR_HEADER])))
    body = table[titles:]
    # Among rows of one cell, 新品词表 is a word. The last row may be a total or a remark.
    if titles and body and all(map(_has_several_cells, body[:-1] or body)):
        layout = _from_contents(body)
        guess = "{} is read as the title of the table, and left out.", ("".join(table[0]),)
        return layout._replace(skipped=titles, guesses=(guess, *layout.guesses))
    return _from_contents(table)


def heading_role(cell: str) -> HeadingRole | None:
    """Say what a column with this heading holds, or return None for an unknown heading.

    Case, spaces, some punctuation and a remark in brackets are ignored: `Freq. (%)` is `freq`.
    """
    bare = re.sub(r"[(（].*|[\s_.:：*#-]", "", cell[:_LONGEST_HEADING]).lower()
    by_pattern = (
        role for role, pattern in _HEADING_PATTERNS.items() if re.fullmatch(pattern, bare)
    )
    return _ROLE_OF_HEADING.get(bare.translate(_SIMPLIFIED)) or next(by_pattern, None)


def are_row_numbers(cells: _Cells) -> bool:
    """Say whether numbers rise from each row to the next."""
    numbers = [as_number(cell) or 0 for cell in cells]
    return all(first < second for first, second in pairwise(numbers))


def cell_at(cells: _Cells, column: int | None) -> str:
    """Return a cell, or "" if the row or the table has no such column."""
    return cells[column] if column is not None and column < len(cells) else ""


def _has_several_cells(cells: _Cells) -> bool:
    return sum(map(bool, cells)) > 1


def _roles(cells: _Cells) -> set[HeadingRole | None]:
    """Return which of word, frequency and tag a row has headings for."""
    return {heading_role(cell) for cell in cells} - {None, "other"}


def _is_title(cells: _Cells) -> bool:
    text = "".join(cells)[:CHARACTERS_SEARCHED]
    return not _has_several_cells(cells) and _TITLE.fullmatch(text) is not None


def _is_pandas_header(cells: _Cells) -> bool:
    """Recognise `,0` or `0,1`, which pandas writes above columns that have no names."""
    numbers = [cell for cell in cells if cell not in ("", "index")]
    return len(cells) > 1 and bool(numbers) and numbers == list(map(str, range(len(numbers))))


def _is_header(cells: _Cells, below: list[_Cells], is_first: bool) -> bool:
    """Say whether a row is the header. `is_first` says that at most titles stand above it.

    Two known headings settle it. One does not, since 词语 may be a word and `词语,n` an entry. The
    other sign of a header is text above a column of numbers, though that may be a mistyped count.
    """
    if len(_roles(cells)) > 1:
        return True
    has_blank_corner = len(cells) > 1 and not cells[0]  # above a column of row numbers
    if not is_first or not (_has_several_cells(cells) or has_blank_corner):
        return False
    roles = {heading_role(cell) for cell in cells if cell} - {None}
    columns = range(min(len(cells), _COLUMNS_SAMPLED))
    numeric = [n for n in columns if _column_kind(_column(below, n)) == "number"]
    above_numbers = [cells[n] for n in numeric if cells[n] or n == 0]
    is_like_r = has_blank_corner and 0 in numeric  # R writes the header `,x`, and x is also a tag
    if any(map(is_usual_tag, cells)) and not is_like_r:
        return "word" in roles and bool(above_numbers)
    if roles:
        return True
    is_one_script = len({has_chinese(cell) for cell in cells if cell}) == 1  # unlike `甲,NaN`
    has_text_above_numbers = any(not re.search(r"\d", cell) for cell in above_numbers)
    return has_text_above_numbers and (is_one_script or len(above_numbers) > 1 or has_blank_corner)


def _with_header(table: list[_Cells], index: int) -> Layout:
    """Return the layout of a table whose row `index` is its header."""
    header, below = table[index], table[index + 1 :]
    roles = [heading_role(cell) for cell in header]
    frequency = roles.index("frequency") if "frequency" in roles else None
    tag = roles.index("tag") if "tag" in roles else None
    if tag is not None and _column_kind(_column(below, tag)) == "number":
        tag = None  # the classes of a data set, as in `text,label`
    by_contents = _from_contents(below)
    layout = Layout(by_contents.word, frequency, tag, skipped=index + 1, width=len(header))

    def with_chinese(columns: list[int]) -> list[int]:
        return [n for n in columns if _column_kind(_column(below, n)) == "chinese"]

    if headed := [n for n, role in enumerate(roles) if role == "word"]:
        chinese = with_chinese(headed)
        word = min(chinese or headed, key=lambda n: bool(_WEAK_WORD_HEADING.fullmatch(header[n])))
        message = "Several columns are headed as words. Only column {}, {}, is read."
        return layout._replace(
            word=word,
            has_readings=by_contents.has_readings and frequency is None,
            guesses=((message, (word + 1, header[word])),) if len(chinese) > 1 else (),
        )
    unknown = [n for n, role in enumerate(roles) if role is None]
    likely = with_chinese([n for n in unknown if _LIKE_WORD_HEADING.fullmatch(header[n])])
    word = likely[0] if likely else by_contents.word
    message = "The header {} names no column of words, so they are read from {}. " + _HOW_TO_CHOOSE
    guess = message, (",".join(header), cell_at(header, word))
    return layout._replace(word=word, guesses=(guess,) if len(unknown) > 1 else ())


def _from_contents(table: list[_Cells]) -> Layout:
    """Return the layout of rows that have no header."""
    width = min(max(map(len, table), default=0), _COLUMNS_SAMPLED)
    columns = [_column(table, n) for n in range(width)]
    kinds = list(map(_column_kind, columns))
    word = _word_column(columns, kinds)
    others = [n for n in range(width) if n != word]
    for n in others:
        pairs = [(row[n], cell_at(row, word)) for row in table if cell_at(row, n)]
        readings = sum(not is_usual_tag(cell) and is_reading(cell, other) for cell, other in pairs)
        if 2 * readings > len(pairs):
            kinds[n] = "reading"
    tag = next((n for n in others if kinds[n] == "tag"), None)
    numeric = [n for n in others if kinds[n] == "number"]
    after = [n for n in numeric if n > word and not _are_vocabulary_ids(columns[n])]
    before = [n for n in numeric if n < word and not are_row_numbers(columns[n])]
    if after[:3] == [1, 2, 3] and width > 4:  # MeCab: word, two context ids, cost, features
        return Layout(word, None, tag)
    frequency = after[0] if after else before[-1] if before else None
    has_readings = "reading" in kinds
    has_other_text = any(kinds[n] in ("chinese", "text") for n in others)
    message = "This table has no header, so its words are read from column {}. " + _HOW_TO_CHOOSE
    is_guess = has_other_text and (word > 0 or frequency is None)
    return Layout(
        word,
        frequency,
        tag,
        zero_removes=len(after) == 1 and not has_readings,
        has_readings=has_readings,
        guesses=((message, (word + 1,)),) if is_guess else (),
    )


def _column(table: list[_Cells], column: int) -> _Cells:
    """Return the cells of a column that are not empty."""
    return [row[column] for row in table if column < len(row) and row[column]]


def _column_kind(cells: _Cells) -> _ColumnKind:
    """Say what most cells of a column are. Readings are told later, from the words beside them."""

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(map(bool, map(test, cells))) > len(cells)

    if not cells:
        return "empty"
    numbers = sum(_LIKE_NUMBER.fullmatch(cell) is not None for cell in cells)
    if 2 * numbers >= len(cells):
        return "number"
    if numbers and mostly(lambda cell: cell[0].isdigit() and cell.isascii()):  # some are mistyped
        return "number"
    if mostly(_CODE.fullmatch):
        return "code"
    if mostly(as_tag):
        return "tag"
    return "chinese" if mostly(has_chinese) else "text"


def _word_column(columns: list[_Cells], kinds: list[_ColumnKind]) -> int:
    """Choose the column of words. Chinese is preferred, unless it repeats as a category does."""
    if kinds[:2] in (["text", "number"], ["text", "tag"]) and len(kinds) > 2:
        return 0  # `New York,20,纽约` is an entry with a remark

    def unlikelihood(column: int) -> tuple[bool, bool, int]:
        kind, cells = kinds[column], columns[column]
        # English words in lower case have the shape of tags.
        is_wordlike = kind in ("chinese", "text") or (kind == "tag" and not is_usual_tag(cells[0]))
        repeats = is_wordlike and len(cells) > 2 and 2 * len(set(cells)) <= len(cells)
        return not is_wordlike, repeats, _BY_LIKELIHOOD.index(kind)

    return min(range(len(columns)), key=unlikelihood, default=0)


def _are_vocabulary_ids(cells: _Cells) -> bool:
    """Recognise 0, 1, 2 and so on, which a vocabulary gives to its words."""
    return len(cells) > 2 and cells == list(map(str, range(len(cells))))
