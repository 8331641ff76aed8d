"""Cutting by the model alone, as in `jieba.finalseg`, where the model is an HMM."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from chrg_py.jieba.arguments import Text, no_such_attribute
from chrg_py.jieba.tokenizer import Tokenizer, dt

__all__ = ["add_force_split", "cut"]

_without_added_words = Tokenizer()


def cut(sentence: Text) -> Iterator[str]:
    """Yield the words that the model finds, whatever has been added to the dictionary."""
    return _without_added_words.cut(sentence)


def add_force_split(word: Text) -> None:
    """Have a word always cut apart, both by `cut` here and by `jieba.cut`."""
    _without_added_words.del_word(word)
    dt.del_word(word)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        raise no_such_attribute(__name__, name)
