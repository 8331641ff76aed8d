"""Keywords by TF-IDF and by TextRank, and an analyser for Whoosh, as in `jieba.analyse`.

`extract_tags` (also called `tfidf`) and `set_idf_path` are methods of `default_tfidf`, and
`textrank` is a method of `default_textrank`. `ChineseAnalyzer` needs Whoosh to be installed.
"""

from typing import TYPE_CHECKING, Any

from chrg_py.jieba.analyse.textrank import TextRank
from chrg_py.jieba.analyse.tfidf import TFIDF
from chrg_py.jieba.arguments import FileName, no_such_attribute

if TYPE_CHECKING:
    from chrg_py.jieba.analyse.analyzer import ChineseAnalyzer as ChineseAnalyzer

__all__ = [
    "TFIDF",
    "TextRank",
    "default_textrank",
    "default_tfidf",
    "extract_tags",
    "set_idf_path",
    "set_stop_words",
    "textrank",
    "tfidf",
]

default_tfidf = TFIDF()
default_textrank = TextRank()

# As in jieba, these two functions hide the modules of the same names.
extract_tags = tfidf = default_tfidf.extract_tags
textrank = default_textrank.textrank
set_idf_path = default_tfidf.set_idf_path


def set_stop_words(stop_words_path: FileName) -> None:
    """Leave the words of a file out of the keywords of `extract_tags` and `textrank`."""
    default_tfidf.set_stop_words(stop_words_path)
    default_textrank.set_stop_words(stop_words_path)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name != "ChineseAnalyzer":
            raise no_such_attribute(__name__, name)
        from chrg_py.jieba.analyse.analyzer import ChineseAnalyzer

        return ChineseAnalyzer
