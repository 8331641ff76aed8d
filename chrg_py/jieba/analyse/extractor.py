"""What `TFIDF` and `TextRank` share: stop words, the `allowPOS` argument, and the ranking."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from chrg_py.jieba.arguments import FileName, existing_path
from chrg_py.segmenter.word_filter import is_punctuation, load_stop_words, matching_form

_ENGLISH_STOP_WORDS = (
    "about all also an and any are as at be been but by can do does for from had has have he her "
    "his if in into is it its not of on one or our she so than that the their them then there "
    "these they this to was we were what when which who will with would you your"
)


class KeywordExtractor:
    """The base class of `TFIDF` and `TextRank`, which decides which words can be keywords.

    Attributes:
        stop_words: The words that are never keywords. At first they are `STOP_WORDS`, a short
            list of English words.
    """

    STOP_WORDS: ClassVar[set[str]] = set(_ENGLISH_STOP_WORDS.split())

    def __init__(self) -> None:
        self.stop_words = set(self.STOP_WORDS)

    def set_stop_words(self, stop_words_path: FileName) -> None:
        """Add the words of a file to the stop words."""
        self.stop_words.update(load_stop_words(existing_path(stop_words_path)))

    def _eligible(self, words: Iterable[str]) -> set[str]:
        """Return the words of two characters or more that are not stop words or punctuation."""
        stopped = self.stop_words
        return {
            word
            for word in set(words)
            if len(word) > 1
            and not (word in stopped or matching_form(word) in stopped or is_punctuation(word))
        }


def tag_set(allowed: Iterable[str] | None) -> frozenset[str]:
    """Convert `allowPOS` to a set. `("nr")`, without its comma, is a str and means one tag."""
    if isinstance(allowed, str):
        return frozenset(allowed.replace(",", " ").split())
    return frozenset(() if allowed is None else allowed)


def top_keywords(weights: Mapping[Any, float], most: int | None, with_weights: bool) -> list[Any]:
    """Return the heaviest keywords, or all if `most` is 0 or None. Ties keep the text's order."""
    ranked = sorted(weights, key=weights.__getitem__, reverse=True)[: most or None]
    return [(keyword, weights[keyword]) for keyword in ranked] if with_weights else ranked
