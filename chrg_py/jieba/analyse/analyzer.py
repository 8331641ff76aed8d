"""An analyser for the Whoosh search library.

A Whoosh index holds a pickle of its analyser, so this module and `ChineseTokenizer` must keep their
names.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from chrg_py.jieba.tokenizer import dt
from chrg_py.segmenter.word_filter import is_punctuation
from chrg_py.text.kinds import HAN_CHARACTER

try:
    from whoosh import analysis
    from whoosh.lang.porter import stem
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "ChineseAnalyzer is for Whoosh, which is not installed: pip install whoosh", name="whoosh"
    ) from error

__all__ = ["STOP_WORDS", "ChineseAnalyzer", "ChineseTokenizer"]

STOP_WORDS = analysis.STOP_WORDS | {"的", "了", "和"}
_has_han = re.compile(HAN_CHARACTER).search


class ChineseTokenizer(analysis.Tokenizer):  # type: ignore[misc]
    """A Whoosh tokenizer that gives the words of `cut_for_search`.

    It leaves out punctuation, whitespace, and single ASCII letters and digits.
    """

    # An index that was built without the parts of USB-C or 2024年 has a pickle without this
    # attribute. Its queries must not ask for such parts, since they would match nothing.
    gives_parts = False

    def __init__(self) -> None:
        self.gives_parts = True

    def __call__(
        self, text: str, positions: bool = False, chars: bool = False, **settings: Any
    ) -> Iterator[Any]:
        token = analysis.Token(positions, chars, **settings)
        # Whoosh asks for the text as one token when it is, for example, an end of a range query.
        is_whole = not settings.get("tokenize", True)
        found = [(text, 0, len(text))] if is_whole else dt.tokenize(text, mode="search")
        if not (is_whole or self.gives_parts):
            whole_words = set(dt.tokenize(text))
            found = [one for one in found if one in whole_words or _has_han(one[0])]
        words = (one for one in found if is_whole or _is_indexed(one[0]))
        offset = settings.get("start_char", 0)
        for number, (word, start, end) in enumerate(words, settings.get("start_pos", 0)):
            token.original = token.text = word
            token.startchar, token.endchar = offset + start, offset + end
            # jieba puts the offset here. To match phrases, Whoosh needs the word's number instead.
            token.pos = number if positions else start
            token.stopped, token.boost = False, 1.0
            yield token


def ChineseAnalyzer(
    stoplist: Iterable[str] | None = STOP_WORDS,
    minsize: int = 1,
    stemfn: Callable[[str], str] = stem,
    cachesize: int | None = 50000,
) -> Any:
    """Return a Whoosh analyser that cuts, lowers the case, drops stop words and stems English.

    Args:
        stoplist: The words to leave out.
        minsize: The fewest characters that an indexed word has.
        stemfn: The function that gives a word's stem.
        cachesize: How many stems to cache.
    """
    return (
        ChineseTokenizer()
        | analysis.LowercaseFilter()
        | analysis.StopFilter(stoplist=stoplist, minsize=minsize)
        | analysis.StemFilter(stemfn=stemfn, cachesize=cachesize)
    )


def _is_indexed(word: str) -> bool:
    return not (is_punctuation(word) or (len(word) == 1 and word.isascii()))
