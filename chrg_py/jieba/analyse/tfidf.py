"""Keywords by TF-IDF: a word's frequency in the text, times its inverse document frequency."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from chrg_py.errors import InputError
from chrg_py.files import read_lines
from chrg_py.formats.wordlists.entry import is_comment, trim
from chrg_py.jieba import posseg
from chrg_py.jieba.analyse.extractor import KeywordExtractor, tag_set, top_keywords
from chrg_py.jieba.arguments import FileName, Text, existing_path
from chrg_py.jieba.tokenizer import dt
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.segmenter.phrases.rarities import UNKNOWN_RARITY, dictionary_rarity
from chrg_py.text import fold

__all__ = ["TFIDF"]

# A word's rarity (-ln of its relative frequency) less this is near its IDF in jieba, so a program
# that compares weights with a fixed threshold still works.
_RARITY_MINUS_IDF = 4.0
_LEAST_IDF = 0.1  # keeps the commonest words' IDF above 0
# An optional word, then whitespace or a comma, then a number.
_IDF_LINE = re.compile(r"(?:(.*?)(?:\s+|\s*,\s*))?(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)")


class _DictionaryIdf(Mapping[str, float]):
    """Each word's IDF, as estimated from its frequency in the default dictionary."""

    def __getitem__(self, word: str) -> float:
        rarity = dictionary_rarity(word)
        if rarity == UNKNOWN_RARITY:
            raise KeyError(word)
        return max(rarity - _RARITY_MINUS_IDF, _LEAST_IDF)

    def __iter__(self) -> Iterator[str]:
        return iter(default_lexicon().words())

    def __len__(self) -> int:
        return len(default_lexicon())


class TFIDF(KeywordExtractor):
    """Finds keywords by TF-IDF.

    A word's weight is its share of the text's candidate words, times its inverse document frequency
    (IDF). Stop words, punctuation and single characters are no candidates.

    Args:
        idf_path: A file of IDF values, as in `set_idf_path`.

    Attributes:
        idf_freq: The IDF of each word. Without a file it comes from the default dictionary.
        median_idf: The IDF of any other word.
        tokenizer: The `Tokenizer` that cuts the text.
        postokenizer: The `POSTokenizer` that is used instead when `allowPOS` is given.
    """

    def __init__(self, idf_path: FileName | None = None) -> None:
        super().__init__()
        self.tokenizer, self.postokenizer = dt, posseg.dt
        self.idf_freq: Mapping[str, float] = _DictionaryIdf()
        self.median_idf = UNKNOWN_RARITY - _RARITY_MINUS_IDF
        if idf_path:
            self.set_idf_path(idf_path)

    def set_idf_path(self, idf_path: FileName) -> None:
        """Replace the IDF values with those of a file, whose lines are `word number`."""
        written = dict(_read_idf(existing_path(idf_path)))
        if not written:
            raise InputError(f"{idf_path!s}: There are no lines 'word number' here.")
        self.median_idf = sorted(written.values())[len(written) // 2]
        self.idf_freq = {fold(word): idf for word, idf in written.items()} | written

    def extract_tags(
        self,
        sentence: Text,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Iterable[str] | None = (),
        withFlag: bool = False,
    ) -> list[Any]:
        """Return the keywords of `sentence`, best first.

        Args:
            sentence: The text.
            topK: The most keywords to return, or None for all.
            withWeight: Whether to give each as `(keyword, weight)`.
            allowPOS: The tags that a keyword may have. If there are none, it may have any.
            withFlag: With `allowPOS`, whether a keyword is a `pair` of its word and its tag.
        """
        counts: Counter[Any]
        if tags := tag_set(allowPOS):
            pairs = (one for one in self.postokenizer.cut(sentence) if one.flag in tags)
            counts = Counter(one if withFlag else one.word for one in pairs)
        else:
            counts = Counter(self.tokenizer.cut(sentence))
        words = {key: key if isinstance(key, str) else key.word for key in counts}
        eligible = self._eligible(words.values())
        kept = [key for key, word in words.items() if word in eligible]
        total = sum(counts[key] for key in kept)
        weights = {key: counts[key] * self._idf(words[key]) / total for key in kept}
        return top_keywords(weights, topK, withWeight)

    def _idf(self, word: str) -> float:
        idf = self.idf_freq.get(word)
        return self.idf_freq.get(fold(word), self.median_idf) if idf is None else idf


def _read_idf(path: str) -> Iterator[tuple[str, float]]:
    for number, line in enumerate(map(trim, read_lines(path)), 1):
        if found := _IDF_LINE.fullmatch(line):
            if found[1]:  # a file made from jieba's words has a line whose word is a space
                yield found[1], float(found[2])
        elif line and not is_comment(line):
            raise InputError(f"{path}:{number}: Write 'word number', and not {line!r:.60}.")
