"""Keywords by TextRank (Mihalcea and Tarau, 2004): PageRank over words that occur together."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from operator import mul, sub
from typing import Any

from chrg_py.jieba import posseg
from chrg_py.jieba.analyse.extractor import KeywordExtractor, best, tag_set
from chrg_py.jieba.arguments import Text

__all__ = ["TextRank"]

_DAMPING = 0.85
_TOLERANCE = 1e-3


class TextRank(KeywordExtractor):
    """Weighs a word by the weights of its neighbours. The heaviest has the weight 1.

    Attributes:
        span: Two words are neighbours if they lie within a run of this many tokens.
        tokenizer: What cuts and tags the text.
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
        """As `TFIDF.extract_tags`, but only words with a tag in `allowPOS` ever count."""
        tags, pairs = tag_set(allowPOS), list(self.tokenizer.cut(sentence))
        eligible = self._eligible(one.word for one in pairs)
        candidates = {
            place: one if withFlag else one.word
            for place, one in enumerate(pairs)
            if one.flag in tags and one.word in eligible
        }
        links: defaultdict[Any, Counter[Any]] = defaultdict(Counter)
        for place, word in candidates.items():
            for later in range(place + 1, place + self.span):
                if neighbour := candidates.get(later):
                    links[word][neighbour] += 1
                    links[neighbour][word] += 1
        return best(_ranks(links), topK, withWeight)

    extract_tags = textrank


def _ranks(links: Mapping[Any, Counter[Any]]) -> dict[Any, float]:
    numbers = {word: number for number, word in enumerate(links)}
    totals = {word: near.total() for word, near in links.items()}
    # For each word, its neighbours and the share of each one's rank that it gets.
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
