"""`Tags`: the mapping behind `Tokenizer.user_word_tag_tab`."""

from collections.abc import Iterator, MutableMapping

from chrg_py.jieba.arguments import strdecode
from chrg_py.text import fold


class Tags(MutableMapping[str, str]):
    """The tag that a program has given to each word, which `posseg` prefers to the model's.

    A word is found in either script and width, and is listed as it was written.
    """

    def __init__(self) -> None:
        self._by_folded_word: dict[str, tuple[str, str]] = {}

    def __getitem__(self, word: str) -> str:
        if isinstance(word, str) and (found := self._by_folded_word.get(fold(word))):
            return found[1]
        raise KeyError(word)

    def __setitem__(self, word: str, tag: str) -> None:
        word = strdecode(word)
        self._by_folded_word[fold(word)] = word, strdecode(tag)

    def __delitem__(self, word: str) -> None:
        if word not in self:
            raise KeyError(word)
        del self._by_folded_word[fold(word)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.copy())

    def __len__(self) -> int:
        return len(self._by_folded_word)

    def __repr__(self) -> str:
        return repr(self.copy())

    def copy(self) -> dict[str, str]:
        """Return the words and their tags as a plain dict."""
        return dict(list(self._by_folded_word.values()))

    def __reduce__(self) -> tuple[object, ...]:
        """Make `copy.copy`, `copy.deepcopy` and `pickle` give a plain dict too."""
        return dict, (self.copy(),)
