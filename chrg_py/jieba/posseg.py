"""Words with their parts of speech, as in `jieba.posseg`.

The tags are Peking University's (PKU), with jieba's own for punctuation (x), Latin words (eng) and
some particles. `cut`, `lcut` and `initialize` are methods of `dt`, the default `POSTokenizer`,
which shares its dictionary with `jieba.dt`.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from chrg_py.jieba import tokenizer as tokenizers
from chrg_py.jieba.arguments import Text, no_such_attribute, strdecode, warn_of_paddle
from chrg_py.jieba.tokenizer import Tokenizer
from chrg_py.segmenter.word_filter import is_punctuation
from chrg_py.text import fold

__all__ = ["POSTokenizer", "cut", "dt", "initialize", "lcut", "pair"]

_PARTICLE_TAGS = {
    "的": "uj",
    "了": "ul",
    "地": "uv",
    "得": "ud",
    "着": "uz",
    "著": "uz",
    "过": "ug",
}
_CACHED_TAGS = 1 << 15


class pair:
    """A word and its tag. It unpacks as `word, flag`, and prints as `word/flag`.

    Attributes:
        word: The word.
        flag: Its part-of-speech tag.
    """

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
    """Cuts a text with a `Tokenizer`, and tags the words.

    Methods such as `add_word` and `load_userdict` are passed on to the tokenizer.

    Args:
        tokenizer: The tokenizer to use. The default is a new one.
    """

    def __init__(self, tokenizer: Tokenizer | None = None) -> None:
        self.tokenizer = tokenizer or Tokenizer()

    def __repr__(self) -> str:
        return f"<POSTokenizer tokenizer={self.tokenizer!r}>"

    def cut(self, sentence: Text, HMM: bool = True, use_paddle: bool = False) -> Iterator[pair]:
        """Yield a `pair` for each word of `sentence`. The arguments are as in `Tokenizer.cut`.

        A word that was added with a tag has that tag.
        """
        yield from self.lcut(sentence, HMM, use_paddle)

    def lcut(self, sentence: Text, HMM: bool = True, use_paddle: bool = False) -> list[pair]:
        """Return the pairs of `cut` as a list."""
        if use_paddle:
            warn_of_paddle()
        tokens = self.tokenizer._tokens(strdecode(sentence), HMM, tagged=True)
        dictionary = self.tokenizer.FREQ
        if dictionary.tags or dictionary.own is not None:
            return [
                pair(word, dictionary.tag(word) or _jieba_tag(word, tag))
                for word, _, _, tag in tokens
            ]
        return [pair(word, _jieba_tag(word, tag)) for word, _, _, tag in tokens]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "tokenizer":  # while unpickling, it is not yet set
            raise AttributeError(name)
        if name in ("cut_for_search", "lcut_for_search", "tokenize"):
            raise no_such_attribute("chrg_py.jieba.posseg.POSTokenizer", name)
        return getattr(self.tokenizer, name)


@lru_cache(_CACHED_TAGS)
def _jieba_tag(word: str, tag: str | None) -> str:
    """Convert the model's tag for a word to the one that jieba would write.

    Programs filter on x, eng and m, so for ASCII and punctuation the word's form decides.
    """
    folded = fold(word)
    if tag is None or is_punctuation(word):
        return "x"
    if folded.isascii() or tag == "nx":  # nx is PKU's tag for foreign letters
        if re.search("[A-Za-z]", folded):
            return "eng"
        return "m" if re.search(r"\d", word) else "x"
    if tag in ("u", "y") and folded in _PARTICLE_TAGS:
        return _PARTICLE_TAGS[folded]
    return "x" if tag == "w" else tag


dt = POSTokenizer(tokenizers.dt)
cut = dt.cut
lcut = dt.lcut
initialize = dt.initialize

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        raise no_such_attribute(__name__, name)
