"""Words with their parts of speech: PKU's tags, written as jieba writes them."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from chrg_py.jieba import tokenizer as tokenizers
from chrg_py.jieba.arguments import Text, missing, strdecode, warn_of_paddle
from chrg_py.jieba.tokenizer import Tokenizer
from chrg_py.segmenter.stopping import is_punctuation
from chrg_py.text import fold

__all__ = ["POSTokenizer", "cut", "dt", "initialize", "lcut", "pair"]

_PARTICLES = {"的": "uj", "了": "ul", "地": "uv", "得": "ud", "着": "uz", "著": "uz", "过": "ug"}


class pair:
    """A word and its tag. It unpacks as `word, flag`."""

    def __init__(self, word: str, flag: str) -> None:
        self.word, self.flag = word, flag

    def __iter__(self) -> Iterator[str]:
        return iter((self.word, self.flag))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, pair) and (self.word, self.flag) == (other.word, other.flag)

    def __lt__(self, other: "pair") -> bool:
        return self.word < other.word

    def __hash__(self) -> int:
        return hash(self.word)

    def __repr__(self) -> str:
        return f"pair({self.word!r}, {self.flag!r})"

    def __str__(self) -> str:
        return f"{self.word}/{self.flag}"

    def encode(self, arg: str) -> bytes:
        """Return `word/flag` in the encoding `arg`."""
        return str(self).encode(arg)


class POSTokenizer:
    """Tags the words of a `Tokenizer`, by default a new one. It has that one's methods too."""

    def __init__(self, tokenizer: Tokenizer | None = None) -> None:
        self.tokenizer = tokenizer or Tokenizer()

    def __repr__(self) -> str:
        return f"<POSTokenizer tokenizer={self.tokenizer!r}>"

    def cut(self, sentence: Text, HMM: bool = True, use_paddle: bool = False) -> Iterator[pair]:
        """Yield a pair for each word of `Tokenizer.cut`."""
        yield from self.lcut(sentence, HMM, use_paddle)

    def lcut(self, sentence: Text, HMM: bool = True, use_paddle: bool = False) -> list[pair]:
        """Return the pairs of `cut` as a list."""
        if use_paddle:
            warn_of_paddle()
        tokens = self.tokenizer._tokens(strdecode(sentence), HMM, tagged=True)
        words = self.tokenizer.FREQ
        if words.changes or words.own is not None:
            return [pair(word, words.tag(word) or _flag(word, tag)) for word, _, _, tag in tokens]
        return [pair(word, _flag(word, tag)) for word, _, _, tag in tokens]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "tokenizer":  # as while unpickling
            raise AttributeError(name)
        if name in ("cut_for_search", "lcut_for_search", "tokenize"):
            raise missing("chrg_py.jieba.posseg.POSTokenizer", name)
        return getattr(self.tokenizer, name)


@lru_cache(1 << 15)
def _flag(word: str, tag: str | None) -> str:
    """Programs filter on x, eng and m, so those go by the word's form and not by the model."""
    folded = fold(word)
    if tag is None or is_punctuation(word):
        return "x"
    if folded.isascii() or tag == "nx":
        return "eng" if re.search("[A-Za-z]", folded) else "m" if re.search(r"\d", word) else "x"
    if tag in ("u", "y") and folded in _PARTICLES:
        return _PARTICLES[folded]
    return "x" if tag == "w" else tag


dt = POSTokenizer(tokenizers.dt)
cut = dt.cut
lcut = dt.lcut
initialize = dt.initialize

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        raise missing(__name__, name)
