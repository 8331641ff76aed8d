"""An analyser for Whoosh. An index stores the names of this module and of its tokenizer."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from chrg_py.jieba.tokenizer import dt
from chrg_py.segmenter.stopping import is_punctuation

try:
    from whoosh import analysis
    from whoosh.lang.porter import stem
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "ChineseAnalyzer is for Whoosh, which is not installed: pip install whoosh", name="whoosh"
    ) from error

__all__ = ["STOP_WORDS", "ChineseAnalyzer", "ChineseTokenizer"]

STOP_WORDS = analysis.STOP_WORDS | {"的", "了", "和"}


class ChineseTokenizer(analysis.Tokenizer):  # type: ignore[misc]
    """Gives the words of search mode, but no marks, spaces, or lone letters and digits."""

    def __call__(
        self, text: str, positions: bool = False, chars: bool = False, **settings: Any
    ) -> Iterator[Any]:
        token = analysis.Token(positions, chars, **settings)
        is_whole = not settings.get("tokenize", True)  # as for the ends of a range
        found = [(text, 0, len(text))] if is_whole else dt.tokenize(text, mode="search")
        words = (one for one in found if is_whole or _is_indexed(one[0]))
        offset = settings.get("start_char", 0)
        for place, (word, start, end) in enumerate(words, settings.get("start_pos", 0)):
            token.original = token.text = word
            token.startchar, token.endchar = offset + start, offset + end
            # jieba gives the offset. Whoosh, when it asks, needs the count to match phrases.
            token.pos = place if positions else start
            token.stopped, token.boost = False, 1.0
            yield token


def ChineseAnalyzer(
    stoplist: Iterable[str] | None = STOP_WORDS,
    minsize: int = 1,
    stemfn: Callable[[str], str] = stem,
    cachesize: int | None = 50000,
) -> Any:
    """Return an analyser that cuts, lowers the case, drops stop words and stems English."""
    return (
        ChineseTokenizer()
        | analysis.LowercaseFilter()
        | analysis.StopFilter(stoplist=stoplist, minsize=minsize)
        | analysis.StemFilter(stemfn=stemfn, cachesize=cachesize)
    )


def _is_indexed(word: str) -> bool:
    return not (is_punctuation(word) or (len(word) == 1 and word.isascii()))
