"""Notices a "word" that is probably a line in a form that the readers do not know.

Such a word would never match any text. It is kept as it is, but the user gets a warning.
"""

import re

from chrg_py.formats.wordlists.fields import CHARACTERS_SEARCHED, CHINESE, is_unit_of_measure

AS_ONE_WORD = (
    "{} is read as one word, but looks like more. Write each line as 'word [frequency] [tag]'."
)

_WHOLE_ENTRY = re.compile(rf"\S*{CHINESE} \d+ [nva][a-z]?")
_ENTRIES_RUN_TOGETHER = re.compile(rf"{CHINESE} \d+ [a-z]+ ?{CHINESE}")  # 米糕 20 n豆花
# What is suspect in any word, even in a cell of a table.
_LEFTOVER = re.compile(
    rf"{CHINESE}(?:[/_][a-z]{{1,4}}(?:$|[\s/])"  # 米糕/n
    r"|\s?[,，:：;；=|]\s?[\da-z]+(?:$|[\s,])"  # 米糕,20
    r"| \d+ [a-z]+$"  # 米糕 20 n
    r"| [nva][a-z]?\.?$"  # 米糕 n.
    rf"|[;；|]\s?{CHINESE}"  # 米糕;豆花
    r"|\\[nrt])"  # 米糕\n, with a backslash
    rf"|=>?\s?{CHINESE}"  # mg=米糕
    r"|['\"]\s?[,:]|^['‘“].+['’”]$"  # '米糕', and '米糕'
    r"|^\d+[.、] "  # 1. 米糕
    r"|\\u[0-9a-f]{4}|\x1b\["  # the escapes of JSON and of terminals
)
# What is suspect only where no tab or quotation mark has shown the end of the word.
_SECOND_FIELD = re.compile(
    rf"{CHINESE}(?:\s+(?:{CHINESE}|[^\W\d]{{2}})"  # 米糕 豆花, 米糕 rice cake
    r"|\s+(?:[^\w\s]|[\d.]+\s[\d.]+$|[a-z]:)"  # 米糕 (2), 米糕 20 0.5, 米糕 n:20
    rf"|/{CHINESE}|[,，].*[,，]|[,，]$"  # 米糕/豆花, 米糕,豆花,酥饼
    r"|[(（\[【].*[)）\]】]$)"  # 米糕（点心）
    rf"|^(?:[a-z']+|[\d.]+|[A-Za-z\d]+[.)]|\W+)\s+{CHINESE}"  # mg 米糕, 20 米糕, a) 米糕, > 米糕
)
# No Chinese word has this punctuation, except for the # on both sides of a hashtag: #话题#.
_STRAY_PUNCTUATION = re.compile(r"""[:：;；、。|@=*`"\\{}<>]|//|^#.*[^#]$|^[^#].*#.""")
_CHINESE_LETTER = re.compile(r"[^\W\0-\u2e7f]")


def is_whole_entry(cell: str) -> bool:
    """Say whether a cell or a quoted word is a whole line of jieba's format: `米糕 20 n`."""
    return _WHOLE_ENTRY.fullmatch(cell) is not None


def looks_unparsed(word: str) -> bool:
    """Say whether a frequency, a tag or the syntax of a list seems to have stayed in a word."""
    if word.isalnum() or not _LEFTOVER.search(word[:CHARACTERS_SEARCHED]):
        return False
    return not is_unit_of_measure(word.partition("/")[2])  # 元/kg


def looks_like_several_fields(word: str, fields_after: int) -> bool:
    """A stricter `looks_unparsed`, for a word whose end was guessed from the fields after it."""
    word = word[:CHARACTERS_SEARCHED]
    if _ENTRIES_RUN_TOGETHER.search(word):
        return True
    if fields_after >= 2:  # a frequency and a tag show well enough where the word ends
        return False
    if len(word) > 1 and _STRAY_PUNCTUATION.search(word) and _CHINESE_LETTER.search(word):
        return True
    return looks_unparsed(word) or _SECOND_FIELD.search(word) is not None
