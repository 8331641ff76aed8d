"""Loading lexicon files."""

from functools import cache

from chrg_py.lexicon.index import Lexicon
from chrg_py.resources import package_file
from chrg_py.text import fold


@cache
def default_lexicon() -> Lexicon:
    """Return the dictionary of the jieba package."""
    rows = map(str.split, package_file("jieba", "dict.txt").read_text("utf-8").splitlines())
    ordered = sorted(rows, key=lambda row: int(row[1]))
    return Lexicon.from_folded({fold(word): (int(count), tag) for word, count, tag in ordered})
