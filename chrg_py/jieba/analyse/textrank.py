"""Keywords by TextRank (Mihalcea and Tarau, 2004): PageRank over words that occur together."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from operator import mul, sub
from typing import Any

from chrg_py.jieba import posseg
from chrg_py.jieba.analyse.extractor import KeywordExtractor, tag_set, top_keywords
from chrg_py.jieba.arguments import Text

__all__ = ["TextRank"]

_DAMPING = 0.85  # PageRank's usual damping factor, and jieba's
_TOLERANCE = 1e-3  # iteration stops when no rank changes by more than this


class TextRank(KeywordExtractor):
    """Finds keywords by TextRank: a word weighs more, the more its neighbours in the text weigh.

    The best keyword has the weight 1.

    Attributes:
        span: Two words are neighbours if they lie within a run of this many tokens.
        tokenizer: The `POSTokenizer` that cuts and tags the text.
    """

    def __init__(self) -> None:
        super().__init__()
        self.tokenizer = self.postokenizer = posseg.dt
        self.span = 5

    def textrank(
        self,
        sentence: Text,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Iterable[str] = ("ns", "n", "vn", "v"),
        withFlag: bool = False,
    ) -> list[Any]:
        """Return the keywords of `sentence`, best first.

        The arguments are as in `TFIDF.extract_tags`, except that a keyword must always have a tag
        in `allowPOS`.
        """
        tags, pairs = tag_set(allowPOS), list(self.tokenizer.cut(sentence))
        eligible = self._eligible(one.word for one in pairs)
        candidates = {
            index: one if withFlag else one.word
            for index, one in enumerate(pairs)
            if one.flag in tags and one.word in eligible
        }
        links: defaultdict[Any, Counter[Any]] = defaultdict(Counter)
        for index, word in candidates.items():
            for later in range(index + 1, index + self.span):
                if neighbour := candidates.get(later):
                    links[word][neighbour] += 1
                    links[neighbour][word] += 1
        return top_keywords(_page_rank(links), topK, withWeight)

    extract_tags = textrank


def _page_rank(links: Mapping[Any, Counter[Any]]) -> dict[Any, float]:
    """Run PageRank on a graph, given for each word how often each other word is its neighbour."""
    numbers = {word: number for number, word in enumerate(links)}
    totals = {word: near.total() for word, near in links.items()}
    # A sparse matrix: for each word, its neighbours and the share of each one's rank that it gets.
    rows = [
        (
            [numbers[word] for word in near],
            [_DAMPING * n / totals[word] for word, n in near.items()],
        )
        for near in links.values()
    ]
    ranks, before = [1.0] * len(rows), [0.0] * len(rows)
    while max(map(abs, map(sub, ranks, before)), default=0) > _TOLERANCE:
        before = ranks
        ranks = [
            1 - _DAMPING + sum(map(mul, map(before.__getitem__, near), shares))
            for near, shares in rows
        ]
    top = max(ranks, default=1)
    return {word: rank / top for word, rank in zip(links, ranks, strict=True)}
